"""Deflection by the code method (24.2.3, 24.2.4.1)."""

from dataclasses import dataclass

import numpy as np

from soffit.aci318 import deflection as clauses
from soffit.checks.calendar import Calendar
from soffit.checks.members.beam import HOGGING, SAGGING, Beam
from soffit.checks.members.placing import read_at
from soffit.checks.members.spans import Span
from soffit.checks.members.stiffness import SpanInertia, Stiffness
from soffit.concrete.arrays import Array
from soffit.mechanics.lines.statics import deflect, envelopes
from soffit.mechanics.lines.stiffness import DOWN, INERTIA, SPAN_INERTIA, UP


@dataclass(slots=True)
class Level:
    """One level of load. `sag` and `moment` are envelopes: the most and the least at each station, under any pattern.

    `table` has the slots of `bend`. `down` is the first row of `sag`, and `along` is Ie by station.
    """

    table: Array
    down: Array
    spans: list[SpanInertia]

    def ie(self, span: int) -> float:
        return self.spans[span][SPAN_INERTIA]

    @property
    def sag(self) -> Array:
        return self.table[DOWN : UP + 1]

    @property
    def moment(self) -> Array:
        return self.table[SAGGING : HOGGING + 1]

    @property
    def high(self) -> Array:
        return self.table[SAGGING]

    @property
    def low(self) -> Array:
        return self.table[HOGGING]

    @property
    def along(self) -> Array:
        return self.table[INERTIA]


@dataclass(slots=True)
class Deflections:
    """`after` is the multiplier's deflection after attachment, down and up. `rho` is ρ′ by span.

    `early` is from the dead load that is on at attachment. On a roof, `floor_live` is dead load with the case live
    alone.
    """

    dead: Level
    sustained: Level
    total: Level
    floor_live: Level | None
    early: Array
    xi: float
    xi_attached: float
    rho: list[float]
    long_term: Array
    after: Array


def levels_of(stiffness: Stiffness, steady: list[Array], variants: list[Array]) -> list[Level]:
    """A level for each of the `steady` moments, and last one for dead load with the worst of the `variants`."""
    beam, parts, last = stiffness.beam, stiffness.loading.parts, len(steady)
    moments = np.concatenate((np.array([*steady, stiffness.loading.dead]), *variants))
    if stiffness.redistributes:
        stiffness.redistribute(moments, last)
    levels, spans = stiffness.bend(moments, last, parts)
    if stiffness.proposal or stiffness.precast or beam.shear_flexibility is not None:
        levels[:, DOWN : UP + 1] = envelopes(_deflect_again(stiffness, moments, levels[:, INERTIA]), last, parts)
    return [Level(levels[n], levels[n, DOWN], spans[n]) for n in range(last + 1)]


def _deflect_again(stiffness: Stiffness, moments: Array, along: Array) -> Array:
    """Each row's deflection, where there is more to it than M / (Ec Ie) by the code. `along` is each level's Ie."""
    beam = stiffness.beam
    curvature = moments / (beam.concrete.Ec * along).take(range(len(moments)), axis=0, mode="clip")
    for row, ie in enumerate(along if stiffness.precast else ()):
        curvature[row] = stiffness.staged_curvature(moments[row], ie)
    rows = deflect(beam.frame, curvature, moments)
    beam.add_shear(rows, moments)
    return rows


def _own_levels(stiffness: Stiffness) -> tuple[Level, Level, Level, Level | None, Array]:
    beam, loading = stiffness.beam, stiffness.loading
    steady = [loading.dead, loading.sustained] + ([] if loading.early is None else [loading.early])
    dead, sustained, *first, total = levels_of(stiffness, steady, loading.variants)
    floor_live = None
    if beam.given.use == "roof" and any(action.case == "live" for action in loading.rows):
        [floor_live] = levels_of(stiffness, [], [loading.live])
    return dead, sustained, total, floor_live, (first[0] if first else dead).down


def _storey_levels(stiffness: Stiffness) -> tuple[Level, Level, Level, Level | None, Array]:
    beam, framed = stiffness.beam, stiffness.beam.framed
    assert framed is not None
    shape = dict(zip(framed.deflection, read_at(beam.inside, framed.x, [*framed.deflection.values()]), strict=True))

    def level(high: str, low: str, down: str, up: str) -> Level:
        table, spans = stiffness.under(*read_at(beam.inside, framed.x, [framed.moment[high], framed.moment[low]]))
        table[DOWN], table[UP] = shape[down], shape[up]
        return Level(table, table[DOWN], spans)

    dead, sustained = (level(name, name, name, name) for name in ("dead", "sustained"))
    total, floor_live = level("high", "low", "down", "up"), None
    if beam.given.use == "roof" and "live_down" in shape:
        floor_live = level("high", "low", "live_down", "live_up")
    return dead, sustained, total, floor_live, shape.get("early", dead.down)


def deflections_of(stiffness: Stiffness, calendar: Calendar) -> Deflections:
    beam, loading = stiffness.beam, stiffness.loading
    dead, sustained, total, floor_live, early = (_storey_levels if beam.moves_with_storey else _own_levels)(stiffness)
    xi = clauses.time_factor(calendar.final - calendar.loaded)
    xi_attached = clauses.time_factor(calendar.attached - calendar.loaded)
    rho = [compression_ratio(beam, span, loading.sustained.item(span.critical)) for span in beam.spans]
    unit: Array = clauses.multiplier(1.0, rho[0])
    if min(rho) < max(rho):
        unit = np.repeat([clauses.multiplier(1.0, ratio) for ratio in rho], np.diff(beam.frame.first))
    long_term = xi * unit * sustained.down
    after = total.sag + (long_term - (xi_attached * unit + 1) * early)
    return Deflections(dead, sustained, total, floor_live, early, xi, xi_attached, rho, long_term, after)


def compression_ratio(beam: Beam, span: Span, moment: float) -> float:
    """ρ′ under the sustained `moment`, at midspan or a cantilever's root."""
    side = HOGGING if moment < 0 or (moment == 0 and span.root is not None) else SAGGING
    if beam.body:
        return beam.once(_ratio_at, 0, side)
    return min([_ratio_at(beam, i, side) for i in beam.both_sides(span, span.critical)])


def _ratio_at(beam: Beam, station: int, side: int) -> float:
    tension = beam.bars_near(station, side)
    if not tension:
        return 0.0
    pressed = [group.area for group in beam.bars_near(station, 1 - side) if all(group is not t for t in tension)]
    d = sum([group.area * beam.inset(station, 1 - side, group.column) for group in tension])
    d /= sum([group.area for group in tension])
    width = beam.face_width(station, 1 - side)
    return sum(pressed) / (width * d) if width else 0.0
