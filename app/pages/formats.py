"""Numbers, times and addresses as the pages write them."""

from datetime import UTC, datetime
from urllib.parse import urlencode

from markupsafe import Markup

from lotsmith.wording import amount

NOTHING = "–"
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float | None, digits: int | None = None) -> str:
    """Unless `digits` says otherwise, the larger the number, the fewer decimals."""
    if value is None:
        return NOTHING
    if isinstance(value, int):
        return f"{value:,}"
    return amount(value, digits if digits is not None else 0 if abs(value) >= 1000 else 1 if abs(value) >= 1 else 2)


def tenths(value: float | None) -> str:
    """For a column of figures, whose decimal points should line up."""
    return f"{value:,.1f}" if isinstance(value, float) else number(value)


def many(count: int) -> str:
    """A count that may be astronomical."""
    digits = len(str(count))
    if digits <= 9:
        return f"{count:,}"
    if digits <= 15:
        return f"{amount(count / 1e9, 1)} billion" if digits <= 12 else f"{amount(count / 1e12, 1)} trillion"
    return f"{str(count)[0]}.{str(count)[1]} × 10{str(digits - 1).translate(_RAISED)}"


def signed(value: float | None, digits: int = 1) -> str:
    if value is None:
        return NOTHING
    size = f"{abs(value):,.{0 if isinstance(value, int) else digits}f}"
    return f"{'+' if value > 0 else '−'}{size}" if size.strip("0.") else "0"


def percent(share: float | None) -> str:
    """Only all of something is written as 100%."""
    if share is None:
        return NOTHING
    return f"{amount(min(100 * share, 99.9) if share < 1 - 1e-9 else 100 * share, 1)}%"


def duration(seconds: float) -> str:
    if seconds < 59.5:
        return f"{amount(seconds, 2 if seconds < 1 else 1 if seconds < 10 else 0)} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {rest} s".removesuffix(" 0 s")
    return f"{minutes // 60} h {minutes % 60} min".removesuffix(" 0 min")


def seconds_since(when: datetime) -> float:
    return max(0, (datetime.now(UTC) - when).total_seconds())


def moment(when: datetime) -> Markup:
    """In UTC; the page's script rewrites it in the reader's time zone."""
    when = when.astimezone(UTC)
    text = f"{when.day} {when:%b %Y, %H:%M} UTC"
    return Markup('<time datetime="{}">{}</time>').format(when.isoformat(timespec="seconds"), text)


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?", "!")) else ".")


def address(path: str, **query: object) -> str:
    """`path` with those of `query` that have a value."""
    given = {name: value for name, value in query.items() if value}
    return f"{path}?{urlencode(given, doseq=True)}" if given else path
