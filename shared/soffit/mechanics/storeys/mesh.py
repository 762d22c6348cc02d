"""A graded triangular mesh whose edges follow given lines."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.spatial import Delaunay, KDTree

from soffit.mechanics.storeys.arrangement import Arrangement
from soffit.mechanics.storeys.arrays import Flags, Floats, Indices, cross

# Elements halve three times toward a point where moments peak, and grow by this much for each unit of distance.
LEVELS = 3
GROWTH = 0.35
ROW = np.sqrt(3) / 2


@dataclass(frozen=True)
class Mesh:
    """Anticlockwise triangles. `chains[i]` lists the nodes along the i-th line given, and -1 where it has no slab."""

    nodes: Floats
    triangles: Indices
    chains: list[Indices]

    @cached_property
    def corners(self) -> Floats:
        return self.nodes[self.triangles]

    @cached_property
    def areas(self) -> Floats:
        return _areas(self.corners)

    @cached_property
    def centres(self) -> Floats:
        return self.corners.mean(axis=1)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(shapely.polygons(self.corners))

    def drop_index(self) -> None:
        """The index of triangles takes a tenth of a large floor's memory. It is made again if it is needed."""
        self.__dict__.pop("_tree", None)

    def within(self, region: shapely.Geometry) -> Flags:
        shapely.prepare(region)
        return shapely.intersects_xy(region, *self.centres.T)

    @cached_property
    def in_slab(self) -> Flags:
        """The nodes that are corners of triangles."""
        return np.bincount(self.triangles.ravel(), minlength=len(self.nodes)) > 0

    def holding(self, points: Floats) -> Indices:
        """The triangle that each point lies in, or -1."""
        found = np.full(len(points), -1)
        point, triangle = self._tree.query(shapely.points(points), "intersects")
        found[point] = triangle
        return found

    def near(self, region: shapely.Geometry) -> Indices:
        return self._tree.query(region, "intersects")

    def beside(self, shapes: np.ndarray) -> Indices:
        """Pairs of a shape and a triangle whose bounding boxes meet."""
        return self._tree.query(shapes)

    def shares(self, region: shapely.Geometry) -> Floats:
        """How much of each triangle's area a region covers."""
        touched = self.near(region)
        shapely.prepare(region)
        cut = touched[~shapely.covers(region, self._tree.geometries[touched])]
        shares = np.zeros(len(self.triangles))
        shares[touched] = 1.0
        shares[cut] = shapely.area(shapely.intersection(self._tree.geometries[cut], region)) / self.areas[cut]
        return shares

    def locate(self, points: Floats) -> tuple[Indices, Floats]:
        """The nearest triangle to each point, and the point's area coordinates in it."""
        found = nearest(self._tree, points)
        return found, self.coordinates(found, points)

    def coordinates(self, triangles: Indices, points: Floats) -> Floats:
        arms = self.corners[triangles] - points[:, None]
        return cross(arms[:, [1, 2, 0]], arms[:, [2, 0, 1]]) / (2 * self.areas[triangles, None])

    def merged(self, chosen: Flags) -> list[shapely.Polygon]:
        """The connected patches that these triangles make."""
        if not chosen.any():
            return []
        return list(shapely.get_parts(shapely.coverage_union_all(shapely.polygons(self.corners[chosen]))))


def nearest(regions: shapely.STRtree, points: Floats) -> Indices:
    """The region that holds each point, or else the nearest. Most are held, which is much quicker to find."""
    shapes = shapely.points(points)
    found = np.full(len(points), -1)
    point, region = regions.query(shapes, "intersects")
    found[point] = region
    outside = found < 0
    found[outside] = regions.query_nearest(shapes[outside], all_matches=False)[1]
    return found


