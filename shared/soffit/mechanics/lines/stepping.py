"""Steps a member through time, with equilibrium and compatibility at each step."""

import math

import numpy as np

from soffit.concrete.arrays import Array
from soffit.concrete.law import STIFFENING_DAYS, SUSTAINED_BETA
from soffit.mechanics.compiled import Plain, kernel, subroutine
from soffit.mechanics.lines import life
from soffit.mechanics.lines.cracking import keep_worst, share_out
from soffit.mechanics.lines.creep import UNIT_SLOTS, begin_creep, elastic_strain, end_creep, mean_decay
from soffit.mechanics.lines.equilibrium import adjust_restraint, mean_strain, most_of, settle, sum_of
from soffit.mechanics.lines.frame import Frame
from soffit.mechanics.lines.life import (
    BONDED_MODULUS,
    CRACKED,
    FACE,
    LOCKED,
    SETTLED_CURVATURE,
    SETTLED_STRAIN,
    STEEL_AREA,
    STEEL_DEPTH,
    STRETCH,
    TRIAL_MOMENT,
    UNCRACKED,
    ZETA,
    Layers,
    Parts,
    State,
    Steps,
)
from soffit.mechanics.lines.statics import WORK_SLOTS, deflect_row
from soffit.mechanics.packs import WIDTH, any_of, pack_of, packed, where, zero_packs, zeros
from soffit.mechanics.sections.cracked import BOTTOM, BREADTH, CURVATURE, DEPTH, STRAIN, TOP
from soffit.mechanics.sections.gross import AREA, FIRST_MOMENT, INTEGRALS, MAIN, Fibres, add_outline

_WIDEST_CRACK_STRAIN = 0.03
_RESTRAINT_TRIALS = 80


@kernel
def step_through(
    given: tuple[Plain, ...], continuous: int, faces: Array, part_of: Array, whole: bool
) -> tuple[int, int, int, Array, Array, Array]:
    """Gives how the run ended, the steps done, the station at fault, and by step the record, totals and deflection.

    `part_of` gives each node's part, and `faces[state, part]` the nodes of a part's top and bottom.
    Unless it is `whole`, the record holds the last step alone.
    """
    frame, fibres, parts = Frame(*given[0]), Fibres(*given[1]), Parts(*given[2])
    layers, steps = Layers(*given[3]), Steps(*given[4])
    packs, count, steel = (len(frame.x) + WIDTH - 1) // WIDTH, len(steps.duration), len(layers.hold)
    state = State(
        zero_packs((packs, len(part_of), life.MEMORY + life.UNITS)),
        zero_packs((packs, 2, life.STATE_SLOTS)),
        zero_packs((packs, steel, life.STEEL_SLOTS)),
        zero_packs((packs, 2, INTEGRALS)),
        zero_packs((packs, 3, 2, 3)),
        zeros((life.LINES, packs * WIDTH)),
        zeros((life.LAYER_SLOTS, steel)),
        zeros((len(part_of),)),
    )
    record = zeros((count if whole else 1, life.STEEL_STRESS + 3 * steel, packs * WIDTH))
    kept = record, zeros((life.COMPRESSION + 2, count)), zeros((count, len(frame.x)))
    scratch = zeros((UNIT_SLOTS, life.UNITS)), zeros((len(frame.first), WORK_SLOTS))
    share_out(frame, state.lines)
    _place(fibres, faces, layers, zeros((2, INTEGRALS, len(frame.x))), state)
    ended = _steps(frame, continuous, fibres.outline, faces, part_of, parts, layers, steps, state, scratch, kept)
    return ended + kept


