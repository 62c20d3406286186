"""Numbers, dates and lists as an economist writes them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

NO_VALUE = "–"
_SMALL_NUMBERS = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_TAKE_AN_ARTICLE = {
    *("account", "balance", "beta", "change", "climate", "decline", "fall", "gap", "index", "loss", "price"),
    *("rate", "ratio", "return", "share", "spread", "stability", "terms", "yield", "z-score"),
}
_ACRONYMS = {"fx": "foreign exchange"}


def number(value: float | None, digits: int = 2) -> str:
    """With a true minus sign, and none on a value that rounds to zero."""
    if value is None or not math.isfinite(value):
        return NO_VALUE
    return f"{value:z,.{digits}f}".replace("-", "−")


def signed(value: float | None, digits: int = 2) -> str:
    return ("+" if value and round(value, digits) > 0 else "") + number(value, digits)


def digits_for(*values: float, figures: int = 3, most: int = 6) -> int:
    """The decimal places that show the largest of the values to so many significant figures."""
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0)
    return min(max(figures - 1 - math.floor(math.log10(largest)), 0), most) if largest else figures - 1


def rounded(value: float, figures: int = 3) -> str:
    return number(value, digits_for(value, figures=figures))


def per_cent(share: float | None) -> str:
    """A share from 0 to 1. Only a true 0 or 1 is shown as 0% or 100%."""
    if share is None or not math.isfinite(share):
        return NO_VALUE
    if 0 < share < 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"


def chance(probability: float) -> str:
    """An estimated probability, which is never certain."""
    return per_cent(min(max(probability, 0.001), 0.999))


def p_value(p: float | None) -> str:
    """Rounding never carries a value across 5%."""
    if p is None or not math.isfinite(p):
        return NO_VALUE
    return "<0.001" if p < 0.001 else number(min(p, 0.049) if p < 0.05 else p, 3)


def p_clause(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p_value(p)}"


def direction(now: float, before: float, digits: int) -> int:
    """1, -1, or 0 where the change, or the two values as printed, would show none."""
    if round(now - before, digits) == 0 or number(now, digits) == number(before, digits):
        return 0
    return 1 if now > before else -1


def moved(now: float, before: float | None, digits: int = 2) -> str:
    """ "rose to 0.42 from 0.31", "was unchanged at 0.42" or, with nothing before, "stood at 0.42"."""
    if before is None:
        return f"stood at {number(now, digits)}"
    if not (way := direction(now, before, digits)):
        return f"was unchanged at {number(now, digits)}"
    return f"{'rose' if way > 0 else 'fell'} to {number(now, digits)} from {number(before, digits)}"


def month_name(period: pd.Period) -> str:
    return _MONTHS[period.month - 1]


def when(period: pd.Period, short: bool = False) -> str:
    """ "September 2026", "30 September 2026", "2026Q3" or "2026"."""
    code = period.freqstr[0]
    if code not in "DM":
        return str(period)
    month = month_name(period)[: 3 if short else None]
    return f"{period.day} {month} {period.year}" if code == "D" else f"{month} {period.year}"


def span(periods: pd.Index, short: bool = False) -> str:
    first, last = when(periods[0], short), when(periods[-1], short)
    return first if first == last else f"{first} to {last}"


def period_word(data: pd.Series | pd.DataFrame) -> str:
    return "month" if data.index.freqstr[0] == "M" else "quarter"


def count(n: int, thing: str) -> str:
    return f"{in_words(n)} {thing}{'' if n == 1 else 's'}"


def in_words(n: int) -> str:
    return _SMALL_NUMBERS[n] if 0 <= n <= 10 else number(n, 0)


def listing(items: Iterable[str], joiner: str = "and", most: int | None = None) -> str:
    """ "a, b and c", with a count in place of any beyond `most`."""
    items = list(items)
    if most and len(items) > most + 1:
        items = [*items[:most], f"{in_words(len(items) - most)} others"]
    return f"{', '.join(items[:-1])} {joiner} {items[-1]}" if len(items) > 1 else "".join(items)


def inside(label: str) -> str:
    """A label for the middle of a sentence. One that looks like a name or an acronym keeps its capital."""
    first, second = [*label.split(), "", ""][:2]
    named = second[:1].isupper() and not (second.isalpha() and second.isupper() and len(second) > 1)
    return label[:1].lower() + label[1:] if first.split("-")[0][1:].islower() and not named else label


def noun(label: str) -> str:
    """`inside`, with "the" before a label that needs it: "the interest spread", but "inflation"."""
    head = re.split(r" (?:of|to|in|from|over|on) ", label.lower())[0].rpartition(" ")[2]
    return (
        f"the {inside(label)}" if head in _TAKE_AN_ARTICLE and label[:4].lower() != "the " else inside(label)
    )


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]


def group_name(key: str) -> str:
    """A market or group, from its key in the definition."""
    return _ACRONYMS.get(key, key.replace("_", " "))


def sentences(*parts: str | None) -> str:
    return " ".join(filter(None, parts))
