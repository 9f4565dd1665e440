"""Which sheet of a workbook holds the table."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from lotsmith.tables.amounts import Amounts
from lotsmith.tables.context import Context, Subject
from lotsmith.tables.errors import TableError, quoted
from lotsmith.tables.grid import MOST_CELLS, Document, Sheet
from lotsmith.tables.options import ReadOptions
from lotsmith.tables.report import Report
from lotsmith.tables.sheet_reader import read_sheet
from lotsmith.tables.vocabulary import is_header_word, kinds_of, meaning

MOST_SHEETS = 500


@dataclass
class Attempt:
    """`promise` is 2 for a sheet that plainly lists sizes, 1 for another with a header, and otherwise 0."""

    name: str
    report: Report
    promise: int = 0
    found: list[Amounts] = field(default_factory=list)
    error: TableError | None = None

    def outcome(self) -> tuple[list[Amounts], Report]:
        if self.error is None:
            return self.found, self.report
        self.error.report = self.report
        if len(self.report.sheets) > 1:
            self.error.reword(lambda detail: f"Sheet '{self.name}': {detail}")
        raise self.error


def read_sheets(
    document: Document, options: ReadOptions, subject: Subject, known_sizes: Sequence[str]
) -> tuple[list[Amounts], Report]:
    names = [sheet.name for sheet in document.sheets if sheet.name is not None]
    blank = Report(format=document.format, encoding=document.encoding, separator=document.separator, sheets=names)

    cells = 0

    def attempt(sheet: Sheet) -> Attempt:
        nonlocal cells
        context = Context(options, subject, blank.model_copy(update={"sheet": sheet.name}, deep=True), known_sizes)
        made = Attempt(sheet.name or "", context.report)
        try:
            made.found = read_sheet(context, sheet)
        except TableError as error:
            made.error = error.with_traceback(None)
        cells += len(context.rows) * max(map(len, context.rows), default=0)
        if cells > MOST_CELLS:
            raise TableError(
                f"The sheets reach over too many cells together; the limit is {MOST_CELLS:,}. Name the one to read "
                "with the option 'sheet'",
                option="sheet",
            )
        unopened = made.error is not None and not context.rows and made.error.option is None
        made.promise = 2 if context.sure_of_table or unopened else int(bool(context.report.header_row))
        context.finished_report()
        return made

    attempts = [attempt(sheet) for sheet in _candidates(document, options, blank)]
    promising = max((each.promise, each.promise == 2 or each.error is None) for each in attempts)
    tables = [each for each in attempts if (each.promise, each.promise == 2 or each.error is None) == promising]
    chosen = _preferred(tables, subject) if promising[1] else tables[:1]
    if len(chosen) > 1:
        return _sheets_as_articles(chosen, options)
    if others := [each.name for each in tables if each is not chosen[0] and promising[1]]:
        chosen[0].report.notes.append(
            f"Tables on other sheets were left out: {quoted(others)}; the option 'sheet' picks one."
        )
    return chosen[0].outcome()


def _candidates(document: Document, options: ReadOptions, report: Report) -> list[Sheet]:
    sheets, wanted = document.sheets, (options.sheet or "").strip().casefold()
    error = None
    if wanted:
        by_number = [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted]
        if found := [sheet for sheet in sheets if (sheet.name or "").strip().casefold() == wanted] or by_number:
            return found[:1]
        held = f"there are {quoted(report.sheets, 50)}" if report.sheets else "a text file has none"
        error = TableError(f"There is no sheet '{options.sheet}'; {held}. Check the option 'sheet'", option="sheet")
    elif not 0 < len(sheets) <= MOST_SHEETS:
        cause = f"The workbook has {len(sheets):,} sheets"
        error = TableError(
            f"{cause}. Name the one to read with the option 'sheet'" if sheets else cause, option="sheet"
        )
    if error:
        error.report = report
        raise error
    return [sheet for sheet in sheets if not sheet.hidden] or sheets


def _preferred(tables: list[Attempt], subject: Subject) -> list[Attempt]:
    """The one sheet that is called after the subject, or the first of several that say the same."""
    wanted = "lot_type" if subject.key == "lot_type" else subject.quantities[0]
    named = [each for each in tables if wanted in kinds_of(each.name) and is_header_word(each.name)]
    if len(named) == 1 and not any(wanted in kinds_of(each.name) for each in tables if each is not named[0]):
        return named
    tables = [each for each in tables if meaning(each.name) != "stock" or wanted == "stock"] or tables
    return tables[:1] if all(_same(tables[0], each) for each in tables[1:]) else tables


def _same(one: Attempt, other: Attempt) -> bool:
    """A pivot table and its source are. Two sheets of one shape are different articles, even with equal numbers."""
    if one.error or other.error or one.report.shape == other.report.shape or len(one.found) != len(other.found):
        return False
    return all(
        sorted(a.branches) == sorted(b.branches)
        and sorted(a.sizes) == sorted(b.sizes)
        and np.isclose(a.values.sum(), b.values.sum())
        for a, b in zip(one.found, other.found, strict=True)
    )


def _sheets_as_articles(tables: list[Attempt], options: ReadOptions) -> tuple[list[Amounts], Report]:
    names = [each.name for each in tables]
    if not options.all_articles and not options.article:
        error = TableError(
            f"Several sheets hold a table: {quoted(names, 50)}. Pick one with the option 'sheet', or read each as an "
            "article with the option 'all_articles'",
            option="sheet",
            articles=names,
        )
        error.report = tables[0].report
        raise error
    wanted = {name.strip().casefold() for name in options.article}
    if wanted and wanted <= {name.casefold() for name in names}:
        tables = [each for each in tables if each.name.casefold() in wanted]
    found, report = [], tables[0].report
    for each in tables:
        for amounts in each.outcome()[0]:
            amounts.aliases = (*amounts.aliases, amounts.name, each.name)
            amounts.name = each.name if len(each.found) == 1 else f"{each.name} {amounts.name}"
            for cell, _ in amounts.refused:
                cell.sheet = each.name
            found.append(amounts)
        if each is not tables[0]:
            report.notes += [f"Sheet '{each.name}': {note}" for note in each.report.notes]
    if len(tables) > 1:
        report.notes.append(
            f"Each sheet was read as an article; the rows and columns listed are those of '{tables[0].name}'."
        )
    return found, report
