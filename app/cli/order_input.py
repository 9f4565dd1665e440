"""The orders that `lotsmith solve` is asked for: a file, an earlier result, and the flags on top of both."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from app.cli.files import is_json, parse_json, read_file
from app.cli.flags import LOT_TYPE_FIELDS, flag_names
from app.cli.result_summary import reading_lines
from app.cli.terminal import printable
from lotsmith.arrays import OrderArrays
from lotsmith.errors import InputError
from lotsmith.flat_rules import DERIVE, RULE_FIELDS, changes_from_fields
from lotsmith.order import Order, Rules, parse_order
from lotsmith.result import Result
from lotsmith.revision import revise
from lotsmith.tables import ReadOptions, build_orders, read_lot_types, with_tables
from lotsmith.tables.side_tables import SHARED_OPTIONS


@dataclass(frozen=True)
class Request:
    order: Order
    start: Result | None = None


def lot_type_files(flags: Mapping[str, Any]) -> dict[str, Path]:
    """The lot-type flags that name a file, as against those that spell the lot-types out."""
    return {
        name: Path(text)
        for name in LOT_TYPE_FIELDS
        if (text := flags.get(name)) and text != DERIVE and not re.fullmatch(r"[\d\s,;:|\[\]/.-]+", text)
    }


def load_orders(
    file: Path, stock: Path | None, name: str | None, flags: Mapping[str, Any]
) -> tuple[list[Order], list[str]]:
    """The orders in a JSON file or a demand table, and what there is to say about how tables were read."""
    data, held, options = read_file(file), read_file(stock) if stock else None, ReadOptions.from_fields(flags)
    if not is_json(data) and file.suffix.lower() != ".json":
        orders, reading = build_orders(data, {}, options, name=name, stock=held)
        if str(file) != "-" and orders[0].name is None:
            orders[0].name = printable(file.stem)[:200]
        return orders, reading_lines(reading.report)
    usable = set() if held is None else SHARED_OPTIONS | {"article"}
    if given := sorted(options.model_dump(exclude_defaults=True).keys() - usable):
        raise InputError.at(flag_names(given[0])[0], "This flag is for demand tables, but the file is a JSON order")
    if not isinstance(document := parse_json(data, file), dict):
        raise InputError.at(str(file), "An order is a JSON object with 'sizes' and 'branches'")
    order = parse_order(document | ({"name": name} if name else {}))
    notes: list[str] = []
    return [order if held is None else with_tables(order, stock=held, options=options, notes=notes)], notes


def apply_flags(
    orders: list[Order], flags: Mapping[str, Any], earlier: Path | None, keep_lot_types: bool
) -> list[Request]:
    """Flags win over the rules in the file, and those over the rules of the earlier result."""
    if keep_lot_types and earlier is None:
        raise InputError.at("/keep_lot_types", "Name the result whose lot-types to keep, with --from")
    tables = {name: read_file(path) for name, path in lot_type_files(flags).items()}
    fields = {name: flags[name] for name in RULE_FIELDS if flags.get(name) is not None and name not in tables}
    results = _earlier_results(earlier, orders) if earlier else [None] * len(orders)
    requests = []
    for order, previous in zip(orders, results, strict=True):
        for name, table in tables.items():
            lot_types = read_lot_types(table, order.sizes, pointer=f"/{name}")
            fields[name] = RULE_FIELDS[name].write(lot_types)
        base = _with_earlier_rules(order, previous) if previous else order
        changed = revise(base, changes_from_fields(fields), previous, keep_lot_types=keep_lot_types)
        requests.append(Request(changed, previous))
    return requests


def _earlier_results(path: Path, orders: list[Order]) -> list[Result | None]:
    refusal = InputError.at(str(path), "This is no result; save one with --output plan.json")
    if not is_json(data := read_file(path)):
        raise refusal
    document = parse_json(data, path)
    try:
        if "articles" not in document:
            return [Result.model_validate(document)] * len(orders)
        by_name = {each["name"]: Result.model_validate(each["result"]) for each in document["articles"]}
    except (ValidationError, KeyError, TypeError):
        raise refusal from None
    if missing := [order.name for order in orders if order.name not in by_name]:
        raise InputError.at(str(path), f"There is no result for '{missing[0]}' in this file")
    return [by_name[order.name] for order in orders]


def _with_earlier_rules(order: Order, previous: Result) -> Order:
    """The earlier supply window was set for the earlier demand, so it is derived anew if that has changed."""
    by_size = previous.fit.by_size if previous.fit else []
    if by_size and (sizes := [each.size for each in by_size]) != order.sizes:
        detail = f"The earlier result is for the sizes {', '.join(sizes)}, but this order has {', '.join(order.sizes)}"
        raise InputError.at("--from", detail)
    if any(each.stock for each in by_size) and all(branch.stock is None for branch in order.branches):
        raise InputError.at("--from", "The earlier result counted on stock; give it again with --stock")
    own = order.model_dump(mode="json", include=set(Rules.model_fields), exclude_unset=True)
    base = parse_order(
        order.model_dump(mode="json", exclude=set(Rules.model_fields)) | previous.rules.model_dump(mode="json")
    )
    demand = OrderArrays.of(base).expected_demand.sum(axis=0)
    same = not by_size or (
        len(previous.assignments) == len(order.branches)
        and all(math.isclose(each.demand, now) for each, now in zip(by_size, demand, strict=True))
    )
    return revise(base, own if same else {"total_supply": None} | own)
