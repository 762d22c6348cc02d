"""A member's groups of bars: how much steel each is, and where it lies."""

import math
from dataclasses import dataclass

from soffit.aci318.strength import clear_spacing
from soffit.checks.findings import Findings
from soffit.checks.materials import doubt_size
from soffit.checks.members.spans import position
from soffit.mechanics import shapes
from soffit.mechanics.shapes import Shape
from soffit.model.errors import InputError
from soffit.model.member import Member
from soffit.model.quantities import SIZE
from soffit.model.sections import BarGroup, Sized


@dataclass(slots=True)
class Group:
    """`column` is its place among the layers of steel. An `area` that is still to be sized is 0.

    `fit` is the number of its bars that fit in a row, where that is fewer than all.
    """

    given: BarGroup
    field: str
    column: int
    in_topping: bool
    start: float
    end: float
    area: float = 0.0
    fit: int | None = None

    @property
    def required(self) -> bool:
        return self.given.area == "required"

    @property
    def sized(self) -> bool:
        """Whether no one has drawn it."""
        return self.required or isinstance(self.given, Sized)

    @property
    def chosen(self) -> bool:
        """Whether its bars, and not only their area, are Soffit's choice."""
        return isinstance(self.given, Sized) and self.given.area is None

    @property
    def fills_width(self) -> bool:
        """Whether its area follows from its spacing and the concrete's width."""
        given = self.given
        return bool(given.spacing and not given.count) and given.area is None and given.width is None

    @property
    def diameter(self) -> float | None:
        return self.given.size.diameter if self.given.size else None

    @property
    def count(self) -> int | None:
        given = self.given
        if given.count or given.spacing or given.size is None:
            return given.count
        return max(1, math.ceil(self.area / given.size.area - 1e-3))

    @property
    def per_row(self) -> int | None:
        return self.given.per_row or self.fit or self.count


def groups_of(given: Member, length: float, findings: Findings) -> list[Group]:
    listed = [(bars, f"bars[{number}]", False) for number, bars in enumerate(given.bars)]
    if given.topping:
        listed += [(bars, f"topping.bars[{number}]", True) for number, bars in enumerate(given.topping.bars)]
    groups = []
    for column, (bars, field, in_topping) in enumerate(listed):
        start, end = 0.0, length
        if (bars.start is not None or bars.end is not None) and given.kind != "section":
            start = position(bars.start, 0.0, length, f"{field}.from", findings)
            end = position(bars.end, length, length, f"{field}.to", findings)
            if start >= end:
                raise InputError(f"{field}.from", "These bars have no length on the member. Check from and to.")
            if start > 0 or end < length:
                message = "Cut-off bars count in full from end to end: leave out development lengths."
                findings.assume("bars", message, "bars.cut_off")
        doubt_size(bars.size, field, findings)
        groups.append(Group(bars, field, column, in_topping, start, end))
    return groups


def depth_in(group: Group, shape: Shape, in_web: bool, findings: Findings) -> float:
    """From the top of `shape`, the part that holds the group, to the group's centre."""
    given, h = group.given, shapes.height(shape)
    radius = (group.diameter or 0.0) / 2
    first_row = given.depth or (
        (given.cover or 0.0) + radius if given.face == "top" else h - (given.cover or 0.0) - radius
    )
    behind = fit_rows(group, breadth(group, shape, first_row, in_web), findings) if given.count else 0.0
    if given.depth is not None:
        depth, name = given.depth, "depth"
        room = depth if given.face == "top" else h - depth
        if radius < depth < h - radius and (given.cover or 0.0) + radius > 1.05 * room:
            findings.warn(f"{group.field}.cover", "This leaves no room for the bars at their depth, which is used.")
        if radius < depth < h - radius and room > 0.6 * h and not group.in_topping:
            message = f"These {given.face} bars lie nearer the other face. Depth is measured from the top."
            findings.warn(f"{group.field}.depth", message)
    else:
        inset = (given.cover or 0.0) + radius + behind
        depth, name = inset if given.face == "top" else h - inset, "cover"
        if group.fit and inset + behind + radius > h > inset - behind + radius:
            message = f"Only {group.fit} of these bars fit in a row, and so many rows do not fit in the section. "
            raise InputError(f"{group.field}.count", message + "Use fewer bars, or give a wider width.")
    if not radius < depth < h - radius:
        message = f"This puts the bars outside the concrete, which is {findings.text(h, SIZE)} deep. Check it."
        raise InputError(f"{group.field}.{name}", message)
    return depth


