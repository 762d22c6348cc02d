"""The moments of a member's loads, by a linear analysis on gross sections."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from soffit.actions.cases import DEAD, PATTERNED, Action
from soffit.actions.combinations import STRENGTH, TOTAL, variants_of
from soffit.checks.members.beam import HOGGING, SAGGING, SIGNS, Beam
from soffit.checks.members.loads import Placed, end_actions_of, note_days, own_weights, place_load
from soffit.checks.members.placing import read_at
from soffit.checks.members.spans import is_redundant, release
from soffit.concrete.arrays import Array
from soffit.mechanics.lines.statics import add_continuity, add_free_moments, extremes_under
from soffit.model.common import ROOF_CASES

# A load that lowers a span's peak moment by more than this share relieves it.
_RELIEF = 0.01
_STAYING = (*DEAD, "prestress")


@dataclass(slots=True)
class Loading:
    """Moments by station.

    An action has one row of `moment`, or `parts` rows if it is patterned: one for each
    span, or in a storey its most sagging and its most hogging.

    `levels` has `steady` rows: dead load, sustained load, and the dead load on at attachment where some comes later.
    Then comes the total load: dead load again, and `parts` rows for each way in which variable loads act together.
    The first of those is live load alone. Each of `roofs` has `parts` rows too. `factored` holds the combinations for
    strength in the same way, with one steady row.

    `precast` acts before a topping hardens. `imposed` is the part of `dead` that comes from a floor's tendons. `total`
    is the envelope of the total load, high and low, and `built` that of construction. `bare` is the greatest moment
    under construction loads before a topping hardens. `extremes` holds the total's envelope as magnitudes.
    """

    rows: dict[Action, int]
    moment: Array
    placed: list[Placed]
    own: Array
    levels: Array
    factored: Array
    steady: int
    parts: int
    roofs: list[Array]
    lifts: bool = False
    imposed: Array | None = None
    precast: Array | None = None
    built: Array | None = None
    bare: Array | None = None
    extremes: Array = field(init=False)

    def __post_init__(self) -> None:
        self.extremes = extremes_under(self.levels[self.steady :], 0, self.parts)

    @property
    def total(self) -> Array:
        return self.extremes * SIGNS

    @property
    def dead(self) -> Array:
        return self.levels[0]

    @property
    def sustained(self) -> Array:
        return self.levels[1]

    @property
    def live(self) -> Array:
        return self.levels[self.steady + 1 : self.steady + 1 + self.parts]

    @property
    def high(self) -> Array:
        return self.extremes[SAGGING]

    @property
    def low(self) -> Array:
        return -self.extremes[HOGGING]

    def dead_times(self, factor: float) -> Array:
        return factor * self.dead if self.imposed is None else factor * self.dead - (factor - 1) * self.imposed


def at_faces(beam: Beam, extremes: Array) -> Array:
    """Rows of moments as magnitudes, none of them greater within a support than at its face."""
    for span in beam.spans:
        left, right = span.at_faces
        if left > span.first:
            np.minimum(extremes[:, span.first : left], extremes[:, left, None], out=extremes[:, span.first : left])
        if right < span.last:
            within = extremes[:, right + 1 : span.last + 1]
            np.minimum(within, extremes[:, right, None], out=within)
    return extremes


def loading_of(beam: Beam) -> Loading:
    calendar, given, findings = beam.calendar, beam.given, beam.findings
    if calendar is None:
        return _given_moments(beam)
    placed = own_weights(beam, calendar) + [place_load(beam, calendar, load, n) for n, load in enumerate(given.loads)]
    if beam.framed:
        (rows, moment), parts = _from_storey(beam, placed), 2
    else:
        (rows, moment), parts = _analyse(beam, placed, end_actions_of(beam, calendar, placed)), len(beam.spans)
    lifts = bool([load for load in placed if load.action.case == "live" and load.lifts])
    sums = _sums_of(tuple(rows.items()), len(moment), parts, given.sustained_live, calendar.attached, lifts)
    found, staying, cases = sums.factors.dot(moment), sums.staying, sums.cases
    roofs = [found[row : row + parts] for row in sums.roofs]
    levels, factored = found[sums.levels], found[sums.factored]
    loading = Loading(rows, moment, placed, found[-1], levels, factored, sums.steady, parts, roofs, lifts)

    def total(actions: Iterable[Action]) -> Array:
        return moment[[rows[action] for action in actions]].sum(axis=0)

    if "prestress" in cases:
        loading.imposed = total(action for action in staying if action.case == "prestress")
    if beam.topping:
        loading.precast = total(action for action in staying if action.day < beam.topping.hardens)
    if "construction" in cases:
        states = _under_construction(rows, moment)
        loading.built = np.array((np.max([*states.values()], axis=0), np.min([*states.values()], axis=0)))
        if bare := [state for day, state in states.items() if beam.topping and day < beam.topping.hardens]:
            loading.bare = np.max(bare, axis=0)
    if ended := [action for action in staying if action.until is not None]:
        _doubt_relief(beam, loading, total(ended))
    if beam.cables and not given.self_weight:
        day = min([cable.given.day for cable in beam.cables])
        loading.own = total(action for action in staying if action.on(day))
        findings.assume("self_weight", f"At transfer the member's weight is the dead load that is on by day {day:g}.")
    note_days(beam, calendar, rows)
    if "live" in cases and "sustained_live" not in given.model_fields_set:
        findings.assume("sustained_live", "Not given: a quarter of the live load stays on.")
    if roofs:
        message = "The worst of roof live, snow and rain acts with live load, and none of it stays on."
        findings.assume("loads", message, "loads.roof")
    elif "live" not in cases:
        findings.assume("loads", "No live load is given, so none is applied.", "loads.no_live")
    return loading


class _Sums(NamedTuple):
    """`factors` turn a Loading's `moment` into its `levels`, its `factored`, its `roofs`, and last its `own`."""

    factors: Array
    levels: slice
    factored: slice
    steady: int
    roofs: range
    staying: tuple[Action, ...]
    cases: frozenset[str]


