"""Demand, stock and lot-types from tables, as people save them."""

from lotsmith.tables.errors import BadCell, TableError
from lotsmith.tables.options import ReadOptions, Shape
from lotsmith.tables.orders import build_orders, with_tables
from lotsmith.tables.reader import read_demand
from lotsmith.tables.report import Article, Column, LeftOutRow, Reading, Report
from lotsmith.tables.side_tables import read_lot_types

__all__ = [
    "Article",
    "BadCell",
    "Column",
    "LeftOutRow",
    "ReadOptions",
    "Reading",
    "Report",
    "Shape",
    "TableError",
    "build_orders",
    "read_demand",
    "read_lot_types",
    "with_tables",
]
