"""Crack control in one-way members: the spacing of bars and strand (24.3)."""

import math

import numpy as np

from soffit.aci318 import cracking as clauses
from soffit.aci318.formula import Formula
from soffit.checks.cracking import check_stress_range, check_width, limit_spacing
from soffit.checks.findings import Place, Working
from soffit.checks.members.beam import FACES, HOGGING, SAGGING
from soffit.checks.members.cables import Cable
from soffit.checks.members.cracked import Cracked
from soffit.checks.members.deflection_checks import UNBONDED_C
from soffit.checks.members.face import Face, Stressed
from soffit.checks.members.flange_and_skin import check_flange, check_skin
from soffit.checks.members.spacing import Row, nearest_row, put_spacing, strand_row
from soffit.checks.members.stiffness import Stiffness
from soffit.checks.members.traces import excuse_trace
from soffit.model.results import Check

_BARS = ("Bottom bars.", "Top bars.")
_RISE = Formula("dfps = max(fps - fdc, 0)")
_RISE_DEMAND = Formula("demand = dfps")
_NOT_PASSED = ("fail", "incomplete")
_SEVERE = ("fatigue", "watertight", "corrosive")


def check_cracking(stiffness: Stiffness, cracked: Cracked, sides: tuple[int, ...]) -> None:
    beam, findings = stiffness.beam, stiffness.beam.findings
    least = max(1e-6 * max([peak.value for side in cracked.peaks for peak in side]), 0.0)
    stressed: list[Stressed] = []
    for n, span in enumerate(beam.spans):
        for side in sides:
            if (peak := cracked.peaks[side][n]).value > least:
                face = Face(beam, stiffness, cracked, span, side, peak.station, peak.x)
                stressed.append(_check_face(face, SAGGING in sides))
    if HOGGING in sides and (beam.cables or not beam.uniform):
        stressed += _check_other_supports(stiffness, cracked, SAGGING in sides, least)
    if stressed:
        check_skin(stressed)
    if severe := [name for name in beam.given.exposure if name in _SEVERE]:
        message = f"The spacing limit is not enough by itself for this exposure: {', '.join(severe)} (24.3.5)."
        findings.warn("exposure", message, "notice.severe_exposure")


def _check_other_supports(stiffness: Stiffness, cracked: Cracked, with_strand: bool, least: float) -> list[Stressed]:
    """A span's end with the smaller moment may have the poorer steel. It is listed only where it does not pass."""
    beam, checks, stressed = stiffness.beam, stiffness.beam.findings.checks, []
    for span, peak in zip(beam.spans, cracked.peaks[HOGGING], strict=True):
        for i in span.at_faces if beam.framed else (span.first, span.last):
            if i != peak.station and -cracked.moment.item(HOGGING, i) > least and beam.calendar:
                face, count = Face(beam, stiffness, cracked, span, HOGGING, i, beam.frame.x.item(i)), len(checks)
                stressed.append(_check_face(face, with_strand))
                known = {(c["id"], c["x"]) for c in checks[:count] if c["status"] in _NOT_PASSED}
                checks[count:] = [
                    c for c in checks[count:] if c["status"] in _NOT_PASSED and (c["id"], c["x"]) not in known
                ]
    return stressed


def _check_face(face: Face, with_strand: bool) -> Stressed:
    checks = face.beam.findings.checks
    first, stressed = len(checks), _check_steel(face, with_strand)
    for check in checks[first:]:
        if check["status"] in _NOT_PASSED:
            excuse_trace(face.stiffness, face.span, face.side, first)
            break
    return stressed


def _check_steel(face: Face, with_strand: bool) -> Stressed:
    """No strand serves a topping, which is not precompressed."""
    if with_strand and face.beam.cables and (strand := _worst_strand(face)):
        rise = _check_rise(*strand)
        if not (face.beam.topping and face.side == HOGGING):
            return Stressed(face, 0.0) if rise is None else Stressed(face, rise, _check_strand_spacing(*strand, rise))
    stress = _check_bars(face)
    if not face.beam.uniform:
        _check_cut_offs(face)
    return Stressed(face, stress)


