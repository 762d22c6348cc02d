"""The results of a storey's beams. A member keeps its own. The floor's beams and ribs report through the floor."""

import copy
from typing import Any

import numpy as np
import shapely

from soffit.checks.findings import Findings
from soffit.checks.members import check_member
from soffit.checks.members.framed import FramedHistory
from soffit.checks.storeys.analysis import Analysis
from soffit.checks.storeys.footfall import Footfall
from soffit.checks.storeys.framing import FramedPart, faults_of, size_for_cracked_moments
from soffit.checks.storeys.model import StoreyModel
from soffit.checks.storeys.parts import Part
from soffit.checks.storeys.screens import patches
from soffit.checks.storeys.shedding import shed_moments
from soffit.mechanics.storeys.arrays import Flags
from soffit.model.floor_results import PanelResult
from soffit.model.quantities import LENGTH, ROTATION, SIZE
from soffit.model.results import TOLERANCE, Check

# Of a floor's own beam's assumptions, those that the floor has not listed already.
_OF_A_BEAM = ("bars", "reinforcement", "spans")


def check_parts(
    model: StoreyModel, analysis: Analysis, whole: Flags, doubt: str, footfall: Footfall | None, detail: bool
) -> dict[Part, dict[str, Any]]:
    """`whole` are the points that would crack and were not let to. `doubt` is why the slab is not trusted."""
    structure, found, slab = model.structure, {}, 2 * model.structure.count
    # A slab that is too stiff misleads every beam in it. A beam that is too stiff misleads those that it meets.
    in_slab = bool(doubt) and (bool(patches(model, whole & (np.arange(len(whole)) < slab))) or not whole[slab:].any())
    by_stiff = np.isin(structure.beams.beam, structure.beams.beam[whole[slab:]])
    misled = np.isin(structure.beams.ends, structure.beams.ends[by_stiff]).any(axis=1) | in_slab & (
        structure.beams.beside >= 0
    )
    parts = [each for each in analysis.steel.parts if not each.part.error]
    shed = shed_moments(model, analysis.imposed, analysis.history) if parts else np.empty((0, 0))
    for each in parts:
        part, own = each.part, structure.beams.of_beam(each.number)
        _give_service(model, analysis, each)
        each.framed.shed = None if part.own_stages else (analysis.history.days, shed[:, each.stations])
        lacked = part.findings.lacks_data
        with faults_of(model, part):
            size_for_cracked_moments(each)
            result = check_member(each.member, part.findings, detail and part.kind == "member", framed=each.framed)
            found[part] = result | {"found": _found(model, each)}
        if part.error or part.given is None:
            continue
        if part.kind != "member" and not (model.floor.cracking or each.member.bars):
            _as_plain_concrete(part.findings, lacked)
        if whole[slab:][own].any() and not model.floor.cracking:
            _doubt(part.findings, "This would crack, and its floor has cracking false. Turn that on.")
        elif doubt and misled[own].any():
            _doubt(part.findings, doubt)
        if part.given.vibration and footfall:
            found[part] |= footfall.check(part.given.vibration, part.findings, structure.beams.ends[own].ravel())
        if part.given.ponding and not model.floor.ponding:
            message = "Water stands on the whole roof. Give ponding on this member's floor."
            part.findings.need("ponding", message, "ponding.on_floor")
    return found


def _give_service(model: StoreyModel, analysis: Analysis, each: FramedPart) -> None:
    code, history, framed, own = analysis.code, analysis.history, each.framed, each.stations
    if each.member.tendons and not framed.wholes and sum(not end.free for end in model.bearings[each.number]) > 1:
        # Its own law for prestressed sections bends it under the storey's moments. A lone cantilever turns with the
        # storey, and so does a piece of a span.
        return
    rows = slice(model.readings.beams.start + own.start, model.readings.beams.start + own.stop)
    imposed = sum(moment[0] for action, moment in framed.elastic.items() if action.case == "prestress")
    moments = code.dead.beams[0], code.sustained.beams[0], *code.total.beams
    framed.moment = {
        name: values[own] + imposed for name, values in zip(("dead", "sustained", "high", "low"), moments, strict=True)
    }
    shapes = {name: getattr(code, name).readings[0] for name in ("dead", "sustained", "early")}
    shapes |= dict(zip(("down", "up"), code.total.readings, strict=True))
    if code.live_only:
        shapes |= dict(zip(("live_down", "live_up"), code.live_only.readings, strict=True))
    framed.deflection = {name: values[rows] for name, values in shapes.items()}
    down, up = history.extremes[:, rows] - history.at_attachment[rows]
    framed.history = FramedHistory(history.days, history.deflections[:, rows], down, up)


