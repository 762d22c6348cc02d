"""Everything about one storey that its checks share."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from soffit.actions.cases import DEAD, Action
from soffit.checks.calendar import Calendar
from soffit.checks.findings import Findings
from soffit.checks.materials import steel_properties
from soffit.checks.storeys.layout import Built
from soffit.checks.storeys.loading import Loading
from soffit.concrete.law import ConcreteLaw
from soffit.mechanics.storeys.arrays import Floats, Indices
from soffit.mechanics.storeys.column_lines import column_lines
from soffit.mechanics.storeys.cuts import Cuts
from soffit.mechanics.storeys.mesh import nearest
from soffit.mechanics.storeys.panels import Panels, find_panels
from soffit.mechanics.storeys.patterns import Loads, Patterns
from soffit.mechanics.storeys.reference_lines import ReferenceLines
from soffit.mechanics.storeys.sections import Sections
from soffit.mechanics.storeys.spans import Diagrams, find_spans, span_of_element
from soffit.mechanics.storeys.strips import OwnStrip, design_cuts, skew_directions
from soffit.model.common import ROOF_CASES
from soffit.model.floor import Floor, Point, Strip

# 6.6.3.1.1: the share of their gross stiffness that columns and walls keep. Half of it is left where they crack.
COLUMN_SHARE = 0.7
# That loss comes on over this last share of the cracking stress, or the mesh alone could move a deflection by a sixth.
_CRACKING_RAMP = 0.05


class Settlement(NamedTuple):
    """How far a support sinks: at each of the code method's `levels`, and on each of `days` in the history."""

    levels: dict[str, float]
    days: list[float]
    curve: list[float]


class FloorBelow(NamedTuple):
    """It is `older` by so many days, and shortens by `share` of this floor's free shrinkage at that age."""

    older: float
    share: float


