"""The post-tensioning of a storey's members. A tendon bends its beam, and compresses only it and its flange."""

from typing import NamedTuple

import numpy as np

from soffit.aci318.deflection import cracking_share
from soffit.actions.cases import Action
from soffit.checks.members.check import loaded_beam
from soffit.checks.storeys.framing import FramedPart, faults_of
from soffit.checks.storeys.losses import Losses, losses_of
from soffit.checks.storeys.model import StoreyModel
from soffit.checks.storeys.parts import apart
from soffit.mechanics.storeys.arrays import Floats
from soffit.model.errors import InputError


class _Cable(NamedTuple):
    """By element of its beam: its `seated` stress, its `eccentricity` below the centroid, and the concrete's `area`."""

    elements: slice
    day: float
    steel: float
    seated: Floats
    eccentricity: Floats
    area: Floats
    losses: Losses
    scale: float
    bonded: bool


class BeamTendons:
    def __init__(self, model: StoreyModel, parts: list[FramedPart]) -> None:
        self._model = model
        self._cables: list[_Cable] = []
        for each in (each for each in parts if each.member.tendons and not each.part.own_stages):
            with faults_of(model, each.part):
                self._cables += _cables_of(model, each)
        self.days = {cable.day for cable in self._cables}

    def _effects(self, day: float, today: bool, stepped: bool = False) -> tuple[Floats, Floats]:
        """The primary moment and the mean compression in each beam element.

        Where the sections are `stepped` through time, bonded strand is part of them, and shortens with them there.
        """
        moment, compression = np.zeros((2, len(self._model.structure.beams.ends)))
        for cable in self._cables:
            if cable.day < day or (today and cable.day == day):
                lost = cable.losses.by(day, "relaxation" if stepped and cable.bonded else None)
                force = cable.scale * cable.steel * (cable.seated - lost)
                moment[cable.elements] -= force * cable.eccentricity
                compression[cable.elements] += force / cable.area
        return moment, compression

    def on(self, day: float, today: bool, stepped: bool = False) -> Floats:
        """The nodal forces, with or without the tendons that are stressed `today`."""
        structure = self._model.structure
        return (self._effects(day, today, stepped)[0] * structure.beams.length) @ structure.beam_curvature

    def compression(self, day: float, today: bool, stepped: bool = True) -> Floats:
        """By integration point."""
        return np.append(np.zeros(2 * self._model.structure.count), self._effects(day, today, stepped)[1])

    def primary(self, day: float, today: bool) -> Floats:
        """In each beam element, as the history applies it."""
        return self._effects(day, today, stepped=True)[0]

    def secondary(self) -> Floats:
        """In each beam element, from the effective force on gross sections."""
        return self._moments() - self._effects(self._model.calendar.final, True)[0]

    def give_moments(self, parts: list[FramedPart]) -> None:
        """A prestressed member gets its secondary moment, and any other the moment from its neighbours' tendons."""
        if not self._cables:
            return
        secondary = self._model.diagrams.between(self.secondary())
        action = Action("prestress", min(self.days), None)
        for each in parts:
            own, elastic = secondary[each.stations], each.framed.elastic
            if each.member.tendons and not each.part.own_stages:
                each.framed.secondary = own
                message = "The whole force of these acts on the beam and its effective flange."
                each.part.findings.assume("tendons", message, "tendons.in_flange")
            else:
                elastic[action] = elastic.get(action, 0.0) + own[None]

    def _moments(self) -> Floats:
        """In each beam element, from the effective force on gross sections."""
        structure = self._model.structure
        structure.uncrack()
        return structure.beam_forces()[0] @ structure.displacements(self.on(self._model.calendar.final, True)[None])[0]

    def precompression(self) -> Floats:
        """What the code method adds to fr at [face, point], so that prestressed concrete cracks at the whole of Mcr."""
        model, sections = self._model, self._model.sections
        mean = self.compression(model.calendar.final, True, stepped=False)
        if not self._cables:
            return mean
        bending = np.append(np.zeros(2 * model.structure.count), self._moments()) / sections.modulus * [[-1], [1]]
        fr = sections.materials.rupture[sections.material][sections.kind]
        return ((fr + np.maximum(mean + bending, 0)) / cracking_share(model.findings.edition) - fr) * (mean > 0)


def _cables_of(model: StoreyModel, each: FramedPart) -> list[_Cable]:
    drawn = each.member.model_copy(update={"reinforcement": None})
    beam, loading = loaded_beam(drawn, apart(model.findings), framed=each.framed)
    own, law = model.structure.beams.of_beam(each.number), model.laws[each.part.material]
    assert law is not None
    x = model.structure.beams.x[own].mean(axis=1)
    along = (beam.base.area, beam.base.centroid, beam.base.inertia, loading.sustained)
    area, centroid, inertia, sustained = (np.interp(x, beam.inside, values) for values in along)
    seated = [np.interp(x, cable.x, cable.seated) for cable in beam.cables]
    arms = [cable.path.at(x) - centroid for cable in beam.cables]
    forces = np.array([cable.strand.area for cable in beam.cables])[:, None] * seated
    curvature, found = ((forces * arms).sum(axis=0) - sustained) / inertia, []
    for cable, stress, arm in zip(beam.cables, seated, arms, strict=True):
        if cable.given.day >= model.calendar.final:
            raise InputError(f"{cable.field}.day", f"This is not before the final day, {model.calendar.final:g}.")
        compression = max(float(np.mean(forces.sum(axis=0) / area + curvature * arm)), 0.0)
        losses = losses_of(cable.strand, float(stress.mean()), compression, law, model.calendar)
        left = max(stress.mean() - losses.by(model.calendar.final), 1.0)
        scale = min(1.0, (cable.given.effective_stress or left) / left)
        found.append(_Cable(own, cable.given.day, cable.strand.area, stress, arm, area, losses, scale, cable.bonded))
    return found
