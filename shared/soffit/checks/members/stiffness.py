"""Effective moments of inertia, at sections and for spans (24.2.3)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from soffit.aci318 import deflection as clauses
from soffit.aci318.deflection import Method
from soffit.aci318.prestress import unbonded_stiffness
from soffit.checks.members.beam import HOGGING, SAGGING, Beam
from soffit.checks.members.loading import Loading
from soffit.checks.members.prestress import Prestress, tension_peaks
from soffit.checks.members.spans import Span, is_redundant
from soffit.concrete.arrays import Array
from soffit.mechanics.compiled import Plain
from soffit.mechanics.lines.stiffness import INERTIA, SPAN_INERTIA, STATION, bend, redistribute
from soffit.mechanics.sections.cracked import pure_bending
from soffit.mechanics.sections.gross import Steel

# Where a face has no steel, Icr is this share of Ig: small enough to fail, large enough to give a number.
_LEAST_ICR = 1e-3
_BY_SECTION = ("integrated", "compatible")
_AVERAGED = ("average", "weighted")
_NO_ROWS = np.zeros((0, 2))


@dataclass(slots=True)
class Bending:
    """By station; all but `ig` have a row for sagging and one for hogging. `axis` is the neutral axis's depth."""

    method: Method
    ig: Array
    icr: Array
    axis: Array
    mcr: Array

    def at(self, place: float, moment: float) -> tuple[float, float, float, float]:
        """Ma, Mcr, Ig and Icr under this signed moment. `place` counts stations, and may lie between two."""
        side, i, past = HOGGING if moment < 0 else SAGGING, int(place), place % 1
        mcr, ig, icr = self.mcr.item(side, i), self.ig.item(i), self.icr.item(side, i)
        if past:
            mcr += past * (self.mcr.item(side, i + 1) - mcr)
            ig, icr = ig + past * (self.ig.item(i + 1) - ig), icr + past * (self.icr.item(side, i + 1) - icr)
        return abs(moment), mcr, ig, icr

    def cracking(self, reached: Array = _NO_ROWS) -> Plain:
        """The fields of a Cracking."""
        return self.ig, self.icr, self.mcr, reached, *clauses.INTERPOLATION[self.method]


# A span's Ie under one level of load, in the slots of `bend`. Under the proposal for class T, its `ft` follows.
SpanInertia = list[float]


