"""Items' results, with the advice that the job asks for."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from soffit.checks.building.steps import SAG
from soffit.checks.findings import Findings, Shared
from soffit.checks.run import check_together
from soffit.model.errors import InputError
from soffit.model.job import Header, Item, Options, error_result
from soffit.model.results import Note, Result

log = logging.getLogger(__name__)
_FIXES, _BAND = "search for fixes", "band of uncertainty"


def check_and_advise(
    header: Header,
    items: Sequence[Item],
    options: Options,
    detail: bool,
    around: Any = None,
    shared: Shared | None = None,
) -> list[Result]:
    """The items are members on their own supports. With `around`, they are one storey: a floor, then its members."""
    results = check_together(header, items, detail, around, shared)
    if not any(options) and not any(result["input"].get("survey") for result in results):
        return results
    notes = [Findings(header.code, header.units) for _ in items]
    banded = [
        n
        for n, result in enumerate(results)
        if result["status"] != "error" and (options.uncertainty or result["input"].get("survey"))
    ]
    if around is None:
        errors = _advise_members(header, items, results, options.suggest, banded, notes)
    else:
        errors = _advise_storey(header, items, results, around, options.suggest, banded, notes)
    for result, findings in zip(results, notes, strict=True):
        result["warnings"] = [*result["warnings"], *findings.warnings]
        result["assumptions"] = [*result["assumptions"], *findings.assumptions]
    for n, own in errors.items():
        # The floors above still settle with this one.
        sag: Any = {key: value for key, value in results[n].items() if key == SAG}
        results[n] = error_result(header, items[n], own) | sag
    return results


def _advise_members(
    header: Header,
    items: Sequence[Item],
    results: list[Result],
    suggest: bool,
    banded: list[int],
    notes: list[Findings],
) -> dict[int, list[Note]]:
    """Gives the errors of each survey that cannot be used."""
    # Imported here so that a job that asks for no advice starts no slower.
    from soffit.advice.fixes import add_fixes, wants_fixes
    from soffit.advice.member_band import add_member_band

    for item, result, findings in zip(items, results, notes, strict=True):
        if suggest and wants_fixes(result):
            with _advising(_FIXES, findings):
                add_fixes(result, header, item, findings)
    errors = {}
    for n in banded:
        try:
            with _advising(_BAND, notes[n]):
                add_member_band(results[n], notes[n])
        except InputError as error:
            errors[n] = error.notes
    return errors


def _advise_storey(
    header: Header,
    items: Sequence[Item],
    results: list[Result],
    around: Any,
    suggest: bool,
    banded: list[int],
    notes: list[Findings],
) -> dict[int, list[Note]]:
    # Imported here, since they load the storey solver.
    from soffit.advice.storey_band import StoreyBands
    from soffit.advice.storey_fixes import StoreyFixes

    if suggest:
        with _advising(_FIXES, notes[0]):
            StoreyFixes(header, items, results, around).add(notes)
    # The members of a floor that has no solution are unchecked.
    if banded := [n for n in banded if results[n]["checks"] or not n]:
        with _advising(_BAND, *(notes[n] for n in banded)):
            return StoreyBands(header, items, results, around, notes).add(banded)
    return {}


@contextmanager
def _advising(name: str, *notes: Findings) -> Iterator[None]:
    """Advice never changes a verdict, even by breaking off. Only a survey that cannot be used raises."""
    try:
        yield
    except Exception as error:
        if isinstance(error, InputError) and error.notes[0]["field"].startswith("survey"):
            raise
        log.debug("Advice broke off", exc_info=True)
        message = f"The {name} broke off ({type(error).__name__}: {error}). Report this with the member's input."
        for findings in notes:
            findings.warn("", message, "advice.broke_off")
