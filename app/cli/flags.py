"""A flag for each rule and each reading option, made from the same definitions that the API and the pages use."""

import inspect
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar

import typer

from app.cli.terminal import printable
from lotsmith.errors import Fault, InputError
from lotsmith.flat_rules import RULE_FIELDS, field_for_pointer
from lotsmith.tables import ReadOptions

Command = TypeVar("Command", bound=Callable[..., None])

ALIASES = {
    "time_limit_seconds": ["--time-limit"],
    "relative_gap": ["--relative-gap", "--gap"],
    "max_lot_types": ["--max-lot-types", "-k"],
    "sweep_up_to": ["--sweep-up-to", "--sweep"],
    "current_lot_types": ["--current-lot-types", "--compare"],
}
LOT_TYPE_FIELDS = ("catalogue", "required_lot_types", "current_lot_types")
PANELS = {"what_if": "What if", "options": "Search", "costs": "Costs", "scenarios": "Costs"}


def flag_names(field: str) -> list[str]:
    return ALIASES.get(field, ["--" + field.replace("_", "-")])


def with_rule_flags(command: Command) -> Command:
    """Give a command a flag for each of `RULE_FIELDS`. They arrive in its `**flags`, as text."""
    annotations = {}
    for name, field in RULE_FIELDS.items():
        table = "a table file, or text " * (name in LOT_TYPE_FIELDS)
        option = typer.Option(
            *flag_names(name),
            help=f"{field.label} ({table}such as {field.example})",
            metavar="VALUE",
            rich_help_panel=PANELS.get(field.path[0], "Rules (derived from the demand where left out)"),
        )
        annotations[name] = Annotated[str | None, option]
    return _with_parameters(command, annotations)


def with_reading_flags(command: Command) -> Command:
    """Give a command a flag for each field of `ReadOptions`. They arrive in its `**flags`."""
    annotations: dict[str, Any] = {}
    for name, field in ReadOptions.model_fields.items():
        kind: Any = bool if field.annotation is bool else list[str] if name == "article" else str
        option = typer.Option(
            *flag_names(name),
            help=field.description,
            metavar=None if kind is bool else "VALUE",
            rich_help_panel="Reading a table (worked out from the file where left out)",
        )
        annotations[name] = Annotated[kind | None, option]
    return _with_parameters(command, annotations)


@contextmanager
def faults_at_flags(flags: Mapping[str, Any], files: Mapping[str, object]) -> Iterator[None]:
    """Reword a refusal for the command line: it names the flag that was given, or the file under that pointer."""
    try:
        yield
    except InputError as error:
        raise InputError(
            Fault(
                pointer=printable(_place(fault.pointer, flags, files)), detail=printable(with_flag_names(fault.detail))
            )
            for fault in error.faults
        ) from None


def _place(pointer: str, flags: Mapping[str, Any], files: Mapping[str, object]) -> str:
    if files.get(pointer):
        return str(files[pointer])
    if (first := pointer.lstrip("/").partition("/")[0]) in (*ReadOptions.model_fields, "keep_lot_types"):
        return flag_names(first)[0]
    within = [name for name, field in RULE_FIELDS.items() if pointer and field.pointer.startswith(f"{pointer}/")]
    given = [name for name in within or [field_for_pointer(pointer) or ""] if flags.get(name) is not None]
    return ", ".join(flag_names(name)[0] for name in given) or pointer


def with_flag_names(detail: str) -> str:
    return re.sub(r"the option '([a-z_]+)'", lambda match: flag_names(match[1])[0], detail)


def _with_parameters(command: Command, annotations: Mapping[str, Any]) -> Command:
    signature = inspect.signature(command)
    own = [each for each in signature.parameters.values() if each.kind is not each.VAR_KEYWORD]
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
        for name, annotation in annotations.items()
    ]
    command.__signature__ = signature.replace(parameters=own + added)  # type: ignore[attr-defined]
    command.__annotations__ |= annotations
    return command
