"""Tables with one row per branch and size."""

import numpy as np
from numpy.typing import NDArray

from lotsmith.tables.amounts import Amounts, Numbers
from lotsmith.tables.articles import Group, differing_field, group_by_article
from lotsmith.tables.branch_rows import weigh_doubt
from lotsmith.tables.errors import TableError, quoted
from lotsmith.tables.grid import MOST_CELLS, label
from lotsmith.tables.labels import Labels
from lotsmith.tables.list_columns import list_columns
from lotsmith.tables.list_rows import ListRows
from lotsmith.tables.sizes import natural_order, spelling_key
from lotsmith.tables.spellings import in_one_spelling, name_key
from lotsmith.tables.table import Field, Table
from lotsmith.tables.totals import Adder, find_totals

MOST_SIZES = 1000

Positions = NDArray[np.intp]


def read_row_per_size(table: Table) -> list[Amounts]:
    columns = list_columns(table)
    numbers = Numbers(table, [columns.quantity])
    rows = ListRows(table, columns, numbers.values[:, 0])
    if not rows.records:
        return []
    names = in_one_spelling(table.context, rows.names, name_key, "branch")
    sizes = in_one_spelling(table.context, rows.sizes, spelling_key, "size")
    groups = group_by_article(table, rows.records, list(zip(names, sizes, strict=True)), columns.others, sizes)
    found, twins = [], []
    for group in groups:
        amounts, at_rows, at_columns = _pivot(table, group, names, sizes, numbers)
        twins += _twins(group.records, at_rows * len(amounts.sizes) + at_columns)
        if table.context.subject.key == "branch" and not amounts.refused_count:
            _drop_sums(table, amounts, group.records, at_rows, at_columns)
        found.append(amounts)
    if twins:
        _account_for_repeats(table, twins, columns.others)
    return found


def _pivot(
    table: Table, group: Group, names: list[str], sizes: list[str], numbers: Numbers
) -> tuple[Amounts, Positions, Positions]:
    """The article's amounts, and the row and the column in which each of its records went."""
    own_names, own_sizes = [names[record] for record in group.records], [sizes[record] for record in group.records]
    row_of, listed = {name: at for at, name in enumerate(dict.fromkeys(own_names))}, list(dict.fromkeys(own_sizes))
    if len(listed) > MOST_SIZES or len(listed) * len(row_of) > min(MOST_CELLS, 10_000 + 100 * len(own_names)):
        raise TableError(
            f"There are {len(listed):,} different sizes, such as {quoted(listed, 4)}. Check the option 'size_column'",
            option="size_column",
        )
    column_of = {size: at for at, size in enumerate(natural_order(listed))}
    amounts = Amounts(group.name, list(column_of), list(row_of), np.zeros((len(row_of), len(listed))), group.aliases)
    rows, columns = np.array([row_of[name] for name in own_names]), np.array([column_of[size] for size in own_sizes])
    np.add.at(amounts.values, (rows, columns), numbers.checked(amounts, group.records, [0], names, sizes)[:, 0])
    return amounts, rows, columns


def _drop_sums(table: Table, amounts: Amounts, records: list[int], rows: Positions, columns: Positions) -> None:
    """A branch or a size under an unknown label may be the sum of the others."""
    kept = [at for at, record in enumerate(records) if table.keeps_record(record)] if table.kept_rows else []
    usual = Labels(amounts.branches)
    looks = [usual.look(name) for name in amounts.branches]
    after, before, doubtful = find_totals(amounts.values, looks, set())
    for match in doubtful:
        if match.row not in rows[kept]:
            record = records[int(np.argmax(rows == match.row))]
            weigh_doubt(table, record, amounts.branches[match.row], match, looks[match.row])
    sum_rows = {match.row for match in after + before} - set(rows[kept])
    sum_columns = _summing_sizes(table, amounts) - set(columns[kept])
    if not sum_rows and not sum_columns:
        return
    for at in np.flatnonzero(np.isin(rows, list(sum_rows)) | np.isin(columns, list(sum_columns))):
        table.leave_record(records[at], "the sum of other rows")
    amounts.values = np.delete(np.delete(amounts.values, list(sum_rows), axis=0), list(sum_columns), axis=1)
    amounts.branches = [name for at, name in enumerate(amounts.branches) if at not in sum_rows]
    amounts.sizes = [size for at, size in enumerate(amounts.sizes) if at not in sum_columns]


def _summing_sizes(table: Table, amounts: Amounts) -> set[int]:
    unfamiliar = [at for at, size in enumerate(amounts.sizes) if not table.context.is_size(size)]
    if not unfamiliar or len(amounts.sizes) < 3:
        return set()
    adder, whole = Adder(amounts.values), amounts.values.sum(axis=1)
    if len(unfamiliar) == len(amounts.sizes) and adder.bits(whole / 2) < 12:
        return set()
    terms = len(amounts.sizes) - 1
    found = [at for at in unfamiliar if adder.agree(amounts.values[:, at], whole - amounts.values[:, at], terms)]
    return set(found[-1:])


def _twins(records: list[int], pairs: Positions) -> list[list[int]]:
    """Each record that repeats a branch and size, behind the one before it that has them."""
    order = np.argsort(pairs, kind="stable")
    same = np.flatnonzero(np.diff(pairs[order]) == 0)
    return list(np.array(records)[np.stack([order[same], order[same + 1]], axis=1)].tolist())


def _account_for_repeats(table: Table, twins: list[list[int]], others: list[Field]) -> None:
    """Rows for the same branch and size are added up, unless a column suggests that they are different things."""
    options = table.context.options
    settled = options.sum_repeats or options.article_column
    if not settled and (field := differing_field(twins, filter(_may_name_articles, others))):
        raise TableError(
            f"Rows for the same branch and size differ in {table.field_place(field)}: "
            f"{quoted(map(label, field.sample))}. If these are articles, name the column with the option "
            "'article_column'; to add them up, set the option 'sum_repeats'",
            option="article_column",
        )
    first, second = (table.records[record] + 1 for record in min(twins))
    field = differing_field(twins, (each for each in others if each.meaning == "event" or each.has_dates))
    table.context.note(
        f"Repeated rows for one branch and size were summed{f' over {table.field_place(field)}' if field else ''}: "
        f"{len(twins):,} in all, such as row {second} with row {first}."
    )


def _may_name_articles(field: Field) -> bool:
    if field.meaning not in (None, "trait", "branch", "id") or field.has_dates:
        return False
    if field.is_numeric or field.meaning == "id":
        codes = [label(cell) for cell in field.sample]
        alike = len(set(map(len, codes))) == 1 and all(len(code) > 3 and code.isalnum() for code in codes)
        return len(field.counts) <= len(field.cells) / 2 and (alike or not field.is_numeric)
    return True
