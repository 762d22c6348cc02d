"""The spans of a storey's beams, found from what holds each one up; and their diagrams."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, diags_array

from soffit.mechanics.storeys.arrays import Flags, Floats, Indices
from soffit.mechanics.storeys.runs import find_runs
from soffit.mechanics.storeys.structure import Structure

# A shear or a moment under this share of the largest nearby is no sign of a support.
TRACE = 0.05


class Bearing(NamedTuple):
    """Where a span ends, `x` along its beam. `node` counts along the beam's own nodes. A `free` one is a tip."""

    x: float
    node: int
    width: float = 0.0
    free: bool = False


class Whole(NamedTuple):
    """The span of which a piece's span is only part: its length, or a cantilever's clear projection."""

    length: float
    cantilever: bool


class Spans(NamedTuple):
    """One beam's. `wholes` has an entry a span. Its chords run between the mesh's `nodes`, at `x` along it."""

    bearings: list[Bearing]
    wholes: list[Whole | None]
    nodes: Indices
    x: Floats


class Diagrams:
    """Stations along every beam: the middle and ends of each element. A junction has one for each side.

    Beam n has those from `first[n]` up to `first[n + 1]`.
    """

    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        beams, count = structure.beams, len(structure.beams.ends)
        bends, nodes = structure.bends[2 * structure.count :], len(structure.mesh.nodes)
        # The width of the widest other run at each end of each element, or -1.
        widths = np.array([beam.width for beam in structure.layout.beams])[beams.beam]
        self.runs, run = find_runs(structure), np.zeros(len(structure.layout.beams), dtype=np.int64)
        for number, pieces in enumerate(self.runs):
            run[[beam for beam, _ in pieces]] = number
        self.met = _widest_other(beams.ends, run[beams.beam], widths, nodes)
        held = np.isin(beams.ends[:, 0], [contact.node for contact in structure.supports.contacts])
        opens = (self.met[:, 0] >= 0) | held | (bends != np.roll(bends, 1))
        opens[beams.first[:-1]] = True
        self.element, step = np.nonzero(np.column_stack([opens, np.ones((count, 2), dtype=bool)]))
        self._share = step / 2
        self.x: Floats = beams.x[self.element, 0] + self._share * np.diff(beams.x)[self.element, 0]
        self.first: Indices = np.searchsorted(self.element, beams.first)
        self._shared = (step == 2) & ~np.append(opens[1:], True)[self.element]

    def of_beam(self, number: int) -> slice:
        return slice(self.first[number], self.first[number + 1])

    def moments(self) -> csr_array:
        """The matrix that takes displacements, found with the present flexibility, to the moment at each station.

        Within a rigid joint it is that at the joint's edge. Within a slab as deep as the beam it is nil.
        """
        beams, rigid = self._structure.beams, self._structure.supports.rigid
        mean, shear = self._structure.beam_forces()

        def at(element: Indices, share: Floats, weight: Floats) -> csr_array:
            arm = (share - 0.5) * beams.length[element]
            return diags_array(weight) @ mean[element] + diags_array(weight * arm) @ shear[element]

        element, share = self.element.copy(), self._share.copy()
        for number in np.unique(beams.beam[rigid]):
            own = np.arange(self.first[number], self.first[number + 1])
            inside, outside = own[rigid[element[own]]], own[~rigid[element[own]]]
            if len(outside):
                middles = beams.x[element[inside]].mean(axis=1)
                edge = outside[np.abs(middles[:, None] - self.x[outside]).argmin(axis=1)]
                element[inside], share[inside] = element[edge], share[edge]
        counted, both = 1.0 * ~beams.buried[element], 0.5 * (self._shared & ~rigid[self.element])
        following = np.minimum(element + 1, len(rigid) - 1)
        return csr_array(at(element, share, counted * (1 - both)) + at(following, 0 * share, counted * both))

    def between(self, by_element: Floats) -> Floats:
        """At each station, from values at the middles of the elements that bend. There may be rows of them."""
        structure, rows = self._structure, np.atleast_2d(by_element)
        found = np.zeros((len(rows), len(self.x)))
        for number in range(len(self.first) - 1):
            own, stations = structure.beams.of_beam(number), self.of_beam(number)
            if (bends := structure.bends[2 * structure.count :][own]).any():
                middles = structure.beams.x[own].mean(axis=1)[bends]
                found[:, stations] = [np.interp(self.x[stations], middles, row) for row in rows[:, own][:, bends]]
        return found.reshape(*by_element.shape[:-1], -1)

    def from_chords(self, spans: list[Spans]) -> csr_array:
        """The matrix that takes displacements to each station's deflection from its span's chord, or from its root."""
        structure, beams = self._structure, self._structure.beams
        nodes, weights = np.zeros((len(self.x), 2), dtype=np.int64), np.zeros((len(self.x), 2))
        for number, (_, _, chain, x) in enumerate(spans):
            stations = self.of_beam(number)
            after = np.searchsorted(x, self.x[stations])
            pair = np.clip([after - 1, after], 0, len(x) - 1).T
            span = np.diff(x[pair])[:, 0]
            share = np.divide(self.x[stations] - x[pair[:, 0]], span, out=np.zeros(len(span)), where=span > 0)
            nodes[stations], weights[stations] = chain[pair], np.column_stack([1 - share, share])
        pattern = (nodes.ravel() * structure.width, np.arange(len(nodes) + 1) * 2)
        chords = csr_array((weights.ravel(), *pattern), shape=(len(nodes), structure.unknowns))
        return beams.deflections(self.element, self._share, structure.width, structure.unknowns) - chords