@lru_cache(32)
def _sums_of(
    rows: tuple[tuple[Action, int], ...], count: int, parts: int, share: float, attached: float, lifts: bool
) -> _Sums:
    """`share` of the live load is sustained."""
    own, dead, early, imposed = np.zeros((4, count))
    patterned = {case: np.zeros((parts, count)) for case in PATTERNED}
    for action, row in rows:
        if action.case in PATTERNED:
            patterned[action.case][:, row : row + parts] = np.eye(parts)
        elif action.case in _STAYING:
            own[row], dead[row], early[row] = action.case == "own", 1.0, action.day <= attached
            imposed[row] = action.case == "prestress"
    cases = frozenset(action.case for action, _ in rows)
    live, roofs = patterned["live"], [patterned[case] for case in ROOF_CASES if case in cases]
    steady = [dead, dead + share * live.sum(axis=0)] + [early] * bool((early < dead).any())
    levels = np.vstack((*steady, dead, *variants_of(TOTAL, live, roofs, lifts)))
    factored = _factored(dead, imposed, live, roofs, lifts)
    factors, end = np.vstack((levels, factored, *roofs, own)), len(levels) + len(factored)
    staying = tuple(action for action, _ in rows if action.case in _STAYING)
    places = slice(len(levels)), slice(len(levels), end), len(steady), range(end, len(factors) - 1, parts)
    return _Sums(factors, *places, staying, cases)


def _factored(dead: Array, imposed: Array, live: Array, roofs: list[Array], lifts: bool) -> Array:
    """The first combination is of dead load alone, and the others all have one factor on it."""
    alone, *others = STRENGTH if roofs else STRENGTH[:2]
    steady = [combination.dead * (dead - imposed) + imposed for combination in (alone, others[0])]
    return np.vstack((*steady, *(rows for each in others for rows in variants_of(each, live, roofs, lifts))))


def _from_storey(beam: Beam, placed: list[Placed]) -> tuple[dict[Action, int], Array]:
    """A precast or composite member carries its own weight and its topping's. The storey adds the rest."""
    assert beam.framed is not None
    found: dict[Action, Array] = {}
    first = min([cable.given.day for cable in beam.cables], default=np.inf)
    staged = beam.topping or beam.pretensioned
    weights: Array = 0.0
    if staged:
        own, moment = _analyse(beam, [load for load in placed if load.action.case in ("own", "topping")], {})
        found = {action: moment[row : row + 1] for action, row in own.items()}
        weights = moment.sum(axis=0)
    for action, diagrams in beam.framed.elastic.items():
        part = read_at(beam.inside, beam.framed.x, np.atleast_2d(diagrams))
        if action.case in PATTERNED and len(part) == 1:
            part = np.concatenate((np.maximum(part, 0.0), np.minimum(part, 0.0)))
        if staged and action.case in ("own", "topping"):
            # The storey weighs a member and its topping as one, so both come off the first such action.
            part, action, weights = part - weights, action._replace(case="dead"), 0.0
        elif action.case == "own":
            action = action._replace(day=min(action.day, first))
        if beam.topping and action.day < beam.topping.hardens and action.case not in PATTERNED:
            release(beam.spans, beam.frame.x, part)
        found[action] = found[action] + part if action in found else part
    starts = accumulate([len(part) for part in found.values()], initial=0)
    return dict(zip(found, starts, strict=False)), np.concatenate([*found.values()] or [np.zeros((1, len(beam.h)))])


