"""The database for a one-off command, whether it is an outside one, embedded and running, or embedded and at rest."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager

from app.embedded.folder import FolderInUse, locked_folder, read_record
from app.embedded.postgres import Postgres
from app.errors import SetupError
from app.settings import Settings
from app.store.database import Database
from app.store.schema import migrate, schema_fault


@contextmanager
def reach_database(settings: Settings, *, create: bool = False) -> Iterator[Database]:
    """With `create`, a data folder that does not exist yet is set up."""
    with ExitStack() as stack:
        database = stack.enter_context(closing(Database(settings.database_url or _embedded(settings, create, stack))))
        if create and not settings.database_url:
            migrate(database)
        if create and (fault := schema_fault(database)):
            raise SetupError(fault)
        yield database


def _embedded(settings: Settings, create: bool, stack: ExitStack) -> str:
    if not create and not (settings.data_dir.expanduser() / "postgres").exists():
        raise SetupError(
            f"There is no data in {settings.data_dir.absolute()}; give --data-dir or LOTSMITH_DATABASE_URL"
        )
    try:
        postgres = Postgres(stack.enter_context(locked_folder(settings.data_dir)))
    except FolderInUse:
        if url := read_record(settings.data_dir).get("database_url"):
            return url
        raise
    postgres.start()
    return postgres.url
