"""`lotsmith check`: health checks for a container, which has no other tools. Status 0 means healthy."""

import socket
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from typing import Annotated

import typer

from app.cli.common import database_needed
from app.errors import SetupError

check = typer.Typer(help="Tell whether this machine's API or worker is healthy.", no_args_is_help=True)


@check.command()
def api(port: Annotated[int, typer.Option(min=1, max=65535)] = 8000) -> None:
    """Healthy if /readyz on loopback says so."""
    with closing(HTTPConnection("127.0.0.1", port, timeout=10)) as connection:
        try:
            connection.request("GET", "/readyz")
            response = connection.getresponse()
            _report(response.status == 200, response.read().decode(errors="replace"))
        except (OSError, HTTPException) as error:
            _report(False, f"The API does not answer on port {port}: {error}")


@check.command()
def worker() -> None:
    """Healthy if a worker on this host has a fresh heartbeat in the database."""
    from app.jobs.overview import live_workers
    from app.service import Service
    from app.settings import load_settings

    try:
        with database_needed(), closing(Service(load_settings())) as service:
            here = [each for each in live_workers(service) if each.name.startswith(f"{socket.gethostname()}:")]
        _report(bool(here), f"Live workers on this host: {len(here)}")
    except SetupError as error:
        _report(False, str(error))


def _report(healthy: bool, text: str) -> None:
    typer.echo(text, err=not healthy)
    raise typer.Exit(0 if healthy else 1)