def _found(model: StoreyModel, each: FramedPart) -> dict[str, Any]:
    """Its spans and supports, as a job would give them."""
    out, member = model.findings.out, each.member
    supports = [
        {"type": support.type, "width": support.width, "rotation": out(support.rotation, ROTATION)}
        for support in member.supports or ()
    ]
    return {"spans": [out(span, LENGTH) for span in member.spans], "supports": supports}


def _as_plain_concrete(findings: Findings, lacked: bool) -> None:
    """With cracking false a floor needs no bars, in its slab or in its own beams, as long as it does not crack."""
    findings.lacks_data = lacked
    findings.warnings[:] = [note for note in findings.warnings if note["field"] != "bars"]
    findings.checks[:] = [
        check for check in findings.checks if check["id"].startswith("deflection.") and check["ratio"]
    ]
    for check in findings.checks:
        check["status"], check["note"] = "pass" if (check["ratio"] or 0.0) <= 1 + TOLERANCE else "fail", ""


def _doubt(findings: Findings, reason: str) -> None:
    findings.need("floor", reason, "floor.would_crack")
    for check in findings.checks:
        if check["id"].startswith("deflection.") and check["status"] == "pass":
            check["status"] = "incomplete"


def _badness(check: Check) -> tuple[int, float]:
    return ("info", "pass", "incomplete", "fail").index(check["status"]), check["ratio"] or 0.0


def merge_into_floor(model: StoreyModel, results: dict[Part, dict[str, Any]]) -> None:
    """Of the floor's own beams, and of its ribs, the floor shows the worst of each check and the first of each note."""
    findings = model.findings
    worst: dict[tuple[str, str], tuple[Check, Part]] = {}
    said: set[tuple[str, str]] = set()
    # The most heavily sized comes first, so that its bars are the ones listed.
    steel = {part: sum(filter(None, result.get("required_steel", {}).values())) for part, result in results.items()}
    for part in sorted((part for part in results if part.kind != "member"), key=lambda part: -steel[part]):
        name = part.name[0].upper() + part.name[1:] if part.kind == "rib" else f"Beam {part.name}"
        for check in (check for check in part.findings.checks if check["id"] != "thickness.minimum"):
            key = part.kind, check["id"]
            if key not in worst or _badness(check) > _badness(worst[key][0]):
                where = f"{name}, span {check['span'] or 1}. {check.get('note', '')}".strip()
                worst[key] = check | {"note": where, "span": None}, part
        findings.lacks_data |= part.findings.lacks_data
        assumptions = [note for note in part.findings.assumptions if note["field"].startswith(_OF_A_BEAM)]
        for notes, say in ((part.findings.warnings, findings.warn), (assumptions, findings.assume)):
            for note in notes:
                if (key := (part.kind, note.get("code", ""))) not in said and note not in findings.warnings:
                    said.add(key)
                    say(f"{part.field}.{note['field']}", f"{name}: {note['message']}", note.get("code", ""))
    findings.checks += [check for check, _ in worst.values()]


def check_concealed(model: StoreyModel, part: Part, panels: list[PanelResult]) -> dict[str, Any]:
    """A beam no deeper than its slab takes the verdict of the panels that it lies in."""
    floor, findings = model.findings, part.findings
    inner = shapely.line_interpolate_point(part.line, np.linspace(0.1, 0.9, 9), normalized=True)
    near = shapely.STRtree([panel.region for panel in model.panels]).query(inner, "dwithin", part.width / 2)[1]
    numbers = np.unique(near if len(near) else model.panels_at(shapely.get_coordinates(inner))).tolist()
    names = ", ".join(panels[n]["id"] for n in numbers)
    message = f"This is no deeper than the slab, so it is part of it, and takes the verdict of {names}."
    findings.assume("section", message, "floor.concealed_beam")
    worst: dict[str, Check] = {}
    for panel, own in [(panels[n], each) for n in numbers for each in panels[n]["checks"]]:
        working = findings.working(demand=own["demand"], limit=own["limit"], length=own["length"])
        note = f"Panel {panel['id']} of its floor."
        check = findings.check(own["id"], "24.2.2", SIZE, working, status=own["status"], note=note)
        findings.checks.pop()
        worst[own["id"]] = max(worst.get(own["id"], check), check, key=_badness)
    findings.checks += worst.values()
    for check in floor.checks:
        elsewhere = check["span"] is not None and check["span"] - 1 not in numbers
        if check["status"] in ("fail", "incomplete") and check["id"] not in worst and not elsewhere:
            findings.checks.append(copy.deepcopy(check) | {"span": None})
    if floor.lacks_data:
        findings.need("floor", "Its floor lacks data. See that floor's result.", "floor.incomplete")
    return {"kind": part.given.kind if part.given else "beam"}
