"""A storey through every check, in the order in which they depend on each other."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from soffit.checks.findings import Place
from soffit.checks.ponding import check_stability, water_weight
from soffit.checks.storeys import screens, strength
from soffit.checks.storeys.analysis import Analysis
from soffit.checks.storeys.bonded_bars import check_minimums
from soffit.checks.storeys.code_method import worst
from soffit.checks.storeys.deflection import check_panels
from soffit.checks.storeys.footfall import Footfall
from soffit.checks.storeys.members import check_concealed, check_parts, merge_into_floor
from soffit.checks.storeys.model import StoreyModel
from soffit.checks.storeys.more_steel import judge_more_steel
from soffit.checks.storeys.parts import Part
from soffit.checks.storeys.sizing import column_strips
from soffit.checks.storeys.slab_steel import Ways, check_slab_steel, check_widths, ways_of
from soffit.checks.storeys.spanning import Spanning, find_spanning
from soffit.checks.storeys.stresses import Stresses, check_stresses
from soffit.checks.storeys.strips import SlabSteel, Strips
from soffit.checks.storeys.thickness import Thickness, check_thickness
from soffit.mechanics.storeys.arrays import Flags, Floats
from soffit.mechanics.storeys.cholesky import SingularError
from soffit.mechanics.storeys.patterns import effects
from soffit.model.floor_results import PanelResult
from soffit.model.quantities import FORCE


@dataclass
class Verdicts:
    """What the checks found, for the result to show. `fields` go into the floor's as they are.

    `deflections` are at the readings, and `bare` are the points that crack with no bars.
    """

    deflections: dict[str, Floats]
    bare: Flags
    fields: dict[str, Any] = field(default_factory=dict)
    panels: list[PanelResult] = field(default_factory=list)
    members: dict[Part, dict[str, Any]] = field(default_factory=dict)
    strips: Strips | None = None
    stresses: Stresses | None = None
    footfall: Footfall | None = None


def check_storey(model: StoreyModel, analysis: Analysis, detail: bool) -> Verdicts:
    floor, findings, code, history = model.floor, model.findings, analysis.code, analysis.history
    dead = code.dead.readings[0]
    deflections = {
        "dead": dead,
        "sustained": code.sustained.readings[0],
        "total": worst(code.total.readings),
        "live": worst(code.total.readings - dead),
        "long_term": code.long_term,
        "after_attachment": worst(code.after_attachment),
    }
    if not all(np.isfinite(values).all() for values in (*deflections.values(), history.extremes)):
        raise SingularError
    found, spanning = Verdicts(deflections, np.zeros(model.sections.steel.shape, dtype=bool)), find_spanning(model)
    if floor.cracking and not analysis.steel.known.all():
        message = 'The slab has no bars. Give its mats, top and bottom, or set reinforcement to "required".'
        findings.need("mats", message)
    screens.doubt_relief(model)
    whole = screens.kept_whole(model, code, history)
    doubt = screens.unmodelled_cracks(model, whole, bool(analysis.steel.known.all()))
    if analysis.imposed.prestress:
        doubt = _check_prestressed(model, analysis, spanning, found) or doubt
    if model.panels:
        thickness = [Thickness()] * len(spanning) if floor.tendons else check_thickness(model, spanning)
        found.panels = check_panels(model, code, history, deflections, thickness, doubt)
    elif doubt:
        findings.lacks_data = True
    if model.panels and not floor.tendons:
        _check_reinforced(model, analysis, spanning, found)
    if analysis.pond:
        found.fields |= _check_pond(model, analysis)
    if floor.vibration or any(part.given and part.given.vibration for part in model.built.beams):
        found.footfall = Footfall(model, code)
        found.fields |= found.footfall.check(floor.vibration, findings) if floor.vibration else {}
    if analysis.steel.sized:
        judge_more_steel(model, analysis)
    concealed = [part for part in model.built.parts if part.concealed and part.kind == "member" and not part.error]
    found.members = {part: check_concealed(model, part, found.panels) for part in concealed}
    framed = check_parts(model, analysis, whole, doubt, found.footfall, detail)
    merge_into_floor(model, framed)
    found.members |= framed
    return found


def _check_reinforced(model: StoreyModel, analysis: Analysis, spanning: list[Spanning], found: Verdicts) -> None:
    steel, code, cuts = analysis.steel, analysis.code, model.cuts
    found.bare = screens.check_bare(model, code, analysis.history)
    screens.screen_creep(model, analysis.history)
    if analysis.imposed.restraint:
        screens.screen_restraint(model, analysis.imposed.restraint, analysis.history)
    if not steel.known.any() or not len(cuts):
        model.findings.assume("mats", "None are given, so the slab's strength is not screened.", "mats.none")
        return
    # Where a slab's bars are unknown, they are not absent.
    known = cuts.in_slab(steel.known[cuts.pieces.triangle].astype(float)) > 0.5 * cuts.width
    bars, ways = SlabSteel(model, steel.layers), ways_of(cuts, spanning, model.panel_of_triangle)
    ways = Ways(*(each & known for each in ways))
    found.strips = strips = Strips(model, cuts, bars, strength.SIGNS * code.total.cuts * known, steel.factored * known)
    strength.check_yield(strips, code, known)
    strength.screen_strength(model, cuts, strips.factored, strips.design, strips.strain, bool(steel.sized))
    check_slab_steel(strips, ways)
    if model.floor.limits.crack_width and len(narrow := column_strips(model)):
        # A limit on width must hold over the columns, where the moment gathers.
        structure, loads = model.structure, model.total_loads()
        structure.set_flexibility(code.total.flexibility.max(axis=0))
        both = cuts.joined(narrow)
        rows = effects([both.moments()], loads.displacements(structure))[0]
        moments = strength.SIGNS * (rows[0] + rows[1:])
        strips, ways = Strips(model, both, bars, moments, moments), ways_of(both, spanning, model.panel_of_triangle)
    check_widths(strips, ways)


def _check_prestressed(model: StoreyModel, analysis: Analysis, spanning: list[Spanning], found: Verdicts) -> str:
    """Gives the reason to doubt the deflections, if there is one."""
    steel, prestress, history, cuts = analysis.steel, analysis.imposed.prestress, analysis.history, model.cuts
    assert prestress is not None
    ways = ways_of(cuts, spanning, model.panel_of_triangle)
    two_way = any(
        each.direction is None and not panel.cantilever for each, panel in zip(spanning, model.panels, strict=True)
    )
    found.stresses = stresses = check_stresses(model, analysis.imposed, two_way)
    demand = strength.prestressed_demand(model, prestress, steel.factored, stresses.alone.forces[0, 1])
    found.strips = Strips(
        model, cuts, SlabSteel(model, steel.layers), strength.SIGNS * analysis.code.total.cuts, demand
    )
    found.strips.design, strain = strength.prestressed_capacity(model, prestress)
    check_minimums(found.strips, stresses, ways if two_way else ways._replace(two_way=ways.two_way & False))
    strength.screen_strength(model, cuts, demand, found.strips.design, strain, bool(steel.sized))
    found.deflections |= {
        "long_term": history.settled - found.deflections["sustained"] - stresses.prestress,
        "after_attachment": worst(history.after_attachment),
        "prestress": stresses.prestress,
        "transfer": stresses.transfer,
    }
    found.fields |= {"class": stresses.classed, "tendons": prestress.results()}
    if stresses.cracks_at is None:
        return ""
    return f"The strip through {model.plan.text(stresses.cracks_at)} would crack, which these deflections omit."


def _check_pond(model: StoreyModel, analysis: Analysis) -> dict[str, Any]:
    pond, given, findings = analysis.pond, model.floor.ponding, model.findings
    assert pond is not None and given is not None
    depth = pond.depth * (model.loading.roof > 0)
    at = Place(note=f"Deepest at {model.plan.text(model.structure.mesh.nodes[depth.argmax()])}.")
    check = check_stability(given, findings, pond.deepening, float(depth.max()) if pond.settled else None, at)
    if check["status"] != "pass":
        for part in model.built.parts:
            part.findings.need("ponding", "The water on its floor finds no equilibrium.", "ponding.unstable")
        return {}
    load = water_weight(findings.units) * float(model.loading.roof @ depth)
    return {"ponding": {"depth": float(depth.max()), "load": findings.out(load, FORCE)}}
