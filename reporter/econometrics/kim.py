"""A VAR(2) of growth and stress with drifting coefficients and switching shocks, by Kim's (1994) filter."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.econometrics import regimes as chain
from reporter.econometrics.least_squares import latest_run, solve
from reporter.econometrics.likelihood import maximise
from reporter.econometrics.ols import coefficient_table, lag_label
from reporter.econometrics.regimes import REGIMES, Regimes, from_stay, from_variance, to_stay, to_variance
from reporter.toolkit.terms import term

LAGS = 2
CANDIDATES, STARTS = 48, 4
VARIABLES = ["growth", "stress"]
_DRIFT_UNIT = 0.05


@dataclass(frozen=True)
class SwitchingVar:
    """Everything but `regimes` and `data` is in standard deviations of "growth" and "stress".

    `coefficients` and `standard_errors` are filtered: a period's value uses the data up to it, at the
    whole sample's variances. Their columns are (equation, term). `stress_effect` sums stress's two lags in
    the growth equation, with the columns of an OLS table. `variances` and
    `on_floor` have a row for each regime and a column for each equation.
    """

    regimes: Regimes
    coefficients: pd.DataFrame
    standard_errors: pd.DataFrame
    stress_effect: pd.DataFrame
    variances: pd.DataFrame
    on_floor: pd.DataFrame
    drift_variances: pd.Series
    log_likelihood: float
    data: pd.DataFrame

    @property
    def observations(self) -> int:
        return len(self.coefficients)


@dataclass(frozen=True)
class Step:
    """One period of the filter, for a batch of parameters.

    `log_density` is (batch,) and `probabilities` (batch, 2). Given each regime, the coefficients have
    `means`, (batch, 2, 8), and `covariances`, (batch, 2, 8, 8).
    """

    log_density: np.ndarray
    probabilities: np.ndarray
    means: np.ndarray
    covariances: np.ndarray


def switching_var(growth: pd.Series, stress: pd.Series, seed: int = 0) -> SwitchingVar:
    """Fit by maximum likelihood from several starts, on the periods since the last missing value."""
    return fit_kim(latest_run(pd.DataFrame({"growth": growth, "stress": stress})), seed)


def fit_kim(data: pd.DataFrame, seed: int = 0) -> SwitchingVar:
    """`data` is (growth, stress) on a calendar. No lag reaches across a gap, but the filter does."""
    periods = chain.switching_sample(data, LAGS)[0].index
    scores, design = chain.switching_sample((data - data.mean()) / data.std(), LAGS)
    y, x = scores.to_numpy(), design[:, 1:]

    def log_densities(parameters: np.ndarray) -> np.ndarray:
        return np.array([step.log_density for step in kim_filter(y, x, *_unpack(parameters))]).T

    candidates = _candidates(solve(y, design).residuals, np.random.default_rng(seed))
    fits = log_densities(candidates.reshape(CANDIDATES, -1)).sum(axis=1).reshape(STARTS, -1)
    best = maximise(log_densities, candidates[range(STARTS), fits.argmax(axis=1)])
    variances, drift, stay = _unpack(best[None])

    steps = list(kim_filter(y, x, variances, drift, stay))
    filtered, transition = np.array([step.probabilities[0] for step in steps]), _transitions(stay[0])
    smoothed = filtered.copy()
    for t in reversed(range(len(steps) - 1)):
        smoothed[t] *= transition @ (smoothed[t + 1] / (filtered[t] @ transition))
    regimes, order = chain.label_regimes(filtered, smoothed, stay[0], data.loc[periods])
    means, covariances = (np.array(each) for each in zip(*map(_over_regimes, steps), strict=True))
    terms = [lag_label(term(f"labels.{name}"), lag) for lag in range(1, LAGS + 1) for name in VARIABLES]
    columns = pd.MultiIndex.from_product([VARIABLES, terms], names=["equation", "term"])
    stress_lags = np.array([0, 1, 0, 1, 0, 0, 0, 0])
    effect, error = means @ stress_lags, np.sqrt(covariances @ stress_lags @ stress_lags)
    return SwitchingVar(
        regimes=regimes,
        coefficients=pd.DataFrame(means, periods, columns),
        standard_errors=pd.DataFrame(np.sqrt(np.diagonal(covariances, axis1=1, axis2=2)), periods, columns),
        stress_effect=coefficient_table(effect, error, periods, np.inf),
        variances=pd.DataFrame(variances[0, order], REGIMES, VARIABLES),
        on_floor=pd.DataFrame(chain.on_floor(variances[0, order]), REGIMES, VARIABLES),
        drift_variances=pd.Series(drift[0], VARIABLES),
        log_likelihood=float(sum(step.log_density[0] for step in steps)),
        data=data,
    )


def kim_filter(
    y: np.ndarray, x: np.ndarray, variances: np.ndarray, drift: np.ndarray, stay: np.ndarray
) -> Iterator[Step]:
    """Filter (n, 2) values on (n, 4) regressors, from coefficients with mean 0 and variance 1.

    `variances` is (batch, regime, equation), `drift` (batch, equation) and `stay` (batch, regime). In the
    loop, axis 1 is the previous regime and axis 2, where there is one, the current regime.
    """
    batch = len(stay)
    transition, probabilities = _transitions(stay), chain.steady_state(stay)
    means, covariances = np.zeros((batch, 2, 8)), np.tile(np.eye(8), (batch, 2, 1, 1))
    noise = np.repeat(drift, 4, axis=1)[:, None, :, None] * np.eye(8)
    first_variance, second_variance = variances[:, None, :, 0], variances[:, None, :, 1]
    loadings = np.zeros((len(x), 8, 2))
    loadings[:, :4, 0] = loadings[:, 4:, 1] = x
    inverse = np.empty((batch, 2, 2, 2, 2))
    left, right = np.empty((2, batch, 2, 5, 8))
    for observed, loading in zip(y, loadings, strict=True):
        # A Kalman update for each pair of regimes; the errors' 2 x 2 covariance is inverted by formula.
        cross = np.ascontiguousarray((covariances.reshape(-1, 8) @ loading).reshape(batch, 2, 8, 2).mT)
        signal = (cross.reshape(-1, 8) @ loading).reshape(batch, 2, 1, 4)
        a, b, d = signal[..., 0] + first_variance, signal[..., 1], signal[..., 3] + second_variance
        determinant = a * d - b * b
        inverse[..., 0, 0], inverse[..., 1, 1] = d / determinant, a / determinant
        inverse[..., 0, 1] = inverse[..., 1, 0] = -b / determinant
        errors = (observed - means.reshape(-1, 8) @ loading).reshape(batch, 2, 2, 1)
        scaled = (inverse.reshape(batch, 2, 4, 2) @ errors).reshape(batch, 2, 2, 2)
        updated = means[:, :, None] + scaled @ cross

        # Hamilton's step. The tiny term keeps a regime's weights defined when the data rule it out.
        logs = -((scaled @ errors)[..., 0] + np.log(determinant)) / 2
        largest = logs.reshape(batch, 4).max(axis=1)
        joint = np.exp(logs - largest[:, None, None]) * probabilities[:, :, None] * transition + 1e-300
        current = joint[:, 0] + joint[:, 1]
        total = current[:, 0] + current[:, 1]
        probabilities, weights = current / total[:, None], joint / current[:, None]

        # Kim's collapse of four posteriors to two. One product takes off both weighted Kalman gains and
        # adds the spread between the two means.
        gap = updated[:, 0] - updated[:, 1]
        means = updated[:, 1] + weights[:, 0, :, None] * gap
        gains = (inverse * -weights[..., None, None]).reshape(batch, 2, 4, 2) @ cross
        left[:, :, :2], left[:, :, 2:4] = gains.reshape(batch, 2, 2, 2, 8).swapaxes(0, 1)
        right[:, :, :4] = cross.reshape(batch, 1, 4, 8)
        left[:, :, 4], right[:, :, 4] = (weights[:, 0] * weights[:, 1])[..., None] * gap, gap
        mixed = weights.mT @ covariances.reshape(batch, 2, 64)
        covariances = mixed.reshape(batch, 2, 8, 8) + left.mT @ right
        yield Step(np.log(total / (2 * np.pi)) + largest, probabilities, means, covariances)
        covariances = covariances + noise


def _transitions(stay: np.ndarray) -> np.ndarray:
    """(..., from, to) from the (..., 2) chances of staying."""
    return np.where(np.eye(2, dtype=bool), stay[..., None], 1 - stay[..., None])


def _unpack(parameters: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The filter's variances, drift and stay, from (batch, 8) unconstrained parameters."""
    variances = to_variance(parameters[:, :4]).reshape(-1, 2, 2)
    return variances, (_DRIFT_UNIT * np.sinh(parameters[:, 4:6])) ** 2, to_stay(parameters[:, 6:])


