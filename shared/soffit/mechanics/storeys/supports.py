"""Columns and walls as springs at nodes, and the links that make a joint rigid."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from soffit.mechanics.storeys.arrays import Flags, Floats, Indices, rotation
from soffit.mechanics.storeys.beams import BeamElements
from soffit.mechanics.storeys.layout import Column, Layout, Wall
from soffit.mechanics.storeys.mesh import Mesh

# A support, and a rigid link, are this many times stiffer than the plate.
SUPPORT = 1e7
LINK = 1e5


class _Spring(NamedTuple):
    node: int
    source: int
    holds: bool
    arm: Floats
    firm: Floats
    restraint: Floats
    fibre: Floats
    sway: Floats


class Contact(NamedTuple):
    """A column or a wall holds a beam up at this node. `width` is the support's, along the beam."""

    beam: int
    node: int
    width: float


@dataclass
class Supports:
    """One entry a spring. `source` numbers its column or wall in the job. Those that `hold` carry vertical load.

    `arms` gives the spring's deflection and slopes from its node's. Against those slopes it has a `firm` stiffness,
    and a `restraint` from a storey's column or wall, of which a `share` counts. `fibre` and `sway` are as in a column.
    `links` pairs the nodes that are tied together, and `ties` is their stiffness. A beam element is `rigid` in a joint.
    """

    node: Indices
    source: Indices
    holds: Flags
    arms: Floats
    firm: Floats
    restraint: Floats
    fibre: Floats
    sway: Floats
    share: Floats
    vertical: float
    rotational: float
    links: Indices
    ties: Floats
    rigid: Flags
    contacts: list[Contact]

    @property
    def stiffness(self) -> Floats:
        springs = np.zeros((len(self.node), 3, 3))
        springs[:, 0, 0] = self.vertical * self.holds
        springs[:, 1:, 1:] = self.firm + self.restraint * self.share[:, None, None]
        return springs

    def hold_twist(self, beams: BeamElements, twisting: Flags) -> bool:
        """Holds these beams against twisting at their supports. Tells whether there was any to hold."""
        found = False
        for contact in self.contacts:
            if twisting[contact.beam]:
                own = beams.of_beam(contact.beam)
                normal = beams.tangent[own][(beams.ends[own] == contact.node).any(axis=1)][0] @ rotation(np.pi / 2)
                tied = np.append(self.links[self.links[:, 1] == contact.node, 0], contact.node)
                self.firm[np.isin(self.node, tied)] += self.rotational * np.outer(normal, normal)
                found = True
        return found


def make_supports(layout: Layout, mesh: Mesh, beams: BeamElements, joints: Flags, size: float) -> Supports:
    rotational = SUPPORT * layout.thickness**3 / 12
    tie = LINK / SUPPORT * rotational * np.diag([size**-2, 1, 1])
    springs: list[_Spring] = []
    links: list[tuple[int, int, Floats]] = []
    contacts: list[Contact] = []
    in_joint = np.bincount(mesh.triangles[joints].ravel(), minlength=len(mesh.nodes)) > 0
    rigid = in_joint[beams.ends].all(axis=1) & np.append(joints, False)[beams.beside]
    lines = shapely.STRtree(shapely.linestrings(mesh.nodes[beams.ends]))
    for column in layout.columns:
        at = layout.bearing(column)
        held = _beams_on(column, layout, mesh, beams, lines)
        anchor = _anchor(column, at, layout, mesh, [nodes[0] for nodes in held.values()])
        if anchor is None:
            continue
        # A pin stays on its node, which a wall may share: the least lever between two supports would clamp the floor.
        levered = column.footprint is not None and (in_joint[anchor] or column.restraint.any())
        firm = rotational * np.eye(2) * column.fixed
        arm = (at - mesh.nodes[anchor]) * levered
        springs.append(_Spring(anchor, column.source, True, arm, firm, column.restraint, column.fibre, column.sway))
        for number, nodes in held.items():
            own = beams.of_beam(number)
            rigid[own] |= np.isin(beams.ends[own], nodes).all(axis=1)
            links += [(anchor, node, tie) for node in nodes if node != anchor and not in_joint[[anchor, node]].all()]
            line = shapely.LineString(layout.beams[number].path)
            contacts.append(Contact(number, nodes[0], _width_along(column, line)))
    for column in layout.planted:
        node, none = int(np.argmin(np.hypot(*(mesh.nodes - column.at).T))), np.zeros((2, 2))
        springs.append(_Spring(node, column.source, False, np.zeros(2), none, column.restraint, column.fibre, none))
    on_wall = np.full(len(mesh.nodes), -1.0)
    for wall, chain in zip(layout.walls, mesh.chains, strict=False):
        springs += _wall_springs(wall, chain, mesh, rotational, layout.poisson, links)
        on_wall[chain] = np.maximum(on_wall[chain], wall.thickness)
    element, end = np.nonzero(on_wall[beams.ends] >= 0)
    touching = sorted(set(zip(beams.beam[element].tolist(), beams.ends[element, end].tolist(), strict=True)))
    contacts += [Contact(number, node, float(on_wall[node])) for number, node in touching]

    def gathered(name: str, *shape: int) -> np.ndarray:
        return np.reshape([getattr(spring, name) for spring in springs], (-1, *shape))

    arms = np.tile(np.eye(3), (len(springs), 1, 1))
    arms[:, 0, 1:] = gathered("arm", 2)
    return Supports(
        node=gathered("node").astype(np.int64),
        source=gathered("source").astype(np.int64),
        holds=gathered("holds").astype(bool),
        arms=arms,
        firm=gathered("firm", 2, 2),
        restraint=gathered("restraint", 2, 2),
        fibre=gathered("fibre", 2, 2),
        sway=gathered("sway", 2, 2),
        share=np.ones(len(springs)),
        vertical=rotational / size**2,
        rotational=rotational,
        links=np.array([link[:2] for link in links], dtype=np.int64).reshape(-1, 2),
        ties=np.reshape([link[2] for link in links], (-1, 3, 3)),
        rigid=rigid,
        contacts=contacts,
    )


