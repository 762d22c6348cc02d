"""A continuous beam on its stations: statics, compatibility and deflection."""

import numpy as np

from soffit.concrete.arrays import Array
from soffit.mechanics.compiled import Plain, inner_kernel, kernel, subroutine
from soffit.mechanics.lines.frame import FREE, Frame
from soffit.mechanics.packs import zeros

# The slots of `close`'s work array, which has a row a support. The first three are the equations for the rotations;
# the next four belong to the span that starts there.
_DIAGONAL, _BAND, _UNBALANCED, _LEFT_STIFFNESS, _RIGHT_STIFFNESS, _LEFT_SLOPE, _RIGHT_SLOPE, _ROTATION = range(8)
WORK_SLOTS = 8
# The slots of a load: its row of moments, how many rows further on it goes for each span, where it starts and stops,
# its intensity at those places, and a point load at its start.
LOADED_ROW, ROWS_A_SPAN, START, STOP, W_START, W_STOP, POINT = range(7)
LOAD_SLOTS = 7


@subroutine
def _moment_about(x: float, start: float, end: float, w: float, slope: float, point: float) -> float:
    """Of the part of a load that lies left of x."""
    if x <= start:
        return 0.0
    run, arm = min(x, end) - start, x - start
    return point * arm + w * run * (arm - run / 2) + slope * run * run * (arm / 2 - run / 3)


@inner_kernel
def add_free_moments(frame: Plain, loads: Array, moment: Array) -> None:
    """Adds the moments of each span standing alone, as a simple span or a cantilever."""
    x, _, _, first, _, spring = frame
    for k in range(len(loads)):
        begins, ends, point = loads[k, START], loads[k, STOP], loads[k, POINT]
        slope = (loads[k, W_STOP] - loads[k, W_START]) / (ends - begins) if ends > begins else 0.0
        for span in range(len(first) - 1):
            left, right = x[first[span]], x[first[span + 1] - 1]
            start, end = max(begins, left), min(ends, right)
            if end < start:
                continue
            row = int(loads[k, LOADED_ROW] + loads[k, ROWS_A_SPAN] * span)
            w = loads[k, W_START] + slope * (start - begins)
            whole = _moment_about(right, start, end, w, slope, point)
            force = point + (end - start) * (w + slope * (end - start) / 2)
            for i in range(first[span], first[span + 1]):
                moment[row, i] -= _moment_about(x[i], start, end, w, slope, point)
                if spring[span + 1] == FREE:
                    moment[row, i] += whole - force * (right - x[i])
                elif spring[span] != FREE:
                    moment[row, i] += whole * (x[i] - left) / (right - left)


@subroutine
def close(frame: Frame, flexibility: Array, curvature: Array, moment: Array, work: Array, change: Array) -> None:
    """The `change` of moment that brings the spans' ends to one rotation at each support, in equilibrium.

    `flexibility` is the curvature that a unit of change would add. `work` has WORK_SLOTS columns.
    """
    x, weight, first, spring = frame.x, frame.weight, frame.first, frame.spring
    spans = len(first) - 1
    for node in range(spans + 1):
        work[node, _DIAGONAL] = 1.0 if spring[node] == FREE else spring[node]
        work[node, _BAND] = work[node, _UNBALANCED] = 0.0
    for span in range(spans):
        a, b = first[span], first[span + 1] - 1
        work[span, _UNBALANCED] -= moment[a]
        work[span + 1, _UNBALANCED] += moment[b]
        if spring[span] == FREE or spring[span + 1] == FREE:
            continue
        faa = fab = fbb = slope_a = slope_b = 0.0
        per_length = 1 / (x[b] - x[a])
        for i in range(a, b + 1):
            t = (x[i] - x[a]) * per_length
            f = weight[i] * flexibility[i]
            faa, fab, fbb = faa + f * (1 - t) * (1 - t), fab + f * t * (1 - t), fbb + f * t * t
            slope_a += weight[i] * curvature[i] * (1 - t)
            slope_b -= weight[i] * curvature[i] * t
        determinant = faa * fbb - fab * fab
        kaa, kab, kbb = fbb / determinant, fab / determinant, faa / determinant
        work[span, _DIAGONAL] += kaa
        work[span + 1, _DIAGONAL] += kbb
        work[span, _BAND], work[span, _LEFT_STIFFNESS], work[span, _RIGHT_STIFFNESS] = kab, kaa, kbb
        work[span, _LEFT_SLOPE], work[span, _RIGHT_SLOPE] = slope_a, slope_b
        work[span, _UNBALANCED] += kaa * slope_a + kab * slope_b
        work[span + 1, _UNBALANCED] += kab * slope_a + kbb * slope_b
    for node in range(spans):
        factor = work[node, _BAND] / work[node, _DIAGONAL]
        work[node + 1, _DIAGONAL] -= factor * work[node, _BAND]
        work[node + 1, _UNBALANCED] -= factor * work[node, _UNBALANCED]
    work[spans, _ROTATION] = work[spans, _UNBALANCED] / work[spans, _DIAGONAL]
    for node in range(spans - 1, -1, -1):
        work[node, _ROTATION] = (work[node, _UNBALANCED] - work[node, _BAND] * work[node + 1, _ROTATION]) / work[
            node, _DIAGONAL
        ]
    for span in range(spans):
        a, b = first[span], first[span + 1] - 1
        at_a = at_b = 0.0
        if spring[span] != FREE and spring[span + 1] != FREE:
            turn_a, turn_b = (
                work[span, _ROTATION] - work[span, _LEFT_SLOPE],
                work[span + 1, _ROTATION] - work[span, _RIGHT_SLOPE],
            )
            at_a = work[span, _LEFT_STIFFNESS] * turn_a + work[span, _BAND] * turn_b
            at_b = -work[span, _BAND] * turn_a - work[span, _RIGHT_STIFFNESS] * turn_b
        shear = (at_b - at_a) / (x[b] - x[a])
        for i in range(a, b + 1):
            change[i] = at_a + shear * (x[i] - x[a])


