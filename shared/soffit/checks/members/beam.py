"""A member made ready for analysis: its stations, and the concrete and steel at each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

import numpy as np

from soffit.aci318.deflection import DEEP_SPAN
from soffit.checks.calendar import Calendar, calendar_of
from soffit.checks.findings import Findings, Place
from soffit.checks.materials import Properties, concrete_properties, steel_properties
from soffit.checks.members import bars
from soffit.checks.members.bars import Group
from soffit.checks.members.cables import Cable, cables_of, check_inside
from soffit.checks.members.framed import Framed
from soffit.checks.members.outline import Outline, outline_of
from soffit.checks.members.placing import marks_of
from soffit.checks.members.spans import Span, frame_of, make_joints, spans_of
from soffit.checks.members.topping import Slab, topping_of
from soffit.concrete.arrays import Array
from soffit.mechanics import shapes
from soffit.mechanics.lines.frame import Frame
from soffit.mechanics.sections.gross import Fibres, Gross, Steel, fibres_of, gross_of
from soffit.mechanics.shapes import Shape
from soffit.model.errors import InputError
from soffit.model.member import Member
from soffit.model.quantities import LENGTH, SIZE
from soffit.model.sections import BarGroup

# The face in tension under a moment of each sign, and the row of every array that has one for each.
SAGGING, HOGGING = 0, 1
FACES = ("bottom", "top")
# An envelope times these is a magnitude for each.
SIGNS = np.array([[1.0], [-1.0]])
_POISSON, _SHEAR_AREA = 0.2, 5 / 6
# Larger bodies are not kept for other members: this many stations times groups of bars.
_LARGEST_SHARED = 2000
T = TypeVar("T")


@dataclass(slots=True)
class Beam:
    """Depths run down from the top of the main part, so `top` is negative where there is a topping.

    `base` is the gross section of the main part, and `whole` that with any topping. A lone section has no `calendar`.
    The concrete and the bars of a `uniform` one are the same all along. `shear_flexibility` is 1 / GA in each deep
    span. Members of one chunk with the same `body` have the same materials and cross-section at every station.
    """

    given: Member
    findings: Findings
    calendar: Calendar | None
    concrete: Properties
    fy: float
    Es: float
    spans: list[Span]
    frame: Frame
    inside: Array
    outline: Outline
    shapes: list[Shape]
    top: float
    h: Array
    groups: list[Group]
    cables: list[Cable]
    topping: Slab | None
    steel: Steel
    fibres: Fibres
    base: Gross
    whole: Gross
    refine: int
    uniform: bool
    framed: Framed | None
    body: int | None = None
    shear_flexibility: Array | None = None

    def once(self, make: Callable[..., T], *arguments: Any) -> T:
        """`make(self, *arguments)`, which may read only the materials and the cross-sections."""
        return self.findings.once(self.body and (self.body, *arguments), make, self, *arguments)

    def alike(self, station: int) -> int:
        """The first station that is known to have this one's cross-section."""
        return 0 if self.body else station

    @property
    def pretensioned(self) -> bool:
        return bool(self.cables) and any(cable.given.type == "pretensioned" for cable in self.cables)

    @property
    def by_history(self) -> bool:
        """Whether the history gives the verdict on deflection after attachment."""
        return bool(self.cables or self.topping) or self.given.long_term == "history"

    @property
    def jointed(self) -> bool:
        return bool(self.cables) and any(any(span.jointed) for span in self.spans)

    @property
    def moves_with_storey(self) -> bool:
        """A precast or composite member in a storey keeps its own stages, and so its own deflection."""
        return self.framed is not None and bool(self.framed.deflection) and not (self.topping or self.pretensioned)

    @property
    def restraint(self) -> float:
        """The stiffness of the supports against its shortening, over its own."""
        share = self.given.restraint if self.calendar else 0.0
        return share / (1 - share)

    @property
    def strengths(self) -> list[float]:
        """The stress at which each layer of steel yields."""
        return [self.fy] * len(self.groups) + [cable.strand.fpy for cable in self.cables]

    def whole_span(self, span: Span) -> tuple[float, bool]:
        """Its length or clear projection, and whether it is a cantilever. In a storey it may run past the member."""
        own = (span.length, False) if span.root is None else (span.clear, True)
        return self.framed.wholes.get(span.number, own) if self.framed else own

    def both_sides(self, span: Span, station: int) -> list[int]:
        """The station, and any other of the span at the same place: the two sides of a cut-off or a step."""
        if self.uniform:
            return [station]
        x = self.frame.x
        beside = (max(station - 1, span.first), min(station + 1, span.last))
        return [station] + [i for i in beside if i != station and x.item(i) == x.item(station)]

    def shape(self, station: int) -> Shape:
        return self.shapes[station if len(self.shapes) > 1 else 0]

    def face_width(self, station: int, side: int) -> float:
        """Of the face that a moment of this sign puts in tension."""
        if side == SAGGING:
            return self.shape(station)[-1][2]
        return self.topping.given.b if self.topping else self.shape(station)[0][1]

    def inset(self, station: int, side: int, column: int) -> float:
        """From the face in tension to a layer's centre."""
        depth = self.steel.depth.item(station, column)
        return self.h.item(station) - depth if side == SAGGING else depth - self.top

    def bars_near(self, station: int, side: int) -> list[Group]:
        """The groups there that serve the face in tension, nearest first. Those at mid-depth serve both."""
        reach = 0.55 * (self.h.item(station) - self.top)
        insets = [(self.inset(station, side, group.column), group.column) for group in self.groups]
        area = self.steel.area
        return [self.groups[k] for inset, k in sorted(insets) if inset <= reach and area.item(station, k) > 0]

    def breadth(self, group: Group, station: int) -> float:
        if self.topping and group.in_topping:
            return self.topping.given.b
        section = self.outline.section_at(self.inside[station])
        in_web = section.shape in ("tee", "ell") and self.given.kind != "slab"
        return bars.breadth(group, self.shape(station), self.steel.depth.item(station, group.column), in_web)

    def moduli(self, with_topping: bool = True) -> Array:
        """The concrete's modulus at each node."""
        upper = self.topping.concrete.Ec if self.topping and with_topping else 0.0
        return np.array([self.concrete.Ec, upper])[self.fibres.part]

    def place(self, span: Span, x: float) -> tuple[int | None, float | None]:
        """A check's span and position."""
        return (span.number, self.findings.out(x, LENGTH)) if self.calendar else (None, None)

    def at(self, station: int) -> Place:
        return Place(*self.place(self.span_at(station), self.frame.x.item(station)))

    def span_at(self, station: int) -> Span:
        return next(span for span in self.spans if station <= span.last)

    def where(self, station: int) -> str:
        """A place, to end a sentence."""
        return f" at {self.findings.text(self.frame.x[station], LENGTH)}" if self.calendar else ""

    def add_shear(self, deflection: Array, moment: Array) -> None:
        """Adds the shear deflection of deep spans to each row."""
        if self.shear_flexibility is None:
            return
        for span in self.spans:
            part = slice(span.first, span.last + 1)
            ends = (span.first, span.last) if span.root is None else (span.root, span.root)
            t = (self.frame.x[part] - span.start) / span.length
            chord = np.outer(moment[:, ends[0]], 1 - t) + np.outer(moment[:, ends[1]], t)
            deflection[:, part] += (moment[:, part] - chord) * self.shear_flexibility[part]

    def move(self, group: Group, down: float) -> None:
        self.steel.depth[:, group.column] += down
        self.fibres.y[:, self.fibres.outline + group.column] += down

    def set_area(self, group: Group, area: float) -> None:
        group.area = area
        along = area * ((self.inside > group.start) & (self.inside < group.end))
        self.steel.area[:, group.column] = along
        self.fibres.b[:, self.fibres.outline + group.column] = -along


