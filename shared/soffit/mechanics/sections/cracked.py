"""The cracked section: the strain plane at which concrete that takes no tension balances axial force and bending.

The code's Icr, its cracked stresses and every step of the history come from this one law.
"""

import numpy as np

from soffit.concrete.arrays import Array
from soffit.mechanics.compiled import kernel, subroutine
from soffit.mechanics.packs import WIDTH, any_of, pack_of, packed, where, zero_packs, zeros
from soffit.mechanics.sections.gross import Fibres, Steel

# Stiffness left at each face of a cracked section, as a share of the section's. It keeps the equations regular.
TRACE = 1e-9
TOP, BOTTOM = 0, 1

# The slots of a node. Its stress is its modulus times its strain beyond FREE_STRAIN.
DEPTH, BREADTH, FREE_STRAIN, NODE_SLOTS = range(4)
# The slots of a section. Given: the steel's stiffnesses, and the force and moment that are unbalanced at zero strain.
AXIAL, COUPLED, BENDING, FORCE, MOMENT = range(5)
# Given too: the stiffness of a tie at each face, in TIE + TOP and TIE + BOTTOM.
TIE = 5
# Found: the strain at depth 0, the curvature, and the flexibilities that go with the stiffnesses.
STRAIN, CURVATURE, AXIAL_FLEXIBILITY, COUPLED_FLEXIBILITY, BENDING_FLEXIBILITY, SECTION_SLOTS = range(7, 13)


@subroutine
def solve_cracked(
    nodes: Array, modulus: Array, top: int, outline: int, section: Array, tolerance: float, unsolved: Array
) -> Array:
    """Newton's method at the `unsolved` stations of one pack. Gives those where there is no equilibrium.

    The concrete runs from node `top` down the `outline`, and stress is linear between nodes. `modulus` has one entry
    for each of those nodes, and for each hole after them.
    """
    bottom, strain, curvature = outline - 1, section[STRAIN], section[CURVATURE]
    step_strain = step_curvature = descent = 0.0
    for _ in range(200):
        k0, k1, k2 = section[AXIAL], section[COUPLED], section[BENDING]
        force = section[FORCE] + k0 * strain + k1 * curvature
        moment = section[MOMENT] + k1 * strain + k2 * curvature
        lower = strain + curvature * nodes[top, DEPTH] - nodes[top, FREE_STRAIN]
        for j in range(top, bottom):
            upper, lower = lower, strain + curvature * nodes[j + 1, DEPTH] - nodes[j + 1, FREE_STRAIN]
            if not any_of(unsolved & (min(upper, lower) <= 0)):
                continue
            # Simpson's rule from a to b, the part of this slice that is in compression.
            y, b = nodes[j, DEPTH], nodes[j, BREADTH]
            dy, db = nodes[j + 1, DEPTH] - y, nodes[j + 1, BREADTH] - b
            axis = where((min(upper, lower) <= 0) & (max(upper, lower) > 0), upper / (upper - lower), 0.0)
            start, end = where(upper > 0, axis, 0.0), where(lower > 0, axis, 1.0)
            ya, yb, ba, bb = y + start * dy, y + end * dy, b + start * db, b + end * db
            ea, eb = min(upper, 0.0), min(lower, 0.0)
            sixth, ym, em = modulus[j] * (1 / 6) * (yb - ya), (ya + yb) * 0.5, (ea + eb) * 0.5
            wa, wm, wb = sixth * ba, 2 * sixth * (ba + bb), sixth * bb
            force += wa * ea + wm * em + wb * eb
            moment += wa * ya * ea + wm * ym * em + wb * yb * eb
            k0, k1 = k0 + (wa + wm + wb), k1 + (wa * ya + wm * ym + wb * yb)
            k2 += wa * ya * ya + wm * ym * ym + wb * yb * yb
        # The two ties, which act in tension, and then the holes, which take concrete out of the compression.
        for point in range(bottom - 1, len(modulus)):
            j = top if point < bottom else point
            y = nodes[j, DEPTH]
            elastic = strain + curvature * y - nodes[j, FREE_STRAIN]
            if point <= bottom:
                k = where(elastic > 0, section[TIE + BOTTOM + point - bottom], 0.0)
            else:
                k = where(elastic <= 0, modulus[j] * nodes[j, BREADTH], 0.0)
            force, moment = force + k * elastic, moment + k * y * elastic
            k0, k1, k2 = k0 + k, k1 + k * y, k2 + k * y * y
        inverse = 1 / max(k0 * k2 - k1 * k1, 1e-14 * k0 * k2)
        f0, f1, f2 = k2 * inverse, -k1 * inverse, k0 * inverse
        # The energy is convex, so a step that has gone well past its lowest point need only be halved.
        overshot = (force * step_strain + moment * step_curvature > -0.5 * descent) & (descent < 0)
        step_strain = where(overshot, 0.5 * step_strain, -f0 * force - f1 * moment)
        step_curvature = where(overshot, 0.5 * step_curvature, -f1 * force - f2 * moment)
        descent = where(overshot, 0.5 * descent, force * step_strain + moment * step_curvature)
        strain = where(unsolved, strain + where(overshot, -step_strain, step_strain), strain)
        curvature = where(unsolved, curvature + where(overshot, -step_curvature, step_curvature), curvature)
        # Measured against the compression, which may be far less than the strain across a crack.
        ya, yb = nodes[top, DEPTH], nodes[bottom, DEPTH]
        at_top, at_bottom = strain + curvature * ya, strain + curvature * yb
        size = min(abs(at_top - nodes[top, FREE_STRAIN]), abs(at_bottom - nodes[bottom, FREE_STRAIN]))
        size = max(size, max(0.02 * (abs(at_top) + abs(at_bottom)), 1e-9))
        moved = min(abs(step_strain + step_curvature * ya), abs(step_strain + step_curvature * yb))
        solved = unsolved & ~overshot & (max(moved, 0.3 * abs(step_curvature) * (yb - ya)) <= tolerance * size)
        section[AXIAL_FLEXIBILITY] = where(solved, f0, section[AXIAL_FLEXIBILITY])
        section[COUPLED_FLEXIBILITY] = where(solved, f1, section[COUPLED_FLEXIBILITY])
        section[BENDING_FLEXIBILITY] = where(solved, f2, section[BENDING_FLEXIBILITY])
        unsolved = unsolved & ~solved
        if not any_of(unsolved):
            break
    section[STRAIN], section[CURVATURE] = strain, curvature
    return unsolved