@subroutine
def _steps(
    frame: Frame,
    continuous: int,
    outline: int,
    faces: Array,
    part_of: Array,
    parts: Parts,
    layers: Layers,
    steps: Steps,
    state: State,
    scratch: tuple[Array, Array],
    kept: tuple[Array, Array, Array],
) -> tuple[int, int, int]:
    (units, work), (records, totals, deflection), prestressed = scratch, kept, False
    for k in range(len(layers.hold)):
        prestressed = prestressed or (layers.yields[k] > 0 and layers.hold[k] != life.SUPPORTS)
    for step in range(len(steps.duration)):
        duration, transient, rupture = steps.duration[step], steps.transient[step], parts.rupture[:, step]
        record = records[min(step, len(records) - 1)]
        elapsed, topped = duration / STIFFENING_DAYS, parts.start[-1] <= step
        decay = math.exp(-elapsed), mean_decay(elapsed), 1 - SUSTAINED_BETA
        outermost = len(parts.start) - 1 if topped else MAIN
        top, creeps = faces[CRACKED, outermost, TOP], not transient and rupture[MAIN] < np.inf
        begin_creep(parts, step, duration, steps.slowing[step], part_of, units, state)
        shrinks = parts.shrinkage[MAIN, step] - parts.shrinkage[MAIN, max(step - 1, 0)]
        _begin_sections(steps.moment[step], shrinks, duration > 0, step == continuous > 0, state)
        # Transient loads each start from the same cracks, so their order does not matter. What follows gets the worst.
        if not transient and step > 0 and steps.transient[step - 1]:
            keep_worst(state.cracks, life.SETTLED, life.TRANSIENT)
        if _begin_steel(layers, step, record, state) or step == 0 or step == parts.start[-1]:
            _find_bare_faces(top, outline - 1, state)
        opened, bare, fault, restrained = True, -1, -1, layers.hold[-1] == life.SUPPORTS and step > 0
        while opened and bare < 0:
            redundant = step >= continuous
            for trial in range(_RESTRAINT_TRIALS):
                fault = settle(frame, layers, step, redundant, creeps, top, outline, rupture, decay, work, state)
                if fault >= 0 or not restrained or adjust_restraint(layers, rupture[MAIN], trial, state):
                    break
                fault = 0
            opened, gaping = _open_bare_faces(faces, outermost, rupture, fault < 0, state)
            bare = _without_steel(len(frame.x), prestressed, fault < 0, state.lines) if gaping else -1
        if bare >= 0:
            return life.NO_STEEL, step, bare
        if fault >= 0:
            return life.NOT_CONVERGED, step, fault
        _keep(faces, parts.strength[:, step], restrained, record, totals[:, step], state)
        deflect_row(frame, record[life.KEPT_CURVATURE], record[life.KEPT_MOMENT], work, deflection[step])
        keep_worst(state.cracks, life.TRANSIENT if transient else life.SETTLED, life.TRIAL)
        if not transient:
            end_creep(parts, step, faces, part_of, units, state)
            _commit(layers, step, duration > 0, steps.moment[step], state)
    return life.SOLVED, len(steps.duration), 0


@subroutine
def _place(fibres: Fibres, faces: Array, layers: Layers, sums: Array, state: State) -> None:
    """Puts the concrete and the steel into packs."""
    add_outline(fibres, sums)
    for p in range(len(state.nodes)):
        nodes = state.nodes[p]
        for j in range(len(fibres.part)):
            nodes[j, DEPTH], nodes[j, BREADTH] = pack_of(fibres.y[:, j], p), pack_of(fibres.b[:, j], p)
        for part in range(faces.shape[1]):
            for face in range(2):
                nodes[faces[UNCRACKED, part, face], DEPTH] = nodes[faces[CRACKED, part, face], DEPTH]
            for integral in range(INTEGRALS):
                state.concrete[p, part, integral] = pack_of(sums[part, integral], p)
        for j in range(fibres.outline, len(fibres.part)):
            hole = nodes[j, BREADTH]
            for integral in range(INTEGRALS):
                state.concrete[p, fibres.part[j], integral] += hole
                hole *= nodes[j, DEPTH]
        for k in range(len(layers.hold)):
            state.steel[p, k, STEEL_AREA] = pack_of(layers.area[:, k], p)
            state.steel[p, k, STEEL_DEPTH] = pack_of(layers.depth[:, k], p)


@subroutine
def _begin_sections(moment: Array, shrinks: float, waits: bool, joined: bool, state: State) -> None:
    """The first trial: the last step's state, shrunk, under this step's loads. Precast spans may now be `joined`.

    While the member `waits`, its moments are expected to drift as they did in the step before.
    """
    along = packed(state.lines)
    for p in range(len(state.nodes)):
        section = state.sections[p, CRACKED]
        section[STRAIN], section[CURVATURE] = section[SETTLED_STRAIN] - shrinks, section[SETTLED_CURVATURE]
        along[TRIAL_MOMENT, p] = pack_of(moment, p) + along[life.SHIFTED, p] + (along[life.DRIFT, p] if waits else 0.0)
        if joined:
            along[life.JOINED_BEND, p] = along[life.SETTLED_BEND, p]


