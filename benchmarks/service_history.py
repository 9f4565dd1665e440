"""Fills a database with copies of its finished jobs, as years of use would."""

import psycopg

from app.store.tables import events, jobs, orders, results


def grow_history(database_url: str, total: int) -> None:
    """Copies get their own id and reference, and the order, result and events of their original."""
    with psycopg.connect(database_url, autocommit=True) as connection:
        [(stored,)] = connection.execute("SELECT count(*) FROM jobs")
        connection.execute(
            "CREATE TEMP TABLE copies AS SELECT gen_random_uuid() AS copy, id AS original "
            "FROM generate_series(1, %s), jobs WHERE finished_at IS NOT NULL LIMIT %s",
            [total // stored, total - stored],
        )
        for table in (jobs, orders, results, events):
            key = "id" if table is jobs else "job_id"
            names = [column.name for column in table.columns if column.name != "serial"]
            values = [{key: "copy", "external_id": "copy::text"}.get(name, name) for name in names]
            connection.execute(
                f"INSERT INTO {table.name} ({', '.join(names)}) "
                f"SELECT {', '.join(values)} FROM copies JOIN {table.name} ON {key} = original"
            )
        connection.execute("VACUUM ANALYZE")
        connection.execute("CHECKPOINT")
