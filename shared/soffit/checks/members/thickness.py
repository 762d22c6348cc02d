"""The minimum thickness of each span (7.3.1, 9.3.1)."""

from soffit.checks import thickness
from soffit.checks.members.beam import Beam


def check_thickness(beam: Beam) -> None:
    """Comes after the deflection checks, since it may stand for them."""
    given, findings = beam.given, beam.findings
    kind, clause = ("slab", "7.3.1") if given.kind == "slab" else ("beam", "9.3.1")
    # A precast part that carries its wet topping is thinner then than the table supposes (7.3.1.2, 9.3.1.2).
    unshored = beam.topping is not None and not beam.topping.given.shored
    for span in beam.spans if given.spans else ():
        h = beam.h.item(0) if beam.uniform else min(beam.h[span.first : span.last + 1].tolist())
        h -= 0.0 if unshored and given.deem_by_thickness else beam.top
        length, cantilever = beam.whole_span(span)
        # A piece of a span cannot tell how the span's far end is held.
        piece = bool(beam.framed and span.number in beam.framed.wholes)
        ends = thickness.CANTILEVER if cantilever else 0 if piece else sum(span.held)
        working, number = (
            thickness.one_way_minimum(findings, kind, length, ends, beam.fy),
            span.number if beam.calendar else None,
        )
        if thickness.show_thickness(given, findings, clause, working, h, beam.concrete.unit_weight, number):
            for check in findings.checks:
                if check["span"] == number and check["id"].startswith("deflection."):
                    thickness.deem(findings, check)
