"""A member's detail: its spans, its tendons and its history, in the job's units."""

import math
from itertools import zip_longest
from typing import Any

import numpy as np

from soffit.checks.calendar import INSTANT, Calendar
from soffit.checks.members.beam import HOGGING, SAGGING, Beam
from soffit.checks.members.cables import Cable
from soffit.checks.members.deflection import Deflections
from soffit.checks.members.history import History
from soffit.checks.members.loading import Loading
from soffit.checks.members.peaks import Peak, each_peak, worst_peaks
from soffit.checks.members.prestress import BOTTOM, TOP, Prestress, load_stress
from soffit.checks.members.spans import Span
from soffit.checks.members.transfer import Transfer
from soffit.concrete.arrays import Array
from soffit.mechanics.lines.life import SHORTENING
from soffit.mechanics.lines.statics import deflect
from soffit.model import results
from soffit.model.quantities import FORCE, LENGTH, MOMENT

_POINTS_A_SPAN = 20


def span_results(
    beam: Beam, found: Deflections, live: list[Peak], after: list[Peak], history: History | None
) -> list[results.SpanResult]:
    lasting: Array | None = found.long_term
    if beam.cables or beam.topping:
        lasting = _time_alone(history) if history and history.after else None
        after = history.after if history else []
    rows = [found.dead.down, found.sustained.down]
    dead, sustained, *long_term = each_peak(beam.frame, rows if lasting is None else [*rows, lasting], True)
    named = {
        "dead": dead,
        "sustained": sustained,
        "total": worst_peaks(beam.frame, found.total.sag, True),
        "live": live,
    }
    named |= {"long_term": long_term[0], "after_attachment": after} if long_term else {}
    levels = {"dead": found.dead, "sustained": found.sustained, "total": found.total}
    return [
        {
            "length": beam.findings.out(span.length, LENGTH),
            "ie": {name: level.ie(n) for name, level in levels.items()},
            "deflection": {name: peaks[n].value for name, peaks in named.items()},
        }
        for n, span in enumerate(beam.spans)
    ]


def _time_alone(history: History) -> Array:
    """The deflection that came while no load changed."""
    steps = list(np.flatnonzero(np.array(history.timeline.duration)))
    return (history.deflection[steps] - history.deflection[[step - 1 for step in steps]]).sum(axis=0)


def add_prestress(
    spans: list[results.SpanResult],
    beam: Beam,
    loading: Loading,
    prestress: Prestress,
    transfer: Transfer | None,
    history: History | None,
) -> None:
    own = prestress.effective
    stress = {"transfer": transfer.stress} if transfer else {}
    stress["sustained"] = own.stress + load_stress(beam, loading, loading.sustained)[:2]
    high, low = (own.stress + load_stress(beam, loading, moment)[:2] for moment in (loading.high, loading.low))
    stress["total"] = np.where(loading.high >= -loading.low, high, low)
    for span, result in zip(beam.spans, spans, strict=True):
        i = span.middle
        result["stress"] = {name: {"top": s.item(TOP, i), "bottom": s.item(BOTTOM, i)} for name, s in stress.items()}
    if transfer is None or beam.calendar is None:
        return
    moment = np.array([own.moment, (transfer.force.moment + loading.own) / math.sqrt(transfer.fci / beam.concrete.fc)])
    springs = np.array([own.secondary, transfer.force.secondary + loading.own])
    camber = deflect(beam.frame, moment / (beam.concrete.Ec * beam.base.inertia), springs)
    for span, result in zip(beam.spans, spans, strict=True):
        result["deflection"] |= {"prestress": camber.item(0, span.middle), "transfer": camber.item(1, span.middle)}
        if history and history.after:
            steps = _camber_steps(beam, beam.calendar, history)
            result["camber"] = {name: history.deflection.item(step, span.watched) for name, step in steps.items()}


def _camber_steps(beam: Beam, calendar: Calendar, history: History) -> dict[str, int]:
    """Erection is just before the loads of the day `loaded`, or before the topping if that comes first."""
    line = history.timeline
    released = max(line.transfer.values())
    day = min(calendar.loaded, beam.topping.given.cast) if beam.topping else calendar.loaded
    erected = next(step for step, end in enumerate(line.days) if end >= day)
    return {"transfer": released, "erection": max(erected, released), "final": history.final}


def tendon_results(beam: Beam, prestress: Prestress, losses: History | None) -> list[results.TendonResult]:
    shares = np.arange(_POINTS_A_SPAN) / _POINTS_A_SPAN
    x = np.append(np.concatenate([span.start + span.length * shares for span in beam.spans]), beam.spans[-1].end)
    x, middle = x if beam.calendar else x[:1], beam.spans[0].middle
    tendons: list[results.TendonResult] = []
    for number, cable in enumerate(beam.cables):
        effective = prestress.effective.tendon[:, number]
        tendons.append(
            {
                "x": (x / LENGTH.scale[beam.findings.units]).tolist(),
                "stress": np.interp(x, cable.x, cable.seated).tolist(),
                "height": (np.interp(x, beam.frame.x, beam.h) - cable.path.at(x)).tolist(),
                "effective": np.interp(x, beam.frame.x, effective).tolist(),
                "effective_stress": effective.item(middle),
                "losses": _losses(beam, cable, losses, effective.item(middle)) if losses else {},
            }
        )
    return tendons