@subroutine
def _begin_steel(layers: Layers, step: int, kept: Array, state: State) -> bool:
    """Brings in new layers, and relaxes strand. Tells whether any steel has been bonded."""
    bonded, count = False, len(layers.hold)
    for k in range(count):
        start, hold, relaxation = layers.start[k], layers.hold[k], layers.relaxation[step, k]
        modulus = layers.modulus[k] if hold < life.UNBONDED and step >= start + (hold != life.CAST_IN) else 0.0
        bonded, state.layers[BONDED_MODULUS, k] = bonded or modulus != state.layers[BONDED_MODULUS, k], modulus
        state.layers[STRETCH, k] = state.layers[life.SETTLED_STRETCH, k]
        for p in range(len(state.nodes) if step == start or (step > start and relaxation > 0) else 0):
            steel, lost = state.steel[p, k], 0.0
            for which in range(2):
                section = state.sections[p, which]
                followed = modulus * (section[SETTLED_STRAIN] + section[SETTLED_CURVATURE] * steel[STEEL_DEPTH])
                if step == start:
                    steel[LOCKED + which] = pack_of(layers.initial[:, k], p) - followed
                elif which == UNCRACKED:
                    for _ in range(2):
                        mean = steel[LOCKED + which] + state.layers[STRETCH, k] + followed - 0.5 * lost
                        lost = relaxation * mean * max(mean / layers.yields[k] - layers.threshold, 0.0)
                steel[LOCKED + which] -= lost
            packed(kept)[life.STEEL_STRESS + 2 * count + k, p] = lost
    return bonded


@subroutine
def _find_bare_faces(top: int, bottom: int, state: State) -> None:
    """A face is held by bonded steel that lies at least a third of the depth from the other."""
    along = packed(state.lines)
    for p in range(len(state.nodes)):
        upper, lower = state.nodes[p, top, DEPTH], state.nodes[p, bottom, DEPTH]
        for face in range(2):
            found = max(along[FACE + face, p], life.BARE)
            for k in range(state.steel.shape[1]):
                area, depth = state.steel[p, k, STEEL_AREA], state.steel[p, k, STEEL_DEPTH]
                reach = depth - upper if face == BOTTOM else lower - depth
                holds = (state.layers[BONDED_MODULUS, k] * area > 0) & (3 * reach >= lower - upper)
                found = where(holds, life.HELD, found)
            along[FACE + face, p] = where(along[life.WEIGHT, p] > 0, found, life.HELD)


@subroutine
def _open_bare_faces(faces: Array, outermost: int, rupture: Array, solved: bool, state: State) -> tuple[bool, bool]:
    """Takes the tie from bare faces that have cracked. Tells whether any did so now, and whether any is open."""
    along, opened, gaping = packed(state.lines), False, False
    for p in range(len(state.nodes)):
        for face in range(2):
            part = outermost if face == TOP else MAIN
            j, cracked = faces[UNCRACKED, part, face], state.sections[p, CRACKED]
            elastic = elastic_strain(state.sections[p, UNCRACKED], state.nodes[p, j])
            cracks = (along[FACE + face, p] == life.BARE) & (elastic > max(rupture[part] / state.modulus[j], 3e-6))
            if solved and any_of(cracks):
                along[FACE + face, p], opened = where(cracks, life.OPEN, along[FACE + face, p]), True
            along[life.GAPE + face, p] = cracked[STRAIN] + cracked[CURVATURE] * state.nodes[p, j, DEPTH]
            gaping = gaping or any_of(along[FACE + face, p] == life.OPEN)
    return opened, gaping


@subroutine
def _without_steel(stations: int, prestressed: bool, solved: bool, lines: Array) -> int:
    """The station where nothing can take the tension at an open face, or -1."""
    worst, worst_moment = -1, 0.0
    for i in range(stations):
        worst_moment = max(worst_moment, 1e-3 * abs(lines[TRIAL_MOMENT, i]))
    for i in range(stations):
        for face in range(2):
            if lines[FACE + face, i] != life.OPEN:
                continue
            if lines[life.GAPE + face, i] > _WIDEST_CRACK_STRAIN or not solved:
                return i
            pulls = lines[TRIAL_MOMENT, i] if face == BOTTOM else -lines[TRIAL_MOMENT, i]
            if not prestressed and pulls > worst_moment:
                worst, worst_moment = i, pulls
    return worst


