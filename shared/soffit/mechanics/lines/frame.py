"""The stations of a continuous beam, and the peaks of its diagrams.

Stations come in panels of three, over which everything is a parabola. So integrals follow Simpson's rule, and are
exact for a prismatic span under uniform and point loads. Two stations stand wherever something jumps.
"""

from typing import NamedTuple

import numpy as np

from soffit.concrete.arrays import Array
from soffit.mechanics.compiled import Plain, inner_kernel, subroutine

FREE = -1.0
PEAK_SLOTS = 5


class Frame(NamedTuple):
    """Span j has the stations `first[j]` up to `first[j + 1]`, and the panels `panels[j]` up to `panels[j + 1]`.

    `panel` is each panel's first station. `spring` is each support's moment per radian: 0, infinite, or FREE.
    """

    x: Array
    weight: Array
    panel: Array
    first: Array
    panels: Array
    spring: Array


# The slots of a station's numbers, and of a span's. INSIDE is a point just inside the station's own panel.
X, WEIGHT, INSIDE = range(3)
FIRST, PANELS, MIDDLE, PANEL = range(4)


@inner_kernel
def lay_out(supports: Array, marks: Array, jumps: Array, shares: Array, stations: Array, counts: Array) -> None:
    """Panels that end at each span's row of `shares`, up to its first 1, split again at the sorted `marks`.

    Fills the starts of the rows of `stations` and `counts`, which come as zeros. These hold a Frame's first five
    fields, and each span's middle station.
    """
    x, weight, inside = stations[X], stations[WEIGHT], stations[INSIDE]
    first, panels, middle, panel = counts[FIRST], counts[PANELS], counts[MIDDLE], counts[PANEL]
    n = p = mark = 0
    for span in range(len(supports) - 1):
        length = supports[span + 1] - supports[span]
        near = 1e-6 * length
        here, jump, regular = supports[span], True, 0
        while here < supports[span + 1]:
            while mark < len(marks) and marks[mark] < here + near:
                jump = jump or jumps[mark]
                mark += 1
            # The last station is the support itself. A rounding short of it would miss a load at a tip.
            share = shares[span, regular]
            there = supports[span + 1] if share == 1 else supports[span] + length * share
            if mark < len(marks) and marks[mark] < there - near:
                there = marks[mark]
            else:
                regular += 1
            if jump:
                x[n], inside[n] = here, min(here + 2 * near, (here + there) / 2)
                n += 1
            panel[p] = n - 1
            x[n] = inside[n] = (here + there) / 2
            x[n + 1], inside[n + 1] = there, max(there - 2 * near, x[n])
            weight[n - 1] += (there - here) / 6
            weight[n], weight[n + 1] = 2 * (there - here) / 3, (there - here) / 6
            if abs(there - supports[span] - length / 2) < near:
                middle[span] = n + 1
            n, p, here, jump = n + 2, p + 1, there, False
        first[span + 1], panels[span + 1] = n, p


@subroutine
def _size(value: float, sign: float) -> float:
    return sign * value if sign else abs(value)


@subroutine
def peak_in(frame: Frame, span: int, diagram: Array, sign: float) -> tuple[float, float, int, float]:
    """The value that is largest times `sign`, between stations too. A `sign` of 0 goes by magnitude.

    Gives the value, its x, its panel's first station, and how many stations past that it lies.
    """
    x, best, found = frame.x, -np.inf, (0.0, 0.0, frame.first[span], 0.0)
    at_a_station = -np.inf
    for i in range(frame.first[span], frame.first[span + 1]):
        at_a_station = max(at_a_station, _size(diagram[i], sign))
    for p in range(frame.panels[span], frame.panels[span + 1]):
        i = frame.panel[p]
        a, m, b = diagram[i], diagram[i + 1], diagram[i + 2]
        bend = a - 2 * m + b
        # A parabola passes its three stations by an eighth of its bend at the most.
        most = max(_size(a, sign), max(_size(m, sign), _size(b, sign))) + abs(bend) / 8
        if most + 1e-9 * abs(most) < at_a_station:
            continue
        vertex = 1 + (a - b) / (2 * bend) if abs(a - b) < 2 * abs(bend) else 1.0
        for t in (0.0, 2.0, vertex):
            value = m + (t - 1) * ((b - a) / 2 + (t - 1) * bend / 2)
            size = _size(value, sign)
            if size - best > 1e-12 * abs(size) or size != size:
                best, found = size, (value, x[i + 2] if t == 2 else x[i] + t * (x[i + 1] - x[i]), i, t)
    return found


@inner_kernel
def peaks(frame: Plain, rows: Array, together: int, by_magnitude: bool, found: Array) -> None:
    """For each run of `together` rows and each span: the four numbers of the worst `peak_in`, and then its row."""
    find_peaks(Frame(*frame), rows, together, by_magnitude, found)


@subroutine
def find_peaks(frame: Frame, rows: Array, together: int, by_magnitude: bool, found: Array) -> None:
    """Fills `found` as `peaks`. The first row wins a tie, and NaN wins over all."""
    for row in range(len(rows)):
        for span in range(len(frame.first) - 1):
            value, x, first, t = peak_in(frame, span, rows[row], 0.0 if by_magnitude else 1.0)
            peak = found[row // together, span]
            size, best = (abs(value), abs(peak[0])) if by_magnitude else (value, peak[0])
            if row % together == 0 or size > best + 1e-12 * abs(best) or size != size:
                peak[0], peak[1], peak[2], peak[3], peak[4] = value, x, first, t, row
