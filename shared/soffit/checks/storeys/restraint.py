"""How far a storey's columns and walls keep it from shortening, and the tension that this leaves in it."""

from functools import cached_property

import numpy as np

from soffit.checks.storeys.model import StoreyModel
from soffit.concrete.law import ConcreteLaw
from soffit.mechanics.storeys.ageing import Ageing, restrained
from soffit.mechanics.storeys.arrays import Floats
from soffit.mechanics.storeys.in_plane import InPlane, Restrained
from soffit.mechanics.storeys.sections import BOTTOM, TOP
from soffit.mechanics.storeys.structure import Structure

_STEPS = 40


def held_share(structure: Structure) -> float:
    """The mean share of a storey's shrinkage that its supports prevent, in the direction in which they prevent most."""
    nodes, slabs, beams = structure.mesh.nodes, structure.slabs, structure.beams
    force = InPlane(structure).under(np.zeros(nodes.shape), 1.0).force
    # The supports' pulls times their places add up to the stress times the volume.
    stress = force.T @ (nodes[structure.supports.node] - nodes.mean(axis=0))
    volume = beams.tangent.T * (beams.length * beams.area) @ beams.tangent
    volume += np.eye(2) * (structure.mesh.areas @ (slabs.thickness * slabs.ratio) + 1e-6 * volume.trace())
    return float(np.clip(np.linalg.eigvals(np.linalg.solve(volume, stress)).real.max(), 0, 1))


class Restraint:
    """The supports creep as the floor does, so the pattern of tension stays, and only its size changes in time."""

    def __init__(self, model: StoreyModel) -> None:
        self._model, plane = model, InPlane(model.structure)
        self.pattern = plane.under(np.zeros(model.structure.mesh.nodes.shape), 1.0)
        self._plane = plane if model.floor.tendons else None
        self._below = model.below
        message = "Columns and walls restrain shrinkage from their feet, which do not move."
        if self._below:
            message = (
                f"The floor below is taken as {self._below.older:g} days older, and to shorten by "
                f"{self._below.share:g} of this floor's free shrinkage at that age. Only the difference is restrained."
            )
        model.findings.assume("on", message, "restraint.floor_below")

    @staticmethod
    def acts_on(model: StoreyModel) -> bool:
        supports = model.structure.supports
        return len(np.unique(supports.source[supports.sway.any(axis=(1, 2))])) > 1

    def shrinkage(self, law: ConcreteLaw, days: Floats) -> Floats:
        """Since curing ended, less that of the floor below."""
        start = self._model.calendar.curing_ends
        days = np.append(start, np.maximum(days, start))
        strain = law.shrinkage(days)
        if self._below:
            strain = strain - self._below.share * law.shrinkage(days + self._below.older)
        return strain[1:] - strain[0]

    def stress(self, law: ConcreteLaw, days: Floats) -> Floats:
        """What full restraint would leave on each day, after creep. `pattern` is for one unit of this."""
        calendar = self._model.calendar
        steps = calendar.curing_ends + np.append(0.0, np.geomspace(1e-4, 1, _STEPS)) * (
            calendar.final - calendar.curing_ends
        )
        return np.interp(days, steps, restrained(Ageing.of(law, steps).compliance, self.shrinkage(law, steps)))

    @cached_property
    def _cracked(self) -> Floats:
        """A cracked section's flexibility under a pull at the gross centroid, over the gross one's: [face, point]."""
        sections = self._model.sections
        gross, ratios = sections.gross, []
        for face, cracked in zip((BOTTOM, TOP), sections.short_term, strict=True):
            arm = (gross.centroid if face == BOTTOM else sections.height - gross.centroid) - cracked.centroid
            ratios.append(gross.area * (1 / cracked.area + arm**2 / cracked.inertia))
        return np.maximum(ratios, 1.0)[:, sections.kind]

    def relief(self, zeta: Floats) -> float:
        """The share of the restraint that is left once cracks have let the floor stretch."""
        return float(1 / (1 + (zeta * (self._cracked - 1)).max(axis=0) @ self.pattern.energy))

    def of_prestress(self, forces: Floats) -> Restrained:
        assert self._plane is not None
        return self._plane.under(forces.reshape(-1, 5)[:, 3:])

    def drawn_off(self, forces: Floats, with_shrinkage: bool) -> Floats:
        """The nodal forces with which the supports resist these tendon forces, and the shrinkage by the final day."""
        model, pull = self._model, self.of_prestress(forces).force
        if with_shrinkage:
            pull = pull + self.pattern.force * self.stress(model.law, np.array([model.calendar.final]))
        found = np.zeros((len(model.structure.mesh.nodes), 5))
        np.add.at(found[:, 3:], model.structure.supports.node, pull)
        return found.ravel()
