"""Names for the kinds of array that these modules pass around."""

import numpy as np
from numpy.typing import NDArray

from soffit.mechanics.packs import WIDTH

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]


def cross(first: Floats, second: Floats) -> Floats:
    """The cross product of plan vectors, which lie along the last axis."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def rotation(angle: float) -> Floats:
    """The matrix that turns row vectors anticlockwise: `points @ rotation(angle)`."""
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.array([[cosine, sine], [-sine, cosine]])


def aligned_zeros(count: int) -> Floats:
    """Placed so that no pack straddles two lines of the processor's cache."""
    room = np.zeros(count + WIDTH)
    first = -(room.ctypes.data // room.itemsize) % WIDTH
    return room[first : first + count]


def in_packs(rows: Floats, count: int, length: int) -> Floats:
    """The rows as columns. Zeros fill them out to this `length`, and to whole packs of at least `count`."""
    columns = aligned_zeros(length * -(-count // WIDTH) * WIDTH).reshape(length, -1)
    columns[: rows.shape[1], : len(rows)] = rows.T
    return columns
