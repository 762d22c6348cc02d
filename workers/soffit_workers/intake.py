"""Reading an upload and cutting it into chunks of members and steps of storeys."""

import tempfile
from contextlib import closing
from typing import Any, BinaryIO, cast

from soffit import collector
from soffit.checks.building.gathering import Storeys, in_a_storey
from soffit.checks.building.planning import plan
from soffit.checks.building.spool import Spool
from soffit.importers import JobSource, open_job, read_supplement
from soffit.model.errors import InputError
from soffit.model.job import Item, error_result
from soffit_jobs import files
from soffit_jobs.codec import to_json
from soffit_jobs.errors import Unavailable
from soffit_jobs.jobs import UNFINISHED, Job, unknown_predecessor
from soffit_jobs.ledger import Ledger
from soffit_jobs.progress import stored
from soffit_jobs.tasks import Superseded, Task
from soffit_workers.chunks import options_of, storey_file, to_payload
from soffit_workers.outline import outline_of
from soffit_workers.watch import TRIES, Watch

SPOOL_BYTES = 32 * 2**20
MEMBERS_AT_ONCE = 4000
STOREY_BYTES_AT_ONCE = 4 * 2**20
GIVEN_UP = (
    f"Reading the file failed {TRIES} times: it ran out of time or memory, or met a fault in Soffit. "
    "Try `soffit import` on it, or send it in parts."
)


def take_in(ledger: Ledger, task: Task, watch: Watch) -> None:
    job = ledger.jobs.find(task.job)
    if job is None or job.status not in UNFINISHED:
        raise Superseded
    if task.failures >= TRIES:
        ledger.progress.fail(task, [{"field": "", "message": GIVEN_UP, "code": "intake.given_up"}])
        return
    try:
        with watch.step(ledger.settings.task_seconds):
            source = _read(ledger, job)
            outline = None if job.checked else outline_of(source)
        if "queued" not in task.notes:
            predecessor = _predecessor(ledger, job, source.header.predecessor)
            header = source.header.dump() | {"project": source.header.project, "code": source.header.code}
            if not job.checked:
                ledger.progress.outlined(task, header, source.sha256, predecessor, outline)
                return
            ledger.progress.start(task, header, source.total, source.sha256, predecessor)
    except InputError as error:
        ledger.progress.fail(task, error.notes)
        return
    with watch.step(ledger.settings.task_seconds), closing(Spool()) as spool:
        storeys = Storeys(source.header, spool)
        with collector.paused():
            queued, last = _queue_members(ledger, task, source, storeys)
        steps = plan(source.header, storeys, options_of(job))
        _keep_storeys(ledger, task, storeys, queued)
        strays = [
            stored(job.id, n, error_result(source.header, item, item.errors), None) for n, item in storeys.strays()
        ]
    ledger.progress.record(task, strays, last, steps=steps)


def _read(ledger: Ledger, job: Job) -> JobSource:
    supplement = b"".join(ledger.jobs.file(job.id, files.SUPPLEMENT))
    with tempfile.SpooledTemporaryFile(SPOOL_BYTES) as upload:
        for piece in ledger.jobs.file(job.id, files.UPLOAD):
            try:
                upload.write(piece)
            except OSError as error:
                raise Unavailable(f"There is no room for a temporary file: {error.strerror}.") from error
        upload.seek(0)
        return open_job(cast(BinaryIO, upload), job.name, read_supplement(supplement) if supplement else None)


def _predecessor(ledger: Ledger, job: Job, in_file: str | None) -> str | None:
    named = job.predecessor or in_file
    if named and (named == job.id or ledger.jobs.find(named, job.owner) is None):
        raise InputError("predecessor", str(unknown_predecessor(named)))
    return named or None


def _queue_members(ledger: Ledger, task: Task, source: JobSource, storeys: Storeys) -> tuple[int, list[Any]]:
    """Queues the members that stand alone, and gathers the rest. Gives the note `queued` and the last chunks.

    Batches double in size, so that workers can start at once and a large job still takes few transactions.
    """
    queued: int = task.notes.get("queued", 0)
    batch = size = ledger.settings.chunk_members
    members: list[Item] = []

    def chunks() -> list[Any]:
        return [to_payload(members[start : start + size]) for start in range(0, len(members), size)]

    for item in source.items():
        if not in_a_storey(source.header, item):
            members += [item] if item.index >= queued else []
        # Floors come last, so only the first release can have left one among the queued.
        elif not (item.floor and item.index < queued):
            storeys.add(item.index, item)
        if len(members) >= batch and item.index + 1 < source.total:
            queued = item.index + 1
            ledger.progress.queue(task, chunks(), queued)
            members = []
            if batch < MEMBERS_AT_ONCE:
                batch *= 2
    return queued, chunks()


def _keep_storeys(ledger: Ledger, task: Task, storeys: Storeys, queued: int) -> None:
    kept: dict[str, bytes] = {}
    size = 0
    for number in range(len(storeys)):
        kept[storey_file(number)] = content = to_json(to_payload(storeys.items(number)))
        size += len(content)
        if size >= STOREY_BYTES_AT_ONCE or number + 1 == len(storeys):
            ledger.progress.keep(task, queued, kept)
            kept, size = {}, 0
