"""Stresses in the cracked section under total service load, and the check that no steel yields."""

from dataclasses import dataclass

import numpy as np

from soffit.checks.members.beam import FACES, HOGGING, SAGGING, SIGNS, Beam
from soffit.checks.members.loading import Loading, at_faces
from soffit.checks.members.peaks import Peak, at_station, each_peak
from soffit.checks.members.prestress import Prestress
from soffit.checks.members.spans import Span
from soffit.checks.members.stiffness import Bending, Stiffness, without_topping
from soffit.checks.strength import report_yield
from soffit.concrete.arrays import Array
from soffit.mechanics.sections.cracked import cracked_planes
from soffit.model.quantities import MOMENT


@dataclass(slots=True)
class Cracked:
    """A row for sagging and one for hogging; a column a station. The nearest station takes each of `peaks`.

    `locked` is each layer's stress at zero strain, and `axis` the depth of zero strain. No steel in a face in tension
    has more stress than `most`. Where the section is `simple`, in pure bending and cast at once, the textbook formula
    gives the same stresses, and `stress` is that under a unit moment. `bend` has the sign of the curvature.
    """

    peaks: list[list[Peak]]
    moment: Array
    stress: Array
    most: float
    locked: Array | None
    axis: Array
    bend: Array
    simple: bool

    @property
    def steel(self) -> Array:
        """Each layer's stress."""
        return self.moment[:, :, None] * self.stress if self.simple else self.stress


def cracked_of(stiffness: Stiffness, prestress: Prestress | None, envelope: Array) -> Cracked:
    """Under this envelope of moments. In a storey, those within a support count as at its face."""
    beam, loading, steel = stiffness.beam, stiffness.loading, stiffness.beam.steel
    moment = at_faces(beam, envelope * SIGNS) if beam.framed else envelope * SIGNS
    peaks = each_peak(beam.frame, moment)
    largest = [0.0, 0.0]
    for side in (SAGGING, HOGGING):
        for n, peak in enumerate(peaks[side]):
            value, station = peak.value, peak.station
            largest[side] = largest[side] if value <= largest[side] else value
            if beam.framed and (face := _between_faces(beam.spans[n], station)) != station:
                value, station = moment.item(side, face), face
                peaks[side][n] = at_station(beam.frame, face, value, side)
            moment[side, station] = value
    moment[HOGGING] *= -1
    if prestress is None and beam.topping is None:
        bending = stiffness.whole
        key = beam.body and (beam.body, bending.method)
        stress, sagging, hogging = beam.findings.once(key, _under_unit_moment, beam, bending)
        most = max(sagging * largest[SAGGING], hogging * largest[HOGGING])
        return Cracked(peaks, moment, stress, most, None, bending.axis, moment, True)
    locked, secondary = _locked(beam, prestress), prestress.effective.secondary if prestress else 0.0
    free = _stage(beam, loading, locked, secondary)
    axial = prestress.effective.restraint if prestress else 0.0
    about_top = moment + secondary + axial * beam.base.centroid
    strain, curvature = cracked_planes(beam.fibres, beam.moduli(), free, steel, locked, axial, about_top)
    stress = locked + steel.modulus * (strain[:, :, None] + curvature[:, :, None] * steel.depth)
    axis = -strain / np.where(curvature == 0, 1e-30, curvature)
    return Cracked(peaks, moment, stress, stress.max(), locked, axis, curvature, False)


def _between_faces(span: Span, station: int) -> int:
    return min(max(station, span.at_faces[0]), span.at_faces[1])


def _under_unit_moment(beam: Beam, bending: Bending) -> tuple[Array, float, float]:
    """Each layer's stress, and the greatest tension under sagging and under hogging."""
    curvature = 1 / (beam.concrete.Ec * bending.icr)
    stress = beam.steel.modulus * curvature[:, :, None] * (beam.steel.depth - bending.axis[:, :, None])
    return stress, float(stress[SAGGING].max()), -float(stress[HOGGING].min())


def _locked(beam: Beam, prestress: Prestress | None) -> Array:
    locked = np.zeros(beam.steel.area.shape)
    if prestress is None:
        return locked
    for number, cable in enumerate(beam.cables):
        given = cable.given.decompression_stress if cable.bonded else None
        locked[:, cable.column] = given or prestress.effective.tendon[:, number]
        if cable.bonded and given is None:
            beam.findings.assume(f"{cable.field}.decompression_stress", "Not given: taken as the effective stress.")
    return locked


def _stage(beam: Beam, loading: Loading, locked: Array, secondary: Array | float) -> Array:
    """The strain at which the topping is free of stress: that of the precast part when the topping hardened."""
    fibres = beam.fibres
    free = np.zeros(fibres.y.shape)
    if loading.precast is None:
        return free
    early = (loading.precast + secondary)[None]
    strain, curvature = cracked_planes(fibres, beam.moduli(False), free, without_topping(beam), locked, 0.0, early)[
        :, 0
    ]
    # Where the precast part has no steel for its tension, it stands only while uncracked.
    gapes = ~(np.abs(curvature) * beam.h < 0.02)
    curvature = np.where(gapes, early[0] / (beam.concrete.Ec * beam.base.inertia), curvature)
    strain = np.where(gapes, -curvature * beam.base.centroid, strain)
    free = (strain[:, None] + curvature[:, None] * fibres.y) * fibres.part
    locked -= beam.steel.modulus * free[:, fibres.outline :]
    return free


def check_yield(stiffness: Stiffness, cracked: Cracked, sides: tuple[int, ...], load: str = "service") -> bool:
    """Whether steel yields. A face without bars counts only where it cracks, as does every prestressed face."""
    beam, findings, strengths = stiffness.beam, stiffness.beam.findings, stiffness.beam.strengths
    if cracked.most <= min(strengths):
        return False
    share = cracked.steel * ((beam.steel.area > 0) / strengths)
    over = np.argwhere(~(share <= 1 + 1e-9)).tolist()
    for side, i, k in sorted(over, key=lambda at: -np.nan_to_num(share[tuple(at)], nan=np.inf)):
        moment = cracked.moment.item(side, i)
        cracks = (moment if side == SAGGING else -moment) > stiffness.whole.mcr[side, i]
        served = not beam.cables and (moment > 0) == (side == SAGGING) and beam.bars_near(i, side)
        if side in sides and (cracks or served):
            working, at = findings.working(moment=findings.out(moment, MOMENT)), beam.at(i)
            stress = cracked.steel.item(side, i, k)
            report_yield(findings, working, stress, strengths[k], f"under {load} load", at)["face"] = FACES[side]
            return True
    return False
