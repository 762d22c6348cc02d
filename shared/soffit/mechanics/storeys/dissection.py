"""Nested dissection: the order in which a mesh's nodes are eliminated, as a tree of groups."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from soffit.mechanics.compiled import inner_kernel
from soffit.mechanics.storeys.arrays import Floats, Indices

LEAF_NODES = 10
CUTS = (0.5, 0.44, 0.56, 0.38, 0.62)


class Group(NamedTuple):
    """Nodes that are eliminated together. That couples the `later` ones, which all belong to its ancestors."""

    nodes: Indices
    later: Indices
    parent: int


def dissect(points: Floats, links: Indices) -> list[Group]:
    """Each group follows its descendants. A root's `parent` is -1."""
    count, both = len(points), np.concatenate([links, links[:, ::-1]])
    graph = csr_array((np.ones(len(both), dtype=bool), (both[:, 0], both[:, 1])), shape=(count, count))
    pointers, neighbours = graph.indptr.astype(np.int64), graph.indices.astype(np.int64)
    position, scratch = np.full(count, -1), np.zeros(count, dtype=np.int64)
    groups: list[Group] = []

    def split(nodes: Indices) -> list[int]:
        """Gives the groups that have no parent yet."""
        children: list[int] = []
        later = scratch[: _around(nodes, pointers, neighbours, position, scratch)].copy()
        if len(nodes) > LEAF_NODES:
            plan = points[nodes]
            nodes = nodes[np.argsort(plan[:, np.argmax(plan.max(axis=0) - plan.min(axis=0))], kind="stable")]
            cut = _best_cut(nodes, pointers, neighbours, position, scratch)
            separating = scratch[:cut] >= cut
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
def _best_cut(nodes: Indices, pointers: Indices, neighbours: Indices, position: Indices, reach: Indices) -> int:
    """Of a few near the middle, since the middle itself often runs through a column's fine mesh.

    Leaves in `reach` how far along the `nodes` each one's furthest neighbour is.
    """
    for i in range(len(nodes)):
        position[nodes[i]] = i
    for i in range(len(nodes)):
        reach[i] = 0
        for k in range(pointers[nodes[i]], pointers[nodes[i] + 1]):
            reach[i] = max(reach[i], position[neighbours[k]])
    for node in nodes:
        position[node] = -1
    best, fewest = 0, len(nodes) + 1
    for share in CUTS:
        cut, size = int(share * len(nodes)), 0
        for i in range(cut):
            size += reach[i] >= cut
        if size < fewest:
            best, fewest = cut, size
    return best
