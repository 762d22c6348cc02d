"""What the storeys above and below need to know of one, on gross sections. Working units.

Supports are numbered as the job gives them: columns, then walls.
"""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np
from scipy.sparse import csr_array

from soffit.aci318.deflection import integrated_inertia
from soffit.actions.cases import Action
from soffit.checks.storeys.layout import Built
from soffit.checks.storeys.loading import Loading
from soffit.checks.storeys.model import StoreyModel, set_restraint
from soffit.mechanics.storeys.arrays import Floats
from soffit.mechanics.storeys.cracking import Immediate
from soffit.model.floor import Floor, FloorLoad


def reaction_matrix(floor: Floor, built: Built) -> csr_array:
    """Takes displacements for a modulus of one to each support's upward force."""
    structure, supports = built.structure, built.structure.supports
    entries = (supports.source, np.arange(len(supports.source)))
    shape = (len(floor.columns) + len(floor.walls), len(supports.source))
    return csr_array((supports.vertical * supports.holds, entries), shape) @ structure.spring_motion[0]


def unit_loads(floor: Floor, built: Built, loading: Loading, indices: Sequence[int]) -> Floats:
    """A load of one on each of these transfer columns, or spread along each of these transfer walls."""
    rows, count = np.zeros((len(indices), built.structure.unknowns)), len(floor.columns)
    for row, index in zip(rows, indices, strict=True):
        if index < count:
            load, field = FloorLoad.model_construct(case="dead", P=1.0, at=floor.columns[index].at), f"columns[{index}]"
        else:
            wall, field = floor.walls[index - count], f"walls[{index - count}]"
            load = FloorLoad.model_construct(case="dead", w=1.0, start=wall.start, end=wall.end)
        at_nodes = loading.at_nodes(load, field)
        row[:: built.structure.width] = at_nodes / at_nodes.sum()
    return rows


class Elastic:
    def __init__(self, floor: Floor, built: Built, loading: Loading) -> None:
        self._structure, self._loading = built.structure, loading
        self._modulus = built.materials.entries[0].properties.Ec
        self._units = partial(unit_loads, floor, built, loading)
        set_restraint(floor, built, loading)
        self._reactions = reaction_matrix(floor, built)
        self.weight, self.area = float(loading.weight.sum()), float(loading.roof.sum())

    def _solve(self, rows: Floats) -> Floats:
        self._structure.uncrack()
        return self._structure.displacements(rows) if len(rows) else rows

    @cached_property
    def _by_action(self) -> dict[Action, Floats]:
        forces = self._loading.forces
        return dict(zip(forces, self._solve(np.array([*forces.values()])), strict=True))

    @property
    def reactions(self) -> dict[Action, Floats]:
        return {action: self._reactions @ each for action, each in self._by_action.items()}

    @property
    def mean_sag(self) -> float:
        """Under its own weight, weighted by that weight."""
        weight = self._loading.weight
        return float(weight @ self._solve(weight[None])[0] / self.weight / self._modulus)

    def sag(self, indices: Sequence[int]) -> dict[Action, Floats]:
        units = self._units(indices)
        return {action: units @ each / self._modulus for action, each in self._by_action.items()}

    def flexibility(self, indices: Sequence[int]) -> Floats:
        """The sag at each of these transfers from a unit load on each."""
        units = self._units(indices)
        return units @ self._solve(units).T / self._modulus

    def carried(self, indices: Sequence[int]) -> Floats:
        """[transfer, support]: every reaction for a unit load on each."""
        return (self._reactions @ self._solve(self._units(indices)).T).T

    def support_stiffness(self, indices: Sequence[int]) -> Floats:
        """[settling support, support]: the change in every reaction for a unit settlement of each."""
        structure, supports = self._structure, self._structure.supports
        sunk = 1.0 * (supports.source == np.array(indices)[:, None])
        rows = np.reshape([structure.settling(each) for each in sunk], (-1, structure.unknowns))
        found = (self._reactions @ self._solve(rows).T).T
        found[np.arange(len(indices)), list(indices)] -= supports.vertical * sunk @ supports.holds
        return found * self._modulus


class OwnWeights:
    """How a storey's mean stiffness falls under a multiple of its own weight, on the uncracked moments."""

    def __init__(self, model: StoreyModel) -> None:
        structure = model.structure
        structure.uncrack()
        displacements, moments = structure.solve(model.loading.weight)
        rule = partial(integrated_inertia, model.findings.edition)
        self._analysis = Immediate(structure, model.sections, rule, np.zeros(structure.points))
        self._demand = self._analysis.demand(np.array([structure.face_moments(moments)] * 2))
        self._energy = np.abs(moments * structure.curvatures(displacements[0]) * structure.measure[: len(moments)])
        self._count = structure.count

    def stiffness_ratio(self, load: float) -> float:
        demand = abs(load) * self._demand
        flexibility = self._analysis.law(demand.ravel(), np.arange(demand.size)).reshape(demand.shape).max(axis=0)
        twist = flexibility[: 2 * self._count].reshape(2, self._count).mean(axis=0)
        return float(self._energy.sum() / (self._energy @ np.append(flexibility, twist)))
