"""From the periods and values that a service writes to one series, in order and in our spelling."""

import math
import re
from collections.abc import Iterable
from datetime import date

from reporter.inputs.fetched.failures import FetchFailure, NoData, SeveralSeries

Observation = tuple[str, object]

_NO_VALUE = ("", ".", ":", "nan", "na", "none", "null")
_YEAR = r"([12]\d{3})"
_SPELLINGS = {
    "A": (rf"{_YEAR}(?:-A1)?", "{}"),
    "Q": (rf"{_YEAR}-?Q([1-4])", "{}Q{}"),
    "M": (rf"{_YEAR}(?:-M?|M)(0[1-9]|1[0-2])", "{}-{}"),
}
_FRIDAY = 5


def as_series(observations: Iterable[Observation]) -> dict[str, float]:
    """Values by period, oldest first, without the periods that have none."""
    values: dict[str, float] = {}
    frequencies = set()
    for written, text in observations:
        if (value := _number(text, written)) is None:
            continue
        frequency, period = read_period(written)
        if period in values:
            raise SeveralSeries(f"there are two values for {period}")
        values[period] = value
        frequencies.add(frequency)
    if len(frequencies) > 1:
        raise SeveralSeries("they have different frequencies")
    if not values:
        raise NoData
    return dict(sorted(values.items()))


def read_period(text: str) -> tuple[str, str]:
    """The frequency, one of A, Q, M and D, and the period as we write it. A week is dated by its Friday."""
    text = text.strip()
    for frequency, (pattern, form) in _SPELLINGS.items():
        if found := re.fullmatch(pattern, text, re.ASCII):
            return frequency, form.format(*found.groups())
    try:
        if week := re.fullmatch(rf"{_YEAR}-?W(\d\d)", text):
            return "D", date.fromisocalendar(int(week[1]), int(week[2]), _FRIDAY).isoformat()
        return "D", date.fromisoformat(text).isoformat()
    except ValueError:
        fix = "Choose a daily, weekly, monthly, quarterly or annual series."
        raise FetchFailure(f'The reply has the period "{text}", which fsr cannot read.', fix) from None


def dated_by_first_days(observations: list[Observation]) -> list[Observation]:
    """FRED dates a month, a quarter or a year by its first day. One date cannot show which."""
    days = [re.fullmatch(r"(\d{4})-(\d\d)-01", written) for written, _ in observations]
    starts = [(day[1], int(day[2])) for day in days if day]
    if len(starts) < max(len(days), 2):
        return observations
    months = {month for _, month in starts}
    if months == {1}:
        periods = [year for year, _ in starts]
    elif months <= {1, 4, 7, 10}:
        periods = [f"{year}Q{month // 3 + 1}" for year, month in starts]
    else:
        periods = [f"{year}-{month:02d}" for year, month in starts]
    return [(period, value) for period, (_, value) in zip(periods, observations, strict=True)]


def _number(text: object, period: str) -> float | None:
    if str(text).strip().lower() in _NO_VALUE:
        return None
    try:
        if math.isfinite(value := float(str(text))):
            return value
    except ValueError:
        pass
    raise FetchFailure(f'The value for {period} is "{text}", which is not a number.')