@kernel
def add_continuity(plain: Plain, flexibility: Array, imposed: Array, moment: Array) -> None:
    """Makes each row of free moments a linear analysis. `imposed` rows bend the beam but are no part of its statics."""
    frame, n = Frame(*plain), len(flexibility)
    work, curvature, change = zeros((len(frame.first), WORK_SLOTS)), zeros((n,)), zeros((n,))
    for row in range(len(moment)):
        for i in range(n):
            curvature[i] = (moment[row, i] + imposed[row, i]) * flexibility[i]
        close(frame, flexibility, curvature, moment[row], work, change)
        for i in range(n):
            moment[row, i] += change[i]


@kernel
def deflect(frame: Frame, curvature: Array, moment: Array) -> Array:
    """As `deflect_row`, for each row."""
    v, slopes = zeros(curvature.shape), zeros((len(frame.first), 2))
    for row in range(len(curvature)):
        deflect_row(frame, curvature[row], moment[row], slopes, v[row])
    return v


@subroutine
def deflect_row(frame: Frame, curvature: Array, moment: Array, slopes: Array, v: Array) -> None:
    """Fills `v`, which starts as zeros, with every support at zero. The moments only turn a cantilever's spring."""
    x, first, spring = frame.x, frame.first, frame.spring
    spans = len(first) - 1
    for span in range(spans):
        slope = 0.0
        for p in range(frame.panels[span], frame.panels[span + 1]):
            i = frame.panel[p]
            h, ka, km, kb = x[i + 1] - x[i], curvature[i], curvature[i + 1], curvature[i + 2]
            if p > frame.panels[span] and frame.panel[p - 1] + 2 < i:
                v[i] = v[i - 1]
            v[i + 1] = v[i] + slope * h - h * h * (7 * ka + 6 * km - kb) * (1 / 24)
            v[i + 2] = v[i] + 2 * slope * h - h * h * (2 * ka + 4 * km) * (1 / 3)
            slope -= h * (ka + 4 * km + kb) * (1 / 3)
        a, b = first[span], first[span + 1] - 1
        chord = v[b] / (x[b] - x[a])
        for i in range(a, b):
            v[i] -= chord * (x[i] - x[a])
        v[b] = 0.0
        slopes[span, 0], slopes[span, 1] = -chord, slope - chord
    for span in range(spans):
        if spring[span] != FREE and spring[span + 1] != FREE:
            continue
        root = span + 1 if spring[span] == FREE else span
        back = span + 1 if root > span else span - 1
        if spring[root] == np.inf:
            turn = 0.0
        elif 0 <= back < spans and spring[back] != FREE and spring[back + 1] != FREE:
            turn = slopes[back, 0 if root > span else 1]
        else:
            before = moment[first[root] - 1] if root > 0 else 0.0
            turn = (before - (moment[first[root]] if root < spans else 0.0)) / spring[root]
        turn -= slopes[span, root - span]
        origin = x[first[span + 1] - 1] if root > span else x[first[span]]
        for i in range(first[span], first[span + 1]):
            v[i] += turn * (x[i] - origin)


@subroutine
def envelop(rows: Array, base: int, parts: int, found: Array) -> None:
    """Fills `found` with the most and the least that row `base` becomes.

    The rows after it are variants of `parts` rows each. Any rows of any one variant may be added.
    """
    for i in range(rows.shape[1]):
        found[0, i] = found[1, i] = rows[base, i]
    for first in range(base + 1, len(rows), parts):
        for i in range(rows.shape[1]):
            most = least = rows[base, i]
            for row in range(first, first + parts):
                most, least = most + max(rows[row, i], 0.0), least + min(rows[row, i], 0.0)
            found[0, i], found[1, i] = max(most, found[0, i]), min(least, found[1, i])


def extremes_under(rows: Array, steady: int, parts: int) -> Array:
    """The greatest sagging and the greatest hogging of all the `envelopes`, as magnitudes."""
    found = np.empty((2, rows.shape[1]))
    _extremes(rows, steady, parts, found)
    return found


@inner_kernel
def _extremes(rows: Array, steady: int, parts: int, found: Array) -> None:
    envelop(rows, steady, parts, found)
    for i in range(rows.shape[1]):
        found[1, i] = -found[1, i]
        for row in range(steady):
            found[0, i], found[1, i] = max(found[0, i], rows[row, i]), max(found[1, i], -rows[row, i])


@kernel
def envelopes(rows: Array, steady: int, parts: int) -> Array:
    """[level, most or least, station]. The first `steady` rows are a level each, and the rest are as for `envelop`."""
    found = zeros((steady + 1, 2, rows.shape[1]))
    for level in range(steady + 1):
        envelop(rows[: level + 1] if level < steady else rows[:], level, parts, found[level])
    return found
