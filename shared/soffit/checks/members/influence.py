"""A member's deflection under a unit load at each station."""

import numpy as np

from soffit.checks.members.beam import Beam
from soffit.concrete.arrays import Array
from soffit.mechanics.lines.statics import (
    LOAD_SLOTS,
    LOADED_ROW,
    POINT,
    START,
    STOP,
    add_continuity,
    add_free_moments,
    deflect,
)


def deflection_on(beam: Beam, rigidity: Array, moment: Array) -> Array:
    """Under the loads that gave each row of `moment`, where EI is `rigidity` by station."""
    moment = moment.copy()
    add_continuity(beam.frame[:], 1 / rigidity, np.zeros(moment.shape), moment)
    deflection = deflect(beam.frame, moment / rigidity, moment)
    beam.add_shear(deflection, moment)
    return deflection


def flexibility_of(beam: Beam, rigidity: Array) -> Array:
    """A symmetric matrix, with a row and a column for each station."""
    x = beam.frame.x
    loads, moment = np.zeros((len(x), LOAD_SLOTS)), np.zeros((len(x), len(x)))
    loads[:, LOADED_ROW], loads[:, START], loads[:, STOP], loads[:, POINT] = np.arange(len(x)), x, x, 1.0
    add_free_moments(beam.frame[:], loads, moment)
    deflection = deflection_on(beam, rigidity, moment)
    return (deflection + deflection.T) / 2
