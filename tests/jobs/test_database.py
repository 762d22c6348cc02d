"""What the ledger needs of each database, whatever that database's own defaults."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import event, text

from soffit_jobs import blocks, database
from soffit_jobs.errors import ServiceError, Unavailable
from soffit_jobs.ledger import open_ledger
from soffit_jobs.progress import stored
from tests.jobs.samples import finished, result, started, submit

on_sqlite = pytest.mark.parametrize("new_settings", ["sqlite"], indirect=True)
on_postgresql = pytest.mark.parametrize("new_settings", ["postgresql"], indirect=True)


@on_sqlite
def test_a_writer_keeps_its_turn_after_sqlite_has_let_go(ledger, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0)
    with ThreadPoolExecutor(1) as other:
        with ledger.database.write() as connection:
            connection.exec_driver_sql("COMMIT")
            assert isinstance(other.submit(submit, ledger).exception(), Unavailable)
        assert ledger.jobs.find(other.submit(submit, ledger).result())


@on_sqlite
def test_an_sqlite_that_is_too_old_is_named(new_settings, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(ServiceError, match=r"needs 3\.35"):
        open_ledger(new_settings())


@on_postgresql
@pytest.mark.parametrize(
    ("name", "default", "used"),
    [
        ("synchronous_commit", "off", "on"),
        ("synchronous_commit", "remote_apply", "remote_apply"),
        ("default_transaction_isolation", "serializable", "read committed"),
    ],
)
def test_a_servers_unsafe_defaults_are_overridden(ledger, postgres, name, default, used):
    postgres.execute(f"ALTER DATABASE {ledger.database.engine.url.database} SET {name} = '{default}'")
    ledger.database.close()

    with ledger.database.read() as connection:
        assert connection.scalar(text(f"SHOW {name}")) == used


def rows_read(plan):
    own = (plan["Actual Rows"] + plan.get("Rows Removed by Filter", 0)) * plan["Actual Loops"]
    return own * ("Relation Name" in plan) + sum(map(rows_read, plan.get("Plans", [])))


@on_postgresql
@pytest.mark.parametrize("block_bytes", [0, 2000])
def test_a_job_newer_than_the_statistics_is_not_read_whole_for_each_batch(ledger, monkeypatch, block_bytes):
    monkeypatch.setattr(blocks, "BLOCK_BYTES", block_bytes)
    count, engine, asked = 3000, ledger.database.engine, []
    finished(ledger, [result(f"A{n}") for n in range(count)])
    with ledger.database.write() as connection:
        for table in ("results", "bodies"):
            connection.execute(text(f"ALTER TABLE {table} SET (autovacuum_enabled = false); ANALYZE {table}"))
    job = started(ledger, count, ["all"])
    found = [stored(job, n, result(f"B{n}"), f"print {n}") for n in range(count)]
    ledger.progress.record(ledger.tasks.claim("checking", "test"), found)
    event.listen(engine, "before_cursor_execute", lambda _, __, *query: asked.append(query[:2]))

    assert len(list(ledger.results.stream(job))) == count
    for start in range(0, count, 100):
        assert len(ledger.results.by_fingerprint(job, [f"print {n}" for n in range(start, start + 100)])) == 100
        assert ledger.results.at(job, start + 7)["id"] == f"B{start + 7}"

    with engine.connect() as connection:
        plans = [
            connection.exec_driver_sql(f"EXPLAIN (ANALYZE, FORMAT JSON) {statement}", values).scalar()
            for statement, values in list(asked)
        ]
    # Six rows for each result, and two for each that was asked for alone.
    assert sum(rows_read(plan[0]["Plan"]) for plan in plans) <= 6 * count + 2 * count // 100