def find_spans(structure: Structure, diagrams: Diagrams, displacement: Floats) -> list[Spans]:
    """Of each beam, under a load that gives this displacement with the present flexibility.

    Columns and walls hold a beam up. Another beam does where the shear changes sign across it, or rises under hogging.
    """
    beams, tolerance = structure.beams, structure.layout.tolerance
    moments, shears = (
        matrix @ displacement * structure.bends[2 * structure.count :] for matrix in structure.beam_forces()
    )
    firm: list[dict[int, float]] = [{} for _ in structure.layout.beams]
    for number, node, width in structure.supports.contacts:
        firm[number][node] = max(width, firm[number].get(node, 0.0))
    found: dict[int, Spans] = {}
    for run in diagrams.runs:
        pieces = [np.arange(beams.first[n], beams.first[n + 1])[:: 1 if forward else -1] for n, forward in run]
        own, forward = np.concatenate(pieces), np.repeat([each for _, each in run], [len(each) for each in pieces])
        chain, met = (
            _along(np.where(forward[:, None], each[own], each[own, ::-1])) for each in (beams.ends, diagrams.met)
        )
        x, held = np.cumsum([0, *np.diff(beams.x[own])[:, 0]]), {k: v for n, _ in run for k, v in firm[n].items()}
        diagram = _Diagram(x, moments[own], shears[own] * (2 * forward - 1), displacement[chain * structure.width])
        on_support = np.isin(chain, list(held))
        # Along a wall, only the first and the last node end a span.
        on_support[1:-1] &= ~(on_support[:-2] & on_support[2:])
        bearings = _apart(
            [Bearing(x[n], n, held[chain[n]]) for n in np.flatnonzero(on_support).tolist()], [], tolerance
        )
        crossing = [Bearing(x[n], n, met[n]) for n in np.flatnonzero(met >= 0).tolist() if diagram.is_held(n, bearings)]
        bearings = _apart(crossing, bearings, tolerance)
        ends = [_end(diagram, n, met[n], structure.mesh.in_slab[chain[n]], bearings) for n in (0, len(x) - 1)]
        bearings, starts = _with_ends(bearings, ends, tolerance), np.cumsum([0, *map(len, pieces)]).tolist()
        for (number, same_way), nodes in zip(run, pairwise(starts), strict=True):
            found[number] = _of_piece(bearings, x, chain, nodes if same_way else nodes[::-1], tolerance)
    return [found[number] for number in range(len(found))]


def _of_piece(run: list[Bearing], x: Floats, chain: Indices, nodes: tuple[int, int], tolerance: float) -> Spans:
    """The part of a run from one of its nodes to another, measured from the first."""
    first, last = nodes
    way = 1 if last > first else -1
    run = [each._replace(x=way * (each.x - x[first]), node=way * (each.node - first)) for each in run][::way]
    ends = [Bearing(0.0, 0), Bearing(abs(x[last] - x[first]), abs(last - first))]
    own = _with_ends([each for each in run if 0 <= each.node <= ends[1].node], ends, tolerance)
    wholes: list[Whole | None] = []
    for start, end in pairwise(own):
        after = int(np.clip(np.searchsorted([each.x for each in run], (start.x + end.x) / 2), 1, len(run) - 1))
        left, right = run[after - 1 : after + 1]
        cantilever, length = left.free or right.free, right.x - left.x
        whole = Whole(length - cantilever * (left.width + right.width) / 2, cantilever)
        wholes.append(whole if length > end.x - start.x + 2 * tolerance else None)
    held = [each for each in run if not each.free]
    return Spans(
        own,
        wholes,
        chain[[first + way * each.node for each in held]],
        x[[first + way * each.node for each in held]] * way - way * x[first],
    )


