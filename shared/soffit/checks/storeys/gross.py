"""The effects of each action on gross sections, and their factored envelope."""

import numpy as np
from scipy.sparse import csr_array

from soffit.actions.cases import DEAD, PATTERNED, Action
from soffit.actions.combinations import STRENGTH
from soffit.checks.storeys.model import StoreyModel
from soffit.mechanics.storeys.arrays import Floats
from soffit.mechanics.storeys.patterns import effects
from soffit.model.common import ROOF_CASES

# A patterned action has two rows, the most and the least that it adds. Any other has one.
ByAction = dict[Action, Floats]


def by_action(model: StoreyModel, matrices: list[csr_array], settled: bool = True) -> list[ByAction]:
    """For each matrix, with the structure's present flexibility. Settlement counts as the load that causes it."""
    structure, forces = model.structure, dict(model.loading.forces)
    if model.settlement and settled:
        sinks = Action("dead", model.calendar.loaded, None)
        forces[sinks] = forces.get(sinks, 0.0) + model.settling("dead")
    steady = {action: force for action, force in forces.items() if action.case not in PATTERNED}
    displacements = structure.displacements(np.array([*steady.values()]))
    found = [dict(zip(steady, (matrix @ displacements.T).T[:, None], strict=True)) for matrix in matrices]
    for action in (action for action in forces if action.case in PATTERNED):
        loads = model.patterned(0 * forces[action], forces[action])
        rows = effects(matrices, loads.displacements(structure))
        for each, own in zip(found, rows, strict=True):
            each[action] = own[1:]
    if model.settlement and settled:
        # What live load adds to the settlement is on or off as a whole.
        action = Action("live", model.calendar.attached, None)
        further = structure.displacements((model.settling("total") - model.settling("dead"))[None])[0]
        for each, matrix in zip(found, matrices, strict=True):
            effect = matrix @ further
            each[action] = each.get(action, 0.0) + np.array([np.maximum(effect, 0), np.minimum(effect, 0)])
    return found


def summed(found: ByAction, cases: tuple[str, ...]) -> Floats:
    zero = np.zeros(next(iter(found.values())).shape[1])
    return sum((rows for action, rows in found.items() if action.case in cases), zero)


def factored(found: ByAction) -> Floats:
    """[bottom top, place]: the largest factored moment that stretches each face."""
    signs = np.array([[1.0], [-1.0]])
    dead, live = signs * summed(found, DEAD), signs * summed(found, ("live",))
    roof = np.max([signs * summed(found, (case,)) for case in ROOF_CASES], axis=0)
    return np.max([each.dead * dead + each.live * live + each.roof * roof for each in STRENGTH], axis=0)
