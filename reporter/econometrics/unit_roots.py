"""Unit-root tests with a constant: statsmodels' augmented Dickey-Fuller, and arch's Phillips-Perron and KPSS.

Every function drops missing values and joins what is left, and raises NotEstimated for a series that
is too short, never changes or follows an exact rule.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from arch.unitroot import KPSS, PhillipsPerron
from arch.utility.exceptions import InfeasibleTestException
from statsmodels.tsa.stattools import adfuller

from reporter.econometrics.least_squares import LEVEL, NotComputed, lagged, solve, triangulate, varies
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

MIN_OBSERVATIONS = 8


@dataclass(frozen=True)
class UnitRootTest:
    """`lags` counts lagged differences for ADF, and is the Bartlett bandwidth for the other two."""

    statistic: float
    p_value: float
    lags: int
    observations: int
    null_is_unit_root: bool

    @property
    def stationary(self) -> bool:
        """The verdict at 5%, whichever way round the null hypothesis is."""
        return (self.p_value < LEVEL) == self.null_is_unit_root


@dataclass(frozen=True)
class UnitRoots:
    adf: UnitRootTest | NotComputed
    phillips_perron: UnitRootTest | NotComputed
    kpss: UnitRootTest | NotComputed


def unit_roots(series: pd.Series) -> UnitRoots:
    """All three tests. One that cannot be computed gives its reason instead of raising."""
    return UnitRoots(attempt(adf, series), attempt(phillips_perron, series), attempt(kpss, series))


def attempt(test: Callable[[pd.Series], UnitRootTest], series: pd.Series) -> UnitRootTest | NotComputed:
    """One test, or the reason why it does not apply."""
    if series.nunique() == 2:
        return NotComputed(term("reasons.two_values"))
    try:
        return test(series)
    except NotEstimated as error:
        return NotComputed(str(error))


def adf_p_value(series: pd.Series | np.ndarray) -> float:
    """The p-value of the ADF test with lags by Schwarz. Below 0.05 rejects a unit root."""
    return adf(series).p_value


def adf(series: pd.Series | np.ndarray, lags: int | None = None) -> UnitRootTest:
    """The ADF t-test with MacKinnon's p-value. Schwarz picks the lags unless they are given."""
    values = _usable(series)
    lags = _schwarz_lags(values) if lags is None else lags
    solve(*_dickey_fuller_regression(values, lags))
    statistic, p_value, _, observations, _ = adfuller(values, lags, autolag=None, result_object=False)
    return UnitRootTest(float(statistic), float(p_value), lags, observations, True)


def phillips_perron(series: pd.Series | np.ndarray, lags: int | None = None) -> UnitRootTest:
    """The Phillips-Perron Z(t) test with MacKinnon's p-value."""
    solve(*_dickey_fuller_regression(values := _usable(series), 0))
    return _from_arch(PhillipsPerron, values, lags)


def kpss(series: pd.Series | np.ndarray, lags: int | None = None) -> UnitRootTest:
    """The KPSS test, whose null hypothesis is stationarity."""
    return _from_arch(KPSS, _usable(series), lags)


def max_adf_lags(observations: int) -> int:
    """Schwert's 12 (n / 100)^(1/4), with n / 3 for 12 in short samples, which it would otherwise use up."""
    return int(min(observations / 3, 12) * (observations / 100) ** 0.25)


def bandwidth(observations: int) -> int:
    """Schwert's short rule, 4 (n / 100)^(1/4)."""
    return int(4 * (observations / 100) ** 0.25)


def _usable(series: pd.Series | np.ndarray) -> np.ndarray:
    """The finite values, standardised, which changes no test with a constant."""
    values = np.asarray(series, dtype=float)
    values = values[np.isfinite(values)]
    if len(values) < MIN_OBSERVATIONS:
        raise NotEstimated(
            term("reasons.short_for_unit_root", min_observations=MIN_OBSERVATIONS, count=len(values))
        )
    if not varies(values):
        raise NotEstimated(term("reasons.constant_for_unit_root"))
    return (values - values.mean()) / values.std()


def _from_arch(kind: type[KPSS | PhillipsPerron], values: np.ndarray, lags: int | None) -> UnitRootTest:
    test = kind(values, lags=bandwidth(len(values)) if lags is None else lags)
    try:
        return UnitRootTest(float(test.stat), float(test.pvalue), test.lags, test.nobs, kind is not KPSS)
    except InfeasibleTestException:
        raise NotEstimated(term("reasons.seldom_moves")) from None


def _dickey_fuller_regression(values: np.ndarray, lags: int) -> tuple[np.ndarray, np.ndarray]:
    """The changes, and their regressors: the previous level, a constant, then the lagged changes."""
    change = np.diff(values)
    return change[lags:], np.column_stack([values[:-1], lagged(change[:, None], lags)])[lags:]


def _schwarz_lags(values: np.ndarray) -> int:
    """The models are nested and share a sample, so one QR decomposition gives every sum of squares."""
    change, design = _dickey_fuller_regression(values, max_adf_lags(len(values)))
    triangle, explained = triangulate(np.column_stack([design, change]))
    squares = (triangle[::-1, -1] ** 2).cumsum()[::-1][2:]
    full_rank = ~np.logical_or.accumulate(explained[:-1])[1:]
    squares = squares[full_rank & (squares > 1e-18 * (change @ change))]
    if not squares.size:
        return 0
    n = len(change)
    return int(np.argmin(n * np.log(squares) + np.log(n) * np.arange(len(squares))))
