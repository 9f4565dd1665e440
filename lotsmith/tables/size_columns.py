"""In a table with sizes across: which fields are sizes, and which are totals or describe the branch."""

import numpy as np

from lotsmith.tables.amounts import Numbers
from lotsmith.tables.errors import TableError, quoted
from lotsmith.tables.labels import Labels
from lotsmith.tables.quantities import ERROR, is_date
from lotsmith.tables.sizes import bare_key, joined_size, size_number
from lotsmith.tables.table import Field, Table
from lotsmith.tables.totals import Adder, Matrix, find_totals
from lotsmith.tables.vocabulary import is_header_word


def size_groups(table: Table, key: Field | None) -> dict[str, list[Field]]:
    """The fields that hold quantities. There are several groups where articles stand side by side."""
    if not table.turned and (given := table.named("demand_columns")):
        return _grouped(table, [field for field in dict.fromkeys(given) if field is not key])
    candidates = [field for field in table.fields if field is not key and _may_be_size(table, field, key)]
    _refuse_dates(table, candidates)
    for field in table.fields:
        if ERROR.fullmatch(field.header) and field.is_numeric and field is not key:
            raise TableError(f"The header of {table.field_place(field)} is a spreadsheet error; mend its formula")
    groups = {name: _sizes_among(table, fields, key) for name, fields in _grouped(table, candidates).items()}
    if not any(groups.values()):
        headers = quoted(field.header for field in table.fields if field.header)
        raise TableError(
            f"No sizes were found among {headers or 'the headers'}. Name the columns that hold them with the option "
            "'demand_columns', or the column that lists them with the option 'size_column'",
            option="demand_columns",
        )
    return {name: fields for name, fields in groups.items() if fields}


def leave_field(table: Table, field: Field) -> None:
    """Report a field that was taken for nothing."""
    if field.meaning == "total":
        table.use_field(field, "total", "a total")
    else:
        table.use_field(field, "left_out", "not a size" if field.is_numeric else "text" if field.sample else "empty")


def _may_be_size(table: Table, field: Field, key: Field | None) -> bool:
    if table.keeps_field(field) or table.context.is_size(field.header):
        return True
    # A header that only has such a word in it, as in 'XL range', may still be a size.
    if field.meaning and (is_header_word(field.header) or not _has_size_in_it(table, field)):
        return False
    if not field.header and key and not table.turned and field.index < key.index:
        return False
    return field.number_share > 0 or (bool(field.header) and not field.sample and len(field.header) < 16)


def _has_size_in_it(table: Table, field: Field) -> bool:
    if field.meaning in ("size", "lot_type"):
        return True
    describes = field.meaning in ("trait", "id", "name", "description", "colour", "dimension", "event")
    return describes and any(map(table.context.is_named_size, field.header.split()))


def _refuse_dates(table: Table, fields: list[Field]) -> None:
    if dates := [field for field in fields if is_date(field.header) and not table.keeps_field(field)]:
        raise TableError(
            f"The header of {table.field_place(dates[0])} is a date. A spreadsheet may have made it out of a size such "
            f"as 7.5 or 3-4: type the size again as text, or leave it out with the option 'ignore_{table.field_axis}s'",
            option=f"ignore_{table.field_axis}s",
        )


def _grouped(table: Table, fields: list[Field]) -> dict[str, list[Field]]:
    keys = [bare_key(field.header) for field in fields if field.header]
    if not table.turned and len(set(keys)) == len(keys):
        return {"": fields}
    if not table.turned and all(size_number(field.group) for field in fields):
        for field in fields:
            field.header = joined_size(field.group, field.header)
        return {"": fields}
    groups: dict[str, list[Field]] = {}
    for field in fields:
        groups.setdefault(field.group, []).append(field)
    return groups if table.turned or len(groups) > 1 else {"": fields}


def _sizes_among(table: Table, fields: list[Field], key: Field | None) -> list[Field]:
    values = dict(zip(fields, Numbers(table, fields).values.T, strict=True))
    known = [field for field in fields if table.context.is_size(field.header)]
    if len(known) < len([field for field in fields if field.sample]) / 3 or not known:
        return _unfamiliar_sizes(table, fields, values)
    sizes = _without_plain_total(table, known, values)
    sizes += [field for field in fields if table.keeps_field(field) and field not in sizes]
    others = [field for field in fields if field not in known and field not in sizes]
    totals, vouched = _totals_among(table, sizes, others, values)
    for field in others:
        if field in totals:
            table.use_field(field, "total", "the sum of the sizes")
        elif field.header and (field in vouched or (known[0].index < field.index < known[-1].index and field.sample)):
            sizes.append(field)
        elif field.sample and field.is_numeric and not _unlike_demand(field, values, sizes):
            if (
                totals
                or _has_total_over(table, sizes, values)
                or (key and field.index < known[0].index and len(field.header) > 3)
            ):
                table.use_field(field, "left_out", "not a size")
            else:
                raise _unclear(table, field)
    return sorted(sizes, key=lambda field: field.index)