def _candidates(residuals: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """(STARTS, candidates, 8) random parameters around a fixed VAR's residual variances.

    Each start is the best of one family: the second regime is the rougher in both equations, in growth
    alone, in stress alone, or is rougher in growth and calmer in stress.
    """
    shape = (STARTS, CANDIDATES // STARTS, 2)
    contrast = np.array([[1, 1], [1, 0], [0, 1], [1, -1]])[:, None] * rng.uniform(1, 3.5, shape)
    centre = np.log(residuals.var(axis=0)) - rng.uniform(0, 1.2, shape)
    variances = np.exp(np.concatenate([centre - contrast / 2, centre + contrast / 2], axis=2))
    drift, stay = rng.uniform(0.05, 0.8, shape), rng.uniform([0.85, 0.6], 0.98, shape)
    return np.concatenate([from_variance(variances), drift, from_stay(stay)], axis=2)


def _over_regimes(step: Step) -> tuple[np.ndarray, np.ndarray]:
    """The coefficients' mean and covariance when the regime is not known, for a batch of one."""
    chances, means = step.probabilities[0], step.means[0]
    spread = chances.prod() * np.outer(means[0] - means[1], means[0] - means[1])
    return chances @ means, np.tensordot(chances, step.covariances[0], 1) + spread