class _Body(NamedTuple):
    """The concrete and the steel at each station. `amounts` holds each group's area, and how many bars fit in a row."""

    shapes: list[Shape]
    h: Array
    steel: Steel
    fibres: Fibres
    base: Gross
    whole: Gross
    amounts: list[tuple[float, int | None]]


def beam_of(given: Member, findings: Findings, refine: int = 1, framed: Framed | None = None) -> Beam:
    calendar = None if given.kind == "section" else findings.once(id(given.schedule), calendar_of, given, findings)
    concrete = findings.once(id(given.concrete), concrete_properties, given.concrete, findings)
    spans = spans_of(given, findings)
    outline, length = outline_of(given, spans, findings), spans[-1].end
    topping = topping_of(given, calendar, findings)
    groups = bars.groups_of(given, length, findings)
    cables = []
    if given.tendons:
        precast = any(tendon.type == "pretensioned" for tendon in given.tendons) and calendar and not given.end_moments
        units = make_joints(spans) if precast and (topping or framed) else [(0.0, length)]
        cables = cables_of(given, outline, units, len(groups), findings)
    fy, Es = findings.once(id(given.steel), steel_properties, given.steel, findings)
    uniform = outline.prismatic and all(group.start == 0 and group.end >= length for group in groups)
    marks = _marks(given, outline, [] if uniform else groups, cables) if calendar else {}
    if framed:
        marks = {x: jump or marks.get(x, False) for x, jump in (marks | marks_of(framed, spans)).items()}
    frame, inside = frame_of(given, spans, marks, refine)
    key = None
    if findings.shared is not None and uniform and not (cables or topping) and _is_fixed(given, len(inside)):
        key = (given.kind, len(inside), *map(id, (given.section, given.concrete, given.steel, *given.bars)))
    body = findings.once(key, _body_of, outline, frame.x, inside, groups, cables, topping, concrete.Ec, Es, refine)
    for group, amount in zip(groups, body.amounts, strict=True):
        group.area, group.fit = amount
    beam = Beam(
        given, findings, calendar, concrete, fy, Es, spans, frame, inside, outline, body.shapes,
        -topping.given.h if topping else 0.0, body.h, groups, cables, topping, body.steel, body.fibres,
        body.base, body.whole, refine, uniform, framed, id(body) if key else None,
    )  # fmt: skip
    if calendar:
        _weigh_depth(beam)
    return beam


