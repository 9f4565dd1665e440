"""`lotsmith read`: show how a demand table is read."""

from pathlib import Path
from typing import Annotated, Any

import typer

from app.cli.files import read_file, write_file
from app.cli.flags import faults_at_flags, with_flag_names, with_reading_flags
from app.cli.terminal import print_json
from lotsmith.errors import InputError
from lotsmith.exports import template as template_workbook
from lotsmith.tables import ReadOptions, read_demand


@with_reading_flags
def read(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="A CSV, TSV, xlsx, xls or ods file; - for standard input")
    ] = None,
    template: Annotated[
        Path | None, typer.Option(metavar="NEW.xlsx", help="Write a table to fill in, instead of reading one")
    ] = None,
    **flags: Any,
) -> None:
    """Print how a demand table is read: its sizes and branches, and what was taken and left out, as JSON."""
    with faults_at_flags(flags, {"/demand": file}):
        if template is not None and file is None:
            return _write_template(template)
        if file is None or template is not None:
            raise InputError.at("", "Give either a file to read, or --template and the name of a new file")
        options = ReadOptions.from_fields(flags)
        reading = read_demand(read_file(file), options)
    document = reading.model_dump(mode="json", exclude={"report": {"top_rows"}}, exclude_none=True)
    document["report"]["notes"] = list(map(with_flag_names, reading.report.notes))
    articles = document["articles"]
    if len(articles) == 1:
        document = {**articles[0], **(document if options.all_articles else {"report": document["report"]})}
    return print_json(document)


def _write_template(path: Path) -> None:
    if path.exists():
        raise InputError.at(str(path), "This file exists already; give the template a new name")
    write_file(path, template_workbook())
    typer.echo(f"Wrote {typer.format_filename(path)}", err=True)
