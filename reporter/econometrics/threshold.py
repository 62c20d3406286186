"""VARs in two regimes: split by a threshold that Tsay's (1998) test supports, or by a date.

`data` has a PeriodIndex and a column for each variable, in Cholesky order. Missing values are treated as
in `var`.
"""

from dataclasses import dataclass
from math import ceil

import numpy as np
import pandas as pd

from reporter.econometrics.distributions import LOGISTIC, fit_distribution
from reporter.econometrics.least_squares import LEVEL, Statistic, chi_square_test, require_observations, solve
from reporter.econometrics.ols import MIN_DEGREES_OF_FREEDOM
from reporter.econometrics.var import Sample, Var, fit_var, observations_needed, var_sample
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

MIN_SHARE = 0.15


@dataclass(frozen=True)
class TsayTest:
    """C(d) for one delay. `adjusted_p_value` allows for the number of delays tried, and decides."""

    delay: int
    statistic: Statistic
    adjusted_p_value: float


@dataclass(frozen=True)
class ThresholdVar:
    """Two regimes. A period is `high` when the variable was at or above the threshold `delay` periods before.

    `var` is the single VAR that the test rejected, and `aic` is indexed by each threshold tried. A regime's
    responses suppose that it lasts.
    """

    var: Var
    tests: tuple[TsayTest, ...]
    delay: int
    threshold: float
    aic: pd.Series
    in_high_regime: pd.Series
    low: Var
    high: Var


@dataclass(frozen=True)
class SingleVar:
    """One VAR, and a sentence on why there are not two. `tests` is empty when they could not be run."""

    var: Var
    tests: tuple[TsayTest, ...]
    reason: str


@dataclass(frozen=True)
class DateSplit:
    """`before` runs up to and including `date`. The first lags of `after` reach back across it."""

    date: pd.Period
    before: Var
    after: Var


@dataclass(frozen=True)
class StressLine:
    """The 95th percentile of a log-logistic distribution, whose median is `scale`."""

    value: float
    scale: float
    shape: float
    observations: int


def threshold_var(
    data: pd.DataFrame, variable: str, max_lags: int = 4, steps: int = 24, seed: int = 0
) -> ThresholdVar | SingleVar:
    """Split on the column `variable` if the data support it. Both regimes take the single VAR's lags."""
    single = fit_var(data, max_lags=max_lags, steps=steps, seed=seed)
    try:
        tests = tsay_tests(data, variable, single.lags)
    except NotEstimated as error:
        return SingleVar(single, (), term("reasons.no_threshold_test", error=error))
    best = max(tests, key=lambda test: test.statistic.value)
    if best.adjusted_p_value >= LEVEL:
        return SingleVar(single, tests, term("reasons.no_threshold"))

    sample = var_sample(data, single.lags)
    trigger = _trigger(sample, data.columns.get_loc(variable), best.delay)
    try:
        aic = _threshold_criteria(sample, trigger)
        threshold = float(aic.idxmin())
        high = pd.Series(trigger >= threshold, index=sample.periods)
        _require_long_regimes(high, observations_needed(data.shape[1], single.lags))
        regimes = [fit_var(data, single.lags, steps=steps, rows=rows, seed=seed) for rows in (~high, high)]
    except NotEstimated as error:
        reason = term("reasons.no_regimes", error=error)
        return SingleVar(single, tests, reason)
    return ThresholdVar(single, tests, best.delay, threshold, aic, high, *regimes)


def tsay_tests(data: pd.DataFrame, variable: str, lags: int) -> tuple[TsayTest, ...]:
    """The arranged-regression test of linearity, for each delay from 1 to `lags`."""
    sample = var_sample(data, lags)
    tests = []
    for delay in range(1, lags + 1):
        order = np.argsort(_trigger(sample, data.columns.get_loc(variable), delay), kind="stable")
        statistic = _arranged_regression(sample.y[order], sample.x[order])
        tests.append(TsayTest(delay, statistic, min(1.0, statistic.p_value * lags)))
    return tuple(tests)


