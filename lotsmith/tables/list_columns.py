"""In a table with one row per branch and size: which fields hold the branch, the size and the quantity."""

from dataclasses import dataclass

from lotsmith.tables.errors import TableError, quoted, shortened
from lotsmith.tables.quantities import is_date
from lotsmith.tables.shape import key_field, size_field
from lotsmith.tables.sizes import joined_size
from lotsmith.tables.table import Field, Table
from lotsmith.tables.vocabulary import NEUTRAL_HEADERS, folded, kinds_of


@dataclass(frozen=True)
class ListColumns:
    """`sizes` is each record's size, which two fields may give together."""

    key: Field
    size: Field
    quantity: Field
    others: list[Field]
    sizes: list[str]


def list_columns(table: Table) -> ListColumns:
    size = size_field(table)
    if size is None:
        raise TableError("No column lists the sizes. Name it with the option 'size_column'", option="size_column")
    rest = [field for field in table.fields if field is not size]
    for field in rest:
        table.use_field(field, "left_out", "not needed")
    table.use_field(size, "size")
    key = key_field(table, [field for field in rest if field not in table.named("quantity_column")])
    if key is None or key is size:
        raise no_branch_column()
    table.use_field(key, "branch")
    table.context.sure_of_table = True
    quantity = _quantity_field(table, [field for field in rest if field is not key])
    table.use_field(quantity, "demand")
    others = [field for field in rest if field not in (key, quantity)]
    _refuse_dates(table, size)
    second = next((field for field in others if field.meaning == "dimension" and len(field.sample) > 1), None)
    if second is None:
        return ListColumns(key, size, quantity, others, size.labels)
    table.use_field(second, "size")
    sizes = list(map(joined_size, size.labels, second.labels))
    return ListColumns(key, size, quantity, [field for field in others if field is not second], sizes)


def no_branch_column() -> TableError:
    return TableError(
        "No column names the branches. Add one, or name it with the option 'branch_column'", option="branch_column"
    )


def _quantity_field(table: Table, fields: list[Field]) -> Field:
    subject = table.context.subject
    given = table.named("quantity_column") or table.named("demand_columns")
    unwanted = {"measure", "trait", "stock"} - set(subject.quantities)
    pieces = [field for field in fields if not kinds_of(field.header) & unwanted and not field.has_dates]
    numeric = [field for field in fields if field.number_share > 0]
    headed = [field for field in pieces if not field.is_text or not numeric]
    choices = [[field for field in headed if kind in kinds_of(field.header)] for kind in subject.quantities]
    choices.append([field for field in numeric if _may_be_quantity(field) and not field.counts_rows])
    choices.append([field for field in numeric if _may_be_quantity(field)])
    best = given or next(filter(None, choices), [])
    if len(best) != 1:
        among = f": it may be {quoted(field.header for field in best or numeric)}" if best or numeric else ""
        raise TableError(
            f"It is unclear which column holds the {subject.noun}{among}. Name one with the option 'quantity_column'",
            option="quantity_column",
        )
    rivals = {field.header: None for each in choices for field in each if field is not best[0] and field.header}
    if rivals and not given:
        table.context.note(
            f"The {subject.noun} was taken from {table.field_place(best[0])}, not from {quoted(rivals)}; the option "
            "'quantity_column' changes that."
        )
    return best[0]


def _may_be_quantity(field: Field) -> bool:
    return field.meaning in (None, "total") or folded(field.header) in NEUTRAL_HEADERS


def _refuse_dates(table: Table, size: Field) -> None:
    if found := next(filter(is_date, dict.fromkeys(size.labels)), None):
        raise TableError(
            f"The size in {table.record_place(size.labels.index(found))} is a date, '{shortened(found)}'. A "
            "spreadsheet may have made it out of a size such as 7.5 or 3-4: type it again as text"
        )
