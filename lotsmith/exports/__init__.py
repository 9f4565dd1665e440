"""Files to order from: a workbook for people, and two CSV tables for ERP systems."""

from lotsmith.exports.csv_files import allocation_csv, batch_allocation_csv, batch_lot_types_csv, lot_types_csv
from lotsmith.exports.downloads import CSV_TYPE, XLSX_TYPE, content_disposition
from lotsmith.exports.template import template
from lotsmith.exports.workbook import batch_workbook, workbook

__all__ = [
    "CSV_TYPE",
    "XLSX_TYPE",
    "allocation_csv",
    "batch_allocation_csv",
    "batch_lot_types_csv",
    "batch_workbook",
    "content_disposition",
    "lot_types_csv",
    "template",
    "workbook",
]
