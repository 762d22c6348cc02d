"""The concrete's shape along a member: effective flanges, steps and haunches."""

from bisect import bisect_right
from dataclasses import dataclass

from soffit.aci318.flanges import effective_width
from soffit.checks.findings import Findings
from soffit.checks.members.spans import Span, position
from soffit.mechanics import shapes
from soffit.mechanics.shapes import Shape
from soffit.model.errors import InputError
from soffit.model.member import Member
from soffit.model.quantities import SIZE
from soffit.model.sections import Section


@dataclass(slots=True)
class Outline:
    """`segments` are (from, to, the section there, the section at `to`), in order."""

    given: Member
    spans: list[Span]
    segments: list[tuple[float, float, Section, Section | None]]
    findings: Findings

    @property
    def prismatic(self) -> bool:
        return not self.segments and (len(self.spans) == 1 or not self.given.section.web_spacing)

    def section_at(self, x: float) -> Section:
        return next((first for start, end, first, _ in self.segments if start <= x <= end), self.given.section)

    def at(self, x: float, inside: float | None = None) -> Shape:
        """Where the shape jumps at `x`, the one on the side of `inside`."""
        inside = x if inside is None else inside
        span = self.spans[max(bisect_right(self.spans, inside, key=lambda span: span.start) - 1, 0)]
        for start, end, first, last in self.segments:
            if start <= inside <= end:
                shape = self._shape(first, span)
                return shapes.blend(shape, self._shape(last, span), (x - start) / (end - start)) if last else shape
        return self._shape(self.given.section, span)

    def beyond_flange(self, x: float, inside: float) -> float:
        """The area of slab that belongs to the web, but not to its effective flange."""
        section = self.section_at(inside)
        if not section.web_spacing or self.given.self_weight == "flange":
            return 0.0
        hf, bf, _ = self.at(x, inside)[0]
        return hf * max(section.slab_width - bf, 0.0)

    def _shape(self, section: Section, span: Span) -> Shape:
        if section.shape == "rect":
            return ((section.h, section.b, section.b),)
        if section.shape == "stack":
            return tuple((layer.h, *layer.widths) for layer in section.layers)
        bf = section.bf or self._effective_width(section, span)
        return (section.hf, bf, bf), (section.h - section.hf, section.bw, section.bw)

    def _effective_width(self, section: Section, span: Span) -> float:
        if not self.given.spans:
            raise InputError("spans", "The flange's effective width depends on the span. Give spans, or section.bf.")
        findings, tee = self.findings, section.shape == "tee"
        bf = effective_width(
            findings.edition, tee, section.bw, section.hf, section.web_spacing, span.length, span.clear
        )
        message = f"The flange of span {span.number} is {findings.text(bf, SIZE)} wide (6.3.2)."
        if self.given.self_weight and self.given.kind != "section":
            whole = "Self-weight takes in all the slab that belongs to this web."
            alone = "Self-weight takes in that width alone: any slab beyond it must be among the loads."
            message += f" {alone if self.given.self_weight == 'flange' else whole}"
        findings.assume("section.web_spacing", message, "section.flange_width")
        return bf


def _snapped(x: float, spans: list[Span]) -> float:
    """A place that misses a support or a midspan by rounding alone is there, since tendons' heights are given there."""
    places = [place for span in spans for place in ((span.start + span.end) / 2, span.end)]
    return next((place for place in places if abs(place - x) <= 1e-7 * spans[-1].end), x)


def outline_of(given: Member, spans: list[Span], findings: Findings) -> Outline:
    if not given.segments:
        return Outline(given, spans, [], findings)
    length, reached = spans[-1].end, 0.0
    segments = []
    for number, segment in sorted(enumerate(given.segments), key=lambda pair: pair[1].start):
        field = f"segments[{number}]"
        start = _snapped(segment.start, spans)
        end = _snapped(position(segment.end, length, length, f"{field}.to", findings), spans)
        if start < reached - 1e-6 * length or start >= end:
            raise InputError(f"{field}.from", "This segment overlaps another, or lies off the member. Move it.")
        segments.append((start, end, segment.section, segment.section_end))
        reached = end
    findings.assume("segments", "The top of the member is level, and changes of depth move the soffit.")
    return Outline(given, spans, segments, findings)
