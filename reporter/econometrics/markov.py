"""A regression of growth on lagged stress whose intercept, slope and variance switch between two regimes.

The search for the maximum is ours, because statsmodels' has no floor on a variance and can stop at a lower
peak. The likelihood, the regimes' probabilities and the standard errors at that point are statsmodels'.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from statsmodels.stats.sandwich_covariance import S_hac_simple
from statsmodels.tools.numdiff import approx_fprime, approx_hess
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression as SwitchingModel

from reporter.econometrics import regimes as chain
from reporter.econometrics.least_squares import Statistic, chi_square_test, latest_run, solve
from reporter.econometrics.likelihood import maximise
from reporter.econometrics.ols import coefficient_table
from reporter.econometrics.regimes import REGIMES, Regimes, from_stay, from_variance, to_stay, to_variance
from reporter.econometrics.unit_roots import bandwidth
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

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
    return fit_markov(latest_run(pd.DataFrame({"growth": growth, "stress": stress})), lag, seed)


def fit_markov(data: pd.DataFrame, lag: int, seed: int = 0) -> MarkovRegression:
    """`data` is (growth, stress) on a calendar. No lag reaches across a gap, but the regimes' chain does."""
    data, design = chain.switching_sample(data, lag)
    y, x = data["growth"].to_numpy(), design[:, -1] if lag else data["stress"].to_numpy()
    solve(y, np.column_stack([np.ones(len(x)), x]))
    y_scores, x_scores = ((values - values.mean()) / values.std(ddof=1) for values in (y, x))
    model = SwitchingModel(y_scores, 2, exog=x_scores, switching_variance=True)

    def log_densities(points: np.ndarray) -> np.ndarray:
        """A point is two intercepts, two slopes, two variances and two chances of staying."""
        errors = y_scores[:, None, None] - points[:, :2].T - x_scores[:, None, None] * points[:, 2:4].T
        return chain.switching_densities(errors, to_variance(points[:, 4:6].T), to_stay(points[:, 6:])).T

    best = maximise(log_densities, _starts(y_scores, x_scores, np.random.default_rng(seed)))
    fit = model.smooth(_parameters(best), cov_type="none")
    probabilities = fit.filtered_marginal_probabilities, fit.smoothed_marginal_probabilities
    regimes, order = chain.label_regimes(*probabilities, to_stay(best[6:]), data)
    information = -approx_hess(best, lambda point: model.loglike(_parameters(point)), 1e-4)
    if np.linalg.eigvalsh(information)[0] <= 0:
        raise NotEstimated(term("reasons.regimes_alike"))
    scores = approx_fprime(best, lambda point: model.loglikeobs(_parameters(point)))
    inverse = np.linalg.inv(information)
    both = inverse, inverse @ S_hac_simple(scores, 2 * bandwidth(len(y))) @ inverse

    # Rows turn the standardised parameters into two intercepts, two slopes and the slopes' difference.
    y_sd, x_sd, n = y.std(ddof=1), x.std(ddof=1), len(y)
    to_slopes = np.eye(8)[2 + order] * y_sd / x_sd
    units = np.vstack(
        [np.eye(8)[order] * y_sd - x.mean() * to_slopes, to_slopes, to_slopes[1] - to_slopes[0]]
    )
    estimates = units @ best + [y.mean(), y.mean(), 0, 0, 0]
    errors = np.sqrt(np.max([np.diag(units @ covariance @ units.T) for covariance in both], axis=0))
    variances = to_variance(best[4 + order])
    return MarkovRegression(
        regimes=regimes,
        intercepts=coefficient_table(estimates[:2], errors[:2], REGIMES, n - 8),
        slopes=coefficient_table(estimates[2:4], errors[2:4], REGIMES, n - 8),
        equal_slopes=chi_square_test((estimates[4] / errors[4]) ** 2, 1),
        variances=pd.Series(variances * y_sd**2, index=REGIMES),
        on_floor=pd.Series(chain.on_floor(variances), index=REGIMES),
        lag=lag,
        log_likelihood=float(fit.llf - n * np.log(y_sd)),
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


def _parameters(point: np.ndarray) -> np.ndarray:
    """A point of the search, as statsmodels has it."""
    first, second = to_stay(point[6:])
    return np.array([first, 1 - second, *point[:4], *to_variance(point[4:6])])
