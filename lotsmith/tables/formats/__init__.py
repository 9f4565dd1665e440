"""File formats, told apart by their content."""

import re

from lotsmith.tables.errors import TableError
from lotsmith.tables.formats.archive import Archive
from lotsmith.tables.formats.decoding import decode
from lotsmith.tables.formats.delimited import open_delimited
from lotsmith.tables.formats.markup import open_markup
from lotsmith.tables.formats.ods import open_ods
from lotsmith.tables.formats.xls import open_xls
from lotsmith.tables.formats.xlsx import open_xlsx
from lotsmith.tables.grid import Document
from lotsmith.tables.options import ReadOptions

OTHER_FILES = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
    b"PAR1": "a Parquet file",
    b"{\\rtf": "an RTF document",
}
SAVE_AS = "Save the table as xlsx or CSV"


def open_document(data: bytes, options: ReadOptions) -> Document:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _open_archive(Archive(data))
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return open_xls(data)
    for mark, kind in OTHER_FILES.items():
        if data.startswith(mark):
            raise TableError(f"This is {kind}, not a table. {SAVE_AS}")
    text, encoding, notes = decode(data, options.encoding)
    if not text.strip():
        raise TableError("The file is empty")
    if re.match(r"\s*<(\?xml|!doctype|!--|html|head|meta|body|style|div|table|workbook)", text, re.IGNORECASE):
        return open_markup(text, encoding, notes)
    return open_delimited(text, encoding, options.separator, notes)


def _open_archive(archive: Archive) -> Document:
    if archive.has("xl/workbook.xml"):
        return open_xlsx(archive)
    if archive.has("content.xml"):
        return open_ods(archive)
    if archive.has("xl/workbook.bin"):
        raise TableError(f"This is a binary workbook (xlsb), which cannot be read. {SAVE_AS}")
    raise TableError(f"This is a zip archive or a document, not an xlsx or ods workbook. {SAVE_AS}")
