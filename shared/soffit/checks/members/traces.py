"""Faces that take only a trace of moment: they do not crack, and the span does not depend on them."""

from soffit.aci318.deflection import cracking_share
from soffit.checks.members.beam import SAGGING
from soffit.checks.members.spans import Span
from soffit.checks.members.stiffness import Stiffness

# On its own supports, a trace is this share of the member's largest moment.
_ALONE = 0.02
# In a storey every joint takes some moment. A face is slight below this share of the other face's moment.
_SLIGHT = 0.25


def is_trace(stiffness: Stiffness, span: Span, side: int) -> bool:
    beam, extremes = stiffness.beam, stiffness.loading.extremes
    own = extremes[:, span.first : span.last + 1]
    mcr = stiffness.whole.mcr[side, span.first : span.last + 1]
    if beam.calendar is None or (own[side] > cracking_share(beam.findings.edition) * mcr).any():
        return False
    largest = own.max(axis=1).tolist()
    if largest[side] <= _ALONE * extremes.max():
        return True
    if beam.framed is None:
        return False
    sags_between_supports = span.root is None and largest[SAGGING] > _SLIGHT * max(largest)
    return largest[side] <= _SLIGHT * max(largest) or (sags_between_supports and side != SAGGING)


def excuse_trace(stiffness: Stiffness, span: Span, side: int, first: int) -> None:
    """Where the face takes only a trace, its checks from number `first` on that do not pass become information."""
    findings = stiffness.beam.findings
    for check in findings.checks[first:] if is_trace(stiffness, span, side) else ():
        if check["status"] in ("fail", "incomplete"):
            findings.waive(check, "This face takes only a trace of moment, and does not crack.")
