"""Tables with one row per branch and size."""

from collections.abc import Callable, Sequence

import numpy as np

from lotsmith.errors import MOST_FAULTS
from lotsmith.tables.amounts import Amounts, Numbers
from lotsmith.tables.articles import Group, article_fields, differing_field, group_by_article
from lotsmith.tables.branch_rows import Labels, is_total_label, weigh_doubt
from lotsmith.tables.errors import TableError, quoted, shortened
from lotsmith.tables.grid import MOST_CELLS, label
from lotsmith.tables.quantities import is_date, is_none, is_number
from lotsmith.tables.shape import key_field, size_field
from lotsmith.tables.sizes import natural_order, spelling_key
from lotsmith.tables.table import Field, Table
from lotsmith.tables.totals import Adder, Matrix, find_totals
from lotsmith.tables.vocabulary import kinds_of, says_total, words_of

NEUTRAL_HEADERS = {"amount", "value", "wert", "valeur", "valor", "valore"}


def read_row_per_size(table: Table) -> list[Amounts]:
    key, size, quantity, others = _roles(table)
    sizes = _merged_spellings(table, _size_labels(table, size, others), spelling_key, "size")
    numbers = Numbers(table, [quantity])
    names, sizes, records = _listed(table, key, key.labels, sizes, quantity, numbers.values[:, 0], others, size)
    if not records:
        return []
    names = _merged_spellings(table, names, str.casefold, "branch")
    pairs = list(zip(names, sizes, strict=True))
    groups = group_by_article(table, records, pairs, others, sizes)
    return [_pivot(table, group, names, sizes, numbers, others) for group in groups]


def _roles(table: Table) -> tuple[Field, Field, Field, list[Field]]:
    size = size_field(table)
    if size is None:
        raise TableError("No column lists the sizes. Name it with the option 'size_column'", option="size_column")
    rest = [field for field in table.fields if field is not size]
    key = key_field(table, [field for field in rest if field not in table.named("quantity_column")])
    if key is None or key is size or key.meaning in table.context.subject.quantities:
        raise TableError(
            "No column names the branches. Add one, or name it with the option 'branch_column'", option="branch_column"
        )
    for field in rest:
        table.use_field(field, "left_out", "not needed")
    table.use_field(key, "branch")
    table.use_field(size, "size")
    table.context.sure_of_table = True
    quantity = _quantity_field(table, [field for field in rest if field is not key])
    table.use_field(quantity, "demand")
    return key, size, quantity, [field for field in rest if field not in (key, quantity)]


def _quantity_field(table: Table, fields: list[Field]) -> Field:
    if given := table.named("quantity_column") or table.named("demand_columns"):
        if len(given) > 1:
            raise TableError("Name one column with the option 'quantity_column'", option="quantity_column")
        return given[0]
    subject = table.context.subject
    pieces = [field for field in fields if not kinds_of(field.header) & {"measure", "trait"}]
    if "stock" not in subject.quantities:
        pieces = [field for field in pieces if "stock" not in kinds_of(field.header)]
    numeric = [field for field in fields if field.number_share > 0]
    choices = [
        *(
            [f for f in pieces if kind in kinds_of(f.header) and (f in numeric or not numeric)]
            for kind in subject.quantities
        ),
        [
            f
            for f in numeric
            if f.is_numeric
            and (
                f.meaning in (None, "total")
                and not f.counts_rows
                or set(words_of(f.header)) <= NEUTRAL_HEADERS
                and f.header
            )
        ],
        [field for field in numeric if field.meaning is None],
    ]
    best = next(filter(None, choices), [])
    if len(best) == 1:
        if rivals := {
            field.header: None for each in choices for field in each if field is not best[0] and field.header
        }:
            table.context.note(
                f"The {subject.noun} was taken from {table.field_place(best[0])}, not from {quoted(rivals)}; the "
                "option 'quantity_column' changes that."
            )
        return best[0]
    among = f": it may be {quoted(field.header for field in best or numeric)}" if best or numeric else ""
    raise TableError(
        f"It is unclear which column holds the {subject.noun}{among}. Name it with the option 'quantity_column'",
        option="quantity_column",
    )


