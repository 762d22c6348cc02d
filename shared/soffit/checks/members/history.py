"""A member's history: its setting, and its run."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from soffit.checks.calendar import INSTANT, Calendar
from soffit.checks.materials import concrete_law
from soffit.checks.members.beam import Beam
from soffit.checks.members.loading import Loading
from soffit.checks.members.peaks import Peak, as_peaks, worst_peaks
from soffit.checks.members.placing import read_at
from soffit.checks.members.prestress import force_of
from soffit.checks.members.spans import is_redundant, release
from soffit.checks.members.timeline import Timeline, timeline_of
from soffit.concrete import relaxation
from soffit.concrete.arrays import Array
from soffit.concrete.law import ConcreteLaw
from soffit.mechanics import shapes
from soffit.mechanics.lines import history as stepping
from soffit.mechanics.lines.life import (
    CAST_IN,
    GROUTED,
    NOT_CONVERGED,
    SOLVED,
    SUPPORTS,
    UNBONDED,
    Layers,
    Parts,
    Steps,
)
from soffit.model.errors import InputError
from soffit.model.quantities import STRESS

_HOLD = {"pretensioned": CAST_IN, "bonded": GROUTED, "unbonded": UNBONDED}
# The most stresses that one history may keep: about 250 MB.
_LARGEST_RECORD = 3e7
# A timeline is kept for other members only up to this many actions.
_MOST_SHARED = 8
# A second run has this many times the steps. Two runs agree if their movements are within this share.
_FINER, _ONE_ANSWER = 3, 0.1


@dataclass(slots=True)
class History:
    """`scale` multiplies each tendon's stress. `deflection` has a row a step, and takes in `shear`.

    Once solved, `movement` holds the extremes of deflection after attachment, down and up, and `after` each span's
    largest. A member that moves with its storey has these from there, and `deflects` only if the storey has a history.
    """

    setting: stepping.Setting
    timeline: Timeline
    laws: list[ConcreteLaw]
    scale: list[float]
    run: stepping.Run
    deflection: Array
    shear: Array | None
    movement: Array = ()
    after: list[Peak] = field(default_factory=list)
    deflects: bool = True

    @property
    def final(self) -> int:
        return self.timeline.final

    @property
    def solved(self) -> bool:
        return self.run.outcome == SOLVED

    @property
    def restraint(self) -> Array:
        """By step, the tension with which the supports resist shortening."""
        layers = self.setting.layers
        if layers.hold[-1] != SUPPORTS:
            return np.zeros(len(self.deflection))
        return -layers.area.item(0, -1) * self.run.record.uncracked_steel[:, 0, -1]


def laws_of(beam: Beam, loading: Loading, calendar: Calendar) -> list[ConcreteLaw]:
    """The main concrete's, then any topping's."""
    given, findings, topping = beam.given, beam.findings, beam.topping
    longest = max(beam.spans, key=lambda span: round(span.length, 6)).middle if len(beam.shapes) > 1 else 0
    days = [cable.given.day for cable in beam.cables] or [action.day for action in loading.rows] or [calendar.loaded]
    life = beam.once(_volume_to_surface, longest), calendar.curing_ends, min(days)
    laws = [findings.once((id(given.concrete), life), concrete_law, given.concrete, beam.concrete, findings, *life)]
    if topping:
        own = topping.given
        size = own.b * own.h / (own.b + max(own.b - beam.shape(longest)[0][1], 0.0))
        first, name = max(topping.hardens, topping.carried), "topping.concrete"
        laws.append(
            concrete_law(own.concrete, topping.concrete, findings, size, topping.curing_ends, first, own.cast, name)
        )
    return laws


def _volume_to_surface(beam: Beam, station: int) -> float:
    """A strip of slab has no sides."""
    shape = beam.shape(station)
    return shapes.area(shape) / (shapes.perimeter(shape) - (2 * shape[0][0] if beam.given.kind == "slab" else 0.0))


class _Plan(NamedTuple):
    """What a history needs beside the stations and the moments."""

    timeline: Timeline
    laws: list[ConcreteLaw]
    layers: Layers
    parts: Parts


def _plan(beam: Beam, loading: Loading, calendar: Calendar, key: Hashable, finer: int, scale: list[float]) -> _Plan:
    """`key` is the timeline's."""
    findings, laws = beam.findings, laws_of(beam, loading, calendar)
    # A young topping changes fast, and needs shorter steps.
    refine = finer * beam.refine * (2 if beam.topping else 1)
    line = findings.once(key and (key, finer), timeline_of, beam, loading, calendar, refine)
    _check_size(beam, line)
    starts = np.array([0, line.first_from(beam.topping.hardens)] if beam.topping else [0])
    parts = findings.once(key and (id(line), id(laws[0])), stepping.parts_of, starts, line.columns.days, laws)
    return _Plan(line, laws, _layers(beam, line, starts.item(-1), scale), parts)