def _beams_on(
    column: Column, layout: Layout, mesh: Mesh, beams: BeamElements, lines: shapely.STRtree
) -> dict[int, list[int]]:
    """The nodes by which each beam that touches a column is tied to it. The nearest to its centre comes first."""
    shape, held = column.shape, {}
    widest = max((beam.width for beam in layout.beams), default=0.0) if len(lines.geometries) else 0.0
    near = lines.query(shape, "dwithin", widest / 2 + 2 * layout.tolerance)
    gaps = shapely.distance(shape, lines.geometries[near])
    for number in np.unique(beams.beam[near]).tolist():
        beam, own = layout.beams[number], beams.beam[near] == number
        # A rib often runs exactly along a column's face, and rounding must not decide whether it rests there.
        if gaps[own].min() > (layout.tolerance / 10 if beam.rib else beam.width / 2 + 2 * layout.tolerance):
            continue
        nodes = np.unique(beams.ends[near[own]])
        nodes = nodes[np.argsort(np.hypot(*(mesh.nodes[nodes] - column.at).T), kind="stable")]
        inside = np.zeros(len(nodes), dtype=bool)
        ends = beams.ends[beams.of_beam(number)].ravel()[[0, -1]]
        if column.core is not None and not np.isin(ends[list(beam.releases)], nodes).any():
            inside = shapely.dwithin(column.core, shapely.points(mesh.nodes[nodes]), layout.tolerance / 2)
        inside[0] = True
        held[number] = nodes[inside].tolist()
    return held


def _anchor(column: Column, at: Floats, layout: Layout, mesh: Mesh, on_beams: list[int]) -> int | None:
    """The node that a column holds: in the slab over it, or else on the nearest of its beams."""
    shape = column.shape if column.core is None else column.core
    nodes = np.unique(mesh.triangles[mesh.near(shape.buffer(layout.tolerance))])
    nodes = nodes[shapely.dwithin(shape, shapely.points(mesh.nodes[nodes]), 1.5 * layout.tolerance)]
    nodes = nodes if len(nodes) else np.array(on_beams, dtype=np.int64)
    return int(nodes[np.argmin(np.round(np.hypot(*(mesh.nodes[nodes] - at).T), 6))]) if len(nodes) else None


def _width_along(column: Column, line: shapely.LineString) -> float:
    if column.footprint is None:
        return 0.0
    place = line.project(shapely.Point(column.at))
    start, end = shapely.get_coordinates(shapely.line_interpolate_point(line, [max(place - 1, 0), place + 1]))
    return float(np.ptp(shapely.get_coordinates(column.footprint) @ (end - start)) / np.hypot(*(end - start)))


def _wall_springs(
    wall: Wall, chain: Indices, mesh: Mesh, rotational: float, poisson: float, links: list[tuple[int, int, Floats]]
) -> list[_Spring]:
    """Each node takes its length of wall. Off the slab, `links` gains the twist that spreads a beam's moment."""
    steps = np.hypot(*np.diff(mesh.nodes[chain], axis=0).T)
    lengths = (np.append(steps, 0) + np.append(0, steps)) / 2
    along = (wall.path[-1] - wall.path[0]) / np.hypot(*(wall.path[-1] - wall.path[0]))
    normal = along @ rotation(np.pi / 2)
    across, bending = np.outer(normal, normal), wall.ratio * wall.thickness**3 / 12
    restraint = sum(4 / height for height in wall.heights) * bending * across
    firm = rotational * (np.eye(2) * wall.fixed + np.outer(along, along) * bool(wall.heights))
    fibre, sway = np.zeros((2, 2, 2))
    if wall.heights:
        fibre[0] = 2 * wall.ratio * wall.thickness / min(wall.heights) * normal
        # A plate that is turned at one edge and fixed at the other twists by 2H/15 of its own twisting rigidity.
        twist = np.zeros((3, 3))
        twist[1:, 1:] = 2 * bending / (1 + poisson) * 2 * sum(wall.heights) / 15 * across
        bare = ~(mesh.in_slab[chain[:-1]] & mesh.in_slab[chain[1:]])
        links += [(chain[n], chain[n + 1], twist / steps[n]) for n in np.flatnonzero(bare)]
    if wall.below:
        shear = 1.2 * 2 * (1 + poisson) * wall.below + wall.below**3 / max(lengths.sum(), wall.thickness) ** 2
        sway = 12 * bending / wall.below**3 * across + wall.ratio * wall.thickness / shear * np.outer(along, along)
    return [
        _Spring(node, wall.source, True, np.zeros(2), firm, restraint * length, fibre, sway * length)
        for node, length in zip(chain.tolist(), lengths.tolist(), strict=True)
    ]