def split_by_date(
    data: pd.DataFrame, date: pd.Period, max_lags: int = 4, steps: int = 24, seed: int = 0
) -> DateSplit:
    """A VAR on each side of a date, each with its own lags by Schwarz."""
    before = pd.Series(data.index <= date, index=data.index)
    sides = []
    for side, rows in (("before", before), ("after", ~before)):
        try:
            sides.append(fit_var(data, max_lags=max_lags, steps=steps, rows=rows, seed=seed))
        except NotEstimated as error:
            raise NotEstimated(term(f"reasons.no_model_{side}", date=date, why=error)) from error
    return DateSplit(date, *sides)


def stress_line(stress: pd.Series, ceiling: float = np.inf) -> StressLine:
    """Fit a log-logistic distribution from 0, by maximum likelihood. Missing values are dropped."""
    values = stress.dropna().to_numpy(dtype=float)
    require_observations(len(values), 20)
    if values.min() <= 0:
        raise NotEstimated(term("reasons.not_positive"))
    fit = fit_distribution(np.log(values), LOGISTIC)
    if (value := float(np.exp(fit.quantile(0.95)))) >= ceiling:
        raise NotEstimated(term("reasons.line_off_scale"))
    return StressLine(value, float(np.exp(fit.location)), 1 / fit.scale, len(values))


def _trigger(sample: Sample, column: int, delay: int) -> np.ndarray:
    return sample.x[:, 1 + (delay - 1) * sample.y.shape[1] + column]


def _running_moments(values: np.ndarray) -> np.ndarray:
    """(n, m, m): the cross products of the first 1, 2, ... n rows."""
    return (values[:, :, None] * values[:, None, :]).cumsum(axis=0)


def _arranged_regression(y: np.ndarray, x: np.ndarray) -> Statistic:
    """C(d) from rows in the order of the threshold variable. Under linearity, x cannot explain the
    standardised errors made in predicting each row from those before it."""
    n, m = x.shape
    start = max(ceil(3 * np.sqrt(n)), m + y.shape[1])
    require_observations(n, start + m + MIN_DEGREES_OF_FREEDOM)
    # On this basis the first rows' cross products are the identity, so every later solve is well posed.
    solve(y[:start], x[:start])
    x = x @ np.linalg.inv(np.linalg.qr(x[:start]).R)
    moments = _running_moments(np.column_stack([x, y]))[start - 1 : -1]
    y, x = y[start:], x[start:]
    gains = np.linalg.solve(moments[:, :m, :m], x[:, :, None])[:, :, 0]
    errors = y - np.einsum("nm,nmk->nk", gains, moments[:, :m, m:])
    errors /= np.sqrt(1 + (gains * x).sum(axis=1, keepdims=True))
    left = solve(errors, x).residuals
    gain = np.linalg.slogdet(errors.T @ errors)[1] - np.linalg.slogdet(left.T @ left)[1]
    return chi_square_test((n - start - m) * gain, m * y.shape[1])


def _threshold_criteria(sample: Sample, trigger: np.ndarray) -> pd.Series:
    """The two regimes' summed AIC, each with its own covariance, for every admissible threshold."""
    (n, m), k = sample.x.shape, sample.y.shape[1]
    order = np.argsort(trigger, kind="stable")
    ordered = trigger[order]
    least = max(ceil(MIN_SHARE * n), m + k + 1)
    below = np.arange(least, n - least + 1)
    below = below[ordered[below] > ordered[below - 1]]
    if not below.size:
        raise NotEstimated(term("reasons.lopsided", min_share=f"{MIN_SHARE:.0%}"))

    basis, triangle = np.linalg.qr(np.column_stack([sample.x, sample.y])[order])
    moments = _running_moments(basis)
    units = 2 * np.log(np.abs(np.diagonal(triangle)[m:])).sum()
    aic = np.full(len(below), 4.0 * k * m)
    for part, count in ((moments[below - 1], below), (moments[-1] - moments[below - 1], n - below)):
        part = part + 1e-14 * np.eye(m + k)
        log_determinant = np.linalg.slogdet(part)[1] - np.linalg.slogdet(part[:, :m, :m])[1]
        aic += count * (log_determinant + units - k * np.log(count))
    return pd.Series(aic, index=pd.Index(ordered[below], name="threshold"), name="aic")


def _require_long_regimes(high: pd.Series, needed: int) -> None:
    for side, count in (("below", (~high).sum()), ("above", high.sum())):
        if count < needed:
            raise NotEstimated(term(f"reasons.few_{side}", count=count, needed=needed))
