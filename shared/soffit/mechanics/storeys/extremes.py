"""The most and the least that loads add, where each may be on or off. They are taken a pack of loads at a time."""

import numpy as np
from scipy.sparse import csr_array

from soffit.concrete.arrays import Array
from soffit.mechanics.compiled import inlined, inner_kernel, kernel
from soffit.mechanics.packs import WIDTH, lane, packed, zero_packs
from soffit.mechanics.storeys.arrays import Floats, in_packs

# A sparse matrix: where each row starts, and its entries' columns and values.
_Rows = tuple[Array, Array, Floats]


def added_effects(matrices: list[csr_array], displacements: Floats, sustained: int) -> list[Floats]:
    """For each matrix, [most least, effect]. `displacements` has a row a load. The first `sustained` are left out."""
    found = [np.zeros((2, matrix.shape[0])) for matrix in matrices]
    if len(displacements) > sustained:
        loads = _optional(displacements, sustained)
        for matrix, own in zip(matrices, found, strict=True):
            _add_effects(_rows_of(matrix), *loads, own)
    return found


def added_face_moments(
    strain: csr_array, twists: int, rigidity: Floats, displacements: Floats, sustained: int
) -> Floats:
    """The same for the slab's moments: [most least, twist added or taken, direction, triangle].

    The rows of `strain` give every triangle's curvature in xx, then every yy, and from row `twists` on every xy.
    """
    found = np.zeros((2, 2, 2, len(rigidity)))
    if len(displacements) > sustained:
        _add_face_moments(_rows_of(strain), twists, rigidity, *_optional(displacements, sustained), found)
    return found


def _optional(displacements: Floats, sustained: int) -> tuple[Floats, Floats]:
    """As [unknown, load] in whole packs, and a 1 for each load that counts."""
    loads = displacements.T
    if len(displacements) % WIDTH or not loads.flags.c_contiguous:
        loads = in_packs(displacements, *displacements.shape)
    return loads, (np.arange(loads.shape[1]) >= sustained).astype(float)


def _rows_of(matrix: csr_array) -> _Rows:
    """Of one type, so that the kernels compile once."""
    starts, columns = (np.asarray(each, np.int32).view(np.uint32) for each in (matrix.indptr, matrix.indices))
    return starts, columns, matrix.data


@inlined
def _effect(matrix: _Rows, row: int, loads: Array, p: int) -> Array:
    starts, columns, values = matrix
    total = 0.0
    for k in range(starts[row], starts[row + 1]):
        total += values[k] * loads[columns[k], p]
    return total


@inlined
def _keep(most: Array, least: Array, found: Floats) -> None:
    gain = loss = 0.0
    for load in range(WIDTH):
        gain, loss = gain + lane(most, load), loss + lane(least, load)
    found[0], found[1] = gain, loss


@inner_kernel
def _add_effects(matrix: _Rows, displacements: Floats, counts: Floats, found: Floats) -> None:
    loads = packed(displacements)
    for row in range(found.shape[1]):
        most = least = 0.0
        for p in range(loads.shape[1]):
            effect = _effect(matrix, row, loads, p) * packed(counts)[p]
            most, least = most + max(effect, 0.0), least + min(effect, 0.0)
        _keep(most, least, found[:, row])


@kernel
def _add_face_moments(
    strain: _Rows, twists: int, rigidity: Floats, displacements: Floats, counts: Floats, found: Floats
) -> None:
    loads, count, moments = packed(displacements), len(rigidity), zero_packs((len(counts) // WIDTH, 3))
    for each in range(count):
        d = rigidity[each]
        for p in range(len(moments)):
            x, y = _effect(strain, each, loads, p), _effect(strain, count + each, loads, p)
            moments[p, 0], moments[p, 1] = d[0, 0] * x + d[0, 1] * y, d[1, 0] * x + d[1, 1] * y
            moments[p, 2] = d[2, 2] * _effect(strain, twists + each, loads, p)
        for way in range(2):
            for direction in range(2):
                most = least = 0.0
                for p in range(len(moments)):
                    moment = (moments[p, direction] + (1 - 2 * way) * moments[p, 2]) * packed(counts)[p]
                    most, least = most + max(moment, 0.0), least + min(moment, 0.0)
                _keep(most, least, found[:, way, direction, each])
