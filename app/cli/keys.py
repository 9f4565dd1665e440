"""`lotsmith keys`: API keys, in the outside database if one is set, and else in the data folder."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from app.access.caller import DEFAULT_TEAM
from app.access.keys import Keys
from app.cli.common import DataDir, database_needed
from app.embedded.reach import reach_database
from app.settings import load_settings

keys = typer.Typer(help="Create, list and revoke API keys.", no_args_is_help=True)
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON")]


@keys.command()
def create(
    team: Annotated[str, typer.Option(help="The team whose jobs the key submits and sees")] = DEFAULT_TEAM,
    name: Annotated[str | None, typer.Option(help="A note on who or what uses the key")] = None,
    operator: Annotated[bool, typer.Option("--operator", help="Let it see all teams' jobs, and the metrics")] = False,
    data_dir: DataDir = None,
    as_json: AsJson = False,
) -> None:
    """Make a key and print it, this once. From the first key on, every request needs one."""
    settings = load_settings(data_dir)
    with _keys(data_dir, create=True) as store:
        key, token = store.create(team, name, operator)
    typer.echo(json.dumps(key.model_dump(mode="json") | {"key": token}) if as_json else token)
    place = "the database at LOTSMITH_DATABASE_URL" if settings.database_url else settings.data_dir.absolute()
    typer.echo(f"Added key {key.id} for team {key.team!r} to {place}. It cannot be shown again.", err=True)


@keys.command("list")
def list_keys(data_dir: DataDir = None, as_json: AsJson = False) -> None:
    """Show each key's id, team and state, but never the key."""
    with _keys(data_dir) as store:
        found = store.all()
    if as_json:
        return typer.echo(json.dumps([key.model_dump(mode="json") for key in found]))
    table = Table("id", "team", "name", "role", "created", "revoked", box=None)
    for key in found:
        dates = (f"{when:%Y-%m-%d}" if when else "" for when in (key.created_at, key.revoked_at))
        table.add_row(key.id, Text(key.team), Text(key.name or ""), "operator" if key.operator else "member", *dates)
    return Console().print(table if found else "There are no keys, so the service answers on loopback only.")


@keys.command()
def revoke(key_id: Annotated[str, typer.Argument(metavar="ID")], data_dir: DataDir = None) -> None:
    """End a key's access at once."""
    with _keys(data_dir) as store:
        store.revoke(key_id)
    typer.echo(f"Revoked key {key_id}.")


@contextmanager
def _keys(data_dir: Path | None, create: bool = False) -> Iterator[Keys]:
    with database_needed(), reach_database(load_settings(data_dir), create=create) as database:
        yield Keys(database)
