"""The one-sided Hodrick-Prescott filter."""

import numpy as np
import pandas as pd


def one_sided_trend(series: pd.Series, smoothing: float) -> pd.Series:
    """At each date, the last point of the two-sided HP trend of the data up to that date.

    `series` has no missing values. The HP trend is the Kalman estimate of a level whose second difference
    is noise with variance 1 / `smoothing`, seen through noise with variance 1. Two observations pin the
    state (level, previous level) down exactly under a flat prior, so the filter starts there.
    """
    values = series.to_numpy(dtype=float).tolist()
    trend = values[:2]
    if len(values) > 2:
        level, previous = values[1], values[0]
        p_level, p_cross, p_previous = 1.0, 0.0, 1.0
        for value in values[2:]:
            level, previous = 2 * level - previous, level
            p_level, p_cross, p_previous = (
                4 * p_level - 4 * p_cross + p_previous + 1 / smoothing,
                2 * p_level - p_cross,
                p_level,
            )
            gain_level, gain_previous = p_level / (p_level + 1), p_cross / (p_level + 1)
            surprise = value - level
            level, previous = level + gain_level * surprise, previous + gain_previous * surprise
            p_level, p_cross, p_previous = gain_level, gain_previous, p_previous - gain_previous * p_cross
            trend.append(level)
    return pd.Series(np.array(trend), series.index, name=series.name)