def span_of_element(structure: Structure, bearings: list[list[Bearing]]) -> Indices:
    """Spans are numbered through the whole storey."""
    beams, spans, count = structure.beams, np.zeros(len(structure.beams.ends), dtype=np.int64), 0
    for number, own in enumerate(bearings):
        part = beams.of_beam(number)
        spans[part] = count + np.searchsorted([bearing.x for bearing in own[1:-1]], beams.x[part].mean(axis=1))
        count += len(own) - 1
    return spans


class _Diagram(NamedTuple):
    """One beam: `x` and `deflection` at its nodes, `moment` and `shear` in its elements."""

    x: Floats
    moment: Floats
    shear: Floats
    deflection: Floats

    def stretch(self, node: int, bearings: list[Bearing]) -> slice:
        """The elements between the bearings on either side of a node."""
        nodes = [bearing.node for bearing in bearings]
        first = max((each for each in nodes if each < node), default=0)
        return slice(first, min((each for each in nodes if each > node), default=len(self.shear)))

    def is_held(self, node: int, bearings: list[Bearing]) -> bool:
        trace = TRACE * np.abs(self.shear[self.stretch(node, bearings)]).max(initial=0)
        if node in (0, len(self.shear)):
            return bool(self.shear[0] > 2 * trace if node == 0 else self.shear[-1] < -2 * trace)
        before, after = self.shear[node - 1 : node + 1]
        hogs = self.moment[node - 1 : node + 1].max() < 0
        return bool((before < -trace and after > trace) or (hogs and after - before > 4 * trace))


def _end(diagram: _Diagram, node: int, met: float, in_slab: bool, bearings: list[Bearing]) -> Bearing:
    """An end that no shear lifts is a tip, unless the slab holds it up or another beam holds it down."""
    held = not bearings
    if bearings:
        root = bearings[0 if node == 0 else -1].node
        part = slice(min(node, root), max(node, root))
        moment, sag = diagram.moment[part], np.abs(diagram.deflection - diagram.deflection[root])
        near = np.abs(diagram.x[part] - diagram.x[node]) <= abs(diagram.x[root] - diagram.x[node]) / 2
        sags = moment[near].max(initial=0) > 4 * TRACE * np.abs(moment).max(initial=0)
        held = ((in_slab or met >= 0) and sags) or (met >= 0 and sag[node] <= sag[part].max(initial=0) / 2)
    return Bearing(diagram.x[node], node, max(met, 0.0) * held, not held)


def _apart(wanted: list[Bearing], kept: list[Bearing], tolerance: float) -> list[Bearing]:
    """Those that are kept, and each that is wanted and overlaps none before it."""
    kept = list(kept)
    for bearing in wanted:
        if all(abs(bearing.x - other.x) > (bearing.width + other.width) / 2 + 2 * tolerance for other in kept):
            kept.append(bearing)
    return sorted(kept)


def _with_ends(bearings: list[Bearing], ends: list[Bearing], tolerance: float) -> list[Bearing]:
    """A beam that ends within a support ends at it. No support is so wide as to leave no clear span."""
    found = _apart(ends, bearings, tolerance)
    if len(found) < 2:
        found = [end._replace(free=False) for end in ends]
    found[0], found[-1] = found[0]._replace(x=ends[0].x), found[-1]._replace(x=ends[1].x)
    spans = [np.inf, *(after.x - before.x for before, after in pairwise(found)), np.inf]
    return [
        Bearing(float(each.x), int(each.node), float(min(each.width, 0.8 * min(beside))), bool(each.free))
        for each, beside in zip(found, pairwise(spans), strict=True)
    ]


def _along(by_element: np.ndarray) -> np.ndarray:
    """From a value at both ends of each of a beam's elements, to one at each node."""
    return np.append(by_element[:, 0], by_element[-1, 1])


def _widest_other(ends: Indices, beam: Indices, widths: Floats, nodes: int) -> Floats:
    widest, owner, second = np.full(nodes, -1.0), np.full(nodes, -1), np.full(nodes, -1.0)
    order = np.argsort(np.repeat(widths, 2), kind="stable")
    node, own, width = ends.ravel()[order], np.repeat(beam, 2)[order], np.repeat(widths, 2)[order]
    widest[node], owner[node] = width, own
    others: Flags = own != owner[node]
    second[node[others]] = width[others]
    return np.where(owner[ends] == beam[:, None], second[ends], widest[ends])
