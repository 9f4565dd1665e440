"""Writing to a terminal so that users' text stays text."""

import json
import sys
from typing import Any

import typer
from rich.console import Console


def printable(text: str) -> str:
    """`text` with control characters spelled out, so that it cannot steer a terminal."""
    return "".join(each if each.isprintable() or each == "\xa0" else ascii(each)[1:-1] for each in text)


def console(*, stderr: bool = False) -> Console:
    """A console that takes no markup from the text it prints, and survives a locale that cannot show it."""
    stream = sys.stderr if stderr else sys.stdout
    if reconfigure := getattr(stream, "reconfigure", None):
        reconfigure(errors="backslashreplace")
    width = None if stream.isatty() else 500
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False, width=width)


def json_bytes(document: dict[str, Any]) -> bytes:
    """UTF-8 JSON with one line for each branch, lot-type or column."""
    return (_laid_out(document, "") + "\n").encode()


def print_json(document: dict[str, Any]) -> None:
    typer.echo(json_bytes(document), nl=False)


def _laid_out(value: Any, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        entries = (f"{inner}{_one_line(name)}: {_laid_out(each, inner)}" for name, each in value.items())
        return "{\n" + ",\n".join(entries) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        whole_documents = {"branches", "result", "assignments"} & value[0].keys()
        entries = (inner + (_laid_out(each, inner) if whole_documents else _one_line(each)) for each in value)
        return "[\n" + ",\n".join(entries) + f"\n{indent}]"
    return _one_line(value)


def _one_line(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if text.isprintable() else json.dumps(value)
