"""Small tools for data on a `PeriodIndex`, shared by every step."""

from typing import TypeVar

import numpy as np
import pandas as pd

from reporter.toolkit.terms import term

Data = TypeVar("Data", pd.Series, pd.DataFrame)

FREQUENCY_NAMES = {"D": "daily", "M": "monthly", "Q": "quarterly", "Y": "annual"}
PER_YEAR = {"M": 12, "Q": 4, "Y": 1}


def frequency(data: pd.Series | pd.DataFrame) -> str:
    """ "D", "M", "Q" or "Y"."""
    return data.index.freqstr[0]


def trim(data: Data) -> Data:
    """Without the empty periods at either end."""
    present = np.flatnonzero(~np.isnan(data.to_numpy()).all(axis=1 if data.ndim == 2 else ()))
    return data.iloc[present[0] : present[-1] + 1] if len(present) else data.iloc[:0]


def up_to(data: Data, last: str | pd.Period) -> Data:
    """The periods that end on or before the end of `last`."""
    next_day = pd.Period(last).asfreq("D", "end") + 1
    return data.iloc[: np.searchsorted(data.index.asi8, next_day.asfreq(data.index.freq).ordinal)]


def starting(data: Data, first: str | pd.Period | None) -> Data:
    """The periods from the one in which `first` begins."""
    if first is None:
        return data
    ordinal = pd.Period(first).asfreq("D", "start").asfreq(data.index.freq).ordinal
    return data.iloc[np.searchsorted(data.index.asi8, ordinal) :]


def by_quarter(series: pd.Series) -> pd.Series:
    """Each quarter's last value."""
    quarterly = series.set_axis(series.index.asfreq("Q"))
    return quarterly[~quarterly.index.duplicated(keep="last")]


def runs(flags: pd.Series, at_least: int = 1) -> list[pd.PeriodIndex]:
    """The stretches of successive rows in which `flags` is true."""
    edges = np.flatnonzero(np.diff(np.r_[0, flags.to_numpy(dtype=int), 0]))
    return [flags.index[start:stop] for start, stop in edges.reshape(-1, 2) if stop - start >= at_least]


def list_periods(periods: pd.PeriodIndex, most: int = 6) -> str:
    """ "2003-02, 2003-05 to 2003-08", cut short with a count when there are many stretches."""
    pieces = np.split(np.arange(len(periods)), np.flatnonzero(np.diff(periods.asi8) != 1) + 1)
    spans = [
        term("grammar.span", first=periods[p[0]], last=periods[p[-1]]) if len(p) > 1 else str(periods[p[0]])
        for p in pieces[:most]
    ]
    rest = sum(map(len, pieces[most:]))
    return term("grammar.and_more", some=", ".join(spans), count=rest) if rest else ", ".join(spans)


def gaps(data: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """True where a value is missing. In a panel, only between a unit's first and last values."""
    if isinstance(data, pd.Series):
        return data.isna()
    present = ~np.isnan(data.to_numpy())
    alive = np.maximum.accumulate(present) & np.maximum.accumulate(present[::-1])[::-1]
    return pd.DataFrame(alive & ~present, data.index, data.columns)
