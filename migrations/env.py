"""Alembic's entry point. `lotsmith migrate` passes its connection; the `alembic` command uses the settings."""

from alembic import context
from sqlalchemy import Connection

from app.settings import load_settings, required
from app.store.database import Database
from app.store.tables import metadata


def run(connection: Connection) -> None:
    context.configure(connection=connection, target_metadata=metadata, compare_server_default=True)
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    run(given)
else:
    with Database(required(load_settings().database_url, "DATABASE_URL")).transaction() as own:
        run(own)
