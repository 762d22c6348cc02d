"""Nested dissection: the order in which a mesh's nodes are eliminated, as a tree of groups."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from soffit.mechanics.compiled import inner_kernel
from soffit.mechanics.storeys.arrays import Floats, Indices

LEAF_NODES = 10
# A cut leaves at least this share of the nodes on each side.
LEAST_SIDE = 0.3


class Group(NamedTuple):
    """Nodes that are eliminated together. That couples the `later` ones, which all belong to its ancestors."""

    nodes: Indices
    later: Indices
    parent: int


def dissect(points: Floats, links: Indices) -> list[Group]:
    """Each group follows its descendants. A root's `parent` is -1."""
    count, both = len(points), np.concatenate([links, links[:, ::-1]])
    touches = csr_array((np.ones(len(both), dtype=bool), (both[:, 0], both[:, 1])), shape=(count, count))
    graph = touches.indptr.astype(np.int64), touches.indices.astype(np.int64)
    position, scratch = np.full(count, -1), np.zeros((2, 2, count + 1), dtype=np.int64)
    groups: list[Group] = []

    def split(nodes: Indices) -> list[int]:
        """Gives the groups that have no parent yet."""
        children: list[int] = []
        later = scratch[0, 0, : _around(nodes, *graph, position, scratch[0, 0])].copy()
        if len(nodes) > LEAF_NODES:
            orders = [nodes[np.argsort(along, kind="stable")] for along in points[nodes].T]
            cuts = [_best_cut(order, *graph, position, work) for order, work in zip(orders, scratch, strict=True)]
            way = int(cuts[1] < cuts[0])
            nodes, cut = orders[way], cuts[way][1]
            separating = scratch[way, 0, :cut] >= cut
            for part in (nodes[:cut][~separating], nodes[cut:]):
                children += split(part) if len(part) else []
            nodes = nodes[:cut][separating]
            if not len(nodes):
                return children
        for child in children:
            groups[child] = groups[child]._replace(parent=len(groups))
        groups.append(Group(nodes, later, -1))
        return [len(groups) - 1]

    split(np.arange(count))
    return groups


@inner_kernel
def _around(nodes: Indices, pointers: Indices, neighbours: Indices, position: Indices, found: Indices) -> int:
    """Puts the other nodes that touch these into `found`, and counts them. `position` is -1 before and after."""
    count = 0
    for node in nodes:
        position[node] = 0
    for node in nodes:
        for k in range(pointers[node], pointers[node + 1]):
            if position[neighbours[k]] < 0:
                position[neighbours[k]], found[count] = 0, neighbours[k]
                count += 1
    for node in nodes:
        position[node] = -1
    for k in range(count):
        position[found[k]] = -1
    return count


@inner_kernel
def _best_cut(
    nodes: Indices, pointers: Indices, neighbours: Indices, position: Indices, work: Indices
) -> tuple[float, int]:
    """Its cost, and how many of the nodes lie before it. Those that touch one beyond it will separate the two sides.

    The best has few of those for the sizes of its sides. The very middle often runs through a column's fine mesh.
    Leaves in `work[0]` how far along the `nodes` each one's furthest neighbour is.
    """
    count, reach, opened = len(nodes), work[0], work[1]
    for i in range(count):
        position[nodes[i]], reach[i], opened[i + 1] = i, i, 1
    for i in range(count):
        for k in range(pointers[nodes[i]], pointers[nodes[i] + 1]):
            reach[i] = max(reach[i], position[neighbours[k]])
        opened[reach[i] + 1] -= 1
    for node in nodes:
        position[node] = -1
    best, least, size = count // 2, np.inf, 0
    for cut in range(1, count):
        size += opened[cut]
        before, after = cut - size, count - cut
        if min(before, after) >= LEAST_SIDE * (before + after) and size / (before * after) < least:
            best, least = cut, size / (before * after)
    return least, best