@subroutine
def _keep(faces: Array, strength: Array, restrained: bool, record: Array, totals: Array, state: State) -> None:
    """Fills one step of the record. Once a station has cracked, its stresses are those at the crack.

    A `restrained` member's bars are judged by them, and are worst off at the last crack before a support. So there, a
    crack anywhere in a station's length counts.
    """
    along, kept, count = packed(state.lines), packed(record), state.steel.shape[1]
    shortening = greatest = main = topping = 0.0
    for p in range(len(state.nodes)):
        nodes, whole, cracked = state.nodes[p], state.sections[p, UNCRACKED], state.sections[p, CRACKED]
        zeta, ratio, real = along[ZETA, p], along[life.RATIO, p], along[life.WEIGHT, p] > 0
        kept[life.KEPT_MOMENT, p] = along[TRIAL_MOMENT, p]
        kept[life.KEPT_RATIO, p], kept[life.KEPT_ZETA, p] = ratio, zeta
        kept[life.KEPT_CURVATURE, p] = along[life.MEAN_CURVATURE, p] + along[life.JOINED_BEND, p]
        along[life.PEAK_RATIO, p] = max(along[life.PEAK_RATIO, p], ratio)
        centroid = state.concrete[p, MAIN, FIRST_MOMENT] / state.concrete[p, MAIN, AREA]
        sound, parted = whole[STRAIN] + whole[CURVATURE] * centroid, cracked[STRAIN] + cracked[CURVATURE] * centroid
        shortening -= along[life.WEIGHT, p] * (sound + zeta * (parted - sound))
        at_crack = (zeta > 0) & (along[life.PEAK_RATIO, p] > (-np.inf if restrained else 1.0))
        for place in range(len(strength) + 1):
            i, j = faces[UNCRACKED, place // 2, place % 2], faces[CRACKED, place // 2, place % 2]
            strain = where(at_crack, min(elastic_strain(cracked, nodes[j]), 0.0), elastic_strain(whole, nodes[i]))
            stress = kept[life.FACE_STRESS + place, p] = state.modulus[j] * strain
            if place // 2 == MAIN:
                main = max(where(real, -stress, 0.0), main)
            else:
                topping = max(where(real, -stress, 0.0), topping)
        for k in range(count):
            steel, modulus, stretch = state.steel[p, k], state.layers[BONDED_MODULUS, k], state.layers[STRETCH, k]
            sound = steel[LOCKED + UNCRACKED] + modulus * (whole[STRAIN] + whole[CURVATURE] * steel[STEEL_DEPTH])
            parted = steel[LOCKED + CRACKED] + modulus * (cracked[STRAIN] + cracked[CURVATURE] * steel[STEEL_DEPTH])
            kept[life.STEEL_STRESS + k, p] = sound + stretch
            stress = kept[life.STEEL_STRESS + count + k, p] = where(at_crack, parted, sound) + stretch
            greatest = max(where(real, stress, 0.0), greatest)
    totals[life.SHORTENING], totals[life.GREATEST_STRESS] = sum_of(shortening), most_of(greatest)
    totals[life.COMPRESSION] = most_of(main) / strength[MAIN]
    totals[life.COMPRESSION + 1] = most_of(topping) / strength[-1]


@subroutine
def _commit(layers: Layers, step: int, waited: bool, moment: Array, state: State) -> None:
    """Makes a sustained step's state the start of the next."""
    along = packed(state.lines)
    for p in range(len(state.nodes)):
        shifted = along[TRIAL_MOMENT, p] - pack_of(moment, p)
        along[life.SHIFTED, p], along[life.DRIFT, p] = shifted, shifted - along[life.SHIFTED, p] if waited else 0.0
        along[life.SETTLED_BEND, p] = along[life.MEAN_CURVATURE, p]
        for which in range(2):
            section = state.sections[p, which]
            section[SETTLED_STRAIN], section[SETTLED_CURVATURE] = section[STRAIN], section[CURVATURE]
    # A post-tensioned layer has its full force on its first day, and follows the concrete from there.
    for k in range(len(layers.hold)):
        unbonded = layers.hold[k] == life.UNBONDED
        if step == layers.start[k] and (unbonded or layers.hold[k] == life.GROUTED):
            if unbonded:
                state.layers[STRETCH, k] = layers.modulus[k] * mean_strain(k, 0.0, state)[0]
            for p in range(len(state.nodes)):
                for which in range(2):
                    section, steel = state.sections[p, which], state.steel[p, k]
                    own = layers.modulus[k] * (section[STRAIN] + section[CURVATURE] * steel[STEEL_DEPTH])
                    steel[LOCKED + which] -= state.layers[STRETCH, k] if unbonded else own
        state.layers[life.SETTLED_STRETCH, k] = state.layers[STRETCH, k]
