"""Numbers, dates and lists as an economist writes them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from datetime import date
from decimal import Decimal, localcontext
from typing import TYPE_CHECKING

from babel.dates import format_date
from babel.lists import format_list
from babel.numbers import format_decimal

from reporter.toolkit.terms import term, terms

if TYPE_CHECKING:
    import pandas as pd

NO_VALUE = "–"


def number(value: float | None, digits: int = 2) -> str:
    """With a true minus sign, and none on a value that rounds to zero."""
    if value is None or not math.isfinite(value):
        return NO_VALUE
    pattern = f"#,##0.{'0' * digits}".rstrip(".")
    with localcontext(prec=400):  # Room for every digit of the largest float.
        return format_decimal(f"{value:z.{digits}f}", pattern, term("locale.numbers")).replace("-", "−")


def plain(value: float) -> str:
    """A setting, with the digits that it was given."""
    return number(value, len(f"{Decimal(f'{value:.10g}'):f}".partition(".")[2]))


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
        return term("grammar.almost_none")
    return term("grammar.almost_all") if 0.995 <= share < 1 else f"{share:.0%}"


def chance(probability: float) -> str:
    """An estimated probability, which is never certain."""
    return per_cent(min(max(probability, 0.001), 0.999))


def p_value(p: float | None) -> str:
    """Rounding never carries a value across 5%."""
    if p is None or not math.isfinite(p):
        return NO_VALUE
    return f"<{number(0.001, 3)}" if p < 0.001 else number(min(p, 0.049) if p < 0.05 else p, 3)


def month_name(period: pd.Period) -> str:
    return format_date(date(2000, period.month, 1), "LLLL", term("locale.dates"))


def when(period: pd.Period, short: bool = False) -> str:
    """ "September 2026", "30 September 2026", "2026Q3" or "2026"."""
    code = period.freqstr[0]
    if code not in "DM":
        return str(period)
    pattern = f"{'d ' if code == 'D' else ''}{'MMM' if short else 'MMMM'} y"
    return format_date(date(period.year, period.month, period.day), pattern, term("locale.dates"))


def span(periods: pd.Index, short: bool = False) -> str:
    first, last = when(periods[0], short), when(periods[-1], short)
    return first if first == last else term("grammar.span", first=first, last=last)


def in_words(n: int) -> str:
    return small[n] if 0 <= n < len(small := terms("grammar.small_numbers")) else number(n, 0)


def listing(items: Iterable[str], joiner: str = "and", most: int | None = None) -> str:
    """ "a, b and c", with a count in place of any beyond `most`."""
    items = list(items)
    if most and len(items) > most + 1:
        items = [*items[:most], term("grammar.others", count=in_words(len(items) - most))]
    if joiner in ("and", "or"):
        return format_list(items, "or" if joiner == "or" else "standard", term("locale.lists"))
    return f" {joiner} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentences(*parts: str | None) -> str:
    return " ".join(filter(None, parts))
