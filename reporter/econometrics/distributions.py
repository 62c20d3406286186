"""Maximum-likelihood fits of the four distributions that a forecast's drivers may take."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import stats
from scipy.optimize import minimize
from scipy.special import digamma, gammaln, log_ndtr, ndtr

from reporter.econometrics.least_squares import varies
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

NORMAL, STUDENT_T, LOGISTIC, SKEW_NORMAL = "normal", "Student t", "logistic", "skew normal"

_LOG_ROOT_2_PI = np.log(2 * np.pi) / 2
_SCORE_LIMIT, _SCORE_STEP = 5.0, 0.05
_SCIPY = {NORMAL: stats.norm, STUDENT_T: stats.t, LOGISTIC: stats.logistic, SKEW_NORMAL: stats.skewnorm}

_Density = tuple[float, np.ndarray, tuple[float, ...]]
"""The summed log density of standardised values, its slope in each value, and its slope in the shape."""


@dataclass(frozen=True)
class Distribution:
    """`shape` is SciPy's: the degrees of freedom of a t, the slant of a skew normal, else empty."""

    family: str
    location: float
    scale: float
    shape: tuple[float, ...]
    log_likelihood: float

    @property
    def aic(self) -> float:
        return 2 * (2 + len(self.shape)) - 2 * self.log_likelihood

    def quantile(self, probability: np.ndarray | float) -> np.ndarray:
        return _SCIPY[self.family].ppf(probability, *self.shape, loc=self.location, scale=self.scale)

    @cached_property
    def _table(self) -> tuple[np.ndarray, np.ndarray]:
        grid = np.arange(-_SCORE_LIMIT, _SCORE_LIMIT + 1.5 * _SCORE_STEP, _SCORE_STEP)
        return grid, self.quantile(ndtr(grid))

    def from_normal(self, scores: np.ndarray) -> np.ndarray:
        """The values at the same quantiles as standard normal scores, interpolated from a fine table."""
        grid, table = self._table
        values = np.clip(scores, -_SCORE_LIMIT, _SCORE_LIMIT)
        segment = ((values + _SCORE_LIMIT) / _SCORE_STEP).astype(np.intp)
        slopes = np.diff(table) / _SCORE_STEP
        values *= slopes.take(segment)
        values += (table[:-1] - slopes * grid[:-1]).take(segment)
        return values


def fit_distributions(values: np.ndarray) -> tuple[Distribution, ...]:
    """All four fits to finite values, the best by AIC first."""
    return tuple(sorted((fit_distribution(values, family) for family in _SCIPY), key=lambda fit: fit.aic))


def fit_distribution(values: np.ndarray, family: str) -> Distribution:
    """One family's fit. A t has 2.1 to 200 degrees of freedom, so that its variance is finite."""
    if not varies(values):
        raise NotEstimated(term("reasons.no_distribution"))
    n, mean, sd = len(values), float(values.mean()), float(values.std())
    if family == NORMAL:
        return Distribution(NORMAL, mean, sd, (), float(-n * (np.log(sd) + _LOG_ROOT_2_PI + 0.5)))

    scores = (values - mean) / sd
    density, start, shape_bounds = _search(family, scores)

    def objective(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        location, log_scale, *shape = parameters
        scale = np.exp(log_scale)
        z = (scores - location) / scale
        total, slope, shape_slopes = density(z, *shape)
        gradient = np.array([slope.sum() / scale, n + slope @ z, *(-value for value in shape_slopes)])
        return log_scale - total / n, gradient / n

    best = minimize(objective, start, jac=True, method="L-BFGS-B", bounds=[(-9, 9), (-5, 2), *shape_bounds])
    location, log_scale, *shape = map(float, best.x)
    if family == STUDENT_T:
        shape = [1 / shape[0]]
    log_likelihood = float(-n * (best.fun + np.log(sd)))
    return Distribution(
        family, mean + sd * location, sd * float(np.exp(log_scale)), tuple(shape), log_likelihood
    )


def _search(
    family: str, scores: np.ndarray
) -> tuple[Callable[..., _Density], list[float], list[tuple[float, float]]]:
    """A family's density, its starting location, log scale and shape, and the shape's bounds."""
    if family == LOGISTIC:
        return _logistic, [0.0, -0.6], []
    if family == STUDENT_T:
        return _student_t, [0.0, -0.3, 0.2], [(1 / 200, 1 / 2.1)]
    # A slant of 0 is always a stationary point, so the search starts from the method of moments.
    skewness = np.clip((scores**3).mean(), -0.9, 0.9)
    shift = np.cbrt(2 * skewness / (4 - np.pi))
    scale = np.hypot(1, shift)
    delta = shift / scale * np.sqrt(np.pi / 2)
    return _skew_normal, [-shift, np.log(scale), delta / np.sqrt(1 - delta**2)], [(-20, 20)]


def _logistic(z: np.ndarray) -> _Density:
    return -(z + 2 * np.logaddexp(0, -z)).sum(), -np.tanh(z / 2), ()


def _student_t(z: np.ndarray, inverse_degrees: float) -> _Density:
    n, degrees = len(z), 1 / inverse_degrees
    half = (degrees + 1) / 2
    logs = np.log1p(z * z / degrees).sum()
    slope = -2 * half * z / (degrees + z * z)
    total = n * (gammaln(half) - gammaln(degrees / 2) - np.log(np.pi * degrees) / 2) - half * logs
    by_degrees = (n * (digamma(half) - digamma(degrees / 2)) - logs - (n + slope @ z) / degrees) / 2
    return total, slope, (-by_degrees * degrees**2,)


def _skew_normal(z: np.ndarray, slant: float) -> _Density:
    logs = log_ndtr(slant * z)
    ratio = np.exp(-((slant * z) ** 2) / 2 - _LOG_ROOT_2_PI - logs)
    return len(z) * (np.log(2) - _LOG_ROOT_2_PI) - z @ z / 2 + logs.sum(), slant * ratio - z, (ratio @ z,)
