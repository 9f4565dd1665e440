"""Tables that go with an order: stock by branch, and lists of lot-types."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from lotsmith.order import Branch
from lotsmith.tables.context import LOT_TYPES, STOCK
from lotsmith.tables.errors import TableError, quoted
from lotsmith.tables.options import ReadOptions
from lotsmith.tables.reader import read_table
from lotsmith.tables.report import Article
from lotsmith.tables.sizes import bare_key

# The other options describe the layout of the demand table, which these tables need not share.
SHARED_OPTIONS = {"decimal", "negatives_to_zero", "sum_repeats"}


class StockTable:
    """Read once, for any number of articles."""

    def __init__(self, data: bytes, sizes: Sequence[str], options: ReadOptions | None) -> None:
        shared = options.model_dump(include=SHARED_OPTIONS) if options else {}
        with _refusals_at("/stock", SHARED_OPTIONS):
            reading = read_table(data, ReadOptions(**shared, all_articles=True), STOCK, sizes)
        self.articles = reading.articles
        self.notes = [f"Stock: {_without_advice(note, SHARED_OPTIONS)}" for note in reading.report.notes]

    def for_order(
        self, article: str | None, sizes: Sequence[str], branches: Sequence[Branch], *, one_of_many: bool = False
    ) -> list[list[float] | None]:
        """The stock of each branch in the order of `sizes`; None for a branch that is not listed."""
        with _refusals_at("/stock", SHARED_OPTIONS):
            if (table := self._article(article, one_of_many)) is None:
                self.notes.append(f"The stock table does not list '{article}', which was taken to have no stock.")
                return [None] * len(branches)
            columns = self._matched("size", sizes, table.sizes, [bare_key(size) for size in (*sizes, *table.sizes)])
            ids, listed = [branch.id for branch in branches], [branch.id for branch in table.branches]
            rows = self._matched("branch", ids, listed, [name.lstrip("0").casefold() for name in (*ids, *listed)])
        return [
            None if row is None else [0.0 if at is None else table.branches[row].demand[at] for at in columns]
            for row in rows
        ]

    def _article(self, wanted: str | None, one_of_many: bool) -> Article | None:
        names = [each.name for each in self.articles if each.name]
        for each in self.articles:
            if wanted and (each.name or "").casefold() == wanted.casefold():
                return each
        if one_of_many and not names:
            raise TableError("There are several articles, so the stock table needs a column 'Article' too")
        if one_of_many:
            return None
        if len(self.articles) > 1 or (wanted and names):
            which = f"none is '{wanted}'" if wanted else "the demand names none"
            raise TableError(f"The stock table is for {quoted(names)}, but {which}")
        return self.articles[0]

    def _matched(self, what: str, own: Sequence[str], listed: Sequence[str], keys: list[str]) -> list[int | None]:
        """Where each of `own` stands in `listed`: by its label, or else by its key if no other has the same."""
        own_keys, listed_keys = keys[: len(own)], keys[len(own) :]
        loose = len(set(own_keys)) == len(own) and len(set(listed_keys)) == len(listed)
        position = {key: at for at, key in enumerate(listed_keys if loose else listed)}
        found = [position.get(key) for key in (own_keys if loose else own)]
        used = set(found)
        extra = [name for at, name in enumerate(listed) if at not in used]
        if extra and (missing := [name for name, at in zip(own, found, strict=True) if at is None]):
            raise TableError(
                f"The stock table lists the {what} {quoted(extra, 6)}, which the demand does not have, and lacks "
                f"{quoted(missing, 6)}. Spell them alike in both, or list each {what} of the demand"
            )
        if extra:
            self.notes.append(f"Stock was left out where the demand has no such {what}: {quoted(extra)}.")
        return found


def read_lot_types(data: bytes, sizes: Sequence[str], *, pointer: str = "/catalogue") -> list[list[int]]:
    """The lot-types in a table, each as pieces in the order of `sizes`. Raises `TableError`."""
    with _refusals_at(pointer, set()):
        articles = read_table(data, ReadOptions(all_articles=True), LOT_TYPES, sizes).articles
        if len(articles) > 1:
            names = quoted(each.name for each in articles)
            raise TableError(f"The file holds lot-types for several articles, {names}; keep only those of one")
        table = articles[0]
        position = {bare_key(size): at for at, size in enumerate(table.sizes)}
        columns = [table.sizes.index(size) if size in table.sizes else position.get(bare_key(size)) for size in sizes]
        faults = []
        for row in table.branches:
            for at, (size, pieces) in enumerate(zip(table.sizes, row.demand, strict=True)):
                if pieces and at not in columns:
                    faults.append(f"Lot-type '{row.id}' has size '{size}', but the demand has only {quoted(sizes, 30)}")
                elif not pieces.is_integer():
                    faults.append(f"Lot-type '{row.id}' has {pieces:g} pieces of size '{size}'; pieces are whole")
        if faults:
            raise TableError(faults[:20])
        lot_types = [[0 if at is None else int(row.demand[at]) for at in columns] for row in table.branches]
        if not any(map(any, lot_types)):
            raise TableError("No lot-type in the table has any pieces")
    return [pieces for pieces in lot_types if any(pieces)]


@contextmanager
def _refusals_at(pointer: str, usable: set[str]) -> Iterator[None]:
    def reworded(detail: str) -> str:
        detail = _without_advice(detail, usable)
        return (
            detail
            if pointer == "/stock"
            else detail.replace("branch '", "lot-type '").replace("Branch '", "Lot-type '")
        )

    try:
        yield
    except TableError as error:
        error.reword(reworded, pointer)
        error.option = error.option if error.option in usable else None
        error.articles = []
        raise


def _without_advice(text: str, usable: set[str]) -> str:
    """Drops the clauses that point to options which this table cannot be given."""
    clauses = re.split(r"(?=\. [A-Z]|; |, or )", text)
    return "".join(each for each in clauses if set(re.findall(r"the option '(\w+)'", each)) <= usable).lstrip(".;, ")