def cracked_planes(
    fibres: Fibres, modulus: Array, free: Array, steel: Steel, locked: Array, axial: float, moment: Array
) -> Array:
    """Strain at depth 0 and curvature of the cracked section, for each row of `moment` and each station.

    The section carries the tension `axial` at depth 0 too.
    `locked` is the steel's stress at zero strain. Nodes whose `modulus` is 0 are not there yet. NaN: no equilibrium.
    """
    return _planes(fibres, modulus, free, steel, locked, axial, moment)[:, :, : len(fibres.y)]


def pure_bending(fibres: Fibres, modulus: Array, steel: Steel, Ec: float, hogging: bool = True) -> tuple[Array, Array]:
    """The cracked inertia in terms of `Ec`, and the neutral axis's depth: by station, for sagging and any `hogging`."""
    moment = np.full((1 + hogging, len(fibres.y)), 1e-6 * Ec * fibres.y.item(0, fibres.outline - 1) ** 3)
    moment[1:] *= -1
    found = cracked_planes(fibres, modulus, np.zeros(fibres.y.shape), steel, np.zeros(steel.area.shape), 0.0, moment)
    return moment / (Ec * found[1]), -found[0] / found[1]


@kernel
def _planes(
    fibres: Fibres, modulus: Array, free: Array, steel: Steel, locked: Array, axial: float, moment: Array
) -> Array:
    packs, top = (len(fibres.y) + WIDTH - 1) // WIDTH, 0
    found, nodes = zeros((2, len(moment), packs * WIDTH)), zero_packs((len(modulus), NODE_SLOTS))
    planes, section = packed(found), zero_packs((SECTION_SLOTS,))
    while modulus[top] == 0:
        top += 1
    for p in range(packs):
        for j in range(len(modulus)):
            nodes[j, DEPTH], nodes[j, BREADTH] = pack_of(fibres.y[:, j], p), pack_of(fibres.b[:, j], p)
            nodes[j, FREE_STRAIN] = pack_of(free[:, j], p)
        section[AXIAL] = section[COUPLED] = section[BENDING] = turning = 0.0
        section[FORCE] = -axial
        for k in range(len(steel.modulus)):
            area, depth = pack_of(steel.area[:, k], p), pack_of(steel.depth[:, k], p)
            stiffness, pull = area * steel.modulus[k], area * pack_of(locked[:, k], p)
            section[AXIAL] += stiffness
            section[COUPLED] += stiffness * depth
            section[BENDING] += stiffness * depth * depth
            section[FORCE] += pull
            turning += pull * depth
        h = nodes[fibres.outline - 1, DEPTH] - nodes[top, DEPTH]
        section[TIE + TOP] = section[TIE + BOTTOM] = TRACE * modulus[top] * h * h
        for row in range(len(moment)):
            section[MOMENT], section[STRAIN], section[CURVATURE] = turning - pack_of(moment[row], p), 0.0, 0.0
            loaded = abs(section[FORCE]) + abs(section[MOMENT]) + abs(nodes[0, FREE_STRAIN]) + top > 0
            failed = solve_cracked(nodes, modulus, top, fibres.outline, section, 1e-5, loaded)
            planes[0, row, p] = where(failed, np.nan, section[STRAIN])
            planes[1, row, p] = where(failed, np.nan, section[CURVATURE])
    return found