def _solve(beam: Beam, loading: Loading, calendar: Calendar, scale: list[float], whole: bool) -> History:
    """Where the solver gives up, or its answer may not be the only one, it tries again with shorter steps."""
    first = _attempt(beam, loading, calendar, scale, whole, 1)
    if first.run.outcome == NOT_CONVERGED:
        return _attempt(beam, loading, calendar, scale, whole, _FINER)
    if not (
        beam.restraint and first.solved and first.setting.continuous <= first.final and first.run.record.zeta.any()
    ):
        return first
    # Tension brings a whole length near to cracking, and the first crack draws moment that decides the next.
    second = _attempt(beam, loading, calendar, scale, whole, _FINER)
    if not second.solved:
        return first
    one, other = (max([abs(peak.value) for peak in history.after]) for history in (first, second))
    if abs(one - other) <= _ONE_ANSWER * max(one, other):
        return first
    message = "Under restraint this member can crack in more than one pattern. The history is the worse of two runs, "
    beam.findings.warn("restraint", message + "and its deflections are only a guide.", "restraint.crack_pattern")
    return second if other > one else first


def _attempt(beam: Beam, loading: Loading, calendar: Calendar, scale: list[float], whole: bool, finer: int) -> History:
    key = _timeline_key(beam, loading, calendar)
    alike = key and beam.body and (key, beam.body, beam.given.restraint, finer)
    line, laws, layers, parts = beam.findings.once(alike, _plan, beam, loading, calendar, key, finer, scale)
    setting = _setting(beam, loading, line, layers, parts.start)
    return _run(setting, line, laws, parts, scale, _shear(beam, setting, laws[0]), whole)


def _setting(beam: Beam, loading: Loading, line: Timeline, layers: Layers, starts: Array) -> stepping.Setting:
    columns = line.columns
    moment, continuous = columns.factors.dot(loading.moment), 0
    if beam.topping and beam.jointed:
        continuous = starts.item(-1)
        release(beam.spans, beam.frame.x, moment[:continuous])
    if beam.framed:
        _add_storeys_share(beam, line, moment)
    if beam.framed or not is_redundant(beam.frame):
        continuous = len(moment)
    steps = Steps(columns.duration, columns.slowing, columns.transient, moment)
    return stepping.Setting(beam.frame, continuous, beam.fibres, layers, steps, starts, columns.days)


def _by_step(beam: Beam, line: Timeline, days: list[float], rows: Array) -> Array:
    """From a row for each of the storey's `days`, along its stations, to a row a step along the member's."""
    assert beam.framed is not None
    own = [day if step >= line.shown[day] else day - INSTANT for step, day in enumerate(line.days)]
    return read_at(np.array(own), np.array(days), read_at(beam.inside, beam.framed.x, rows).T).T.copy()


def _add_storeys_share(beam: Beam, line: Timeline, moment: Array) -> None:
    """The moment that the storey's cracking and creep move, and the tendons' secondary moment."""
    if beam.framed and beam.framed.shed:
        moment += _by_step(beam, line, *beam.framed.shed)
    if beam.cables:
        stresses = [cable.likely_stress for cable in beam.cables]
        moment[min(line.transfer.values()) :] += force_of(beam, np.tile(stresses, (len(beam.h), 1))).secondary


def run_again(history: History, laws: list[ConcreteLaw], cracks: bool = True) -> History:
    """The same member and steps, with other concretes."""
    parts = stepping.parts_of(history.setting.starts, history.setting.days, laws, cracks)
    return _run(history.setting, history.timeline, laws, parts, history.scale, history.shear)


def _run(
    setting: stepping.Setting,
    line: Timeline,
    laws: list[ConcreteLaw],
    parts: Parts,
    scale: list[float],
    shear: Array | None,
    whole: bool = True,
) -> History:
    run = stepping.run(setting, parts, whole)
    deflection = run.deflection if shear is None else run.deflection + shear
    history = History(setting, line, laws, scale, run, deflection, shear)
    if run.outcome == SOLVED:
        steps = line.attached, line.final, line.columns.in_service, line.columns.closing
        history.movement, peaks = stepping.movement_since(setting.frame, deflection, steps)
        [history.after] = as_peaks(peaks)
    return history


def _shear(beam: Beam, setting: stepping.Setting, law: ConcreteLaw) -> Array | None:
    """Of deep spans, by step. All of it is taken to creep from the first load on."""
    if beam.shear_flexibility is None:
        return None
    moment, days = setting.steps.moment, setting.days[1]
    first, shear = days[np.abs(moment).max(axis=1).astype(bool).argmax()], np.zeros(moment.shape)
    beam.add_shear(shear, moment)
    return shear * (law.Ec * law.compliance(np.maximum(days, first), np.array(first)))[:, None]


