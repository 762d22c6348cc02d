"""How far each station has cracked.

ζ jumps where the stress reaches the tensile strength, and that point seldom falls on a station. So a station stands
for the length that Simpson's rule gives it, in a left and a right half, and a half may be cracked in part. Without
this the error would only halve when the stations double, and the moments of a continuous beam might never settle.

A half is a SHARE of its station's length. Over it, stress / strength runs from the station's RATIO to the BOUNDARY's,
and lies BULGE u (1 − u) above that line.
"""

import math

from soffit.concrete.arrays import Array
from soffit.mechanics.compiled import subroutine
from soffit.mechanics.lines import life
from soffit.mechanics.lines.frame import Frame
from soffit.mechanics.lines.life import BOUNDARY, BULGE, DECAYED, MEAN_ZETA, RATIO, SHARE, SPREAD, ZETA, ZETA_RATE
from soffit.mechanics.packs import any_of, packed, where

_LEFT, _RIGHT = 0, 1
# These two keep the cracked length from growing without bound as the stress passes the strength.
_LEAST_FALL = 0.0005
_MOST_BULGE = 0.9
_NUDGE = 1e-4

# What a step leaves of the stiffening of old cracks and of its own, and the most that β can fall.
Decay = tuple[float, float, float]


@subroutine
def share_out(frame: Frame, lines: Array) -> None:
    """Fills in WEIGHT and SHARE."""
    for i in frame.panel:
        sixth = (frame.x[i + 2] - frame.x[i]) / 6
        lines[SHARE + _RIGHT, i], lines[SHARE + _LEFT, i + 2] = sixth / frame.weight[i], sixth / frame.weight[i + 2]
        lines[SHARE + _LEFT, i + 1] = lines[SHARE + _RIGHT, i + 1] = 0.5
    for i in range(len(frame.x)):
        lines[life.WEIGHT, i] = frame.weight[i]


@subroutine
def _advance(high: Array, low: Array, bulge: Array, old: tuple[Array, ...], decay: Decay) -> tuple[Array, ...]:
    """The cracks of a half over which stress / strength falls from `high` to `low`."""
    old_kept, new_kept, lost = decay
    fall = max(high - low, _LEAST_FALL)
    bulge = min(max(bulge, -_MOST_BULGE * fall), _MOST_BULGE * fall)
    excess, slope, spread = high - 1, fall - bulge, old[SPREAD]
    if any_of((excess > 0) & (excess < fall)):
        reached = 2 * excess / (slope + math.sqrt(slope * slope + 4 * bulge * excess))
        spread = where(excess > 0, max(spread, reached), spread)
    spread = where(excess >= fall, 1.0, spread)
    decayed = spread - (spread - old[SPREAD]) * new_kept - (old[SPREAD] - old[DECAYED]) * old_kept
    edge = high - spread * (slope + bulge * spread)
    square = high * edge + (high + edge) * bulge * spread * spread * (1 / 6)
    zeta = where((edge > 0) & (square > 0), spread - (spread - lost * decayed) / square, 0.0)
    return spread, decayed, max(zeta, old[MEAN_ZETA])


@subroutine
def spread_cracks(panels: Array, decay: Decay, with_rate: bool, heals: bool, cracks: Array, lines: Array) -> None:
    """From each station's RATIO and the SETTLED cracks: the TRIAL ones, and its ZETA.

    Unless it `heals`, a station stays as cracked as the last trial left it.
    """
    for i in panels:
        a, m, b = lines[RATIO, i], lines[RATIO, i + 1], lines[RATIO, i + 2]
        lines[BOUNDARY + _RIGHT, i] = lines[BOUNDARY + _LEFT, i + 1] = (5 * a + 5 * m - b) * (1 / 9)
        lines[BOUNDARY + _RIGHT, i + 1] = lines[BOUNDARY + _LEFT, i + 2] = (5 * b + 5 * m - a) * (1 / 9)
        lines[BULGE + _RIGHT, i] = lines[BULGE + _LEFT, i + 2] = (2 * m - a - b) * (1 / 18)
        lines[BULGE + _LEFT, i + 1] = lines[BULGE + _RIGHT, i + 1] = (2 * m - a - b) * (4 / 18)
    along = packed(lines)
    for p in range(len(cracks)):
        zeta = rate = 0.0
        for half in range(2):
            ratio, boundary, share = along[RATIO, p], along[BOUNDARY + half, p], along[SHARE + half, p]
            high, low, bulge = max(ratio, boundary), min(ratio, boundary), along[BULGE + half, p]
            settled, trial = cracks[p, life.SETTLED, half], cracks[p, life.TRIAL, half]
            new = old = settled[SPREAD], settled[DECAYED], settled[MEAN_ZETA]
            if not heals:
                old = old[SPREAD], old[DECAYED], max(old[MEAN_ZETA], trial[MEAN_ZETA])
            if any_of((high > 1) | (old[MEAN_ZETA] + old[SPREAD] > 0)):
                new = _advance(high, low, bulge, old, decay)
                zeta += share * new[MEAN_ZETA]
                grows = new[MEAN_ZETA] > old[MEAN_ZETA]
                if with_rate and any_of(grows):
                    nudged = _advance(high + _NUDGE, low + _NUDGE, bulge, old, decay)[MEAN_ZETA]
                    rate += where(grows, share * (nudged - new[MEAN_ZETA]) * (1 / _NUDGE), 0.0)
            trial[SPREAD], trial[DECAYED], trial[MEAN_ZETA] = new
        along[ZETA, p], along[ZETA_RATE, p] = zeta, rate


@subroutine
def keep_worst(cracks: Array, into: int, other: int) -> None:
    for p in range(len(cracks)):
        for half in range(2):
            for slot in range(3):
                cracks[p, into, half, slot] = max(cracks[p, into, half, slot], cracks[p, other, half, slot])
