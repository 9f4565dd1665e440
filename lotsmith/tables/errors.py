"""Refusals of a table, with what a page needs to offer a correction."""

from collections.abc import Callable, Iterable, Sequence

from pydantic import BaseModel

from lotsmith.errors import Fault, InputError
from lotsmith.tables.report import Report


class BadCell(BaseModel):
    row: int
    column: str
    branch: str
    size: str
    value: str
    cause: str
    sheet: str | None = None

    def __str__(self) -> str:
        names = "".join(f", {kind} '{name}'" for kind, name in (("branch", self.branch), ("size", self.size)) if name)
        row = f"Sheet '{self.sheet}', row" if self.sheet else "Row"
        return f"{row} {self.row}, column {self.column}{names}: '{self.value}' {self.cause}"


class TableError(InputError):
    """A table that cannot be read as it is. Faults point at the file: /demand, /stock, /catalogue, ...

    `option` is the field of `ReadOptions` that settles the matter, if one does. `articles` are the names to pick from,
    where that is the cause. `cells` are the refused cells. `report` is what was known when the reading stopped.
    """

    def __init__(
        self,
        details: str | Iterable[str],
        *,
        option: str | None = None,
        articles: Sequence[str] = (),
        cells: Sequence[BadCell] = (),
        pointer: str = "/demand",
    ) -> None:
        listed = [details] if isinstance(details, str) else details
        super().__init__(Fault(pointer=pointer, detail=detail) for detail in listed)
        self.option = option
        self.articles = list(articles)
        self.cells = list(cells)
        self.report = Report()

    def reword(self, change: Callable[[str], str], pointer: str | None = None) -> None:
        details = [(fault.pointer, change(fault.detail)) for fault in self.faults]
        super().__init__(Fault(pointer=pointer or own, detail=detail) for own, detail in details if detail)


def quoted(names: Iterable[object], most: int = 12) -> str:
    """'A', 'B' and 3 more."""
    listed = list(names)
    shown = ", ".join(f"'{shortened(str(name))}'" for name in listed[:most])
    return shown + (f" and {len(listed) - most:,} more" if len(listed) > most else "")


def shortened(text: str, most: int = 60) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
