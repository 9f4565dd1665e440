"""What all steps of a reading share: what is being read, the caller's options, and the account that is kept."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from lotsmith.tables.errors import shortened
from lotsmith.tables.grid import Row, label, letter
from lotsmith.tables.options import ReadOptions
from lotsmith.tables.report import Column, LeftOutRow, Report, Role
from lotsmith.tables.sizes import bare_key, is_named_size, is_size
from lotsmith.tables.vocabulary import Kind

MOST_LISTED = 100


@dataclass(frozen=True)
class Subject:
    """What a table is about: `key` is what its rows stand for, `quantities` head its numbers, the best first."""

    noun: str
    key: Kind
    quantities: tuple[Kind, ...]


DEMAND = Subject("demand", "branch", ("demand", "quantity", "sales"))
STOCK = Subject("stock", "branch", ("stock", "quantity"))
LOT_TYPES = Subject("pieces", "lot_type", ("quantity",))


@dataclass
class Context:
    """The reading of one sheet. Rows and columns are counted from 0 here, and from 1 in the report."""

    options: ReadOptions
    subject: Subject
    report: Report
    known_sizes: Sequence[str] = ()
    rows: list[Row] = field(default_factory=list)
    sure_of_table: bool = False
    _columns: dict[tuple[int, str], Column] = field(default_factory=dict)
    _left_out: dict[int, str] = field(default_factory=dict)

    def is_named_size(self, text: str) -> bool:
        return is_named_size(text) or (not is_size(text) and self.is_size(text))

    def is_size(self, text: str) -> bool:
        return is_size(text) or any(bare_key(text) == bare_key(each) for each in self.known_sizes)

    def note(self, text: str) -> None:
        if text not in self.report.notes and len(self.report.notes) < MOST_LISTED:
            self.report.notes.append(text)

    def use_column(self, index: int, header: str, role: Role, reason: str | None = None) -> None:
        self._columns[index, header] = Column(
            letter=letter(index), header=shortened(header, 200), role=role, reason=reason
        )

    def leave_row(self, index: int, reason: str) -> None:
        self._left_out.setdefault(index, reason)

    def finished_report(self) -> Report:
        report = self.report
        report.columns = [self._columns[key] for key in sorted(self._columns, key=lambda key: key[0])]
        report.left_out_row_count = len(self._left_out)
        report.left_out_rows = [
            LeftOutRow(row=index + 1, text=row_text(self.rows[index]), reason=self._left_out[index])
            for index in sorted(self._left_out)[:MOST_LISTED]
        ]
        report.top_rows = [[shortened(label(cell)) for cell in row[:40]] for row in self.rows[:15]]
        return report


def row_text(row: Row) -> str:
    return shortened(" | ".join(label(cell) for cell in row[:30] if cell != ""))
