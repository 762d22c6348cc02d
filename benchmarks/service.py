"""The service's speed and memory, on SQLite and on PostgreSQL.

speed    a tenth of --members, in turns with `soffit check` on the same cores. The service always calculates and stores
         the detail, so `--detail` is the same work, and the plain command is less
cost     what such a run costs the database and the broker for each chunk, and how many workers that would feed
sharing  small jobs, 50 pollers and a cancel while the large job runs
scale    the large job, then its report and each export: their times and memory
"""

import argparse
import http.client
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import orjson
import psutil
from sqlalchemy import text, update

from benchmarks.common import PeakMemory, best_seconds, building, table
from benchmarks.running import DATABASES, LONGEST_JOB, Bench, Trail, finish_time, running
from soffit_jobs import tables
from soffit_jobs.database import insert_rows
from tests.system.servers import wait_for
from tests.system.service import SOFFIT

FIGURES = ("speed", "cost", "sharing", "scale")
EXPORTS = ("csv", "ndjson", "xlsx")
POLLERS = 50
SMALL_JOBS = 7
CHECKS = {"soffit check --detail": ["--detail"], "soffit check": []}
LAST_SAMPLE_SECONDS = 0.3

Rows = Iterator[tuple[str, str]]


class Jobs(NamedTuple):
    """The large job has `members`, and the small one a tenth of them."""

    members: int
    small: bytes
    large: bytes


def pace(members: int, seconds: float, megabytes: float) -> str:
    return f"{seconds:.1f} s, {members / seconds:,.0f} a second, {megabytes:.0f} MB"


def check_seconds(body: bytes, options: Sequence[str]) -> float:
    """Of `soffit check`, after a first run that fills the caches."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "job.json"
        for job in (orjson.dumps(building(10)), body):
            file.write_bytes(job)
            command = [*SOFFIT, "check", str(file), "--format", "json", "--output", str(file.with_name("out.json"))]
            start = time.perf_counter()
            if subprocess.run([*command, *options], stderr=subprocess.DEVNULL).returncode > 1:
                raise SystemExit("`soffit check` failed.")
            seconds = time.perf_counter() - start
    return seconds


def speed(bench: Bench, jobs: Jobs, rounds: int) -> Rows:
    """A machine's speed drifts, so each ratio is taken within one round."""
    served: list[float] = []
    checked: dict[str, list[float]] = {command: [] for command in CHECKS}
    for _ in range(rounds):
        job, seconds = bench.run(jobs.small)
        bench.drop_report(job)
        served.append(seconds)
        for command, options in CHECKS.items():
            checked[command].append(check_seconds(jobs.small, options))
    yield f"The service, median of {rounds} runs", f"{statistics.median(served):.1f} s"
    for command, times in checked.items():
        ratios = [own / service for own, service in zip(times, served, strict=True)]
        yield f"`{command}`", f"{statistics.median(times):.1f} s"
        yield (
            f"Throughput against `{command}`, median and range (at least 85%)",
            f"{statistics.median(ratios):.0%} ({min(ratios):.0%} to {max(ratios):.0%})",
        )


def processor_seconds(pid: int) -> float:
    """Of a server and its children, living or ended."""
    server = psutil.Process(pid)
    total = sum(server.cpu_times()[:4])
    for child in server.children():
        with suppress(psutil.NoSuchProcess):
            total += sum(child.cpu_times()[:2])
    return total


def counters(bench: Bench) -> tuple[float, float, float]:
    """So far: PostgreSQL's processor seconds, the broker's, and the bytes stored."""
    with bench.ledger.database.read() as connection:
        if not (bench.postgres and bench.broker):
            pages, free, size = (
                connection.scalar(text(f"PRAGMA {n}")) for n in ("page_count", "freelist_count", "page_size")
            )
            return 0, 0, (pages - free) * size
        logged = connection.scalar(text("SELECT pg_current_wal_lsn() - '0/0'"))
    used = bench.broker.client.info("cpu")
    return processor_seconds(bench.postgres.process.pid), used["used_cpu_sys"] + used["used_cpu_user"], float(logged)


def write_seconds(bench: Bench, job: str) -> tuple[float, float]:
    """With nothing else running: storing one chunk's rows, and committing a change to the job's row."""
    database, size = bench.ledger.database, bench.ledger.settings.chunk_members
    with database.read() as connection:
        rows = {
            each: connection.execute(each.select().where(each.c.job == job, each.c.position < size)).mappings().all()
            for each in (tables.results, tables.bodies)
        }
    chunks = []
    for copy in range(9):
        start = time.perf_counter()
        with database.write() as connection:
            for each, found in rows.items():
                insert_rows(connection, each, [{**row, "job": f"copy{copy}"} for row in found])
        chunks.append(time.perf_counter() - start)

    def commits() -> None:
        for _ in range(20):
            with database.write() as connection:
                connection.execute(update(tables.jobs).values(reused=tables.jobs.c.reused + 1))

    return statistics.mean(chunks), best_seconds(commits) / 20


