"""The finite-element model of a storey, for a modulus of one: displacements are to be divided by the real one.

Cracking and creep act at *integration points*: every triangle's x direction, then every triangle's y direction, then
every beam element. A point's *flexibility ratio* is its flexibility over that of the gross section. Arrays of
curvatures and moments hold the points, followed by every triangle's twist. Every point `bends` but those in joints.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array, diags_array, vstack

from soffit.mechanics.storeys import elements
from soffit.mechanics.storeys.arrays import Flags, Floats, Indices
from soffit.mechanics.storeys.beams import BeamElements
from soffit.mechanics.storeys.cholesky import Cholesky
from soffit.mechanics.storeys.extremes import added_effects, added_face_moments
from soffit.mechanics.storeys.layout import Layout, lines_of
from soffit.mechanics.storeys.mesh import Mesh, make_mesh
from soffit.mechanics.storeys.slabs import SlabElements
from soffit.mechanics.storeys.stability import loose_parts
from soffit.mechanics.storeys.supports import make_supports

# The slab over a column is this many times stiffer than the plate.
JOINT = 1e4
# Springs too weak to carry load hold the slab in its own plane, and the slopes of a node that only hinges meet.
DRIFT = 1e-10
HINGE = 1e-7
# A beam has at least this many elements.
BEAM_ELEMENTS = 12


class UnsupportedError(Exception):
    """These `beams`, and these `pieces` of slab, can fall or tip."""

    def __init__(self, beams: list[int], pieces: list[shapely.Polygon]) -> None:
        self.beams, self.pieces = beams, pieces


@dataclass(frozen=True)
class _Block:
    """Elements of one kind: their unknowns, weighted strain matrices, and places in the solver."""

    unknowns: Indices
    strain: Floats
    slots: np.ndarray


class Structure:
    """`twist_held` are the beams that nothing held against twisting, and that are now held at their supports."""

    def __init__(self, layout: Layout, size: float) -> None:
        self.layout, self.size = layout, size
        self.mesh = mesh = _mesh(layout, size)
        self.count = len(mesh.triangles)
        self.slabs = slabs = SlabElements.of(layout, mesh)
        chains = mesh.chains[len(layout.walls) :][: len(layout.beams)]
        self.beams = beams = BeamElements.of(layout, mesh, slabs, chains)
        self.supports = supports = make_supports(layout, mesh, beams, slabs.joints, size)
        self.twist_held = self._require_support()
        self.points = 2 * self.count + len(beams.ends)
        self.bends = np.concatenate([~slabs.joints, ~slabs.joints, ~(supports.rigid | beams.buried)])
        self.places = np.concatenate([mesh.centres, mesh.centres, beams.centres])
        self.ratio = np.concatenate([slabs.ratio, slabs.ratio, beams.ratio])
        self.width = 5 if layout.prestressed or beams.slab.any() or slabs.offset.any() else 3
        self.unknowns = self.width * len(mesh.nodes)

        links = np.concatenate([mesh.triangles[:, side] for side in elements.SIDES] + [beams.ends, supports.links])
        self._solver = Cholesky(mesh.nodes, links, self.width)
        self._support = self._block(supports.node[:, None], 3, supports.arms[:, None])
        self._link = self._block(supports.links, 3, elements.link_strains(mesh.nodes[supports.links]))
        bare = np.flatnonzero(~mesh.in_slab)[:, None]
        self._hinge = self._block(bare, 3, np.tile(np.eye(3), (len(bare), 1, 1, 1)))

        turn = elements.strain_rotation(layout.angle)
        root_area = np.sqrt(mesh.areas)[:, None, None, None]
        curvatures = turn @ elements.plate_curvatures(mesh.corners) * root_area / 3**0.5
        self._plate = self._block(mesh.triangles, 3, curvatures)
        bending = self._mean_strains(self._plate, mesh.areas)
        own = (5 * np.arange(2)[:, None] + np.arange(self.width)).ravel()
        self._beam = self._block(beams.ends, self.width, beams.strain[..., own])
        self.beam_curvature, self.beam_stretch, _ = self._mean_strains(self._beam, beams.length)
        self._strain = csr_array(vstack([*bending[:2], self.beam_curvature, bending[2], self.beam_stretch]))
        self.measure = np.concatenate([mesh.areas, mesh.areas, beams.length, mesh.areas, beams.length])
        if self.width == 5:
            stretch = turn @ elements.membrane_strains(mesh.corners, slabs.offset) * root_area
            # Only in a drop do the slopes stretch the slab.
            self._stretched = np.arange(5) if slabs.offset.any() else np.arange(3, 5)
            stretch = stretch.reshape(self.count, 1, 3, 3, 5)[..., self._stretched].reshape(self.count, 1, 3, -1)
            self._membrane = self._block(mesh.triangles, self._stretched, stretch)
            nodes = np.arange(len(mesh.nodes))[:, None]
            self._drift = self._block(nodes, np.arange(3, 5), np.tile(np.eye(3, 2), (len(nodes), 1, 1, 1)))
        self._flexibility = np.empty(0)

    @cached_property
    def parts(self) -> Indices:
        """Of each integration point: its beam, or a square of slab half a typical span wide."""
        squares = np.unique(np.floor(2 * self.mesh.centres / self.layout.span + 0.377) @ [1e6, 1], return_inverse=True)[
            1
        ]
        return np.concatenate([squares, squares, squares.max(initial=-1) + 1 + self.beams.beam])

    @cached_property
    def sizes(self) -> Floats:
        """The volume that each integration point stands for."""
        slab = self.mesh.areas * self.slabs.thickness
        return np.concatenate([slab, slab, self.beams.length * (self.beams.area + self.beams.flange * self.beams.slab)])

    def _require_support(self) -> Flags:
        mesh, beams = self.mesh, self.beams
        falling, spinning = loose_parts(mesh, beams, self.supports, self.size)
        twisting = np.bincount(beams.beam, spinning & (beams.beside < 0), len(self.layout.beams)) > 0
        if self.supports.hold_twist(beams, twisting):
            falling = loose_parts(mesh, beams, self.supports, self.size)[0]
        if falling.any():
            loose = np.unique(beams.beam[falling[beams.ends].all(axis=1)]).tolist()
            raise UnsupportedError(loose, mesh.merged(falling[mesh.triangles].sum(axis=1) == 3))
        return twisting

    def _block(self, nodes: Indices, own: int | Indices, strain: Floats) -> _Block:
        """`own` are the unknowns that it has at each node, or how many of the first."""
        own = np.arange(own) if isinstance(own, int) else own
        unknowns = (nodes[:, :, None] * self.width + own).reshape(len(nodes), nodes.shape[1] * len(own))
        return _Block(unknowns, np.ascontiguousarray(strain), self._solver.slots(unknowns))

    def _mean_strains(self, block: _Block, measure: Floats) -> list[csr_array]:
        mean = block.strain.sum(axis=1) / np.sqrt(block.strain.shape[1] * measure)[:, None, None]
        return [self._matrix(block.unknowns, mean[:, row]) for row in range(3)]

    def _matrix(self, unknowns: Indices, values: Floats) -> csr_array:
        pattern = (unknowns.astype(np.int32).ravel(), np.arange(len(values) + 1, dtype=np.int32) * values.shape[1])
        return csr_array((values.ravel(), *pattern), shape=(len(values), self.unknowns))

    def set_flanges(self, widths: Floats) -> None:
        """The gross stiffness does not depend on them, so nothing need be factored again."""
        self.beams.flange = widths
        if len(self._flexibility):
            self._rigidities(self._flexibility)

    def set_restraint(self, share: Floats) -> None:
        """The share of its gross stiffness that counts, for each spring of a column or a wall."""
        if not np.array_equal(share, self.supports.share):
            self.supports.share, self._flexibility = share, np.empty(0)

    def uncrack(self) -> None:
        self.set_flexibility(np.ones(self.points))

    def set_flexibility(self, flexibility: Floats) -> None:
        """Assemble and factor the stiffness for this flexibility ratio at every integration point."""
        if np.array_equal(flexibility, self._flexibility):
            return
        self._flexibility = flexibility.copy()
        self._rigidities(flexibility)
        solver, thickness = self._solver, self.layout.thickness
        blocks = [
            (self._plate, self._bending),
            (self._beam, self._web),
            (self._support, self.supports.stiffness),
            (self._link, self.supports.ties),
            (self._hinge, np.tile(HINGE * thickness**3 / 12 * np.diag([0.0, 1, 1]), (len(self._hinge.slots), 1, 1))),
        ]
        if self.width == 5:
            blocks.append((self._membrane, self._stretching))
            blocks.append((self._drift, np.tile(DRIFT * thickness * np.eye(3), (len(self.mesh.nodes), 1, 1))))
        solver.clear()
        for block, rigidity in blocks:
            solver.add(block.slots, block.strain, rigidity)
        solver.factor()

    def _rigidities(self, flexibility: Floats) -> None:
        slabs, poisson = self.slabs, self.layout.poisson
        x, y, beams = np.split(flexibility, [self.count, 2 * self.count])
        gross = slabs.ratio * slabs.thickness**3 / 12 * np.where(slabs.joints, JOINT, 1.0)
        self._bending = elements.orthotropic(x, y, poisson) * gross[:, None, None]
        self._web, self._flange = self.beams.rigidity(beams, x, y)
        if self.width == 5:
            # A cracked drop also loses the stiffness that it gains from hanging below the slab.
            x, y = (np.where(slabs.offset != 0, along, 1.0) for along in (x, y))
            self._stretching = elements.orthotropic(x, y, poisson) * (slabs.ratio * slabs.thickness)[:, None, None]

    def displacements(self, loads: Floats, more: csr_array | None = None) -> Floats:
        """A row for each row of `loads`, and then for each of `more`."""
        return self._solver.solve(loads, more)

    def solve(self, load: Floats, more: csr_array | None = None, free: Floats | None = None) -> tuple[Floats, Floats]:
        """Displacements under `load` and under each row of `more`, and the moments under the first.

        That also has the stress-free curvatures `free`.
        """
        beams = slice(2 * self.count, self.points)
        if free is not None:
            free = np.concatenate([free, self.beams.lever * free[beams]])
            load = load + (self._stress(free) * self.measure) @ self._strain
        displacements = self.displacements(load[None], more)
        strains = self._strain @ displacements[0] - (0.0 if free is None else free)
        moments, pull = np.split(self._stress(strains), [self.points + self.count])
        moments[beams] += pull * self.beams.lever + strains[beams] * self._flange
        return displacements, moments

    def _stress(self, strains: Floats) -> Floats:
        slab, web = self._bending, self._web
        x, y, bend, twist, stretch = np.split(strains, np.cumsum([self.count, self.count, len(web), self.count]))
        moments = slab[:, 0, 0] * x + slab[:, 0, 1] * y, slab[:, 0, 1] * x + slab[:, 1, 1] * y
        return np.concatenate([*moments, web[:, 0, 0] * bend, slab[:, 2, 2] * twist, web[:, 1, 1] * stretch])

    def curvatures(self, displacement: Floats) -> Floats:
        return (self._strain @ displacement)[: self.points + self.count]

    def face_moments(self, moments: Floats) -> Floats:
        """Each point's moment plus and minus its twisting moment (Wood and Armer). A beam's twist is not counted."""
        twist = moments[self.points :]
        return moments[: self.points] + np.outer([1, -1], np.concatenate([twist, twist, 0 * self.beams.length]))

    def added_face_moments(self, displacements: Floats, sustained: int) -> Floats:
        """The most that any choice of rows adds to `face_moments`, for the bottom; and the least, for the top.

        The first `sustained` rows are left out.
        """
        slab = added_face_moments(self._strain, self.points, self._bending, displacements, sustained)
        beams = np.zeros((2, len(self._web)))
        if len(displacements) > sustained and len(self._web):
            [beams] = added_effects([self._beam_moments()], displacements, sustained)
        return np.concatenate([slab.reshape(2, 2, -1), np.stack([beams, beams], axis=1)], axis=2)

    def _beam_moments(self) -> csr_array:
        bending, pull = self._web[:, 0, 0] + self._flange, self._web[:, 1, 1] * self.beams.lever
        return csr_array(diags_array(bending) @ self.beam_curvature + diags_array(pull) @ self.beam_stretch)

    def beam_forces(self) -> tuple[csr_array, csr_array]:
        """The matrices that take displacements to each beam element's mean moment, with its flange's, and its shear.

        Like those that follow, they hold for the present flexibility.
        """
        rise = np.diff(self._beam.strain[:, :, 0], axis=1)[:, 0] * np.sqrt(6 / self.beams.length**3)[:, None]
        return self._beam_moments(), self._matrix(self._beam.unknowns, rise * self._web[:, 0, :1])

    @cached_property
    def spring_motion(self) -> list[csr_array]:
        """The matrices that take displacements to each spring's deflection, and to each of its slopes."""
        return [self._matrix(self._support.unknowns, self._support.strain[:, 0, row]) for row in range(3)]

    def settling(self, settlement: Floats) -> Floats:
        """The load that makes each spring's support sink so far."""
        return (self.supports.vertical * self.supports.holds * settlement) @ self.spring_motion[0]

    def resultants(self, displacement: Floats) -> tuple[Floats, Floats]:
        """Each triangle's mean moments and membrane forces: both [triangle, xx yy xy], along the bars' axes."""

        def mean(block: _Block, rigidity: Floats) -> Floats:
            strains = np.einsum("epcn,en->ec", block.strain, displacement[block.unknowns])
            weights = np.sqrt(self.mesh.areas * block.strain.shape[1])
            return np.einsum("ec,ecd->ed", strains, rigidity) / weights[:, None]

        bending = mean(self._plate, self._bending)
        return bending, mean(self._membrane, self._stretching) if self.width == 5 else np.zeros(bending.shape)

    def slab_forces(self, triangles: Indices, shares: Floats, normals: Floats) -> tuple[csr_array, csr_array]:
        """The matrices that take displacements to the pull and the moment at these area coordinates in these triangles.

        `normals` weight their xx, yy and xy parts.
        """
        weights = shares @ np.linalg.inv(elements.TRIANGLE_POINTS) / np.sqrt(self.mesh.areas[triangles, None] / 3)
        moment = self._forces(self._plate, triangles, weights, (self._bending[triangles] * normals[:, None]).sum(2))
        if self.width == 3:
            return csr_array(moment.shape), moment
        weights = 1 / np.sqrt(self.mesh.areas[triangles, None])
        rigidity = (self._stretching[triangles] * normals[:, None]).sum(2)
        return self._forces(self._membrane, triangles, weights, rigidity), moment

    def opening_forces(self, triangles: Indices, ahead: Floats, normals: Floats) -> tuple[csr_array, csr_array]:
        """The same across a line through each of these triangles, as the work of opening it and of kinking it.

        `ahead` is how far each corner lies beyond the line, along its plan vector in `normals`.
        """
        beyond, normals = (ahead > 0)[:, :, None], np.repeat(normals[:, None], 3, axis=1)

        def work(block: _Block, rigidity: Floats, motion: Floats) -> csr_array:
            strain = block.strain[triangles]
            virtual = np.einsum("epcn,en->epc", strain, (motion * beyond).reshape(len(triangles), strain.shape[3]))
            stress = np.einsum("epc,ecd->epd", virtual, rigidity[triangles])
            return self._matrix(block.unknowns[triangles], np.einsum("epd,epdn->en", stress, strain))

        moment = work(self._plate, self._bending, -np.concatenate([ahead[:, :, None], normals], axis=2))
        if self.width == 3:
            return csr_array(moment.shape), moment
        return work(
            self._membrane, self._stretching, np.pad(normals, ((0, 0), (0, 0), (3, 0)))[..., self._stretched]
        ), moment

    def web_forces(self, webs: Indices, places: Floats) -> tuple[csr_array, csr_array]:
        """The same in beam elements, about the web's own centroid, at places from −1 at one end to 1."""
        weights = (1 + places[:, None] * [-(3**0.5), 3**0.5]) / np.sqrt(2 * self.beams.length[webs, None])
        moment, pull = (self._forces(self._beam, webs, weights, self._web[webs, row]) for row in range(2))
        return pull, moment

    def _forces(self, block: _Block, chosen: Indices, weights: Floats, rigidity: Floats) -> csr_array:
        _, points, components, size = block.strain.shape
        both = (weights[:, :, None] * rigidity[:, None]).reshape(len(chosen), 1, points * components)
        values = both @ block.strain.reshape(-1, points * components, size)[chosen]
        return self._matrix(block.unknowns[chosen], values[:, 0])

    def slab_deflections(self, places: Floats) -> csr_array:
        """The matrix that takes displacements to the deflection of the slab at each place."""
        triangles, shares = self.mesh.locate(places)
        weights = elements.deflection_weights(self.mesh.corners[triangles], shares)
        return self._matrix(self._plate.unknowns[triangles], weights.reshape(-1, 9))


def _mesh(layout: Layout, size: float) -> Mesh:
    """The chains are those of the walls, then of the beams."""
    lines = [wall.path for wall in layout.walls] + [beam.path for beam in layout.beams]
    steps = [np.inf] * len(layout.walls) + [max(beam.length / BEAM_ELEMENTS, size / 4) for beam in layout.beams]
    widest = max((beam.width for beam in layout.carriers), default=0.0)
    for column in layout.columns:
        near = layout.beam_lines.query(column.shape, "dwithin", widest / 2 + 2 * layout.tolerance)
        feet = shapely.shortest_line(layout.beam_lines.geometries[np.sort(near)], shapely.Point(column.at))
        lines += list(shapely.get_coordinates(feet)[::2, None])
        if column.core is None:
            lines.append(column.at[None])
        elif len(near):
            lines.append(shapely.get_coordinates(column.core.exterior))
        else:
            lines += lines_of(shapely.line_merge(column.core.exterior.intersection(layout.slab)))
    for drop in layout.drops:
        lines += lines_of(drop.region.boundary)
    return make_mesh(layout.slab, lines + layout.guides, layout.peaks, size, min(layout.tolerance, size / 8), steps)
