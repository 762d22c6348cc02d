"""Creep at every node, as a Kelvin chain.

Each node carries the creep still to come in each unit, so a step needs nothing from the steps before the last. Within a
step, stress changes ever more slowly, as creep and shrinkage do. A node that has always lain in a crack is passed over.
"""

import math

from soffit.concrete.arrays import Array
from soffit.concrete.law import OVERSTRESS, RETARDATION_TIMES
from soffit.mechanics.compiled import subroutine
from soffit.mechanics.lines import life
from soffit.mechanics.lines.life import CRACKED, MEMORY, MOST_STRESS, SOUND_STRAIN, STRESS, UNCRACKED, UNITS, Parts
from soffit.mechanics.packs import any_of, where
from soffit.mechanics.sections.cracked import CURVATURE, DEPTH, FREE_STRAIN, STRAIN

# The slots of `units`, which has a column a unit: the share of its memory that turns to strain in the step, and for
# each part what a rise of stress adds to it.
_SPENT, _ADDED = 0, 1
UNIT_SLOTS = 3


@subroutine
def mean_decay(x: float) -> float:
    """The mean of exp(−u) for u from 0 to x."""
    return -math.expm1(-x) / x if x != 0 else 1.0


@subroutine
def elastic_strain(section: Array, node: Array) -> Array:
    return section[STRAIN] + section[CURVATURE] * node[DEPTH] - node[FREE_STRAIN]


@subroutine
def begin_creep(
    parts: Parts, step: int, duration: float, slowing: float, part_of: Array, units: Array, state: life.State
) -> None:
    """The step's modulus and stress-free strain at every node. `part_of` gives each node's part."""
    nodes = state.nodes
    slowed, mean_rate = math.exp(-slowing), mean_decay(slowing)
    for u in range(UNITS):
        elapsed = duration / RETARDATION_TIMES[u]
        spent = units[_SPENT, u] = -math.expm1(-elapsed)
        # The share of the creep from this step's change of stress that is still to come at its end.
        left = mean_decay(abs(elapsed - slowing)) * max(1 - spent, slowed) / mean_rate
        for part in range(len(parts.start)):
            units[_ADDED + part, u] = parts.chain[part, step, u] * left
    for part in range(len(parts.start)):
        compliance = 1 / parts.modulus[part, step]
        for u in range(UNITS):
            compliance += parts.chain[part, step, u] - units[_ADDED + part, u]
        shrinks = parts.shrinkage[part, step] - parts.shrinkage[part, max(step - 1, 0)]
        for j in range(len(part_of) if parts.start[part] <= step else 0):
            if part_of[j] != part:
                continue
            state.modulus[j] = 1 / compliance
            for p in range(len(nodes)):
                node, creep = nodes[p, j], 0.0
                if step == parts.start[part]:
                    section = state.sections[p, CRACKED if j < len(part_of) - 2 * len(parts.start) else UNCRACKED]
                    node[SOUND_STRAIN] = section[life.SETTLED_STRAIN] + section[life.SETTLED_CURVATURE] * node[DEPTH]
                if duration and any_of(node[MOST_STRESS] > 0):
                    for u in range(UNITS):
                        creep += node[MEMORY + u] * units[_SPENT, u]
                node[FREE_STRAIN] = node[SOUND_STRAIN] + creep - shrinks - node[STRESS] * compliance


@subroutine
def _extra_creep(compression: Array, mean_strength: float, before: Array) -> Array:
    """A section's creep follows the highest compression that has been sustained at a face of it."""
    share, overstress = compression * (1 / mean_strength), OVERSTRESS
    if not any_of(share > overstress.start):
        return before
    raised = math.exp(overstress.rate * (min(share, overstress.most) - overstress.start)) - 1
    return where(share > overstress.start, max(before, raised), before)


@subroutine
def end_creep(parts: Parts, step: int, faces: Array, part_of: Array, units: Array, state: life.State) -> None:
    """Takes the step's stresses, and the creep that they will bring. Stress times its factor is what creeps.

    `faces[state, part]` are the nodes of a part's top and bottom.
    """
    modulus, plain = state.modulus, len(part_of) - 2 * len(parts.start)
    for p in range(len(state.nodes)):
        nodes = state.nodes[p]
        for which in range(2):
            section = state.sections[p, which]
            for part in range(len(parts.start)):
                top, bottom = faces[which, part, 0], faces[which, part, 1]
                strain = min(elastic_strain(section, nodes[top]), elastic_strain(section, nodes[bottom]))
                before = section[life.EXTRA_CREEP + part]
                after = _extra_creep(-modulus[top] * strain, parts.mean_strength[part, step], before)
                section[life.EXTRA_CREEP + part] = after
                for j in range(0, plain) if which == CRACKED else range(top, bottom + 1):
                    if part_of[j] != part or modulus[j] == 0:
                        continue
                    node = nodes[j]
                    elastic = elastic_strain(section, node)
                    elastic = min(elastic, 0.0) if which == CRACKED else elastic
                    rise = (1 + after) * modulus[j] * elastic - (1 + before) * node[STRESS]
                    node[STRESS], node[SOUND_STRAIN] = modulus[j] * elastic, node[FREE_STRAIN] + elastic
                    node[MOST_STRESS] = max(node[MOST_STRESS], abs(node[STRESS]))
                    if any_of(node[MOST_STRESS] > 0):
                        for u in range(UNITS):
                            node[MEMORY + u] += rise * units[_ADDED + part, u] - node[MEMORY + u] * units[_SPENT, u]