def _is_fixed(given: Member, stations: int) -> bool:
    """Whether the cross-section owes nothing to the spans or the loads."""
    drawn = all(type(group) is BarGroup and group.area != "required" for group in given.bars)
    return drawn and not given.section.web_spacing and stations * len(given.bars) <= _LARGEST_SHARED


def _body_of(
    outline: Outline,
    x: Array,
    inside: Array,
    groups: list[Group],
    cables: list[Cable],
    topping: Slab | None,
    Ec: float,
    Es: float,
    refine: int,
) -> _Body:
    given, findings = outline.given, outline.findings
    if outline.prismatic:
        along = [outline.at(0.0)]
        h = np.full(len(x), shapes.height(along[0]))
    else:
        along = [outline.at(place, near) for place, near in zip(x.tolist(), inside.tolist(), strict=True)]
        h = np.array([shapes.height(shape) for shape in along])
    area, depth, hole = np.zeros((3, len(x), len(groups) + len(cables)))
    for group in groups:
        _place_bars(given, group, outline, along, topping, inside, area, depth)
    hole[:] = area
    for cable in cables:
        depth[:, cable.column] = cable.path.at(x)
        check_inside(cable, x, depth[:, cable.column], h, findings)
        area[:, cable.column] = cable.strand.area * (1.0 if given.kind == "section" else cable.share(x, inside))
        hole[:, cable.column] = cable.strand.area if cable.bonded else cable.void
    in_topping = [group.in_topping for group in groups] + [False] * len(cables)
    fibres = fibres_of(along, topping.shape if topping else (), depth, hole, in_topping, refine)
    voids = np.array([0.0] * len(groups) + [cable.void for cable in cables])
    base, whole = gross_of(fibres, voids, topping.concrete.Ec / Ec if topping else None)
    if sum([group.area for group in groups]) > 0.1 * base.area[0] or cables:
        _check_room(hole[:, [not flag for flag in in_topping]], base.area)
    steel = Steel(area, depth, np.array([Es] * len(groups) + [cable.strand.Ep * cable.bonded for cable in cables]))
    return _Body(along, h, steel, fibres, base, whole, [(group.area, group.fit) for group in groups])


