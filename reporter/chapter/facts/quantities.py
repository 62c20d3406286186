"""A number with its unit, a move between two, and a place in history."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from reporter.chapter.words import digits_for, number
from reporter.toolkit.periods import PER_YEAR, frequency
from reporter.toolkit.terms import term, terms

Way = Literal["up", "down", "flat"]
Size = Literal["slight", "usual", "sharp"]

_YEARS_WORTH_A_MENTION = 3
_FLAT, _SLIGHT, _SHARP = 0.1, 0.6, 2.5
"""Multiples of a series' mean absolute move."""
_NEVER_SLIGHT = 0.2
"""A positive series that moves by this share of itself has not merely edged, however wild its past.

For a rate that moves by half a point, half the share will do.
"""
_CURRENCY = re.compile(r"([A-Z]{0,3}[$£€¥₹])( .*|)")


@dataclass(frozen=True)
class Quantity:
    """Prints as "3.0% of loans", and `bare` as "3.0%"."""

    value: float
    digits: int
    unit: str = ""

    @property
    def bare(self) -> str:
        text = number(self.value, self.digits)
        if money := _CURRENCY.fullmatch(self.unit):
            return f"−{money[1]}{text[1:]}" if text[0] == "−" else f"{money[1]}{text}"
        return f"{text}%" if _per_cent().fullmatch(self.unit) else text

    def __str__(self) -> str:
        if signed := _per_cent().fullmatch(self.unit) or _CURRENCY.fullmatch(self.unit):
            return self.bare + signed[signed.lastindex or 0]
        return f"{self.bare} {self.unit}" if has_unit(self.unit) else self.bare


@dataclass(frozen=True)
class Rank:
    """The last value is the highest or lowest `since` that period or, with None, in data from `start`."""

    side: Literal["highest", "lowest"]
    since: pd.Period | None
    start: pd.Period


@dataclass(frozen=True)
class Move:
    """From `before`, in the period `then`, to `now`. It is flat if the two print alike or it is negligible.

    `multiple` is its size in the series' mean absolute moves over as many periods.
    """

    way: Way
    size: Size
    now: Quantity
    before: Quantity
    period: pd.Period
    then: pd.Period
    multiple: float
    rank: Rank | None

    @property
    def change(self) -> Quantity:
        """Its size with no sign, as the two printed values give it."""
        digits = self.now.digits
        return Quantity(abs(round(self.now.value, digits) - round(self.before.value, digits)), digits)


def relative(made: Move) -> Quantity:
    """A move in per cent of where it started, with no sign."""
    return percentage(abs(100 * (made.now.value / made.before.value - 1)))


def is_money(unit: str) -> bool:
    return bool(_CURRENCY.fullmatch(unit))


def is_rate(unit: str) -> bool:
    """Whether it is in per cent or in points, so that a change in per cent would confuse."""
    return bool(_per_cent().search(unit)) or any(
        each in unit.casefold() for each in terms("units.kinds_of_points")
    )


def has_unit(unit: str) -> bool:
    return bool(unit) and not unit.casefold().startswith(term("units.index"))


def unit_beside(label: str, unit: str) -> str:
    """Without what the label has said: credit to GDP is in "per cent", and not "per cent of GDP"."""
    share, _, whole = unit.partition(f" {term('units.of')} ")
    endings = tuple(f" {word} {whole}".casefold() for word in terms("units.ratio_words"))
    return share if whole and label.casefold().endswith(endings) else unit


def quantity(value: float, unit: str = "") -> Quantity:
    return Quantity(float(value), _digits(value), unit)


def percentage(value: float) -> Quantity:
    """Whole from 10 up, and to a tenth below that."""
    return Quantity(float(value), 0 if abs(value) >= 9.95 else 1, "%")


def beside(value: float, limit: float, digits: int, unit: str = "") -> Quantity:
    """With the further digit or two that it takes not to print as a limit that it is said to pass or miss."""
    most = digits + 2
    while digits < most and abs(value - limit) > 1e-9 and number(value, digits) == number(limit, digits):
        digits += 1
    return Quantity(float(value), digits, unit)


def way_of(now: float, before: float, digits: int) -> Way:
    """Flat where the change, or the two values as printed, would show none."""
    if round(now - before, digits) == 0 or number(now, digits) == number(before, digits):
        return "flat"
    return "up" if now > before else "down"


def move(values: pd.Series, quarters: int = 1, unit: str = "", digits: int | None = None) -> Move | None:
    """The last value against the one at the end of the quarter so many before. None if that is lacking."""
    values = values.dropna()
    if values.empty:
        return None
    period = values.index[-1]
    then = (period.asfreq("Q") - quarters).asfreq(period.freq, "end")
    if then not in values.index:
        return None
    now, before = float(values.iloc[-1]), float(values[then])
    usual = (values - values.set_axis(values.index + (period - then).n)).abs().mean()
    multiple = abs(now - before) / usual if usual > 0 else 0.0
    if digits is None:
        coarse = _digits(max(abs(now), abs(before)))
        digits = min(max(_digits(now), coarse), coarse + 1)
        digits += multiple >= _SLIGHT and way_of(now, before, digits) == "flat"
    share = abs(now / before - 1) if values.min() > 0 else 0
    large = share >= _NEVER_SLIGHT or (
        is_rate(unit) and share >= _NEVER_SLIGHT / 2 and abs(now - before) >= 0.5
    )
    way = way_of(now, before, digits) if multiple >= _FLAT or large else "flat"
    size: Size = "slight" if multiple < _SLIGHT and not large else "usual" if multiple < _SHARP else "sharp"
    placed = rank(values)
    if placed and placed.since is not None and placed.since >= then:
        placed = None
    amounts = Quantity(now, digits, unit), Quantity(before, digits, unit)
    return Move(way, size, *amounts, period, then, float(multiple), placed)


def rank(values: pd.Series) -> Rank | None:
    """None unless the last value is beyond every other of the last three years."""
    values = values.dropna()
    long_ago = _YEARS_WORTH_A_MENTION * PER_YEAR[frequency(values)]
    if len(values) <= long_ago:
        return None
    past, value = values.to_numpy()[:-1], values.iloc[-1]
    noise = 1e-9 * max(abs(value), 1e-9)
    sides: dict[Literal["highest", "lowest"], np.ndarray] = {
        "highest": past >= value - noise,
        "lowest": past <= value + noise,
    }
    for side, matched in sides.items():
        since = values.index[np.flatnonzero(matched)[-1]] if matched.any() else None
        if since is None or (values.index[-1] - since).n >= long_ago:
            return Rank(side, since, values.index[0])
    return None


def share_below(values: pd.Series) -> float:
    """The share, from 0 to 1, of earlier values that lie below the last. NaN with none."""
    past = values.dropna().to_numpy()
    return float((past[:-1] < past[-1] - 1e-9 * abs(past[-1])).mean()) if len(past) > 1 else float("nan")


def _per_cent() -> re.Pattern[str]:
    spellings = "|".join(map(re.escape, terms("units.per_cent_spellings")))
    return re.compile(rf"(?i)(?:(?:{spellings})\b|%)(.*)")


def _digits(value: float) -> int:
    size = abs(value)
    return 0 if size >= 99.95 else 1 if size >= 1 else max(digits_for(size, figures=2, most=4), 2)