def _size_labels(table: Table, size: Field, others: list[Field]) -> list[str]:
    """A size may be split over two columns: waist and length, or band and cup."""
    for text in set(size.labels):
        if is_date(text):
            place = table.record_place(size.labels.index(text))
            raise TableError(
                f"The size in {place} is a date, '{shortened(text)}'. A spreadsheet may have made it out of a size such as 7.5 or 3-4: type it again as text"
            )
    second = next((field for field in others if field.meaning == "dimension" and len(field.sample) > 1), None)
    if second is None:
        return size.labels
    others.remove(second)
    table.use_field(second, "size")
    return [
        first + ("" if not extra or (extra.isalpha() and first.isdigit()) else "/") + extra if first else ""
        for first, extra in zip(size.labels, second.labels, strict=True)
    ]


def _merged_spellings(table: Table, labels: list[str], key: Callable[[str], str], what: str) -> list[str]:
    first: dict[str, str] = {}
    usual = {text: first.setdefault(key(text), text) for text in dict.fromkeys(labels)}
    if len(first) == len(usual):
        return labels
    text = next(text for text in usual if usual[text] != text)
    table.context.note(f"Spellings such as '{shortened(text)}' and '{shortened(usual[text])}' were read as one {what}.")
    return [usual[text] for text in labels]


def _listed(
    table: Table,
    key: Field,
    names: list[str],
    sizes: list[str],
    quantity: Field,
    values: Matrix,
    others: list[Field],
    size_source: Field,
) -> tuple[list[str], list[str], list[int]]:
    """Branch and size of each record, with the outer one filled down, and the records that are no totals or notes."""
    usual = Labels(list(set(names)))
    total_sizes = {text for text in set(sizes) if says_total(text)}
    total_names = {
        text
        for text in set(names)
        if not text.isdigit() and says_total(text) and (is_total_label(text) or usual.look(text) == "odd")
    }
    naming = article_fields(table, others)
    total_articles = {
        text
        for field in naming
        for text in set(field.labels)
        if says_total(text) and is_total_label(text) and len(field.sample) > 1
    }
    size_is_outer = size_source.index < key.index
    names, sizes = list(names), list(sizes)
    amounts, adder = np.nan_to_num(values).tolist(), Adder(values)
    records: list[int] = []
    sums, starts, refused = [0.0], [0], []
    last_name = last_size = ""
    for record, (name, size) in enumerate(zip(names, sizes, strict=True)):
        cell = quantity.cells[record]
        reason = None
        if (
            name in total_names
            or size in total_sizes
            or (total_articles and any(field.labels[record] in total_articles for field in naming))
        ):
            reason = None if table.keeps_record(record) and name and size else "a total"
        elif not name or not size:
            texts = [name, size, *(field.labels[record] for field in others)]
            if any(map(says_total, texts)):
                reason = "a total"
            elif size and not size_is_outer and last_name and (is_number(cell) or table.context.is_size(size)):
                names[record] = name = last_name
            elif name and size_is_outer and last_size and is_number(cell):
                sizes[record] = size = last_size
            elif is_none(cell) or not is_number(cell):
                reason = "a heading or a note"
                last_name, last_size = name or last_name, size or last_size
            elif any(
                abs(amounts[record] - (sums[-1] - sums[start])) <= adder.slack(len(records) - start) + 1e-9 * sums[-1]
                for start in (0, *starts[-12:])
            ):
                reason = "the sum of other rows"
            else:
                reason = "incomplete"
                refused.append(
                    f"Row {table.records[record] + 1} has the quantity '{shortened(label(cell))}'"
                    + (f" for branch '{shortened(name)}' but no size" if name else " but no branch")
                )
        if reason:
            table.leave_record(record, reason)
            starts.append(len(records))
            continue
        if name != last_name:
            starts.append(len(records))
        last_name, last_size = name, size
        records.append(record)
        sums.append(sums[-1] + amounts[record])
    if refused:
        advice = "Complete such rows, or leave them out with the option 'ignore_rows'"
        raise TableError([*refused[: MOST_FAULTS - 1], advice], option="ignore_rows")
    if blank := sum(not key.labels[record] or not size_source.labels[record] for record in records):
        table.context.note(
            f"{blank:,} row{'s' * (blank > 1)} took the {'size' if size_is_outer else 'branch'} from the row above, as in a pivot table."
        )
    return names, sizes, records


