"""Labels that are typed once per row, and so not always alike."""

import unicodedata
from collections import Counter
from collections.abc import Callable

from lotsmith.tables.context import Context
from lotsmith.tables.errors import shortened


def name_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def in_one_spelling(context: Context, labels: list[str], key: Callable[[str], str], what: str) -> list[str]:
    """`labels`, with those that share a key in their most frequent spelling."""
    usual: dict[str, str] = {}
    spelling = {text: usual.setdefault(key(text), text) for text, _ in Counter(labels).most_common() if text} | {"": ""}
    if rare := next((text for text in spelling if spelling[text] != text), None):
        context.note(
            f"Spellings such as '{shortened(rare)}' and '{shortened(spelling[rare])}' were read as one {what}."
        )
        return [spelling[text] for text in labels]
    return labels
