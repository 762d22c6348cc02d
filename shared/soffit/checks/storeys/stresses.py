"""24.5 for a post-tensioned floor, on stresses averaged across design strips."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from soffit.aci318 import prestress as clauses
from soffit.aci318.formula import Formula
from soffit.actions.cases import DEAD
from soffit.checks import prestress as checks
from soffit.checks.findings import Place, Working
from soffit.checks.storeys.history import Imposed, loads_of, stages
from soffit.checks.storeys.model import StoreyModel
from soffit.checks.storeys.screens import warn_of_creep
from soffit.checks.storeys.strips import place_of
from soffit.mechanics.storeys.arrays import Floats
from soffit.mechanics.storeys.cracking import envelope
from soffit.mechanics.storeys.cuts import cut_forces
from soffit.mechanics.storeys.patterns import Loads
from soffit.mechanics.storeys.sections import BOTTOM
from soffit.model.quantities import FORCE, LENGTH, MOMENT

_AXIAL = Formula("prestress = -force * 1000 / area")
_BENDING = Formula("bending = moment * 12000 * yt / ig", "bending = moment * 1000000 * yt / ig")


class Fibre(NamedTuple):
    """One face of one cut, with the cut's `pull` and `moment` and the `stress` that they put there.

    `tension` is the force in the uncracked concrete that is in tension, taking the strip as a rectangle.
    """

    face: int
    cut: int
    pull: float
    moment: float
    stress: float
    tension: float


class Stressed:
    """The cuts' `forces`, as [load, pull moment, cut], under a sustained load and any patterns."""

    def __init__(self, model: StoreyModel, matrix: csr_array, loads: Loads) -> None:
        structure, self._section = model.structure, model.cuts.section
        structure.uncrack()
        self.forces = cut_forces(matrix, loads.displacements(structure))

    @cached_property
    def tension(self) -> Floats:
        """The most at [face, cut]."""
        return envelope(self._section.stresses(self.forces))[0]

    def fibres(self, sign: int, above: float = np.inf) -> list[Fibre]:
        """Fibres whose tension (`sign` 1) or compression (−1) is the most, or passes `above`. The most comes first."""
        section, found = self._section, []
        stresses = sign * section.stresses(self.forces)
        most = envelope(stresses)[0]
        for face, cut in np.argwhere((most == most.max()) | (most > above)).tolist():
            pull, moment = self.forces[np.append(True, stresses[1:, face, cut] > 0), :, cut].sum(axis=0)
            stress, other = sign * most[face, cut], pull / section.area[cut] + moment / section.modulus[1 - face, cut]
            tension = pull if other >= 0 else stress**2 / (abs(stress) - other) / 2 * section.area[cut]
            found.append(Fibre(face, cut, float(pull), float(moment), float(stress), float(tension)))
        return sorted(found, key=lambda fibre: -sign * fibre.stress)


@dataclass(frozen=True)
class Stresses:
    """`cracks_at` is where the strips' tension passes the modulus of rupture, if it does.

    `alone` is the effective prestress, and `reaching` the same less what the supports draw off.
    `prestress` and `transfer` are deflections at the readings.
    """

    classed: str
    cracks_at: Floats | None
    total: Stressed
    alone: Stressed
    reaching: Stressed
    limit: float
    prestress: Floats
    transfer: Floats


