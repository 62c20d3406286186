"""The array arithmetic that the regressions share: lags, a checked least-squares solve, test results."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc, fdtrc

from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

LEVEL = 0.05
"""The significance level of every decision that an estimator takes for itself."""

NEGLIGIBLE = 1e-9
"""A column is redundant when the others leave less than this share of its length unexplained."""


@dataclass(frozen=True)
class Statistic:
    """A test's value, with one number of degrees of freedom for a chi-square and two for an F."""

    value: float
    p_value: float
    degrees_of_freedom: tuple[int, ...]

    @property
    def rejects(self) -> bool:
        return self.p_value < LEVEL


@dataclass(frozen=True)
class NotComputed:
    """Stands in for one test that the data cannot support, in a model that otherwise holds."""

    reason: str


@dataclass(frozen=True)
class Solution:
    """Least squares of y, (n,) or (n, k), on x, (n, m). `inverse` is the inverse of x'x."""

    coefficients: np.ndarray
    residuals: np.ndarray
    inverse: np.ndarray


def chi_square_test(value: float, degrees: int) -> Statistic:
    return Statistic(float(value), float(chdtrc(degrees, max(value, 0.0))), (int(degrees),))


def f_test(value: float, numerator: int, denominator: float) -> Statistic:
    p_value = float(fdtrc(numerator, denominator, max(value, 0.0)))
    return Statistic(float(value), p_value, (int(numerator), round(denominator)))


def triangulate(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """R of a tall matrix's QR decomposition, and which of its columns those before them explain."""
    triangle = np.asarray(np.linalg.qr(x, mode="r"))
    return triangle, np.abs(np.diagonal(triangle)) <= NEGLIGIBLE * np.linalg.norm(x, axis=0)


def solve(y: np.ndarray, x: np.ndarray) -> Solution:
    """Least squares by QR. Raises NotEstimated when x is short of rows or of rank, or the fit is exact."""
    rows, columns = x.shape
    if rows < columns + (y.shape[1] if y.ndim == 2 else 1):
        raise NotEstimated(term("reasons.too_many_coefficients", rows=rows, columns=columns))
    triangle, explained = triangulate(np.column_stack([x, y]))
    if explained.any():
        is_collinear = y.ndim == 2 or explained[:columns].any()
        raise NotEstimated(term("reasons.collinear" if is_collinear else "reasons.exact_fit"))
    root = np.linalg.inv(triangle[:columns, :columns])
    coefficients = (root @ triangle[:columns, columns:]).reshape(columns, *y.shape[1:])
    return Solution(coefficients, y - x @ coefficients, root @ root.T)


def lagged(values: np.ndarray, lags: int) -> np.ndarray:
    """A constant and lags 1 to `lags` of (..., n, k) values: (..., n, 1 + k lags), NaN before the start."""
    *batch, rows, width = values.shape
    design = np.full((*batch, rows, 1 + width * lags), np.nan)
    design[..., 0] = 1.0
    for lag in range(1, lags + 1):
        design[..., lag:, 1 + (lag - 1) * width : 1 + lag * width] = values[..., :-lag, :]
    return design


def complete_rows(values: np.ndarray) -> np.ndarray:
    """Which rows of (..., n, k) values have none missing. A batch shares its gaps."""
    return np.isfinite(values[(0,) * (values.ndim - 2)]).all(axis=1)


def on_calendar(data: pd.DataFrame) -> pd.DataFrame:
    """Floats from the first complete row to the last, with a row of NaN for each period that is absent.

    A shift by one row is then a shift by one period. Infinite values count as missing.
    """
    complete = data.astype(float)[complete_rows(data.to_numpy(dtype=float))].sort_index()
    if complete.empty:
        raise NotEstimated(term("reasons.no_common_period"))
    return complete.reindex(pd.period_range(complete.index[0], complete.index[-1]))


def latest_run(data: pd.DataFrame) -> pd.DataFrame:
    """The complete rows since the last gap, for models that need an unbroken sample."""
    data = on_calendar(data)
    gaps = np.flatnonzero(data.isna().any(axis=1))
    return data.iloc[gaps[-1] + 1 :] if gaps.size else data


def varies(values: np.ndarray) -> bool:
    """Whether the values differ by more than rounding error."""
    return bool(np.ptp(values) > NEGLIGIBLE * np.abs(values).max())


def require_observations(found: int, needed: int) -> None:
    if found < needed:
        raise NotEstimated(term("reasons.few_observations", needed=needed, found=found))
