"""Deflection by the code method (24.2.3, 24.2.4.1)."""

from dataclasses import dataclass
from functools import lru_cache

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
    """`parts` has the rows that the multiplier works on: the total down and up, dead, sustained and early dead load.

    `limited` has those that it gives: live down and up, after attachment down and up, and long-term. `rho` is ρ′ by
    span. On a roof, `floor_live` is dead load with the case live alone.
    """

    dead: Level
    sustained: Level
    total: Level
    floor_live: Level | None
    xi: float
    xi_attached: float
    rho: list[float]
    parts: Array
    limited: Array

    @property
    def after(self) -> Array:
        return self.limited[2:4]

    @property
    def long_term(self) -> Array:
        return self.limited[4]


def levels_of(stiffness: Stiffness, moments: Array, last: int) -> list[Level]:
    """A level for each of the first `last` rows, and one for the rest, which are as in a Loading's total load."""
    beam, parts = stiffness.beam, stiffness.loading.parts
    if stiffness.redistributes:
        stiffness.redistribute(moments := moments.copy(), last)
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
    dead, sustained, *first, total = levels_of(stiffness, loading.levels, loading.steady)
    floor_live = None
    if beam.given.use == "roof" and any(action.case == "live" for action in loading.rows):
        [floor_live] = levels_of(stiffness, np.vstack((loading.dead, loading.live)), 0)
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
    parts = np.array((total.down, total.table[UP], dead.down, sustained.down, early))
    limited = _multipliers(xi, xi_attached, rho[0]).dot(parts)
    for span, own in zip(beam.spans, rho, strict=True) if rho.count(rho[0]) < len(rho) else ():
        there = slice(span.first, span.last + 1)
        limited[:, there] = _multipliers(xi, xi_attached, own).dot(parts[:, there])
    return Deflections(dead, sustained, total, floor_live, xi, xi_attached, rho, parts, limited)


@lru_cache(256)
def _multipliers(xi: float, xi_attached: float, rho: float) -> Array:
    """The factors that turn a Deflections' `parts` into its `limited`."""
    creep, deducted = clauses.multiplier(xi, rho), clauses.multiplier(xi_attached, rho)
    live, after = [-1, 0, 0], [0, creep, -1 - deducted]
    return np.array([[1, 0, *live], [0, 1, *live], [1, 0, *after], [0, 1, *after], [0, 0, 0, creep, 0]])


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
