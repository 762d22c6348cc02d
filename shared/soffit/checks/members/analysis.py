"""A member through everything that is calculated before any verdict, in stages."""

from dataclasses import dataclass, field
from typing import Any

from soffit.checks.findings import Findings
from soffit.checks.members.beam import Beam, beam_of
from soffit.checks.members.deflection import Deflections, deflections_of
from soffit.checks.members.framed import Framed
from soffit.checks.members.history import History, history_of
from soffit.checks.members.loading import Loading, loading_of
from soffit.checks.members.peaks import Peak
from soffit.checks.members.prestress import Prestress, prestress_of
from soffit.checks.members.required import size_required
from soffit.checks.members.sizing import with_required_bars
from soffit.checks.members.spans import weigh_ends
from soffit.checks.members.stiffness import Stiffness, stiffness_of
from soffit.checks.members.transfer import Transfer
from soffit.model.member import Member


@dataclass(slots=True)
class Analysis:
    """Each stage fills in more of it. `result` gathers the fields of the result that are the member's own.

    A lone section has no deflections and no history. `losses` is the history that gives the tendons' stresses.
    `largest` holds each span's live deflection, and that after attachment by the multiplier.
    `held` is roughly the bytes of its largest arrays.
    """

    given: Member
    findings: Findings
    refine: int = 1
    framed: Framed | None = None
    detail: bool = True
    result: dict[str, Any] = field(default_factory=dict)
    beam: Beam = field(init=False)
    loading: Loading = field(init=False)
    history: History | None = None
    losses: History | None = None
    prestress: Prestress | None = None
    stiffness: Stiffness = field(init=False)
    deflections: Deflections | None = None
    largest: tuple[list[Peak], list[Peak]] = field(init=False)
    transfer: Transfer | None = None
    mode: dict[str, list[float]] | None = None
    held: int = 0


def place(member: Analysis) -> None:
    """Its stations, concrete and steel."""
    if member.given.reinforcement:
        member.given = with_required_bars(member.given, member.findings, member.framed)
    member.beam = beam_of(member.given, member.findings, member.refine, member.framed)
    member.held = 0 if member.beam.body else 8 * member.beam.fibres.y.nbytes


def load(member: Analysis) -> None:
    """The moments of its loads, and the areas that they require."""
    beam = member.beam
    member.loading = loading_of(beam)
    if beam.calendar:
        weigh_ends(beam.spans, member.loading.extremes, member.findings)
    size_required(beam, member.loading)


def age(member: Analysis) -> None:
    """Its history, and the prestress that is left."""
    beam = member.beam
    if beam.calendar and (beam.groups or beam.cables):
        member.history, member.losses = history_of(beam, member.loading, beam.calendar, member.detail)
        member.held += member.history.run.record.table.nbytes
    if beam.cables:
        member.prestress = prestress_of(beam, member.loading, member.losses)


def bend(member: Analysis) -> None:
    """Its stiffness and deflections by the code method."""
    member.stiffness = stiffness_of(member.beam, member.loading, member.prestress)
    if member.beam.calendar:
        member.deflections = deflections_of(member.stiffness, member.beam.calendar)


def analyse(given: Member, findings: Findings, refine: int = 1) -> Analysis:
    member = Analysis(given, findings, refine)
    for stage in (place, load, age, bend):
        stage(member)
    return member
