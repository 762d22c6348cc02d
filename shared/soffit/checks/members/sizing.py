"""`reinforcement: "required"`: real bars for each face of each span that has none drawn."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from soffit.aci318 import cracking, shrinkage
from soffit.aci318 import prestress as tendon_clauses
from soffit.aci318 import strength as clauses
from soffit.checks.findings import Findings
from soffit.checks.members.bar_choice import Choice, choose_counted, choose_spaced, sizes_of
from soffit.checks.members.beam import HOGGING, SAGGING, SIGNS, Beam, beam_of
from soffit.checks.members.deflection import levels_of
from soffit.checks.members.framed import Framed
from soffit.checks.members.loading import Loading, at_faces, loading_of
from soffit.checks.members.placing import read_at
from soffit.checks.members.prestress import force_of
from soffit.checks.members.required import side_of, size_required
from soffit.checks.members.shrinkage import across_span
from soffit.checks.members.spans import Span
from soffit.checks.members.stiffness import stiffness_of
from soffit.checks.members.strength import factored, minimum_steel, prestressed_capacity
from soffit.concrete.arrays import Array
from soffit.mechanics import shapes
from soffit.model.member import Member
from soffit.model.quantities import LENGTH, SIZE
from soffit.model.sections import BarGroup, Sized, SizedBars, SizedShrinkageSteel, SizedSpacedBars

# Bars are spaced for this share of fy, since cracking moves moment onto them.
_SERVICE_STRESS = 0.87
# Bars that are sized for so many times a moment keep to that share under it, or just short of yield.
_SERVICE_FACTOR, _CONSTRUCTION_FACTOR = 1.15, 1.05
_ROUNDS = 6
# Moments under this share of a span's largest need no bars.
_NOTHING = 0.005


class _Zone(NamedTuple):
    """A length of one face. Where it is not `pulled`, it gets only the bars that hold the stirrups."""

    side: int
    start: float
    end: float
    pulled: bool


def with_required_bars(given: Member, findings: Findings, framed: Framed | None = None) -> Member:
    """The member with all the steel that it asks to have sized. A second call changes nothing.

    That steel is marked as `Sized`, and `check_member` lists it. Nothing is recorded in `findings`.
    """
    areas = any(bars.area == "required" for bars in given.bars + (given.topping.bars if given.topping else []))
    if not areas and not given.reinforcement:
        return given
    beam = beam_of(given, Findings(findings.edition.name, findings.units), framed=framed)
    loading = loading_of(beam)
    size_required(beam, loading)
    bars: list[list[BarGroup]] = [[], []]
    for group in beam.groups:
        fields: dict[str, Any] = dict(group.given) | {"area": group.area, "per_row": group.given.per_row or group.fit}
        if group.required and group.given.depth is None and group.fit and not beam.given.segments:
            above = beam.top if group.in_topping else 0.0
            fields["depth"] = beam.steel.depth.item(0, group.column) - above
        bars[group.in_topping].append(SizedBars.model_construct(**fields) if group.required else group.given)
    if not given.reinforcement:
        return _with_bars(given, bars, [], {})
    (demand, carried), others = _demand(beam, loading), _other_steel(beam, loading)
    sized = _with_bars(given, bars, _bars_of(beam, demand, carried), others)
    # Cracking moves moment to the stiffer parts, whose bars must then hold it in service too.
    # A roof's loads add in full to live load in service, but only by half for strength.
    beyond_strength = loading.low.min() < 0 or loading.roofs
    for _ in range(_ROUNDS if beyond_strength and beam.calendar and not (framed or beam.cables) else 0):
        wanted = _SERVICE_FACTOR * _service_moments(sized, beam)
        if (wanted <= 1.01 * np.maximum(demand, 0.0) + _NOTHING * demand.max()).all():
            break
        demand = np.maximum(demand, np.where(wanted > demand, 1.03 * wanted, wanted))
        sized = _with_bars(given, bars, _bars_of(beam, demand, carried), others)
    return sized


def _with_bars(given: Member, drawn: list[list[BarGroup]], chosen: list[BarGroup], others: dict[str, Any]) -> Member:
    """`drawn` holds the main part's bars, and then any topping's."""
    bars = [list(part) for part in drawn]
    for group in chosen:
        bars[bool(given.topping) and group.face == "top"].append(group)
    changes = others | {"reinforcement": None, "bars": bars[0]}
    if given.topping:
        changes["topping"] = others.get("topping", given.topping).model_copy(update={"bars": bars[1]})
    return given.model_copy(update=changes)


def _service_moments(sized: Member, bare: Beam) -> Array:
    """The magnitudes that crack control will see, for sagging and for hogging, at the stations of the `bare` beam."""
    beam = beam_of(sized, Findings(bare.findings.edition.name, bare.findings.units))
    loading = loading_of(beam)
    [total] = levels_of(stiffness_of(beam, loading, None), loading.levels[loading.steady :], 0)
    return read_at(bare.inside, beam.frame.x, total.moment * SIGNS)


def _bars_of(beam: Beam, demand: Array, carried: Array) -> list[BarGroup]:
    zones = [zone for span in beam.spans for zone in _zones(beam, span, demand)]
    pressed = np.zeros(demand.shape)
    found = [_choose(beam, zone, demand, carried, pressed) for zone in zones]
    if pressed.any():
        found = [_choose(beam, zone, demand, carried, pressed) for zone in zones]
    groups = []
    for side in (SAGGING, HOGGING):
        own = [(zone, choice) for zone, choice in zip(zones, found, strict=True) if choice and zone.side == side]
        for zone, choice in _joined(beam, own):
            groups.append(_group(beam, zone, choice))
    return groups


def _demand(beam: Beam, loading: Loading) -> tuple[Array, Array]:
    """The moment to size for, and the part of it that the tendons carry."""
    effective = [cable.likely_stress for cable in beam.cables]
    secondary = force_of(beam, np.tile(effective, (len(beam.h), 1))).secondary if beam.cables else None
    demand, given = factored(beam, loading, secondary), beam.framed.moment if beam.framed else {}
    carried = prestressed_capacity(beam, effective, demand)[0] if beam.cables else np.zeros(demand.shape)
    if beam.framed and "high" in given and not beam.cables:
        cracked = read_at(beam.inside, beam.framed.x, [given["high"], given["low"]])
        demand = np.maximum(demand, _SERVICE_FACTOR * at_faces(beam, cracked * SIGNS))
    if loading.built is not None and not beam.cables:
        built = at_faces(beam, loading.built * SIGNS) if beam.framed else loading.built * SIGNS
        demand = np.maximum(demand, _CONSTRUCTION_FACTOR * built)
    # Top bars run through every support that load bends over, however slightly, to anchor those on its other side.
    for span in beam.spans if beam.cables or not beam.framed else ():
        for end in span.restrained:
            if loading.extremes[HOGGING, end] > 1e-6 * loading.extremes.max():
                demand[HOGGING, end] = max(demand[HOGGING, end], 2 * _NOTHING * demand.max())
    return demand, carried


def _zones(beam: Beam, span: Span, demand: Array) -> list[_Zone]:
    """Bottom bars run the whole span. Top bars run from each support to past the end of its hogging (9.7.3.8.4)."""
    part = slice(span.first, span.last + 1)
    pulled = demand[:, part] > _NOTHING * demand[:, part].max()
    zones = [_Zone(SAGGING, span.start, span.end, bool(pulled[SAGGING].any()))]
    x, hogs = beam.frame.x[part].tolist(), pulled[HOGGING].tolist()
    free = [place for place, pulls in zip(x, hogs, strict=True) if not pulls]
    if span.root is not None or beam.calendar is None or not any(hogs):
        zones.append(_Zone(HOGGING, span.start, span.end, any(hogs)))
    else:
        past = max(beam.h.item(span.middle) - beam.top, span.clear / 16, beam.findings.pick(12.0, 300.0))
        middle = (span.start + span.end) / 2
        left = max(min(free, default=middle) + past, span.faces[0] + span.clear / 4) if hogs[0] else span.start
        right = min(max(free, default=middle) - past, span.faces[1] - span.clear / 4) if hogs[-1] else span.end
        within = any(pulls and left < place < right for place, pulls in zip(x, hogs, strict=True))
        if right - left < span.clear / 8:
            left = right = middle if hogs[0] and hogs[-1] else span.end if hogs[0] else span.start
        edges = ((span.start, left, True), (left, right, within), (right, span.end, True))
        zones += [_Zone(HOGGING, *edge) for edge in edges if edge[1] > edge[0]]
    return [zone for zone in zones if not _is_drawn(beam, span, zone)]


def _is_drawn(beam: Beam, span: Span, zone: _Zone) -> bool:
    """Bars that only lap in from the next span do not count as this face's own."""
    for group in beam.groups:
        if side_of(group) != zone.side:
            continue
        overlap = min(group.end, zone.end) - max(group.start, zone.start)
        over_support = zone.pulled and zone.end - zone.start < span.length
        if overlap > (1e-6 if zone.side == HOGGING and over_support else 0.3) * (zone.end - zone.start):
            return True
    return False


