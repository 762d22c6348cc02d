"""Checking one chunk of members that stand alone."""

import logging
import time
from contextlib import nullcontext
from functools import lru_cache
from typing import NamedTuple

from soffit import collector
from soffit.model.job import Header, Item, error_result, parse_header, relabel
from soffit.model.results import Result
from soffit_jobs.blocks import Stored
from soffit_jobs.jobs import Job
from soffit_jobs.ledger import Ledger
from soffit_jobs.progress import stored
from soffit_jobs.tasks import Superseded, Task
from soffit_workers.chunks import from_payload, options_of, sharing_key, to_payload
from soffit_workers.watch import TRIES, Watch

UNEXPLAINED_FAILURES = 10
ISOLATED = (
    f"Its check stopped or hung a worker {TRIES} times, so it was set aside and has no verdict. "
    "Try it alone with `soffit check`; if it is very large, the operator can allow it more time or memory."
)
BROKEN = "The workers failed again and again, and not on any one member. The service's log has the cause."

log = logging.getLogger(__name__)


class Keyed(NamedTuple):
    """An item, and the key that it shares with those that have the same result."""

    item: Item
    key: str | None


@lru_cache(maxsize=4)
def header_of(ledger: Ledger, job: str) -> Header:
    return parse_header(ledger.jobs.header(job))


class Suspects:
    """Finds the member that brings workers down.

    A chunk's first try takes no notes. On later tries, a strike is written against each member before it is checked,
    and is withdrawn by the next note; so only a member that never came back keeps one.
    """

    def __init__(self, ledger: Ledger, task: Task, watch: Watch) -> None:
        self._ledger = ledger
        self._task = task
        self._watch = watch
        self._strikes: dict[str, int] = task.notes

    @property
    def hunting(self) -> bool:
        return self._task.failures > 0

    @property
    def unexplained(self) -> int:
        return self._task.failures - sum(self._strikes.values())

    def is_isolated(self, item: Item) -> bool:
        name = str(item.index)
        # The try without notes is laid to the first member that was caught after it.
        return self._strikes.get(name, 0) + (name == next(iter(self._strikes), None)) >= TRIES

    def accuse(self, item: Item) -> None:
        name = str(item.index)
        self._note(self._strikes | {name: self._strikes.get(name, 0) + 1})

    def withdraw(self) -> None:
        self._note(self._strikes)

    def _note(self, strikes: dict[str, int]) -> None:
        if self.hunting:
            self._watch.patiently(lambda: self._ledger.tasks.note(self._task, strikes))


def check_chunk(ledger: Ledger, task: Task, watch: Watch) -> None:
    job = ledger.jobs.find(task.job)
    if job is None or job.status != "running":
        raise Superseded
    suspects = Suspects(ledger, task, watch)
    if suspects.unexplained >= UNEXPLAINED_FAILURES:
        ledger.progress.fail(task, [{"field": "", "message": BROKEN, "code": "service.broken"}])
        return
    header, options = header_of(ledger, job.id), options_of(job)
    keyed = [Keyed(item, sharing_key(header, item, options)) for item in from_payload(task.payload)]
    # The earlier results all live until the last is copied, so the collector would walk them in vain.
    with collector.paused():
        reused, fresh = _reuse(ledger, job, header, keyed)
    checked = _check(ledger, job, fresh, watch, suspects) if fresh else []
    suspects.withdraw()
    # What did not fit in a chunk's time goes back in chunks of the size that did.
    items, size = [item for item, _ in fresh], len(checked) or 1
    rest = [to_payload(items[start : start + size]) for start in range(size, len(items), size)]
    watch.patiently(lambda: ledger.progress.record(task, reused + checked, rest, len(reused)))


def _check(ledger: Ledger, job: Job, keyed: list[Keyed], watch: Watch, suspects: Suspects) -> list[Stored]:
    """The results of as many of the first items as a chunk's time allows. A hunt for a suspect takes them all."""
    # Imported here so that workers of the other queues never load the numerics.
    from soffit.advice.run import check_and_advise
    from soffit.checks.findings import Shared
    from soffit.checks.run import TOGETHER

    settings = ledger.settings
    header, options = header_of(ledger, job.id), options_of(job)
    # Members go faster together, but a suspect or one that takes advice must go alone.
    # So must a floor, which only a chunk left by the first release holds.
    floors = keyed[0].item.floor
    alone = suspects.hunting or any(options) or floors
    size = 1 if alone else TOGETHER
    shared: Shared | None = None if alone else {}

    def results_of(items: list[Item]) -> list[Result]:
        if suspects.is_isolated(items[0]):
            log.error("a member is isolated", extra={"member": items[0].input.get("id")})
            return [error_result(header, items[0], [{"field": "", "message": ISOLATED, "code": "check.isolated"}])]
        suspects.accuse(items[0])
        with watch.step(settings.task_seconds if floors else settings.member_seconds):
            return check_and_advise(header, items, options, True, shared=shared)

    def encoded(group: list[Keyed]) -> list[Stored]:
        results = results_of([item for item, _ in group])
        return [stored(job.id, item.index, result, key) for (item, key), result in zip(group, results, strict=True)]

    deadline = time.monotonic() + settings.chunk_seconds
    found: list[Stored] = []
    for start in range(0, len(keyed), size):
        # Results are freed as soon as they are encoded, so the collector need never walk them.
        with nullcontext() if alone else collector.paused():
            found += encoded(keyed[start : start + size])
        if not suspects.hunting and time.monotonic() > deadline:
            break
    return found


def _reuse(ledger: Ledger, job: Job, header: Header, keyed: list[Keyed]) -> tuple[list[Stored], list[Keyed]]:
    """The predecessor's results for equal items, under these items' ids and levels; and the items that have none."""
    keys = {key for _, key in keyed if key}
    earlier = ledger.results.by_fingerprint(job.predecessor, keys) if job.predecessor else {}
    reused, fresh = [], []
    for item, key in keyed:
        if key in earlier:
            brief, detail = earlier[key]
            reused.append(stored(job.id, item.index, relabel(brief, header, item), key, detail))
        else:
            fresh.append(Keyed(item, key))
    return reused, fresh
