"""Migrating the database, and telling whether it is migrated."""

from functools import cache
from importlib.resources import files

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, func, select, text

from app.errors import SetupError
from app.store.database import Database

_MIGRATION_LOCK = 0x4C4F5453


def alembic_config(connection: Connection | None = None) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(files("migrations")).replace("%", "%%"))
    return config


def migrate(database: Database) -> None:
    """Bring the schema up to date in one transaction. Several callers at once take turns."""
    with database.transaction() as connection:
        if (encoding := connection.scalar(text("SHOW server_encoding"))) not in ("UTF8", "SQL_ASCII"):
            raise SetupError(f"The database's encoding, {encoding}, cannot hold all text; create it with ENCODING UTF8")
        connection.execute(text("SET LOCAL statement_timeout = 0"))
        connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        if _revision(connection) not in (None, *_revisions()):
            raise SetupError("The database was migrated by a newer Lotsmith; upgrade this one")
        command.upgrade(alembic_config(connection), "head")


def schema_fault(database: Database) -> str | None:
    """Why this code cannot work on the database's schema, if it cannot."""
    with database.read() as connection:
        revision = _revision(connection)
    if revision == _revisions()[0]:
        return None
    if revision is None or revision in _revisions():
        return "The database is not migrated; run `lotsmith migrate`"
    return "The database was migrated by a newer Lotsmith; upgrade this one"


def _revision(connection: Connection) -> str | None:
    return MigrationContext.configure(connection).get_current_revision()


@cache
def _revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory.from_config(alembic_config()).walk_revisions()]