class StoreyModel:
    """`first_loaded` is the day on which the floor takes its own weight. `settlement` is by column or wall.

    `sections` are set once the steel is known.
    """

    sections: Sections
    below: FloorBelow | None = None

    def __init__(
        self,
        floor: Floor,
        findings: Findings,
        built: Built,
        loading: Loading,
        calendar: Calendar,
        first_loaded: float,
        settlement: Mapping[int, Settlement],
    ) -> None:
        self.floor, self.findings, self.built, self.loading = floor, findings, built, loading
        self.calendar, self.first_loaded, self.settlement = calendar, first_loaded, settlement
        self.plan, self.structure = built.plan, built.structure
        self.concrete = built.materials.entries[0].properties
        self.fy, self.Es = steel_properties(floor.steel, findings)
        self.laws = [material.law(calendar, first_loaded) for material in built.materials.entries]
        structure = self.structure
        displacement = set_restraint(floor, built, loading)
        self.diagrams = Diagrams(structure)
        self.spans = find_spans(structure, self.diagrams, displacement)
        self.bearings = [each.bearings for each in self.spans]
        self._lines = column_lines(structure.layout) if structure.count else None
        none = Panels([], shapely.Point(), np.empty((0, 2)))
        self._panels = find_panels(structure.layout, self._lines) if self._lines else none
        self.panels = self._panels.panels
        self._regions = shapely.STRtree([panel.region for panel in self.panels])
        self.panel_of_triangle = self.panels_at(structure.mesh.centres) if self.panels else structure.slabs.slab
        self.probes = self.plan.each(floor.probes, "probes", self.point)

    @property
    def law(self) -> ConcreteLaw:
        assert self.laws[0] is not None
        return self.laws[0]

    @property
    def by_history(self) -> bool:
        """Whether the history gives the panels' verdict on deflection after attachment."""
        return bool(self.floor.tendons) or self.floor.long_term == "history"

    def readings_at(self, probes: Floats) -> ReferenceLines:
        structure = self.structure
        settling = structure.supports.node[np.isin(structure.supports.source, list(self.settlement))]
        return ReferenceLines(structure, self._panels, probes, self.diagrams.from_chords(self.spans), settling)

    @cached_property
    def readings(self) -> ReferenceLines:
        return self.readings_at(np.reshape([*self.probes.values()], (-1, 2)))

    @cached_property
    def _patterns(self) -> Patterns:
        structure = self.structure

        def bays() -> list[shapely.Polygon]:
            return (self._lines or column_lines(structure.layout)).faces

        return Patterns(structure, self.panels, self.panel_of_triangle, span_of_element(structure, self.bearings), bays)

    @cached_property
    def angles(self) -> list[float]:
        """Of the strips, in plan. The first two run along and across the bars, or the longest tendon.

        Any others follow spans that are skew to those, since a skew cut misses part of a span's moment.
        """
        angle = self.structure.layout.angle
        if self.floor.tendons:
            runs = [np.diff(self.plan.local([tendon.start, tendon.end]), axis=0)[0] for tendon in self.floor.tendons]
            x, y = max(runs, key=lambda run: round(np.hypot(*run) / self.plan.tolerance))
            angle = float(np.arctan2(y, x))
        return [angle, angle + np.pi / 2, *skew_directions(self._panels.spans, angle)] if self.panels else []

    @cached_property
    def own_strips(self) -> dict[int, OwnStrip]:
        def strip(given: Strip, field: str) -> OwnStrip:
            start, end = self.plan.local([given.start, given.end])
            if not self.plan.slab.intersects(
                shapely.LineString([start, end]).buffer(given.width / 2, cap_style="flat")
            ):
                raise self.plan.off_slab(field, (start + end) / 2)
            return OwnStrip(start, end, given.width)

        return self.plan.each(self.floor.strips, "strips", strip)

    @cached_property
    def cuts(self) -> Cuts:
        """In a post-tensioned slab they take in its beams. Otherwise each beam is checked by itself."""
        own, webs = [*self.own_strips.values()], bool(self.floor.tendons)
        return design_cuts(self.structure, self.angles, self.panels, self.panel_of_triangle, own, webs)

    def patterned(self, sustained: Floats, live: Floats, weather: Callable[[Action], bool] | None = None) -> Loads:
        """The sustained load, then each part of the variable load that may be on or off by itself.

        The worst of the roof live load, snow and rain that `weather` chooses, place by place, acts with `live`.
        Whatever lifts the roof is kept apart from that, so that neither can cancel or displace the other.
        """
        cases = np.array([self.loading.of([case], weather) for case in ROOF_CASES] if weather else [0 * live])
        down, up = cases.max(axis=0, initial=0), cases.min(axis=0, initial=0)
        opposed = live * ((live < 0) & (down > 0))
        return self._patterns.of(sustained, live - opposed + down, up + opposed)

    def total_loads(self) -> Loads:
        dead = self.loading.of(DEAD) + self.settling("total")
        return self.patterned(dead, self.loading.of(["live"]), lambda _: True)

    def sinking(self, settlement: Callable[[Settlement], float]) -> Floats:
        """How far each spring sinks."""
        source = self.structure.supports.source
        sunk = np.zeros(len(source))
        for number, each in self.settlement.items():
            sunk[source == number] = settlement(each)
        return sunk

    def settling(self, level: str) -> Floats:
        """The load that settles the supports as far as at a level of the code method."""
        return self.structure.settling(self.concrete.Ec * self.sinking(lambda each: each.levels.get(level, 0.0)))

    def point(self, point: Point, field: str) -> Floats:
        at = self.plan.local(point)
        if self.loading.spreading(at[None])[1][0] > self.plan.tolerance:
            widest = max((part.width for part in self.built.beams), default=0.0)
            if self.loading.lines.nearest(at[None])[2][0] > widest / 2:
                raise self.plan.off_slab(field, at)
        return at

    def panels_at(self, places: Floats) -> Indices:
        return nearest(self._regions, places)

    def place(self, point: Floats) -> dict[str, float]:
        """A point, as a check's values hold it."""
        return dict(zip(("at_x", "at_y"), self.plan.shown(point), strict=True))


def set_restraint(floor: Floor, built: Built, loading: Loading) -> Floats:
    """Leaves the structure uncracked, with the stiffness that its columns and walls keep under the total load.

    Gives the displacement under that load, for a modulus of one.
    """
    structure, supports = built.structure, built.structure.supports
    roofs = np.max([loading.of([case]) for case in ROOF_CASES], axis=0)
    total = loading.of((*DEAD, "live")) + roofs
    total = total if total.any() else loading.weight
    concrete = supports.fibre.any(axis=(1, 2)) & floor.cracking
    share = np.where(concrete, COLUMN_SHARE, 1.0)
    structure.set_restraint(share)
    structure.uncrack()
    displacement = structure.displacements(total[None])[0]
    slopes = np.column_stack([matrix @ displacement for matrix in structure.spring_motion[1:]])
    stress = share * np.abs(np.einsum("sfd,sd->sf", supports.fibre, slopes)).sum(axis=1)
    ramp = (stress / max(built.materials.entries[0].properties.fr, 1e-9) - 1) / _CRACKING_RAMP + 1
    if (cracked := concrete * np.clip(ramp, 0, 1)).any():
        structure.set_restraint(share * (1 - cracked / 2))
        structure.uncrack()
        displacement = structure.displacements(total[None])[0]
    return displacement