def _check_bars(face: Face) -> float:
    beam = face.beam
    working, row = _bar_spacing(face)
    note = _BARS[face.side]
    if row is None:
        face.check("spacing", "24.3.2", working, f"The {FACES[face.side]} is in tension and has no bars. Give them.")
        return 0.0
    clause = put_spacing(row, face, working)
    if working.values["fs"] <= 0:
        face.check("spacing", clause, working, f"{note} They are not in tension.", waived=True)
        return 0.0
    if row.cover is None or "demand" not in working.values:
        note += f" Give {row.field} its cover, and its spacing or its size and count."
    stress = working.values["fs"]
    by_proposal = bool(beam.cables) and not any(cable.bonded for cable in beam.cables)
    check = face.check("spacing", clause, working, f"{note} {UNBONDED_C}" if by_proposal else note)
    if by_proposal:
        check["code"] = "proposal"
    _check_width(face, row, check, row.d, stress, beam.Es)
    if "fatigue" in beam.given.exposure:
        _check_range(face, row.column)
    if beam.topping or len(beam.shapes[0]) > 1 or len(beam.shapes) > 1:
        check_flange(face)
    return stress


def _check_width(face: Face, row: Row, spacing: Check, d: float, stress: float, modulus: float) -> None:
    """Beside the check of `spacing`, and from the same numbers."""
    beam, findings, i, kd = face.beam, face.beam.findings, face.station, spacing["values"]["kd"]
    h = beam.h.item(i) - beam.top
    if spacing["demand"] is not None and row.cover is not None and d > kd:
        dc = row.cover + row.diameter / 2 if row.diameter else h - d
        values = {"fs": stress, "Es": modulus, "h": h, "d": d, "kd": kd, "dc": dc, "spacing": spacing["demand"]}
        working, at = Working(findings.units, values), Place(spacing["span"], spacing["x"])
        check_width(beam.given, findings, working, at, beam.given.exposure)["face"] = spacing["face"]
    elif beam.given.limits.crack_width and spacing["status"] == "incomplete":
        face.check("width", "24.3.5", findings.working(), f"Give {row.field} its cover and its spacing.")


def _check_range(face: Face, column: int) -> None:
    """From the one extreme of the total load to the other."""
    cracked, side, i = face.cracked, face.side, face.station
    most, own, other = (
        cracked.steel.item(side, i, column),
        cracked.moment.item(side, i),
        cracked.moment.item(1 - side, i),
    )
    least = most * other / own if cracked.simple and own * other > 0 else cracked.steel.item(1 - side, i, column)
    if math.isfinite(most - least):
        check_stress_range(face.beam.findings, most, least, Place(*face.beam.place(face.span, face.x)))


def _bar_spacing(face: Face) -> tuple[Working, Row | None]:
    """The stress in the nearest bars, and the limit that follows."""
    beam, findings, i = face.beam, face.beam.findings, face.station
    working, row = face.working(), beam.once(nearest_row, beam.alike(i), face.side)
    if row is None:
        return working, None
    values = working.values
    if beam.given.fs == "code":
        values.update(stress_ratio=findings.edition.service_stress_ratio, fy=beam.fy)
        working.apply(clauses.ASSUMED_STEEL_STRESS)
    elif face.cracked.simple:
        values["n"], values["d"] = beam.Es / beam.concrete.Ec, row.d
        working.apply(clauses.STEEL_STRESS)
    else:
        stress = face.cracked.steel.item(face.side, i, row.column)
        values["fs"] = stress if math.isfinite(stress) else beam.fy
    if row.cover is not None and values["fs"] > 0:
        limit_spacing(findings, working, row.cover)
    return working, row


def _check_cut_offs(face: Face) -> None:
    """Where bars stop or the section changes, the rest may be worse off than at the peak. Only a failure is listed."""
    beam, span = face.beam, face.span
    x, sign = beam.frame.x[span.first : span.last + 1].tolist(), 1 - 2 * face.side
    worst, ratio = None, 1 + 1e-9
    for i in {span.first + n + step for n in range(len(x) - 1) if x[n] == x[n + 1] for step in (0, 1)} - {face.station}:
        if sign * face.cracked.moment[face.side, i] > face.stiffness.whole.mcr[face.side, i]:
            other = Face(beam, face.stiffness, face.cracked, span, face.side, i, x[i - span.first])
            working, row = _bar_spacing(other)
            clause = put_spacing(row, other, working) if row else ""
            demand, limit = working.values.get("demand"), working.values.get("limit")
            if demand is not None and limit is not None and demand / max(limit, 1e-9) > ratio:
                worst, ratio = (other, clause, working), demand / max(limit, 1e-9)
    if worst:
        worst[0].check("spacing", *worst[1:], f"{FACES[face.side].capitalize()} bars, where the section changes.")


