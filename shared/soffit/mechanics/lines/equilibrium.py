"""One step of a history: the moments and the unbonded forces at which the member is in equilibrium and fits."""

import numpy as np

from soffit.concrete.arrays import Array
from soffit.mechanics.compiled import subroutine
from soffit.mechanics.lines import life
from soffit.mechanics.lines.cracking import Decay, spread_cracks
from soffit.mechanics.lines.creep import elastic_strain
from soffit.mechanics.lines.frame import Frame
from soffit.mechanics.lines.life import (
    CHANGE,
    CRACKED,
    FACE,
    LAST_CHANGE,
    RATIO,
    RATIO_RATE,
    STEEL_AREA,
    STEEL_DEPTH,
    STRETCH,
    STRETCH_CHANGE,
    TRIAL_MOMENT,
    UNCRACKED,
    WEIGHT,
    ZETA,
    Layers,
    State,
)
from soffit.mechanics.lines.statics import close
from soffit.mechanics.packs import WIDTH, any_of, lane, packed, where
from soffit.mechanics.sections import cracked as slot
from soffit.mechanics.sections.cracked import BOTTOM, CURVATURE, DEPTH, FREE_STRAIN, STRAIN, TOP, solve_cracked
from soffit.mechanics.sections.gross import AREA, FIRST_MOMENT, MAIN, SECOND_MOMENT

# A face with no steel holds its tension, until it cracks, in a tie of this share of the section's stiffness.
_TIE = 0.02
_SECTION_TOLERANCE = 1e-2
_MOMENT_TOLERANCE = 1e-4
_HASTY, _PATIENT, _ITERATIONS = 30, 200, 400


@subroutine
def sum_of(pack: Array) -> float:
    total = 0.0
    for station in range(WIDTH):
        total += lane(pack, station)
    return total


@subroutine
def most_of(pack: Array) -> float:
    most = lane(pack, 0)
    for station in range(1, WIDTH):
        most = max(most, lane(pack, station))
    return most


