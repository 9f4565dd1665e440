"""In a table with one row per branch and size: the branch and size of each record, and which are totals or notes."""

from itertools import pairwise

import numpy as np

from lotsmith.errors import MOST_FAULTS
from lotsmith.tables.articles import article_fields
from lotsmith.tables.errors import TableError, shortened
from lotsmith.tables.grid import label
from lotsmith.tables.labels import Labels, is_prose, is_total_label, mentions_total
from lotsmith.tables.list_columns import ListColumns
from lotsmith.tables.quantities import is_number
from lotsmith.tables.table import Table
from lotsmith.tables.totals import LEVELS, Adder, Matrix
from lotsmith.tables.vocabulary import says_total
from lotsmith.wording import counted


class ListRows:
    """`records` are those to read. `names` and `sizes` go by record, with the outer of the two filled down."""

    def __init__(self, table: Table, columns: ListColumns, values: Matrix) -> None:
        self.table, self.columns = table, columns
        self.names, self.sizes = list(columns.key.labels), list(columns.sizes)
        self.size_is_outer = columns.size.index < columns.key.index
        self.outer, self.inner = (self.sizes, self.names) if self.size_is_outer else (self.names, self.sizes)
        self.articles = article_fields(table, columns.others)
        self.amounts, self.adder = np.nan_to_num(values), Adder(values)
        self._fill_down()
        totals = self._labelled_totals()
        self.records = [at for at, (name, size) in enumerate(zip(self.names, self.sizes, strict=True)) if name and size]
        if totals:
            self.records = [record for record in self.records if record not in totals]
        for record in totals:
            table.leave_record(record, "a total")
        if len(self.records) + len(totals) < len(self.names):
            self._judge_incomplete(totals)

    def _fill_down(self) -> None:
        """Only a pivot table, which never repeats its outer label, means 'as above' by an empty cell."""
        outer, inner = self.outer, self.inner
        if "" not in outer:
            return
        listed = (text for text, beside in zip(outer, inner, strict=True) if beside)
        if any(upper and upper == lower for upper, lower in pairwise(listed)):
            return
        last, seen, filled = "", set[str](), 0
        for record, text in enumerate(inner):
            if outer[record] or any(field.labels[record] for field in self.articles):
                last, seen = outer[record] or last, set()
            if text and last and not outer[record] and text not in seen and not self._is_note(record):
                outer[record] = last
                filled += 1
            seen.add(text)
        if filled:
            what = "size" if self.size_is_outer else "branch"
            self.table.context.note(f"{counted(filled, 'row')} took the {what} from above, as in a pivot table.")

    def _is_note(self, record: int) -> bool:
        return not is_number(self.columns.quantity.cells[record]) and not self.table.context.is_size(self.sizes[record])

    def _labelled_totals(self) -> set[int]:
        names = set(self.names)
        usual = Labels(list(names))
        mentioning = filter(mentions_total, names)
        marked = [
            (self.names, {name for name in mentioning if is_total_label(name) or usual.look(name) == "odd"}),
            (self.sizes, set(filter(says_total, set(self.sizes)))),
        ]
        for field in self.articles:
            marked.append(
                (field.labels, set(filter(is_total_label, set(field.labels))) if len(field.sample) > 1 else set())
            )
        found = {at for labels, words in marked if words for at, text in enumerate(labels) if text in words}
        return {record for record in found if not self.table.keeps_record(record)}

    def _judge_incomplete(self, totals: set[int]) -> None:
        """A record that lacks its branch or its size is a note, or a sum of the records before it, or a fault."""
        complete, refused = set(self.records), []
        running, count = 0.0, 0
        starts = [(0.0, 0)]
        by_label: dict[str, float] = {}
        for record in self.records:
            for text in (f"branch {self.names[record]}", f"size {self.sizes[record]}"):
                by_label[text] = by_label.get(text, 0) + self.amounts[record]
        for record, amount in enumerate(self.amounts.tolist()):
            name, size = self.names[record], self.sizes[record]
            if starts[-1][1] < count and (record not in complete or self.outer[record] != self.outer[record - 1]):
                starts.append((running, count))
            if record in complete:
                running, count = running + amount, count + 1
            elif record not in totals:
                runs = [] if (name if self.size_is_outer else size) else [starts[0], *starts[-LEVELS:]]
                sums = [(running - before, count - since) for before, since in runs]
                sums.append((by_label.get(f"branch {name}" if name else f"size {size}", 0), 2))
                if reason := self._reason(record, sums):
                    self.table.leave_record(record, reason)
                else:
                    lack = f"for branch '{shortened(name)}' but no size" if name else "but no branch"
                    quantity = shortened(label(self.columns.quantity.cells[record]))
                    refused.append(f"Row {self.table.records[record] + 1} has the quantity '{quantity}' {lack}")
        if refused:
            advice = "Complete such rows, or leave them out with the option 'ignore_rows'"
            raise TableError([*refused[: MOST_FAULTS - 1], advice], option="ignore_rows")

    def _reason(self, record: int, sums: list[tuple[float, int]]) -> str | None:
        texts = [self.names[record], self.sizes[record], *(field.labels[record] for field in self.columns.others)]
        if any(map(says_total, texts)):
            return "a total"
        if not is_number(self.columns.quantity.cells[record]) or (not self.sizes[record] and is_prose(texts[0])):
            return "a heading or a note"
        amount = self.amounts[record]
        if not amount:
            return "no branch or no size"
        if any(abs(amount - total) <= self.adder.slack(terms) + 1e-9 * total for total, terms in sums if total):
            return "the sum of other rows"
        return None
