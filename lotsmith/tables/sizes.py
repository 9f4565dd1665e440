"""Recognising size labels, and putting them in their natural order."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise

from lotsmith.tables.vocabulary import KINDS, folded

NUMBER = r"\d{1,3}(?:[.,]\d{1,2}| ?[12]⁄[23]| [12]/[23])?"
LETTERS = r"(?:x{0,6}[sl]|m|\d{1,2} ?x[sl]?|xm)"
PORTUGUESE = {"pp": -2, "p": -1, "g": 1, "gg": 2, "xg": 3, "eg": 3, "xgg": 4, "egg": 4, "exg": 4, "ch": -1, "ech": -2}
SPELT = {"small": "s", "medium": "m", "med": "m", "large": "l", "extra": "x", "klein": "s", "mittel": "m", "gross": "l"}
SMALLEST = ("preemie", "premature", "newborn", "nb")
ONE_SIZE = ("os", "osfa", "osfm", "onesize", "one size", "one-size", "tu", "u", "uni", "unica", "unico", "free", "nosz")
UNITS = r"m|mo|mos|mths?|months?|mois|mesi|meses|monate|y|yrs?|years?|j|jahre|a|ans?|anni|anos|t|cm|in|\""
NAMED = re.compile(
    "|".join(
        (
            rf"{LETTERS}(?: ?[/+-] ?{LETTERS})?(?: ?-?(?:t|p|r|tall|petite|short|long|reg|regular))?",
            rf"y{LETTERS}",
            rf"{LETTERS} ?[(/ -] ?{NUMBER}(?:[/-]{NUMBER})?\)?",
            rf"{NUMBER}(?:[/-]{NUMBER})? ?[(/ ] ?{LETTERS}\)?",
            rf"w?{NUMBER} ?[/x×–-] ?l?{NUMBER}(?: ?(?:{UNITS}))?",
            r"w ?\d\d ?l ?\d\d|\d\dw ?[/x]? ?\d\dl",
            r"(?:[2-9]\d|1[0-3]\d) ?(?:aa|dd|ddd|ff|gg|[a-k])",
            r"(?:aa|[a-h]) ?(?:[6-9][05]|1[0-2][05])",
            rf"{NUMBER} ?(?:{UNITS}|[rslwpkc]|eu|uk|us|\+)",
            rf"(?:eu|eur|uk|us|fr|it|de|age) ?{NUMBER}|[wl] ?[2-5]\d",
            *PORTUGUESE,
            *SMALLEST,
            *ONE_SIZE,
        )
    )
)


@lru_cache(maxsize=4096)
def _core(label: str) -> str:
    """The size itself, without the words around it: 'Gr. 38' and 'qty_XL' become '38' and 'xl'."""
    text = folded(re.sub("(?<=[0-9])(?=[½⅓⅔])", " ", label[:60]))
    if text in ONE_SIZE:
        return text

    def plain(match: re.Match[str]) -> str:
        around = KINDS.get(match[0]) in ("size", "quantity", "demand", "sales")
        return "" if around else SPELT.get(match[0], match[0])

    text = re.sub(r"[^\W\d_]+", plain, text).replace("()", "").replace("[]", "").strip(" _.:-*\n")
    return re.sub(r"(?<=x)[ -](?=[xsl]\b|x)", "", " ".join(text.split()))


def is_named_size(label: str) -> bool:
    """A label that can hardly be anything but a size: XL, 75B, 32/34, 'Size 38'."""
    core = _core(label)
    return bool(NAMED.fullmatch(core) or (label[:1].isalpha() and re.fullmatch(NUMBER, core)))


def size_number(label: str) -> float | None:
    """The value of a plain number that could be a size."""
    if not re.fullmatch(NUMBER, core := _core(label)):
        return None
    value = _numbers(core)[0]
    return value if value <= 330 else None


def is_size(label: str) -> bool:
    return is_named_size(label) or size_number(label) is not None


def likeness(labels: Sequence[str]) -> float:
    """How much distinct labels look like a size range, from 0 to 1. Ids count up or jump; sizes step evenly."""
    if not labels or len(labels) > 100:
        return 0
    if sum(map(is_named_size, labels)) > len(labels) / 2:
        return 1
    numbers = [value for each in labels if (value := size_number(each)) is not None]
    if len(numbers) + sum(map(is_named_size, labels)) <= len(labels) / 2:
        return 0
    steps = Counter(later - earlier for earlier, later in pairwise(sorted(numbers)))
    counts_up = set(steps) == {1}
    if (counts_up and min(numbers) >= 60) or any(re.fullmatch(r"0\d\d", each) for each in labels):
        return 0.1
    if max(steps, default=0) > 12 or (counts_up and min(numbers) <= 1):
        return 0.2
    if (counts_up and min(numbers) <= 15) or max(steps.values(), default=0) < 0.55 * steps.total():
        return 0.4
    return 0.7


def spelling_key(label: str) -> str:
    """The same for spellings of one size: 'xl' and 'XL', '7,5' and '7.50'. 02 and 2 stay apart."""
    key = "".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
    return key.replace(",", ".").rstrip("0").rstrip(".") if re.fullmatch(r"\d+[.,]\d+", key) else key


def bare_key(label: str) -> str:
    """Like `spelling_key`, but also the same for 'Size XL' and 'XL'."""
    return spelling_key(_core(label) if is_size(label) else label)


def joined_size(first: str, second: str) -> str:
    """32/34 from waist and length, and 75B from band and cup."""
    if not first or not second:
        return first
    return first + second if first.isdigit() and second.isalpha() else f"{first}/{second}"


def natural_order(labels: Sequence[str]) -> list[str]:
    """Months, then numbers ascending, then letter sizes from small to large, then the rest as they came."""
    return sorted(labels, key=_rank)


@lru_cache(maxsize=4096)
def _rank(label: str) -> tuple[int, list[float], str]:
    core = _core(label)
    if core in SMALLEST:
        return 0, [SMALLEST.index(core) - 9], ""
    if core in PORTUGUESE:
        return 2, [PORTUGUESE[core]], ""
    if NAMED.fullmatch(core) and re.match(rf"y?{LETTERS}(?:$|[^a-z0-9]|[tpr])", core) and not re.match(r"\d+x\d", core):
        steps = [_letter_step(each) for each in re.findall(LETTERS, core)]
        return 2, steps[: 2 if re.fullmatch(rf"{LETTERS} ?[/+-] ?{LETTERS}", core) else 1], core
    if numbers := _numbers(core):
        months = re.search(r"\d ?(m|mo|mos|mths?|months?|mois|mesi|meses|monate)$", core)
        return 0 if months else 1, numbers, re.sub(r"aa$", "@", re.sub(r"[\d\s.,]", "", core))
    return 3, [], ""


def _letter_step(size: str) -> float:
    if size.endswith("m"):
        return 0
    extras = int(match[0]) if (match := re.match(r"\d+", size)) else size.count("x")
    return -1 - extras if size.endswith("s") else 1 + extras - 0.1 * size.endswith("x")


def _numbers(core: str) -> list[float]:
    if re.fullmatch("00+", core):
        return [1.0 - len(core)]
    found = re.findall(r"(\d+(?:[.,]\d+)?)(?: ([12])[⁄/]([23])\b)?", core)
    return [float(whole.replace(",", ".")) + (int(top) / int(bottom) if top else 0) for whole, top, bottom in found]
