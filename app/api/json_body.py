"""JSON from a request, refused early and cheaply where it is broken or far too large to be an order."""

from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import from_json

from app.settings import Settings
from lotsmith.errors import Fault, InputError
from lotsmith.order import Branch

BRANCHES_AT_ONCE = 250

_BRANCHES = TypeAdapter(dict[int, Branch])
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))

Model = TypeVar("Model", bound=BaseModel)


def parse_object(text: bytes, settings: Settings, pointer: str = "") -> dict[str, Any]:
    if _depth(text) > settings.max_json_depth:
        raise InputError.at(pointer, f"The JSON is nested deeper than the limit of {settings.max_json_depth} levels")
    try:
        data = from_json(text.removeprefix(b"\xef\xbb\xbf"))
    except ValueError as error:
        raise InputError.at(pointer, f"This is not valid JSON in UTF-8: {error}") from None
    if not isinstance(data, dict):
        raise InputError.at(pointer, "The JSON must be an object")
    return data


def validated(model: type[Model], data: Any, pointer: str = "") -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise within(pointer, InputError.from_validation(error)) from None


def within(pointer: str, error: InputError) -> InputError:
    return InputError(Fault(pointer=pointer + fault.pointer, detail=fault.detail) for fault in error.faults)


def screened(order: dict[str, Any], settings: Settings, pointer: str = "") -> dict[str, Any]:
    """An order's JSON with its branches validated a few at a time, so that millions of faults are never collected."""
    branches, sizes = order.get("branches"), order.get("sizes")
    for name, rows, most in (("branches", branches, settings.max_branches), ("sizes", sizes, settings.max_sizes)):
        if isinstance(rows, list) and len(rows) > most:
            raise InputError.at(f"{pointer}/{name}", f"The number of {name} is {len(rows):,}; the limit is {most:,}")
    rules = {name: value for name, value in order.items() if name != "branches"}
    _refuse_bulk([rules], (settings.max_catalogue + 1000) * (settings.max_sizes + 1), pointer)
    if not isinstance(branches, list):
        return order
    checked: list[Branch] = []
    for first in range(0, len(branches), BRANCHES_AT_ONCE):
        some = branches[first : first + BRANCHES_AT_ONCE]
        _refuse_bulk(some, BRANCHES_AT_ONCE * 3 * (settings.max_sizes + 2), f"{pointer}/branches")
        try:
            checked += _BRANCHES.validate_python(dict(enumerate(some, first))).values()
        except ValidationError as error:
            raise within(f"{pointer}/branches", InputError.from_validation(error)) from None
    return order | {"branches": checked}


def _refuse_bulk(values: Iterable[Any], most: int, pointer: str) -> None:
    """Refuse more than `most` values within four levels, which is as deep as an order goes."""
    for _ in range(4):
        groups = [each.values() if type(each) is dict else each for each in values if type(each) in (dict, list)]
        if (most := most - sum(map(len, groups))) < 0:
            raise InputError.at(pointer, "There are far more values here than an order within the limits can have")
        values = [value for group in groups for value in group]


def _depth(text: bytes) -> int:
    marks = np.frombuffer(text.replace(b"\\\\", b"").replace(b'\\"', b"").translate(None, _NOT_STRUCTURE), np.uint8)
    is_quote = marks == ord('"')
    brackets = marks[~is_quote & ~np.logical_xor.accumulate(is_quote)]
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    return int(np.cumsum(steps, dtype=np.int32).max(initial=0))
