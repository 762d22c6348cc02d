"""A storey solved: its steel, then the code method and the history. Nothing here gives a verdict."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from soffit.actions.cases import Action
from soffit.checks.storeys import ponding
from soffit.checks.storeys.beam_tendons import BeamTendons
from soffit.checks.storeys.code_method import CodeMethod, Levels, code_method
from soffit.checks.storeys.framing import FramedPart, frame_parts, reinforce, set_flanges, set_moments
from soffit.checks.storeys.gross import by_action, factored
from soffit.checks.storeys.history import Imposed, StoreyHistory, run_history
from soffit.checks.storeys.model import StoreyModel
from soffit.checks.storeys.reinforcement import Layer, concealed_layers, given_layers, make_sections
from soffit.checks.storeys.restraint import Restraint
from soffit.checks.storeys.sizing import sized_layers
from soffit.checks.storeys.tendons import Prestress
from soffit.mechanics.storeys.arrays import Flags, Floats


@dataclass
class Reinforced:
    """`known` are the triangles whose steel is known. `factored` is the cuts' moment for strength, as [face, cut].

    Where water may yet be added, `gross` keeps the matrices that give the beams' and the cuts' uncracked moments.
    """

    parts: list[FramedPart]
    layers: list[Layer]
    known: Flags
    factored: Floats
    prestress: Prestress | None
    tendons: BeamTendons
    gross: list[csr_array]

    @property
    def sized(self) -> list[Layer]:
        return [layer for layer in self.layers if not layer.field]


@dataclass
class Analysis:
    steel: Reinforced
    imposed: Imposed
    code: CodeMethod
    history: StoreyHistory
    pond: ponding.Pond | None


def reinforced(model: StoreyModel) -> Reinforced:
    """Sizes whatever steel is asked for, from the moments on gross sections, and sets the model's sections."""
    structure, floor = model.structure, model.floor
    flanges, layers = set_flanges(model), given_layers(model)
    known = np.isin(structure.slabs.slab, [n for n, piece in enumerate(model.built.pieces) if piece.mats or floor.mats])
    known |= bool(floor.reinforcement or floor.tendons)
    layers += concealed_layers(model)
    gross = _matrices(model, known)
    beams, cuts = by_action(model, gross)
    parts, prestress = frame_parts(model, flanges, beams), Prestress(model) if floor.tendons else None
    if prestress:
        _give_prestress(model, prestress, parts)
    tendons = BeamTendons(model, parts)
    tendons.give_moments(parts)
    demand = factored(cuts)
    if floor.reinforcement and structure.count:
        layers += sized_layers(model, layers, demand, prestress)
    model.sections = make_sections(model, layers, known, reinforce(model, parts, layers))
    return Reinforced(parts, layers, known, demand, prestress, tendons, gross if floor.ponding else [])


def _matrices(model: StoreyModel, known: Flags) -> list[csr_array]:
    model.structure.uncrack()
    return [model.diagrams.moments(), model.cuts.moments() if known.any() else csr_array((0, model.structure.unknowns))]


def _give_prestress(model: StoreyModel, prestress: Prestress, parts: list[FramedPart]) -> None:
    """A beam is bent by the floor's tendons about its own centroid. It gets no credit for their compression."""
    structure = model.structure
    curvature = structure.beam_curvature @ structure.displacements(prestress.effective()[None])[0]
    moment = model.diagrams.between(curvature * structure.beams.whole_inertia)
    set_moments(parts, {Action("prestress", model.first_loaded, None): moment[None]})


def analyse(model: StoreyModel) -> Analysis:
    given = model.floor.ponding
    if given:
        ponding.set_water(model, ponding.level_water(model, given))
    steel = reinforced(model)
    imposed = Imposed(steel.prestress, steel.tendons, Restraint(model) if Restraint.acts_on(model) else None)
    levels = Levels(model, steel.tendons.precompression(), bool(steel.known.any()))
    code, pond = code_method(model, levels), None
    if given:
        pond = ponding.find_pond(model, given, levels, code, imposed)
        code = code_method(model, levels)
        model.structure.uncrack()
        beams, cuts = by_action(model, steel.gross)
        set_moments(steel.parts, beams)
        steel.factored = factored(cuts)
    del levels
    model.structure.mesh.drop_index()
    return Analysis(steel, imposed, code, run_history(model, imposed), pond)