def _unfamiliar_sizes(table: Table, fields: list[Field], values: dict[Field, Matrix]) -> list[Field]:
    """Where the labels say nothing, every column of numbers is a size unless its numbers say otherwise."""
    numeric = [field for field in fields if field.sample]
    sizes = [field for field in fields if field.is_numeric or (numeric and field.index > numeric[0].index)]
    for field in list(sizes):
        others = [each for each in sizes if each is not field]
        if not table.keeps_field(field) and len(sizes) < 200 and _is_far_larger(field, values, others):
            sizes.remove(field)
    if not sizes:
        return []
    matrix, labels = np.array([values[field] for field in sizes]), Labels([field.header for field in sizes])
    after, before, doubtful = find_totals(matrix, [labels.look(field.header) for field in sizes], set())
    totals = [field for match in after + before if not table.keeps_field(field := sizes[match.row])]
    for field in totals:
        table.use_field(field, "total", "the sum of the sizes")
    for match in doubtful:
        if not table.keeps_field(sizes[match.row]) and (labels.usual is None or match.bits >= 11):
            raise _unclear(table, sizes[match.row], "equals the sum of the others, so it may be a total")
    sizes = [field for field in sizes if field not in totals]
    for field in sizes:
        if not field.header:
            raise _unclear(table, field)
    if not table.context.options.shape:
        table.context.note(
            f"These were taken for sizes, though they are no usual ones: {quoted(f.header for f in sizes)}."
        )
    return sizes


def _without_plain_total(table: Table, sizes: list[Field], values: dict[Field, Matrix]) -> list[Field]:
    """Even a label that looks like a size (G, 99) is a total, if it stands at the edge and all the numbers say so."""
    for field in (sizes[-1], sizes[0]):
        others = [each for each in sizes if each is not field and np.nansum(values[each])]
        if len(others) > 2 and not table.keeps_field(field):
            adder = Adder(matrix := np.array([values[each] for each in others]))
            if adder.bits(values[field]) >= 20 and adder.agree(values[field], matrix.sum(axis=0), len(others)):
                table.use_field(field, "total", "the sum of the sizes")
                return [each for each in sizes if each is not field]
    return list(sizes)


def _totals_among(
    table: Table, sizes: list[Field], others: list[Field], values: dict[Field, Matrix]
) -> tuple[list[Field], list[Field]]:
    """The fields among `others` that are totals, and those that a total shows to be sizes."""
    if len(others) > 50:
        return [], []
    adder = Adder(np.array([values[field] for field in sizes]))

    def sums_up(stated: Matrix, terms: list[Field]) -> bool:
        return bool(terms) and adder.agree(stated, np.sum([values[each] for each in terms], axis=0), len(terms))

    totals: list[Field] = []
    for field in others:
        since = max((each.index for each in totals), default=-1)
        run = [each for each in sizes if since < each.index < field.index]
        if sums_up(values[field], sizes) or (len(run) > 1 and sums_up(values[field], run)):
            totals.append(field)
    rest = [field for field in others if field not in totals and field.sample]
    for stated, source in [
        *((values[each], each) for each in rest),
        *((each, None) for each in _labelled_totals(table)),
    ]:
        terms = [each for each in rest if each is not source]
        if terms and not totals and not sums_up(stated, sizes) and sums_up(stated, sizes + terms):
            return [source] if source else [], terms
    return totals, []


def _labelled_totals(table: Table) -> list[Matrix]:
    fields = [field for field in table.fields if field.meaning == "total" and field.is_numeric][:20]
    return list(Numbers(table, fields).values.T)


def _has_total_over(table: Table, sizes: list[Field], values: dict[Field, Matrix]) -> bool:
    matrix = np.array([values[field] for field in sizes])
    return any(Adder(matrix).agree(stated, matrix.sum(axis=0), len(sizes)) for stated in _labelled_totals(table))


def _unlike_demand(field: Field, values: dict[Field, Matrix], sizes: list[Field]) -> bool:
    return (field.counts_rows and field.index < sizes[0].index) or (
        bool(field.header) and _is_far_larger(field, values, sizes)
    )


def _is_far_larger(field: Field, values: dict[Field, Matrix], others: list[Field]) -> bool:
    """Postcodes, floor areas and turnover are."""
    if not others or not field.sample:
        return False
    own, rest = np.nan_to_num(values[field]), np.nan_to_num([values[each] for each in others])
    typical = np.sort(rest.sum(axis=1))[(len(others) - 1) * 3 // 4]
    return bool(np.median(own) >= 50 and own.sum() > 20 * typical > 0)


def _unclear(table: Table, field: Field, doubt: str = "holds numbers, but is not known as a size") -> TableError:
    axis, place = table.field_axis, table.field_place(field)
    if not field.header:
        record = next(at for at, cell in enumerate(field.cells) if cell != "")
        cause = f"{place} holds numbers, as in {table.record_place(record)}, but has no size at its head"
        if table.context.report.separator == "," and not table.turned:
            cause += " (a decimal comma in a comma-separated file needs quotation marks)"
        return TableError(
            f"{cause[0].upper()}{cause[1:]}. Add the size, or leave it out with the option 'ignore_{axis}s'",
            option=f"ignore_{axis}s",
        )
    return TableError(
        f"{place[0].upper()}{place[1:]} {doubt}. Leave it out with the option 'ignore_{axis}s', or read it as a size "
        f"with the option 'keep_{axis}s'",
        option=f"ignore_{axis}s",
    )
