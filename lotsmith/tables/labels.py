"""What the label of a row says about it: whether it is a branch like the others, a total, or a remark."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache

from lotsmith.tables.totals import Look
from lotsmith.tables.vocabulary import is_also_a_name, is_header_word, meaning, says_total

COUNTS = r"page|seite|rows?|records?|zeilen|datensätze|count|exported|generated|printed|created|erstellt|updated"
PROSE = re.compile(
    rf"^[*(©¹²†=`-]|^# |:( |$)|[a-z]{{5}}[.!]$|^\d\)|(\S+ ){{5}}|\b({COUNTS}|source|quelle|confidential|figures|values"
    r"|notes?|end of|prepared)\b",
    re.IGNORECASE,
)


class Labels:
    """How the labels of a table usually look, so that one that stands out can be told."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = [name for name in names if name]
        coded = Counter(form for form in map(_form, self.names) if "9" in form)
        self.usual = coded.most_common(1)[0][0] if coded and 2 * coded.total() >= len(self.names) else None
        self.some_coded = bool(coded)

    def look(self, name: str) -> Look:
        if not name or re.fullmatch("9{3,}|0{2,}", name):
            return "odd"
        if self.usual is None:
            return "name"
        return "id" if _form(name) == self.usual else "odd"

    def could_be_one(self, name: str) -> bool:
        """Whether a label that has no numbers beside it reads like the others."""
        if name.isdigit():
            return True
        if self.usual:
            return _form(name) == self.usual and not is_prose(name)
        digits = any(map(str.isdigit, name))
        return not is_prose(name) and len(name.split()) <= max(2, self._most_words) and (self.some_coded or not digits)

    def shares_stem(self, name: str) -> bool:
        return self.usual is not None and re.sub(r"\d", "", name) in self._stems

    def says_other_figures(self, name: str) -> bool:
        """Such as 'Average' or 'Price'."""
        if not is_header_word(name):
            return False
        if self.usual:
            return meaning(name) in ("statistic", "measure", "code", "stock", "size", "lot_type", "demand", "sales")
        return meaning(name) in ("statistic", "measure", "code") and not is_also_a_name(name)

    @cached_property
    def _most_words(self) -> int:
        return max((len(name.split()) for name in self.names), default=0)

    @cached_property
    def _stems(self) -> set[str]:
        return {re.sub(r"\d", "", name) for name in self.names}


def is_prose(text: str) -> bool:
    return bool(PROSE.search(text))


def is_caption(text: str) -> bool:
    """Such as 'Rows exported', which may have a number beside it."""
    return text.endswith(":") or bool(re.match(rf"(number of |anzahl )?({COUNTS})\b", text, re.IGNORECASE))


def mentions_total(name: str) -> bool:
    return not name.isdigit() and says_total(name)


def is_total_label(text: str) -> bool:
    return mentions_total(text) and is_header_word(text)


@lru_cache(maxsize=4096)
def _form(name: str) -> str:
    return "9" if name.isdigit() else re.sub(r"[^9]+", "a", re.sub(r"\d+", "9", name))
