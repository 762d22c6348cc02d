"""How each panel spans: what lies under its sides, and whether that makes it a one-way slab."""

from dataclasses import dataclass

import numpy as np
import shapely

from soffit.aci318 import two_way
from soffit.checks.storeys.model import StoreyModel
from soffit.mechanics.storeys.arrays import Flags, Floats, rotation
from soffit.mechanics.storeys.layout import Layout
from soffit.mechanics.storeys.panels import Panel
from soffit.mechanics.storeys.sections import Section, gross_sections

# The stiffness ratio that a wall under a panel's side counts as.
WALL = 4.0
# What lies within this share of the typical span from a side is under it.
NEAR = 0.08


@dataclass(frozen=True)
class Spanning:
    """`lengths` are those of the four sides of the rectangle around the panel. `ratios` and `widths` are the stiffness
    ratio and the width of the beam or wall under each, and nil where it has none. No bay lies beyond a `rim`.

    A one-way panel has a `direction` in plan, a `span`, and some `continuous` ends. A `topping` lies on ribs or joists.
    """

    thickness: float
    lengths: Floats
    ratios: Floats
    widths: Floats
    rim: Flags
    topping: bool
    direction: Floats | None = None
    span: float = 0.0
    continuous: int = 0


def find_spanning(model: StoreyModel) -> list[Spanning]:
    slabs, pieces = model.structure.slabs, model.built.pieces
    areas = np.zeros((len(model.panels), len(pieces)))
    np.add.at(areas, (model.panel_of_triangle, slabs.slab), model.structure.mesh.areas)
    main = [pieces[number] for number in areas.argmax(axis=1)] if model.panels else []
    return [
        _spanning(model.structure.layout, panel, piece.thickness, bool(piece.ribs) or panel.joisted)
        for panel, piece in zip(model.panels, main, strict=True)
    ]


def _spanning(layout: Layout, panel: Panel, thickness: float, topping: bool) -> Spanning:
    corners = shapely.get_coordinates(shapely.oriented_envelope(panel.frame or panel.region))
    sides, reach = np.diff(corners, axis=0), NEAR * layout.span
    lengths, middles = np.hypot(*sides.T), shapely.points((corners[1:] + corners[:-1]) / 2)
    under = [_carrier(layout, middles[n], sides[n], reach, lengths[n - 1], thickness) for n in range(4)]
    ratios, widths, built_in = np.transpose(under)
    rim = shapely.dwithin(panel.rim, middles, np.minimum(reach, np.roll(lengths, 1) / 2))
    found = thickness, lengths, ratios, widths, rim, topping
    if panel.cantilever:
        for start, end in panel.sides:
            if _carrier(layout, shapely.Point((start + end) / 2), end - start, reach, panel.length, thickness)[0]:
                return Spanning(*found, (end - start) @ rotation(np.pi / 2) / np.hypot(*(end - start)), panel.length)
        return Spanning(*found)
    clear = np.maximum(lengths[:2] - (widths[[1, 0]] + widths[[3, 2]]) / 2, thickness)
    stiff = ratios > two_way.EDGE_BEAM
    for side in np.argsort(-lengths[:2]):
        long = clear[side] > two_way.LONGEST_ASPECT * clear[1 - side]
        if stiff[side::2].all() and (long or not ratios[1 - side :: 2].any()):
            ends = int((~rim | (built_in > 0))[side::2].sum())
            return Spanning(*found, sides[1 - side] / lengths[1 - side], float(lengths[1 - side]), ends)
    return Spanning(*found)


def _carrier(
    layout: Layout, middle: shapely.Point, side: Floats, reach: float, across: float, slab: float
) -> tuple[float, float, bool]:
    """The stiffness ratio and the width of the wall or beam under a panel's side, and whether it is a fixed wall."""

    def along(path: Floats) -> bool:
        run = path[-1] - path[0]
        return bool(abs(run @ side) > 0.7 * np.hypot(*run) * np.hypot(*side))

    reach = min(reach, across / 2)
    for index in layout.supports.query(middle, "dwithin", reach) - len(layout.columns):
        if index >= 0 and along(layout.walls[index].path):
            return WALL, layout.walls[index].thickness, layout.walls[index].fixed
    beams = [layout.carriers[n] for n in np.sort(layout.beam_lines.query(middle, "dwithin", reach))]
    if not (beam := max((each for each in beams if along(each.path)), key=lambda each: each.depth, default=None)):
        return 0.0, 0.0, False
    sides = 1 if layout.slab.boundary.dwithin(middle, reach + beam.width) else 2
    section, web = Section(beam.layers(beam.length / 2)), beam.depth - slab
    if beam.composite and web > 0:
        section = Section(((beam.width + sides * two_way.beam_overhang(web, slab), slab), (beam.width, web)))
    return (
        beam.ratio * gross_sections([section]).inertia.item() / (sides * across / 2 * slab**3 / 12),
        beam.width,
        False,
    )