def _given_moments(beam: Beam) -> Loading:
    moments, findings, ones = beam.given.moments, beam.findings, np.ones(len(beam.inside))
    assert moments is not None
    live = moments.live * ones[None]
    sustained = (moments.dead + beam.given.sustained_live * moments.live) * ones
    levels = np.array((moments.dead * ones, sustained, moments.dead * ones, live[0]))
    factored = _factored(levels[0], 0 * ones, live, [], False)
    loading = Loading({}, live, [], (moments.transfer or 0.0) * ones, levels, factored, 2, 1, [])
    if beam.cables and "sustained_live" not in beam.given.model_fields_set:
        findings.assume("sustained_live", "Not given: a quarter of the live load stays on.")
    if beam.cables:
        findings.assume("moments", "No secondary moment is added. In a continuous member it must be part of these.")
    if beam.topping:
        if moments.precast is None:
            findings.assume("moments.precast", "Not given: the precast part alone carries the whole dead moment.")
        loading.precast = (moments.dead if moments.precast is None else moments.precast) * ones
    return loading


def _analyse(
    beam: Beam, placed: list[Placed], end_actions: dict[Action, tuple[float, float]]
) -> tuple[dict[Action, int], Array]:
    rows: dict[Action, int] = {}
    count, frame = 0, beam.frame
    for action in [load.action for load in placed] + [*end_actions]:
        if action not in rows:
            rows[action] = count
            count += len(beam.spans) if action.case in PATTERNED else 1
    moment = np.zeros((max(count, 1), len(frame.x)))
    if placed:
        table = [(rows[load.action], load.action.case in PATTERNED, *load[1:]) for load in placed]
        add_free_moments(frame[:], np.array(table, float), moment)
    for action, (left, right) in end_actions.items():
        moment[rows[action]] += left + (right - left) * frame.x / frame.x[-1]
    if len(beam.spans) > 1 or is_redundant(frame):
        early = []
        if topping := beam.topping:
            early = [
                row for action, row in rows.items() if action.day < topping.hardens and action.case not in PATTERNED
            ]
        elif beam.jointed:
            early = [row for action, row in rows.items() if action.case == "own"]
        before = moment.take(early, axis=0) if early else moment
        add_continuity(frame[:], beam.once(_flexibility), np.zeros(moment.shape), moment)
        if early:
            add_continuity(frame[:], 1 / (beam.concrete.Ec * beam.base.inertia), np.zeros(before.shape), before)
            release(beam.spans, frame.x, before)
            moment[early] = before
    return rows, moment


def _flexibility(beam: Beam) -> Array:
    return 1 / (beam.concrete.Ec * beam.whole.inertia)


def _doubt_relief(beam: Beam, loading: Loading, ended: Array) -> None:
    """The code method keeps a dead load that ends, which is safe only where the member is worse off with it."""
    without = np.array((loading.high - ended, ended - loading.low))
    for span in beam.spans:
        kept, gone = (each[:, span.first : span.last + 1].max(axis=1) for each in (loading.extremes, without))
        if (gone > np.maximum(kept, 0.0) + _RELIEF * kept.max()).any():
            message = f"A dead load that ends relieves span {span.number}, and the code method would count it as "
            beam.findings.need("loads", message + 'staying. Give it the case "construction".')
            return


def _under_construction(rows: dict[Action, int], moment: Array) -> dict[float, Array]:
    """The moment on each day that changes the loads while a construction load is on."""
    steady = {action: moment[row] for action, row in rows.items() if action.case not in PATTERNED}
    works = [action for action in steady if action.case == "construction"]
    days = {day for action in steady for day in (action.day, action.until) if day is not None}
    zero = np.zeros(moment.shape[1])
    return {
        day: sum((part for action, part in steady.items() if action.acts(day)), zero)
        for day in days
        if any(action.acts(day) for action in works)
    }
