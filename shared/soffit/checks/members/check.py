"""Members through every check, in the order in which those depend on each other."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any

from soffit.checks.findings import Findings
from soffit.checks.members import detail as details
from soffit.checks.members.analysis import Analysis, age, bend, load, place
from soffit.checks.members.beam import HOGGING, SAGGING, Beam
from soffit.checks.members.crack_control import check_cracking
from soffit.checks.members.cracked import check_yield, cracked_of
from soffit.checks.members.deflection_checks import check_deflection
from soffit.checks.members.framed import Framed
from soffit.checks.members.history import History
from soffit.checks.members.history_checks import judge_history
from soffit.checks.members.loading import Loading
from soffit.checks.members.more_steel import judge_more_steel
from soffit.checks.members.ponding import with_water
from soffit.checks.members.required import report_sized
from soffit.checks.members.service_stress import check_class, check_compression
from soffit.checks.members.sheet import prestress_diagrams, sheet_of, stress_diagrams
from soffit.checks.members.shrinkage import check_shrinkage
from soffit.checks.members.sizing import list_chosen, written_bars
from soffit.checks.members.strength import screen_strength
from soffit.checks.members.thickness import check_thickness
from soffit.checks.members.transfer import check_transfer
from soffit.checks.members.unbonded import check_bonded_bars
from soffit.checks.members.vibration import check_vibration
from soffit.model.member import Member
from soffit.model.results import SpanResult

Stage = Callable[[Analysis], None]
# The members that go through a stage together may hold this many bytes.
_HELD = 1e7


def check_member(
    given: Member, findings: Findings, detail: bool = True, refine: int = 1, framed: Framed | None = None
) -> dict[str, Any]:
    """The fields of the result that are the member's own. `refine` multiplies the stations, nodes and steps.

    A member that is `framed` into a storey takes its moments and deflections from there.
    """
    member = Analysis(given, findings, refine, framed, detail)
    for stage in (*_BEFORE_HISTORY, age, *_after_history(detail)):
        stage(member)
    return member.result


def check_members(members: Sequence[tuple[Member, Findings]], detail: bool) -> list[dict[str, Any] | Exception]:
    """As `check_member` for each, with all through one stage before the next. A fault stops only its own member."""
    waiting = deque(enumerate(Analysis(given, findings, detail=detail) for given, findings in members))
    found: list[dict[str, Any] | Exception] = [member.result for _, member in waiting]
    _carry(waiting, (*_BEFORE_HISTORY, age, *_after_history(detail)), found)
    return found


def _carry(waiting: deque[tuple[int, Analysis]], stages: tuple[Stage, ...], found: list[Any]) -> None:
    """Empties `waiting`, and puts each fault in `found`. Members that hold much memory go on ahead of the rest."""
    stage, through, held = stages[0], deque[tuple[int, Analysis]](), 0
    while waiting:
        n, member = numbered = waiting.popleft()
        try:
            stage(member)
        except Exception as error:
            found[n] = error
        else:
            through.append(numbered)
            held += member.held
        if len(stages) > 1 and (held > _HELD or not waiting):
            _carry(through, stages[1:], found)
            held = 0


def loaded_beam(
    given: Member, findings: Findings, refine: int = 1, framed: Framed | None = None
) -> tuple[Beam, Loading]:
    """The member with all its steel in place, and the moments of its loads."""
    member = Analysis(given, findings, refine, framed)
    for stage in _BEFORE_HISTORY:
        stage(member)
    return member.beam, member.loading


def solved_history(given: Member, findings: Findings) -> tuple[Beam, History | None]:
    """The history that `check_member` runs. There is none for a lone section, or a member with no steel."""
    member = Analysis(given, findings)
    for stage in (*_BEFORE_HISTORY, age):
        stage(member)
    return member.beam, member.history


def _add_water(member: Analysis) -> None:
    """A storey judges the ponding and the footfall of its own members."""
    given, findings = member.given, member.findings
    member.result["kind"] = given.kind
    if given.kind == "section" and (given.vibration or given.ponding):
        findings.warn("kind", "A lone section is not checked for footfall or ponding.", "notice.section_alone")
    elif given.ponding and member.framed is None:
        member.given, member.result["ponding"] = with_water(given, given.ponding, findings, member.refine)


def _list_steel(member: Analysis) -> None:
    beam = member.beam
    if required := report_sized(beam):
        member.result |= {"required_steel": required, "sized_bars": written_bars(beam)}
    list_chosen(beam)
    if not (beam.groups or beam.cables):
        message = 'The member has no bars and no tendons. Give them, or set reinforcement to "required".'
        member.findings.need("bars", message)


def _check_deflection(member: Analysis) -> None:
    if member.deflections:
        as_reinforced = bool(member.prestress and member.prestress.as_reinforced)
        member.largest = check_deflection(member.stiffness, member.deflections, member.history, as_reinforced)
    if member.prestress is None:
        check_thickness(member.beam)


def _check_prestress(member: Analysis) -> None:
    beam, loading, prestress = member.beam, member.loading, member.prestress
    if prestress is None:
        return
    member.result["class"] = prestress.class_
    check_class(beam, loading, prestress)
    member.transfer = check_transfer(beam, loading, member.losses, prestress.effective)
    if prestress.class_ != "C":
        check_compression(beam, loading, prestress)
    if not all(cable.bonded for cable in beam.cables):
        check_bonded_bars(member.stiffness)


def _check_cracked(member: Analysis) -> None:
    """In classes U and T, only a topping in tension counts as cracked: no tendon compresses it."""
    beam, loading, stiffness, prestress = member.beam, member.loading, member.stiffness, member.prestress
    if not (beam.groups or beam.cables):
        return
    sides: tuple[int, ...] = (SAGGING, HOGGING)
    moment, yields = member.deflections.total.moment if member.deflections else loading.total, False
    if prestress and prestress.class_ != "C":
        sides = (HOGGING,) if beam.topping and moment[HOGGING].min() < -1e-6 * moment[SAGGING].max() else ()
    if sides:
        cracked = cracked_of(stiffness, prestress, moment)
        yields = check_yield(stiffness, cracked, sides)
        by_bars = prestress and prestress.as_reinforced
        check_cracking(stiffness, cracked_of(stiffness, None, moment) if by_bars else cracked, sides)
    if loading.built is not None and not yields:
        check_yield(stiffness, cracked_of(stiffness, prestress, loading.built), (SAGGING, HOGGING), "construction")


def _check_the_rest(member: Analysis) -> None:
    beam, given, found = member.beam, member.given, member.deflections
    if beam.groups or beam.cables:
        screen_strength(member.stiffness, member.prestress)
    check_shrinkage(beam)
    if member.history:
        judge_history(beam, member.loading, member.history)
    if "required_steel" in member.result:
        judge_more_steel(member.stiffness, found)
    if given.vibration and found and member.framed is None:
        footfall = check_vibration(beam, member.loading, found, given.vibration)
        if footfall:
            member.result["vibration"], member.mode = footfall


def _add_detail(member: Analysis) -> None:
    beam, loading, found, history = member.beam, member.loading, member.deflections, member.history
    result, prestress, transfer = member.result, member.prestress, member.transfer
    spans: list[SpanResult] = details.span_results(beam, found, *member.largest, history) if found else []
    result |= {"spans": spans, "sheet": sheet_of(beam, loading, found, history)}
    if member.mode:
        result["sheet"]["vibration"] = member.mode
    if prestress:
        spans += [] if found else [{}]
        details.add_prestress(spans, beam, loading, prestress, transfer, history)
        result["tendons"] = details.tendon_results(beam, prestress, member.losses)
    if prestress and transfer and beam.calendar:
        result["sheet"]["stress"] = stress_diagrams(beam, loading, prestress, transfer)
        result["sheet"]["prestress"] = prestress_diagrams(beam, prestress)
    if history and beam.calendar and history.deflects:
        result["history"] = details.history_result(beam, beam.calendar, history)


_BEFORE_HISTORY = (_add_water, place, load)
_CHECKS = (bend, _list_steel, _check_deflection, _check_prestress, _check_cracked, _check_the_rest)


def _after_history(detail: bool) -> tuple[Stage, ...]:
    return (*_CHECKS, _add_detail) if detail else _CHECKS
