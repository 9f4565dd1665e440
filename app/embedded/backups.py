"""Backups of the embedded database, in pg_dump's custom format."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import IO, Any

from psycopg.conninfo import conninfo_to_dict, make_conninfo

from app.embedded.folder import locked_folder
from app.embedded.postgres import Postgres, install_folder
from app.embedded.reach import reach_database
from app.errors import SetupError
from app.settings import Settings


def write_backup(settings: Settings, file: Path) -> None:
    """An earlier file of this name is replaced only by a complete one."""
    _require_embedded(settings)
    try:
        with reach_database(settings) as database, tempfile.TemporaryDirectory(dir=file.parent) as scratch:
            draft = Path(scratch, "backup")
            draft.touch(mode=0o600)
            _run("pg_dump", database.url, "--format=custom", f"--file={draft}")
            draft.replace(file)
    except OSError as error:
        raise SetupError(f"Cannot write {file}: {error.strerror}") from None


def restore_backup(settings: Settings, file: Path) -> None:
    """Never overwrites data, and leaves no database behind if it fails."""
    _require_embedded(settings)
    try:
        dump = file.open("rb")
    except OSError as error:
        raise SetupError(f"Cannot read {file}: {error.strerror}") from None
    with dump, locked_folder(settings.data_dir) as folder:
        if (folder.path / "postgres").exists():
            raise SetupError(f"{folder.path} already holds data; restore into a new folder with --data-dir")
        try:
            postgres = Postgres(folder)
            postgres.start()
            _run("pg_restore", postgres.url, "--no-owner", "--no-privileges", "--single-transaction", stdin=dump)
        except BaseException:
            folder.release()
            shutil.rmtree(folder.path / "postgres", ignore_errors=True)
            raise


def _require_embedded(settings: Settings) -> None:
    if settings.database_url:
        raise SetupError("LOTSMITH_DATABASE_URL is set. Use pg_dump and pg_restore on an outside database")


def _run(program: str, url: str, *flags: str, stdin: IO[bytes] | None = None) -> None:
    """The password goes through the environment, since anyone can read a command line."""
    place: dict[str, Any] = conninfo_to_dict(url)
    environment = os.environ | {"PGPASSWORD": place.pop("password")}
    command = [str(install_folder() / "bin" / program), f"--dbname={make_conninfo(**place)}", *flags]
    done = subprocess.run(command, stdin=stdin, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise SetupError(done.stderr.strip())
