"""Running totals for the metrics. They live in the database, so they span all workers and outlast deleted jobs."""

from collections import defaultdict

from sqlalchemy import Connection, select
from sqlalchemy.dialects.postgresql import insert

from app.store.tables import counters

SOLVE_BUCKETS = ("0.1", "0.5", "1", "5", "15", "60", "300", "900", "3600", "+Inf")

_insert = insert(counters)
_ADD = _insert.on_conflict_do_update(
    index_elements=[counters.c.name, counters.c.label], set_={"value": counters.c.value + _insert.excluded.value}
)


def count_retry(connection: Connection, cause: str) -> None:
    _add(connection, [("retries", cause, 1)])


def count_finished(connection: Connection, state: str, status: str | None, solve_seconds: float | None) -> None:
    amounts = [("finished", f"{state}/{status or 'none'}", 1.0)]
    if solve_seconds is not None:
        bucket = next(bound for bound in SOLVE_BUCKETS if solve_seconds <= float(bound))
        amounts += [("solve_bucket", bucket, 1), ("solve_seconds", "", solve_seconds)]
    _add(connection, amounts)


def read_counters(connection: Connection) -> dict[str, dict[str, float]]:
    """Values by name and label."""
    values: dict[str, dict[str, float]] = defaultdict(dict)
    for row in connection.execute(select(counters)):
        values[row.name][row.label] = row.value
    return values


def _add(connection: Connection, amounts: list[tuple[str, str, float]]) -> None:
    """Rows are always locked in the order of their names, so two transactions cannot deadlock."""
    connection.execute(_ADD, [{"name": name, "label": label, "value": value} for name, label, value in sorted(amounts)])