@subroutine
def _solve_uncracked(rupture: Array, state: State) -> None:
    """The uncracked state under the trial moments, and what is given to the cracked one. `rupture` is by part."""
    along, layers, plain = packed(state.lines), state.layers, len(state.modulus) - 2 * len(rupture)
    for p in range(len(state.nodes)):
        nodes, steel, section, cracked = state.nodes[p], state.steel[p], state.sections[p, 0], state.sections[p, 1]
        k0 = k1 = k2 = force = cracked_force = 0.0
        moment = cracked_moment = -along[TRIAL_MOMENT, p]
        for k in range(len(steel)):
            area, depth = steel[k, STEEL_AREA], steel[k, STEEL_DEPTH]
            stiffness = area * layers[life.BONDED_MODULUS, k]
            k0, k1, k2 = k0 + stiffness, k1 + stiffness * depth, k2 + stiffness * depth * depth
            pull = area * (steel[k, life.LOCKED + UNCRACKED] + layers[STRETCH, k])
            force, moment = force + pull, moment + pull * depth
            pull = area * (steel[k, life.LOCKED + CRACKED] + layers[STRETCH, k])
            cracked_force, cracked_moment = cracked_force + pull, cracked_moment + pull * depth
        cracked[slot.AXIAL], cracked[slot.COUPLED], cracked[slot.BENDING] = k0, k1, k2
        cracked[slot.FORCE], cracked[slot.MOMENT] = cracked_force, cracked_moment
        for part in range(len(rupture)):
            j, sums = plain + 2 * part, state.concrete[p, part]
            e, a0, a1, a2 = state.modulus[j], sums[AREA], sums[FIRST_MOMENT], sums[SECOND_MOMENT]
            bend = (nodes[j + 1, FREE_STRAIN] - nodes[j, FREE_STRAIN]) / (nodes[j + 1, DEPTH] - nodes[j, DEPTH])
            base = nodes[j, FREE_STRAIN] - bend * nodes[j, DEPTH]
            force, moment = force - e * (base * a0 + bend * a1), moment - e * (base * a1 + bend * a2)
            k0, k1, k2 = k0 + e * a0, k1 + e * a1, k2 + e * a2
        inverse = 1 / (k0 * k2 - k1 * k1)
        f0, f1, f2 = k2 * inverse, -k1 * inverse, k0 * inverse
        section[STRAIN], section[CURVATURE] = -f0 * force - f1 * moment, -f1 * force - f2 * moment
        section[slot.AXIAL_FLEXIBILITY], section[slot.COUPLED_FLEXIBILITY] = f0, f1
        section[slot.BENDING_FLEXIBILITY] = f2
        ratio, rate = -np.inf, 0.0
        for j in range(plain, len(nodes)):
            strength = rupture[(j - plain) // 2]
            if strength == 0:
                ratio = 1e6
            elif state.modulus[j] > 0:
                own = state.modulus[j] / strength * elastic_strain(section, nodes[j])
                rate = where(own > ratio, state.modulus[j] / strength * (f1 + f2 * nodes[j, DEPTH]), rate)
                ratio = max(own, ratio)
        along[RATIO, p], along[RATIO_RATE, p] = ratio, rate
        for face in range(2):
            cracked[slot.TIE + face] = k0 * where(along[FACE + face, p] == life.BARE, _TIE, 100 * slot.TRACE)


@subroutine
def _solve_cracked(top: int, outline: int, plain: int, creeps: bool, settled: bool, state: State) -> int:
    """The cracked state in the packs where it counts, or once the step has `settled` in the others.

    Those need it only for its creep, in case they crack later. Gives a station with no equilibrium, or -1.
    """
    along = packed(state.lines)
    for p in range(len(state.nodes)):
        real = along[WEIGHT, p] > 0
        counts = real & ((along[ZETA, p] > 0) | (max(along[FACE + TOP, p], along[FACE + BOTTOM, p]) == life.OPEN))
        if any_of(counts) == settled:
            continue
        section, wanted = state.sections[p, CRACKED], real if creeps else counts
        failed = solve_cracked(state.nodes[p], state.modulus[:plain], top, outline, section, _SECTION_TOLERANCE, wanted)
        for station in range(WIDTH if any_of(failed) else 0):
            if lane(where(failed, 1.0, 0.0), station):
                return p * WIDTH + station
    return -1


@subroutine
def _mix_states(state: State) -> float:
    """The mean curvature and flexibility of the two states. Gives the largest moment."""
    along, largest = packed(state.lines), 0.0
    for p in range(len(state.nodes)):
        whole, cracked, zeta = state.sections[p, UNCRACKED], state.sections[p, CRACKED], along[ZETA, p]
        gap, flexibility = cracked[CURVATURE] - whole[CURVATURE], whole[slot.BENDING_FLEXIBILITY]
        along[life.MEAN_CURVATURE, p] = whole[CURVATURE] + zeta * gap - along[life.JOINED_BEND, p]
        flexibility += zeta * (cracked[slot.BENDING_FLEXIBILITY] - flexibility)
        along[life.MEAN_FLEXIBILITY, p] = flexibility + max(along[life.ZETA_RATE, p] * along[RATIO_RATE, p] * gap, 0.0)
        largest = max(where(along[WEIGHT, p] > 0, abs(along[TRIAL_MOMENT, p]), 0.0), largest)
    return most_of(largest)


@subroutine
def mean_strain(k: int, rupture: float, state: State) -> tuple[float, float, float]:
    """The concrete's mean strain along layer k, and how much a unit force in the layer would lower it.

    Last comes how much a unit of axial tension adds to that strain, by cracking more of the member.
    """
    along = packed(state.lines)
    length = strain = give = cracking = 0.0
    for p in range(len(state.nodes)):
        weight, depth, gap = along[WEIGHT, p], state.steel[p, k, STEEL_DEPTH], 0.0
        for which in range(2):
            section, share = state.sections[p, which], along[ZETA, p] if which == CRACKED else 1 - along[ZETA, p]
            own = section[STRAIN] + section[CURVATURE] * depth
            turning = 2 * section[slot.COUPLED_FLEXIBILITY] + depth * section[slot.BENDING_FLEXIBILITY]
            strain, gap = strain + weight * share * own, own - gap
            give += weight * share * (section[slot.AXIAL_FLEXIBILITY] + depth * turning)
        if rupture > 0:
            cracking += weight * max(along[life.ZETA_RATE, p] * gap, 0.0) / (state.concrete[p, MAIN, AREA] * rupture)
        length += weight
    return sum_of(strain) / sum_of(length), sum_of(give) / sum_of(length), sum_of(cracking) / sum_of(length)


@subroutine
def adjust_restraint(layers: Layers, rupture: float, trial: int, state: State) -> bool:
    """Moves the supports' force, which is the last layer's, toward the member's shortening. Tells whether it fits.

    Restraint may crack a whole length at once. So the force is kept between two that miss either way, and Newton's
    method takes turns with halving.
    """
    k, stretch = len(layers.hold) - 1, state.layers
    strain, give, cracking = mean_strain(k, rupture, state)
    own, spring = stretch[STRETCH, k], layers.modulus[k] * layers.area[0, k]
    change = min((layers.modulus[k] * strain - own) / (1 + spring * give), -own)
    if trial == 0:
        stretch[life.TOO_LOW, k], stretch[life.TOO_HIGH, k] = -np.inf, np.inf
    stretch[life.TOO_LOW if change > 0 else life.TOO_HIGH, k] = own
    low, high = stretch[life.TOO_LOW, k], stretch[life.TOO_HIGH, k]
    if min(abs(change), 100 * (high - low)) <= _MOMENT_TOLERANCE * layers.yields[k]:
        return True
    own += change if trial % 2 else change * (1 + spring * give) / (1 + spring * (give + cracking))
    stretch[STRETCH, k] = (low + high) / 2 if high - low < np.inf and (trial % 2 or not low < own < high) else own
    return False


@subroutine
def settle(
    frame: Frame,
    layers: Layers,
    step: int,
    redundant: bool,
    creeps: bool,
    top: int,
    outline: int,
    rupture: Array,
    decay: Decay,
    work: Array,
    state: State,
) -> int:
    """Newton's method on the support moments and the unbonded forces, with any restraint held as it is.

    Gives the station at fault, or -1.
    """
    lines, stretch, n, plain = state.lines, state.layers, len(frame.x), len(state.modulus) - 2 * len(rupture)
    along, h, pace = packed(lines), lane(state.nodes[0, outline - 1, DEPTH], 0), 1.0
    restrained = layers.hold[-1] == life.SUPPORTS and step > 0
    for iteration in range(_ITERATIONS):
        _solve_uncracked(rupture, state)
        # Under tension a whole length may flicker between cracked and whole. In the end its cracks stay.
        spread_cracks(frame.panel, decay, redundant or restrained, iteration < _PATIENT, state.cracks, lines)
        fault = _solve_cracked(top, outline, plain, creeps, False, state)
        if fault >= 0:
            return fault
        # Moments are compared with the largest, or with the one that strains the section by a few millionths.
        scale = max(_mix_states(state), 1e-5 / (h * lane(state.sections[0, UNCRACKED, slot.BENDING_FLEXIBILITY], 0)))
        moved = toward = apart = 0.0
        if redundant:
            curvature, flexibility = lines[life.MEAN_CURVATURE], lines[life.MEAN_FLEXIBILITY]
            close(frame, flexibility, curvature, lines[TRIAL_MOMENT], work, lines[CHANGE])
            moved, toward, apart = _weigh_change(along)
        error = moved / scale
        for k in range(len(layers.hold)):
            if layers.hold[k] != life.UNBONDED or step <= layers.start[k]:
                continue
            strain, give, _ = mean_strain(k, rupture[MAIN], state)
            before, area = stretch[STRETCH_CHANGE, k], layers.area[0, k]
            change = (layers.modulus[k] * strain - stretch[STRETCH, k]) / (1 + layers.modulus[k] * area * give)
            error = max(error, abs(change) / layers.yields[k])
            stretch[STRETCH_CHANGE, k], size = change, n * (area * h / 3) * (area * h / 3)
            toward -= size * before * (change - before)
            apart += size * (change - before) * (change - before)
        if not toward + apart < np.inf:
            break
        if error <= _MOMENT_TOLERANCE:
            return _solve_cracked(top, outline, plain, creeps, True, state) if creeps else -1
        # Aitken's rule damps the swings that cracking causes, and speeds up a crawl. Where it cannot, shorter steps do.
        if iteration >= _HASTY:
            pace = 10 / iteration if iteration < _PATIENT else 0.3
        elif iteration > 0 and apart > 0:
            pace = min(max(pace * toward / apart, 0.1), 1.5) if toward > 0 else min(2 * pace, 1.0)
        for p in range(len(state.nodes) if redundant else 0):
            along[TRIAL_MOMENT, p] += pace * along[CHANGE, p]
            along[LAST_CHANGE, p] = along[CHANGE, p]
        for k in range(len(layers.hold)):
            stretch[STRETCH, k] += pace * stretch[STRETCH_CHANGE, k]
    worst = 0
    for i in range(n):
        worst = worst if abs(lines[CHANGE, i]) <= abs(lines[CHANGE, worst]) else i
    return worst


@subroutine
def _weigh_change(along: Array) -> tuple[float, float, float]:
    """The largest change of moment, and the two sums of Aitken's rule."""
    moved = toward = apart = 0.0
    for p in range(along.shape[1]):
        turned = along[CHANGE, p] - along[LAST_CHANGE, p]
        moved = max(abs(along[CHANGE, p]), moved)
        toward, apart = toward - along[LAST_CHANGE, p] * turned, apart + turned * turned
    return most_of(moved), sum_of(toward), sum_of(apart)
