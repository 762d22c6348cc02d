"""A member's spans, and the stations along them."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from soffit.checks.findings import Findings
from soffit.concrete.arrays import Array
from soffit.mechanics.lines.frame import FIRST, FREE, INSIDE, PANEL, PANELS, WEIGHT, Frame, X, lay_out
from soffit.model.errors import InputError
from soffit.model.member import Member, Support
from soffit.model.quantities import LENGTH

# The ends of the panels, as shares of a span. They are short where cracking begins, since the error of a short cracked
# length is the largest: about midspan, and beside a restrained end.
_PANELS = (0.0, 0.12, 0.22, 0.3, 0.37, 0.435, 0.5, 0.565, 0.63, 0.7, 0.78, 0.88, 1.0)
_BESIDE_SUPPORT = (0.0, 0.018, 0.043, 0.08, 0.12)
# An end's moment, as a share of the span's largest.
_TRACE, _WEAK = 0.01, 0.25
_HALVES = np.array([[0.5, 1.0]])
_NO_MARKS = np.zeros(0), np.zeros(0, bool)
_PIN = Support.model_construct()


@dataclass(slots=True)
class Span:
    """`faces` are those of its supports. `held` tells whether each end is restrained against turning.

    The other fields are stations, and are set once those are laid out. A cantilever has a `root`.
    A `stub` is an overhang too short for a limit of its own. An end is `jointed` where a precast unit stops there, and
    is free to turn until its topping hardens.
    """

    number: int
    start: float
    end: float
    length: float
    faces: tuple[float, float]
    clear: float
    held: tuple[bool, bool]
    free: tuple[bool, bool]
    first: int = 0
    last: int = 0
    middle: int = 0
    root: int | None = None
    at_faces: tuple[int, int] = (0, 0)
    weakly_held: bool = False
    stub: bool = False
    jointed: tuple[bool, bool] = (False, False)

    @property
    def restrained(self) -> list[int]:
        return [station for station, held in zip((self.first, self.last), self.held, strict=True) if held]

    @property
    def watched(self) -> int:
        """Where deflection is reported: the middle, or a cantilever's tip."""
        return self.middle if self.root is None else self.first + self.last - self.root

    @property
    def critical(self) -> int:
        """Where stress is reported: the middle, or a cantilever's root."""
        return self.middle if self.root is None else self.root


def supports_of(given: Member) -> list[Support]:
    if given.supports is None or given.kind == "section":
        count = max(len(given.spans), 1) + 1
        return given.supports if given.supports and len(given.supports) == count else [_PIN] * count
    return given.supports


def spans_of(given: Member, findings: Findings) -> list[Span]:
    """A lone section stands in one span, of unit length if none is given."""
    supports, lengths, spans, start = supports_of(given), given.spans or [1.0], [], 0.0
    if given.supports is None and given.kind != "section":
        findings.assume("supports", "Not given: every support is a pin of no width.")
    ends = []
    for n, support in enumerate(supports):
        free = support.type == "free"
        held = 0 < n < len(lengths) or support.type == "fixed" or support.rotation > 0
        for moments in given.end_moments.values() if n < 2 else ():
            held = held or moments[n] != 0
        ends.append((held, free, 0.0 if free else support.width / 2))
    for n, length in enumerate(lengths):
        (held, free, half), (far_held, far_free, far_half), end = ends[n], ends[n + 1], start + length
        faces = _faces(start, end, half, far_half)
        spans.append(
            Span(n + 1, start, end, end - start, faces, faces[1] - faces[0], (held, far_held), (free, far_free))
        )
        start = end
    return spans


def _faces(start: float, end: float, left: float, right: float) -> tuple[float, float]:
    """A storey may find supports so close together that they touch. A tenth of the span is then kept clear."""
    scale = min(1.0, 0.9 * (end - start) / (left + right)) if left + right >= end - start else 1.0
    return start + scale * left, end - scale * right


def make_joints(spans: list[Span]) -> list[tuple[float, float]]:
    """Makes each span a precast unit, together with any overhang. Gives where each unit starts and ends."""
    edges = [0.0]
    for n, span in enumerate(spans):
        before, after = n > 0 and any(spans[n - 1].free), n < len(spans) - 1 and any(spans[n + 1].free)
        if not any(span.free):
            span.jointed = span.held[0] and not before, span.held[1] and not after
        if span.jointed[1] or span is spans[-1]:
            edges.append(span.end)
    return list(pairwise(edges))


def release(spans: list[Span], x: Array, moment: Array) -> None:
    """Takes the continuity out of rows of moments, leaving those of the precast units standing alone."""
    for n, span in enumerate(spans):
        if any(span.jointed):
            left = moment[:, span.first] - (0.0 if span.jointed[0] or n == 0 else moment[:, span.first - 1])
            right = moment[:, span.last] - (0.0 if span.jointed[1] or span is spans[-1] else moment[:, span.last + 1])
            t = (x[span.first : span.last + 1] - span.start) / span.length
            moment[:, span.first : span.last + 1] -= np.outer(left, 1 - t) + np.outer(right, t)


