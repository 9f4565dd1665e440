"""`lotsmith serve`, and the commands that run one role each."""

import os
import socket
from contextlib import closing
from typing import Annotated

import typer

from app.cli.common import DataDir, database_needed
from app.logs import configure_logging
from app.processes import python_module
from app.settings import load_settings, required

Host = Annotated[str, typer.Option(metavar="H", help="The address to listen on; any but loopback needs API keys")]
Port = Annotated[int, typer.Option(metavar="P", min=0, max=65535, help="0 takes any free port")]


def serve(
    host: Host = "127.0.0.1",
    port: Port = 8000,
    data_dir: DataDir = None,
    workers: Annotated[int, typer.Option(metavar="N", min=0, max=32, help="How many jobs are solved at once")] = 1,
    example: Annotated[bool, typer.Option(help="Queue an example order on the very first start")] = False,
) -> None:
    """Run the whole service: database, queue, API, pages and workers."""
    from app.embedded.serve import serve

    settings = load_settings(data_dir)
    configure_logging(settings.log_level)
    with database_needed():
        serve(settings, host, port, workers, example, typer.echo)


def api(
    host: Host = "127.0.0.1", port: Port = 8000, socket_fd: Annotated[int | None, typer.Option(hidden=True)] = None
) -> None:
    """Run the API and the pages, on LOTSMITH_DATABASE_URL and LOTSMITH_BROKER_URL."""
    from app.api.listening import listen
    from app.api.server import run_api

    settings = load_settings()
    configure_logging(settings.log_level)
    with listen(host, port) if socket_fd is None else socket.socket(fileno=socket_fd) as listener, database_needed():
        run_api(settings, listener)


def worker() -> None:
    """Solve queued jobs, one at a time, on LOTSMITH_DATABASE_URL and LOTSMITH_BROKER_URL."""
    command = python_module("worker")
    os.execv(command[0], command)


def migrate() -> None:
    """Bring the schema at LOTSMITH_DATABASE_URL up to date, and add LOTSMITH_OPERATOR_KEY if that is set."""
    from app.access.keys import Keys
    from app.store import schema
    from app.store.database import Database

    settings = load_settings()
    with database_needed(), closing(Database(required(settings.database_url, "DATABASE_URL"))) as database:
        schema.migrate(database)
        if settings.operator_key:
            Keys(database).adopt_operator_key(settings.operator_key.get_secret_value())
    typer.echo("The database is up to date.")


def warm_up() -> None:
    """Compile the solver's kernels now, so that no later start has to."""
    import lotsmith

    typer.echo("Loading the solver. The first time compiles it, which can take a minute or two.")
    lotsmith.warm_up()
    typer.echo("The solver is ready.")
