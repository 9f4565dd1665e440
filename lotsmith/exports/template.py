"""A demand table to download and fill in."""

from lotsmith.exports.sheet import Book

SIZES = ["XS", "S", "M", "L", "XL", "XXL"]
SAMPLE_ROWS = [("0001", 1, 4, 7.5, 6, 3, 1), ("0002", 0, 2, 4, 5, 3.5, 2), ("0003", 2, 6, 8, 5, 2, 0)]
STEPS = [
    "Put your sizes in the first row of the sheet 'Demand'. Add or delete columns as you need.",
    "Replace the three sample rows with one row per branch: its id, then the pieces it should sell of each size.",
    "Fractions are fine. An empty cell means none.",
    "For several articles, add a column 'Article' and list the branches once for each.",
    "Stock goes into a second file of the same form.",
]


def template() -> bytes:
    """An xlsx file whose ids and size labels are formatted as text, so that Excel keeps 0012 and 7.5 as typed."""
    book = Book("Demand template")
    demand = book.sheet("Demand")
    demand.page.set_column(0, 0, 16, book.format("text"))
    demand.page.set_row(0, 20, book.format("text"))
    demand.line(["Branch", *SIZES], ["header text"] + ["header text right"] * len(SIZES))
    for row in SAMPLE_ROWS:
        demand.line(row, ["text"] + ["right"] * len(SIZES))
    demand.freeze(rows=1, columns=1)
    demand.widths, demand.gridlines = {}, True
    steps = book.sheet("How to fill in")
    steps.heading("How to fill in", "title")
    for step in STEPS:
        steps.paragraph(step, 0, 90)
    steps.widths = {0: 95}
    return book.to_bytes()
