"""Straight cuts through the slab, and the section, steel and forces across each."""

import copy
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import shapely
from scipy.sparse import csr_array, vstack

from soffit.mechanics.storeys.arrays import Flags, Floats, Indices, rotation
from soffit.mechanics.storeys.structure import Structure

OF_SUPPORT, NECK, OF_PANEL, OWN = range(4)
# Each needs a copy of its triangle's strain matrix, which would be a large floor's peak of memory.
_PIECES_AT_ONCE = 20_000


class Placed(NamedTuple):
    """One strip: the two ends of each of its cuts. `owner` numbers its support, neck, panel or entry in the job."""

    ends: Floats
    family: int
    owner: int
    way: int


class Pieces(NamedTuple):
    """Where cuts cross triangles, between two distances along the cut. `share` is of the chord across the triangle."""

    cut: Indices
    triangle: Indices
    start: Floats
    end: Floats
    share: Floats


class Crossings(NamedTuple):
    """Where cuts cross the webs that run along their strips: at a `place` from −1 at one end of the element to 1."""

    cut: Indices
    element: Indices
    place: Floats
    cosine: Floats


@dataclass(frozen=True)
class CutSections:
    """The gross section of each cut. `centroid` is below its top, and `level` below the nodes."""

    area: Floats
    inertia: Floats
    centroid: Floats
    level: Floats
    height: Floats

    @property
    def modulus(self) -> Floats:
        """[face, cut], signed so that a moment over it is the face's tension."""
        return self.inertia / np.array([self.height - self.centroid, -self.centroid])

    def stresses(self, forces: Floats) -> Floats:
        """From [..., pull moment, cut] to [..., face, cut]."""
        return forces[..., :1, :] / self.area + forces[..., 1:, :] / self.modulus


