"""Connections and transactions, alike on SQLite and PostgreSQL."""

import os
import sqlite3
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from operator import itemgetter
from pathlib import Path
from typing import Any

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    Double,
    Engine,
    Table,
    create_engine,
    event,
    exc,
    literal_column,
    make_url,
)

from soffit.installing import install_command
from soffit_jobs.errors import ServiceError, Unavailable
from soffit_jobs.settings import Settings

FILE_NAME = "soffit.db"
LOCK_WAIT_SECONDS = 30
LOCK_POLL_SECONDS = 0.004
# Without these a server that vanishes, rather than refuses, would hang its clients for hours.
_POSTGRES_DEFAULTS = {
    "connect_timeout": "5",
    "keepalives_idle": "15",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
    "application_name": "soffit",
    "client_encoding": "utf8",
}
# What PostgreSQL answers during a failover, and what hosted ones answer when their disk is nearly full.
_READ_ONLY = "25006"
_BUSY = "The database is too busy to answer."
_CLOCKS = {
    "sqlite": "((julianday('now') - 2440587.5) * 86400.0)",
    "postgresql": "date_part('epoch', clock_timestamp())",
}


def _url(settings: Settings, file_name: str) -> URL:
    if not settings.database_url:
        return URL.create("sqlite", database=str(settings.data_dir.absolute() / file_name))
    try:
        url = make_url(settings.database_url)
    except (exc.ArgumentError, ValueError):
        url = URL.create("unknown")
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg", query={**_POSTGRES_DEFAULTS, **url.query})
    if url.drivername == "sqlite" and url.database not in (None, "", ":memory:"):
        return url
    raise ServiceError("SOFFIT_DATABASE_URL: give postgresql://USER:PASSWORD@HOST/NAME or sqlite:///PATH")


class Database:
    def __init__(self, settings: Settings, file_name: str = FILE_NAME) -> None:
        url = _url(settings, file_name)
        self.file = Path(str(url.database)) if url.drivername == "sqlite" else None
        self.engine = _sqlite_engine(url) if self.file else _postgres_engine(url)
        # Leases go by the database's clock, so the clocks of the machines need not agree.
        self.now: ColumnElement[float] = literal_column(_CLOCKS[self.engine.dialect.name], Double)

    @property
    def place(self) -> str:
        """For an operator's eyes: it names the host, though never the password."""
        return str(self.file or self.engine.url.set(drivername="postgresql", query={}))

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with _outages(), self.engine.connect() as connection:
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A transaction that is on disk when the block ends."""
        turn = _turn_to_write(self.file.parent) if self.file else nullcontext()
        with turn, _outages(), self.engine.begin() as connection:
            # SQLite does not wait for the lock when a reading transaction turns to writing, so take it first.
            if self.file:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    def close(self) -> None:
        self.engine.dispose()


def insert_rows(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """Many rows, each with every column, in values that the driver takes as they are.

    PostgreSQL gets one statement, with an array a column. COPY is a little faster, but a worker that froze in the
    middle of one would keep its locks: the server does not count that as idle.
    """
    if not rows:
        return
    values = list(map(itemgetter(*table.c.keys()), rows))
    into = f"INSERT INTO {table.name} ({', '.join(table.c.keys())})"
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(f"{into} VALUES ({', '.join('?' for _ in table.c)})", values)
        return
    arrays = ", ".join(f"%b::{column.type.compile(connection.dialect)}[]" for column in table.c)
    connection.exec_driver_sql(f"{into} SELECT * FROM unnest({arrays})", tuple(map(list, zip(*values, strict=True))))


@contextmanager
def _turn_to_write(folder: Path) -> Iterator[None]:
    """Before 3.51.3, SQLite can lose a commit that coincides with another connection's checkpoint.

    A commit runs its checkpoint after giving up SQLite's own lock, so writers also hold this one, which covers both.
    """
    if sys.platform == "win32":  # the service does not run there
        yield
        return
    import fcntl

    deadline = time.monotonic() + LOCK_WAIT_SECONDS
    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise Unavailable(f"The database is not available: {error.strerror}.") from error
    try:
        while True:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                if time.monotonic() > deadline:
                    raise Unavailable(_BUSY) from None
                time.sleep(LOCK_POLL_SECONDS)
        yield
    finally:
        # Closing alone would leave the lock with any process that was forked meanwhile.
        fcntl.flock(descriptor, fcntl.LOCK_UN)
        os.close(descriptor)


@contextmanager
def _outages() -> Iterator[None]:
    try:
        yield
    except exc.TimeoutError as error:
        raise Unavailable(_BUSY) from error
    except exc.DBAPIError as error:
        away = isinstance(error, exc.OperationalError | exc.InterfaceError) or error.connection_invalidated
        if not away and getattr(error.orig, "sqlstate", None) != _READ_ONLY:
            raise
        reason = str(error.orig).partition("\n")[0]
        raise Unavailable(f"The database is not available: {reason}") from error


def _sqlite_engine(url: URL) -> Engine:
    if sqlite3.sqlite_version_info < (3, 35):
        raise ServiceError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and the service needs 3.35 or later. "
            "Install a newer Python, or set SOFFIT_DATABASE_URL to a PostgreSQL."
        )
    engine = create_engine(
        url, connect_args={"timeout": LOCK_WAIT_SECONDS, "isolation_level": None}, pool_size=10, max_overflow=40
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _record: Any) -> None:
        connection.execute("PRAGMA synchronous = FULL")
        # On macOS a plain fsync stops short of the drive's own cache.
        connection.execute("PRAGMA fullfsync = ON")
        connection.execute(f"PRAGMA journal_size_limit = {64 * 2**20}")
        connection.execute("PRAGMA secure_delete = FAST")

    return engine


def _postgres_engine(url: URL) -> Engine:
    try:
        engine = create_engine(url, pool_pre_ping=True, pool_size=5, max_overflow=10, pool_timeout=10)
    except ImportError:
        raise ServiceError(f"PostgreSQL needs its driver: {install_command('psycopg[binary]')}") from None

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _record: Any) -> None:
        # A machine that freezes in the middle of a transaction must not keep its row locks.
        connection.execute("SET idle_in_transaction_session_timeout = '60s'")
        # Whatever the server's defaults: a 202 must outlast a crash, and chunks must wait for the job's row, not fail.
        connection.execute(
            "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
        )
        connection.execute("SET default_transaction_isolation = 'read committed'")
        connection.commit()

    return engine
