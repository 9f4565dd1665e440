"""Which of the three shapes a table has, and which of its fields name the branch and the size."""

from lotsmith.tables.errors import TableError, quoted
from lotsmith.tables.options import Shape
from lotsmith.tables.sizes import likeness
from lotsmith.tables.table import Field, Table
from lotsmith.tables.vocabulary import kinds_of, says_total

NO_KEYS = ("article", "colour", "code", "size", "dimension", "total", "demand", "quantity", "stock", "statistic")


def shape_of(table: Table) -> Shape:
    options = table.context.options
    if options.shape:
        return options.shape
    if options.quantity_column or (options.size_column and options.branch_column):
        return "row_per_size"
    across = [
        field.header for field in table.fields[1:] if field.header and field.meaning is None and not _is_text(field)
    ]
    named = [field for field in table.fields if table.context.is_named_size(field.header) and not _is_text(field)]
    sizes = size_field(table)
    if not options.size_column and _header_lists_sizes(table, sizes, named, across):
        return "sizes_as_columns"
    if sizes:
        return "row_per_size" if _has_row_per_size(table, sizes) else "branches_as_columns"
    return _shape_by_labels(table, across)


def size_field(table: Table) -> Field | None:
    if given := table.named("size_column"):
        return given[0]
    headed = [field for field in table.fields if field.meaning == "size" and not table.context.is_size(field.header)]
    if headed := [field for field in headed if field.sample]:
        return max(headed, key=lambda field: (_likeness(field), "id" not in kinds_of(field.header)))
    unheaded = (field for field in table.fields if field.meaning in (None, "branch", "name", "total", "description"))
    return next((field for field in unheaded if _likeness(field) == 1), None)


def key_field(table: Table, candidates: list[Field]) -> Field | None:
    """The field that names the branch: by its header if possible, an id before a name."""
    if given := table.named("branch_column"):
        return given[0]

    def rank(field: Field) -> tuple[float, int]:
        kinds = kinds_of(field.header)
        if field.meaning == table.context.subject.key:
            return (0 if "id" in kinds else 3 if kinds & {"name", "description"} else 1), 0
        if field.counts_rows and len(candidates) > 1 and field.header.casefold() != "id":
            return 8, 0
        order = {"id": 2, None: 4, "name": 4, "trait": 5}.get(field.meaning, 6)
        return order, -len(field.sample)

    usable = [
        field
        for field in candidates
        if field.sample and (field.meaning not in NO_KEYS or field is table.fields[0] and len(candidates) == 1)
    ]
    best = min(usable, key=rank, default=None)
    if best and best.meaning == table.context.subject.key:
        # 'Location' may be a town with several shops: of two such fields, the one that tells more apart is the key.
        rivals = [field for field in usable if field.meaning == best.meaning and rank(field) == rank(best)]
        return max(rivals, key=lambda field: len(set(field.cells)))
    return best


def _header_lists_sizes(table: Table, sizes: Field | None, named: list[Field], across: list[str]) -> bool:
    if sizes is None:
        return bool(named)
    if len(named) > 1 and len(named) > len(across) / 2:
        # Branches called 10A and 10B look like sizes too; then the sizes are those under a header that says so.
        return not (sizes.meaning == "size" and _likeness(sizes) > 0.5 and sizes is table.fields[0])
    keyed = any(field.meaning == table.context.subject.key and field is not sizes for field in table.fields)
    return keyed and len(across) > 1 and likeness(across) > 0.5 and not _quantity_fields(table)


def _has_row_per_size(table: Table, sizes: Field) -> bool:
    others = [field for field in table.fields if field is not sizes]
    keys = [
        field
        for field in others
        if field.meaning == table.context.subject.key and not any(map(str.isdigit, field.header))
    ]
    numeric = [field for field in others if field.index > sizes.index and field.is_numeric and field.meaning is None]
    if any(not field.is_numeric or field.index < sizes.index or _quantity_fields(table) for field in keys):
        return True
    if len(numeric) > 2 or (len(numeric) == 2 and len(others) > 2):
        return False
    repeats = len(set(sizes.cells)) < len(sizes.cells) * 0.75
    before = [field for field in others if field.index < sizes.index and field.meaning not in NO_KEYS]
    articles = any(field.meaning in ("article", "colour") for field in others)
    return (
        bool(_quantity_fields(table))
        and not numeric
        or (bool(before) and len(numeric) < 2)
        or (repeats and not articles)
    )


def _shape_by_labels(table: Table, across: list[str]) -> Shape:
    """With no word that settles it, the sizes are on the side that looks more like a size range."""
    first = table.fields[0]
    down, along = _likeness(first), likeness(across)
    keyed = first.meaning == table.context.subject.key and "row" not in first.header.lower()
    if down < 0.5 or len(first.sample) < 2 or len(across) < 2 or (along > 0 and keyed) or along > 0.5:
        if not keyed and down > 0.5 and along > 0.5:
            table.context.note("The sizes were taken to run across; if they run down, set the option 'shape'.")
        return "sizes_as_columns"
    if keyed and first.meaning and len(first.sample) < 4:
        return "sizes_as_columns"
    if keyed or along > 0 and max(map(len, across)) < 3:
        raise TableError(
            f"It is unclear whether the sizes are {quoted(across, 4)} or {quoted(first.labels, 4)}. "
            "Set the option 'shape' to sizes_as_columns or branches_as_columns",
            option="shape",
        )
    return "branches_as_columns"


def _quantity_fields(table: Table) -> list[Field]:
    wanted = set(table.context.subject.quantities)
    return [
        f
        for f in table.fields
        if kinds_of(f.header) & wanted and not table.context.is_size(f.header) and not _is_text(f)
    ]


def _is_text(field: Field) -> bool:
    return bool(field.sample) and field.number_share == 0


def _likeness(field: Field) -> float:
    labels = dict.fromkeys(field.labels)
    return (
        likeness([text for text in labels if text and len(text) < 20 and not says_total(text)])
        if len(labels) < 300
        else 0
    )
