"""Reading a job's results, never all at once.

PostgreSQL takes a job that is newer than its statistics to have one row, and will then read the whole job to pick out a
list of keys. So a query that runs once for each batch or chunk must leave it no such plan.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, Row, case, func, select

from soffit.model.results import STATUSES, Result
from soffit_jobs.blocks import lines_of
from soffit_jobs.codec import any_case, from_json, label
from soffit_jobs.database import Database
from soffit_jobs.errors import NotFound, Refused
from soffit_jobs.tables import bodies, jobs, results

Sort = Literal["order", "ratio", "-ratio", "id", "level", "status"]
BATCH = 200
LAST_CURSOR = 10**9

_PLACE = (results.c.position, results.c.line)
_DELETED = "The job was deleted while its results were being read."
_WORST_FIRST = case({"error": 0, "fail": 1, "incomplete": 2}, value=results.c.status, else_=3)
_ORDERS: dict[Sort, tuple[ColumnElement[Any], ...]] = {
    "order": (),
    "ratio": (results.c.ratio.asc().nulls_last(),),
    "-ratio": (results.c.ratio.desc().nulls_last(),),
    "id": (results.c.member,),
    "level": (results.c.level.asc().nulls_last(),),
    "status": (_WORST_FIRST, results.c.ratio.desc().nulls_last()),
}


@dataclass(frozen=True)
class Filter:
    """`level=""` finds members with no level. `check` finds those that it governs, or that do not pass it.

    `search` is part of an id, in any letter case.
    """

    statuses: Sequence[str] = ()
    level: str | None = None
    check: str | None = None
    min_ratio: float | None = None
    max_ratio: float | None = None
    search: str | None = None
    kind: str | None = None

    def conditions(self, job: str) -> list[ColumnElement[bool]]:
        found = [results.c.job == job]
        if self.statuses:
            found.append(results.c.status.in_([label(status) for status in self.statuses]))
        if self.level is not None:
            found.append(results.c.level == (label(self.level) or None))
        if self.check:
            found.append(results.c.flagged.contains(f" {label(self.check)} ", autoescape=True))
        if self.min_ratio is not None:
            found.append(results.c.ratio >= self.min_ratio)
        if self.max_ratio is not None:
            found.append(results.c.ratio <= self.max_ratio)
        if self.search:
            found.append(results.c.member.regexp_match(any_case(self.search)))
        if self.kind:
            found.append(results.c.kind == label(self.kind))
        return found


EVERYTHING = Filter()


class Page(NamedTuple):
    items: list[Result]
    next: str | None
    total: int


def reuse_key(job: str, fingerprint: str) -> str:
    """What the `fingerprint` column holds. With the job in it, a search needs no other column."""
    return f"{job}:{fingerprint}"


class Results:
    """Ownership is not checked here: ask `Jobs.get` first."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def page(
        self,
        job: str,
        only: Filter = EVERYTHING,
        *,
        sort: Sort = "order",
        limit: int = 100,
        cursor: str | None = None,
        detail: bool = False,
    ) -> Page:
        """While a job runs, results arrive out of order, so only a finished job's pages are sure to hold them all."""
        counting = (
            select(jobs.c.done).where(jobs.c.id == job)
            if only == EVERYTHING
            else select(func.count()).where(*only.conditions(job))
        )
        with self._database.read() as connection:
            rows, following = _find(connection, job, only, sort, limit, cursor)
            total = connection.scalar(counting) or 0
            return Page(
                list(_bodies(connection, job, [(row.position, row.line) for row in rows], detail)), following, total
            )

    def numbered(self, job: str, only: Filter = EVERYTHING, *, detail: bool = False) -> Iterator[tuple[int, Result]]:
        """Every (position, result) in the job's order. No connection is held between batches."""
        with self._database.read() as connection:
            places = sorted(map(tuple, connection.execute(select(*_PLACE).where(*only.conditions(job)))))
        for start in range(0, len(places), BATCH):
            batch = places[start : start + BATCH]
            with self._database.read() as connection:
                found = _bodies(connection, job, batch, detail)
            yield from zip((position for position, _ in batch), found, strict=True)

    def stream(self, job: str, only: Filter = EVERYTHING, *, detail: bool = False) -> Iterator[Result]:
        return (result for _, result in self.numbered(job, only, detail=detail))

    def position_of(self, job: str, member: str) -> int | None:
        """Of a repeated id, the first."""
        query = select(results.c.position).where(results.c.job == job, results.c.member == label(member))
        with self._database.read() as connection:
            return min(connection.scalars(query), default=None)

    def at(self, job: str, position: int) -> Result:
        before = select(bodies.c.position).where(bodies.c.job == job, bodies.c.position <= position)
        with self._database.read() as connection:
            start = connection.scalar(before.order_by(bodies.c.position.desc()).limit(1))
            if start is None:
                raise NotFound(_DELETED)
            return next(_bodies(connection, job, [(position, position - start)], detail=True))

    def member(self, job: str, member: str) -> Result:
        """One result with its detail."""
        position = self.position_of(job, member)
        if position is None:
            raise NotFound(f"The job has no result for {label(member)!r}.")
        return self.at(job, position)

    def levels(self, job: str) -> list[dict[str, Any]]:
        """`{level, summary, total, ratio}` for each level, in the job's order. `ratio` is the level's highest."""
        counts = [func.count(case((results.c.status == status, 1))) for status in STATUSES]
        query = (
            select(results.c.level, func.max(results.c.ratio), *counts)
            .where(results.c.job == job)
            .group_by(results.c.level)
            .order_by(func.min(results.c.position))
        )
        with self._database.read() as connection:
            return [
                {
                    "level": level,
                    "summary": dict(zip(STATUSES, tally, strict=True)),
                    "total": sum(tally),
                    "ratio": ratio,
                }
                for level, ratio, *tally in connection.execute(query)
            ]

    def plan(
        self, job: str, only: Filter = EVERYTHING, *, limit: int = 2000, cursor: str | None = None
    ) -> tuple[list[dict[str, Any]], str | None]:
        """`{id, level, kind, status, ratio, governing, plan}` for drawing, and the cursor of the next page."""
        shown = [results.c[name] for name in ("member", "level", "kind", "status", "ratio", "governing", "plan")]
        with self._database.read() as connection:
            rows, following = _find(connection, job, only, "order", limit, cursor, shown)
        return [
            {
                "id": row.member,
                "level": row.level,
                "kind": row.kind,
                "status": row.status,
                "ratio": row.ratio,
                "governing": row.governing,
                "plan": from_json(row.plan) if row.plan else None,
            }
            for row in rows
        ], following

    def checks(self, job: str) -> list[str]:
        """The check ids for which `Filter.check` finds something."""
        with self._database.read() as connection:
            lists = connection.scalars(select(results.c.flagged).where(results.c.job == job).distinct())
            return sorted({check for flagged in lists for check in flagged.split()})

    def by_fingerprint(self, job: str, fingerprints: Collection[str]) -> dict[str, tuple[Result, bytes]]:
        """Results that another job may reuse, each without its detail and with that detail still as JSON."""
        wanted = {reuse_key(job, fingerprint): fingerprint for fingerprint in fingerprints}
        # A tower may hold thousands of equal members; one of each is enough. The first is in the first of their blocks.
        first_block = func.min(results.c.position - results.c.line).label("start")
        firsts = (
            select(results.c.fingerprint, func.min(results.c.position), first_block)
            .where(results.c.fingerprint.in_(wanted))
            .group_by(results.c.fingerprint)
        )
        starts = select(firsts.subquery().c.start).distinct().subquery()
        # Unlike a join, these can only be answered a key at a time.
        brief, detail = (
            select(column).where(bodies.c.job == job, bodies.c.position == starts.c.start).scalar_subquery()
            for column in (bodies.c.brief, bodies.c.detail)
        )
        in_block: dict[int, list[tuple[str, int]]] = defaultdict(list)
        with self._database.read() as connection:
            for key, position, start in connection.execute(firsts):
                in_block[start].append((wanted[key], position - start))
            blocks = connection.execute(select(starts.c.start, brief, detail)).all()
        # If the job gained or lost results between the two queries, some are not found, and so are checked anew.
        found: dict[str, tuple[Result, bytes]] = {}
        for start, *parts in blocks:
            briefs, details = map(lines_of, parts)
            found |= {key: (from_json(briefs[line]), details[line]) for key, line in in_block[start]}
        return found


