"""From the bytes of a file to its demand."""

import csv
import io

from lotsmith.order import Branch
from lotsmith.tables.errors import TableError
from lotsmith.tables.options import ReadOptions
from lotsmith.tables.report import Article, Column, Reading, Report


def read_demand(data: bytes, options: ReadOptions | None = None) -> Reading:
    """Read a plain CSV with sizes as columns. Raises `TableError`."""
    try:
        header, *rows = filter(None, csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))
        branches = [Branch(id=row[0], demand=[float(cell or 0) for cell in row[1:]]) for row in rows]
    except (ValueError, csv.Error):
        raise TableError("The file is not a plain table of branches and sizes") from None
    columns = [
        Column(letter=chr(65 + at), header=text, role="demand" if at else "branch") for at, text in enumerate(header)
    ]
    total = sum(sum(branch.demand) for branch in branches)
    report = Report(format="csv", header_row=1, shape="sizes_as_columns", columns=columns, total_demand=total)
    report.branch_count, report.top_rows = len(branches), [header, *rows[:14]]
    return Reading(articles=[Article(name=None, sizes=header[1:], branches=branches)], report=report)