def weigh_ends(spans: list[Span], extremes: Array, findings: Findings) -> None:
    """Frees each end that takes next to no moment, and marks the spans with an end that takes little."""
    if len(spans) == 1 and not any(spans[0].held):
        return
    sizes = np.maximum(extremes[0], extremes[1])
    spanwise = np.maximum.reduceat(sizes, [span.first for span in spans]).tolist()
    for span in spans:
        if span.root is not None or not any(span.held):
            continue
        ends, largest = (sizes.item(span.first), sizes.item(span.last)), spanwise[span.number - 1]
        left, right = span.held[0] and ends[0] >= _TRACE * largest, span.held[1] and ends[1] >= _TRACE * largest
        if (left, right) != span.held:
            message = f"In span {span.number}, an end with under 1% of the span's moment counts as unrestrained."
            findings.assume("supports", message, "support.slight_moment")
        span.held = left, right
        span.weakly_held = (left and ends[0] < _WEAK * largest) or (right and ends[1] < _WEAK * largest)


def position(value: float | None, default: float, length: float, field: str, findings: Findings) -> float:
    """A place along the member. One that is past the end by no more than rounding is at the end."""
    if value is None:
        return default
    if value > length * 1.001:
        ends = findings.text(length, LENGTH)
        raise InputError(field, f"This is past the member's end, at {ends}. Positions run from the left end.")
    return min(value, length)


def _refined(shares: tuple[float, ...], refine: int) -> list[float]:
    return [a + (b - a) * k / refine for a, b in pairwise(shares) for k in range(1, refine + 1)]


@lru_cache(64)
def _shares(held: tuple[tuple[bool, bool], ...], refine: int) -> Array:
    """Where the panels end, with a row for each span. Short rows are filled out with ones."""
    regular, beside = _refined(_PANELS, refine), _refined(_BESIDE_SUPPORT, refine)
    rows = np.ones((len(held), len(regular) + 2 * len(beside)))
    for row, (left, right) in zip(rows, held, strict=True):
        shares = np.unique(np.round(regular + beside * left + [1 - share for share in beside] * right, 12))
        row[: len(shares)] = shares
    return rows


def frame_of(given: Member, spans: list[Span], marks: dict[float, bool], refine: int) -> tuple[Frame, Array]:
    """The stations, and a point just inside each one's own panel. `marks` tells whether anything jumps at a place."""
    alone, count = given.kind == "section", len(spans)
    wide = not alone and given.supports is not None and any(span.clear != span.length for span in spans)
    if wide:
        marks = {face: False for span in spans for face in span.faces} | marks
    places, jumps = _NO_MARKS
    if marks:
        places, jumps = np.array(sorted(marks), float), np.array([marks[place] for place in sorted(marks)], bool)
    # Under restraint the last crack before any support decides the bars' stress, so a pin needs short panels too.
    closer = ((True, True),) * count if given.restraint else tuple([span.held for span in spans])
    shares = _HALVES if alone else _shares(closer, refine)
    room = 3 * (shares.size + len(marks))
    stations, counts = np.zeros((3, room)), np.zeros((4, room), np.int64)
    lay_out(np.array([0.0] + [span.end for span in spans]), places, jumps, shares, stations, counts)
    firsts, panels, middles = counts[:PANEL, : count + 1].tolist()
    x = stations[X, : firsts[-1]]
    for n, span in enumerate(spans):
        start, end = firsts[n], firsts[n + 1]
        span.first, span.last, span.middle = start, end - 1, middles[n]
        span.root = span.last if span.free[0] else span.first if span.free[1] else None
        span.at_faces = span.first, span.last
        if wide:
            near = 3e-6 * span.length
            left, right = np.searchsorted(x[start:end], (span.faces[0] + near, span.faces[1] - near)).tolist()
            span.at_faces = start + left - 1, start + right
    indices = counts[PANEL, : panels[-1]], counts[FIRST, : count + 1], counts[PANELS, : count + 1]
    return Frame(x, stations[WEIGHT, : len(x)], *indices, _springs(given, count)), stations[INSIDE, : len(x)]


def _springs(given: Member, spans: int) -> Array:
    if given.supports is None:
        return np.zeros(spans + 1)
    return np.array([{"free": FREE, "fixed": math.inf}.get(each.type, each.rotation) for each in supports_of(given)])


def is_redundant(frame: Frame) -> bool:
    """Whether it has more than two reactions. A spring is one beside its support's."""
    reactions = 0
    for spring in frame.spring.tolist():
        reactions += (spring != FREE) + (spring > 0)
    return reactions > 2
