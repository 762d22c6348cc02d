"""Cracking, iterated until the moments and the stiffness that they leave agree.

Arrays are [face, integration point], the bottom face first. *Demand* is a face's tension over what cracks it.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from soffit.mechanics.storeys.arrays import Floats, Indices
from soffit.mechanics.storeys.patterns import Envelope, Loads
from soffit.mechanics.storeys.sections import Sections
from soffit.mechanics.storeys.structure import Structure

ITERATIONS = 150
# Converged when flexibility, weighted by strain energy, changes by less than this; and in no one part of the storey,
# such as a balcony or a joist, by more than the next.
TOLERANCE = 2e-3
LOCAL_TOLERANCE = 0.01
# A point that softens by 1% is expected to shed this many per cent of its moment. Zero suits a statically
# determinate slab and makes a continuous one oscillate; one always converges, slowly.
SHEDDING = 0.5
MEMORY = 5
# Most floors converge within this many iterations. One that has not is oscillating, and is damped from then on.
QUICK_ITERATIONS = 12

# Flexibility for the given demands at the given places, which index the flattened [face, point] array.
Law = Callable[[Floats, Indices], Floats]


class ConvergenceError(ArithmeticError):
    def __init__(self, point: int) -> None:
        self.point = point


@dataclass(frozen=True)
class State:
    """`moments` are the sustained load's. `displacements` has a row for that, and for each that may be on or off."""

    displacements: Floats
    moments: Floats
    flexibility: Floats
    demand: Floats


def envelope(effects: Floats) -> tuple[Floats, Floats]:
    """The most and the least that the first row comes to, with any choice of the other rows added."""
    sustained, optional = effects[0], effects[1:]
    return sustained + np.maximum(optional, 0).sum(axis=0), sustained + np.minimum(optional, 0).sum(axis=0)


def settle(
    structure: Structure,
    respond: Callable[[Floats], State],
    law: Law,
    start: Floats,
    bounds: tuple[Floats, Floats],
    slack: float = 1.0,
) -> tuple[State, Floats]:
    """Find the flexibility, within its `bounds`, whose own response asks the law for that same flexibility.

    Gives the last state, and the flexibility that it asks for. `slack` multiplies the tolerances.
    """
    least, part = bounds[0], structure.parts
    low, high = (np.log(each).ravel() for each in bounds)
    free = np.flatnonzero(high > low)
    guess = np.clip(np.log(start).ravel(), low, high)
    quick, sure = _Anderson(), _Damping()
    for iteration in range(ITERATIONS):
        state = respond(np.exp(guess).reshape(least.shape))
        demand = state.demand.ravel()
        step = np.zeros(len(guess))
        step[free] = _step(law, demand[free], free, guess[free], low[free], high[free])
        energy = state.demand**2 * state.flexibility * structure.sizes
        change = np.bincount(part, (np.abs(step).reshape(least.shape) * energy).sum(axis=0)) / slack
        whole = np.bincount(part, energy.sum(axis=0))
        if change.sum() <= TOLERANCE * whole.sum() and (change <= LOCAL_TOLERANCE * whole).all():
            return state, np.exp(guess + step).reshape(least.shape)
        # A large floor's displacements are too big to keep twice.
        del state, demand, energy
        guess = np.clip((quick if iteration < QUICK_ITERATIONS else sure).next(guess, step), low, high)
    raise ConvergenceError(int(np.argmax(np.abs(step))) % least.shape[1])


def _step(law: Law, demand: Floats, places: Indices, guess: Floats, low: Floats, high: Floats) -> Floats:
    """The change in log flexibility that satisfies the law, if each point sheds moment as expected."""
    step = np.clip(np.log(law(demand, places)), low, high) - guess
    moving = np.flatnonzero(np.abs(step) > 1e-7)
    demand, places, guess, low, high = demand[moving], places[moving], guess[moving], low[moving], high[moving]

    def excess(change: Floats) -> Floats:
        return np.clip(np.log(law(demand * np.exp(-SHEDDING * change), places)), low, high) - guess - change

    # False position between no change and the whole of it.
    near, near_excess, far = np.zeros(len(moving)), step[moving], step[moving]
    far_excess = excess(far)
    for _ in range(4):
        middle = near + (far - near) * near_excess / (near_excess - far_excess + 1e-300)
        value = excess(middle)
        short = value * near_excess > 0
        near, near_excess = np.where(short, middle, near), np.where(short, value, near_excess)
        far, far_excess = np.where(short, far, middle), np.where(short, far_excess, value)
    step[moving] = middle
    return step


class _Anderson:
    """Anderson mixing: extrapolate from the last few steps, and forget them whenever that makes things worse."""

    def __init__(self) -> None:
        self._last: tuple[Floats, Floats] | None = None
        # How each step differed from the one before, and how the place that it led to did.
        self._changes: deque[tuple[Floats, Floats]] = deque(maxlen=MEMORY)

    def next(self, guess: Floats, step: Floats) -> Floats:
        last, target, changes = self._last, guess + step, self._changes
        self._last = step, target
        if last is None or step @ step > last[0] @ last[0]:
            changes.clear()
            return target
        changes.append((step - last[0], target - last[1]))
        products = np.array([[one @ other for other, _ in changes] for one, _ in changes])
        weights = np.linalg.lstsq(products, [change @ step for change, _ in changes], rcond=1e-10)[0]
        return target - sum(weight * moved for weight, (_, moved) in zip(weights, changes, strict=True))


class _Damping:
    """Each point halves its share of the step whenever it overshoots, and slowly wins it back.

    A point that its neighbours hold in shape, as a beam holds its flange, sheds far more moment than expected.
    """

    def __init__(self) -> None:
        self._share, self._last = np.full(1, 0.5), np.zeros(1)

    def next(self, guess: Floats, step: Floats) -> Floats:
        self._share = np.minimum(self._share * np.where(step * self._last < 0, 0.5, 1.25), 1.0)
        self._last = step
        return guess + self._share * step


class Immediate:
    """Short-term analyses of one storey. `inertia(Ma, Mcr, Ig, Icr)` is the rule for Ie, on arrays.

    `precompression` is what each integration point must lose before its concrete is in tension.
    """

    def __init__(
        self, structure: Structure, sections: Sections, inertia: Callable[..., Floats], precompression: Floats
    ) -> None:
        materials = sections.materials
        self._structure, self._modulus, self._inertia = structure, materials.modulus[0], inertia
        self._cracking = (sections.rupture(materials.rupture, materials.modulus) + precompression) * sections.modulus
        self._fully_cracked = sections.cracked_flexibility

    def demand(self, faces: Floats) -> Floats:
        """From `Envelope.solve`."""
        most, least = faces
        return np.maximum([most.max(axis=0), -least.min(axis=0)], 0) / self._cracking * self._structure.bends

    def law(self, demand: Floats, places: Indices) -> Floats:
        return 1 / self._inertia(demand, 1.0, 1.0, 1 / self._fully_cracked.ravel()[places])

    def solve(self, loads: Loads, least: Floats, start: Floats | None = None) -> State:
        """Under the envelope of the loads, with cracks at least as flexible as `least`."""
        structure = self._structure
        worst = Envelope(structure, loads)

        def respond(flexibility: Floats) -> State:
            structure.set_flexibility(flexibility.max(axis=0))
            displacements, moments, faces = worst.solve()
            displacements /= self._modulus
            return State(displacements, moments, flexibility, self.demand(faces))

        return settle(structure, respond, self.law, least if start is None else start, (least, self._fully_cracked))[0]
