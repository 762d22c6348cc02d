"""The strength screen: factored moments against φMn, at the faces of the supports and between them."""

from collections.abc import Sequence

import numpy as np

from soffit.aci318 import shrinkage
from soffit.aci318 import strength as clauses
from soffit.aci318.prestress import STRAND_YIELD_STRAIN
from soffit.aci318.two_way import PLAIN_STRENGTH
from soffit.checks.members.beam import FACES, HOGGING, SAGGING, SIGNS, Beam
from soffit.checks.members.cables import Cable
from soffit.checks.members.loading import Loading, at_faces
from soffit.checks.members.prestress import Prestress
from soffit.checks.members.redistribution import covers
from soffit.checks.members.stiffness import Stiffness
from soffit.checks.members.traces import is_trace
from soffit.checks.strength import report_shortfall
from soffit.concrete.arrays import Array
from soffit.mechanics import shapes
from soffit.mechanics.lines.statics import extremes_under
from soffit.mechanics.sections.strength import flexural_strength

_STRAND_BREAKS_AT = 0.035


def factored(beam: Beam, loading: Loading, secondary: Array | None = None) -> Array:
    """Mu as a magnitude, for sagging and for hogging."""
    demand = extremes_under(loading.factored, 1, loading.parts)
    return at_faces(beam, demand if secondary is None else demand + secondary * SIGNS)


def capacity_of(beam: Beam, stresses: Sequence[float] = ()) -> tuple[Array, Array]:
    """φMn and the net tensile strain, for sagging and for hogging.

    `stresses` holds each bonded tendon's effective stress, and each unbonded one's stress at failure.
    """
    units, fc = beam.findings.units, beam.concrete.fc
    upper = beam.topping.concrete.fc if beam.topping else fc
    law = [(0.0, beam.fy, 0.0, beam.fy)] * len(beam.groups)
    for cable, stress in zip(beam.cables, stresses, strict=True):
        strand = cable.strand
        hardening = (strand.fpu - strand.fpy) / (_STRAND_BREAKS_AT - strand.fpy / strand.Ep)
        law.append((stress, strand.fpy, hardening, strand.fpu))
    block = np.array([clauses.BLOCK_STRESS * fc, clauses.BLOCK_STRESS * upper])[beam.fibres.part]
    beta = np.array([clauses.block_depth_ratio(upper, units), clauses.block_depth_ratio(fc, units)])
    mn, strain = flexural_strength(beam.fibres, block, beam.steel, np.array(law), beta, clauses.CRUSHING_STRAIN)
    yields = STRAND_YIELD_STRAIN if beam.cables else beam.fy / beam.Es
    return mn * np.interp(strain, clauses.strain_limits(beam.findings.edition, yields), (0.65, 0.90)), strain


def prestressed_capacity(beam: Beam, effective: list[float], demand: Array) -> tuple[Array, Array]:
    """As `capacity_of`. An unbonded tendon gains by the section of largest `demand`, on each face."""
    if all(cable.bonded for cable in beam.cables):
        return capacity_of(beam, effective)
    found = []
    for side in (SAGGING, HOGGING):
        station = int(demand[side].argmax())
        stresses = [_at_failure(beam, c, fse, station, side) for c, fse in zip(beam.cables, effective, strict=True)]
        found.append([rows[side] for rows in capacity_of(beam, stresses)])
    capacity, strain = zip(*found, strict=True)
    return np.array(capacity), np.array(strain)


def _at_failure(beam: Beam, cable: Cable, effective: float, station: int, side: int) -> float:
    if cable.bonded:
        return effective
    area = sum([each.strand.area for each in beam.cables])
    concrete = beam.face_width(station, 1 - side) * beam.inset(station, 1 - side, cable.column)
    slenderness = max([span.length for span in beam.spans]) / (beam.h.item(station) - beam.top)
    gain = clauses.unbonded_gain(beam.concrete.fc, area / max(concrete, area), slenderness, beam.findings.units)
    return min(effective + gain, cable.strand.fpy)


def screen_strength(stiffness: Stiffness, prestress: Prestress | None) -> None:
    beam, loading = stiffness.beam, stiffness.loading
    secondary = prestress.effective.secondary if prestress else None
    demand = factored(beam, loading, secondary)
    effective = prestress.effective.tendon.mean(axis=0).tolist() if prestress else []
    capacity, strain = prestressed_capacity(beam, effective, demand) if prestress else beam.once(capacity_of)
    if np.count_nonzero(demand <= capacity) == demand.size:
        return
    capacity = np.maximum(capacity * (1 + 1e-6) + 1e-6 * demand.max(), _uncracked_strength(beam))
    short = demand - capacity
    for span in beam.spans:
        short[:, span.first : span.at_faces[0]] = short[:, span.at_faces[1] + 1 : span.last + 1] = 0.0
    if not short.max() > 0:
        return
    traces = [[is_trace(stiffness, span, side) for side in (SAGGING, HOGGING)] for span in beam.spans]
    covered = beam.calendar is not None and covers(beam, loading, secondary, capacity, strain, traces)
    real = short.copy()
    for span, slight in zip(beam.spans, traces, strict=True):
        real[slight, span.first : span.last + 1] = 0.0
    if real.max() > 0 or not covered:
        side, i = divmod(int((real if real.max() > 0 else short).argmax()), short.shape[1])
        words = f"{('sagging', 'hogging')[side]} moment{beam.where(i)}"
        sized = any(group.sized for group in beam.bars_near(i, side))
        field = "bars" if beam.groups else "tendons"
        if beam.findings.has("strength.required_steel"):
            return
        moments = demand.item(side, i), capacity.item(side, i)
        if check := report_shortfall(beam.findings, field, *moments, words, covered, sized, beam.at(i)):
            check["face"] = FACES[side]


def _uncracked_strength(beam: Beam) -> Array:
    """Of plain concrete (14.5.2.1), which serves where bars stop short of a support or a point of inflection."""
    base = beam.base
    return PLAIN_STRENGTH * beam.concrete.fr * base.inertia / np.array((beam.h - base.centroid, base.centroid))


def minimum_steel(beam: Beam, station: int, side: int, d: float) -> float:
    """Of a nonprestressed member: 7.6.1.1 or 9.6.1.2."""
    findings, shape = beam.findings, beam.shape(station)
    if beam.given.kind == "slab":
        gross = shapes.area(shape + (beam.topping.shape if beam.topping else ()))
        return shrinkage.minimum_ratio(findings.edition, beam.fy, findings.units) * gross
    bw = shapes.web_width(shape)
    if side != SAGGING and beam.span_at(station).root is not None:
        bw = max(bw, min(shape[0][1], 2 * bw))
    return clauses.minimum_beam_steel(beam.concrete.fc, beam.fy, bw, d, findings.units)
