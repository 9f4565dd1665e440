"""The number formats that change what a cell means: leading zeros, dates and percentages."""

import re
from collections.abc import Callable
from datetime import date, timedelta

from lotsmith.tables.grid import Cell

Display = Callable[[float], Cell]

BUILT_IN = {9: "0%", 10: "0%"} | dict.fromkeys((*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)), "d")


def display_for(code: str) -> Display | None:
    """What turns a stored number into the text that people see, or None if the number stands for itself."""
    first = re.sub(r"\[[^\]]*\]|[_*].", "", code.partition(";")[0])
    bare = re.sub(r'"[^"]*"|\\.', "", first).strip()
    if re.fullmatch("00+", bare):
        return lambda value: f"{value:0{min(len(bare), 30)}.0f}" if value.is_integer() else value
    if "%" in bare:
        return lambda value: f"{100 * value:.6g}%"
    if re.search("[dmyhs]", re.sub("general|standard", "", bare.lower())):
        return _as_date
    return None


def _as_date(serial: float) -> str:
    return (date(1899, 12, 30) + timedelta(days=int(min(max(serial, 0), 2_900_000)))).isoformat()