def _layers(beam: Beam, line: Timeline, topped: int, scale: list[float]) -> Layers:
    """The bars, the tendons, and last any supports that restrain the member, as one more layer at its centroid."""
    area, depth, bars, cables = beam.steel.area, beam.steel.depth, len(beam.groups), beam.cables
    days, duration = line.columns.days[1], line.columns.duration
    modulus = [beam.Es] * bars + [cable.strand.Ep for cable in cables]
    hold = [CAST_IN] * bars + [_HOLD[cable.given.type] for cable in cables]
    start = [topped * group.in_topping for group in beam.groups] + [line.transfer[c.given.day] for c in cables]
    yields = [0.0] * bars + [cable.strand.fpy for cable in cables]
    if beam.restraint:
        spring = np.full(len(area), beam.restraint * beam.whole.area.mean())
        area, depth = np.column_stack((area, spring)), np.column_stack((depth, beam.base.centroid))
        modulus, hold, start = [*modulus, beam.concrete.Ec], [*hold, SUPPORTS], [*start, 0]
        yields.append(0.1 * beam.concrete.fc / beam.restraint)
    initial, relaxes = np.zeros(area.shape), np.zeros((len(days), len(hold)))
    for cable, factor in zip(cables, scale, strict=True):
        initial[:, cable.column] = factor * np.interp(beam.inside, cable.x, cable.seated)
        since = days - cable.given.day
        relaxes[:, cable.column] = relaxation.rate(cable.given.relaxation, since - duration, since)
    kinds = np.array(modulus), np.array(hold), np.array(start)
    return Layers(area, depth, *kinds, initial, relaxes, np.array(yields), relaxation.THRESHOLD)


def history_of(beam: Beam, loading: Loading, calendar: Calendar, detail: bool = True) -> tuple[History, History]:
    """The history, and the one that gives the tendons' losses. They differ where the first breaks off or is scaled.

    Without `detail`, every step's stresses are kept only where a check always reads them.
    """
    detail = detail or bool(beam.cables or beam.restraint)
    for cable in beam.cables:
        if cable.given.day >= calendar.final:
            raise InputError(f"{cable.field}.day", f"This is not before the final day, {calendar.final:g}.")
    history = losses = _solve(beam, loading, calendar, [1.0] * len(beam.cables), detail)
    if beam.cables:
        scaled = losses = _to_the_end(history)
        if not losses.solved:
            raise InputError(
                "tendons", "The losses of prestress could not be solved. Check the tendons and the section."
            )
        _doubt_given(beam, losses)
        for _ in range(4):
            scale = _scale_to_given(beam, scaled)
            if scale == scaled.scale:
                break
            scaled = _to_the_end(history := _solve(beam, loading, calendar, scale, detail))
    if beam.moves_with_storey:
        _follow_storey(beam, history)
    return history, losses


def _to_the_end(history: History) -> History:
    return history if history.solved else run_again(history, history.laws, cracks=False)


def _follow_storey(beam: Beam, history: History) -> None:
    """Replaces the member's own deflections by the storey's."""
    framed, line = beam.framed, history.timeline
    if framed is None or framed.history is None:
        history.deflects, history.movement, history.after = False, (), []
        return
    storeys = framed.history
    history.deflection = _by_step(beam, line, storeys.days, storeys.deflection)
    history.movement = read_at(beam.inside, framed.x, [storeys.down, storeys.up])
    history.after = worst_peaks(beam.frame, history.movement, True)


def _timeline_key(beam: Beam, loading: Loading, calendar: Calendar) -> Hashable:
    """Equal for members with the same steps. None where those depend on more than days and numbers of spans."""
    if beam.topping or len(loading.rows) > _MOST_SHARED:
        return None
    for load in loading.placed:
        if load.lifts:
            return None
    transfers = [cable.given.day for cable in beam.cables]
    return id(calendar), len(beam.spans), beam.given.sustained_live, tuple(loading.rows), *transfers


def _check_size(beam: Beam, line: Timeline) -> None:
    if len(line.days) * (beam.steel.area.size * 3 + len(beam.h) * 9) > _LARGEST_RECORD:
        raise InputError("spans", "So many spans, bars and days of loading are too large a history. Split the member.")


def _doubt_given(beam: Beam, losses: History) -> None:
    for cable in beam.cables:
        own = losses.run.record.uncracked_steel.item(losses.final, beam.spans[0].middle, cable.column)
        if (cable.given.effective_stress or 0.0) > 1.05 * own > 0:
            message = f"The history's losses leave only {beam.findings.text(own, STRESS)}. The checks use yours."
            beam.findings.warn(f"{cable.field}.effective_stress", message)


def _scale_to_given(beam: Beam, history: History) -> list[float]:
    """The next guess at the factors that end each tendon at its given effective stress, where that is the lower."""
    middle, scale = beam.spans[0].middle, []
    for cable, factor in zip(beam.cables, history.scale, strict=True):
        own, given = (
            history.run.record.uncracked_steel.item(history.final, middle, cable.column),
            cable.given.effective_stress,
        )
        if given is not None and abs(own - given) > 2e-3 * given and (own > given or factor < 1):
            # A lower force loses less, so the end falls by about four fifths of what the start does.
            factor = min(
                1.0, factor + (given - own) / (0.8 * float(np.interp(beam.inside[middle], cable.x, cable.seated)))
            )
            message = "This is below the history's own, so the history's prestress is scaled down to end there."
            beam.findings.assume(f"{cable.field}.effective_stress", message)
        scale.append(factor)
    return scale
