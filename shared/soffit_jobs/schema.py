"""Bringing a database to this release's schema."""

from pathlib import Path

from sqlalchemy import Connection, exc, func, inspect, select, text

from soffit_jobs.database import Database
from soffit_jobs.errors import ServiceError
from soffit_jobs.fitness import holds_ledger, require_fit_for_new_ledger

HEAD = "0005"
"""The newest migration. Knowing it here spares most starts the loading of Alembic."""
MIGRATIONS = Path(__file__).parent / "migrations"
_UPGRADE_LOCK = 0x50FF17
_NOT_ALLOWED = "42501"


def revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.scalar(text("SELECT version_num FROM alembic_version"))


def is_current(connection: Connection) -> bool:
    return revision(connection) == HEAD and holds_ledger(connection)


def upgrade(database: Database) -> None:
    """Create or migrate, in one transaction. Of processes that start together, one migrates and the others wait."""
    if database.file:
        _create_file(database, database.file)
    try:
        with database.read() as connection:
            if is_current(connection):
                return
        with database.write() as connection:
            if not database.file:
                connection.execute(select(func.pg_advisory_xact_lock(_UPGRADE_LOCK)))
            if not holds_ledger(connection):
                require_fit_for_new_ledger(connection, revision(connection))
            migrate(connection)
    except exc.ProgrammingError as error:
        if getattr(error.orig, "sqlstate", None) != _NOT_ALLOWED:
            raise
        reason = str(error.orig).partition("\n")[0]
        raise ServiceError(
            f"PostgreSQL refuses this user: {reason}. Soffit needs a database of its own, and must own its tables. "
            "If they are Soffit's, hand them over with REASSIGN OWNED."
        ) from None


def migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config
    from alembic.script import ScriptDirectory

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    if (found := revision(connection)) and found not in known:
        raise ServiceError(f"The data has schema {found}, from a newer Soffit. Upgrade Soffit to use it.")
    command.upgrade(config, HEAD)


def _create_file(database: Database, file: Path) -> None:
    try:
        file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Closing any handle on the file would drop this process's SQLite locks, so only a new one is touched.
        if not file.exists():
            file.touch(mode=0o600)
        with database.read() as connection:
            # Large pages suit the blocks of results. A file that exists keeps its own size.
            connection.exec_driver_sql("PRAGMA page_size = 16384")
            connection.exec_driver_sql("PRAGMA journal_mode = WAL")
    except OSError as error:
        raise ServiceError(
            f"Cannot keep data in {file.parent}: {error.strerror}. Name another folder with --data."
        ) from None
    except exc.DatabaseError as error:
        raise ServiceError(f"Cannot use {file}: {error.orig}. Restore a backup, or choose another folder.") from None
