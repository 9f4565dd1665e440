"""The schema. Orders and results are JSON text, which keeps every float and big integer exactly."""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Identity,
    Index,
    Integer,
    MetaData,
    Row,
    Table,
    Text,
    Uuid,
    func,
    text,
)

AnyRow = Row[*tuple[Any, ...]]

metadata = MetaData(
    naming_convention={
        "pk": "%(table_name)s_pk",
        "fk": "%(table_name)s_%(column_0_name)s_fk",
        "uq": "%(table_name)s_%(column_0_name)s_unique",
        "ix": "%(table_name)s_%(column_0_N_name)s_index",
    }
)


def _stamp(name: str) -> Column[Any]:
    return Column(name, DateTime(timezone=True), nullable=False, server_default=func.clock_timestamp())


def _count(name: str) -> Column[Any]:
    return Column(name, Integer, nullable=False, server_default="0")


def _of_job() -> Column[Any]:
    return Column("job_id", Uuid, ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)


def _progress() -> list[Column[Any]]:
    numbers = ("objective", "lower_bound", "gap")
    return [
        Column("phase", Text, nullable=False, server_default="queued"),
        *(Column(name, Double) for name in numbers),
        Column("elapsed_seconds", Double, nullable=False, server_default="0"),
    ]


batches = Table(
    "batches",
    metadata,
    Column("id", Uuid, primary_key=True),
    Column("team", Text, nullable=False),
    Column("name", Text),
    Column("external_id", Text),
    _stamp("created_at"),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Uuid, primary_key=True),
    Column("serial", BigInteger, Identity(), nullable=False, unique=True),
    Column("team", Text, nullable=False),
    Column("name", Text),
    Column("external_id", Text),
    Column("batch_id", Uuid, ForeignKey("batches.id", ondelete="CASCADE")),
    Column("parent_id", Uuid, ForeignKey("jobs.id", ondelete="SET NULL")),
    Column("branches", Integer, nullable=False),
    Column("sizes", Integer, nullable=False),
    Column("time_limit_seconds", Double, nullable=False),
    Column("state", Text, nullable=False, server_default="queued"),
    Column("cancel_requested", Boolean, nullable=False, server_default="false"),
    _count("attempt"),
    _count("failures"),
    _count("last_event"),
    Column("worker", Text),
    Column("error", Text),
    Column("status", Text),
    Column("stop_reason", Text),
    *_progress(),
    _stamp("created_at"),
    _stamp("queued_at"),
    _stamp("published_at"),
    *(Column(name, DateTime(timezone=True)) for name in ("started_at", "heartbeat_at", "finished_at")),
    CheckConstraint("state IN ('queued', 'running', 'succeeded', 'failed', 'cancelled')", name="known_state"),
    CheckConstraint("(state IN ('queued', 'running')) = (finished_at IS NULL)", name="finished_has_time"),
    CheckConstraint("state <> 'running' OR heartbeat_at IS NOT NULL", name="running_has_heartbeat"),
    CheckConstraint("state <> 'succeeded' OR status IS NOT NULL", name="succeeded_has_result"),
    CheckConstraint("state <> 'failed' OR error IS NOT NULL", name="failed_has_reason"),
    Index(None, "team", "serial"),
    Index(None, "state", "serial"),
    Index(None, "team", "state", "serial"),
    Index(None, "external_id", "serial", postgresql_where=text("external_id IS NOT NULL")),
    Index(None, "batch_id", "serial", postgresql_where=text("batch_id IS NOT NULL")),
    Index(None, "parent_id", "serial", postgresql_where=text("parent_id IS NOT NULL")),
    Index(None, "queued_at", "serial", postgresql_where=text("state = 'queued'")),
    Index(None, "finished_at", postgresql_where=text("finished_at IS NOT NULL")),
)

orders = Table(
    "orders",
    metadata,
    _of_job(),
    Column("applied", Text, nullable=False),
    Column("given_rules", Text, nullable=False),
    Column("reading", Text),
    Column("start", Text),
)

results = Table(
    "results",
    metadata,
    _of_job(),
    Column("objective", Double),
    Column("body", Text, nullable=False),
)

events = Table(
    "events",
    metadata,
    _of_job(),
    Column("number", Integer, primary_key=True),
    _stamp("at"),
    Column("kind", Text, nullable=False),
    Column("state", Text, nullable=False),
    Column("detail", Text),
    *_progress(),
)

idempotency_keys = Table(
    "idempotency_keys",
    metadata,
    Column("team", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("fingerprint", Text, nullable=False),
    Column("job_id", Uuid, ForeignKey("jobs.id", ondelete="CASCADE"), index=True),
    Column("batch_id", Uuid, ForeignKey("batches.id", ondelete="CASCADE"), index=True),
    CheckConstraint("(job_id IS NULL) <> (batch_id IS NULL)", name="job_or_batch"),
)

api_keys = Table(
    "api_keys",
    metadata,
    Column("id", Text, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("team", Text, nullable=False),
    Column("name", Text),
    Column("operator", Boolean, nullable=False),
    _stamp("created_at"),
    Column("revoked_at", DateTime(timezone=True)),
)

workers = Table(
    "workers",
    metadata,
    Column("name", Text, primary_key=True),
    _stamp("started_at"),
    _stamp("heartbeat_at"),
)

counters = Table(
    "counters",
    metadata,
    Column("name", Text, primary_key=True),
    Column("label", Text, primary_key=True),
    Column("value", Double, nullable=False),
)

facts = Table(
    "facts",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),
)
