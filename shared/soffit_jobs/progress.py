"""What workers write as a job goes from an upload to its last result."""

import io
import math
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import delete, update

from soffit.model.results import DETAIL, Note, Result, without_detail
from soffit_jobs import files, tables
from soffit_jobs.blocks import Stored, rows_of
from soffit_jobs.codec import label, to_json
from soffit_jobs.database import insert_rows
from soffit_jobs.jobs import UNFINISHED, end_job
from soffit_jobs.links import add_steps, release_after
from soffit_jobs.results import reuse_key
from soffit_jobs.tables import bodies, jobs, results, tasks
from soffit_jobs.tasks import CHECKS, Change, Superseded, Task, Tasks

OUTLINE = "outline"


def stored(job: str, position: int, result: Result, fingerprint: str | None, detail: bytes | None = None) -> Stored:
    """`detail` is given, as JSON, for a reused result. An error is never offered for reuse."""
    flagged = {check["id"] for check in result["checks"] if check["status"] in ("fail", "incomplete")}
    if result["governing"]:
        flagged.add(result["governing"])
    ratio = result["ratio"]
    summary = {
        "job": job,
        "position": position,
        "member": label(str(result["id"])),
        "level": label(str(result["level"])) if result["level"] else None,
        "kind": label(str(result["kind"])),
        "status": result["status"],
        "ratio": float(ratio) if ratio is not None and math.isfinite(ratio) else None,
        "governing": result["governing"],
        "flagged": f" {' '.join(sorted(flagged))} ",
        "fingerprint": reuse_key(job, fingerprint) if fingerprint and result["status"] != "error" else None,
        "plan": to_json(result["plan"]) if result["plan"] else None,
    }
    detail = detail or to_json({key: value for key, value in result.items() if key in DETAIL})
    return Stored(summary, to_json(without_detail(result)), detail)


class Progress:
    """Each method raises Superseded, having written nothing, if the task or its job is no longer the caller's."""

    def __init__(self, tasks: Tasks) -> None:
        self._tasks = tasks

    def start(self, task: Task, header: dict[str, Any], total: int, sha256: str, predecessor: str | None) -> None:
        """The upload has been read. The note `queued` counts the members that are in chunks so far."""
        with self._tasks.advance(task, {"queued": 0}) as change:
            _begin(change, task.job, header, total=total, sha256=sha256, predecessor=predecessor)

    def outlined(self, task: Task, header: dict[str, Any], sha256: str, predecessor: str | None, outline: Any) -> None:
        """End a job that was only to be read."""
        with self._tasks.finish(task) as change:
            _begin(change, task.job, header, sha256=sha256, predecessor=predecessor)
            files.write_file(change.connection, task.job, OUTLINE, io.BytesIO(to_json(outline)))
            end_job(change, task.job, "done")

    def queue(self, task: Task, chunks: Sequence[Any], queued: int) -> None:
        with self._tasks.advance(task, {"queued": queued}) as change:
            change.add(task.job, "chunk", chunks)
            if change.lock_job(task.job) != "running":
                raise Superseded

    def keep(self, task: Task, queued: int, kept: Mapping[str, bytes]) -> None:
        """Store files that the job's steps will read. An earlier try may have stored them already."""
        with self._tasks.advance(task, {"queued": queued}) as change:
            for name, content in kept.items():
                change.connection.execute(delete(tables.files).filter_by(job=task.job, name=name))
                files.write_file(change.connection, task.job, name, io.BytesIO(content))
            if change.lock_job(task.job) != "running":
                raise Superseded

    def record(
        self,
        task: Task,
        found: Sequence[Stored],
        chunks: Sequence[Any] = (),
        reused: int = 0,
        steps: Sequence[Mapping[str, Any]] = (),
        kept: Mapping[str, bytes] | None = None,
        done: str | None = None,
    ) -> None:
        """End a task with its results, and any chunks and steps that it leaves to others. The last result ends the job.

        `kept` are files for later steps. `done` names this step, for those that wait for it.
        """
        # Packed before the transaction opens, which keeps its locks short.
        summaries, blocks = rows_of(found)
        with self._tasks.finish(task) as change:
            insert_rows(change.connection, results, summaries)
            insert_rows(change.connection, bodies, blocks)
            for name, content in (kept or {}).items():
                files.write_file(change.connection, task.job, name, io.BytesIO(content))
            change.add(task.job, "chunk", chunks)
            counts = Counter(each.summary["status"] for each in found) + Counter(done=len(found), reused=reused)
            # Last, because every chunk of the job needs this one row.
            sums = {name: jobs.c[name] + counts[name] for name in ("done", *counts)}
            if _update(change, task.job, **sums):
                end_job(change, task.job, "done")
                return
            add_steps(change, task.job, steps)
            if done:
                release_after(change, task.job, done)

    def fail(self, task: Task, errors: list[Note]) -> None:
        with self._tasks.finish(task) as change:
            end_job(change, task.job, "failed", errors)
        with self._tasks.change() as change:
            change.connection.execute(delete(tasks).where(tasks.c.job == task.job, tasks.c.kind.in_(CHECKS)))


def _begin(change: Change, job: str, header: dict[str, Any], **values: Any) -> None:
    named = {key: label(str(header[key])) if header.get(key) else None for key in ("project", "code", "units")}
    _update(change, job, status="running", started=time.time(), **values, **named)
    files.remove_files(change.connection, job, files.HEADER)
    files.write_file(change.connection, job, files.HEADER, io.BytesIO(to_json(header)))


def _update(change: Change, job: str, **values: Any) -> bool:
    """Change an unfinished job, and say whether it now has all its results."""
    complete = change.connection.scalar(
        update(jobs)
        .where(jobs.c.id == job, jobs.c.status.in_(UNFINISHED))
        .values(**values)
        .returning(jobs.c.done == jobs.c.total)
    )
    if complete is None:
        raise Superseded
    return complete
