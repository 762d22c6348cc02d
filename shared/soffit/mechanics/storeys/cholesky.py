"""A sparse Cholesky solver that orders a mesh once and then factors it many times.

A cracked floor's stiffness changes at every iteration while its pattern stays. So elements are assembled straight into
the storage of the factor, which is a tree of dense *fronts*. A front has a column for each of its *pivots*, the
unknowns that it eliminates, and then for each later unknown that those touch. Its *panel* is the pivots' rows of the
upper factor. Its *remainder*, the rest of its rows, is added to its parent.

Both runs of columns are filled out to whole packs. Eight columns are stored together, down to the diagonal, as a
*strip* with a pack for each row. So the work is in vector instructions, and memory is read in order.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from soffit.mechanics.compiled import inlined, inner_kernel, kernel, subroutine
from soffit.mechanics.packs import WIDTH, lane, packed, zero_packs, zeros
from soffit.mechanics.storeys.arrays import Floats, Indices, aligned_zeros, in_packs
from soffit.mechanics.storeys.dissection import dissect


class SingularError(ArithmeticError):
    """The matrix is not positive definite: some part of the structure is a mechanism."""


class Fronts(NamedTuple):
    """By front: its count of `pivots`, its `parent`, its `first` column, and the row where its `remainder` is stored.

    By column: its `unknown`, and the same one's column `in_parent`. A filler has one past the last, and -1.
    By eight columns: the row where their `strip` of the panel is stored.
    """

    pivots: Indices
    parent: Indices
    first: Indices
    remainder: Indices
    unknown: Indices
    in_parent: Indices
    strip: Indices


class Cholesky:
    """For a matrix with `width` unknowns at each of `points`, coupled where `links` pairs two of them."""

    def __init__(self, points: Floats, links: Indices, width: int) -> None:
        groups, self._count = dissect(points, links), width * len(points)
        parent = np.array([group.parent for group in groups])
        rank = np.argsort(np.concatenate([group.nodes for group in groups]))
        runs = [run for each in groups for run in (each.nodes, each.later[np.argsort(rank[each.later])])]
        lengths = width * np.array([len(run) for run in runs])
        filled = -(-lengths // WIDTH) * WIDTH
        pivots, later = filled.reshape(-1, 2).T.copy()
        first = np.append(0, np.cumsum(pivots + later))
        self._front_of = of = np.repeat(np.arange(len(groups)), (pivots + later) // WIDTH)
        strip = np.append(0, np.cumsum(np.minimum(WIDTH * np.arange(1, len(of) + 1) - first[of], pivots[of])))

        # Every column but the fillers, with its front and its unknown.
        run = np.repeat(np.arange(len(runs)), lengths)
        column = np.arange(len(run)) + (np.cumsum(filled - lengths) - (filled - lengths))[run]
        front, is_pivot = run // 2, run % 2 == 0
        unknown = (np.concatenate(runs)[:, None] * width + np.arange(width)).ravel()
        self._pivot = column[is_pivot][np.argsort(unknown[is_pivot])]
        keys = front * first[-1] + self._pivot[unknown]
        unknowns, in_parent = np.full(first[-1], self._count), np.full(first[-1], -1)
        unknowns[column], above = unknown, parent[front[~is_pivot]]
        found = np.searchsorted(keys, above * first[-1] + self._pivot[unknown[~is_pivot]])
        in_parent[column[~is_pivot]] = column[found] - first[above]

        # Only one front at each depth of the tree has a remainder at a time.
        depth = np.zeros(len(groups) + 1, dtype=np.int64)
        for child in range(len(groups))[::-1]:
            depth[child] = depth[parent[child]] + 1
        room = np.zeros(depth.max() + 1, dtype=np.int64)
        np.maximum.at(room, depth[:-1], later * (later // WIDTH + 1) // 2)
        self._fronts = Fronts(pivots, parent, first, (np.cumsum(room) - room)[depth[:-1]], unknowns, in_parent, strip)
        self._values, self._remainders = aligned_zeros(WIDTH * strip[-1]), aligned_zeros(WIDTH * room.sum())

    def slots(self, unknowns: Indices) -> np.ndarray:
        """Where each entry in the upper triangle of these elements' matrices is stored."""
        count, size = unknowns.shape
        slots = np.empty((count, size * (size + 1) // 2), dtype=np.int32)
        _find_slots(self._fronts, self._front_of, self._pivot, self._pivot[unknowns], slots)
        return slots

    def clear(self) -> None:
        self._values[:] = 0.0

    def add(self, slots: np.ndarray, strain: Floats, rigidity: Floats) -> None:
        """Add each element's sum of Bᵀ D B. `strain` is [element, point, component, unknown], weights included."""
        if len(slots):
            _add(self._values, slots, strain.reshape(len(slots), -1), rigidity.reshape(-1, 9))

    def factor(self) -> None:
        if not _factor(self._fronts, self._count, self._values, self._remainders):
            self._remainders[:] = 0.0
            raise SingularError

    def solve(self, loads: Floats, more: csr_array | None = None) -> Floats:
        """One solution for each row of `loads`, and then of `more`. Eight rows cost no more than one."""
        count = len(loads) + (0 if more is None else more.shape[0])
        work = in_packs(loads, count, self._count + 1)
        if more is not None:
            entries = more.tocoo()
            work[entries.col, len(loads) + entries.row] = entries.data
        _solve(self._fronts, self._values, work, aligned_zeros(WIDTH * np.diff(self._fronts.first).max()))
        return work[:-1, :count].T


@inner_kernel
def _find_slots(fronts: Fronts, front_of: Indices, pivot_of: Indices, pivots: Indices, slots: np.ndarray) -> None:
    """`pivots` holds, for each unknown of each element, the column in which it is a pivot."""
    count, size = pivots.shape
    for element in range(count):
        entry = 0
        for a in range(size):
            for b in range(a, size):
                row, other = min(pivots[element, a], pivots[element, b]), max(pivots[element, a], pivots[element, b])
                front = front_of[row // WIDTH]
                first, last = fronts.first[front], fronts.first[front + 1]
                low, high = (other, other) if other < last else (first + fronts.pivots[front], last)
                while high - low > 1:
                    middle = (low + high) // 2
                    reached = fronts.in_parent[middle] >= 0 and pivot_of[fronts.unknown[middle]] <= other
                    low, high = (middle, high) if reached else (low, middle)
                slots[element, entry] = (fronts.strip[low // WIDTH] + row - first) * WIDTH + low % WIDTH
                entry += 1


@kernel
def _add(values: Floats, slots: np.ndarray, strain: Floats, rigidity: Floats) -> None:
    """A pack of elements at a time. `strain` and `rigidity` have a row an element."""
    size = int(math.sqrt(2 * slots.shape[1]))
    rows = strain.shape[1] // size
    strains, rigidities, stress = zeros((rows * size, WIDTH)), zeros((9, WIDTH)), zero_packs((rows * size,))
    b, d = packed(strains)[:, 0], packed(rigidities)[:, 0]
    for first in range(0, len(slots), WIDTH):
        own = slots[first : first + WIDTH]
        for element in range(len(own)):
            for k in range(rows * size):
                strains[k, element] = strain[first + element, k]
            for k in range(9):
                rigidities[k, element] = rigidity[first + element, k]
        for row in range(rows):
            x, part = b[(row - row % 3) * size :], d[3 * (row % 3) :]
            for i in range(size):
                stress[i * rows + row] = part[0] * x[i] + part[1] * x[size + i] + part[2] * x[2 * size + i]
        entry = 0
        for i in range(size):
            for j in range(i, size):
                stiffness, left, right = 0.0, stress[i * rows :], b[j::size]
                for row in range(rows):
                    stiffness += left[row] * right[row]
                for element in range(len(own)):
                    values[np.uint32(own[element, entry])] += lane(stiffness, element)
                entry += 1


@inlined
def _take_products(target: Floats, factors: Floats, packs: Floats) -> None:
    """Takes Σ factors[k, i] × packs[k] from each of eight packs target[i]. Most of the solver's time is spent here."""
    t0, t1, t2, t3 = target[0], target[1], target[2], target[3]
    t4, t5, t6, t7 = target[4], target[5], target[6], target[7]
    for k in range(len(factors)):
        f, x = factors[k], packs[k]
        t0, t1, t2, t3 = t0 - f[0] * x, t1 - f[1] * x, t2 - f[2] * x, t3 - f[3] * x
        t4, t5, t6, t7 = t4 - f[4] * x, t5 - f[5] * x, t6 - f[6] * x, t7 - f[7] * x
    target[0], target[1], target[2], target[3] = t0, t1, t2, t3
    target[4], target[5], target[6], target[7] = t4, t5, t6, t7


@inlined
def _substitute(tile: Floats, packs: Floats, forward: bool) -> None:
    """Solves eight packs with the upper triangle of a tile, or going forward with its transpose."""
    for step in range(WIDTH):
        i = step if forward else WIDTH - 1 - step
        left = packs[i]
        for k in range(0 if forward else i + 1, i if forward else WIDTH):
            left -= (tile[k, i] if forward else tile[i, k]) * packs[k]
        packs[i] = left * (1 / tile[i, i])


@inlined
def _forward(values: Floats, strips: Indices, top: int, pivots: int, own: Floats) -> None:
    """Eight rows of a forward substitution, from `top` down, in a column of packs. `strips` are one front's."""
    strip = values[strips[top // WIDTH] :]
    _take_products(own[top:], strip[: min(top, pivots)], own)
    if top < pivots:
        _substitute(strip[top:], own[top:], True)


@subroutine
def _factor_diagonal(tile: Floats, rows: Floats, unknowns: Indices, filler: int) -> bool:
    """`rows` are the tile's own numbers, as packs."""
    for i in range(WIDTH):
        for k in range(i):
            rows[i] -= tile[k, i] * rows[k]
        if unknowns[i] == filler:
            tile[i, i] = 1.0
        if not tile[i, i] > 0.0:
            return False
        rows[i] *= 1 / math.sqrt(tile[i, i])
    return True


@inlined
def _triangle(strip: int) -> int:
    """The rows that are stored before this strip of a remainder."""
    return WIDTH * strip * (strip + 1) // 2


@inner_kernel
def _factor(fronts: Fronts, filler: int, store: Floats, remainders: Floats) -> bool:
    """The multifrontal method, a strip at a time. Each remainder is left as zeros."""
    values, packs, left = store.reshape((-1, WIDTH)), packed(store), packed(remainders)
    for front in range(len(fronts.pivots)):
        first, last, pivots = fronts.first[front], fronts.first[front + 1], fronts.pivots[front]
        strips = fronts.strip[first // WIDTH :]
        for column in range(0, last - first, WIDTH):
            start = strips[column // WIDTH]
            own = packs[start:]
            for top in range(0, min(column, pivots), WIDTH):
                _forward(values, strips, top, pivots, own)
            if column < pivots:
                _take_products(own[column:], values[start : start + column], own)
                if not _factor_diagonal(
                    values[start + column :], own[column:], fronts.unknown[first + column :], filler
                ):
                    return False
                continue
            start = fronts.remainder[front] + _triangle((column - pivots) // WIDTH)
            for top in range(pivots, column + WIDTH, WIDTH):
                _take_products(left[start + top - pivots :], values[strips[top // WIDTH] :][:pivots], own)
            places = fronts.in_parent[first + pivots : first + column + WIDTH]
            _pass_up(fronts, fronts.parent[front], places, remainders[WIDTH * start :], store, remainders)
            for row in range(len(places)):
                left[start + row] = 0.0
    return True


@subroutine
def _pass_up(fronts: Fronts, parent: int, places: Indices, strip: Floats, store: Floats, remainders: Floats) -> None:
    """Adds a strip of a remainder to the parent. `places` are its rows' there, and the last eight its columns'."""
    pivots, in_panel = fronts.pivots[parent], 0
    while in_panel < len(places) and 0 <= places[in_panel] < pivots:
        in_panel += 1
    for j in range(len(places) - WIDTH, len(places)):
        if places[j] < 0:
            return
        source, within = strip[j % WIDTH :: WIDTH], places[j] % WIDTH
        target = store[WIDTH * fronts.strip[(fronts.first[parent] + places[j]) // WIDTH] + within :]
        for i in range(min(in_panel, j + 1)):
            target[np.uint64(WIDTH * places[i])] += source[i]
        start = fronts.remainder[parent] + _triangle(max(places[j] - pivots, 0) // WIDTH) - pivots
        for i in range(in_panel, j + 1):
            remainders[np.uint64(WIDTH * (start + places[np.uint64(i)]) + within)] += source[np.uint64(i)]


@inner_kernel
def _solve(fronts: Fronts, store: Floats, work: Floats, spare: Floats) -> None:
    """Forward through the fronts and back again. `work` is [unknown, load], with a last row of zeros for fillers."""
    count, values, loads, own = len(fronts.pivots), store.reshape((-1, WIDTH)), packed(work), packed(spare)
    for step in range(2 * count):
        forward = step < count
        front = step if forward else 2 * count - 1 - step
        unknowns, pivots = fronts.unknown[fronts.first[front] : fronts.first[front + 1]], fronts.pivots[front]
        strips = fronts.strip[fronts.first[front] // WIDTH :]
        for p in range(loads.shape[1]):
            for i in range(len(unknowns)):
                own[i] = loads[unknowns[i], p]
            for column in range(0, len(unknowns), WIDTH):
                if forward:
                    _forward(values, strips, column, pivots, own)
                else:
                    _backward(values, strips, len(unknowns) - WIDTH - column, pivots, own)
            for i in range(len(unknowns) if forward else pivots):
                loads[unknowns[i], p] = own[i]


@inlined
def _backward(values: Floats, strips: Indices, column: int, pivots: int, own: Floats) -> None:
    """Settles the eight rows from `column` on, and takes their share from the rows above."""
    strip = values[strips[column // WIDTH] :]
    if column < pivots:
        _substitute(strip[column:], own[column:], False)
    for top in range(min(column, pivots) - WIDTH, -1, -WIDTH):
        _take_products(own[top:], strip[top : top + WIDTH].T, own[column:])