def cost(bench: Bench, job: str, spent: list[float], members: int) -> Rows:
    chunks = bench.chunk_seconds(job)
    chunk = statistics.mean(chunks)
    database, broker, stored = (each / len(chunks) for each in spent)
    intake = next(
        line["seconds"] for line in bench.service.log() if (line.get("job"), line.get("task")) == (job, "intake")
    )
    bench.drop_report(job)
    storing, commit = write_seconds(bench, job)

    def feeds(seconds: float) -> str:
        return f"{1000 * seconds:.1f} ms: {chunk / seconds:,.0f} workers"

    yield "A chunk in its worker", f"{chunk:.2f} s"
    yield "Written for a member (SQLite's file, PostgreSQL's log)", f"{stored * len(chunks) / members / 1000:.1f} kB"
    yield "Intake for a chunk; workers that one job can keep busy", feeds(intake / len(chunks))
    if bench.postgres:
        yield "PostgreSQL's processor for a chunk; workers for each core", feeds(database)
        yield "The job's row, locked for a commit; workers on one job", feeds(commit)
        yield (
            "PostgreSQL's log for each worker; workers at 100 MB/s",
            f"{stored / chunk / 1e6:.1f} MB/s: {1e8 * chunk / stored:,.0f} workers",
        )
        yield "The broker's processor for a chunk, idling included", feeds(broker)
    else:
        yield "SQLite's write lock for a chunk", feeds(storing + commit)


def poll(bench: Bench, job: str, seconds: int) -> float:
    """The 95th percentile of status requests, from pollers that each ask once a second."""
    start = time.monotonic() + 0.2

    def poller(number: int) -> list[float]:
        times = []
        with closing(http.client.HTTPConnection(bench.service.url.removeprefix("http://"), timeout=60)) as connection:
            for second in range(seconds + 1):
                time.sleep(max(0, start + second + number / POLLERS - time.monotonic()))
                asked = time.perf_counter()
                connection.request("GET", f"/v1/jobs/{job}")
                reply = connection.getresponse()
                reply.read()
                times.append(time.perf_counter() - asked)
                if reply.status != 200:
                    raise SystemExit(f"A poller got status {reply.status}.")
        return times[1:]

    with ThreadPoolExecutor(POLLERS) as threads:
        return statistics.quantiles([each for times in threads.map(poller, range(POLLERS)) for each in times], n=20)[-1]


def sharing(bench: Bench, large: bytes, seconds: int) -> Rows:
    service = bench.service
    idle_job = service.submit(building(1))
    wait_for(lambda: service.status(idle_job)["report"] != "pending")
    idle = poll(bench, idle_job, seconds)
    job = service.submit(large)
    wait_for(lambda: service.status(job)["progress"]["done"])
    busy = poll(bench, job, seconds)
    waits = []
    for _ in range(SMALL_JOBS):
        small, waited = bench.run(building(10), pause=0.02)
        service.delete(small)
        waits.append(waited)
        time.sleep(0.3)
    if service.status(job)["status"] != "running":
        raise SystemExit("The large job ended before the measurement did. Give more --members.")
    chunk = statistics.median(bench.chunk_seconds(job))
    service.http.post(f"/v1/jobs/{job}/cancel").raise_for_status()
    after_cancel, waited = bench.run(building(10), pause=0.02)
    bench.clear(idle_job, job, after_cancel)
    yield (
        f"Status for {POLLERS} pollers, 95th percentile, idle and busy (at most 5×)",
        f"{1000 * idle:.1f} and {1000 * busy:.1f} ms: {busy / idle:.1f}×",
    )
    yield (
        f"10 members behind the large job, in chunk times, median and worst of {SMALL_JOBS} (at most 3)",
        f"{statistics.median(waits) / chunk:.1f} and {max(waits) / chunk:.1f}",
    )
    yield "10 members just after it is cancelled, in chunk times", f"{waited / chunk:.1f}"