def _worst_strand(face: Face) -> tuple[Face, Cable] | None:
    """Of the bonded tendons that serve this face, the one whose stress rises most in the span, and where it does."""
    beam, cracked, span, side = face.beam, face.cracked, face.span, face.side
    reach = 0.55 * (beam.h.item(face.station) - beam.top)
    insets = [(beam.inset(face.station, side, c.column), n) for n, c in enumerate(beam.cables) if c.bonded]
    near = [beam.cables[n] for inset, n in sorted(insets) if inset <= reach]
    if not any(beam.steel.area[face.station, cable.column] > 0 for cable in near) or cracked.locked is None:
        return None
    part, columns = slice(span.first, span.last + 1), [cable.column for cable in near]
    cracks = (1 - 2 * side) * cracked.moment[side, part] > face.stiffness.whole.mcr[side, part]
    cracks[face.station - span.first] = True
    rise = (cracked.steel[side] - cracked.locked)[part, columns]
    rise = np.where(cracks[:, None] & (beam.steel.area[part, columns] > 0), rise, -np.inf)
    offset, number = divmod(int(rise.argmax()), len(near))
    i = span.first + offset
    x = face.x if i == face.station else beam.frame.x.item(i)
    return Face(beam, face.stiffness, cracked, span, side, i, x), near[number]


def _check_rise(face: Face, cable: Cable) -> float | None:
    beam, findings, cracked, i, side = face.beam, face.beam.findings, face.cracked, face.station, face.side
    assert cracked.locked is not None
    fps, working = cracked.steel.item(side, i, cable.column), face.working()
    if not math.isfinite(fps):
        face.check("strand_stress", "24.3.2.2", findings.working(), "The cracked section has no equilibrium here.")
        return None
    working.values.update(fps=fps, fdc=cracked.locked.item(i, cable.column))
    if not beam.topping:
        working.values["compression"] = beam.concrete.Ec * abs(cracked.bend.item(side, i)) * working.values["kd"]
    rise = working.apply(_RISE)
    working.apply(_RISE_DEMAND)
    working.values["limit"] = clauses.STRAND_STRESS_LIMIT[findings.units]
    face.check("strand_stress", "24.3.2.2", working)
    return rise


def _check_strand_spacing(face: Face, cable: Cable, rise: float) -> float:
    """Gives the share of the bars' limit that holds."""
    beam, findings, i, side = face.beam, face.beam.findings, face.station, face.side
    working = face.working()
    working.values["dfps"] = rise
    if rise <= clauses.STRAND_STRESS_WAIVER[findings.units] * (1 + 1e-9):
        face.check("spacing", "24.3.2.2", working, "Waived, since the strand's stress rises so little.", waived=True)
        _doubt_waiver(face)
        return 1.0
    groups = beam.bars_near(i, side)
    share = clauses.MIXED_SHARE if groups else clauses.STRAND_SHARE
    bars_nearer = groups and beam.inset(i, side, groups[0].column) <= beam.inset(i, side, cable.column)
    row = (nearest_row(beam, i, side) if bars_nearer else None) or strand_row(beam, cable, i, side)
    clause = put_spacing(row, face, working)
    if row.cover is not None:
        working.values.update(cc=row.cover, share=share)
        working.apply(clauses.spacing_limit(findings.edition, strand=True))
    lacking = row.cover is None or "demand" not in working.values
    note = ("Strand with bars." if groups else "Strand.") + f" Give {row.field} its spacing and cover." * lacking
    check = face.check("spacing", clause, working, note)
    _check_width(face, row, check, beam.inset(i, 1 - side, cable.column), rise, cable.strand.Ep)
    if groups:
        check_flange(face)
    return share


def _doubt_waiver(face: Face) -> None:
    """Strand far from the face rises little, however hard the bars at the face work."""
    working, row = _bar_spacing(face)
    if row and "limit" in working.values and working.values["fs"] > clauses.STRAND_STRESS_WAIVER[working.units]:
        put_spacing(row, face, working)
        if working.values.get("demand", 0.0) > working.values["limit"]:
            message = f"In span {face.span.number} the strand waives the spacing limit, but these bars would not meet "
            face.beam.findings.warn(
                row.field, message + "it at their own stress. Put them closer together.", "crack.waived_bars"
            )
