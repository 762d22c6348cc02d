"""How a storey's materials, and then its sections, answer a load that is held."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from soffit.concrete.law import ConcreteLaw
from soffit.mechanics.storeys.arrays import Floats
from soffit.mechanics.storeys.sections import BOTTOM, TOP, Sections

# The rows of a section's response: its curvature when uncracked, cracked at the bottom and cracked at the top; then
# its uncracked tension at the bottom and at the top.
CURVATURE, TENSION = slice(0, 3), slice(3, 5)
# Few steps can give an ageing coefficient that no concrete has.
_AGEING_COEFFICIENTS = (0.4, 1.0)


@dataclass(frozen=True)
class Ageing:
    """One material on each of some days. A day that repeats the one before is a sudden change of load.

    `compliance[i, j]` is the strain on day i from a unit stress that came on during step j. Stress that this sheds
    to the bars comes on later, and creeps only by the share `coefficient[i, j]` (Bažant's χ).
    `relaxed` turns the shrinkage so far into the stress that fully restraining it would have left.
    """

    compliance: Floats
    coefficient: Floats
    modulus: Floats
    shrinkage: Floats
    relaxed: Floats
    rupture: Floats
    stress_factor: Callable[[Floats, Floats], Floats]

    @classmethod
    def of(cls, law: ConcreteLaw, days: Floats) -> "Ageing":
        sudden = law.compliance(days[:, None], np.minimum(days[:, None], days))
        # A change of stress spreads over its step, so it creeps as the mean of one made at each end.
        compliance = (sudden + sudden[:, np.maximum(np.arange(len(days)) - 1, 0)]) / 2
        modulus, shrinkage = 1 / np.diag(sudden), law.shrinkage(days) - law.shrinkage(days[0])
        relaxed = np.divide(restrained(compliance, shrinkage), shrinkage, out=modulus.copy(), where=shrinkage > 1e-12)
        relaxed = np.maximum(relaxed, 0.02 * modulus.min())
        return cls(
            compliance, _coefficients(compliance), modulus, shrinkage, relaxed, law.rupture(days), law.stress_factor
        )

    @classmethod
    def of_steel(cls, modulus: float, days: Floats) -> "Ageing":
        moduli, none, ones = np.full(len(days), modulus), np.zeros(len(days)), np.ones((len(days),) * 2)
        return cls(ones / modulus, ones, moduli, none, moduli, none, lambda stress, _: 1 + 0 * stress)


def restrained(compliance: Floats, shortening: Floats) -> Floats:
    """The stress on each day in concrete that is wholly kept from this shortening."""
    return np.cumsum(solve_triangular(compliance, shortening, lower=True), axis=0)


def _coefficients(compliance: Floats) -> Floats:
    """χ = 1 / (the share of a held strain's stress that has relaxed) − 1 / φ."""
    first = np.diag(compliance)
    creep, lost = compliance / first - 1, 1 - first * restrained(compliance, np.tri(len(first)))
    creeps = np.tril((creep > 1e-6) & (lost > 1e-6), -1)
    found = np.ones(compliance.shape)
    found[creeps] = 1 / lost[creeps] - 1 / creep[creeps]
    return np.clip(found, *_AGEING_COEFFICIENTS)


class AgeingSections:
    """Every kind of section, by the age-adjusted effective modulus. `ageing` has an entry a material."""

    def __init__(self, sections: Sections, ageing: list[Ageing]) -> None:
        self._sections, self._ageing = sections, ageing
        self._steel_modulus = sections.materials.steel_modulus[sections.material, None]
        self._first = np.array([np.diag(each.compliance) for each in ageing])[sections.material]
        self._at_first = self._elastic(self._first)

    def of_materials(self, name: str, step: int) -> Floats:
        return np.array([getattr(ageing, name)[step] for ageing in self._ageing])

    def _of_kinds(self, name: str, step: int) -> Floats:
        return self.of_materials(name, step)[self._sections.material]

    def _elastic(self, compliance: Floats) -> Floats:
        """What a unit moment does to each kind, at a row of compliances for each: [row, kind, compliance]."""
        sections, n = self._sections, self._steel_modulus * compliance
        whole = sections.uncracked(n)
        inertias = np.array([whole.inertia, sections.cracked(n, BOTTOM).inertia, sections.cracked(n, TOP).inertia])
        stresses = np.array([sections.height[:, None] - whole.centroid, -whole.centroid]) / whole.inertia
        return np.concatenate([compliance * sections.gross.inertia[:, None] / inertias, stresses])

    def to_moments(self, step: int) -> Floats:
        """What a unit moment that came on in each step so far does today: [kind, step, row]. Curvature is times Ig."""
        compliance, coefficient = (self._of_kinds(name, step)[:, : step + 1] for name in ("compliance", "coefficient"))
        first, at_first = self._first[:, : step + 1], self._at_first[..., : step + 1]
        rows = at_first + (self._elastic(first + coefficient * (compliance - first)) - at_first) / coefficient
        return np.ascontiguousarray(rows.transpose(1, 2, 0))

    def to_shortening(self, step: int) -> Floats:
        """What the bars' restraint of a unit of shortening so far does: [row, kind]."""
        sections, modulus = self._sections, self._of_kinds("relaxed", step)[:, None]
        n = self._steel_modulus / modulus
        whole, sagging, hogging = sections.uncracked(n), sections.cracked(n, BOTTOM), sections.cracked(n, TOP)
        curvature, stretch = whole.steel / whole.inertia, n * sections.all_steel[:, None] / whole.area
        faces = [modulus * (stretch + curvature * (depth - whole.centroid)) for depth in (sections.height[:, None], 0)]
        rows = np.array([curvature, sagging.steel / sagging.inertia, -hogging.steel / hogging.inertia, *faces])
        return rows[..., 0]

    def compression(self, step: int) -> Floats:
        """The greatest from a unit moment put on today: [uncracked cracked, face in tension, kind]."""
        sections, n = self._sections, self._steel_modulus / self._of_kinds("modulus", step)[:, None]
        whole, cracked = sections.uncracked(n), [sections.cracked(n, face) for face in (BOTTOM, TOP)]
        uncracked = np.array([whole.centroid, sections.height[:, None] - whole.centroid]) / whole.inertia
        return np.array([uncracked, [each.centroid / each.inertia for each in cracked]])[..., 0]
