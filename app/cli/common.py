"""What the commands that work on the service's data share."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from app.errors import SetupError

DataDir = Annotated[
    Path | None,
    typer.Option(metavar="D", help="The folder of the embedded database", show_default="./lotsmith-data"),
]


@contextmanager
def database_needed() -> Iterator[None]:
    """Turns a database that is unreachable, or refuses, into a message."""
    from sqlalchemy.exc import DBAPIError

    from app.store.database import cause_of

    try:
        yield
    except DBAPIError as error:
        raise SetupError(f"Cannot use the database: {cause_of(error)}") from None
