"""Tables with branches on one side and sizes on the other."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from lotsmith.errors import MOST_FAULTS
from lotsmith.tables.amounts import Amounts, Numbers
from lotsmith.tables.articles import Group, article_fields, differing_field, filled_down, group_by_article
from lotsmith.tables.branch_rows import BranchRows
from lotsmith.tables.context import row_text
from lotsmith.tables.errors import TableError, quoted, shortened
from lotsmith.tables.list_columns import no_branch_column
from lotsmith.tables.quantities import is_number
from lotsmith.tables.shape import key_field, size_field
from lotsmith.tables.size_columns import leave_field, size_groups
from lotsmith.tables.sizes import bare_key
from lotsmith.tables.table import Field, Table
from lotsmith.tables.totals import Adder
from lotsmith.tables.vocabulary import is_also_a_name, is_header_word, says_total


def read_sizes_as_columns(table: Table) -> list[Amounts]:
    context = table.context
    first_size = next((field.index for field in table.fields if context.is_size(field.header)), None)
    if first_size is None:
        numeric = (field.index for field in table.fields[1:] if field.is_numeric and field.meaning is None)
        first_size = next(numeric, 0)
    candidates = [
        field
        for field in table.fields
        if not context.is_size(field.header) and not table.keeps_field(field)
        and (field.index < first_size or field.meaning in (context.subject.key, "id") or not field.is_numeric)
    ]  # fmt: skip
    key = key_field(table, candidates)
    if key is None and context.subject.key == "branch":
        raise no_branch_column()
    return _read(table, key)


def read_branches_as_columns(table: Table) -> list[Amounts]:
    sizes = size_field(table) or next(
        (f for f in table.fields if f.meaning not in ("article", "colour")), table.fields[0]
    )
    table.use_field(sizes, "size")
    others = [field for field in table.fields if field is not sizes]
    if not (branches := [field for field in dict.fromkeys(table.named("demand_columns")) if field is not sizes]):
        branches = _branch_fields(table, sizes, others)
    if not branches:
        raise TableError(
            "No branches were found: there should be a column of numbers for each, or a column that names them. "
            "Set the option 'branch_column' or the option 'demand_columns'",
            option="branch_column",
        )
    taken = set(branches)
    beside = [field for field in others if field not in taken]
    for field in branches:
        table.use_field(field, "demand")
    for field in beside:
        leave_field(table, field)
    records = [at for at, size in enumerate(sizes.labels) if size and not says_total(size)]
    names = [""] * len(table.records)
    for group in group_by_article(table, records, sizes.labels, beside, sizes.labels):
        for record in group.records:
            names[record] = group.name
    for field in beside:
        for at, text in enumerate(field.labels):
            if not sizes.labels[at] and says_total(text):
                sizes.labels[at] = text
    turned = table.on_its_side(sizes, branches, filled_down(names))
    return _read(turned, turned.fields[0])


def _branch_fields(table: Table, sizes: Field, others: list[Field]) -> list[Field]:
    """The fields that look like branches, and those between them that have words where numbers should be."""
    plain = {field for field in others if table.keeps_field(field) or _looks_like_branch(field, sizes)}
    first, last = (edge((field.index for field in plain), default=0) for edge in (min, max))
    return [
        field
        for field in others
        if field in plain or (first < field.index < last and field.header and not field.meaning)
    ]


def _looks_like_branch(field: Field, sizes: Field) -> bool:
    """'Total' and 'Price 2026' do not; 'Store 12' does, and so does 'City' over numbers."""
    if field.index < sizes.index and (not field.header or field.meaning):
        return False
    if is_header_word(re.sub(r"\b20\d\d\b", "", field.header)) and field.meaning != "branch":
        return is_also_a_name(field.header) and field.is_numeric
    return field.number_share > 0 or bool(field.header and (not field.sample or any(map(str.isdigit, field.header))))


def _read(table: Table, key: Field | None) -> list[Amounts]:
    for field in table.fields:
        if field is key:
            table.use_field(field, "branch")
        elif not table.turned:
            leave_field(table, field)
    groups = size_groups(table, key)
    sizes = [field for fields in groups.values() for field in fields]
    taken = set(sizes)
    others = [field for field in table.fields if field not in taken and field is not key]
    for field in others if table.turned else ():
        leave_field(table, field)
    for field in sizes:
        if not field.header:
            raise TableError(f"There is no size at the head of {table.field_place(field)}")
        table.use_field(field, "demand")
    table.context.sure_of_table |= any(table.context.is_size(field.header) for field in sizes)
    if table.turned:
        others = []
    numbers = Numbers(table, sizes)
    naming = article_fields(table, others)
    names = _names(table, key, naming)
    numbering: dict[tuple[str, ...], int] = {}
    labels = zip([""] * len(names), *(filled_down(field.labels) for field in naming), strict=True)
    rows = BranchRows(
        table, names, sizes, numbers.values, [numbering.setdefault(each, len(numbering)) for each in labels]
    )
    if not rows.branches:
        return []
    _check_surroundings(table, key, sizes, rows.branches)
    column_of = {field: column for column, field in enumerate(sizes)}
    found = []
    for article in group_by_article(table, rows.branches, names, others):
        for section in _sections(table, article, names, rows):
            rows.note_empty_branches(section.records)
            for name, fields in groups.items():
                amounts = Amounts(
                    " ".join(filter(None, (section.name, name))), [], [], np.empty(0), (*section.aliases, name)
                )
                amounts.values = numbers.checked(
                    amounts, section.records, [column_of[field] for field in fields], names
                )
                _merge_branches(table, amounts, section.records, names, others)
                _merge_sizes(table, amounts, fields)
                found.append(amounts)
    if len(groups) == 1:
        _compare_total_field(table, numbers, rows.branches, others)
    return found


def _names(table: Table, key: Field | None, articles: list[Field]) -> list[str]:
    """Where a branch is given once for several articles, it is filled down."""
    if key is None:
        return [f"row {row + 1}" for row in table.records]
    inner = [field for field in articles if field.index > key.index]
    return [
        name or (filled if any((text := field.labels[at]) and not says_total(text) for field in inner) else "")
        for at, (name, filled) in enumerate(zip(key.labels, filled_down(key.labels), strict=True))
    ]


def _sections(table: Table, article: Group, names: list[str], rows: BranchRows) -> Iterator[Group]:
    """Headings over lists of the same branches name articles. Over different branches they are regions."""
    counts = Counter(names[record] for record in article.records)
    if len(counts) == len(article.records) or table.context.options.article_column:
        yield article
        return
    headings = dict(rows.headings)
    lone = [record for record in article.records if not rows.has_number[record] and counts[names[record]] == 1]
    if not headings and lone[:1] == article.records[:1]:
        headings = {record: names[record] for record in lone}
    members, heading = set(article.records), ""
    sections: dict[str, list[int]] = {}
    for record in sorted(members | headings.keys()):
        if record in headings:
            heading = headings[record]
            table.leave_record(record, "a heading")
        else:
            sections.setdefault(heading or table.title, []).append(record)
    for heading, records in sections.items():
        name = f"{article.name} {heading}".strip() if len(sections) > 1 else article.name
        yield Group(name, (*article.aliases, heading), records)


def _merge_branches(table: Table, amounts: Amounts, records: list[int], names: list[str], others: list[Field]) -> None:
    places: dict[str, list[int]] = {}
    for record in records:
        places.setdefault(names[record], []).append(record)
    amounts.branches = list(places)
    if not (repeated := {name: found for name, found in places.items() if len(found) > 1}):
        return
    if not table.context.options.sum_repeats:
        details = [
            f"Branch '{shortened(name)}' is listed more than once: in {', '.join(map(table.record_place, found[:6]))}"
            for name, found in list(repeated.items())[: MOST_FAULTS - 1]
        ]
        advice = "To add up repeated branches, set the option 'sum_repeats'"
        if len(amounts.values[0]) < 4 and not table.context.sure_of_table:
            advice += ". If each row is for one size, name the column of sizes with the option 'size_column'"
        if field := differing_field(repeated.values(), (each for each in others if not each.is_numeric)):
            values = quoted(dict.fromkeys(field.labels[record] for found in repeated.values() for record in found), 6)
            advice += (
                f". If {values} in {table.field_place(field)} are articles, name it with the option 'article_column'"
            )
        raise TableError([*details, advice], option="sum_repeats")
    table.context.note(f"Branches that are listed more than once were added up: {quoted(repeated)}.")
    position = {name: at for at, name in enumerate(places)}
    summed = np.zeros((len(places), amounts.values.shape[1]))
    np.add.at(summed, [position[names[record]] for record in records], amounts.values)
    amounts.values = summed


def _merge_sizes(table: Table, amounts: Amounts, fields: list[Field]) -> None:
    columns: dict[str, list[int]] = {}
    for column, field in enumerate(fields):
        columns.setdefault(bare_key(field.header), []).append(column)
    amounts.sizes = [fields[found[0]].header for found in columns.values()]
    if not (repeated := [found for found in columns.values() if len(found) > 1]):
        return
    if not table.context.options.sum_repeats:
        places = " and ".join(table.field_place(fields[column]) for column in repeated[0][:4])
        raise TableError(
            f"One size is listed more than once: in {places}. Add them up with the option 'sum_repeats', or leave "
            f"some out with the option 'ignore_{table.field_axis}s'",
            option="sum_repeats",
        )
    table.context.note(
        f"Sizes that are listed more than once were added up: {quoted(fields[at[0]].header for at in repeated)}."
    )
    amounts.values = np.stack([amounts.values[:, found].sum(axis=1) for found in columns.values()], axis=1)


def _check_surroundings(table: Table, key: Field | None, sizes: list[Field], branches: list[int]) -> None:
    """Branches above the header, as after sorting a whole sheet, would be lost; and a short line may be cut off."""
    context = table.context
    if table.turned or key is None:
        return
    last = sizes[-1].index
    above = [
        at for at in range(table.block.start, table.block.header)
        if len(row := context.rows[at]) > max(last, key.index) and row[key.index] != "" and len(sizes) > 1
        and all(is_number(row[field.index]) for field in sizes) and not is_header_word(str(row[key.index]))
        and not says_total(str(row[key.index])) and at + 1 not in context.options.ignore_rows
    ]  # fmt: skip
    if len(above) > 1 and not context.options.header_row:
        raise TableError(
            f"Row {above[0] + 1} ({row_text(context.rows[above[0]])}) reads like a branch, but stands above the header "
            f"in row {table.block.header + 1}. Move the header up, or confirm it with the option 'header_row'",
            option="header_row",
        )
    short = [table.records[at] + 1 for at in branches if len(context.rows[table.records[at]]) <= last]
    if short and context.report.format == "csv":
        context.note(f"Some rows end before the last size, and their missing cells were read as none: {quoted(short)}.")


def _compare_total_field(table: Table, numbers: Numbers, branches: list[int], others: list[Field]) -> None:
    totals = [field for field in others if field.meaning == "total" and field.is_numeric]
    if len(totals) != 1:
        return
    values, stated = numbers.values[branches], Numbers(table, totals).values[branches, 0]
    if (
        not np.isnan(values).any()
        and values.any()
        and np.nansum(stated)
        and not Adder(values).agree(stated, values.sum(axis=1), values.shape[1])
    ):
        table.context.note(
            f"The total in {table.field_place(totals[0])} is not always the sum of the sizes: it comes to "
            f"{np.nansum(stated):,.10g}, and the sizes to {values.sum():,.10g}. The sizes were used."
        )
