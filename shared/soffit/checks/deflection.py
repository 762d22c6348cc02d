"""The checks of Table 24.2.2, on a span or a panel. Numbers are in working units, and deflections keep their sign."""

from typing import NamedTuple

from soffit.aci318 import deflection as clauses
from soffit.aci318.formula import Formula
from soffit.checks.findings import Findings, Place, Working
from soffit.checks.limits import apply_limit
from soffit.model.common import Common, Limit
from soffit.model.quantities import SIZE
from soffit.model.results import TOLERANCE, Check

_LIVE_DEMAND = Formula("demand = abs(live)")
_AFTER_DEMAND = Formula("demand = abs(after_attachment)")
_BY_MULTIPLIER = (clauses.LIVE, clauses.LONG_TERM, clauses.AFTER_ATTACHMENT, _AFTER_DEMAND)
_BY_HISTORY = Formula("after_attachment = at_final - at_attachment")
# The time factors come from tests that were loaded at two weeks or more.
_YOUNG = 14.0


class Parts(NamedTuple):
    """What the multiplier works on, at one point. `early_dead` is from the dead load that is on at attachment."""

    total: float
    dead: float
    sustained: float
    early_dead: float
    xi: float
    xi_attached: float
    rho_prime: float


def check_live(given: Common, findings: Findings, working: Working, limit: Limit, length: float, at: Place) -> Check:
    """`working` holds the deflections `total` and `dead`, and whatever else the sheet should show."""
    working.apply(clauses.LIVE)
    working.apply(_LIVE_DEMAND)
    apply_limit(given, "live", limit, length, working, findings)
    return findings.check("deflection.live", "24.2.2", SIZE, working, *at)


def check_by_multiplier(
    given: Common, findings: Findings, working: Working, parts: Parts, limit: Limit, length: float, at: Place
) -> Check:
    """Deflection after attachment by 24.2.4.1. Where `working` holds `by_history`, the two are compared."""
    values = working.values
    values.update(zip(Parts._fields, parts, strict=False))
    for formula in _BY_MULTIPLIER:
        working.apply(formula)
    apply_limit(given, "after_attachment", limit, length, working, findings)
    if "by_history" in values:
        _compare(findings, values["demand"], abs(values["by_history"]), values["limit"], at)
    return findings.check("deflection.after_attachment", "24.2.2", SIZE, working, *at)


def check_by_history(
    given: Common, findings: Findings, working: Working, limit: Limit, length: float, at: Place
) -> Check:
    """`working` holds `at_final` and `at_attachment`, or their difference `after_attachment`, and may hold `by_code`.

    With neither, the check is incomplete.
    """
    values = working.values
    if "at_final" in values:
        working.apply(_BY_HISTORY)
    if "after_attachment" in values:
        working.apply(_AFTER_DEMAND)
    apply_limit(given, "after_attachment", limit, length, working, findings)
    if "by_code" in values and "demand" in values:
        _compare(findings, abs(values["by_code"]), values["demand"], values["limit"], at)
    return findings.check("deflection.after_attachment", "24.2.2", SIZE, working, *at)


def _compare(findings: Findings, by_code: float, by_history: float, limit: float, at: Place) -> None:
    limit *= 1 + TOLERANCE
    if (by_code > limit) == (by_history > limit):
        return
    name = f"{findings.part} {at.span}".capitalize()
    figures = f"gives {findings.text(by_history, SIZE)} after attachment, and the multiplier "
    figures += f"{findings.text(by_code, SIZE)}."
    if by_history > limit:
        message = f"{name} passes by the multiplier, but fails by the history. The history {figures}"
        findings.warn("long_term", message, "long_term.history_fails")
    else:
        message = f"{name} passes by the history, but fails by the multiplier. The history {figures}"
        findings.warn("long_term", message, "long_term.multiplier_fails")


def doubt_young_loading(findings: Findings, first_loaded: float) -> None:
    """Where the multiplier gives the verdict."""
    if first_loaded < _YOUNG:
        message = (
            f"Load comes on day {first_loaded:g}. The multiplier takes no account of age, and is low for concrete "
        )
        message += 'loaded so young. Consider long_term "history".'
        findings.warn("long_term", message, "long_term.loaded_young")
