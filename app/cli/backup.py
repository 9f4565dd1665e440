"""`lotsmith backup` and `lotsmith restore`, for the embedded database."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.common import DataDir, database_needed
from app.settings import load_settings

File = Annotated[Path, typer.Argument(metavar="FILE")]


def backup(file: File, data_dir: DataDir = None) -> None:
    """Write all jobs and keys of a data folder to a file; the service may be running."""
    from app.embedded.backups import write_backup

    with database_needed():
        write_backup(load_settings(data_dir), file)
    typer.echo(f"Wrote {typer.format_filename(file)}")


def restore(file: File, data_dir: DataDir = None) -> None:
    """Make a new data folder from a backup."""
    from app.embedded.backups import restore_backup

    settings = load_settings(data_dir)
    with database_needed():
        restore_backup(settings, file)
    typer.echo(f"Restored into {typer.format_filename(settings.data_dir)}")
