"""Where the tables of a sheet begin: the header row, and the headers of further tables below it."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice, pairwise, zip_longest

from lotsmith.tables.context import Context, row_text
from lotsmith.tables.errors import TableError
from lotsmith.tables.grid import Cell, Row, label
from lotsmith.tables.quantities import is_none, is_number
from lotsmith.tables.sizes import likeness, size_number
from lotsmith.tables.vocabulary import is_also_a_name, is_header_word, meaning

SEARCHED_ROWS = 200
MOST_TABLES = 5000


@dataclass(frozen=True)
class Block:
    """A table within a sheet: its rows are those after `header` and before `end`. Its titles begin at `start`."""

    start: int
    header: int
    end: int


def filled(row: Row) -> list[int]:
    return [index for index, cell in enumerate(row) if cell != ""]


def is_blank(row: Row) -> bool:
    return not any(row) and 0 not in row


def find_blocks(context: Context) -> list[Block]:
    rows = context.rows
    if given := context.options.header_row:
        if given > len(rows) or is_blank(rows[given - 1]):
            raise TableError(f"Row {given} is empty; check the option 'header_row'", option="header_row")
        headers = [given - 1]
    else:
        headers = [_first_header(context)]
    context.report.header_row = headers[0] + 1
    headers += _further_headers(context, headers[0])
    starts = [0] + [_titles_from(rows, before, header) for before, header in pairwise(headers)]
    return [Block(*each) for each in zip(starts, headers, [*starts[1:], len(rows)], strict=True)]


def _first_header(context: Context) -> int:
    rows, ignored = context.rows, set(context.options.ignore_rows)
    used = (at for at, row in enumerate(rows) if not is_blank(row) and at + 1 not in ignored)
    top = list(islice(used, SEARCHED_ROWS + 20))
    spanning = []
    for position, at in enumerate(top[:SEARCHED_ROWS]):
        below = [rows[each] for each in top[position + 1 : position + 21]]
        share = _share_spanned(rows[at], below)
        amid_numbers = position > 0 and _same_numbers(rows[top[position - 1]], rows[at])
        if share >= 1 / 3 and _names_sizes(context, rows[at]) and (_heads_key(context, rows[at]) or not amid_numbers):
            return _lowest_header(context, top[position:])
        if share > 0.55:
            spanning.append(position)
    for position in spanning[:5]:
        row = rows[top[position]]
        if _names_key(context, row) and not (position and _same_numbers(rows[top[position - 1]], row)):
            return _lowest_header(context, top[position:])
    if spanning:
        header = _lowest_header(context, top[spanning[0] :])
        if _reads_as_data(rows[header], [rows[at] for at in top if at > header][:20]):
            raise TableError(
                f"There seems to be no header: row {header + 1} ({row_text(rows[header])}) reads like the rows "
                "below it. Add a row that names the sizes, or set the option 'header_row' if this is one",
                option="header_row",
            )
        return header
    for at in top:
        if _names_sizes(context, rows[at]) or (_names_key(context, rows[at]) and len(filled(rows[at])) > 1):
            return at
    raise TableError(
        "No table was found: there should be a header row with sizes, and below it a row of numbers for each branch. "
        "If there is one, set the option 'header_row'",
        option="header_row",
    )


def _lowest_header(context: Context, top: list[int]) -> int:
    """Of a header that spans several rows, the row with a label for each column."""
    header = top[0]
    for at in top[1:4]:
        upper, lower = context.rows[header], context.rows[at]
        fuller = len(filled(lower)) > len(filled(upper)) and _names_sizes(context, lower) and not _has_numbers(lower)
        keyed = (
            _heads_key(context, lower) and not _heads_key(context, upper) and set(filled(upper)) <= set(filled(lower))
        )
        if not fuller and not keyed and not _spreads_over(context, upper, lower):
            break
        header = at
    return header


def _spreads_over(context: Context, upper: Row, lower: Row) -> bool:
    """Whether the labels of `upper` each stand over several of `lower`, as merged cells do."""
    first = min(filled(upper)[0], filled(lower)[0])
    pairs = list(zip_longest(map(label, upper[first:]), map(label, lower[first:]), fillvalue=""))
    corner_above, corner = pairs[0]
    names_key = is_header_word(corner) and meaning(corner) in (context.subject.key, "size", "article", "id", "name")
    if corner and not names_key and (corner != corner_above or is_number(corner)):
        return False
    used = [(above, own) for above, own in pairs[1:] if not is_none(own)]
    groups = {above for above, _ in used} - {""}
    named = any(is_number(each) or context.is_size(each) for each in groups)
    return len(used) > 1 and len(groups) <= len(used) * (0.5 if named else 0.67)


def _further_headers(context: Context, first: int) -> list[int]:
    rows = context.rows
    words = [(at, cell) for at, cell in enumerate(rows[first]) if cell != "" and not is_number(cell)]
    triggers, labels, corner = {cell for _, cell in words}, _labels(rows[first]), filled(rows[first])[0]
    found: list[int] = []
    seen = set()
    breaks_left = MOST_TABLES
    for at in range(first + 1, len(rows)):
        row, before = rows[at], rows[at - 1]
        if not triggers.isdisjoint(row) and any(index < len(row) and row[index] == cell for index, cell in words):
            if _labels(row) == labels or _names_sizes(context, row, same_words=triggers):
                found.append(at)
        elif breaks_left and len(before) - before.count("") < 2 and len(row) - row.count("") > 1:
            breaks_left -= 1
            starts_over = at + 1 < len(rows) and tuple(rows[at + 1][corner : corner + 1]) in seen
            if _is_plain_header(context, row) or (starts_over and _is_size_run(row)):
                found.append(at)
        if at < first + 50:
            seen.add(tuple(row[corner : corner + 1]))
    if len(found) > MOST_TABLES:
        raise TableError(f"The sheet repeats its header more than {MOST_TABLES:,} times")
    return [at for at in found if at + 1 not in context.options.keep_rows + context.options.ignore_rows]


def _titles_from(rows: list[Row], before: int, header: int) -> int:
    """Titles are the rows without numbers that stand above a header, and below the last gap."""
    start = header
    while start - 1 > before and is_blank(rows[start - 1]):
        start -= 1
    while start - 1 > before and not is_blank(row := rows[start - 1]) and _is_title(row):
        start -= 1
    return start


def _is_title(row: Row) -> bool:
    cells = [cell for cell in row if cell != ""]
    labelled = len(cells) == 2 and meaning(label(cells[0])) in ("article", "colour", "code")
    return labelled or (len(cells) <= 2 and not _has_numbers(row) and not is_none(cells[-1]))


def _labels(row: Row) -> list[str]:
    return [label(cell).casefold() for cell in row if cell != ""]


def _has_numbers(row: Row) -> bool:
    return any(map(is_number, row))


def _same_numbers(upper: Row, lower: Row) -> bool:
    """Whether both rows have a label and then numbers in the same places, as the rows of a table's body do."""
    above, below = ([at for at, cell in enumerate(row) if is_number(cell)] for row in (upper, lower))
    if len(above) < 2 or above[-1:] != below[-1:]:
        return False
    # Under sizes with an empty corner, the first branch has one cell more.
    under_sizes = filled(upper) == filled(lower)[1:] and likeness([label(upper[at]) for at in above]) > 0.3
    return filled(upper) == filled(lower) or (under_sizes and _is_rising([label(upper[at]) for at in above]))


