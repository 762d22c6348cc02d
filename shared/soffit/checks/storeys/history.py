"""The days on which a storey is analysed, the loads on each, and what the history finds."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from soffit.actions.stages import Days, Shares, Stage, stages_of
from soffit.checks.calendar import INSTANT
from soffit.checks.storeys.beam_tendons import BeamTendons
from soffit.checks.storeys.model import StoreyModel
from soffit.checks.storeys.restraint import Restraint
from soffit.checks.storeys.tendons import Prestress
from soffit.concrete.law import ConcreteLaw
from soffit.mechanics.storeys.ageing import Ageing
from soffit.mechanics.storeys.arrays import Floats
from soffit.mechanics.storeys.history import Stepper
from soffit.mechanics.storeys.patterns import Loads, effects
from soffit.mechanics.storeys.reference_lines import ReferenceLines

# After a change of load the first step is this many days, and each step ends this many times later than the last.
FIRST_STEP = 3.0
STEP_GROWTH = 3.5
# Up to this many report days are steps of their own. More are read from between the usual steps.
STEPPED_REPORT_DAYS = 24


class Imposed(NamedTuple):
    """What acts on a storey beside its loads."""

    prestress: Prestress | None
    tendons: BeamTendons
    restraint: Restraint | None


@dataclass(frozen=True)
class StoreyHistory:
    """`deflections` is [day, reading], for the kept readings. `settled` is on the final day, without transient load.

    `extremes` is [most, least] on any day after attachment, under full live load or none.
    `reached` is each face's highest demand, and `overstressed_on` the day on which a point's sustained compression
    first passes what its law of creep can be trusted for. `restraint` is the size of the restraint's pattern by step.
    `beam_moments` are the sustained ones, as [step, element].
    """

    days: list[float]
    deflections: Floats
    at_attachment: Floats
    settled: Floats
    extremes: Floats
    cracked_on: Floats
    reached: Floats
    overstressed_on: Floats
    restraint: Floats
    beam_moments: Floats

    @property
    def after_attachment(self) -> Floats:
        return self.extremes - self.at_attachment


class Step(NamedTuple):
    """`attached`: the partitions are in by its start. `in_service`: live load has started."""

    stage: Stage
    attached: bool
    in_service: bool


def run_history(
    model: StoreyModel,
    imposed: Imposed,
    laws: Sequence[ConcreteLaw | None] = (),
    readings: ReferenceLines | None = None,
) -> StoreyHistory:
    """`laws` and `readings` replace the model's own."""
    structure, sections, final = model.structure, model.sections, model.calendar.final
    laws, readings, steps = laws or model.laws, readings or model.readings, steps_of(model, imposed)
    days, moduli = np.array([step.stage.day for step in steps]), sections.materials.modulus
    ageing = [Ageing.of(law, days) if law else Ageing.of_steel(E, days) for law, E in zip(laws, moduli, strict=True)]
    stepper, material = Stepper(structure, sections, days, ageing), sections.material[sections.kind]
    assert laws[0] is not None
    restraint = imposed.restraint.stress(laws[0], days) if imposed.restraint else np.zeros(len(days))
    settled = at_attachment = np.zeros(readings.matrix.shape[0])
    later, waiting, added = _Range(), _Range(), np.zeros((2, 1))
    carried: list[Floats] = []
    kept, overstressed_on = [], np.full(structure.points, np.inf)
    for i, (stage, attached, in_service) in enumerate(steps):
        day, today, loads = stage.day, stage.kind != "wait", loads_of(model, imposed, stage)
        tension: Floats | float = 0.0
        if imposed.restraint:
            restraint[i] *= imposed.restraint.relief(stepper.zeta)
            # A crack from restraint is held by whatever bars there are, so it does not tell against a bare face.
            tension = restraint[i] * imposed.restraint.pattern.tension * (sections.steel > 0)
        compression = imposed.tendons.compression(day, today) if imposed.tendons.days else None
        passing = not today and day not in (model.calendar.attached, final, *model.calendar.report_days)
        state = stepper.step(loads, _settlement(model, day - INSTANT * (not today)), tension, compression, passing)
        rows = loads.displacements(structure, 1 / ageing[0].compliance[i, i], state.displacements)
        now, *more = effects([readings.matrix], rows)[0]
        patterned = _Range(*(now + more), *(readings.read(each) for each in stepper.in_turn)).extremes
        if stage.kind == "live" and day == final:
            # As in a member, the last live load is only a trial: the cracks that it opens are not in the day's value.
            added = patterned - settled
            carried.append(carried[-1])
        else:
            settled = now
            carried.append(state.moments[2 * structure.count : structure.points].copy())
        kept.append(settled[readings.kept].copy())
        if attached:
            later.take(*patterned)
        else:
            at_attachment = settled
        if attached and (in_service or day == final):
            waiting.take(settled)
        if today:
            trusted = np.array([law.trusted_stress(np.array(day)) if law else np.inf for law in laws])
            overstressed_on[(stepper.compression(state) > trusted[material]) & (overstressed_on > day)] = day
        del state, rows
    # Full live load may come on any day in service, and then adds what it does on the last.
    later.take(at_attachment, *(waiting.extremes + added))
    shown, table = by_day(model, steps, np.array(kept))
    found = stepper.cracked_on, stepper.reached, overstressed_on, restraint, np.array(carried)
    return StoreyHistory(shown, table, at_attachment, settled, later.extremes, *found)


