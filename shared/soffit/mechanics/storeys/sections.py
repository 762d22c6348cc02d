"""The cross-section at every integration point: a unit width of slab in each direction, or a beam's T."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from soffit.mechanics.sections.cracked import pure_bending
from soffit.mechanics.sections.gross import Fibres, Gross, Steel, gross_of
from soffit.mechanics.storeys.arrays import Flags, Floats, Indices
from soffit.mechanics.storeys.layout import Layers

BOTTOM, TOP = 0, 1
FACES = ("bottom", "top")
# A face with no bars is given this ratio of steel once it cracks, only so that the analysis can go on and say where.
TOKEN_STEEL = 0.0005
# The modulus of rupture of an ordinary concrete, over its modulus of elasticity.
ORDINARY_RUPTURE = 1.3e-4


class Bars(NamedTuple):
    face: int
    area: float
    depth: float


class Transformed(NamedTuple):
    """`steel` is the bars' first moment about the centroid, times the modular ratio: what shrinkage pulls against."""

    centroid: Floats
    inertia: Floats
    steel: Floats
    area: Floats


@dataclass(frozen=True)
class Section:
    """Rectangles from the top down, each `(width, height)`, and bars at depths below the top."""

    layers: Layers
    bars: tuple[Bars, ...] = ()
    material: int = 0

    @property
    def height(self) -> float:
        return sum(height for _, height in self.layers)

    def steel(self, face: int) -> float:
        return sum(bars.area for bars in self.bars if bars.face == face)

    def effective_depth(self, face: int) -> float:
        """From the compression face to the centre of the bars, when `face` is in tension."""
        own = [bars for bars in self.facing(face).bars if bars.face == BOTTOM]
        return sum(bars.area * bars.depth for bars in own) / sum(bars.area for bars in own)

    def facing(self, face: int) -> "Section":
        """The section turned so that `face` is at the bottom, with token steel there if it has none."""
        section, height = self, self.height
        if face == TOP:
            section = Section(
                self.layers[::-1], tuple(Bars(1 - bars.face, bars.area, height - bars.depth) for bars in self.bars)
            )
        if self.steel(face):
            return section
        token = Bars(BOTTOM, TOKEN_STEEL * sum(width * depth for width, depth in self.layers), 0.85 * height)
        return Section(section.layers, (*section.bars, token))


class Materials(NamedTuple):
    """One entry a material, the floor's own concrete first. `steel_modulus` is that of its bars."""

    modulus: Floats
    rupture: Floats
    steel_modulus: Floats


