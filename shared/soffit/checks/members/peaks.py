"""The worst point of a diagram in each span, between stations too."""

from typing import NamedTuple

import numpy as np

from soffit.concrete.arrays import Array
from soffit.mechanics.lines.frame import PEAK_SLOTS, Frame, peaks


class Peak(NamedTuple):
    """It lies `t` (0 to 2) stations past the station `first`, in the diagram numbered `row`."""

    value: float
    x: float
    first: int
    t: float
    row: int

    @property
    def station(self) -> int:
        return self.first + round(self.t)

    def of(self, diagram: Array) -> float:
        """Another diagram's value at the same point."""
        return self.of_each(diagram[None])[0]

    def of_each(self, diagrams: Array) -> list[float]:
        past, panels = self.t - 1, diagrams[:, self.first : self.first + 3].tolist()
        return [m + past * ((b - a) / 2 + past * (a - 2 * m + b) / 2) for a, m, b in panels]


# Twice as fast as a named tuple's own constructor, and a member has dozens of peaks.
_new = tuple.__new__


def each_peak(
    frame: Frame, rows: Array | list[Array], by_magnitude: bool = False, together: int = 1
) -> list[list[Peak]]:
    """For each diagram, the peak of each span. Of each run of `together` diagrams, only the worst is given."""
    table = np.zeros((len(rows) // together, len(frame.first) - 1, PEAK_SLOTS))
    peaks(frame[:], np.asarray(rows), together, by_magnitude, table)
    return as_peaks(table)


def as_peaks(table: Array) -> list[list[Peak]]:
    return [[_new(Peak, (value, x, int(i), t, int(row))) for value, x, i, t, row in spans] for spans in table.tolist()]


def worst_peaks(frame: Frame, rows: Array | list[Array], by_magnitude: bool = False) -> list[Peak]:
    """For each span, the worst of all the diagrams."""
    return each_peak(frame, rows, by_magnitude, len(rows))[0]


def at_station(frame: Frame, station: int, value: float, row: int = 0) -> Peak:
    """A station as a Peak."""
    first = int(frame.panel[np.searchsorted(frame.panel, station, side="right") - 1])
    return Peak(value, frame.x.item(station), first, station - first, row)