@contextmanager
def phase(bench: Bench, child: str | None = None) -> Iterator[PeakMemory]:
    """Within this block alone: the largest process of the service, or of the part whose command holds `child`."""
    for process in bench.service.family():
        # Linux keeps each process's peak, and forgets it on request.
        with suppress(OSError):
            Path(f"/proc/{process.pid}/clear_refs").write_text("5")
    with PeakMemory((bench.service.child(child) if child else bench.service.process).pid) as memory:
        yield memory
        time.sleep(LAST_SAMPLE_SECONDS)


def paces(trail: Trail, parts: int) -> list[float]:
    """Results a second in equal parts of a job's time. A cost that grows with the job shows as a steady fall."""
    marks = [trail[index] for index in sorted({(len(trail) - 1) * part // parts for part in range(parts + 1)})]
    return [(done - before) / (end - start) for (start, before), (end, done) in pairwise(marks)]


def scale(bench: Bench, jobs: Jobs, small_seconds: float, exports: Sequence[str]) -> Rows:
    service = bench.service
    trail: Trail = []
    with phase(bench) as memory:
        job, seconds = bench.run(jobs.large, trail=trail)
    yield f"{jobs.members:,} members", pace(jobs.members, seconds, memory.megabytes)
    yield "Members a second in each fifth of it", ", ".join(f"{each:,.0f}" for each in paces(trail, 5))

    with phase(bench, "soffit_workers reporting") as memory:
        wait_for(lambda: service.status(job)["report"] != "pending", LONGEST_JOB, pause=0.5)
        status = service.status(job)
        waited = time.time() - finish_time(status)
    if status["report"] != "ready":
        raise SystemExit(f"The report failed: {status['report_error']}")
    yield "Its report: time; largest reporting process (at most 500 MB)", f"{waited:.1f} s; {memory.megabytes:.0f} MB"

    for form in exports:
        with phase(bench, "stack.api") as memory:
            start = time.perf_counter()
            with service.http.stream("GET", f"/v1/jobs/{job}/results.{form}", timeout=LONGEST_JOB) as reply:
                size = sum(map(len, reply.raise_for_status().iter_bytes()))
            waited = time.perf_counter() - start
        figures = f"{size / 1e6:.0f} MB; {waited:.1f} s; {memory.megabytes:.0f} MB"
        yield f"Its results.{form}: size; time; the API's process (at most 500 MB)", figures

    # A machine's speed drifts, so the small job is timed on both sides of the large one.
    _, again = bench.run(jobs.small)
    yield "A tenth of them, before and after", f"{small_seconds:.1f} and {again:.1f} s"
    yield "The large job against their mean (at most 11×)", f"{2 * seconds / (small_seconds + again):.1f}×"


def measure(database: str, args: argparse.Namespace, jobs: Jobs) -> Rows:
    tenth = jobs.members // 10
    with running(database) as bench:
        if "speed" in args.figures:
            yield from speed(bench, jobs, args.rounds)
        if {"cost", "scale"} & set(args.figures):
            before = counters(bench)
            with phase(bench) as memory:
                job, seconds = bench.run(jobs.small)
            spent = [after - earlier for after, earlier in zip(counters(bench), before, strict=True)]
            yield f"{tenth:,} members", pace(tenth, seconds, memory.megabytes)
            if "cost" in args.figures:
                yield from cost(bench, job, spent, tenth)
            bench.clear(job)
        if "sharing" in args.figures:
            yield from sharing(bench, jobs.large, args.poll_seconds)
        if "scale" in args.figures:
            yield from scale(bench, jobs, seconds, args.exports)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--members", type=int, default=100_000, help="of the large job")
    parser.add_argument("--databases", nargs="+", choices=DATABASES, default=DATABASES)
    parser.add_argument("--figures", nargs="+", choices=FIGURES, default=FIGURES)
    parser.add_argument("--exports", nargs="*", choices=EXPORTS, default=EXPORTS)
    parser.add_argument("--rounds", type=int, default=3, help="of the speed")
    parser.add_argument("--poll-seconds", type=int, default=6)
    args = parser.parse_args()
    tenth = args.members // 10
    small = orjson.dumps(building(tenth))
    large = orjson.dumps(building(args.members)) if {"sharing", "scale"} & set(args.figures) else b""
    columns: list[dict[str, str]] = [{} for _ in args.databases]
    for database, column in zip(args.databases, columns, strict=True):
        for name, figure in measure(database, args, Jobs(args.members, small, large)):
            column[name] = figure
            print(f"{database}: {name}: {figure}", file=sys.stderr)  # a full run is long, and may be cut short
    names = dict.fromkeys(name for column in columns for name in column)
    table(["Figure", *args.databases], [[name, *(column.get(name, "") for column in columns)] for name in names])


if __name__ == "__main__":
    main()
