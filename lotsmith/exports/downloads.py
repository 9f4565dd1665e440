"""Media types and headers for sending an export."""

import re
import unicodedata
from urllib.parse import quote

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def content_disposition(filename: str) -> str:
    """A Content-Disposition value (RFC 6266) that is safe whatever `filename` holds."""
    printable = "".join(each if each.isprintable() else " " for each in filename)
    cleaned = " ".join(re.sub(r'[\\/:*?"<>|;%]', " ", printable).split())
    stem, suffix = match.groups() if (match := re.fullmatch(r"(.*)(\.[A-Za-z0-9]{1,8})", cleaned)) else (cleaned, "")
    stem = stem[:100].strip(". -") or "lotsmith"
    unaccented = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode()
    plain = re.sub(r"[^A-Za-z0-9 ._()-]", "_", unaccented)[:100].strip(". -") or "lotsmith"
    header = f'attachment; filename="{plain}{suffix}"'
    return header if plain == stem else f"{header}; filename*=UTF-8''{quote(stem + suffix, safe='')}"
