"""Names for the kinds of array that these modules pass around."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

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


def in_packs(rows: Floats | csr_array, spare: int = 0) -> Floats:
    """A copy of the rows as columns, filled out with zeros to whole packs, and with `spare` zeros below each."""
    count, length = rows.shape
    shape = length + spare, -(-count // WIDTH) * WIDTH
    columns = aligned_zeros(shape[0] * shape[1]).reshape(shape)
    if isinstance(rows, np.ndarray):
        columns[:length, :count] = rows.T
    else:
        entries = rows.tocoo()
        columns[entries.col, entries.row] = entries.data
    return columns
