"""The steel nearest a face in tension: its cover, and how far apart it stands."""

import math
from itertools import pairwise
from typing import NamedTuple

from soffit.aci318.formula import Formula
from soffit.checks.findings import Working
from soffit.checks.members import bars
from soffit.checks.members.bars import Group
from soffit.checks.members.beam import FACES, Beam
from soffit.checks.members.cables import Cable
from soffit.checks.members.face import Face
from soffit.model.quantities import SIZE

_SPREAD = Formula("demand = (width - diameter) / (per_row - 1)")
_ALONE = Formula("demand = width")
# Groups whose widths differ by less than this many inches lie among each other.
_SAME_WIDTH = 3.0


class Row(NamedTuple):
    """`width` is from outside to outside. `spacing` or `per_row`, where known, tells how close the steel is.

    `column` is that of the layer whose centre is nearest the face, and `d` its depth from the other face.
    """

    field: str
    cover: float | None
    diameter: float | None
    spacing: float | None
    per_row: int | None
    width: float | None
    column: int
    d: float = 0.0


def nearest_row(beam: Beam, station: int, side: int) -> Row | None:
    groups = beam.bars_near(station, side)
    if not groups:
        return None
    column = groups[0].column
    return _bar_row(beam, groups, station, side)._replace(column=column, d=beam.inset(station, 1 - side, column))


def _bar_row(beam: Beam, groups: list[Group], station: int, side: int) -> Row:
    """Groups whose first rows lie level with the nearest make one row with it."""
    if len(groups) == 1:
        return group_row(beam, groups[0], station, side)
    insets = {group.column: _first_row(beam, group, station, side) for group in groups}
    nearest, *others = sorted(groups, key=lambda group: insets[group.column])
    inch = beam.findings.pick(1.0, 25.0)
    level = insets[nearest.column] + (nearest.diameter or inch) / 2
    rows = [group_row(beam, g, station, side) for g in (nearest, *others) if insets[g.column] < level]
    if len(rows) == 1 or any(row.cover is None or not (row.spacing or row.per_row) for row in rows):
        return rows[0]
    cover, width = max([row.cover or 0.0 for row in rows]), max([row.width or 0.0 for row in rows])
    if any((row.width or width) < width - _SAME_WIDTH * inch and row.per_row != 1 for row in rows):
        beam.findings.assume(nearest.field, "Groups of bars in one row are each centred, over their own widths.")
        return rows[0]._replace(cover=cover, spacing=_widest_gap(rows, width), per_row=None, width=width)
    beam.findings.assume(nearest.field, "Groups of bars in one row are spread evenly among each other.")
    if not any(row.spacing for row in rows):
        return rows[0]._replace(cover=cover, per_row=sum([row.per_row or 0 for row in rows]), width=width)
    breadth = beam.breadth(nearest, station)
    density = sum([1 / row.spacing if row.spacing else (row.per_row or 0) / breadth for row in rows])
    return rows[0]._replace(cover=cover, spacing=1 / density, per_row=None, width=width)


def _first_row(beam: Beam, group: Group, station: int, side: int) -> float:
    """From the face in tension to the centres of the group's nearest bars."""
    cover, inset = group.given.cover, beam.inset(station, side, group.column)
    layered = (group.per_row or 0) < (group.count or 0) and group.given.face == FACES[side]
    return min(inset, cover + group.diameter / 2) if layered and cover and group.diameter else inset


def _widest_gap(rows: list[Row], width: float) -> float:
    places: list[float] = []
    for row in rows:
        reach = (row.width or width) - (row.diameter or 0.0)
        count = row.per_row or math.ceil(reach / (row.spacing or reach)) + 1
        pitch = row.spacing or reach / max(count - 1, 1)
        places += [pitch * (n - (count - 1) / 2) for n in range(count)]
    return max([right - left for left, right in pairwise(sorted(places))])


def group_row(beam: Beam, group: Group, station: int, side: int) -> Row:
    given, inset = group.given, beam.inset(station, side, group.column)
    cover = given.cover
    faces_it = given.face == FACES[side] and (group.in_topping or side == 0 or not beam.topping)
    if not faces_it or (cover is None and group.diameter):
        cover = inset - (group.diameter or 0.0) / 2
    elif cover and group.diameter and given.depth and group.per_row == group.count:
        cover = _cover_by_depth(beam, group, cover, inset - group.diameter / 2)
    if given.width is None and given.side_cover is None and given.spacing is None and (group.per_row or 0) > 1:
        rows = "" if given.per_row or group.fit else "in one row, "
        beam.findings.assume(f"{group.field}.side_cover", f"Not given: bars lie {rows}with their cover at each side.")
    width = bars.spread(group, beam.breadth(group, station), given.cover or cover)
    return Row(group.field, cover, group.diameter, given.spacing, group.per_row, width, group.column)


def _cover_by_depth(beam: Beam, group: Group, cover: float, implied: float) -> float:
    """Of one row with both `depth` and `cover`. Depths are often rounded, so the cover stands unless it is far off."""
    findings = beam.findings
    excess = (implied - cover) / findings.pick(1.0, 25.0)
    used = implied if excess > 1 + 1e-9 else cover
    if excess > 0.25:
        findings.warn(
            f"{group.field}.cover",
            f"At their depth these bars have {findings.text(implied, SIZE)} of cover. Crack control uses "
            f"{findings.text(used, SIZE)}. Make the two agree, or give per_row if there are two rows.",
        )
    return used


def strand_row(beam: Beam, cable: Cable, station: int, side: int) -> Row:
    given, diameter = cable.given, cable.strand.diameter
    cover = given.cover
    if cover is None:
        cover = beam.inset(station, side, cable.column) - diameter / 2
        beam.findings.assume(f"{cable.field}.cover", "Not given: taken from the tendon's height, as if in one row.")
    return Row(cable.field, cover, diameter, given.spacing, 1 if given.count == 1 else None, None, cable.column)


def put_spacing(row: Row, face: Face, working: Working) -> str:
    """Puts the row's spacing into the working as its demand. Gives the clause."""
    if row.per_row == 1:
        working.values["width"] = face.served_width
        working.apply(_ALONE)
        return "24.3.3"
    if row.spacing:
        working.values["demand"] = row.spacing
    elif row.per_row and row.width is not None and row.width > (row.diameter or 0.0):
        working.values |= {"width": row.width, "diameter": row.diameter or 0.0, "per_row": row.per_row}
        working.apply(_SPREAD)
    return "24.3.2"