class Cuts:
    """Each has the `family`, `owner` and `way` of its `strip`. A panel's cuts keep to that panel."""

    def __init__(self, structure: Structure, placed: list[Placed], panel_of_triangle: Indices, webs: bool) -> None:
        self._structure, self._webs = structure, webs
        self.strip = np.repeat(np.arange(len(placed)), [len(each.ends) for each in placed])
        self.family, self.owner, self.way = np.reshape([each[1:] for each in placed], (-1, 3))[self.strip].T
        self._lines = np.concatenate([np.empty((0, 2, 2)), *(each.ends for each in placed)])
        pieces = self._pieces()
        own = (self.family != OF_PANEL)[pieces.cut] | (panel_of_triangle[pieces.triangle] == self.owner[pieces.cut])
        if not webs:
            # A joint that beams frame into carries their moments, which are not the slab's.
            framed = np.isin(structure.mesh.triangles, structure.beams.ends).any(axis=1) & structure.slabs.joints
            own &= ~framed[pieces.triangle]
        self.pieces = Pieces(*(each[own] for each in pieces))

    def chosen(self, kept: Flags) -> Self:
        other = copy.copy(self)
        other.__dict__ = {"_structure": self._structure, "_webs": self._webs}
        for name in ("strip", "family", "owner", "way", "_lines"):
            setattr(other, name, getattr(self, name)[kept])
        pieces = Pieces._make(each[kept[self.pieces.cut]] for each in self.pieces)
        other.pieces = pieces._replace(cut=(np.cumsum(kept) - 1)[pieces.cut])
        return other

    def joined(self, other: Self) -> Self:
        """These cuts, and then the others."""
        both = copy.copy(self)
        both.__dict__ = {"_structure": self._structure, "_webs": self._webs}
        for name in ("family", "owner", "way", "_lines"):
            setattr(both, name, np.concatenate([getattr(self, name), getattr(other, name)]))
        both.strip = np.append(self.strip, other.strip + self.strip.max(initial=0) + 1)
        later = other.pieces._replace(cut=other.pieces.cut + len(self))
        both.pieces = Pieces(*(np.concatenate(pair) for pair in zip(self.pieces, later, strict=True)))
        return both

    def __len__(self) -> int:
        return len(self._lines)

    @cached_property
    def _length(self) -> Floats:
        return np.hypot(*(self._lines[:, 1] - self._lines[:, 0]).T)

    @cached_property
    def _tangent(self) -> Floats:
        return (self._lines[:, 1] - self._lines[:, 0]) / self._length[:, None]

    @cached_property
    def direction(self) -> Floats:
        """Along the strip, in plan."""
        return self._tangent @ rotation(-np.pi / 2)

    @cached_property
    def normal(self) -> Floats:
        """The weights of xx, yy and xy, along the bars' axes, in what acts square to each cut."""
        c, s = (self.direction @ rotation(-self._structure.layout.angle)).T
        return np.column_stack([c * c, s * s, 2 * c * s])

    def _pieces(self) -> Pieces:
        mesh, margin = self._structure.mesh, 1e-4 * self._structure.size
        low, high = self._lines.min(axis=1) - margin, self._lines.max(axis=1) + margin
        cut, triangle = mesh.beside(shapely.box(*low.T, *high.T))
        ahead = self._ahead(cut, triangle)
        along = np.einsum("pcd,pd->pc", mesh.corners[triangle] - self._lines[cut, :1], self._tangent[cut])
        crossed = (ahead < 0) != (ahead[:, [1, 2, 0]] < 0)
        share = ahead / np.where(crossed, ahead - ahead[:, [1, 2, 0]], 1.0)
        at = along + share * (along[:, [1, 2, 0]] - along)
        first, last = np.where(crossed, at, np.inf).min(axis=1), np.where(crossed, at, -np.inf).max(axis=1)
        start, end = np.maximum(first, -margin), np.minimum(last, self._length[cut] + margin)
        inside = np.divide(end - start, last - first, out=np.zeros(len(cut)), where=end > start)
        return Pieces(*(each[end > start] for each in (cut, triangle, start, end, inside)))

    def _ahead(self, cut: Indices, triangle: Indices) -> Floats:
        """How far each corner lies beyond the cut. None lies exactly on it."""
        arms = self._structure.mesh.corners[triangle] - self._lines[cut, :1]
        ahead = np.einsum("pcd,pd->pc", arms, self.direction[cut])
        least = 1e-6 * self._structure.size
        return np.where(np.abs(ahead) < least, least, ahead)

    @cached_property
    def _crossings(self) -> Crossings:
        beams = self._structure.beams
        webs = np.flatnonzero((beams.slab > 0) & self._webs)
        ends = self._structure.mesh.nodes[beams.ends[webs]]
        cut, web = shapely.STRtree(shapely.linestrings(ends)).query(shapely.linestrings(self._lines))
        arms = ends[web] - self._lines[cut, :1]
        first, last = np.einsum("pcd,pd->cp", arms, self.direction[cut])
        cosine = np.abs((beams.tangent[webs[web]] * self.direction[cut]).sum(axis=1))
        kept = ((first < 0) != (last < 0)) & (cosine > 0.5) & (self.family[cut] != OF_PANEL)
        share = first / np.where(kept, first - last, 1.0)
        at = ((arms[:, 0] + share[:, None] * (arms[:, 1] - arms[:, 0])) * self._tangent[cut]).sum(axis=1)
        kept &= (at >= 0) & (at < self._length[cut])
        return Crossings(*(each[kept] for each in (cut, webs[web], 2 * share - 1, cosine)))

    @cached_property
    def width(self) -> Floats:
        return self.in_slab(np.ones(len(self.pieces.cut)))

    @cached_property
    def _reach(self) -> Floats:
        """The distances along each cut between which it is in the slab."""
        first, last = self._length.copy(), np.zeros(len(self))
        np.minimum.at(first, self.pieces.cut, self.pieces.start)
        np.maximum.at(last, self.pieces.cut, self.pieces.end)
        return np.column_stack([first, last])

    @cached_property
    def ends(self) -> Floats:
        return self._lines[:, :1] + self._reach[:, :, None] * self._tangent[:, None]

    @cached_property
    def centre(self) -> Floats:
        return self.ends.mean(axis=1)

    @property
    def whole(self) -> Flags:
        """The cuts that run from one free edge to another."""
        tolerance = self._structure.layout.tolerance
        return (self._reach[:, 0] > tolerance) & (self._reach[:, 1] < self._length - tolerance)

    def in_slab(self, by_piece: Floats) -> Floats:
        """The integral along each cut."""
        return np.bincount(self.pieces.cut, by_piece * (self.pieces.end - self.pieces.start), len(self)).astype(float)

    def _total(self, by_piece: Floats, by_crossing: Floats) -> Floats:
        return self.in_slab(by_piece) + np.bincount(
            self._crossings.cut, by_crossing * self._crossings.cosine, len(self)
        )

    def along(self, by_point: Floats) -> Floats:
        """The sum over each cut of something that every integration point has in its own direction, such as bars."""
        count, (cut, triangle, *_) = self._structure.count, self.pieces
        in_slab = self.normal[cut, 0] * by_point[triangle] + self.normal[cut, 1] * by_point[count + triangle]
        return self._total(in_slab, by_point[2 * count + self._crossings.element])

    def band(self, start: Floats, end: Floats, width: float) -> tuple[Floats, Floats]:
        """For a pull spread evenly over a straight band: the share of it that acts square to each cut, and how far
        along the band, from 0 to 1, the cut lies."""
        run = self.direction @ (end - start)
        cosine = np.abs(run) / np.hypot(*(end - start))
        crosses = cosine > 0.1
        along = ((self._lines[:, 0] - start) * self.direction).sum(axis=1) / np.where(crosses, run, 1.0)
        middle = ((start + along[:, None] * (end - start) - self._lines[:, 0]) * self._tangent).sum(axis=1)
        half = max(width / 2, self._structure.layout.tolerance) / np.maximum(cosine, 0.1)
        inside = np.minimum(self._length, middle + half) - np.maximum(0, middle - half)
        return np.maximum(inside, 0) / (2 * half) * cosine * (crosses & (along >= 0) & (along <= 1)), along

    @cached_property
    def _web_depth(self) -> Floats:
        """From the top of the slab to the soffit of each web that is crossed."""
        beams = self._structure.beams
        webs = self._crossings.element.tolist()
        return beams.slab[webs] + np.array([sum(height for _, height in beams.layers[web]) for web in webs])

    @cached_property
    def soffit(self) -> Floats:
        """The width of each cut at its lowest level: that of its deepest drop or beam, if it has one."""
        structure, lowest = self._structure, self.section.height * (1 - 1e-6)
        breadth = np.array([structure.beams.layers[web][-1][0] for web in self._crossings.element])
        deepest = structure.slabs.thickness[self.pieces.triangle] >= lowest[self.pieces.cut]
        return self._total(deepest.astype(float), breadth * (self._web_depth >= lowest[self._crossings.cut]))

    @cached_property
    def section(self) -> CutSections:
        slabs, beams = self._structure.slabs, self._structure.beams
        triangles, webs = self.pieces.triangle, self._crossings.element
        thickness, offset = slabs.thickness[triangles], slabs.offset[triangles]
        web, depth = beams.area[webs], beams.depth[webs]
        area = self._total(thickness, web)
        level = self._total(thickness * offset, web * depth) / area
        second = self._total(thickness**3 / 12 + thickness * offset**2, beams.inertia[webs] + web * depth**2)
        height, base = np.zeros((2, len(self)))
        np.maximum.at(height, self.pieces.cut, thickness)
        np.maximum.at(height, self._crossings.cut, self._web_depth)
        np.maximum.at(base, self.pieces.cut, slabs.base[triangles])
        return CutSections(area, second - area * level**2, level + base / 2, level, height)

    def moments(self) -> csr_array:
        return self.forces()[len(self) :]

    def forces(self) -> csr_array:
        """The matrix that takes displacements found with the present flexibility to the pull on each cut, and then to
        the moment about each one's centroid."""
        structure, level, (cut, triangle, start, end, share) = self._structure, self.section.level, self.pieces

        def summed(cuts: Indices, weights: Floats, depth: Floats, pull: csr_array, moment: csr_array) -> csr_array:
            total = csr_array((weights, (cuts, np.arange(len(cuts)))), shape=(len(level), len(cuts)))
            return csr_array(vstack([total @ pull, total @ moment + (total * (depth - level[cuts])) @ pull]))

        # From edge to edge, the forces at the nodes give exactly what statics asks. Other cuts sum the stresses.
        edges = shapely.dwithin(structure.layout.slab.boundary, shapely.points(self.ends), structure.layout.tolerance)
        exact, offset = edges.all(axis=1)[cut], structure.slabs.offset[triangle]
        own, within = cut[exact], triangle[exact]
        slab = structure.opening_forces(within, self._ahead(own, within), self.direction[own])
        found = summed(own, share[exact], offset[exact], *slab)
        for some in np.array_split(np.flatnonzero(~exact), 1 + len(cut) // _PIECES_AT_ONCE):
            own, within = cut[some], triangle[some]
            middles = self._lines[own, 0] + (start[some] + end[some])[:, None] / 2 * self._tangent[own]
            slab = structure.slab_forces(within, structure.mesh.coordinates(within, middles), self.normal[own])
            found += summed(own, end[some] - start[some], offset[some], *slab)
        cut, webs, places, cosine = self._crossings
        if len(webs):
            found += summed(cut, cosine, structure.beams.depth[webs], *structure.web_forces(webs, places))
        return found


def cut_forces(matrix: csr_array, displacements: Iterable[Floats]) -> Floats:
    """[load, pull moment, cut], from `Cuts.forces` and batches of displacements."""
    return np.concatenate([(matrix @ rows.T).T.reshape(len(rows), 2, -1) for rows in displacements])
