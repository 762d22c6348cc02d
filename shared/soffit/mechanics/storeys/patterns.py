"""Loads that may be on or off, panel by panel and span by span.

Finding the cracks takes a solution for every panel at every iteration. So a large floor is iterated with distant panels
going on and off together, and what that misses of each point's worst moment is found apart and added. On a very large
floor, even then, panels some eight bays apart share a load. That misses up to 0.4% of the deflection from live load.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from scipy.sparse import csr_array, vstack

from soffit.mechanics.storeys.arrays import Floats, Indices
from soffit.mechanics.storeys.extremes import added_effects
from soffit.mechanics.storeys.mesh import nearest
from soffit.mechanics.storeys.panels import Panel
from soffit.mechanics.storeys.structure import Structure

# Up to this many loads are each solved at every iteration. More go into so many groups, and are found in so many apart.
AT_ONCE, GROUPS, APART = 31, 15, 64
# The iterations at which what groups miss is found. Most of the cracking comes between them.
REFRESH = (0, 3)
# The effect of a load falls by about e to this power with each span that it crosses.
DECAY = 1.3
# With more panels and bare spans than this, those of one bay go on and off together: alternate ones, if they are few.
MOST_APART = 48
FEW = 12


@dataclass(frozen=True)
class Loads:
    """The `sustained` load, and a row of `optional` for each that may be on or off.

    If any of those covers several panels, `apart` has them again with a row for each panel.
    `alternate` are whole loads, with the optional ones on every other bare span: the odd ones, and the even.
    """

    sustained: Floats
    optional: csr_array
    apart: csr_array | None = None
    alternate: tuple[Floats, ...] = ()

    @classmethod
    def of(cls, sustained: Floats, *optional: Floats) -> Self:
        return cls(sustained, csr_array(np.reshape(optional, (len(optional), len(sustained)))))

    def same_as(self, other: Self) -> bool:
        alike = self.optional.shape == other.optional.shape and np.array_equal(self.sustained, other.sustained)
        return alike and not (self.optional != other.optional).nnz

    def solved_apart(self, structure: Structure, modulus: float = 1.0) -> Iterator[Floats]:
        """Displacements under the rows of `apart`, some at a time."""
        assert self.apart is not None
        none, batch = np.empty((0, structure.unknowns)), GROUPS + 1
        for first in range(0, self.apart.shape[0], batch):
            yield structure.displacements(none, self.apart[first : first + batch] / modulus)

    def displacements(
        self, structure: Structure, modulus: float = 1.0, found: Floats | None = None
    ) -> Iterator[Floats]:
        """Under the sustained load and then each panel's, some rows at a time, with the present flexibility.

        Those under `sustained` and `optional` may have been `found` already.
        """
        if found is None:
            optional = self.optional / modulus if self.apart is None else None
            found = structure.displacements(self.sustained[None] / modulus, optional)
        yield found if self.apart is None else found[:1]
        if self.apart is not None:
            yield from self.solved_apart(structure, modulus)


def effects(matrices: list[csr_array], displacements: Iterable[Floats]) -> list[Floats]:
    """For each matrix, three rows: the effect of the very first load, and the most and the least that the rest add."""
    found = [np.zeros((3, matrix.shape[0])) for matrix in matrices]
    for batch, rows in enumerate(displacements):
        for total, matrix, added in zip(found, matrices, added_effects(matrices, rows, batch == 0), strict=True):
            total[1:] += added
            if batch == 0:
                total[0] = matrix @ rows[0]
    return found


class Envelope:
    """The face moments in the worst patterns of some loads, over the iterations of one analysis."""

    def __init__(self, structure: Structure, loads: Loads) -> None:
        self._structure, self._loads = structure, loads
        self._missed: Floats | float = 0.0
        self._calls = 0

    def solve(self, imposed: Floats | float = 0.0, free: Floats | None = None) -> tuple[Floats, Floats, Floats]:
        """What `Structure.solve` gives, and then the face moments: [face, twist added or taken, point].

        `imposed` adds to the sustained load.
        """
        structure, loads = self._structure, self._loads
        if refresh := loads.apart is not None and self._calls in REFRESH:
            self._missed = sum(structure.added_face_moments(rows, 0) for rows in loads.solved_apart(structure))
        displacements, moments = structure.solve(loads.sustained + imposed, loads.optional, free)
        faces = structure.added_face_moments(displacements, 1)
        if refresh:
            self._missed -= faces
        self._calls += 1
        faces += structure.face_moments(moments)
        faces += self._missed
        return displacements, moments, faces


class Patterns:
    """A *zone* is a part of the storey that live load may be on or off.

    `span_of_element` numbers the span of each beam element, and `bays()` are those that the column lines enclose.
    """

    def __init__(
        self,
        structure: Structure,
        panels: list[Panel],
        panel_of_triangle: Indices,
        span_of_element: Indices,
        bays: Callable[[], list[shapely.Polygon]],
    ) -> None:
        mesh, beams = structure.mesh, structure.beams
        bare = np.flatnonzero(~mesh.in_slab[beams.ends].all(axis=1))
        span = np.unique(span_of_element[bare], return_inverse=True)[1]
        ends = mesh.nodes[beams.ends[bare]].reshape(-1, 2)
        lines = shapely.linestrings(ends, indices=np.repeat(span, 2)) if len(bare) else []
        regions = np.array([*(panel.region for panel in panels), *lines], dtype=object)
        zone = np.arange(len(regions))
        if len(regions) > MOST_APART and (faces := bays()):
            zone = _by_bay(regions, panels, faces, structure.layout.tolerance)
        # Each zone's share of the load at a node goes by the area that it has around the node.
        nodes = np.concatenate([mesh.triangles.ravel(), beams.ends[bare].ravel()])
        zones = zone[np.concatenate([np.repeat(panel_of_triangle, 3), np.repeat(len(panels) + span, 2)])]
        sizes = np.concatenate([np.repeat(mesh.areas, 3), np.repeat(beams.length[bare] * structure.size, 2)])
        shares = sizes / np.bincount(nodes, sizes)[nodes]
        odd = np.append(np.full(mesh.triangles.size, -1), np.repeat(span % 2, 2))
        sides = (0, 1) if span.any() else ()
        self._alternate = [np.bincount(nodes * structure.width, shares * (odd == n), structure.unknowns) for n in sides]
        # A load on a wall alone bends nothing, so any zone will do.
        walled = np.setdiff1d(np.arange(len(mesh.nodes)), nodes)
        entries = (np.append(zones, 0 * walled), np.append(nodes, walled) * structure.width)
        count = zone.max() + 1
        own = csr_array((np.append(shares, np.ones(len(walled))), entries), (count, structure.unknowns))
        self._grouped = self._shares = own
        if count > AT_ONCE:
            hulls = np.array([shapely.GeometryCollection([*regions[zone == n]]).convex_hull for n in range(count)])
            self._grouped, self._shares = (_far_apart(hulls, structure.layout.span, n) @ own for n in (GROUPS, APART))

    def of(self, sustained: Floats, *variable: Floats) -> Loads:
        """Each of the `variable` loads may be on or off any zone."""

        def divided(shares: csr_array) -> csr_array:
            parts = csr_array(vstack([shares * load for load in variable]))
            return parts[np.flatnonzero(abs(parts).sum(axis=1))]

        grouped, apart = divided(self._grouped), divided(self._shares)
        alternate = (sustained + each * load for load in variable for each in self._alternate if (each * load).any())
        return Loads(sustained, grouped, apart if apart.shape != grouped.shape else None, tuple(alternate))


def _by_bay(regions: np.ndarray, panels: list[Panel], bays: list[shapely.Polygon], tolerance: float) -> Indices:
    """The zone of each panel, and then of each bare span. What lies beyond the bays has zones of its own."""
    inside = shapely.point_on_surface(regions[: len(panels)])
    middles = np.concatenate([inside, shapely.centroid(regions[len(panels) :])])
    bay = nearest(shapely.STRtree(bays), shapely.get_coordinates(middles))
    beyond = ~shapely.dwithin(np.array(bays)[bay], middles, 4 * tolerance)
    part = 2 * beyond
    for number, panel in enumerate(panels):
        siblings = np.flatnonzero(bay[: len(panels)] == bay[number])
        if panel.cantilever:
            part[number] = 3 + number
        elif len(siblings) <= FEW:
            earlier = siblings[siblings < number]
            shared = shapely.length(shapely.intersection(regions[earlier], panel.region.buffer(tolerance)))
            part[number] = np.argmin(np.bincount(part[earlier] % 2, shared, 2))
    return np.unique(np.column_stack([bay, part]), axis=0, return_inverse=True)[1].ravel()


def _far_apart(regions: np.ndarray, span: float, count: int) -> csr_array:
    """The matrix that puts the regions into `count` groups at most. Those in one lie as far apart as they can."""
    numbers = np.arange(len(regions))
    for index in range(count, len(numbers)):
        # Rounded, so that the last digits cannot choose between two numbers.
        gaps = np.round(shapely.distance(regions[index], regions[:index]) / span, 2)
        numbers[index] = np.argmin(np.bincount(numbers[:index], np.exp(-DECAY * gaps)))
    return csr_array((np.ones(len(numbers)), (numbers, np.arange(len(numbers)))))
