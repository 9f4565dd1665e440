"""From the bytes of a file to its demand: open it, find the sheet, read it, pick the articles."""

from collections.abc import Sequence

from lotsmith.collector import collector_paused
from lotsmith.errors import MOST_FAULTS
from lotsmith.order import Branch
from lotsmith.tables.amounts import Amounts
from lotsmith.tables.context import DEMAND, Subject
from lotsmith.tables.errors import TableError, quoted, shortened
from lotsmith.tables.formats import open_document
from lotsmith.tables.options import ReadOptions
from lotsmith.tables.quantities import LARGEST
from lotsmith.tables.report import Article, Reading, Report
from lotsmith.tables.sheets import read_sheets
from lotsmith.wording import counted

LONGEST_LABEL = 200


def read_demand(data: bytes, options: ReadOptions | None = None) -> Reading:
    """Read a table of demand by branch and size, in any format and shape. Raises `TableError`."""
    return read_table(data, options or ReadOptions(), DEMAND)


def read_table(data: bytes, options: ReadOptions, subject: Subject, known_sizes: Sequence[str] = ()) -> Reading:
    with collector_paused():
        found, report = read_sheets(open_document(data, options), options, subject, known_sizes)
    try:
        _name_apart(found)
        report.articles = [each.name for each in found if each.name]
        picked = _picked(found, options)
        _refuse_cells(picked)
        with collector_paused():
            articles = [_article(each) for each in picked]
    except TableError as error:
        error.report = report
        raise
    _summarise(report, picked)
    return Reading(articles=articles, report=report)


def _name_apart(found: list[Amounts]) -> None:
    taken = set()
    for number, each in enumerate(found, 1):
        each.name = shortened(" ".join(each.name.split()), LONGEST_LABEL - 10) or (
            "(no name)" if len(found) > 1 else ""
        )
        if each.name in taken:
            each.name += f" ({number})"
        taken.add(each.name)


def _picked(found: list[Amounts], options: ReadOptions) -> list[Amounts]:
    names = [each.name for each in found if each.name]
    if not options.article:
        if len(found) == 1 or options.all_articles:
            return found
        raise TableError(
            f"The file holds {len(found):,} articles: {quoted(names, 50)}. Pick one with the option 'article', or ask "
            "for all with the option 'all_articles'",
            option="article",
            articles=names,
        )
    picked: dict[str, Amounts] = {}
    for wanted in options.article:
        key = wanted.strip().casefold()
        matches = (
            [each for each in found if each.name == wanted]
            or [each for each in found if each.name.casefold() == key]
            or [each for each in found if key in map(str.casefold, each.aliases)]
        )
        if len(matches) != 1:
            cause = f"'{wanted}' fits several articles" if matches else f"There is no article '{wanted}'"
            held = f"the file holds {quoted(names, 50)}" if names else "the file names no articles"
            raise TableError(f"{cause}; {held}. Check the option 'article'", option="article", articles=names)
        picked[matches[0].name] = matches[0]
    return list(picked.values())


def _refuse_cells(picked: list[Amounts]) -> None:
    refused = sorted((each for amounts in picked for each in amounts.refused), key=lambda each: each[0].row)
    if not refused:
        return
    cells = [cell for cell, _ in refused[: MOST_FAULTS - 1]]
    more = sum(amounts.refused_count for amounts in picked) - len(cells)
    details = [*map(str, cells), *([f"And {counted(more, 'more such cell')}"] if more else [])]
    raise TableError(details, option=next((option for _, option in refused if option), None), cells=cells)


def _article(amounts: Amounts) -> Article:
    for text in (*amounts.sizes, *amounts.branches):
        if len(text) > LONGEST_LABEL:
            raise TableError(
                f"'{shortened(text)}' is too long for a branch or a size; the limit is {LONGEST_LABEL} characters"
            )
    if amounts.values.max() > LARGEST:
        raise TableError(f"Repeated rows add up to more than {LARGEST:g}")
    rows = zip(amounts.branches, amounts.values.tolist(), strict=True)
    return Article(
        name=amounts.name or None, sizes=amounts.sizes, branches=[Branch(id=id, demand=row) for id, row in rows]
    )


def _summarise(report: Report, picked: list[Amounts]) -> None:
    report.branch_count = len({name for each in picked for name in each.branches})
    report.total_demand = round(sum(float(each.values.sum()) for each in picked), 9)
    if negatives := sum(each.negatives for each in picked):
        report.notes.append(f"Counted {counted(negatives, 'negative value')} as 0.")
