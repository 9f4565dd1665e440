"""In a table with sizes across: which records are branches, and which are totals, headings or footnotes."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from lotsmith.tables.errors import TableError, shortened
from lotsmith.tables.grid import label
from lotsmith.tables.quantities import is_none, is_number
from lotsmith.tables.table import Field, Table
from lotsmith.tables.totals import Adder, Look, Match, Matrix, find_totals
from lotsmith.tables.vocabulary import is_header_word, meaning, says_total

PROSE = re.compile(
    r"^[*(©¹²†=`-]|^# |:( |$)|[a-z]{5}[.!]$|^\d\)|(\S+ ){5}|\b(page|seite|rows?|records?|zeilen|source|quelle|exported"
    r"|generated|printed|created|erstellt|confidential|figures|values|report|updated|notes?|end of)\b",
    re.IGNORECASE,
)


class Labels:
    """How the labels of a table usually look, so that one that stands out can be told."""

    def __init__(self, names: Sequence[str]) -> None:
        forms = Counter(_form(name) for name in names if name)
        coded = {form: count for form, count in forms.items() if "9" in form}
        self.usual = (
            max(coded, key=lambda form: coded[form]) if coded and 2 * sum(coded.values()) >= forms.total() else None
        )

    def look(self, name: str) -> Look:
        if not name or re.fullmatch("9{3,}|0+", name):
            return "odd"
        if self.usual is None:
            return "name"
        return "id" if _form(name) == self.usual else "odd"


def _form(name: str) -> str:
    return "9" if name.isdigit() else re.sub(r"[^9]+", "a", re.sub(r"\d+", "9", name))


def is_prose(text: str) -> bool:
    return bool(PROSE.search(text))


def is_total_label(text: str) -> bool:
    return says_total(text) and is_header_word(text)


class BranchRows:
    """Sorts the records of a table. `branches` are those to read; `headings` name the records that follow them."""

    def __init__(
        self, table: Table, names: list[str], sizes: list[Field], values: Matrix, articles: Sequence[int]
    ) -> None:
        self.table, self.names, self.sizes, self.values = table, names, sizes, values
        self.beside = [field for field in table.fields if field not in sizes]
        self.headings: dict[int, str] = {}
        self.stated: list[int] = []
        numeric = {cell for field in sizes for cell in set(field.cells) if is_number(cell)}
        self.has_number = [not numeric.isdisjoint(row) for row in zip(*(field.cells for field in sizes), strict=True)]
        self.last_number = max((at for at, has in enumerate(self.has_number) if has), default=-1)
        self.labels = Labels(
            [name for at, name in enumerate(names) if self.has_number[at] and not _mentions_total(name)] or names
        )
        listed = [record for record in range(len(names)) if table.keeps_record(record) or self._is_listed(record)]
        if table.context.subject.key == "branch":
            listed = self._without_sums(listed, articles)
        self.branches = listed
        self.largest = np.nansum(values[listed], axis=1).max(initial=0)
        for record in listed:
            self._check(record)
        self._compare_stated_total()

    def _is_listed(self, record: int) -> bool:
        """Judges a record by its words, and reports it if it is left out."""
        name = self.names[record]
        look = self.labels.look(name)
        if look != "id" and self._is_labelled_total(record, look):
            self.stated.append(record)
            self.table.leave_record(record, "a total", "total")
            return False
        if (
            look != "id"
            and meaning(name) == "statistic"
            and is_header_word(name)
            and (look == "odd" or record >= self.last_number - 3)
        ):
            self.table.leave_record(record, "a statistic")
            return False
        if self.has_number[record] and not (look != "id" and self._is_footer(record)):
            return True
        if not self.has_number[record] and self._is_branch_without_numbers(record, look):
            return True
        texts = [text for field in self.beside if (text := field.labels[record])]
        if texts and record < self.last_number:
            self.headings[record] = texts[-1]
        self.table.leave_record(record, "a heading" if record in self.headings else "a note")
        return False

    def _is_labelled_total(self, record: int, look: Look) -> bool:
        name = self.names[record]
        if name:
            return _mentions_total(name) and (look == "odd" or is_header_word(name))
        return any(says_total(field.labels[record]) for field in self.beside)

    def _is_footer(self, record: int) -> bool:
        """Such as 'Rows exported: | 120'."""
        used = sum(field.cells[record] != "" for field in self.sizes)
        return record >= self.last_number - 3 and used == 1 < len(self.sizes) and is_prose(self.names[record])

    def _is_branch_without_numbers(self, record: int, look: Look) -> bool:
        name, cells = self.names[record], [field.cells[record] for field in self.sizes]
        if not name or (is_prose(name) and (look != "id" or record > self.last_number)):
            return False
        if look == "id" or any(cell != "" and is_none(cell) for cell in cells):
            return True
        if record > self.last_number and (
            self._follows_gap(record) or (self.stated and self.stated[-1] >= self.last_number)
        ):
            return False
        described = sum(field.cells[record] != "" for field in self.beside) > 1
        return look == "name" or described or any(label(cell) for cell in cells)

    def _follows_gap(self, record: int) -> bool:
        records = self.table.records
        return self.last_number >= 0 and records[record] - records[self.last_number] > record - self.last_number

    def _without_sums(self, listed: list[int], articles: Sequence[int]) -> list[int]:
        looks = [self._look(record) for record in listed]
        breaks = {
            at for at in range(1, len(listed))
            if listed[at] - listed[at - 1] > 1 or (articles[listed[at]] != articles[listed[at - 1]] and looks[at] != "odd")
        }  # fmt: skip
        after, before, doubtful = find_totals(self.values[listed], looks, breaks)
        sums = set()
        for match in after + before:
            if not self.table.keeps_record(record := listed[match.row]):
                sums.add(record)
                self.table.leave_record(record, f"the sum of other {self.table.record_axis}s", "total")
        self.headings |= {
            listed[match.row]: self.names[listed[match.row]] for match in before if listed[match.row] in sums
        }
        for match in doubtful:
            if not self.table.keeps_record(listed[match.row]):
                weigh_doubt(self.table, listed[match.row], self.names[listed[match.row]], match, looks[match.row])
        if len(listed) == 2 and not self.names[listed[1]] and np.array_equal(*self.values[listed]):
            sums.add(listed[1])
            self.table.leave_record(listed[1], "a total", "total")
        return [record for record in listed if record not in sums]

    def _look(self, record: int) -> Look:
        name = self.names[record]
        marked = _mentions_total(name) or any(
            isinstance(cell := field.cells[record], str)
            and cell[:1].isalpha()
            and len(field.sample) > 1
            and is_total_label(cell)
            for field in self.beside
        )
        return "odd" if marked else self.labels.look(name)

    def _check(self, record: int) -> None:
        """Refuses a record that has numbers, but is neither a sum nor plainly a branch."""
        name = self.names[record]
        if not name:
            place, axis = self.table.record_place(record), self.table.record_axis
            raise TableError(
                f"There are numbers but no branch in {place}, and they are not the sum of the others. "
                f"Add the branch, or leave it out with the option 'ignore_{axis}s'",
                option=f"ignore_{axis}s",
            )
        if self.table.keeps_record(record) or self.labels.look(name) == "id":
            return
        if _mentions_total(name) and np.nansum(self.values[record]) >= self.largest:
            raise unclear(self.table, record, name, "reads like a total, but is not the sum of the others")
        if (
            self.stated
            and self.branches[0] < self.stated[-1] < record
            and len(self.stated) == 1
            and self.labels.look(name) == "odd"
        ):
            raise unclear(self.table, record, name, "comes after the total, and is unlike the branches")

    def _compare_stated_total(self) -> None:
        grand = [record for record in self.stated if self.has_number[record]]
        if not grand or not self.branches or self.table.context.subject.key != "branch":
            return
        summed = self.values[self.branches].sum(axis=0)
        stated = np.nansum(self.values[grand], axis=1)
        if (
            len(grand) == 1
            and not np.isnan(summed).any()
            and summed.any()
            and not Adder(self.values).agree(self.values[grand[0]], summed, len(self.branches))
        ):
            self.table.context.note(
                f"The total in {self.table.record_place(grand[0])} comes to {stated[0]:,.10g}, but the branches add up "
                f"to {summed.sum():,.10g}. The branches were used."
            )


def _mentions_total(name: str) -> bool:
    return not name.isdigit() and says_total(name)


def weigh_doubt(table: Table, record: int, name: str, match: Match, look: Look) -> None:
    """A record equals the sum of all others, but that may be chance: ask, or keep it with a note if chance is likely."""
    if (look == "name" and not match.alike and match.bits > 4) or (match.terms > 2 and match.bits >= 16):
        raise unclear(table, record, name, "equals the sum of the other branches, so it may be a total")
    table.context.note(
        f"Branch '{shortened(name)}' equals the sum of the others, and was read as a branch. If it is a total, "
        f"leave it out with the option 'ignore_{table.record_axis}s'."
    )


def unclear(table: Table, record: int, name: str, doubt: str) -> TableError:
    axis = table.record_axis
    return TableError(
        f"'{shortened(name)}' in {table.record_place(record)} {doubt}. Leave it out with the option 'ignore_{axis}s', "
        f"or read it as a branch with the option 'keep_{axis}s'",
        option=f"ignore_{axis}s",
    )
