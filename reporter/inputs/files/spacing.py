"""Finds a series' frequency from the spacing of its dates, and the period of each date."""

import numpy as np

FREQUENCIES = {"daily": "D", "monthly": "M", "quarterly": "Q", "annual": "Y"}
FINEST_FIRST = "DMQY"
_MONTHS = {"M": 1, "Q": 3, "Y": 12}
_LONGEST_DAILY_STEP = 20


def spacing(days: np.ndarray) -> str | None:
    """ "D", "M", "Q" or "Y", or None for fewer than two dates. Weekly and fortnightly dates are "D"."""
    days = np.sort(days)
    steps = np.diff(days.astype(np.int64))
    steps = np.sort(steps[steps > 0])
    if not len(steps):
        return None
    if steps[(len(steps) - 1) // 2] <= _LONGEST_DAILY_STEP:
        return "D"
    step = np.gcd.reduce(np.diff(ordinals(days, "M")))
    return "D" if step == 0 else "Y" if step % 12 == 0 else "Q" if step % 3 == 0 else "M"


def ordinals(days: np.ndarray, frequency: str) -> np.ndarray:
    """The periods that hold the days, as pandas counts them."""
    if frequency == "D":
        return days.astype(np.int64)
    return days.astype("datetime64[M]").astype(np.int64) // _MONTHS[frequency]


def first_days(days: np.ndarray, kinds: np.ndarray) -> np.ndarray:
    """Moves each date to the start of its month, quarter or year, so that all spellings of it are equal."""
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
    return np.where(full, min(spacing(days[full]) or label, label, key=FINEST_FIRST.index), kinds)