def _weigh_depth(beam: Beam) -> None:
    """Finds the stubs and the deep spans."""
    for span in beam.spans:
        h = beam.h.item(span.critical) - beam.top
        if span.clear >= DEEP_SPAN * h or (beam.framed and span.number in beam.framed.wholes):
            continue
        short = span.root is not None and span.clear < DEEP_SPAN / 2 * h
        span.stub = short and len(beam.spans) > 1 and any(other.root is None for other in beam.spans)
        if span.stub:
            continue
        if span.root is None or short:
            message = f"Span {span.number} is a deep beam (9.9.1.1). Its shear deflection counts, but plane sections "
            beam.findings.warn("spans", message + "are only a guide to its stresses.", "span.deep")
        if beam.shear_flexibility is None:
            beam.shear_flexibility = np.zeros(len(beam.h))
        area = _SHEAR_AREA * shapes.web_width(beam.shape(span.critical)) * h
        beam.shear_flexibility[span.first : span.last + 1] = 2 * (1 + _POISSON) / (beam.concrete.Ec * area)


def end_reach(cables: list[Cable], shape: Shape) -> float:
    """How far the limits for an end apply at transfer."""
    return max([shapes.height(shape)] + [cable.transfer_length for cable in cables])


def _marks(given: Member, outline: Outline, groups: list[Group], cables: list[Cable]) -> dict[float, bool]:
    length = outline.spans[-1].end
    kinks = [x for load in given.loads for x in (load.at, load.start, load.end) if x is not None]
    if not (kinks or groups or cables or outline.segments):
        return {}
    jumps = [x for group in groups for x in (group.start, group.end)]
    jumps += [x for segment in outline.segments for x in segment[:2]]
    for cable in cables:
        for x, jump in cable.marks().items():
            (jumps if jump else kinks).append(x)
    for start, end in max([cable.units for cable in cables], key=len, default=[]):
        jumps += [start + end_reach(cables, outline.at(start)), end - end_reach(cables, outline.at(end))]
    marks = dict.fromkeys(kinks, False) | dict.fromkeys(jumps, True)
    return {x: jump for x, jump in marks.items() if 0 < x < length}


def _place_bars(
    given: Member,
    group: Group,
    outline: Outline,
    along: list[Shape],
    topping: Slab | None,
    inside: Array,
    area: Array,
    depth: Array,
) -> None:
    findings, k = outline.findings, group.column
    whole_length = group.start == 0 and group.end == outline.spans[-1].end
    present = True if whole_length else (inside > group.start) & (inside < group.end)
    depths: dict[Shape, float] = {}
    in_web = given.section.shape in ("tee", "ell") and given.kind != "slab"
    if topping and group.in_topping:
        shape = topping.shape
        own = bars.depth_in(group, shape, in_web, findings)
        depth[:, k] = own - topping.given.h
    elif len(along) == 1:
        shape = along[0]
        depth[:, k] = own = bars.depth_in(group, shape, in_web, findings)
    else:
        there = np.flatnonzero(np.broadcast_to(present, len(along))).tolist() or [0]
        depths = {each: bars.depth_in(group, each, in_web, findings) for each in sorted({along[i] for i in there})}
        depth[:, k] = [depths.get(each, shapes.height(each) / 2) for each in along]
        shape = along[there[len(there) // 2]]
        own = depths[shape]
    width = least = bars.breadth(group, shape, own, in_web)
    if group.fills_width and depths:
        widths = [bars.breadth(group, each, at, in_web) for each, at in depths.items()]
        least = min(widths)
        if least < 0.999 * max(widths):
            message = f"The width varies. All along, only the bars in its least, {findings.text(least, SIZE)}, count."
            findings.assume(f"{group.field}.spacing", message)
    group.area = bars.area_of(group, least, findings, given.kind == "slab")
    area[:, k] = group.area * present
    if not group.required:
        bars.check_fit(group, shape, own, width, findings)


def _check_room(hole: Array, gross_area: Array) -> None:
    if (hole.sum(axis=1) > 0.25 * gross_area).any():
        raise InputError("bars", "Steel and ducts take up over a quarter of the section. Check areas and their units.")