def _cover(beam: Beam, side: int) -> float:
    """That of the drawn bars, or else 20.5.1.3 indoors: a slab's or a joist's, or a beam's over its stirrups."""
    if drawn := [group.given.cover for group in beam.groups if group.given.cover and not group.in_topping]:
        return min(drawn)
    pick = beam.findings.pick
    thin = beam.given.kind == "slab" or shapes.web_width(beam.shape(0)) < pick(8.0, 200.0)
    return pick(0.75, 20.0) if thin or (beam.topping and side == HOGGING) else pick(1.875, 50.0)


def _widest(beam: Beam, cover: float) -> float:
    findings = beam.findings
    return cracking.spacing_limit(findings.edition)(findings.units, fs=_SERVICE_STRESS * beam.fy, cc=cover)


def _choose(beam: Beam, zone: _Zone, demand: Array, carried: Array, pressed: Array) -> Choice | None:
    """`pressed` is the compression steel that each face needs. This adds to it."""
    side, findings, slab = zone.side, beam.findings, beam.given.kind == "slab"
    there = np.flatnonzero((beam.inside > zone.start) & (beam.inside < zone.end))
    if not len(there):
        there = np.array([np.abs(beam.inside - (zone.start + zone.end) / 2).argmin()])
    peak = int(there[(demand[side] - carried[side])[there].argmax()])
    stations = there.tolist() if beam.given.segments else [peak]
    cover, h = _cover(beam, side), min([beam.h.item(i) for i in stations]) - beam.top
    as_compression = pressed[side, there].max()
    if not (zone.pulled or as_compression) and slab:
        return None

    def needed(inset: float) -> float:
        if not zone.pulled:
            return as_compression
        return max([as_compression] + [_needed(beam, i, side, inset, demand, carried)[0] for i in stations])

    if slab and beam.cables and not needed(cover) > 0:
        return None
    shape, widest = beam.shape(peak), _widest(beam, cover)
    web = shape[-1][2] if side == SAGGING or beam.given.section.shape in ("tee", "ell") else shape[0][1]
    wide = beam.face_width(peak, side)
    if (slab and (side == HOGGING or wide >= shape[0][1])) or (beam.topping and side == HOGGING and slab):
        choice = choose_spaced(findings, needed, cover, wide, min(widest, 3 * h, findings.pick(18.0, 450.0)), h)
    else:
        flange = (0.0, 0.0)
        if side == HOGGING and zone.pulled:
            flange = min(wide - 2 * cover, beam.span_at(peak).clear / 10), -beam.top or shape[0][0]
        web = min(web, shapes.web_width(shape)) if side == HOGGING else web
        choice = choose_counted(findings, needed, cover, web - 2 * cover, flange, widest, h)
        # The concrete may be narrower at the bars than at the face, as between the voids of a hollow-core unit.
        for _ in range(_ROUNDS):
            room = shapes.width_at(shape, shapes.height(shape) - choice.inset if side == SAGGING else choice.inset)
            if (choice.width or 0.0) <= room or (beam.topping and side == HOGGING):
                break
            choice = choose_counted(findings, needed, cover, room - 2 * cover, (0.0, 0.0), widest, h)
    if zone.pulled:
        for i in stations:
            extra = _needed(beam, i, side, choice.inset, demand, carried)[1]
            at = there[demand[side, there] > 0.7 * demand[side, i]] if len(stations) == 1 else i
            pressed[1 - side, at] = np.maximum(pressed[1 - side, at], extra)
    return choice


