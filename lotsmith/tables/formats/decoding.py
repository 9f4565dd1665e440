"""From bytes to text."""

import codecs
import re
import unicodedata
from itertools import islice

from lotsmith.tables.errors import TableError, quoted
from lotsmith.tables.vocabulary import kinds_of

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In order of preference. A table has too few words for a statistical detector, so each is judged by its spelling.
CODE_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "cp1251", "cp1253", "mac-roman", "cp850", "iso8859-2", "cp852")
ALPHABETS = (
    "äöüßé",
    "àâçéèêëîïôùûüœ",
    "áéíñóúüàèòçï",
    "àèéìòù",
    "áàâãçéêíóôõú",
    "åäöéæøü",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýžäľĺôŕ",
    "áéíóöőúüű",
    "ăâîşţ",
    "čćđšž",
    "çğıöşüâi̇",
    "ąčęėįšųūžāēģīķļņ",
    "äöüõšž",
    "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ",
    "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",
)
USUAL_SIGNS = "\xa0€£°–—‘’“”„«»½⅓⅔²®™©§×·•…ºª"
HINT = "Name its encoding with the option 'encoding', or save it as CSV UTF-8"


def decode(data: bytes, given: str | None) -> tuple[str, str, list[str]]:
    """The text, its encoding, and a note if that is a guess."""
    marked = next((name for mark, name in MARKS if data.startswith(mark)), None)
    if encoding := given or marked or _unmarked_utf16(data):
        return _checked(_decoded(data, encoding)), encoding.removesuffix("-sig"), []
    _checked(data[:4096].decode("latin-1"))
    try:
        return data.decode(), "utf-8", []
    except UnicodeDecodeError:
        pass
    lines = b" ".join(islice((line for line in data.splitlines() if not line.isascii()), 5000))
    words = list(dict.fromkeys(word for word in re.findall(rb"[A-Za-z\x80-\xff]+", lines) if not word.isascii()))[:300]
    if sum(map(_is_utf8, words)) > len(words) / 2:
        _decoded(data, "utf-8")
    encoding = min(CODE_PAGES, key=lambda name: _oddness(words, name))
    if _oddness(words, encoding) > len(words) / 2:
        encoding = _detected(lines) or encoding
    shown = quoted((word.decode(encoding, "replace") for word in words[:3]), 3)
    note = f"The file was read as {encoding}. If names such as {shown} look wrong, set the option 'encoding'."
    return _decoded(data, encoding), encoding, [note]


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise TableError(f"Line {line} is not valid {error.encoding}. {HINT}", option="encoding") from None


def _checked(text: str) -> str:
    sample = text[:4096].rstrip("\0")
    if len(re.findall(r"[\x00-\x08\x0e-\x19\x1b]", sample)) > 2 + len(sample) / 50:
        raise TableError("This is neither a text file nor an xlsx, xls or ods workbook. Save the table as xlsx or CSV")
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) / 5 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode(errors="replace")


def _oddness(encoded: list[bytes], encoding: str) -> float:
    """How much of the text no European language would spell that way."""
    words = [word.decode(encoding, "replace") for word in encoded]
    letters = [each for word in words for each in word.lower() if not each.isascii() and each not in USUAL_SIGNS]
    foreign = min(sum(each not in alphabet for each in letters) for alphabet in ALPHABETS)
    signs = sum(not each.isalpha() for each in letters) + 100 * letters.count("\ufffd")
    known = sum(bool(kinds_of(word)) and word.isalpha() for word in words)
    return 0.6 * foreign + signs + sum(map(_misspelt, words)) - known / 2


def _misspelt(word: str) -> int:
    scripts = {unicodedata.name(each, "?").split()[0] for each in word if each.isalpha() and each not in "ºª"}
    capital_inside = any(
        a.islower() and b.isupper() and a != "ß" and not (a + b).isascii() for a, b in zip(word, word[1:], strict=False)
    )
    only_accents = scripts == {"LATIN"} and re.search(r"[^\x00-\x7f]{4}", word)
    sign_inside = re.search(rf"[^\W\d][{USUAL_SIGNS[1:].replace('’', '')}][^\W\d]|^[„…•][a-z]", word)
    return 2 * sum(map(bool, (len(scripts) > 1, capital_inside, only_accents, sign_inside)))


def _detected(data: bytes) -> str | None:
    from charset_normalizer import from_bytes

    match = from_bytes(data, cp_isolation=["cp932", "gb18030", "cp949", "cp950", "cp866", "koi8_r", "cp1255"]).best()
    return match.encoding if match else None