def _losses(beam: Beam, cable: Cable, losses: History, effective: float) -> dict[str, float]:
    """They add up to the stress at the jack less the effective stress. A gain is negative."""
    line, record, i = losses.timeline, losses.run.record, beam.spans[0].middle
    start, end = line.transfer[cable.given.day], losses.final
    steps = [step for step in range(start, end + 1) if not line.transient[step]]
    stress = record.uncracked_steel[steps, i, cable.column]
    in_time = float(-np.diff(stress)[[line.duration[step] > 0 for step in steps[1:]]].sum())
    jacked, seated = (float(np.interp(beam.inside[i], cable.x, each)) for each in (cable.jacked, cable.seated))
    relaxed = float(record.relaxed[:, i, cable.column].sum())
    shrunk = losses.laws[0].shrinkage(np.array([cable.given.day, line.days[end]]))
    shrinkage = cable.strand.Ep * float(shrunk[1] - shrunk[0])
    found = {
        "friction": cable.strand.stress - jacked,
        "anchor_set": jacked - seated,
        "elastic_shortening": seated - stress.item(0),
        "creep": in_time - relaxed - shrinkage,
        "shrinkage": shrinkage,
        "relaxation": relaxed,
        "later_loads": stress.item(0) - stress.item(-1) - in_time,
    }
    return found | ({"to_given_stress": stress.item(-1) - effective} if cable.given.effective_stress else {})


def history_result(beam: Beam, calendar: Calendar, history: History) -> results.History:
    line, record, units = history.timeline, history.run.record, beam.findings.units
    before = {day - INSTANT: step for step, day in enumerate(line.days) if line.duration[step] > INSTANT}
    shown = {day: step for day, step in before.items() if line.shown[line.days[step]] != step} | line.shown
    shown = {day: step for day, step in sorted(shown.items()) if step < history.run.done}
    steps = np.array([*shown.values()], np.int64)
    moment = record.moment[steps] / MOMENT.scale[units]
    supports = [moment[:, 0], *(moment[:, span.last] for span in beam.spans)]
    stepped = history.after
    if history.after and not beam.moves_with_storey:
        since = history.deflection[line.attached :] - history.deflection[line.attached]
        stepped = worst_peaks(beam.frame, [since.max(axis=0), since.min(axis=0)], True)
    result: results.History = {
        "days": [*shown],
        "events": calendar.events,
        "spans": [_span_history(beam, history, span, steps, peak) for span, peak in zip_longest(beam.spans, stepped)],
        "supports": [{"moment": column.tolist()} for column in supports],
        "shortening": record.totals[SHORTENING, steps].tolist(),
        "first_cracking": _first_cracking(beam, history),
    }
    if beam.restraint:
        result["restraint"] = (history.restraint[steps] / FORCE.scale[units]).tolist()
    return result


def _span_history(beam: Beam, history: History, span: Span, steps: Array, stepped: Peak | None) -> results.SpanHistory:
    record, i = history.run.record, span.critical
    concrete, steel = record.concrete[steps, i].T.tolist(), record.steel[steps, i].T.tolist()
    result: results.SpanHistory = {
        "deflection": history.deflection[steps, span.watched].tolist(),
        "top": concrete[0],
        "bottom": concrete[1],
        "after_attachment": stepped.value if stepped else None,
        "on_worst_day": history.after[span.number - 1].value if history.after else None,
    }
    if groups := beam.bars_near(i, SAGGING if span.root is None else HOGGING):
        result["steel"] = steel[groups[0].column]
    if beam.topping:
        result["topping_top"] = concrete[2]
    if beam.cables:
        result["tendon"] = steel[beam.cables[0].column]
    return result


def _first_cracking(beam: Beam, history: History) -> dict[str, Any] | None:
    """Within a step of time, the day is interpolated."""
    line, ratio = history.timeline, history.run.record.ratio
    worst = ratio.max(axis=1).tolist()
    step = next((step for step, value in enumerate(worst) if value > 1), None)
    if step is None:
        return None
    i = int(ratio[step].argmax())
    before = ratio.item(step - 1, i) if step else 0.0
    day = line.days[step] - line.duration[step] * (worst[step] - 1) / (worst[step] - before)
    span, x = beam.place(beam.span_at(i), beam.frame.x[i])
    return {"day": day, "span": span, "x": x}