def check_stresses(model: StoreyModel, imposed: Imposed, two_way: bool) -> Stresses:
    floor, findings, loading, concrete = model.floor, model.findings, model.loading, model.concrete
    prestress, restraint, first, final = imposed.prestress, imposed.restraint, model.first_loaded, model.calendar.final
    assert prestress is not None
    message = "Stresses are averaged across strips that reach to the middle of the bays on each side."
    findings.assume("tendons", message, "tendons.strips")
    findings.assume("tendons", "The slab is taken as uncracked.", "tendons.uncracked")
    model.structure.uncrack()
    matrix = model.cuts.forces()

    def under(*rows: Floats) -> Stressed:
        return Stressed(model, matrix, Loads.of(*rows))

    def reaching(forces: Floats, day: float) -> Floats:
        drawn_off = restraint.drawn_off(forces, day == final) if restraint else 0.0
        return forces + drawn_off + imposed.tendons.on(day, True)

    effective, dead, live = reaching(prestress.effective(), final), loading.of(DEAD), loading.of(["live"])
    patterned = model.patterned(dead + effective + model.settling("total"), live, lambda _: True)
    total = Stressed(model, matrix, patterned)
    sustained = under(dead + effective + floor.sustained_live * live + model.settling("sustained"))
    peak = total.fibres(1)[0]
    working, at = _working(model, peak, fc=concrete.fc, stress=peak.stress)
    # A one-way slab may crack. Its deflections are then incomplete, since the slab is taken as whole.
    status = None if two_way or floor.limits.class_ else "info"
    limit = clauses.TWO_WAY_TENSION if two_way else clauses.CLASS_LIMIT[floor.limits.class_ or "U"]
    allowed = checks.check_class(findings, working, limit, at._replace(status=status))["limit"]  # type: ignore[arg-type]
    for name, level in (("sustained", sustained), ("total", total)):
        working, at = _working(model, level.fibres(-1)[0], fc=concrete.fc)
        checks.check_service_compression(findings, working, name, at)
    if floor.concrete.fci is None:
        findings.assume("concrete.fci", "Not given: taken from the concrete's gain of strength by the day of transfer.")
    weight = loading.at_transfer(first)
    if not floor.self_weight:
        message = f"At transfer the floor's weight is the dead load that is on by day {first:g}."
        findings.assume("self_weight", message, "tendons.weight_at_transfer")
    for day in np.unique(prestress.days).tolist():
        _check_transfer(model, under(weight + reaching(prestress.at_transfer(day), day)), day)

    peaks = [(peak, concrete.fr)]
    early = [
        (day, Loads.of(load + reaching(prestress.on(day, True), day))) for day, load in loading.construction_stages()
    ]
    changes = [stage for stage in stages(model, imposed) if stage.kind not in ("wait", "attached")]
    # The service stresses are with every tendon stressed, and say nothing of the days before that.
    early += [(stage.day, loads_of(model, imposed, stage)) for stage in changes if stage.day < prestress.days.max()]
    peaks += [(Stressed(model, matrix, loads).fibres(1)[0], model.law.rupture(np.array(day))) for day, loads in early]
    cracks = [model.cuts.centre[fibre.cut] for fibre, rupture in peaks if fibre.stress > rupture]
    for stage in changes:
        fibre = under(loads_of(model, imposed, stage).sustained).fibres(-1)[0]
        if -fibre.stress > model.law.trusted_stress(np.array(stage.day)):
            warn_of_creep(model, stage.day, model.plan.text(model.cuts.centre[fibre.cut]))
            break
    lifted = np.array([effective, weight + reaching(prestress.at_transfer(first), first)])
    camber, transfer = model.readings.read(model.structure.displacements(lifted)) / concrete.Ec
    return Stresses(
        clauses.classify(peak.stress, concrete.fc, findings.units),
        cracks[0] if cracks else None,
        total,
        under(prestress.effective()),
        under(effective),
        allowed or 0.0,
        camber,
        transfer * np.sqrt(concrete.fc / _fci(model, first)),
    )


def _fci(model: StoreyModel, day: float) -> float:
    given = model.floor.concrete.fci
    return (
        given
        if given and day == model.first_loaded
        else min(float(model.law.strength(np.array(day))), model.concrete.fc)
    )


def _working(model: StoreyModel, fibre: Fibre, **values: float) -> tuple[Working, Place]:
    """`moment` takes in the tendons'. It is positive where it stretches the face, and `force` where it compresses."""
    findings, cuts, section, cut = model.findings, model.cuts, model.cuts.section, fibre.cut
    working = findings.working(
        **model.place(cuts.centre[cut]),
        strip_width=findings.out(cuts.width[cut], LENGTH),
        area=float(section.area[cut]),
        ig=float(section.inertia[cut]),
        yt=float(section.inertia[cut] / abs(section.modulus[fibre.face, cut])),
        force=findings.out(-fibre.pull, FORCE),
        moment=findings.out(fibre.moment if fibre.face == BOTTOM else -fibre.moment, MOMENT),
        **{name: float(value) for name, value in values.items()},
    )
    working.apply(_AXIAL)
    working.apply(_BENDING)
    return working, place_of(model, cuts, fibre.face, cut)


def bars_across(model: StoreyModel) -> Floats:
    """[face, cut], with those of any beams that the cuts take in."""
    return np.array([model.cuts.along(face) for face in model.sections.steel])


def _check_transfer(model: StoreyModel, level: Stressed, day: float) -> None:
    findings, fci, bars = model.findings, _fci(model, day), bars_across(model)
    working, at = _working(model, level.fibres(-1)[0], fci=fci, day=day)
    checks.check_transfer_compression(findings, working, False, at)
    allowed = clauses.TRANSFER_TENSION(findings.units, fci=fci)
    fibres = level.fibres(1, allowed)
    over = [fibre for fibre in fibres if fibre.stress > allowed]
    # Among the fibres over the limit, the one whose bars fall furthest short decides.
    fibre = max(over, key=lambda each: each.tension / max(bars[each.face, each.cut], 1e-9), default=fibres[0])
    working, at = _working(model, fibre, fci=fci, day=day)
    zone = (fibre.tension, float(bars[fibre.face, fibre.cut]), model.fy) if over else None
    checks.check_transfer_tension(findings, working, False, at, zone)