@dataclass(slots=True)
class Stiffness:
    """`proposal` is set where continuous spans follow the proposed rule for class T with unbonded tendons."""

    beam: Beam
    loading: Loading
    rule: str
    whole: Bending
    precast: Bending | None
    proposal: Prestress | None

    @property
    def by_section(self) -> bool:
        return self.rule in _BY_SECTION

    @property
    def redistributes(self) -> bool:
        beam = self.beam
        cracks = self.whole.method != "gross" and not self.proposal
        return self.rule == "compatible" and cracks and beam.framed is None and is_redundant(beam.frame)

    def reached(self) -> Array:
        """The envelope of the moments under construction loads. With none, it has no rows."""
        beam, loading = self.beam, self.loading
        if loading.built is None or loading.bare is None:
            return _NO_ROWS if loading.built is None else loading.built
        return np.array((np.maximum(loading.built[SAGGING], _as_composite(beam, loading)), loading.built[HOGGING]))

    def redistribute(self, moments: Array, steady: int) -> None:
        """Finds these rows again on the stiffness that they leave. What a precast part carried alone stays."""
        beam, loading, cracking = self.beam, self.loading, self.whole.cracking(self.reached())
        fixed = np.zeros(len(beam.h)) if loading.precast is None else loading.precast
        if not redistribute(beam.frame[:], cracking, beam.concrete.Ec, fixed, moments, steady, loading.parts):
            message = 'The moments did not settle on the cracked stiffness. Check the bars, or try "integrated".'
            beam.findings.need("ie_rule", message, "solver.not_converged")

    def bend(self, moments: Array, steady: int, parts: int) -> tuple[Array, list[list[SpanInertia]]]:
        """As the kernel `bend`. The proposal changes the inertias, but not the deflections."""
        beam, reached = self.beam, self.reached()
        cracking = self.whole.cracking(reached)
        levels, table = bend(beam.frame[:], cracking, beam.concrete.Ec, moments, steady, parts, self._end_shares())
        spans = table.tolist()
        for level, own in zip(levels, spans, strict=True) if self.proposal else ():
            high, low = level[SAGGING], level[HOGGING]
            if len(reached):
                high, low = np.maximum(high, reached[SAGGING]), np.minimum(low, reached[HOGGING])
            self._follow_proposal(high, low, level[INERTIA], own)
        return levels, spans

    def under(self, high: Array, low: Array) -> tuple[Array, list[SpanInertia]]:
        """The one level that has this envelope of moments."""
        levels, spans = self.bend(np.array((low, high - low)), 0, 1)
        levels[0, SAGGING], levels[0, HOGGING] = high, low
        return levels[0], spans[0]

    def _end_shares(self) -> Array:
        if self.by_section:
            return _NO_ROWS
        return _end_shares(self.rule, tuple([self.averaged_ends(span) for span in self.beam.spans]))

    def averaged_ends(self, span: Span) -> tuple[bool, bool]:
        """The ends whose Ie counts in the span's."""
        return span.held if span.root is None and self.rule in _AVERAGED else (False, False)

    def _follow_proposal(self, high: Array, low: Array, along: Array, spans: list[SpanInertia]) -> None:
        assert self.proposal is not None
        fc, units = self.beam.concrete.fc, self.beam.findings.units
        peaks = tension_peaks(self.beam, self.loading, self.proposal, high, low)
        for n, (span, peak) in enumerate(zip(self.beam.spans, peaks, strict=True)):
            if span.root is None and any(span.held):
                share, part = unbonded_stiffness(peak.value, fc, units), slice(span.first, span.last + 1)
                along[part] = share * self.whole.ig[part]
                spans[n][SPAN_INERTIA], spans[n][STATION] = along.item(span.middle), span.middle
                spans[n].append(peak.value)

    def staged_curvature(self, moment: Array, ie: Array) -> Array:
        """Of a moment that takes in the dead load. The part that came before a topping bends the precast part alone."""
        Ec, early = self.beam.concrete.Ec, self.loading.precast
        assert self.precast is not None and early is not None

        def under_early(bending: Bending) -> Array:
            return bend(self.beam.frame[:], bending.cracking(), Ec, np.array([early]), 0, 1, self._end_shares())[0][
                0, INERTIA
            ]

        if self.whole.method == "bilinear":
            # This Ie is a secant to the whole moment, so only the early part's own curvature is exchanged.
            return (moment / ie + early / under_early(self.precast) - early / under_early(self.whole)) / Ec
        return ((moment - early) / ie + early / np.minimum(ie, under_early(self.precast))) / Ec


@lru_cache(64)
def _end_shares(rule: str, ends: tuple[tuple[bool, bool], ...]) -> Array:
    """The share of each span's Ie that the rule takes from each of its ends."""
    shares = [formula("US", ie_section=0.0, ie_end=1.0, ie_far_end=0.0) for formula in clauses.SPAN_INERTIA[rule]]
    return np.array([(shares[left + right] * left, shares[left + right] * right) for left, right in ends])


def stiffness_of(beam: Beam, loading: Loading, prestress: Prestress | None) -> Stiffness:
    rule = _rule(beam)
    method = _method(beam, loading, prestress, rule in _BY_SECTION)
    counted = None if prestress is None or prestress.as_reinforced else prestress
    bending = beam.once(_bending, method) if counted is None else _bending(beam, method, counted.effective.stress)
    unbonded_t = counted if counted and counted.unbonded and counted.class_ == "T" else None
    if beam.topping is None:
        return Stiffness(beam, loading, rule, bending, None, unbonded_t)
    mcr = _composite_cracking(beam, loading, bending.mcr)
    whole = _cracked_bending(beam, method, mcr, True)
    return Stiffness(beam, loading, rule, whole, bending, unbonded_t)


