"""The deflection limits of a member or a floor, and the notices that go with them."""

from soffit.aci318 import deflection as clauses
from soffit.checks.findings import Findings, Working
from soffit.model.common import Common, Limit
from soffit.model.quantities import LENGTH

_LIVE = {use: Limit(divisor) for use, divisor in clauses.LIVE_DIVISOR.items()}
_AFTER_ATTACHMENT = {kind: Limit(divisor) for kind, divisor in clauses.AFTER_ATTACHMENT_DIVISOR.items() if divisor}
FLOOR_LIVE = _LIVE["floor"]


def deflection_limits(given: Common, findings: Findings) -> tuple[Limit, Limit | None]:
    """The limits on live-load deflection and on deflection after attachment. The second may not apply."""
    stated = given.model_fields_set
    if "use" not in stated:
        findings.assume("use", "Not given: checked as a floor.")
    if "nonstructural" not in stated:
        findings.assume("nonstructural", "Not given: it carries elements that deflection would damage.")
    if given.use == "roof" and given.ponding is None:
        findings.warn("use", "The roof limit is no guard against ponding. Give ponding to check it.", "notice.ponding")
    if given.use != "roof" and given.vibration is None:
        message = "Chapter 24 sets no limit on vibration, and none is checked. Give vibration to check footfall."
        findings.assume("use", message, "notice.vibration")
    if given.nonstructural == "tolerant":
        message = "The limit of ℓ/240 must also fit the tolerance of the attached elements."
        findings.warn("nonstructural", message, "notice.tolerance")
    own = given.limits
    return own.live or _LIVE[given.use], own.after_attachment or _AFTER_ATTACHMENT.get(given.nonstructural)


def apply_limit(given: Common, name: str, limit: Limit, length: float, working: Working, findings: Findings) -> None:
    """Puts the limit for a span of `length` into the working. `name` is "live" or "after_attachment"."""
    working.values["length"] = findings.out(length, LENGTH)
    if limit.divisor:
        working.values["divisor"] = limit.divisor
        working.apply(clauses.SPAN_LIMIT)
    else:
        working.values["limit"] = limit.length
    table = _LIVE[given.use] if name == "live" else _AFTER_ATTACHMENT.get(given.nonstructural, limit)
    if table is not limit and limit.of(length) > table.of(length) * (1 + 1e-9):
        message = f"This limit is looser than the code's ℓ/{table.divisor:g}. The verdict follows it."
        findings.warn(f"limits.{name}", message, "limits.looser")
