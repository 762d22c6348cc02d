"""The moment that cracking, creep and shrinkage move along a storey's beams over the years."""

import numpy as np

from soffit.checks.storeys.history import Imposed, StoreyHistory, by_day, steps_of, sustained_load
from soffit.checks.storeys.model import StoreyModel
from soffit.mechanics.storeys.arrays import Floats


def shed_moments(model: StoreyModel, imposed: Imposed, history: StoreyHistory) -> Floats:
    """[day, station]: the history's moment, less what a member takes from the linear analysis.

    That has the supports' settlement under dead load, and the secondary moment of the effective prestress.
    """
    structure, tendons, steps = model.structure, imposed.tendons, steps_of(model, imposed)
    stages, settling = [step.stage for step in steps], model.settling("dead")
    on = [(each.day, each.kind != "wait") for each in stages]
    loads = [
        sustained_load(model, imposed, stage) + settling * (when >= (model.calendar.loaded, True))
        for stage, when in zip(stages, on, strict=True)
    ]
    structure.uncrack()
    linear = (structure.beam_forces()[0] @ structure.displacements(np.array(loads)).T).T
    if tendons.days:
        secondary = tendons.secondary()
        linear += [tendons.primary(*when) + secondary * (when >= (min(tendons.days), True)) for when in on]
    return by_day(model, steps, model.diagrams.between(history.beam_moments - linear))[1]
