"""The tendons' forces on the gross section, and the stresses that go with them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from soffit.aci318.prestress import classify
from soffit.checks.members.beam import Beam
from soffit.checks.members.loading import Loading
from soffit.checks.members.peaks import Peak, at_station, each_peak
from soffit.checks.members.placing import read_at
from soffit.checks.members.spans import is_redundant
from soffit.concrete.arrays import Array
from soffit.mechanics.lines.statics import add_continuity

if TYPE_CHECKING:
    from soffit.checks.members.history import History

# The rows of an array of stresses.
TOP, BOTTOM, TOPPING = 0, 1, 2


@dataclass(slots=True)
class Force:
    """By station. `tendon` is each tendon's stress. `moment` takes in `secondary`, and `stress` is the concrete's.

    `force` is what reaches the concrete: the supports' `restraint` has drawn off the rest.
    """

    tendon: Array
    force: Array
    moment: Array
    secondary: Array
    stress: Array
    restraint: float


@dataclass(slots=True)
class Prestress:
    """`tension` is each span's largest service stress in a precompressed zone. `unbonded`: every tendon is."""

    effective: Force
    unbonded: bool
    tension: list[Peak]
    class_: Literal["U", "T", "C"] = "U"

    @property
    def as_reinforced(self) -> bool:
        return self.unbonded and self.class_ == "C"


def force_of(beam: Beam, tendon: Array, restraint: float = 0.0, effective: Force | None = None) -> Force:
    """Where this is not the `effective` force, a storey's secondary moment is scaled to it."""
    bars, base = len(beam.groups), beam.base
    pull = beam.steel.area[:, bars:] * tendon
    force = pull.sum(axis=1)
    primary = force * base.centroid - (pull * beam.steel.depth[:, bars:]).sum(axis=1)
    secondary = np.zeros((1, len(force)))
    if beam.framed and beam.framed.secondary is not None and not beam.pretensioned:
        share = force.mean() / (effective.force.mean() + effective.restraint) if effective else 1.0
        secondary[0] = share * read_at(beam.inside, beam.framed.x, beam.framed.secondary)
    elif is_redundant(beam.frame) and beam.calendar and not beam.jointed:
        add_continuity(beam.frame[:], 1 / (beam.concrete.Ec * base.inertia), primary[None], secondary)
    moment, force = primary + secondary[0], force - restraint
    return Force(tendon, force, moment, secondary[0], base_stress(beam, moment) - force / base.area, restraint)


def base_stress(beam: Beam, moment: Array) -> Array:
    """At the top and the bottom, from a moment on the main part alone."""
    bending = moment / beam.base.inertia
    return np.array([-bending * beam.base.centroid, bending * (beam.h - beam.base.centroid)])


def load_stress(beam: Beam, loading: Loading, moment: Array) -> Array:
    """From a moment that takes in the dead load, added up stage by stage. A topping gets a third row."""
    if beam.topping is None or loading.precast is None:
        return base_stress(beam, moment)
    bending, centroid = (moment - loading.precast) / beam.whole.inertia, beam.whole.centroid
    ratio = beam.topping.concrete.Ec / beam.concrete.Ec
    stress = bending * np.array([-centroid, beam.h - centroid, ratio * (beam.top - centroid)])
    stress[:TOPPING] += base_stress(beam, loading.precast)
    return stress


def tendon_stress(beam: Beam, losses: "History | None", step: int, name: str) -> Array:
    """Each tendon's stress as given under `name`, or else as the history has it in that step."""
    stress = np.zeros((len(beam.h), len(beam.cables)))
    for number, cable in enumerate(beam.cables):
        if (given := getattr(cable.given, name)) is not None:
            stress[:, number] = given
        elif losses:
            stress[:, number] = losses.run.record.uncracked_steel[step, :, cable.column]
    return stress


def tension_peaks(beam: Beam, loading: Loading, prestress: Prestress, high: Array, low: Array) -> list[Peak]:
    """Each span's largest stress at a face that load puts in tension. Its `row` is TOP or BOTTOM."""
    own = prestress.effective.stress
    stress = [own[TOP] + load_stress(beam, loading, low)[TOP], own[BOTTOM] + load_stress(beam, loading, high)[BOTTOM]]
    # Over a joint, the topping's bars take the hogging. No strand compresses that face.
    hogs = -loading.precast if beam.jointed and loading.precast is not None else -low
    pulls, least = (hogs, high), 1e-6 * max(high.max(), -low.min())
    found = each_peak(beam.frame, stress)
    peaks = []
    for n, span in enumerate(beam.spans):
        part, candidates = slice(span.first, span.last + 1), []
        for face in (BOTTOM, TOP):
            peak = found[face][n]
            if peak.of(pulls[face]) > least:
                candidates.append(peak)
            elif (zone := pulls[face][part] > least).any():
                i = span.first + int(np.where(zone, stress[face][part], -np.inf).argmax())
                candidates.append(at_station(beam.frame, i, stress[face].item(i), face))
        unloaded = [at_station(beam.frame, span.middle, stress[BOTTOM].item(span.middle), BOTTOM)] * (not candidates)
        peaks.append(max(candidates or unloaded))
    return peaks


def prestress_of(beam: Beam, loading: Loading, losses: "History | None") -> Prestress:
    tendon = tendon_stress(beam, losses, losses.final if losses else 0, "effective_stress")
    effective = force_of(beam, tendon, float(losses.restraint.max()) if losses and beam.restraint else 0.0)
    prestress = Prestress(effective, not any(cable.bonded for cable in beam.cables), [])
    prestress.tension = tension_peaks(beam, loading, prestress, loading.high, loading.low)
    prestress.class_ = classify(max(prestress.tension).value, beam.concrete.fc, beam.findings.units)
    return prestress
