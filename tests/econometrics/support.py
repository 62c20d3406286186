"""gretl's reference files and the simulated processes that the estimators' tests share."""

from pathlib import Path

import numpy as np
import pandas as pd

REFERENCE = Path(__file__).resolve().parents[1] / "reference"


def reference(name):
    return pd.read_csv(REFERENCE / f"{name}.csv")


def gretl(quantity):
    return reference("ols").set_index("quantity")["value"][quantity]


def _input(name, freq):
    table = reference(name)
    return table.drop(columns="period").set_axis(pd.PeriodIndex(table["period"], freq=freq))


def monthly_input():
    return _input("monthly_input", "M")


def quarterly_input():
    return _input("quarterly_input", "Q")


def dated(values, freq="M", columns=None):
    """A series, or a frame for two-dimensional values, that starts in January 2000."""
    index = pd.period_range("2000-01", periods=len(values), freq=freq)
    if np.ndim(values) == 1:
        return pd.Series(values, index=index, dtype=float)
    return pd.DataFrame(values, index=index, columns=columns or list("abcdef")[: np.shape(values)[1]])


def autoregression(rng, n, slopes, burn=50):
    """n rows of a VAR(1) with standard normal shocks, or n values of an AR(1) for a single slope."""
    matrix = np.atleast_2d(slopes)
    values = rng.standard_normal((n + burn, len(matrix)))
    for t in range(1, n + burn):
        values[t] += matrix @ values[t - 1]
    return values[burn:] if np.ndim(slopes) else values[burn:, 0]


def measured(label, value):
    """Prints a figure of docs/models.md, which `pytest -s` shows, and returns it."""
    print(f"\n{label}: {value:.4g}", end=" ")
    return value


def markov_chain(rng, n, stay_low, stay_high):
    """True in the high regime."""
    high = [False]
    for draw in rng.random(n - 1):
        high.append(draw < stay_high if high[-1] else draw > stay_low)
    return np.array(high)
