"""Quadratic-match-average interpolation to a higher frequency."""

import numpy as np
import pandas as pd

from reporter.errors import BadData


def quadratic_match(series: pd.Series, freq: str = "M") -> pd.Series:
    """Spread each period over its months (or quarters, with freq="Q") so that they average to its value.

    A period takes its values from the quadratic whose averages match it and its two neighbours; the
    first and last use the nearest three. The series has a PeriodIndex, and the result keeps its units and
    name. Missing values at either end are dropped. A gap, or fewer than three values, raises BadData.
    """
    series = series.dropna().sort_index()
    if len(series) < 3:
        raise BadData(f"Interpolation needs at least three values, and there are {len(series)}.")
    calendar = pd.period_range(series.index[0], series.index[-1])
    if len(absent := calendar.difference(series.index)):
        raise BadData(f"Interpolation needs an unbroken series, and {absent[0]} has no value.")
    periods = pd.period_range(calendar[0].asfreq(freq, "start"), calendar[-1].asfreq(freq, "end"))
    parts, remainder = divmod(len(periods), len(series))
    if remainder:
        raise ValueError(f"Periods of {calendar.freqstr} do not divide equally into periods of {freq}.")

    powers = np.vander(np.arange(3.0 * parts), 3).reshape(3, parts, 3)
    weights = powers @ np.linalg.inv(powers.mean(axis=1))
    trios = np.lib.stride_tricks.sliding_window_view(series.to_numpy(dtype=float), 3)
    values = np.concatenate([weights[0] @ trios[0], (trios @ weights[1].T).ravel(), weights[2] @ trios[-1]])
    return pd.Series(values, index=periods, name=series.name)