@dataclass(frozen=True)
class Sections:
    """`kind` picks each integration point's entry in `kinds`.

    Only points that `may_crack` ever lose stiffness. Those that are not `concrete` never would.
    """

    kinds: list[Section]
    kind: Indices
    materials: Materials
    may_crack: Flags
    concrete: Flags

    @cached_property
    def material(self) -> Indices:
        """Of each kind."""
        return np.array([section.material for section in self.kinds])

    @cached_property
    def height(self) -> Floats:
        """Of each kind."""
        return np.array([section.height for section in self.kinds])

    @cached_property
    def all_steel(self) -> Floats:
        """Of each kind."""
        return _bars_of(self._fibres[-1])[0].sum(axis=1)

    @cached_property
    def gross(self) -> Gross:
        """Of each kind."""
        return gross_sections(self.kinds)

    @cached_property
    def short_term(self) -> list[Transformed]:
        """Each kind when cracked at the bottom and at the top, with the modular ratio of 28 days."""
        n = (self.materials.steel_modulus / self.materials.modulus)[self.material, None]
        return [Transformed(*(each[:, 0] for each in self.cracked(n, face))) for face in (BOTTOM, TOP)]

    def uncracked(self, n: Floats) -> Transformed:
        """For a row of modular ratios for each kind."""
        bars, depth = _bars_of(self._fibres[-1])
        area, centroid, inertia = (each[:, None] for each in self.gross)
        steel, first, second = ((bars * (depth - centroid) ** power).sum(axis=1, keepdims=True) for power in range(3))
        area = area + (n - 1) * steel
        shift = (n - 1) * first / area
        return Transformed(
            centroid + shift, inertia + (n - 1) * second - area * shift**2, n * (first - steel * shift), area
        )

    def cracked(self, n: Floats, face: int) -> Transformed:
        """With `face` in tension. The centroid is the neutral axis, measured from the other face."""
        y, b, part, outline = self._fibres[face]
        fibres = Fibres(np.repeat(y, n.shape[1], axis=0), np.repeat(b, n.shape[1], axis=0), part, outline)
        bars, depth = _bars_of(fibres)
        steel = Steel(bars * n.reshape(-1, 1), depth, np.ones(depth.shape[1]))
        inertia, axis = (each[0] for each in pure_bending(fibres, np.ones(len(part)), steel, 1.0, hogging=False))
        widths, tops, bottoms = fibres.b[:, :outline:2], fibres.y[:, :outline:2], fibres.y[:, 1:outline:2]
        area = (widths * (np.clip(axis[:, None], tops, bottoms) - tops)).sum(axis=1) + steel.area.sum(axis=1)
        found = axis, inertia, (steel.area * (depth - axis[:, None])).sum(axis=1), area
        return Transformed(*(each.reshape(n.shape) for each in found))

    @cached_property
    def _fibres(self) -> list[Fibres]:
        """Of every kind: facing the bottom, facing the top, and as it is."""
        turned = [[each.facing(face) for each in self.kinds] for face in (BOTTOM, TOP)]
        return [_fibres_of(kinds) for kinds in (*turned, self.kinds)]

    def spread(self, values: list[list[float]]) -> Floats:
        """A pair of values for each kind, as [face, point]."""
        return np.array(values).T[:, self.kind]

    @cached_property
    def steel(self) -> Floats:
        return self.spread([[section.steel(face) for face in (BOTTOM, TOP)] for section in self.kinds])

    @cached_property
    def modulus(self) -> Floats:
        """The gross section modulus to each face: [face, point]."""
        gross = self.gross
        return (gross.inertia / np.array([self.height - gross.centroid, gross.centroid]))[:, self.kind]

    def rupture(self, fr: Floats, modulus: Floats) -> Floats:
        """The stress that cracks each face, from each material's strength and modulus.

        A concrete given no tensile strength keeps a trace, or rounding would decide which faces crack. Where it has
        no bars it keeps an ordinary strength, since nothing else could hold it together.
        """
        fr, modulus = fr[self.material][self.kind], modulus[self.material][self.kind]
        bare = np.where(fr > 0, fr, ORDINARY_RUPTURE * modulus)
        return np.where(self.concrete, np.where(self.steel > 0, np.maximum(fr, 2e-6 * modulus), bare), np.inf)

    @cached_property
    def cracked_flexibility(self) -> Floats:
        """Ig / Icr at each face of each point that may crack, and at least one."""
        ratios = np.array([self.gross.inertia / each.inertia for each in self.short_term])
        return np.where(self.may_crack, np.maximum(ratios[:, self.kind], 1.0), 1.0)


def gross_sections(sections: list[Section]) -> Gross:
    return gross_of(_fibres_of(sections), np.zeros(0), None)[0]


def _fibres_of(sections: list[Section]) -> Fibres:
    """A row a section: both ends of each layer, and then a hole for each group of bars."""
    layers = np.zeros((len(sections), max(len(each.layers) for each in sections), 2))
    bars = np.zeros((len(sections), max(1, *(len(each.bars) for each in sections)), 3))
    for number, each in enumerate(sections):
        layers[number, : len(each.layers)] = each.layers
        bars[number, : len(each.bars)] = np.reshape(each.bars, (-1, 3))
    (widths, heights), (_, areas, depths) = layers.transpose(2, 0, 1), bars.transpose(2, 0, 1)
    bottoms = heights.cumsum(axis=1)
    ends = np.stack([bottoms - heights, bottoms], axis=2).reshape(len(sections), -1)
    y, b = np.hstack([ends, depths]), np.hstack([widths.repeat(2, axis=1), -areas])
    return Fibres(y, b, np.zeros(y.shape[1], dtype=np.int64), ends.shape[1])


def _bars_of(fibres: Fibres) -> tuple[Floats, Floats]:
    """Their areas and depths."""
    return -fibres.b[:, fibres.outline :], fibres.y[:, fibres.outline :].copy()
