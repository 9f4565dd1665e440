"""The `lotsmith` command."""

import sys
from importlib import import_module
from importlib.metadata import version
from typing import Annotated

import typer

# Only the module of the command that is asked for is imported, so that each starts fast.
COMMANDS = {
    "serve": "roles",
    "solve": "solve",
    "read": "read",
    "keys": "keys",
    "backup": "backup",
    "restore": "backup",
    "api": "roles",
    "worker": "roles",
    "migrate": "roles",
    "warm-up": "roles",
    "check": "check",
}


def main() -> None:
    from app.errors import Refusal, SetupError
    from lotsmith.errors import InputError

    try:
        _commands(sys.argv[1:2])(prog_name="lotsmith")
    except (InputError, SetupError, Refusal) as error:
        lines = (line if line.isprintable() else repr(line)[1:-1] for line in str(error).split("\n"))
        typer.echo("\n".join(lines), err=True)
        sys.exit(2)


def _commands(asked: list[str]) -> typer.Typer:
    cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    cli.callback()(_lotsmith)
    for name in [each for each in asked if each in COMMANDS] or COMMANDS:
        command = getattr(import_module(f"app.cli.{COMMANDS[name]}"), name.replace("-", "_"))
        if isinstance(command, typer.Typer):
            cli.add_typer(command, name=name)
        else:
            cli.command(name)(command)
    return cli


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"lotsmith {version('lotsmith')}")
        raise typer.Exit


def _lotsmith(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version")] = False,
) -> None:
    """Prepack (lot-type) design, with a proof of how good the plan is."""
