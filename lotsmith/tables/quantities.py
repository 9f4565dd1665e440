"""Cells as quantities: decimal marks, thousands separators, and the marks for none."""

import math
import re
import unicodedata
from collections.abc import Iterable

from lotsmith.tables.grid import Cell, label

Readings = tuple[float | None, float | None]

LARGEST = 1e15
NONE_MARKS = frozenset(["", "-", "--", "–", "—", "−", "‐", "‑", "x", "X", "×"])
DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[./-]\d\d?[./-]\d{2,4}|\d\d?[-. ]+[^\W\d]{3}|[^\W\d]{3}-\d\d", re.DOTALL)
ERROR = re.compile(r"#(N/A|N/D|NV|[¡¿]?[\w/]+[!?])|##+|Err:\d+")
MONTHS = r"jan|feb|mar|mär|mrz|apr|may|mai|jun|jul|aug|sep|oct|okt|nov|dec|dez"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = (
        rf"[0-9]*|[1-9][0-9]{{0,2}}([{thousands} '’])[0-9]{{3}}(?:\2[0-9]{{3}})*|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}}"
    )
    return re.compile(rf"(?=[{decimal}]?[0-9])({whole})(?:[{decimal}]([0-9]*))?([eE][+-]?[0-9]{{1,3}})?")


PLAIN_DECIMAL = re.compile(r"[0-9]+([.,])(?:[0-9]{1,2}|[0-9]{4,})")
PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(text: Cell) -> Readings:
    """The number that a cell is with a decimal point, and with a decimal comma."""
    if not isinstance(text, str):
        return text, text
    if len(text) > 60:
        return None, None
    if text.isascii() and text.isdigit():
        return float(text), float(text)
    if plain := PLAIN_DECIMAL.fullmatch(text):
        return (float(text), None) if plain[1] == "." else (None, float(text.replace(",", ".")))
    if not re.search(r"\d", text):
        return None, None
    text, sign = label(text), 1
    if not text.isascii() and not re.search("[²³¹⁰-⁹]", text):
        text = unicodedata.normalize("NFKC", text)
    if negative := re.fullmatch(r"[-−–] ?(.+)|(.+)-|\((.+)\)", text):
        text, sign = negative[negative.lastindex or 0].strip(), -1
    found = []
    for pattern in PATTERNS.values():
        match = pattern.fullmatch(text.removeprefix("+"))
        digits = match and f"0{re.sub('[^0-9]', '', match[1])}.{match[3] or 0}{match[4] or ''}"
        found.append(sign * float(digits) + 0.0 if digits else None)
    return found[0], found[1]


def is_number(cell: Cell) -> bool:
    return readings(cell) != (None, None)


def is_none(cell: Cell) -> bool:
    return cell in NONE_MARKS or cell in ("'-", '=""')


def is_date(text: str) -> bool:
    """A date, also as a spreadsheet shortens one that it made out of 7.5 or 3-4: '07. Mai', '4-Mar'."""
    return bool(DATE.fullmatch(text)) and (not re.search("[^\\W\\dT]", text) or bool(re.search(MONTHS, text.lower())))


def marks_shown(found: Iterable[Readings]) -> set[str]:
    """The decimal marks that some number cannot be read without."""
    return {"." if comma is None else "," for point, comma in found if (point is None) != (comma is None)}


def is_ambiguous(both: Readings) -> bool:
    """1.234 and 1,234 are."""
    return None not in both and both[0] != both[1]


def quantity(both: Readings, decimal: str | None) -> float:
    """The value, or NaN if there is none. With no decimal mark given, either will do where only one fits."""
    point, comma = both
    if decimal:
        value = point if decimal == "." else comma
    else:
        value = comma if point is None else point if comma in (None, point) else None
    return value if value is not None and abs(value) <= LARGEST else math.nan


def why_refused(cell: Cell, decimal: str | None) -> tuple[str, str | None]:
    """Why a cell is no quantity, and the option that would settle it."""
    text, both = label(cell), readings(cell)
    if quantity(both, decimal) < 0:
        return "is negative; the option 'negatives_to_zero' counts such values as 0", "negatives_to_zero"
    if is_ambiguous(both):
        point, comma = both
        return f"may be {point:.12g} or {comma:.12g}; name the decimal mark with the option 'decimal'", "decimal"
    if is_number(cell):
        if math.isnan(quantity(both, None)):
            return "is too large", None
        return f"does not fit the decimal mark '{decimal}'; check the option 'decimal'", "decimal"
    if ERROR.fullmatch(text):
        return "is a spreadsheet error; mend its formula", None
    if text.startswith("="):
        return "has no stored result; open the file in a spreadsheet, let it calculate and save it", None
    if is_date(text):
        return "is a date; a spreadsheet may have made it out of a number such as 1.5", None
    if text.endswith("%"):
        return "is a percentage, not a number of pieces", None
    return "is not a number; write a number, or leave the cell empty for none", None
