"""The rules of an order as flat text fields, as forms, multipart uploads and command-line flags carry them."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from lotsmith.errors import Fault, InputError, pointer_to
from lotsmith.order import Rules

LONGEST_RANGE = 10_000
DERIVE = "auto"


def _whole(text: str) -> int:
    if re.fullmatch(r"[1-9][0-9]{0,2}([ ,.'_\xa0])[0-9]{3}(\1[0-9]{3}){0,5}", text):
        return int(re.sub(r"\D", "", text))
    if not (match := re.fullmatch(r"([0-9]{1,19})(\.00?)?", text)):
        raise ValueError(f"'{text[:40]}' is not a whole number of 0 or more")
    return int(match[1])


def _number(text: str) -> float:
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        raise ValueError(f"'{text}' is ambiguous: write {text.replace(',', '')} or {text.replace(',', '.')}")
    if not re.fullmatch(r"([0-9]{1,30}([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?", text):
        raise ValueError(f"'{text[:40]}' is not a number of 0 or more")
    return float(text.replace(",", "."))


def _share(text: str) -> float:
    return _number(text[:-1].strip()) / 100 if text.endswith("%") else _number(text)


def _parts(text: str, separators: str) -> list[str]:
    parts = [part.strip() for part in re.split(f"[{separators}]", text.strip().strip("[]")) if part.strip()]
    if not parts:
        raise ValueError(f"'{text[:40]}' holds no numbers")
    return parts


def _number_set(text: str) -> list[int]:
    found: set[int] = set()
    for part in _parts(re.sub(r" ?(?:-|–|\.\.) ?", "-", " ".join(text.split())), ",; "):
        if not (match := re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", part)):
            raise ValueError(f"'{part[:40]}' is neither a whole number nor a range such as 1-8")
        first, last = int(match[1]), int(match[2] or match[1])
        if first > last:
            raise ValueError(f"The range '{part}' runs backward")
        if len(found) + last - first >= LONGEST_RANGE:
            raise ValueError(f"That is more than {LONGEST_RANGE:,} numbers")
        found.update(range(first, last + 1))
    return sorted(found)


def _per_size(text: str) -> int | list[int]:
    values = [_whole(part) for part in _parts(text, r",;\s")]
    return values[0] if len(values) == 1 else values


def _lot_types(text: str) -> list[list[int]]:
    rows = _parts(text.replace("]", ";").replace("[", " "), ";|\r\n")
    return [[_whole(part) for part in _parts(re.sub(r"(?<=\d)-(?=\d)", ",", row), r",:/\s")] for row in rows]


def _scenarios(text: str) -> list[dict[str, float]]:
    pairs = [part.split(":") for part in _parts(text, ";\r\n" if re.search("[;\n]", text) else ",")]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError("Write each scenario as probability:factor, such as 0.25:0.7; 0.5:1; 0.25:1.3")
    return [{"probability": _share(first.strip()), "factor": _share(second.strip())} for first, second in pairs]


def _write(value: Any) -> str:
    if isinstance(value, dict):
        return f"{_write(value['probability'])}:{_write(value['factor'])}"
    if isinstance(value, list):
        return ("; " if value and isinstance(value[0], list | dict) else ",").join(map(_write, value))
    return str(value).removesuffix(".0")


def _write_set(values: list[int]) -> str:
    runs = [[value for _, value in run] for _, run in groupby(enumerate(sorted(set(values))), lambda at: at[1] - at[0])]
    return ",".join(f"{run[0]}-{run[-1]}" if len(run) > 2 else _write(run) for run in runs)


@dataclass(frozen=True)
class RuleField:
    pointer: str
    label: str
    example: str
    parse: Callable[[str], Any]
    write: Callable[[Any], str] = _write

    @property
    def path(self) -> list[str]:
        return self.pointer.split("/")[1:]


RULE_FIELDS = {
    "max_lot_types": RuleField("/max_lot_types", "Most lot-types", "4", _whole),
    "multiplicities": RuleField("/multiplicities", "Lots that a branch may get", "1-8", _number_set, _write_set),
    "min_per_size": RuleField("/pieces_per_size/min", "Fewest pieces of a size in a lot", "0", _per_size),
    "max_per_size": RuleField("/pieces_per_size/max", "Most pieces of a size in a lot", "2,3,3,2", _per_size),
    "min_per_lot": RuleField("/pieces_per_lot/min", "Fewest pieces in a lot", "4", _whole),
    "max_per_lot": RuleField("/pieces_per_lot/max", "Most pieces in a lot", "12", _whole),
    "allowed_per_lot": RuleField("/pieces_per_lot/allowed", "Permitted lot totals", "6,8,12", _number_set, _write_set),
    "min_supply": RuleField("/total_supply/min", "Fewest pieces in all", "9500", _whole),
    "max_supply": RuleField("/total_supply/max", "Most pieces in all", "10500", _whole),
    "cost_over": RuleField("/costs/over", "Cost of a piece over", "1", _number),
    "cost_under": RuleField("/costs/under", "Cost of a piece short", "3", _number),
    "cost_per_lot": RuleField("/costs/per_lot", "Handling cost of a lot", "0.2", _number),
    "cost_per_lot_type": RuleField("/costs/per_lot_type", "Cost of a lot-type", "25", _number),
    "presentation_minimum": RuleField("/presentation_minimum", "Presentation minimum per size", "1", _per_size),
    "scenarios": RuleField("/scenarios", "Scenarios (probability:factor)", "0.25:0.7; 0.5:1; 0.25:1.3", _scenarios),
    "catalogue": RuleField("/catalogue", "The only lot-types on offer", "1,2,2,1; 0,1,2,2", _lot_types),
    "required_lot_types": RuleField("/required_lot_types", "Required lot-types", "1,2,2,1", _lot_types),
    "sweep_up_to": RuleField("/what_if/sweep_up_to", "Also solve for 1 up to this many lot-types", "6", _whole),
    "current_lot_types": RuleField("/what_if/current_lot_types", "Today's packs", "1,2,2,1; 1,1,1,1", _lot_types),
    "time_limit_seconds": RuleField("/options/time_limit_seconds", "Time limit in seconds", "60", _number),
    "relative_gap": RuleField("/options/relative_gap", "Stop once the proven gap is at most", "0.5%", _share),
    "method": RuleField("/options/method", "Method (auto or reference)", "auto", str),
    "threads": RuleField("/options/threads", "Solver threads", "2", _whole),
}


def rules_from_fields(fields: Mapping[str, str]) -> dict[str, Any]:
    """The rules as an order holds them. A blank field is left out. Raises `InputError`, also for an unknown name."""
    rules: dict[str, Any] = {}
    for field, value in _parsed(fields):
        if value is not None:
            _put(rules, field, value)
    return rules


def changes_from_fields(fields: Mapping[str, str]) -> dict[str, Any]:
    """Changes for `lotsmith.revise`: a field that is blank or 'auto' drops its rule, and one not given keeps it."""
    changes: dict[str, Any] = {}
    for field, value in _parsed(fields):
        _put(changes, field, value)
    return changes


def fields_from_rules(rules: Rules | Mapping[str, Any]) -> dict[str, str]:
    """The inverse of `rules_from_fields`, with a field for each rule that is set."""
    data = rules.model_dump(mode="json", include=set(Rules.model_fields)) if isinstance(rules, Rules) else rules
    fields = {}
    for name, field in RULE_FIELDS.items():
        value: Any = data
        for step in field.path:
            value = (value or {}).get(step)
        if value is not None and value != []:
            fields[name] = field.write(value)
    return fields


def field_for_pointer(pointer: str) -> str | None:
    """The field at which to show a fault: the one that holds its place, or else the first within that place."""
    for name, field in RULE_FIELDS.items():
        if pointer and (f"{pointer}/".startswith(f"{field.pointer}/") or field.pointer.startswith(f"{pointer}/")):
            return name
    return None


def _parsed(fields: Mapping[str, str]) -> list[tuple[RuleField, Any]]:
    parsed, faults = [], []
    for name, text in fields.items():
        if (field := RULE_FIELDS.get(name)) is None:
            faults.append(Fault(pointer=pointer_to([name]), detail="There is no rule of this name"))
            continue
        try:
            parsed.append((field, None if text.strip().lower() in ("", DERIVE) else field.parse(text.strip())))
        except ValueError as error:
            faults.append(Fault(pointer=field.pointer, detail=str(error)))
    if faults:
        raise InputError(faults)
    return parsed


def _put(rules: dict[str, Any], field: RuleField, value: Any) -> None:
    *groups, last = field.path
    for group in groups:
        rules = rules.setdefault(group, {})
    rules[last] = value
