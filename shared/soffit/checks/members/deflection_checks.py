"""Each span's deflections against the limits of Table 24.2.2."""

import numpy as np

from soffit.aci318 import deflection as clauses
from soffit.checks import deflection as checks
from soffit.checks.findings import Place, Working
from soffit.checks.limits import FLOOR_LIVE, deflection_limits
from soffit.checks.members.beam import Beam
from soffit.checks.members.deflection import Deflections, Level
from soffit.checks.members.history import History
from soffit.checks.members.peaks import Peak, each_peak, worst_peaks
from soffit.checks.members.spans import Span
from soffit.checks.members.stiffness import SpanInertia, Stiffness
from soffit.mechanics.lines.stiffness import SPAN_INERTIA
from soffit.model.common import Limit
from soffit.model.quantities import MOMENT

_NO_BARS = "On the gross section, since the member has no bars. Cracking would raise it."
_UNBONDED_T = "Class T with unbonded tendons: Ie follows a committee proposal, not the code."
UNBONDED_C = "Class C with unbonded tendons: taken as nonprestressed, by a committee proposal, not the code."


def limit_length(beam: Beam, span: Span) -> float:
    length, cantilever = beam.whole_span(span)
    return beam.findings.edition.cantilever_factor * length if cantilever else length


def check_deflection(
    stiffness: Stiffness, found: Deflections, history: History | None, as_reinforced: bool
) -> tuple[list[Peak], list[Peak]]:
    """Gives each span's largest live deflection, and its largest after attachment by the multiplier."""
    beam, given, findings = stiffness.beam, stiffness.beam.given, stiffness.beam.findings
    live_limit, after_limit = deflection_limits(given, findings)
    if after_limit and not beam.by_history:
        if "long_term" not in given.model_fields_set:
            findings.assume("long_term", "Not given: the code's multiplier gives the verdict, not the history.")
        checks.doubt_young_loading(findings, min([action.day for action in stiffness.loading.rows] or [28.0]))
    total, dead = found.total, found.dead.down
    live, after = each_peak(beam.frame, found.limited[:4], True, 2)
    for n, span in enumerate(beam.spans):
        if span.stub:
            message = f"Span {span.number} overhangs by less than twice its depth, so it has no limit of its own."
            findings.assume("spans", message, "span.stub")
            continue
        _check_live(stiffness, found, total, span, live[n], live_limit, UNBONDED_C if as_reinforced else "")
        if after_limit and beam.by_history:
            _check_by_history(beam, span, history, after[n], after_limit)
        elif after_limit:
            _check_by_multiplier(beam, found, span, after[n], history, after_limit)
    if alone := found.floor_live:
        for span, peak in zip(beam.spans, worst_peaks(beam.frame, alone.sag - dead, True), strict=True):
            if not span.stub:
                _check_live(stiffness, found, alone, span, peak, FLOOR_LIVE, "The part due to the case live.")
    return live, after


def _check_live(
    stiffness: Stiffness, found: Deflections, total: Level, span: Span, peak: Peak, limit: Limit, note: str
) -> None:
    beam, findings, n = stiffness.beam, stiffness.beam.findings, span.number - 1
    inertia = total.spans[n]
    working = _inertia_working(stiffness, span, inertia)
    values = working.values
    values["ie_dead"] = found.dead.ie(n)
    read = peak.of_each(found.parts[:3] if total is found.total else np.vstack((total.sag, found.dead.down)))
    values["total"], values["dead"] = read[peak.row], read[2]
    if span.weakly_held and "ie_end" in values and (gain := inertia[SPAN_INERTIA] / values["ie_section"] - 1) > 0.1:
        findings.warn(
            "ie_rule",
            f"Span {span.number} has an end that takes little moment, yet averaging with it raises Ie by {gain:.0%}. "
            'The deflection is likely to be too low. Try "compatible".',
            "ie_rule.weak_end",
        )
    bare = not beam.groups and not beam.cables
    note = _NO_BARS if bare else _UNBONDED_T if "ft" in values else note
    at = Place(*beam.place(span, peak.x), "incomplete" if bare else None, note)
    check = checks.check_live(beam.given, findings, working, limit, limit_length(beam, span), at)
    if note in (_UNBONDED_T, UNBONDED_C):
        check["code"] = "proposal"


def _inertia_working(stiffness: Stiffness, span: Span, inertia: SpanInertia) -> Working:
    """How the span's Ie under total load comes about."""
    ie, place, moment, left, right, *ft = inertia
    beam, findings, bending, i = stiffness.beam, stiffness.beam.findings, stiffness.whole, round(place)
    if ft:
        return findings.working(ft=ft[0], ig=bending.ig.item(i), ie_total=ie)
    ma, mcr, ig, icr = bending.at(place, moment)
    formula = clauses.inertia_formula(bending.method, ma, mcr)
    values = {"ma": findings.out(ma, MOMENT), "mcr": findings.out(mcr, MOMENT), "ig": ig, "icr": icr}
    working = Working(findings.units, values)
    if bending.method == "gross":
        del values["icr"]
    if not beam.cables and not beam.topping:
        centroid = beam.base.centroid.item(i)
        values["fr"], values["yt"] = beam.concrete.fr, centroid if moment < 0 else beam.h.item(i) - centroid
        working.apply(clauses.CRACKING_MOMENT)
    working.apply(formula)
    if stiffness.by_section:
        values["ie_total"] = ie
        return working
    held = stiffness.averaged_ends(span)
    if ends := [left] * held[0] + [right] * held[1]:
        values.update(zip(("ie_end", "ie_far_end"), ends, strict=False))
    working.apply(clauses.SPAN_INERTIA[stiffness.rule][len(ends)])
    return working


def _check_by_multiplier(
    beam: Beam, found: Deflections, span: Span, peak: Peak, history: History | None, limit: Limit
) -> None:
    findings, n, working = beam.findings, span.number - 1, Working(beam.findings.units, {})
    down, up, dead, sustained, early = peak.of_each(found.parts)
    parts = checks.Parts(
        up if peak.row % 2 else down, dead, sustained, early, found.xi, found.xi_attached, found.rho[n]
    )
    if history and history.after:
        working.values["by_history"] = history.after[n].value
    at = Place(*beam.place(span, peak.x)) if beam.groups else Place(*beam.place(span, peak.x), "incomplete", _NO_BARS)
    checks.check_by_multiplier(beam.given, findings, working, parts, limit, limit_length(beam, span), at)


def _check_by_history(beam: Beam, span: Span, history: History | None, by_code: Peak, limit: Limit) -> None:
    findings, working, n = beam.findings, beam.findings.working(), span.number - 1
    x, note = by_code.x, "The verdict needs the history, and there is none."
    if history and history.after:
        peak = history.after[n]
        x, note = peak.x, "By the history, on the worst day."
        if beam.moves_with_storey:
            working.values["after_attachment"] = peak.value
        else:
            at_attachment = peak.of(history.deflection[history.timeline.attached])
            working.values.update(at_final=at_attachment + peak.value, at_attachment=at_attachment)
    if not beam.cables and not beam.topping:
        working.values["by_code"] = by_code.value
    at = Place(*beam.place(span, x), note=note)
    checks.check_by_history(beam.given, findings, working, limit, limit_length(beam, span), at)