def _rule(beam: Beam) -> str:
    """Averaging with a barely loaded end can halve a deflection, so it is the default only with no such end."""
    given, findings, span = beam.given, beam.findings, beam.spans[0]
    if beam.framed:
        if given.ie_rule not in (None, *_BY_SECTION):
            findings.warn("ie_rule", "A member in a floor cracks section by section, so this is not used.")
        return "compatible"
    if given.segments and given.ie_rule not in (None, *_BY_SECTION):
        findings.warn("ie_rule", 'Haunches and steps need the rule "integrated" (24.2.3.2), so that is used.')
        return "integrated"
    if given.ie_rule:
        return given.ie_rule
    if beam.calendar is None or (
        len(beam.spans) == 1 and not given.segments and (any(span.free) or not any(span.held))
    ):
        return "average"
    findings.assume("ie_rule", "Not given: each section has its own Ie, and the moments follow that stiffness.")
    return "compatible"


def _method(beam: Beam, loading: Loading, prestress: Prestress | None, integrated: bool) -> Method:
    if not beam.groups and not beam.cables:
        return "gross"
    if prestress is None or prestress.as_reinforced:
        return clauses.method_of(beam.findings.edition, integrated)
    # The class says nothing of a topping over a support, nor of what construction did.
    if prestress.class_ == "U" and loading.built is None and not (beam.topping and loading.low.min() < 0):
        return "gross"
    return "bilinear" if beam.given.cracked_deflection == "bilinear" else "branson4" if integrated else "branson"


def _bending(beam: Beam, method: Method, prestress: Array | None = None) -> Bending:
    """Of the main part alone. `prestress` is the stress that tendons leave at its top and its bottom."""
    base, fr = beam.base, beam.concrete.fr
    mcr = np.empty((2, len(beam.h)))
    mcr[SAGGING], mcr[HOGGING] = base.inertia / (beam.h - base.centroid), base.inertia / base.centroid
    mcr *= fr if prestress is None else np.maximum(fr - prestress[::-1], 0.0)
    return _cracked_bending(beam, method, mcr, False)


def _cracked_bending(beam: Beam, method: Method, mcr: Array, with_topping: bool) -> Bending:
    ig = (beam.whole if with_topping else beam.base).inertia
    if method == "gross" and not beam.groups:
        return Bending(method, ig, np.array([ig, ig]), np.array([beam.base.centroid] * 2), mcr)
    steel = beam.steel if with_topping else without_topping(beam)
    found = pure_bending(beam.fibres, beam.moduli(with_topping), steel, beam.concrete.Ec)
    return Bending(method, ig, np.fmax(found[0], _LEAST_ICR * ig), found[1], mcr)


def without_topping(beam: Beam) -> Steel:
    if beam.topping is None:
        return beam.steel
    return beam.steel._replace(area=beam.steel.area * (beam.fibres.part[beam.fibres.outline :] == 0))


def _as_composite(beam: Beam, loading: Loading) -> Array:
    """The whole moment that stresses the soffit as much as construction loads do on the precast part alone."""
    assert loading.precast is not None and loading.bare is not None
    early = np.minimum(loading.precast, loading.bare)
    return early + (loading.bare - early) * _soffit_gain(beam)


def _soffit_gain(beam: Beam) -> Array:
    """The ratio of the soffit's section moduli, with the topping and without."""
    base, whole = beam.base, beam.whole
    return whole.inertia / base.inertia * (beam.h - base.centroid) / (beam.h - whole.centroid)


def _composite_cracking(beam: Beam, loading: Loading, mcr: Array) -> Array:
    """The whole moment at which the stresses, added stage by stage, crack a face."""
    assert beam.topping is not None and loading.precast is not None
    base, whole, h, topping = beam.base, beam.whole, beam.h, beam.topping.concrete
    early = np.clip(loading.precast, -mcr[HOGGING], mcr[SAGGING])
    gain = whole.inertia / base.inertia
    sagging = early + (mcr[SAGGING] - early) * _soffit_gain(beam)
    precast_top = (mcr[HOGGING] + early) * gain * base.centroid / np.maximum(whole.centroid, 1e-6 * h)
    topping_top = topping.fr * beam.concrete.Ec / topping.Ec * whole.inertia / (whole.centroid - beam.top)
    return np.maximum([sagging, np.minimum(precast_top, topping_top) - early], 0.0)
