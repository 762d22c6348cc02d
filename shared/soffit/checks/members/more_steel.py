"""Where a member fails on steel that Soffit sized: whether more steel alone could cure it."""

from dataclasses import replace

import numpy as np

from soffit.aci318 import deflection as clauses
from soffit.checks.members.beam import HOGGING, SAGGING, Beam
from soffit.checks.members.deflection import Deflections, compression_ratio
from soffit.checks.members.required import side_of
from soffit.checks.members.stiffness import Stiffness, stiffness_of
from soffit.mechanics import shapes
from soffit.mechanics.lines.stiffness import SPAN_INERTIA
from soffit.model.results import Check

# The most steel that is thought buildable on a face, as a share of the web's area.
_HEAVIEST = 0.025
_BY_DETAILING = ("crack.", "shrinkage.", "unbonded.", "strength.service_yield", "history.", "transfer.tension")


def judge_more_steel(stiffness: Stiffness, found: Deflections | None) -> None:
    beam, findings = stiffness.beam, stiffness.beam.findings
    failed = [check for check in findings.checks if check["status"] == "fail"]
    if not failed:
        return
    sagging = [check for check in failed if check["id"].startswith("deflection.") and not beam.cables]
    others = [check for check in failed if check not in sagging and not check["id"].startswith(_BY_DETAILING)]
    ratio = 0.0
    if sagging and found and not others:
        heavy = stiffness_of(_heaviest(beam), stiffness.loading, None)
        ratio = max([_ratio_with(heavy, found, check) for check in sagging])
    figure = f" With {_HEAVIEST:.1%} of steel on the sized faces, the deflection ratio would be about {ratio:.2f}."
    if others or ratio > 1:
        message = "This fails on sized steel, and more steel alone is unlikely to cure it."
        findings.warn("reinforcement", message + figure * bool(ratio), "sized.needs_more_than_steel")
    else:
        message = "This fails on steel that was sized for strength. More steel alone could cure it."
        findings.warn("reinforcement", message + figure * bool(ratio), "sized.more_steel_cures")


def _heaviest(beam: Beam) -> Beam:
    heavy = replace(
        beam,
        body=None,
        groups=[replace(group) for group in beam.groups],
        steel=beam.steel._replace(area=beam.steel.area.copy()),
        fibres=beam.fibres._replace(b=beam.fibres.b.copy()),
    )
    for side in (SAGGING, HOGGING):
        for group in [group for group in heavy.groups if group.sized and side_of(group) == side]:
            i = int(np.argmax(beam.steel.area[:, group.column]))
            most = _HEAVIEST * shapes.web_width(beam.shape(i)) * beam.inset(i, 1 - side, group.column)
            others = sum([other.area for other in heavy.bars_near(i, side) if other is not group])
            heavy.set_area(group, max(group.area, most - others))
    return heavy


def _ratio_with(heavy: Stiffness, found: Deflections, check: Check) -> float:
    """The check's ratio, with each of its parts scaled by the change in the span's Ie. The moments stay as they are."""
    n, values, levels = (check["span"] or 1) - 1, check["values"], (found.dead, found.sustained, found.total)
    stiffer = [heavy.under(level.high, level.low)[1] for level in levels]
    dead, sustained, total = (old.ie(n) / new[n][SPAN_INERTIA] for old, new in zip(levels, stiffer, strict=True))
    if check["id"] == "deflection.live":
        return abs(total * values["total"] - dead * values["dead"]) / (check["limit"] or 1.0)
    span = heavy.beam.spans[n]
    unit = clauses.multiplier(1.0, compression_ratio(heavy.beam, span, heavy.loading.sustained.item(span.critical)))
    if "early_dead" not in values:
        return (check["ratio"] or 0.0) * max(total, sustained)
    after = total * values["total"] + found.xi * unit * sustained * values["sustained"]
    return abs(after - (1 + found.xi_attached * unit) * dead * values["early_dead"]) / (check["limit"] or 1.0)
