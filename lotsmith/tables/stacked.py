"""Tables below each other on one sheet: pages of one list if they share no branch, and otherwise articles."""

from collections.abc import Hashable, Sequence

import numpy as np

from lotsmith.tables.amounts import Amounts
from lotsmith.tables.errors import quoted
from lotsmith.tables.grid import check_range
from lotsmith.tables.sizes import natural_order
from lotsmith.tables.table import Table
from lotsmith.tables.vocabulary import is_header_word


def joined(found: list[tuple[Table, list[Amounts]]]) -> list[Amounts]:
    by_name: dict[str, list[tuple[Table, Amounts]]] = {}
    for table, articles in found:
        for amounts in articles:
            by_name.setdefault(amounts.name, []).append((table, amounts))
    result = []
    for parts in by_name.values():
        tables, pieces = [table for table, _ in parts], [amounts for _, amounts in parts]
        if len(parts) == 1:
            result += pieces
        elif _are_pages(tables, pieces):
            result.append(_as_one(tables, pieces))
        else:
            _name_by_titles(tables, pieces)
            result += pieces
    return result


def _are_pages(tables: list[Table], pieces: list[Amounts]) -> bool:
    if len({table.title for table in tables if table.names_article}) > 1:
        return False
    if len({table.fields[0].header.casefold() for table in tables}) > 1:
        return False
    shape = tables[0].context.report.shape
    retitled = bool({table.title for table in tables[1:]} - {"", tables[0].title})
    if shape == "row_per_size" and not retitled:
        pairs = [(each.branches[row], each.sizes[at]) for each in pieces for row, at in np.argwhere(each.values)]
        return _distinct(pairs)
    if shape == "branches_as_columns" and _distinct([size for each in pieces for size in each.sizes]):
        return not retitled
    same_sizes = shape == "row_per_size" or all(set(each.sizes) == set(pieces[0].sizes) for each in pieces)
    return same_sizes and _distinct([name for each in pieces for name in each.branches])


def _distinct(items: Sequence[Hashable]) -> bool:
    return len(set(items)) == len(items)


def _name_by_titles(tables: list[Table], pieces: list[Amounts]) -> None:
    corners = [table.fields[0].header for table in tables]
    titles = [
        table.title or ("" if is_header_word(corner) else corner) for table, corner in zip(tables, corners, strict=True)
    ]
    for table, amounts, title in zip(tables, pieces, titles, strict=True):
        own = title if title and titles.count(title) == 1 else f"{title or 'Table'} in row {table.block.header + 1}"
        amounts.name, amounts.aliases = f"{amounts.name} {own}".strip(), (*amounts.aliases, own)


def _as_one(tables: list[Table], pieces: list[Amounts]) -> Amounts:
    context = tables[0].context
    if len(titles := dict.fromkeys(table.title for table in tables if table.title)) > 1:
        context.note(f"The tables under {quoted(titles, 4)} list different branches, and were read as one.")
    sizes = list(dict.fromkeys(size for each in pieces for size in each.sizes))
    if context.report.shape == "row_per_size":
        sizes = natural_order(sizes)
    row_of = {name: at for at, name in enumerate(dict.fromkeys(name for each in pieces for name in each.branches))}
    check_range(len(row_of), len(sizes))
    whole = Amounts(pieces[0].name, sizes, list(row_of), np.zeros((len(row_of), len(sizes))), pieces[0].aliases)
    for each in pieces:
        rows, columns = [row_of[name] for name in each.branches], [sizes.index(size) for size in each.sizes]
        whole.values[np.ix_(rows, columns)] += each.values
        whole.refused += each.refused
        whole.refused_count += each.refused_count
        whole.negatives += each.negatives
    return whole
