"""Taking one step of a building: a storey's survey, the linking of the surveys, or a storey's check."""

import logging
import time
from typing import Any

from soffit.checks.building.shapes import Outcome, Step, note
from soffit.model.job import Header, Item
from soffit_jobs.blocks import Stored
from soffit_jobs.codec import from_json, to_json
from soffit_jobs.errors import NotFound
from soffit_jobs.jobs import Job
from soffit_jobs.ledger import Ledger
from soffit_jobs.progress import stored
from soffit_jobs.tasks import Superseded, Task
from soffit_workers.checking import BROKEN, UNEXPLAINED_FAILURES, header_of
from soffit_workers.chunks import from_payload, options_of, outcome_file, storey_file
from soffit_workers.watch import TRIES, Watch

# Twins' results are written about so many to a transaction, and further tasks write the rest.
RESULTS_AT_ONCE = 2000
# A storey takes long, so a worker that is stopped for some other reason is likely to be in the middle of one.
STOREY_TRIES = 10
ISOLATED = (
    "Its check stopped or hung a worker again and again, so it was set aside and has no verdict. "
    "Try it alone with `soffit check`; if it is very large, the operator can allow it more time or memory."
)

log = logging.getLogger(__name__)


def take_step(ledger: Ledger, task: Task, watch: Watch) -> None:
    """The note `solving` counts the tries that did not come back from the calculation itself, `since` the first."""
    job = ledger.jobs.find(task.job)
    if job is None or job.status != "running":
        raise Superseded
    step: Step = task.payload
    unexplained = task.failures - task.notes.get("solving", 0)
    if unexplained >= UNEXPLAINED_FAILURES or (step["kind"] == "link" and _is_hopeless(ledger, task)):
        ledger.progress.fail(task, [note("", BROKEN, "service.broken")])
        return
    header, file = header_of(ledger, job.id), outcome_file(step["name"])
    # A step's outcome is kept with its first results, so a task that finds it has only more twins to write.
    outcome = _kept(ledger, job.id, file)
    first = outcome is None
    reused = task.payload.get("reused", False)
    if first and job.predecessor and step["kind"] != "link":
        outcome = _kept(ledger, job.predecessor, file)
        reused = outcome is not None and not outcome.get("fleeting")
    if outcome is None or (first and not reused):
        outcome = _solve(ledger, task, job, step, watch)
    steps: list[Any] = outcome.pop("steps", [])
    with watch.step(ledger.settings.task_seconds):
        found, written = _results(ledger, job, header, step, outcome)
    for start in range(written, len(step["additions"]), written or 1):
        part = slice(start, start + written)
        twins = {"storeys": step["storeys"][part], "additions": step["additions"][part]}
        steps.append({**step, **twins, "needs": [], "work": None, "reused": reused})
    kept = {file: to_json(outcome)} if first else {}
    done = step["name"] if first else None
    watch.patiently(lambda: ledger.progress.record(task, found, (), len(found) * reused, steps, kept, done))


def _is_hopeless(ledger: Ledger, task: Task) -> bool:
    """One that hangs uses up its time on every try, and gets fewer of them."""
    strikes: int = task.notes.get("solving", 0)
    hangs = strikes >= TRIES and time.time() - task.notes["since"] >= strikes * ledger.settings.task_seconds
    return hangs or strikes >= STOREY_TRIES


def _solve(ledger: Ledger, task: Task, job: Job, step: Step, watch: Watch) -> Outcome:
    # Imported here so that workers of the other queues never load the numerics.
    from soffit.advice.run import check_and_advise
    from soffit.checks.building import steps

    header = header_of(ledger, job.id)
    storey = _storey(ledger, job, step["storeys"][0]) if step["storeys"] else []
    if storey and _is_hopeless(ledger, task):
        log.error("a storey is isolated", extra={"member": storey[0].input.get("id")})
        return steps.given_up(header, step, storey, note("", ISOLATED, "check.isolated"))
    needed: dict[str, Outcome] = {}
    for name in step["needs"]:
        needed[name] = _read(ledger, job.id, outcome_file(name))
        needed[name].pop("results", None)
    strike = {"solving": task.notes.get("solving", 0) + 1, "since": task.notes.get("since", time.time())}
    watch.patiently(lambda: ledger.tasks.note(task, strike))
    with watch.step(ledger.settings.task_seconds):
        return steps.take(header, options_of(job), True, check_and_advise, step, storey, needed)


def _results(ledger: Ledger, job: Job, header: Header, step: Step, outcome: Outcome) -> tuple[list[Stored], int]:
    """The results of the step's first twins, and the number of those twins."""
    from soffit.checks.building.naming import Nameless
    from soffit.checks.building.steps import results_of

    nameless, count = Nameless(outcome.get("results", [])), 0
    found: list[Stored] = []
    for number, addition in zip(step["storeys"], step["additions"], strict=False):
        storey = _storey(ledger, job, number)
        results = results_of(header, nameless, storey, addition)
        found += (stored(job.id, item.index, result, None) for item, result in zip(storey, results, strict=True))
        count += 1
        # A floor's drawing is as large as some tens of members.
        if len(found) + 40 * count >= RESULTS_AT_ONCE:
            break
    return found, count


def _storey(ledger: Ledger, job: Job, number: int) -> list[Item]:
    return from_payload(_read(ledger, job.id, storey_file(number)))


def _read(ledger: Ledger, job: str, file: str) -> Any:
    return from_json(b"".join(ledger.jobs.file(job, file)))


def _kept(ledger: Ledger, job: str, file: str) -> Outcome | None:
    try:
        return _read(ledger, job, file)
    except NotFound:
        return None
