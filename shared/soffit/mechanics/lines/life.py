"""The arrays of a history: what goes in, what is carried from step to step, and what comes out.

Every station has two states under the same moment: UNCRACKED, and CRACKED, which takes no tension. The cracked state
keeps its creep at every node of the Fibres. The uncracked one stays linear over each part, so it needs only a part's
top and bottom; those nodes follow the others, two a part.
"""

from typing import NamedTuple

from soffit.concrete.arrays import Array
from soffit.concrete.law import RETARDATION_TIMES
from soffit.mechanics.sections.cracked import NODE_SLOTS, SECTION_SLOTS

UNCRACKED, CRACKED = 0, 1
# How a layer of steel is held. SUPPORTS that resist shortening act as an unbonded layer that takes no tension.
CAST_IN, GROUTED, UNBONDED, SUPPORTS = range(4)
# How a run ends.
SOLVED, NO_STEEL, NOT_CONVERGED = 0, 1, 2


class Steps(NamedTuple):
    """`moment` is the linear analysis of each step's loads. A `transient` step leaves cracks, and nothing else.

    Within a step, the rate at which stress changes falls exponentially, to exp(−`slowing`) of what it was.
    """

    duration: Array
    slowing: Array
    transient: Array
    moment: Array


class Parts(NamedTuple):
    """Concrete, a row a part and a column a step. A part is there from step `start`.

    `modulus` and `chain` are those of a step's mean day; the others those of its end.
    """

    start: Array
    modulus: Array
    chain: Array
    shrinkage: Array
    rupture: Array
    strength: Array
    mean_strength: Array


class Layers(NamedTuple):
    """Steel. A layer is there from step `start`, at stress `initial`.

    In a step it relaxes by `relaxation` × f × (f / `yields` − `threshold`).
    """

    area: Array
    depth: Array
    modulus: Array
    hold: Array
    start: Array
    initial: Array
    relaxation: Array
    yields: Array
    threshold: float


class State(NamedTuple):
    """What a step works on. The slots of each array are named below. The first five hold packs of stations."""

    nodes: Array  # [pack, node, slot]
    sections: Array  # [pack, state, slot]
    steel: Array  # [pack, layer, slot]
    concrete: Array  # [pack, part, integral], with the holes taken off
    cracks: Array  # [pack, set, half, slot]
    lines: Array  # [slot, station], filled out to whole packs
    layers: Array  # [slot, layer]
    modulus: Array  # [node]


# More slots of a node: its stress, the most that it has had, its strain less any crack, and the creep still to come
# in each unit of the chain.
STRESS, MOST_STRESS, SOUND_STRAIN, MEMORY = range(NODE_SLOTS, NODE_SLOTS + 4)
UNITS = len(RETARDATION_TIMES)
# More slots of a section: its plane after the last sustained step, and for each part what high stress has added to
# the factor on its creep.
SETTLED_STRAIN, SETTLED_CURVATURE, EXTRA_CREEP = range(SECTION_SLOTS, SECTION_SLOTS + 3)
STATE_SLOTS = EXTRA_CREEP + 2
# The slots of steel. LOCKED, for each state, is its stress at zero strain.
STEEL_AREA, STEEL_DEPTH, LOCKED = range(3)
STEEL_SLOTS = LOCKED + 2
# The slots of a layer: its modulus once it is bonded; and, if it is unbonded, the stress from its mean strain.
BONDED_MODULUS, STRETCH, SETTLED_STRETCH, STRETCH_CHANGE, TOO_LOW, TOO_HIGH, LAYER_SLOTS = range(7)
# The sets of cracks: after the last sustained step, in this trial, and the most under transient loads.
SETTLED, TRIAL, TRANSIENT = range(3)
# The slots of a half's cracks: the share that is cracked, the share whose β has decayed, and its mean ζ.
SPREAD, DECAYED, MEAN_ZETA = range(3)

# The slots of the lines.
WEIGHT = 0  # Simpson's, and 0 past the last station
TRIAL_MOMENT, SHIFTED = 1, 2  # the moment, and how far the last sustained step left it from the linear analysis
CHANGE, LAST_CHANGE = 3, 4  # Newton's corrections to it
RATIO, RATIO_RATE, PEAK_RATIO = 5, 6, 7  # uncracked stress over tensile strength, its rate with moment, its most
ZETA, ZETA_RATE = 8, 9  # ζ, and its rate with that ratio
MEAN_CURVATURE, MEAN_FLEXIBILITY = 10, 11  # of the two states together
SETTLED_BEND, JOINED_BEND = 12, 13  # the curvature after the last sustained step, and when the spans were joined
FACE, GAPE = 14, 16  # for TOP and BOTTOM: whether it is HELD by steel, and the cracked state's strain there
BOUNDARY, BULGE, SHARE = 18, 20, 22  # for each half of a station's length: see lines.cracking
DRIFT = 24  # how far SHIFTED moved in the last step, if that was one of waiting
LINES = 25
HELD, BARE, OPEN = 0.0, 1.0, 2.0

# The slots of the record, which is [step, slot, station]. FACE_STRESS is at the top, the bottom and a topping's top.
KEPT_MOMENT, KEPT_CURVATURE, KEPT_RATIO, KEPT_ZETA, FACE_STRESS = range(5)
# Then come three runs of layers: the uncracked state's stress, that which goes with FACE_STRESS, and relaxation.
STEEL_STRESS = FACE_STRESS + 3
# The slots of a step's totals: the centroid line's shortening, the greatest stress in any steel, and for each part its
# greatest compression as a share of its strength.
SHORTENING, GREATEST_STRESS, COMPRESSION = range(3)
