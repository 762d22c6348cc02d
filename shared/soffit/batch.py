"""Checks a job's items in order, on one core or several."""

import heapq
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import closing
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from soffit.advice.run import check_and_advise
from soffit.checks.building.gathering import in_a_storey
from soffit.checks.building.schedule import Schedule, at_once
from soffit.checks.building.spool import Spool
from soffit.checks.findings import Shared
from soffit.checks.run import ABREAST, check_item
from soffit.model.job import Header, Item, Options
from soffit.model.results import Result

# Members in a task: enough to hide the cost of sending it, few enough to keep every core busy to the end.
# Detail takes memory. A lone process takes few, and so hands on each result while it is still in the processor's cache.
_BATCH = 400
_DETAIL_BATCH = 100
_ADVICE_BATCH = 5
# A storey's step counts as two.
_TASKS_WORTH_A_POOL = 4
_MOST_ON_WINDOWS = 61
_PLAIN = Options()

# Members that stand alone, each with its position in the job.
_Batch = list[tuple[int, Item]]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_items(
    header: Header, items: Iterable[Item], options: Options = _PLAIN, jobs: int | None = 1, detail: bool = False
) -> Iterator[Result]:
    """The items' results, in their order. `jobs` is the number of processes; None or 0 is one for each core.

    Members stream through until the first item of a storey. A storey is whole only at the job's end, so the items
    from there on, and results that are ready before their turn, wait in a temporary file.
    """
    placed = enumerate(items)
    jobs = jobs or cores()
    size = _ADVICE_BATCH if any(options) else ABREAST if jobs == 1 else _DETAIL_BATCH if detail else _BATCH
    with closing(_Workers(header, options, detail, jobs)) as workers, closing(Spool()) as spool:
        schedule = Schedule(header, options, detail, check_and_advise, spool)

        def alone(until_a_storey: bool) -> Iterator[tuple[int, Item]]:
            for position, item in placed:
                if not in_a_storey(header, item):
                    yield position, item
                    continue
                schedule.add(position, item)
                if until_a_storey:
                    return

        yield from map(itemgetter(1), workers.results(_batches(alone(True), size)))
        tickets = [spool.put(batch) for batch in _batches(alone(False), size)]
        if 2 * schedule.plan() + len(tickets) >= _TASKS_WORTH_A_POOL:
            workers.start()
        members = workers.results(map(spool.get, tickets))
        storeys = schedule.results(workers.submit, workers.at_a_time)
        yield from map(itemgetter(1), heapq.merge(members, storeys, key=itemgetter(0)))


def _batches(members: Iterator[tuple[int, Item]], size: int) -> Iterator[_Batch]:
    while batch := list(islice(members, size)):
        yield batch


class _Workers:
    """This process, until there is enough work to start a pool."""

    def __init__(self, header: Header, options: Options, detail: bool, jobs: int) -> None:
        self._header, self._options, self._detail = header, options, detail
        self._jobs = min(jobs, _MOST_ON_WINDOWS) if sys.platform == "win32" else jobs
        self._pool: ProcessPoolExecutor | None = None

    @property
    def at_a_time(self) -> int:
        return 3 * self._jobs if self._pool else 1

    def start(self, sample: Item | None = None) -> None:
        """The kernels that a `sample` member needs are compiled or loaded once, before the pool shares them."""
        if self._pool or self._jobs < 2:
            return
        if sample:
            check_item(self._header, sample, self._detail)
        # A fork shares the loaded kernels, but is safe only on Linux and with no other thread running.
        method = "fork" if sys.platform == "linux" and threading.active_count() == 1 else "spawn"
        self._pool = ProcessPoolExecutor(
            self._jobs, multiprocessing.get_context(method), signal.signal, (signal.SIGINT, signal.SIG_IGN)
        )

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._pool.submit(function, *arguments) if self._pool else at_once(function, *arguments)

    def results(self, batches: Iterator[_Batch]) -> Iterator[tuple[int, Result]]:
        first = list(islice(batches, _TASKS_WORTH_A_POOL))
        if len(first) == _TASKS_WORTH_A_POOL:
            self.start(first[0][0][1])
        waiting: deque[tuple[tuple[int, ...], Future[list[Result]]]] = deque()
        shared: Shared | None = None if self._pool else {}
        for batch in chain(first, batches):
            positions, items = zip(*batch, strict=True)
            task = self._header, items, self._options, self._detail, None, shared
            waiting.append((positions, self.submit(check_and_advise, *task)))
            if len(waiting) >= self.at_a_time:
                positions, future = waiting.popleft()
                yield from zip(positions, future.result(), strict=True)
        for positions, future in waiting:
            yield from zip(positions, future.result(), strict=True)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