class _Range:
    """The most and the least of all the rows so far."""

    def __init__(self, *rows: Floats) -> None:
        self.extremes = np.array([[-np.inf], [np.inf]])
        if rows:
            self.take(*rows)

    def take(self, *rows: Floats) -> None:
        most, least = self.extremes
        self.extremes = np.array([np.maximum(most, np.max(rows, axis=0)), np.minimum(least, np.min(rows, axis=0))])


def by_day(model: StoreyModel, steps: list[Step], table: Floats) -> tuple[list[float], Floats]:
    """A day's own last step, or else a share of the way from the step before it to the next."""
    days = np.array([step.stage.day for step in steps])
    sudden = {day - INSTANT for (kind, day, *_), *_ in steps if kind != "wait" and days[0] < day < days[-1]}
    shown = sorted({*days.tolist(), *model.calendar.report_days, *sudden})
    before = np.searchsorted(days, shown, side="right") - 1
    after = np.minimum(before + 1, len(days) - 1)
    share = ((shown - days[before]) / np.maximum(days[after] - days[before], 1e-9))[:, None]
    return shown, np.where(before[:, None] < 0, 0.0, (1 - share) * table[before] + share * table[after])


def _settlement(model: StoreyModel, day: float) -> Floats | None:
    if not model.settlement:
        return None
    return model.sinking(lambda each: float(np.interp(day, each.days, each.curve, left=0.0)))


def stages(model: StoreyModel, imposed: Imposed) -> Iterator[Stage]:
    calendar = model.calendar
    actions = [action for action, force in model.loading.forces.items() if force.any()]
    transfers = {tendon.day for tendon in model.floor.tendons} | imposed.tendons.days
    stops = calendar.report_days if len(calendar.report_days) <= STEPPED_REPORT_DAYS else []
    days = Days(calendar.attached, calendar.final, transfers, [calendar.curing_ends], stops)
    return stages_of(actions, days, model.floor.sustained_live)


def steps_of(model: StoreyModel, imposed: Imposed) -> list[Step]:
    """The stages, with long waits divided, and without those that change nothing."""
    attached = in_service = False
    steps, last, shares = [], None, None
    for stage in stages(model, imposed):
        in_service = in_service or stage.kind == "live"
        if stage.kind == "attached":
            attached = True
        elif stage.kind == "wait" and stage.day >= stage.changed:
            gap = FIRST_STEP if stage.changed >= model.first_loaded else 2 * FIRST_STEP
            while last is not None and stage.changed + 1.5 * gap < stage.day:
                if stage.changed + gap > last + gap / 4:
                    steps.append(Step(stage._replace(day=stage.changed + gap), attached, in_service))
                gap *= STEP_GROWTH
            last = stage.day
            steps.append(Step(stage, attached, in_service))
        elif stage.kind != "wait" and (stage.kind != "sustained" or stage.shares != shares):
            if stage.kind != "transient":
                shares = stage.shares
            steps.append(Step(stage, attached, in_service))
    return steps


def _passing(stage: Stage) -> Shares:
    """The construction loads that come and go in this stage."""
    return {each: 1.0 for each in stage.shares if stage.kind == "transient" and each.until == each.day == stage.day}


def sustained_load(model: StoreyModel, imposed: Imposed, stage: Stage) -> Floats:
    """With the floor's tendons, but not its beams'."""
    passing = _passing(stage)
    load = model.loading.combined({action: share for action, share in stage.shares.items() if action not in passing})
    return load + imposed.prestress.on(stage.day, stage.kind != "wait") if imposed.prestress else load


def loads_of(model: StoreyModel, imposed: Imposed, stage: Stage) -> Loads:
    """The load that stays on, then those that act briefly."""
    loading, passing, sustained = model.loading, _passing(stage), sustained_load(model, imposed, stage)
    if imposed.tendons.days:
        sustained += imposed.tendons.on(stage.day, stage.kind != "wait", stepped=True)
    if stage.kind == "live":
        live = loading.combined({action: 1 - stage.shares[action] for action in stage.full if action.case == "live"})
        return model.patterned(sustained, live, lambda action: action in stage.full)
    return Loads.of(sustained, loading.combined(passing)) if passing else Loads.of(sustained)
