"""Which article each record of a table belongs to."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

from lotsmith.tables.errors import TableError, quoted
from lotsmith.tables.spellings import in_one_spelling, name_key
from lotsmith.tables.table import Field, Table


@dataclass(frozen=True)
class Group:
    name: str
    aliases: tuple[str, ...]
    records: list[int]


def filled_down(labels: Sequence[str]) -> list[str]:
    """Pivot tables and merged cells give a label only in the first of its rows."""
    if "" not in labels:
        return list(labels)
    last = ""
    return [last := text or last for text in labels]


def article_fields(table: Table, candidates: Iterable[Field]) -> list[Field]:
    """The fields that the caller, or their headers, name as the article."""
    if given := table.context.options.article_column:
        return [] if given.lower() == "none" else table.named("article_column")
    found = (field for field in candidates if field.meaning in ("article", "colour") and field.sample)
    return [field for field in found if not (field.counts_rows and field.header.casefold() == "item")]


def group_by_article(
    table: Table, records: list[int], keys: Sequence[Hashable], others: list[Field], sizes: Sequence[str] = ()
) -> list[Group]:
    """Split `records` by article, and report the fields that name it.

    `keys` go by record and are distinct within an article, unless rows are repeated. A description or a product code
    only counts if it tells apart records with the same key: otherwise it may as well describe the branch or the size.
    """
    columns = {
        field: in_one_spelling(table.context, filled_down(field.labels), name_key, "article")
        for field in article_fields(table, others)
    }
    if sizes and not table.context.options.article_column:
        columns = _by_article_not_size(columns, records, sizes)
    if not table.context.options.article_column:
        for field in (each for each in others if each.meaning in ("description", "code", "name")):
            if _tells_apart(records, keys, list(columns.values()), labels := _without_sizes(field, sizes)):
                _refuse_codes_by_size(table, field, records, labels, sizes)
                columns[field] = labels
    for field in columns:
        table.use_field(field, "article")
    if not columns:
        return [Group("", (), records)]
    by_labels: dict[tuple[str, ...], list[int]] = {}
    rows = list(zip(*columns.values(), strict=True))
    for record in records:
        by_labels.setdefault(rows[record], []).append(record)
    return [Group(" ".join(filter(None, labels)), labels, members) for labels, members in by_labels.items()]


def differing_field(records: Iterable[Sequence[int]], others: Iterable[Field]) -> Field | None:
    """A text field that differs within some of the given sets of records, and so may tell their articles apart."""
    sets = list(records)
    for field in others:
        if any(len({field.cells[record] for record in members} - {""}) > 1 for members in sets):
            return field
    return None


def _by_article_not_size(
    columns: dict[Field, list[str]], records: list[int], sizes: Sequence[str]
) -> dict[Field, list[str]]:
    """An 'Item' may be one size of an article: cut the size off its name, or drop it if it only stands for the size."""
    kept = dict(columns)
    for field, labels in columns.items():
        if len(field.counts) < 2:
            continue
        pairs = {(labels[record], sizes[record]) for record in records}
        if len(pairs) > len({code for code, _ in pairs}):
            continue
        if all(code.endswith(size) and code != size for code, size in pairs):
            kept[field] = _without_sizes(field, sizes)
        elif len({size for _, size in pairs}) > 2:
            rest = [each for other, each in kept.items() if other is not field]
            if not _tells_apart(records, sizes, rest, labels):
                del kept[field]
    return kept


def _tells_apart(records: list[int], keys: Sequence[Hashable], known: list[list[str]], labels: list[str]) -> bool:
    seen: dict[Hashable, str] = {}
    rows = list(zip(keys, *known, strict=True))
    return any(seen.setdefault(rows[record], labels[record]) != labels[record] for record in records)


def _without_sizes(field: Field, sizes: Sequence[str]) -> list[str]:
    """The article in a product code: TEE-RED from TEE-RED-XL."""
    labels = filled_down(field.labels)
    if not sizes:
        return labels
    pairs = list(zip(labels, sizes, strict=True))
    stems = {(code, size): re.sub(r"[\s_./,-]+$", "", code.removesuffix(size)) or code for code, size in set(pairs)}
    return [stems[pair] for pair in pairs]


def _refuse_codes_by_size(
    table: Table, field: Field, records: list[int], labels: list[str], sizes: Sequence[str]
) -> None:
    if not sizes or len({sizes[record] for record in records}) == 1:
        return
    codes = dict.fromkeys(labels[record] for record in records)
    if len({(labels[record], sizes[record]) for record in records}) == len(codes):
        raise TableError(
            f"There seem to be several articles: {table.field_place(field)} has several codes for one branch and size "
            f"({quoted(codes, 6)}), but no column says which belong together. Add a column 'Article', or add "
            "them all up by setting the option 'article_column' to none",
            option="article_column",
        )