def _needed(beam: Beam, i: int, side: int, inset: float, demand: Array, carried: Array) -> tuple[float, float]:
    """The tension steel for strength and for the code's minimum, and the compression steel that keeps it ductile."""
    d = beam.h.item(i) - beam.top - inset
    tension, compression = _for_moment(beam, i, side, d, 1.01 * demand.item(side, i))
    if not beam.cables:
        return max(tension, minimum_steel(beam, i, side, d)), compression
    tension -= _for_moment(beam, i, side, d, carried.item(side, i))[0]
    if all(cable.bonded for cable in beam.cables):
        return 1.15 * tension, compression
    shape = (beam.topping.shape if beam.topping else ()) + beam.shape(i)
    centroid = beam.whole.centroid.item(i) - beam.top
    act = shapes.integral(shape, *((centroid, shapes.height(shape)) if side == SAGGING else (0.0, centroid)))
    return max(1.15 * tension, tendon_clauses.UNBONDED_STEEL("US", act=act)), compression


def _for_moment(beam: Beam, i: int, side: int, d: float, mu: float) -> tuple[float, float]:
    """By the stress block, layer by layer from the compression face, as deep as leaves φ at 0.9."""
    findings, fc = beam.findings, min(beam.concrete.fc, beam.topping.concrete.fc if beam.topping else math.inf)
    shape = (beam.topping.shape if beam.topping else ()) + beam.shape(i)
    strain = clauses.strain_limits(findings.edition, beam.fy / beam.Es)[1]
    # Whole bars add up to more than is needed, so a tenth of the depth is kept in hand.
    axis = 0.9 * d * clauses.CRUSHING_STRAIN / (clauses.CRUSHING_STRAIN + strain)
    deepest, left = axis * clauses.block_depth_ratio(fc, findings.units), max(mu, 0.0) / 0.9
    force = level = 0.0
    for h, top, bottom in shape if side == SAGGING else shape[::-1]:
        pressure, arm, deep = clauses.BLOCK_STRESS * fc * min(top, bottom), d - level, min(h, deepest - level)
        if deep > 0 and (most := pressure * deep * (arm - deep / 2)) > left:
            return (force + pressure * (arm - math.sqrt(arm * arm - 2 * left / pressure))) / beam.fy, 0.0
        if deep > 0:
            force, left = force + pressure * deep, left - most
        level += h
    inset = min(_cover(beam, 1 - side) + findings.pick(1.0, 25.0), axis / 2)
    couple = left / max(d - inset, 1e-9)
    stress = min(beam.fy, beam.Es * clauses.CRUSHING_STRAIN * (1 - inset / axis)) - clauses.BLOCK_STRESS * fc
    return (force + couple) / beam.fy, couple / stress


