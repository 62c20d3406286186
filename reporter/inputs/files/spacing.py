"""Finds a series' frequency from the spacing of its dates, and the period of each date."""

import numpy as np
import pandas as pd

# "F" is a financial year.
FREQUENCIES = {"daily": "D", "monthly": "M", "quarterly": "Q", "annual": "Y", "financial": "F"}
FINEST_FIRST = "DMQYF"
_MONTHS = {"M": 1, "Q": 3, "Y": 12}
_LONGEST_DAILY_STEP = 20


def spacing(days: np.ndarray) -> str | None:
    """ "D", "M", "Q" or "Y", or None for fewer than two dates. Weekly and irregular dates are "D"."""
    days = distinct(days)
    if len(days) < 2:
        return None
    return "D" if is_dense(days) or not _stand_for_periods(days) else month_step(days)


def distinct(days: np.ndarray) -> np.ndarray:
    if (days[1:] > days[:-1]).all():
        return days
    days = np.sort(days)
    return days[np.r_[True, days[1:] != days[:-1]]]


def is_dense(days: np.ndarray) -> bool:
    """Whether most of these distinct, ascending days are less than three weeks apart."""
    steps = np.sort(np.diff(days.astype(np.int64)))
    return bool(len(steps)) and steps[(len(steps) - 1) // 2] <= _LONGEST_DAILY_STEP


def is_irregular(days: pd.PeriodIndex) -> bool:
    """Whether a daily series lists events, such as changes of a policy rate, and not every day or week."""
    steps = np.diff(days.asi8)
    return len(steps) > 0 and (steps > _LONGEST_DAILY_STEP).mean() >= 1 / 3


def month_step(days: np.ndarray) -> str:
    """The longest period of which each step between the dates' months is a multiple."""
    step = np.gcd.reduce(np.diff(ordinals(days, "M")))
    return "D" if step == 0 else "Y" if step % 12 == 0 else "Q" if step % 3 == 0 else "M"


def _stand_for_periods(days: np.ndarray) -> bool:
    """Whether dates label periods, and are not the days on which something happened.

    They do if they keep to one place in the month, or if month after month has exactly one of them.
    The looser the place, the fewer periods may be skipped.
    """
    if (kind := month_step(days)) == "D":
        return False
    months = days.astype("datetime64[M]")
    day = (days - months.astype("datetime64[D]")).astype(int) + 1
    left = ((months + 1).astype("datetime64[D]") - days).astype(int)
    if (left == 1).all() or (day == 1).all():
        return True
    steps = np.diff(ordinals(days, kind))
    half_yearly = kind == "Q" and len(days) > 3 and (steps == 2).all()
    unbroken, spread = 1 if half_yearly else (steps == 1).mean(), min(np.ptp(day), np.ptp(left))
    starts, ends = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]") - 1
    places = [
        day == np.bincount(day).argmax(),
        (days == starts) | (days == np.busday_offset(starts, 0, roll="forward")),
        (days == ends) | (days == np.busday_offset(ends, 0, roll="backward")),
    ]
    # Holidays move a month's first or last working day by up to four days.
    places += [left <= 4, day <= 4] if unbroken >= 0.4 else []
    if any(fits.mean() >= 0.8 or (len(days) > 3 and fits[:-1].all()) for fits in places):
        return True
    if not steps.all():
        return False
    if spread <= 3 and len(days) > 5 and unbroken >= 0.4:
        return True
    if kind == "M":
        return unbroken >= 0.75 or (spread <= 7 and unbroken >= 0.6 and len(days) > 2)
    return unbroken >= 0.6 and len(days) > 2 and min(day.max(), left.max()) <= 8


def look_swapped(days: np.ndarray) -> bool:
    """Whether dates are a few early days of one month, year after year: months that were read as days."""
    months = days.astype("datetime64[M]")
    day = (days - months.astype("datetime64[D]")).astype(int) + 1
    if len(days) < 4 or day.max() > 12:
        return False
    years, days = distinct(months).astype(int), distinct(days)
    return len(years) > 1 and not (np.diff(years) % 12).any() and len(days) >= 2 * len(years)


def ordinals(days: np.ndarray, frequency: str) -> np.ndarray:
    """The periods that hold the days, as pandas counts them."""
    if frequency == "F":
        # pandas counts a year by the calendar year in which it ends.
        return (days.astype("datetime64[M]").astype(np.int64) + 11) // 12
    if frequency == "D":
        return days.astype(np.int64)
    return days.astype("datetime64[M]").astype(np.int64) // _MONTHS[frequency]


def first_days(days: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """Moves each date to the start of its month, quarter or year, so that all spellings of it are equal."""
    if (kinds == "D").all():
        return days
    days = days.copy()
    for kind, months in _MONTHS.items():
        if (rows := kinds == kind).any():
            days[rows] = (ordinals(days[rows], kind) * months).astype("datetime64[M]")
    return days


def written_frequencies(days: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """The frequency of each date's label, where full dates stand among labels such as Jan-20 or 2020Q1.

    Full dates count as the finest kind of label beside them, unless they are closer together than that.
    """
    full = kinds == "D"
    if full.all() or not full.any():
        return kinds
    label = min(np.unique(kinds[~full]), key=FINEST_FIRST.index)
    label = "Y" if label == "F" else label
    return np.where(full, min(spacing(days[full]) or label, label, key=FINEST_FIRST.index), kinds)