def _is_rising(numbers: list[str]) -> bool:
    return len(numbers) > 1 and all(a < b for a, b in pairwise(size_number(text) or 0 for text in numbers))


def _share_spanned(row: Row, below: list[Row]) -> float:
    """The share of the columns in use below that have a cell in this row; 0 if there is no number under any."""
    own = set(filled(row))
    body = [each for each in below if len(filled(each)) > 1]
    if len(own) < 2 and not (own and min(own) > 0 and likeness([label(row[min(own)])]) == 1):
        return 0
    if not any(is_number(each[at]) for each in body for at in own if at < len(each)):
        return 0
    uses = Counter(at for each in body for at in filled(each))
    used = {at for at, count in uses.items() if count >= len(body) / 4}
    return len((own | {min(used)}) & used) / len(used) if used else 0


def _names_key(context: Context, row: Row) -> bool:
    texts = (cell for cell in row[:50] if isinstance(cell, str) and not re.search(r"\d", cell))
    return any(meaning(text) in (context.subject.key, "size") and not context.is_size(text) for text in texts)


def _heads_key(context: Context, row: Row) -> bool:
    """Whether a row begins with a word such as 'Store', which unlike 'Outlet' is hardly the name of one."""
    text = label(row[filled(row)[0]])
    return is_header_word(text) and meaning(text) == context.subject.key and not is_also_a_name(text)


def _names_sizes(context: Context, row: Row, same_words: set[Cell] | None = None) -> bool:
    """Whether the words in a row mark it as a header: it lists sizes, or announces a column of them."""
    texts = list(dict.fromkeys(label(cell) for cell in row[:200] if cell != ""))
    named = [text for text in texts if context.is_named_size(text)]
    numbers = [text for text in texts if is_number(text)]
    words = [text for text in texts if text not in named and not re.search(r"\d", text)]
    meanings = {meaning(text) for text in words if same_words is None or text in same_words}
    if len(named) > 1 and len(named) > len(numbers):
        return True
    if "size" in meanings and len(texts) > 2:
        return True
    if context.subject.key in meanings:
        return (bool(named) and len(numbers) != 1) or (len(numbers) > 1 and likeness(numbers + named) > 0)
    return False


def _is_plain_header(context: Context, row: Row) -> bool:
    """With no word of the first header in it, a row must leave no doubt: 'F12 | XL | - | Outlet' is none."""
    texts = [label(cell) for cell in row if cell != ""]
    if _has_numbers(row) or any(map(is_none, texts)) or not _names_sizes(context, row):
        return False
    return sum(map(context.is_named_size, texts)) > 1 or "size" in map(meaning, texts)


def _is_size_run(row: Row) -> bool:
    numbers = [value for cell in row if (value := size_number(label(cell))) is not None]
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    return len(numbers) > 2 and len(steps) == 1 and 0 < min(steps) <= 12


def _reads_as_data(row: Row, below: list[Row]) -> bool:
    first, *rest = filled(row)
    numbers = [label(row[at]) for at in rest if is_number(row[at])]
    if not numbers or len(numbers) < len(rest) / 2:
        return False
    if any(filled(each)[0] < first for each in below):
        return False
    if re.search(r"\d", corner := label(row[first])) and len(corner) < 12:
        return True
    if any(is_header_word(label(row[at])) for at in (first, *rest)):
        return False
    if all(re.fullmatch(r"0\d+", text) for text in numbers) or (_is_size_run(row) and len(numbers) > 3):
        return False
    return not (_is_rising(numbers) and likeness(numbers) > 0.5 and (size_number(numbers[0]) or 0) >= 16)