def _joined(beam: Beam, pieces: list[tuple[_Zone, Choice]]) -> list[tuple[_Zone, Choice]]:
    """Top bars run through a support, so both sides get the heavier. Equal bars that meet are one group."""
    supports = {span.start for span in beam.spans}
    for n, (zone, following) in enumerate(pairwise([piece[0] for piece in pieces])):
        if zone.side == HOGGING and zone.end == following.start and zone.end in supports:
            pair = [pieces[n][1], pieces[n + 1][1]]
            if zone.pulled and following.pulled and not beam.given.segments and pair[0].width == pair[1].width:
                heavier = max(pair, key=lambda choice: choice.area)
                pieces[n], pieces[n + 1] = (zone, heavier), (following, heavier)
    joined: list[tuple[_Zone, Choice]] = []
    for zone, choice in pieces:
        if joined and joined[-1][1] == choice and joined[-1][0].end == zone.start:
            joined[-1] = joined[-1][0]._replace(end=zone.end), choice
        else:
            joined.append((zone, choice))
    return joined


def _group(beam: Beam, zone: _Zone, choice: Choice) -> BarGroup:
    return SizedBars.model_construct(
        face="bottom" if zone.side == SAGGING else "top",
        size=choice.size,
        count=choice.number,
        spacing=choice.spacing,
        per_row=choice.per_row,
        width=choice.width,
        cover=choice.cover,
        start=zone.start or None,
        end=zone.end if zone.end < beam.spans[-1].end else None,
    )