def make_mesh(
    slab: shapely.Geometry,
    lines: Sequence[Floats],
    peaks: Floats,
    size: float,
    tolerance: float,
    frame: Sequence[float] = (),
) -> Mesh:
    """Mesh `slab` with elements of `size`, finer near `peaks`. Points within `tolerance` of each other become one.

    The first lines, one for each entry of `frame`, keep their nodes off the slab too. That entry is their longest step.
    """
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(slab))]
    drawing = Arrangement([*rings, *lines], tolerance)
    sizing = _Sizing(size, peaks)
    steps: dict[tuple[int, int], float] = {}
    for chain, step in zip(drawing.chains[len(rings) :], frame, strict=False):
        steps |= {(min(pair), max(pair)): step for pair in pairwise(chain)}
    points, routes = _divide(drawing, sizing, steps)
    triangles = np.empty((0, 3), dtype=np.int64)
    if rings:
        outlines = [drawing.vertices[chain] for chain in drawing.chains[: len(rings)]]
        points, triangles = _fill(slab, outlines, drawing, points, routes, sizing, tolerance)
    chains = [np.array(_follow(chain, routes)) for chain in drawing.chains[len(rings) :]]
    used = np.unique(np.concatenate([triangles.ravel(), *chains[: len(frame)]]))
    number = np.full(len(points), -1)
    number[used] = np.arange(len(used))
    return Mesh(points[used], number[triangles], [number[chain] for chain in chains])


def _fill(
    slab: shapely.Geometry,
    outlines: list[Floats],
    drawing: Arrangement,
    points: Floats,
    routes: "Routes",
    sizing: "_Sizing",
    tolerance: float,
) -> tuple[Floats, Indices]:
    """The nodes, with those inside the slab added, and the triangles."""
    fixed = len(points)
    edges = shapely.linestrings(drawing.vertices[drawing.segments()])
    lone = shapely.points(drawing.vertices)
    points = np.concatenate([points, _lattice(slab, shapely.STRtree([*edges, *lone]), sizing)])
    for _ in range(2):
        points = _relax(points, _triangulate(points, outlines), fixed)
    triangles = _triangulate(points, outlines)
    for _ in range(6):
        extra = _halve_missing_edges(points, triangles, routes, slab, tolerance)
        if not len(extra):
            break
        points = np.concatenate([points, extra])
        triangles = _triangulate(points, outlines)
    return points, triangles


class _Sizing:
    def __init__(self, size: float, peaks: Floats) -> None:
        self.largest = size
        self.smallest = size / 2**LEVELS
        self._peaks = KDTree(peaks) if len(peaks) else None

    def at(self, points: Floats) -> Floats:
        if self._peaks is None:
            return np.full(len(points), self.largest)
        return np.minimum(self.largest, self.smallest + GROWTH * self._peaks.query(points)[0])


Routes = dict[tuple[int, int], list[int]]


def _divide(drawing: Arrangement, sizing: _Sizing, steps: dict[tuple[int, int], float]) -> tuple[Floats, Routes]:
    """Nodes along every segment at the local size, and each segment's nodes from end to end."""
    vertices = drawing.vertices
    points, count = [vertices], len(vertices)
    routes: Routes = {}
    for start, end in drawing.segments().tolist():
        along = vertices[end] - vertices[start]
        length = float(np.hypot(*along))
        shares = np.linspace(0, 1, int(2 * length / sizing.smallest) + 2)
        middles = vertices[start] + (shares[1:] + shares[:-1])[:, None] / 2 * along
        sizes = np.minimum(sizing.at(middles), steps.get((start, end), np.inf))
        passed = np.concatenate([[0], np.cumsum(length * shares[1] / sizes)])
        pieces = max(1, int(passed[-1] + 0.7))
        cuts = np.interp(np.arange(1, pieces) * passed[-1] / pieces, passed, shares)
        points.append(vertices[start] + cuts[:, None] * along)
        routes[start, end] = [start, *range(count, count + pieces - 1), end]
        count += pieces - 1
    return np.concatenate(points), routes


def _follow(chain: list[int], routes: Routes) -> list[int]:
    nodes = chain[:1]
    for start, end in pairwise(chain):
        nodes += (routes[start, end] if start < end else routes[end, start][::-1])[1:]
    return nodes