def _find(
    connection: Connection,
    job: str,
    only: Filter,
    sort: Sort,
    limit: int,
    cursor: str | None,
    columns: Sequence[ColumnElement[Any]] = (),
) -> tuple[Sequence[Row[Any]], str | None]:
    """In the job's order a cursor is a position, so a late page costs no more than the first; otherwise a count."""
    start = _start(cursor)
    query = select(*_PLACE, *columns).where(*only.conditions(job))
    query = query.where(results.c.position >= start) if sort == "order" else query.offset(start)
    rows = connection.execute(query.order_by(*_ORDERS[sort], results.c.position).limit(limit + 1)).all()
    if len(rows) <= limit:
        return rows, None
    return rows[:limit], str(rows[limit].position if sort == "order" else start + limit)


def _start(cursor: str | None) -> int:
    if not cursor:
        return 0
    if not (cursor.isascii() and cursor.isdigit() and len(cursor) < len(str(LAST_CURSOR))):
        raise Refused("cursor", "Give the `next` of the page before, or no cursor.")
    return int(cursor)


def _bodies(connection: Connection, job: str, places: Sequence[tuple[int, ...]], detail: bool) -> Iterator[Result]:
    """The results at each (position, line).

    They are read at once but unpacked one by one: a whole batch of live results keeps the garbage collector busy.
    """
    starts = {position - line for position, line in places}
    columns = [bodies.c.brief, bodies.c.detail] if detail else [bodies.c.brief]
    within = bodies.c.position.between(min(starts, default=0), max(starts, default=0))
    query = select(bodies.c.position, *columns).where(bodies.c.job == job, within, bodies.c.position.in_(starts))
    blocks = {start: parts for start, *parts in connection.execute(query)}
    if len(blocks) < len(starts):
        raise NotFound(_DELETED)

    @lru_cache(maxsize=1)
    def lines(start: int) -> list[list[bytes]]:
        return [lines_of(part) for part in blocks[start]]

    def result(position: int, line: int) -> Result:
        brief, *rest = (from_json(part[line]) for part in lines(position - line))
        return brief | rest[0] if detail else brief

    return (result(*place) for place in places)
