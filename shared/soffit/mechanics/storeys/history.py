"""A storey stepped through time: creep, shrinkage curvature, and cracks that never heal.

A point's curvature is the sum of every past change of its moment, times the section's flexibility for a load held
that long. Uncracked and cracked sections are mixed by ζ, as in a member. All else creeps as plain concrete: the
columns, the slab's stretching, and the variation of curvature within an element. A storey takes few steps and each
costs a factorization, so summing over the past is not what limits its speed.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from soffit.concrete.law import beta
from soffit.mechanics.compiled import kernel
from soffit.mechanics.storeys.ageing import CURVATURE, TENSION, Ageing, AgeingSections
from soffit.mechanics.storeys.arrays import Floats, Indices
from soffit.mechanics.storeys.cracking import State, settle
from soffit.mechanics.storeys.patterns import Envelope, Loads
from soffit.mechanics.storeys.sections import BOTTOM, TOP, Sections
from soffit.mechanics.storeys.structure import JOINT, Structure

# A step whose deflection decides nothing may stop this many times further from convergence.
PASSING = 8.0


class _Past(NamedTuple):
    """What the steps so far leave for this one, by point.

    `flexibility` is the ratio, and `free` and `free_twist` the stress-free curvatures, of the uncracked and the two
    cracked sections. `common` is the curvature that all three share, and `creep` the displacement behind it.
    A face's tension is its moment times `stress`, plus what is `locked` in: [face, twist added or taken, point].
    """

    flexibility: Floats
    free: Floats
    free_twist: Floats
    common: Floats
    creep: Floats
    stress: Floats
    locked: Floats


class Stepper:
    """Call `step` once for each day, in order. `zeta` is [face, point], and `cracked_on` the day it first passed 0.

    `reached` is the highest demand so far, also where a point may not crack. `ageing` has an entry a material.
    `in_turn` are the displacements under each of the last step's alternate loads, with only the cracks that it opens.
    Those matter where spans work against each other: one span's new cracks would relieve its neighbour.
    """

    def __init__(self, structure: Structure, sections: Sections, days: Floats, ageing: list[Ageing]) -> None:
        self._structure, self._sections, self._days, self._ageing = structure, sections, days, ageing
        self._responses = AgeingSections(sections, ageing)
        self._inertia = sections.gross.inertia[sections.kind] * np.where(structure.bends, 1.0, JOINT)
        # The changes in each step: of moment, and of the displacements that a modulus of one would give.
        self._moments = np.zeros((structure.points + structure.count, len(days)))
        self._displacements = np.zeros((len(days), structure.unknowns))
        self._stress_factor = np.ones(structure.points)
        self._material = sections.material[sections.kind]
        self._compressions: list[Floats] = []
        self._demand = np.zeros((2, structure.points))
        self._done = 0
        self.in_turn: list[Floats] = []
        self.zeta = np.zeros((2, structure.points))
        self.cracked_on = np.full((2, structure.points), np.inf)
        self.reached = np.zeros((2, structure.points))

    def step(
        self,
        loads: Loads,
        settlement: Floats | None = None,
        tension: Floats | float = 0.0,
        compression: Floats | None = None,
        passing: bool = False,
    ) -> State:
        """The sustained load stays on. Any others act briefly, and only in a step that takes no time.

        `settlement` is that of each spring so far, and `tension` adds to each face's own. `compression` is each
        point's mean from its tendons. The bars resist the shortening that it causes, as they do shrinkage.
        A `passing` step only leads to another, which takes up whatever cracking it leaves unfinished.
        """
        structure, sections, i, of_materials = self._structure, self._sections, self._done, self._responses.of_materials
        now, slab = self._ageing[0].compliance[i, i], 2 * structure.count
        flexibility, free, free_twist, common, creep, stress, locked = self._past(tension, compression)
        # A face's flexibility ratio runs from 1, uncracked, to this.
        fully_cracked = np.maximum(flexibility[1:] / flexibility[0], 1.001)
        rupture = sections.rupture(of_materials("rupture", i), of_materials("modulus", i))
        scaled, sinking = np.empty(0), np.zeros(1)
        if settlement is not None:
            sinking = structure.settling((settlement - structure.spring_motion[0] @ creep) * (settlement != 0) / now)

        def respond(worst: Envelope, faces: Floats) -> State:
            nonlocal scaled
            weights = _weights((faces - 1) / (fully_cracked - 1))
            structure.set_flexibility((weights * flexibility).sum(axis=0))
            twist = (weights[:, :slab] * free_twist).sum(axis=0).reshape(2, structure.count).sum(axis=0)
            unstressed = common + np.concatenate([(weights * free).sum(axis=0), twist])
            displacements, moments, stresses = worst.solve(sinking, unstressed / now)
            stresses *= stress[:, None]
            stresses += locked
            scaled = displacements[0].copy()
            displacements *= now
            displacements[0] += creep
            demand = np.maximum(stresses.max(axis=1), 0) * structure.bends / rupture
            return State(displacements, moments, faces, demand)

        day = self._days[i]
        stiffening = beta(np.maximum(day - self.cracked_on, 0.0)).ravel()
        spread = fully_cracked.ravel() - 1

        def law(demand: Floats, places: Indices) -> Floats:
            return 1 + spread[places] * np.maximum(1 - stiffening[places] / np.maximum(demand, 1e-6) ** 2, 0)

        least = 1 + self.zeta * (fully_cracked - 1)
        most, start = np.where(sections.may_crack, fully_cracked, 1.0), least.copy()
        # The last stresses, with today's loss of tension stiffening, are a good first guess.
        opened = np.flatnonzero(self.zeta)
        start.ravel()[opened] = law(self._demand.ravel()[opened], opened)

        def under(loads: Loads) -> tuple[State, Floats]:
            responding = partial(respond, Envelope(structure, loads))
            return settle(structure, responding, law, start, (least, most), PASSING if passing else 1.0)

        self.in_turn = [under(Loads.of(each))[0].displacements[0].copy() for each in loads.alternate]
        state, asked = under(loads)
        self._demand = state.demand * (len(state.displacements) == 1)
        self.zeta = (asked - 1) / (fully_cracked - 1)
        self.cracked_on[(self.zeta > 1e-4) & (state.demand > 0.99) & (self.cracked_on > day)] = day
        self.reached = np.maximum(self.reached, state.demand)
        self._moments[:, i] = state.moments - self._moments[:, :i].sum(axis=1)
        self._displacements[i] = scaled - self._displacements[:i].sum(axis=0)
        self._done += 1
        return state

    def _past(self, tension: Floats | float, compression: Floats | None) -> _Past:
        structure, kind, i, responses = self._structure, self._sections.kind, self._done, self._responses
        compliance, slab, poisson = self._ageing[0].compliance[i], 2 * structure.count, structure.layout.poisson
        now, lag = compliance[i], compliance[:i] - compliance[i]
        present, bending, twisting = _remembered(responses.to_moments(i), kind, self._moments, structure.count)
        creep = lag @ self._displacements[:i]
        common = -structure.curvatures(creep)
        across = np.roll(self._moments[:slab, :i] @ lag, structure.count)
        common[:slab] -= poisson * across / (self._inertia * structure.ratio)[:slab]
        by_bars = responses.to_shortening(i)[:, kind] * structure.bends
        shrinkage = by_bars * responses.of_materials("shrinkage", i)[self._material]
        if compression is not None:
            self._compressions.append(compression - sum(self._compressions))
            own = responses.of_materials("compliance", i)[self._material, : i + 1]
            # A cracked section bends as the uncracked one does, and gets no credit for the compression's longer lever.
            shrinkage += by_bars[[0, 0, 0, 3, 4]] * (own.T * self._compressions).sum(axis=0)
            tension = tension - compression
        return _Past(
            flexibility=present[CURVATURE] * structure.ratio / now,
            free=bending[CURVATURE] * self._stress_factor / self._inertia + shrinkage[CURVATURE],
            free_twist=twisting[CURVATURE, :slab] / self._inertia[:slab] * (1 + poisson),
            common=common,
            creep=creep,
            stress=present[TENSION].copy(),
            locked=(bending[TENSION] + shrinkage[TENSION] + tension)[:, None] + twisting[TENSION, None] * [[1], [-1]],
        )

    def compression(self, state: State) -> Floats:
        """Each point's greatest compression from the load that stays on after the last step: at the crack, if it has
        one, and without the relief that creep brings. Where it is high, creep is faster from now on."""
        structure, sections, i = self._structure, self._sections, self._done - 1
        moments = state.moments[: structure.points] * structure.bends
        face = np.where(moments > 0, BOTTOM, TOP)
        opened = np.isfinite(self.cracked_on[face, np.arange(structure.points)]).astype(int)
        compression = np.abs(moments) * self._responses.compression(i)[opened, face, sections.kind] * sections.concrete
        for number, ageing in enumerate(self._ageing):
            own = self._material == number
            factor = ageing.stress_factor(compression[own], self._days[i])
            self._stress_factor[own] = np.maximum(self._stress_factor[own], factor)
        return compression


@kernel
def _remembered(responses: Floats, kind: Indices, moments: Floats, count: int) -> Floats:
    """For each row of the responses and each point: the response to a moment applied in this step, then how far the
    past changes of bending and of twisting moment have drifted from that. `moments` is [place, step]."""
    points, now = len(kind), responses.shape[1] - 1
    found = np.zeros((3, 5, points))
    for point in range(points):
        own = responses[kind[point]]
        for row in range(5):
            bending = twisting = 0.0
            for step in range(now):
                lag = own[step, row] - own[now, row]
                bending += lag * moments[point, step]
                if point < 2 * count:
                    twisting += lag * moments[points + point % count, step]
            found[0, row, point], found[1, row, point], found[2, row, point] = own[now, row], bending, twisting
    return found


def _weights(zeta: Floats) -> Floats:
    """The shares of the uncracked and the two cracked sections. Twist can crack both faces; they then share ζ."""
    most = zeta.max(axis=0)
    return np.vstack([1 - most, zeta * most / (zeta.sum(axis=0) + 1e-300)])