def _pivot(
    table: Table, group: Group, names: list[str], sizes: list[str], numbers: Numbers, others: list[Field]
) -> Amounts:
    records = group.records
    branches = {name: at for at, name in enumerate(dict.fromkeys(names[record] for record in records))}
    listed = list(dict.fromkeys(sizes[record] for record in records))
    if len(listed) > 1000 or len(listed) * len(branches) > min(MOST_CELLS, 10_000 + 100 * len(records)):
        raise TableError(
            f"There are {len(listed):,} different sizes, such as {quoted(listed, 4)}. Check the option 'size_column'",
            option="size_column",
        )
    ordered = {size: at for at, size in enumerate(natural_order(listed))}
    amounts = Amounts(group.name, list(ordered), list(branches), np.zeros((len(branches), len(ordered))), group.aliases)
    rows = np.array([branches[names[record]] for record in records])
    columns = np.array([ordered[sizes[record]] for record in records])
    np.add.at(amounts.values, (rows, columns), numbers.checked(amounts, records, [0], names, sizes)[:, 0])
    if table.context.subject.key == "branch" and not amounts.refused_count:
        _drop_sums(table, amounts, records, rows, columns)
    _note_repeats(table, records, rows * len(ordered) + columns, others)
    return amounts


def _drop_sums(table: Table, amounts: Amounts, records: list[int], rows: np.ndarray, columns: np.ndarray) -> None:
    """A branch or a size under an unknown label may be the sum of the others."""
    usual, values = Labels(amounts.branches), amounts.values
    looks = [usual.look(name) for name in amounts.branches]
    after, before, doubtful = find_totals(values, looks, set())
    sum_rows, sum_columns = [match.row for match in after + before], []
    for column, size in enumerate(amounts.sizes):
        rest = (
            values.sum(axis=1) - values[:, column]
            if not table.context.is_size(size) and len(amounts.sizes) > 2
            else None
        )
        if rest is not None and Adder(values).agree(values[:, column], rest, len(amounts.sizes) - 1):
            if any(map(table.context.is_size, amounts.sizes)) or Adder(values).bits(rest) >= 12:
                sum_columns.append(column)
    if table.kept_rows:
        kept = np.array([table.keeps_record(record) for record in records])
        sum_rows = [row for row in sum_rows if row not in rows[kept]]
        sum_columns = [column for column in sum_columns if column not in columns[kept]]
        doubtful = [match for match in doubtful if match.row not in rows[kept]]
    for match in doubtful:
        weigh_doubt(
            table, records[int(np.argmax(rows == match.row))], amounts.branches[match.row], match, looks[match.row]
        )
    if not sum_rows and not sum_columns:
        return
    for at in np.flatnonzero(np.isin(rows, sum_rows) | np.isin(columns, sum_columns)):
        table.leave_record(records[at], "the sum of other rows")
    amounts.values = np.delete(np.delete(values, sum_rows, axis=0), sum_columns, axis=1)
    amounts.branches = _without(amounts.branches, sum_rows)
    amounts.sizes = _without(amounts.sizes, sum_columns)


def _without(labels: Sequence[str], positions: list[int]) -> list[str]:
    dropped = set(positions)
    return [text for at, text in enumerate(labels) if at not in dropped]


def _note_repeats(table: Table, records: list[int], pairs: np.ndarray, others: list[Field]) -> None:
    """Rows for the same branch and size are added up, unless a column suggests that they are different things."""
    order = np.argsort(pairs, kind="stable")
    same = np.flatnonzero(np.diff(pairs[order]) == 0)
    if not len(same):
        return
    twins = np.array(records)[np.stack([order[same], order[same + 1]], axis=1)].tolist()
    options = table.context.options
    suspects = [
        field for field in others
        if field.meaning in (None, "trait", "branch") and not field.is_numeric and not any(is_date(label(cell)) for cell in field.sample)
    ]  # fmt: skip
    if not options.sum_repeats and not options.article_column and (field := differing_field(twins, suspects)):
        raise TableError(
            f"Rows for the same branch and size differ in {table.field_place(field)}: {quoted(map(label, field.sample))}. "
            "If these are articles, name the column with the option 'article_column'; to add them up, set the option "
            "'sum_repeats'",
            option="article_column",
        )
    first, second = (table.records[record] + 1 for record in min(twins))
    table.context.note(
        f"Rows that repeat a branch and size were added up: {len(twins):,} of them, such as row {second} with row {first}."
    )
