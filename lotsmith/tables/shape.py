"""Which of the three shapes a table has, and which of its fields name the branch and the size."""

from lotsmith.tables.errors import TableError, quoted
from lotsmith.tables.grid import label
from lotsmith.tables.options import Shape
from lotsmith.tables.sizes import likeness
from lotsmith.tables.table import Field, Table
from lotsmith.tables.vocabulary import NEUTRAL_HEADERS, PIVOT_CORNERS, folded, kinds_of, says_total, words_of

KEY_RANKS = {"id": 3, None: 4, "name": 4, "trait": 5, "measure": 6, "description": 6, "branch": 6, "lot_type": 6}


def shape_of(table: Table) -> Shape:
    options = table.context.options
    if options.shape:
        return options.shape
    if options.quantity_column or (options.size_column and options.branch_column):
        return "row_per_size"
    across = [each.header for each in table.fields[1:] if each.header and not each.meaning and not each.is_text]
    sizes = size_field(table)
    if not options.size_column and _header_lists_sizes(table, sizes, across):
        return "sizes_as_columns"
    if sizes:
        return "row_per_size" if _has_row_per_size(table, sizes) else "branches_as_columns"
    return _shape_by_labels(table, across)


def size_field(table: Table) -> Field | None:
    if given := table.named("size_column"):
        return given[0]
    if headed := [each for each in table.fields if each.meaning == "size" and each.sample]:
        return max(headed, key=lambda field: (_likeness(field), "id" not in kinds_of(field.header)))
    unheaded = (each for each in table.fields if each.meaning in (None, "branch", "name", "total", "description"))
    return next((field for field in unheaded if _likeness(field) == 1), None)


def key_field(table: Table, candidates: list[Field]) -> Field | None:
    """The field that names the branch: by its header if possible, and an id before a name."""
    if given := table.named("branch_column"):
        return given[0]

    def rank(field: Field) -> tuple[int, int]:
        """Of 'Location' and 'Store', or of 'Region' and 'Town', the one that tells more apart comes first."""
        kinds = kinds_of(field.header)
        if field.meaning == table.context.subject.key:
            return 0 if "id" in kinds else 2 if kinds & {"name", "description"} else 1, -len(field.counts)
        if field.counts_rows and len(candidates) > 1 and field.header.casefold() != "id":
            return 7, 0
        return KEY_RANKS[field.meaning], -len(field.counts) if field.meaning == "trait" else 0

    if usable := [field for field in candidates if field.sample and field.meaning in KEY_RANKS and not field.has_dates]:
        return min(usable, key=rank)
    # The corner of a table may hold its title, such as 'Demand' or 'Sum of qty'.
    corner = table.fields[0]
    titled = corner.meaning in ("demand", "stock") or len(words_of(corner.header)) > 1
    return corner if candidates == [corner] and corner.sample and titled and not corner.has_dates else None


def _header_lists_sizes(table: Table, sizes: Field | None, across: list[str]) -> bool:
    context = table.context
    named = [field for field in table.fields if context.is_named_size(field.header) and not field.is_text]
    if sizes is None:
        return bool(named)
    if len(named) > max(1, len(across) / 2):
        # Branches called 10A and 10B look like sizes too; then the sizes are those under a header that says so.
        return not (sizes.meaning == "size" and _likeness(sizes) > 0.5 and sizes is table.fields[0])
    keyed = any(field.meaning == context.subject.key for field in table.fields)
    lettered = any(label(cell) in ("M", "L", "XL") for cell in sizes.sample) and sizes is table.fields[0]
    return keyed and not lettered and len(across) > 1 and likeness(across) > 0.5 and not _has_quantities(table)


def _has_row_per_size(table: Table, sizes: Field) -> bool:
    others = [field for field in table.fields if field is not sizes]
    quantities = _has_quantities(table)
    articles = any(field.meaning in ("article", "colour") for field in others)
    repeats = len(sizes.counts) < 0.75 * len(sizes.cells) and not articles
    for field in others:
        # 'Store' heads a column of branches; 'Store 12', or 'Outlet' over numbers, is a branch.
        names_key = field.meaning == table.context.subject.key and not any(map(str.isdigit, field.header))
        if names_key and (quantities or repeats or not field.is_numeric or field.index < sizes.index):
            return True
    numeric = [field for field in others if field.is_numeric and field.meaning in (None, "branch")]
    after = [field for field in numeric if field.index > sizes.index]
    if len(after) > 2 or (len(after) == 2 and len(others) > 2):
        return False
    if repeats:
        return True
    labelled = any(field.index < sizes.index and field.meaning in KEY_RANKS for field in others)
    return (quantities and not after) or (labelled and len(after) == 1)


def _shape_by_labels(table: Table, across: list[str]) -> Shape:
    """With no word that settles it, the sizes are on the side that looks more like a size range."""
    first = table.fields[0]
    down, along = _likeness(first), likeness(across)
    if down < 0.3 or len(first.sample) < 2 or len(across) < 2:
        return "sizes_as_columns"
    if first.meaning == table.context.subject.key and words_of(first.header)[0] not in PIVOT_CORNERS:
        if along > 0 or down < 0.5 or len(first.sample) < 3:
            return "sizes_as_columns"
    elif along >= down:
        table.context.note("The sizes were taken to run across; if they run down, set the option 'shape'.")
        return "sizes_as_columns"
    elif along < 0.3 and (down > 0.5 or all(any(map(str.isdigit, each)) for each in across)):
        return "branches_as_columns"
    elif along == 0:
        return "sizes_as_columns"
    raise TableError(
        f"It is unclear whether the sizes are {quoted(across, 4)} or {quoted(first.labels, 4)}. "
        "Set the option 'shape' to sizes_as_columns or branches_as_columns",
        option="shape",
    )


def _has_quantities(table: Table) -> bool:
    wanted = set(table.context.subject.quantities)
    headed = (each for each in table.fields if kinds_of(each.header) & wanted or folded(each.header) in NEUTRAL_HEADERS)
    return any(not table.context.is_size(field.header) and not field.is_text for field in headed)


def _likeness(field: Field) -> float:
    if len(field.counts) >= 300:
        return 0
    labels = dict.fromkeys(map(label, field.counts))
    return likeness([text for text in labels if 0 < len(text) < 20 and not says_total(text)])