def _lattice(slab: shapely.Geometry, obstacles: shapely.STRtree, sizing: _Sizing) -> Floats:
    """Inner nodes from nested equilateral lattices, each used where the mesh should be that fine."""
    shapely.prepare(slab)
    left, bottom, right, top = slab.bounds
    step = sizing.largest
    cells = []
    for row in range(-1, int((top - bottom) / (step * ROW)) + 2):
        y = bottom + row * step * ROW
        band = shapely.clip_by_rect(slab, left - step, y - step, right + step, y + 2 * step)
        # Row by row, so that a long thin floor lying askew does not fill its whole bounding box.
        for part in shapely.get_parts(band):
            first, last = ((x - left) / step - row / 2 for x in part.bounds[::2])
            columns = np.arange(int(np.floor(first)) - 2, int(last) + 2)
            cells.append(np.column_stack([columns, np.full(len(columns), row)]))
    grid = np.unique(np.concatenate(cells), axis=0)
    basis = np.array([[1, 0], [0.5, ROW]])
    origin = np.array([left, bottom])
    found = [origin + grid @ basis * step]
    for _ in range(LEVELS):
        grid = grid[sizing.at(origin + grid @ basis * step) < 1.5 * step] if len(found) > 1 else grid
        step /= 2
        added = (2 * grid[:, None] + np.array([[1, 0], [0, 1], [1, 1]])).reshape(-1, 2)
        points = origin + added @ basis * step
        found.append(points[sizing.at(points) < 1.45 * step])
        grid = np.concatenate([2 * grid, added])
    points = np.concatenate(found)
    points = points[shapely.contains_xy(slab, *points.T)]
    crowded = obstacles.query(shapely.points(points), "dwithin", 0.55 * sizing.at(points))[0]
    return np.delete(points, crowded, axis=0)


def _triangulate(points: Floats, outlines: list[Floats]) -> Indices:
    # Four distant corners keep the slab's straight edges off the convex hull, where Qhull leaves slivers.
    low, high = points.min(axis=0), points.max(axis=0)
    reach = (high - low).max()
    frame = (low + high) / 2 + 2 * reach * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    triangles = Delaunay(np.concatenate([points, frame])).simplices.astype(np.int64)
    triangles = triangles[(triangles < len(points)).all(axis=1)]
    corners = points[triangles]
    inside = np.zeros(len(triangles), dtype=bool)
    centres = corners.mean(axis=1)
    for outline in outlines:
        if len(outline) > 3:
            ring = shapely.Polygon(outline)
            shapely.prepare(ring)
            near = np.flatnonzero(((centres >= outline.min(axis=0)) & (centres <= outline.max(axis=0))).all(axis=1))
            inside[near] ^= shapely.contains_xy(ring, *centres[near].T)
    longest = ((corners - corners[:, [1, 2, 0]]) ** 2).sum(axis=2).max(axis=1)
    return triangles[inside & (_areas(corners) > 1e-6 * longest)]


def _areas(corners: Floats) -> Floats:
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def _neighbours(triangles: Indices, count: int) -> csr_array:
    starts, ends = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
    graph = csr_array((np.ones(len(starts)), (starts, ends)), shape=(count, count))
    return graph + graph.T


def _relax(points: Floats, triangles: Indices, fixed: int) -> Floats:
    """Move each free node to the middle of its neighbours."""
    graph = _neighbours(triangles, len(points))
    weights = graph.sum(axis=1)
    free = np.flatnonzero(weights[fixed:] > 0) + fixed
    points = points.copy()
    for _ in range(2):
        points[free] = (graph @ points)[free] / weights[free, None]
    return points


def _halve_missing_edges(
    points: Floats, triangles: Indices, routes: Routes, slab: shapely.Geometry, tolerance: float
) -> Floats:
    """New nodes that halve each piece of a line that the triangles cut across. `routes` gains them."""
    pieces = [(key, pair) for key, route in routes.items() for pair in pairwise(route)]
    pairs = np.array([pair for _, pair in pieces])
    ends = points[pairs]
    middles = ends.mean(axis=1)
    missing = _neighbours(triangles, len(points))[pairs[:, 0], pairs[:, 1]] == 0
    missing &= np.hypot(*(ends[:, 1] - ends[:, 0]).T) > tolerance
    missing[missing] = shapely.dwithin(slab, shapely.points(middles[missing]), tolerance / 2)
    for number, index in enumerate(np.flatnonzero(missing), len(points)):
        key, (_, end) = pieces[index]
        routes[key].insert(routes[key].index(end), number)
    return middles[missing]