def _other_steel(beam: Beam, loading: Loading) -> dict[str, Any]:
    """Skin bars, the bars of a flange in tension, and shrinkage steel, where they are needed and not given."""
    given, findings, found = beam.given, beam.findings, dict[str, Any]()
    pick, shape = findings.pick, (beam.topping.shape if beam.topping else ()) + beam.shape(0)
    least = shrinkage.minimum_ratio(findings.edition, beam.fy, findings.units)

    def mat(ratio: float, thickness: float, h: float) -> dict[str, Any]:
        widest = shrinkage.SPACING_LIMIT(findings.units, h=h)
        choice = choose_spaced(findings, lambda _: ratio * thickness, 0.0, 1.0, widest, math.inf)
        return {"size": choice.size, "spacing": choice.spacing}

    if given.kind != "slab":
        if given.skin_bars is None and beam.h.max() - beam.top > cracking.SKIN_DEPTH[findings.units]:
            cover, step = _cover(beam, SAGGING), pick(0.5, 10.0)
            spacing = max(step * math.floor(_widest(beam, cover) * (0.6 if beam.cables else 1) / step), 2 * step)
            size = sizes_of(findings.units)[1]
            found["skin_bars"] = SizedSpacedBars.model_construct(size=size, spacing=spacing, cover=cover)
        if given.flange_bars is None and shape[0][1] > shapes.web_width(shape) and loading.low.min() < 0:
            hf = sum([h for h, top, bottom in shape if min(top, bottom) >= shape[0][1]]) or shape[0][0]
            found["flange_bars"] = SizedSpacedBars.model_construct(
                **mat(cracking.OUTER_FLANGE_RATIO, hf, hf), cover=0.0
            )
    if given.shrinkage_steel is None and (across := across_span(beam)):
        found["shrinkage_steel"] = SizedShrinkageSteel.model_construct(**mat(least, *across))
    if given.topping and given.topping.shrinkage_steel is None:
        steel = SizedShrinkageSteel.model_construct(**mat(least, given.topping.h, given.topping.h))
        found["topping"] = given.topping.model_copy(update={"shrinkage_steel": steel})
    return found


def list_chosen(beam: Beam) -> None:
    """Lists the steel that `with_required_bars` chose."""
    given, findings, parts = beam.given, beam.findings, []
    for group in beam.groups:
        bars = group.given
        if group.chosen and bars.size:
            amount = f"{bars.count} × {bars.size.name}" if bars.count else _spaced(bars, findings)
            whole = group.start == 0 and group.end == beam.spans[-1].end
            where = "" if whole else f" from {findings.text(group.start, LENGTH)} to {findings.text(group.end, LENGTH)}"
            parts.append(f"{bars.face} {amount}{where}, with {findings.text(bars.cover or 0.0, SIZE)} of cover")
    if not (parts or given.skin_bars or given.flange_bars or given.shrinkage_steel or given.topping):
        return
    others = {"skin bars": given.skin_bars, "flange bars": given.flange_bars, "shrinkage steel": given.shrinkage_steel}
    others["shrinkage steel in the topping"] = given.topping.shrinkage_steel if given.topping else None
    parts += [f"{name} {_spaced(steel, findings)}" for name, steel in others.items() if isinstance(steel, Sized)]
    if parts:
        message = f"Sized for gravity load, and no one has drawn these bars: {'; '.join(parts)}."
        findings.assume("reinforcement", message, "sized.bars")


def _spaced(steel: Any, findings: Findings) -> str:
    return f"{steel.size.name} at {findings.text(steel.spacing, SIZE)}"


def written_bars(beam: Beam) -> list[dict[str, Any]]:
    """The sized groups as a job would give them. Those of a topping say `topping`."""
    groups, length = [], LENGTH.scale[beam.findings.units]
    for group in [group for group in beam.groups if group.sized]:
        bars = group.given
        fields = {
            name: getattr(bars, name) for name in ("face", "count", "spacing", "cover", "side_cover", "depth", "width")
        }
        fields |= {"size": bars.size and bars.size.name, "area": None if group.chosen else group.area}
        fields |= {"per_row": bars.per_row or group.fit, "topping": group.in_topping}
        fields |= {"from": bars.start and bars.start / length, "to": bars.end and bars.end / length}
        groups.append({name: value for name, value in fields.items() if value})
    return groups
