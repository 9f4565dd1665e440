"""The compact form of a pivot table, in which branches and sizes share one column."""

from collections import Counter
from dataclasses import replace
from itertools import groupby

import numpy as np

from lotsmith.tables.amounts import Numbers
from lotsmith.tables.branch_rows import is_total_label
from lotsmith.tables.table import Field, Table
from lotsmith.tables.totals import Adder


def unnested(table: Table) -> Table | None:
    """The same table with a column each for branch and size, if its rows are groups that each begin with their sum."""
    if len(table.fields) != 2 or table.context.is_size(table.fields[1].header):
        return None
    outline, quantity = table.fields
    labels, values = outline.labels, Numbers(table, [quantity]).values[:, 0]
    records = [at for at, text in enumerate(labels) if text and not is_total_label(text)]
    counts = Counter(labels)
    named = any(map(table.context.is_named_size, counts))
    is_size = {
        text: table.context.is_named_size(text) if named else table.context.is_size(text) and count > 1
        for text, count in counts.items()
    }
    runs = [list(run) for _, run in groupby(records, lambda at: is_size[labels[at]])]
    if not runs or len(runs) % 2:
        return None
    outer, inner, adder = [""] * len(labels), list(labels), Adder(values)
    for heads, members in zip(runs[::2], runs[1::2], strict=True):
        head = heads[0]
        summed = values[members].sum(keepdims=True)
        if len(heads) > 1 or (
            values[head] and not np.isnan(summed[0]) and not adder.agree(values[[head]], summed, len(members))
        ):
            return None
        inner[head] = "Total"
        for at in members:
            outer[at] = labels[head]
    sizes, names = (outer, inner) if is_size[labels[records[0]]] else (inner, outer)
    fields = [Field(outline.index, outline.header, names), Field(outline.index, outline.header, sizes), quantity]
    fields[0].meaning, fields[1].meaning = table.context.subject.key, "size"
    return replace(table, fields=fields)
