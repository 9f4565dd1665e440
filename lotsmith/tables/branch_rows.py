"""In a table with sizes across: which records are branches, and which are totals, headings or footnotes."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from lotsmith.tables.errors import TableError, quoted, shortened
from lotsmith.tables.grid import label
from lotsmith.tables.labels import Labels, is_caption, is_prose, is_total_label, mentions_total
from lotsmith.tables.quantities import is_none, is_number
from lotsmith.tables.table import Field, Table
from lotsmith.tables.totals import Adder, Look, Match, Matrix, find_totals
from lotsmith.tables.vocabulary import is_header_word, meaning


class BranchRows:
    """Sorts the records of a table. `branches` are those to read; `headings` name the records that follow them.

    `articles` has a number for each record, which changes where another article begins.
    """

    def __init__(
        self, table: Table, names: list[str], sizes: list[Field], values: Matrix, articles: Sequence[int]
    ) -> None:
        self.table, self.names, self.sizes, self.values = table, names, sizes, values
        taken = set(sizes)
        self.beside = [field for field in table.fields if field not in taken]
        self.headings: dict[int, str] = {}
        self.stated_totals: list[int] = []
        numeric = {cell for field in sizes for cell in field.counts if is_number(cell)}
        self.has_number = [not numeric.isdisjoint(row) for row in zip(*(each.cells for each in sizes), strict=True)]
        self.last_number = max((at for at, has in enumerate(self.has_number) if has), default=-1)
        usual = [name for name, has in zip(names, self.has_number, strict=True) if has and not mentions_total(name)]
        self.labels = Labels([name for name in usual if name.isdigit() or not is_header_word(name)] or usual or names)
        self.branches = [at for at in range(len(names)) if table.keeps_record(at) or self._is_listed(at)]
        if table.context.subject.key == "branch":
            self._leave_sums(articles)
            self._compare_stated_total()
        self._refuse_strays()

    def note_empty_branches(self, records: Sequence[int]) -> None:
        """Among names, a heading cannot be told from a branch that has no demand."""
        empty = [self.names[at] for at in records if not self.has_number[at] and self._look(at) != "id"]
        if empty:
            self.table.context.note(
                f"These have no numbers, and were read as branches that need nothing: {quoted(empty)}."
            )

    def _is_listed(self, record: int) -> bool:
        """Judges a record by its words, and reports it if it is left out."""
        name = self.names[record]
        look = self.labels.look(name)
        if look == "id" and self.has_number[record]:
            return True
        if self._is_labelled_total(record, look):
            self.stated_totals.append(record)
            self.table.leave_record(record, "a total", "total")
        elif self.labels.says_other_figures(name) or (
            self.stated_totals and meaning(name) == "statistic" and is_header_word(name)
        ):
            self.table.leave_record(record, "not a branch")
        elif not self._is_footer(record) if self.has_number[record] else self._is_branch_without_numbers(record, look):
            return True
        else:
            texts = [text for field in self.beside if (text := field.labels[record])]
            if texts and record < self.last_number:
                self.headings[record] = texts[-1]
            self.table.leave_record(record, "a heading" if record in self.headings else "a note")
        return False

    def _is_labelled_total(self, record: int, look: Look) -> bool:
        if name := self.names[record]:
            return mentions_total(name) and (look == "odd" or is_header_word(name))
        return any(mentions_total(field.labels[record]) for field in self.beside)

    def _is_footer(self, record: int) -> bool:
        used = sum(field.cells[record] != "" for field in self.sizes)
        return record >= self.last_number - 3 and used == 1 < len(self.sizes) and is_caption(self.names[record])

    def _is_branch_without_numbers(self, record: int, look: Look) -> bool:
        name, cells = self.names[record], [field.cells[record] for field in self.sizes if field.cells[record] != ""]
        if not name:
            return False
        if any(map(is_none, cells)):
            return True
        if record > self.last_number and self._is_set_off(record):
            return self.labels.shares_stem(name)
        described = sum(field.cells[record] != "" for field in self.beside) > 1
        if (described or cells) and not is_prose(name):
            return True
        return self.labels.could_be_one(name) or (look == "id" and self.labels.shares_stem(name))

    def _is_set_off(self, record: int) -> bool:
        """Whether a gap or the total lies between the last numbers and this record."""
        if self.last_number < 0:
            return False
        gap = self.table.records[record] - self.table.records[self.last_number] > record - self.last_number
        return gap or self.last_number in self.stated_totals[-3:]

    def _leave_sums(self, articles: Sequence[int]) -> None:
        listed, table = self.branches, self.table
        looks = [self._look(record) for record in listed]
        breaks = {
            at
            for at in range(1, len(listed))
            if listed[at] - listed[at - 1] > 1
            or (articles[listed[at]] != articles[listed[at - 1]] and looks[at] != "odd")
        }
        after, before, doubtful = find_totals(self.values[listed], looks, breaks)
        sums = {listed[match.row] for match in after + before}
        if len(listed) == 2 and not self.names[listed[1]] and np.array_equal(*self.values[listed]):
            sums.add(listed[1])
        # The subtotal of a group of one only repeats its neighbour, so its label has to say what it is.
        labelled = set(filter(self._reads_like_total, listed))
        for pair in pairwise(listed):
            marked = labelled.intersection(pair)
            if len(marked) == 1 and np.array_equal(self.values[pair[0]], self.values[pair[1]], equal_nan=True):
                sums.update(marked)
        sums = {record for record in sums if not table.keeps_record(record)}
        if self.stated_totals:
            # Beside a labelled total, these show that it is one of several, and not the end of the table.
            self.stated_totals = sorted({*self.stated_totals, *(sums & labelled)})
        for record in sums:
            table.leave_record(record, f"the sum of other {table.record_axis}s", "total")
        self.headings |= {record: self.names[record] for match in before if (record := listed[match.row]) in sums}
        for match in doubtful:
            if not table.keeps_record(record := listed[match.row]):
                weigh_doubt(table, record, self.names[record], match, looks[match.row])
        self.branches = [record for record in listed if record not in sums]

    def _reads_like_total(self, record: int) -> bool:
        return mentions_total(self.names[record]) and self.labels.look(self.names[record]) != "id"

    def _look(self, record: int) -> Look:
        """A record with 'Total' anywhere in it stands out, whatever its id."""
        marked = mentions_total(self.names[record]) or record in self._with_total_beside
        return "odd" if marked else self.labels.look(self.names[record])

    @cached_property
    def _with_total_beside(self) -> set[int]:
        found = set()
        for field in self.beside:
            if len(field.sample) > 1 and (words := set(filter(is_total_label, map(label, field.counts)))):
                found |= {record for record, text in enumerate(field.labels) if text in words}
        return found

    def _refuse_strays(self) -> None:
        """Refuses a record that has numbers, but is neither a sum nor plainly a branch."""
        table, totals = self.table, self.stated_totals
        largest = np.nansum(self.values[self.branches], axis=1).max(initial=0)
        for record in self.branches:
            name = self.names[record]
            if not name:
                raise TableError(
                    f"There are numbers but no branch in {table.record_place(record)}, and they are not the sum of the "
                    f"others. Add the branch, or leave it out with the option 'ignore_{table.record_axis}s'",
                    option=f"ignore_{table.record_axis}s",
                )
            if table.keeps_record(record) or self.labels.look(name) == "id":
                continue
            if mentions_total(name):
                if np.nansum(self.values[record]) >= largest:
                    raise _unclear(table, record, name, "reads like a total, but is not the sum of the others")
                table.context.note(
                    f"'{shortened(name)}' reads like a total but is no sum of its neighbours, and was kept. If it is "
                    f"one, leave it out with the option 'ignore_{table.record_axis}s'."
                )
            if len(totals) == 1 and self.branches[0] < totals[0] < record:
                raise _unclear(table, record, name, "comes after the total, so it may be no branch")

    def _compare_stated_total(self) -> None:
        stated = [record for record in self.stated_totals if self.has_number[record]]
        summed = self.values[self.branches].sum(axis=0)
        if len(stated) != 1 or np.isnan(summed).any() or not summed.any():
            return
        if not Adder(self.values).agree(self.values[stated[0]], summed, len(self.branches)):
            self.table.context.note(
                f"The total in {self.table.record_place(stated[0])} comes to {np.nansum(self.values[stated]):,.10g}, "
                f"but the branches add up to {summed.sum():,.10g}. The branches were used."
            )


def weigh_doubt(table: Table, record: int, name: str, match: Match, look: Look) -> None:
    """A record equals the sum of all others. Ask whether it is a total, or keep it with a note if chance is likely."""
    if (look == "name" and not match.alike and match.bits > 4) or (match.terms > 2 and match.bits >= 11):
        raise _unclear(table, record, name, "equals the sum of the other branches, so it may be a total")
    table.context.note(
        f"Branch '{shortened(name)}' equals the sum of the others, and was read as a branch. If it is a total, "
        f"leave it out with the option 'ignore_{table.record_axis}s'."
    )


def _unclear(table: Table, record: int, name: str, doubt: str) -> TableError:
    axis = table.record_axis
    return TableError(
        f"'{shortened(name)}' in {table.record_place(record)} {doubt}. Leave it out with the option 'ignore_{axis}s', "
        f"or read it as a branch with the option 'keep_{axis}s'",
        option=f"ignore_{axis}s",
    )
