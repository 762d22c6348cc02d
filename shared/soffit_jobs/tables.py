"""The schema. Change it together with a new migration.

There are no foreign keys: a large job is hidden first and then removed a batch at a time, and a cascade would hold
SQLite's one write lock for all of it. Times are seconds since 1970.
"""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    true,
)

metadata = MetaData()

jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("suggest", Boolean, nullable=False),
    Column("uncertainty", Boolean, nullable=False),
    Column("predecessor", Text),
    Column("webhook", Text),
    Column("idempotency_key", Text),
    Column("request_digest", Text, nullable=False),
    Column("created", Double, nullable=False),
    Column("started", Double),
    Column("finished", Double),
    Column("project", Text),
    Column("code", Text),
    Column("units", Text),
    Column("sha256", Text),
    *(Column(count, Integer, nullable=False) for count in ("total", "done", "reused")),
    *(Column(count, Integer, nullable=False) for count in ("pass", "fail", "incomplete", "error")),
    Column("errors", JSON, nullable=False),
    Column("checked", Boolean, nullable=False, server_default=true()),
    Index("jobs_by_owner", "owner", "created"),
    Index("jobs_by_status", "status", "finished"),
    Index("jobs_by_idempotency_key", "owner", "idempotency_key", unique=True),
)

# Uploads, headers and reports, cut into pieces so that none is ever whole in memory.
files = Table(
    "files",
    metadata,
    Column("job", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("piece", Integer, primary_key=True, autoincrement=False),
    Column("data", LargeBinary, nullable=False),
)

# Work that is still to do. `due` is when it may start or, once it has a `lease`, when that lease runs out.
tasks = Table(
    "tasks",
    metadata,
    Column("id", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    Column("job", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("queue", Text, nullable=False),
    Column("turn", BigInteger, nullable=False),
    Column("due", Double, nullable=False),
    Column("lease", Text),
    Column("failures", Integer, nullable=False),
    Column("notes", JSON, nullable=False),
    Column("payload", LargeBinary, nullable=False),
    Index("tasks_by_turn", "queue", "turn", "id"),
    Index("tasks_by_job", "job"),
)

# Steps that are no tasks yet, since they wait for others. A step is released when it has no link left.
held = Table(
    "held",
    metadata,
    Column("job", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("payload", LargeBinary, nullable=False),
)

links = Table(
    "links",
    metadata,
    Column("job", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("needs", Text, primary_key=True),
    Index("links_by_need", "job", "needs"),
)

# What results are filtered and sorted by. The rows stay narrow, so a scan of a whole job is quick.
results = Table(
    "results",
    metadata,
    Column("job", Text, primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("member", Text, nullable=False),
    Column("level", Text),
    Column("kind", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("ratio", Double),
    Column("governing", Text),
    Column("flagged", Text, nullable=False),
    Column("fingerprint", Text),
    Column("plan", LargeBinary),
    Column("line", Integer, nullable=False, server_default="0"),
    Index("results_by_member", "job", "member"),
    Index("results_by_fingerprint", "fingerprint"),
)

# The results themselves, in blocks: see blocks.py.
bodies = Table(
    "bodies",
    metadata,
    Column("job", Text, primary_key=True),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("brief", LargeBinary, nullable=False),
    Column("detail", LargeBinary, nullable=False),
)

reports = Table(
    "reports",
    metadata,
    Column("job", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("status", Text, nullable=False),
    Column("run", Text, nullable=False),
    Column("parts_left", Integer, nullable=False),
    Column("error", Text),
)

keys = Table(
    "keys",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text, nullable=False),
    Column("digest", Text, nullable=False),
    Column("created", Double, nullable=False),
    Column("revoked", Double),
    # Null for a key of the first release.
    Column("closes_keyless", Boolean),
    Index("keys_by_digest", "digest", unique=True),
)

# When a worker last served each queue.
queues = Table(
    "queues",
    metadata,
    Column("name", Text, primary_key=True),
    Column("served", Double, nullable=False),
)
