"""Deflections by 24.2: each level of load with its own cracking, and the long-term multiplier."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from soffit.aci318 import deflection as clauses
from soffit.actions.cases import DEAD
from soffit.checks.storeys.elastic import reaction_matrix
from soffit.checks.storeys.model import StoreyModel
from soffit.mechanics.storeys.arrays import Floats, Indices
from soffit.mechanics.storeys.cracking import Immediate
from soffit.mechanics.storeys.patterns import Loads, effects
from soffit.mechanics.storeys.sections import BOTTOM, TOP

# ρ′ is a mean over where the moment is within this share of its peak, so that a patch of bars there earns little.
_NEAR_PEAK = 0.25
# The peak leaves out this share of the area, for the moment spikes at the corners of columns.
_SPIKES = 0.02


class Level(NamedTuple):
    """One level of load. `readings`, and the moments in `beams` and across `cuts`, are [most, least] over its patterns.

    `displacement` is with every pattern on, and `moments` those of the sustained part at the integration points.
    """

    readings: Floats
    beams: Floats
    cuts: Floats
    displacement: Floats
    moments: Floats
    flexibility: Floats
    demand: Floats


class Levels:
    """Solves a storey's levels of load, with the cracks that its construction has left.

    `built` holds each day on which construction loads are at a peak, and that level.
    """

    def __init__(self, model: StoreyModel, precompression: Floats, with_cuts: bool) -> None:
        self._model, self._with_cuts = model, with_cuts
        rule = partial(clauses.integrated_inertia, model.findings.edition)
        self._analysis = Immediate(model.structure, model.sections, rule, precompression)
        self._least = np.ones((2, model.structure.points))
        self._solved: dict[str, tuple[Loads, Level]] = {}
        self.built: list[tuple[float, Level]] = []
        for day, load in model.loading.construction_peaks():
            self.built.append((day, self._solve(Loads.of(load), None, True)))
            self._least = self.built[-1][1].flexibility

    def _solve(self, loads: Loads, start: Floats | None, with_cuts: bool) -> Level:
        model, structure, modulus = self._model, self._model.structure, self._model.concrete.Ec
        state = self._analysis.solve(loads, self._least, start)
        cuts = model.cuts.moments() if with_cuts and self._with_cuts else csr_array((0, structure.unknowns))
        matrices = [model.readings.matrix, modulus * model.diagrams.moments(), modulus * cuts]
        found = effects(matrices, loads.displacements(structure, modulus, state.displacements))
        readings, beams, across = (rows[0] + rows[1:] for rows in found)
        return Level(
            readings, beams, across, state.displacements.sum(axis=0), state.moments, state.flexibility, state.demand
        )

    def of(self, name: str, loads: Loads) -> Level:
        """Each starts from the cracks of the one before. Only the total level has `cuts`."""
        solved = [each for each in self._solved.values() if len(each[1].cuts[0]) or name != "total"]
        level = next((level for other, level in solved if loads.same_as(other)), None)
        if level is None:
            start = [*self._solved.values()][-1][1].flexibility if self._solved else None
            level = self._solve(loads, start, name == "total")
        self._solved[name] = loads, level
        return level

    def total(self) -> Level:
        return self.of("total", self._model.total_loads())


@dataclass(frozen=True)
class CodeMethod:
    """`early` is the dead load that is on at attachment. On a roof, `live_only` is the total without the roof's loads.

    `rho_prime` has an entry for every reading, and `reactions` for every column and wall.
    """

    early: Level
    dead: Level
    sustained: Level
    total: Level
    live_only: Level | None
    built: list[tuple[float, Level]]
    rho_prime: Floats
    xi: float
    xi_attached: float
    reactions: dict[str, Floats]

    @property
    def reached(self) -> Floats:
        """The highest demand at any level."""
        return np.max([self.total.demand, *(level.demand for _, level in self.built)], axis=0)

    @cached_property
    def _unit(self) -> Floats:
        """The multiplier for a ξ of one."""
        ratios, ratio = np.unique(self.rho_prime, return_inverse=True)
        return np.array([clauses.multiplier(1.0, each) for each in ratios])[ratio]

    @property
    def long_term(self) -> Floats:
        return self.xi * self._unit * self.sustained.readings[0]

    @property
    def after_attachment(self) -> Floats:
        """[most, least]."""
        before = (1 + self.xi_attached * self._unit) * self.early.readings[0]
        return self.total.readings + self.long_term - before


def worst(extremes: Floats) -> Floats:
    """Whichever of [most, least] is the larger in magnitude, at each reading."""
    return np.where(np.abs(extremes[0]) >= np.abs(extremes[1]), extremes[0], extremes[1])


def code_method(model: StoreyModel, levels: Levels) -> CodeMethod:
    loading, calendar, floor = model.loading, model.calendar, model.floor

    def steady(name: str, load: Floats) -> Level:
        return levels.of(name, Loads.of(load + model.settling(name)))

    dead, live = loading.of(DEAD), loading.of(["live"])
    early = steady("early", loading.of(DEAD, lambda action: action.day <= calendar.attached))
    unloaded, sustained = steady("dead", dead), steady("sustained", loading.sustained(floor.sustained_live))
    live_only = None
    if live.any() and any(each.use == "roof" for each in (floor, *(p.given for p in model.built.beams if p.given))):
        live_only = levels.of("live_only", model.patterned(dead + model.settling("total"), live))
    total = levels.total()
    return CodeMethod(
        early,
        unloaded,
        sustained,
        total,
        live_only,
        levels.built,
        rho_prime=_compression_steel(model, sustained.moments),
        xi=clauses.time_factor(calendar.final - calendar.loaded),
        xi_attached=clauses.time_factor(calendar.attached - calendar.loaded),
        reactions={"dead": _reactions(model, unloaded, "dead"), "total": _reactions(model, total, "total")},
    )


def _reactions(model: StoreyModel, level: Level, name: str) -> Floats:
    supports = model.structure.supports
    found = reaction_matrix(model.floor, model.built) @ level.displacement
    sunk = supports.vertical * supports.holds * model.sinking(lambda each: each.levels.get(name, 0.0))
    return model.concrete.Ec * (found - np.bincount(supports.source, sunk, len(found)))


def _compression_steel(model: StoreyModel, sustained: Floats) -> Floats:
    """ρ′ at each reading: where its panel sags most, or a cantilever hogs most; and no more than that of any beam.

    That is taken where the beam sags most, and for a cantilever also where its own beams hog most.
    """
    structure, sections = model.structure, model.sections
    moments, slab = sustained[: structure.points] * structure.bends, 2 * structure.count

    def of_kind(kind: int, tension: int) -> float:
        section = sections.kinds[kind]
        width = section.layers[0 if tension == BOTTOM else -1][0]
        return section.steel(1 - tension) / (width * section.effective_depth(tension))

    def ratio(among: Indices, tension: int) -> float:
        if not len(among):
            return 0.0
        own = moments[among] * (1 if tension == BOTTOM else -1)
        sizes, order = structure.measure[among], np.argsort(own)
        peak = own[order[np.searchsorted(np.cumsum(sizes[order]), (1 - _SPIKES) * sizes.sum())]]
        above = np.maximum(np.minimum(own - peak, 0) + _NEAR_PEAK * abs(peak) + 1e-30, 0)
        weights = np.bincount(sections.kind[among], above * sizes)
        return sum(weights[kind] * of_kind(kind, tension) for kind in np.flatnonzero(weights).tolist()) / weights.sum()

    def of_beams(among: Indices, tension: int) -> float:
        groups = np.split(among, np.flatnonzero(np.diff(structure.beams.beam[among - slab])) + 1)
        return min((ratio(group, tension) for group in groups if len(group)), default=np.inf)

    webs = slab + np.flatnonzero(sections.concrete[slab:])
    sagging = of_beams(webs, BOTTOM)
    if not model.panels:
        return np.full(model.readings.matrix.shape[0], sagging if len(webs) else 0.0)
    panel_of_point = np.tile(model.panel_of_triangle, 2)
    panel_of_web = np.append(model.panel_of_triangle, -1)[structure.beams.beside[webs - slab]]
    ratios = []
    for number, panel in enumerate(model.panels):
        own = np.flatnonzero(panel_of_point == number)
        if panel.cantilever:
            ratios.append(min(ratio(own, TOP), of_beams(webs[(panel_of_web == number) & (moments[webs] < 0)], TOP)))
        else:
            ratios.append(ratio(own, BOTTOM))
    return np.minimum(ratios, sagging)[model.readings.panel]