def bars_in_a_row(width: float, diameter: float, units: str) -> int:
    """How many fit in `width`, from outside to outside (25.2.1)."""
    gap = clear_spacing(diameter, units)
    return max(1, math.floor((width + gap) / (diameter + gap) + 1e-6))


def rows_inset(count: int, per_row: int, diameter: float, units: str) -> float:
    """From the first row to the centre of all the rows (25.2.2)."""
    return (diameter + clear_spacing(0.0, units)) * sum([bar // per_row for bar in range(count)]) / count


def fit_rows(group: Group, concrete_width: float, findings: Findings) -> float:
    """Puts the bars in as many rows as they need. Gives the distance from the first row to the centre of all."""
    given, count, diameter = group.given, group.count, group.diameter
    if not count or not diameter:
        return 0.0
    if not given.per_row and not given.spacing and (width := spread(group, concrete_width, given.cover)) is not None:
        fit = bars_in_a_row(width, diameter, findings.units)
        group.fit = fit if fit < count else None
    per_row = group.per_row or count
    if per_row >= count:
        return 0.0
    if group.fit:
        message = f"Not given: only {per_row} of these bars fit in a row (25.2.1), so they lie in more than one."
        findings.assume(f"{group.field}.per_row", message)
    if given.depth is None and not group.chosen:
        gap = findings.text(clear_spacing(0.0, findings.units), SIZE)
        findings.assume(f"{group.field}.depth", f"Not given: the rows are {gap} clear of each other.")
    return rows_inset(count, per_row, diameter, findings.units)


def breadth(group: Group, shape: Shape, depth: float, in_web: bool) -> float:
    """The width of concrete over which the group is laid, covers included."""
    return shape[-1][2] if in_web and not group.in_topping else shapes.width_at(shape, depth)


def area_of(group: Group, concrete_width: float, findings: Findings, strip: bool) -> float:
    given = group.given
    if given.area is not None or given.size is None:
        return given.area if isinstance(given.area, float) else 0.0
    if given.count or not given.spacing:
        return given.size.area * (given.count or 0)
    if given.width is None and not strip and not group.in_topping:
        width = findings.text(concrete_width, SIZE)
        findings.assume(f"{group.field}.width", f"Not given: the bars run at their spacing across {width}.")
    return given.size.area * (given.width or concrete_width) / given.spacing


def spread(group: Group, concrete_width: float, cover: float | None) -> float | None:
    """The width from outside to outside of the outer bars."""
    given = group.given
    if given.width is not None:
        return given.width
    if given.spacing and group.per_row and group.diameter:
        return (group.per_row - 1) * given.spacing + group.diameter
    side = given.side_cover or cover
    return None if side is None else concrete_width - 2 * side


def check_fit(group: Group, shape: Shape, depth: float, concrete_width: float, findings: Findings) -> None:
    given, diameter = group.given, group.diameter or 0.0
    if given.width is not None and given.width > shapes.width_at(shape, depth) * 1.001:
        raise InputError(f"{group.field}.width", "This is wider than the concrete at the bars. Make it less.")
    width = spread(group, concrete_width, given.cover)
    if given.spacing:
        crowded = given.spacing < (diameter + clear_spacing(diameter, findings.units)) * 0.999
    else:
        crowded = bool(width and diameter and (group.per_row or 0) > bars_in_a_row(width, diameter, findings.units))
    if crowded:
        message = "These bars stand closer than 25.2.1 allows. Put fewer in a row, or give a wider width."
        findings.warn(group.field, message, "bars.crowded")
