"""A regression of growth on lagged stress whose intercept, slope and variance switch between two regimes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.econometrics.least_squares import Statistic, chi_square_test, solve
from reporter.econometrics.likelihood import covariances, maximise
from reporter.econometrics.ols import coefficient_table
from reporter.econometrics.regimes import (
    REGIMES,
    Regimes,
    from_stay,
    from_variance,
    label_regimes,
    on_floor,
    steady_state,
    switching_data,
    to_stay,
    to_variance,
)
from reporter.econometrics.unit_roots import bandwidth

STARTS = 16


@dataclass(frozen=True)
class MarkovRegression:
    """Everything is in the data's units, with a row for each regime, "low" and "high".

    `intercepts` and `slopes` have the columns of an OLS table. Each standard error is the larger of the
    Hessian's and Newey and West's. `equal_slopes` takes it as given that there are two regimes.
    """

    regimes: Regimes
    intercepts: pd.DataFrame
    slopes: pd.DataFrame
    equal_slopes: Statistic
    variances: pd.Series
    on_floor: pd.Series
    lag: int
    log_likelihood: float

    @property
    def observations(self) -> int:
        return len(self.regimes.smoothed)


def markov_regression(growth: pd.Series, stress: pd.Series, lag: int = 1, seed: int = 0) -> MarkovRegression:
    """Fit by maximum likelihood from several starts, on the periods since the last missing value."""
    data = switching_data(growth, stress, lag)
    y, x = data["growth"].to_numpy()[lag:], data["stress"].to_numpy()[: len(data) - lag]
    solve(y, np.column_stack([np.ones(len(x)), x]))
    y_scores, x_scores = ((values - values.mean()) / values.std(ddof=1) for values in (y, x))

    def log_densities(parameters: np.ndarray) -> np.ndarray:
        return _hamilton_filter(parameters, y_scores, x_scores)[0]

    best = maximise(log_densities, _starts(y_scores, x_scores, np.random.default_rng(seed)))
    densities, first = _hamilton_filter(best[None], y_scores, x_scores)
    regimes, order = label_regimes(np.column_stack([first[0], 1 - first[0]]), to_stay(best[6:]), data[lag:])

    # Rows turn the standardised parameters into two intercepts, two slopes and the slopes' difference.
    y_sd, x_sd, n = y.std(ddof=1), x.std(ddof=1), len(y)
    to_slopes = np.eye(8)[2 + order] * y_sd / x_sd
    units = np.vstack(
        [np.eye(8)[order] * y_sd - x.mean() * to_slopes, to_slopes, to_slopes[1] - to_slopes[0]]
    )
    estimates = units @ best + [y.mean(), y.mean(), 0, 0, 0]
    both = covariances(log_densities, best, 2 * bandwidth(n))
    errors = np.sqrt(np.max([np.diag(units @ covariance @ units.T) for covariance in both], axis=0))
    variances = to_variance(best[4 + order])
    return MarkovRegression(
        regimes=regimes,
        intercepts=coefficient_table(estimates[:2], errors[:2], REGIMES, n - 8),
        slopes=coefficient_table(estimates[2:4], errors[2:4], REGIMES, n - 8),
        equal_slopes=chi_square_test((estimates[4] / errors[4]) ** 2, 1),
        variances=pd.Series(variances * y_sd**2, index=REGIMES),
        on_floor=pd.Series(on_floor(variances), index=REGIMES),
        lag=lag,
        log_likelihood=float(densities.sum() - n * np.log(y_sd)),
    )


def _starts(y: np.ndarray, x: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each start fits a line to each side of a split: by stress, growth, the size of growth, or time."""
    starts = []
    for i in range(STARTS):
        key = (x, y, np.abs(y - np.median(y)), np.roll(np.arange(len(y)), rng.integers(len(y))))[i % 4]
        cut = round(len(y) * (0.1 + 0.8 * (i // 4 + rng.random()) / (STARTS // 4)))
        lines = []
        for side in np.split(np.argsort(key, kind="stable"), [cut]):
            design = np.column_stack([np.ones(len(side)), x[side]])
            line = np.linalg.solve(design.T @ design + np.eye(2), design.T @ y[side])
            lines.append([*line, from_variance(np.mean((y[side] - design @ line) ** 2))])
        starts.append([*np.ravel(lines, order="F"), *from_stay(rng.uniform(0.8, 0.97, 2))])
    return np.array(starts)


def _hamilton_filter(parameters: np.ndarray, y: np.ndarray, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Log densities and the first regime's filtered probability, both (batch, n).

    A row of parameters is two intercepts, two slopes, two variances and two chances of staying.
    """
    intercepts, slopes = parameters[:, :2].T, parameters[:, 2:4].T
    variances, stay = to_variance(parameters[:, 4:6].T), to_stay(parameters[:, 6:])
    errors = y[:, None, None] - intercepts - x[:, None, None] * slopes
    logs = -(errors**2 / variances + np.log(2 * np.pi * variances)) / 2
    larger = logs.max(axis=1)
    arrive, persist = 1 - stay[:, 1], stay.sum(axis=1) - 1
    predicted = steady_state(stay)[:, 0]
    totals, filtered = np.empty((2, *larger.shape))
    for t, (first, second) in enumerate(np.exp(logs - larger[:, None])):
        joint = predicted * first
        totals[t] = total = joint + (1 - predicted) * second
        filtered[t] = chance = joint / total
        predicted = arrive + persist * chance
    return (np.log(totals) + larger).T, filtered.T
