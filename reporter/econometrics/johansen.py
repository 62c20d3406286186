"""Johansen's reduced-rank regression and his trace and maximum-eigenvalue tests."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaincc

from reporter.econometrics.least_squares import LEVEL, complete_rows, lagged, latest_run, solve
from reporter.econometrics.var import var_sample

# Doornik (1998), "Approximations to the asymptotic distributions of cointegration tests": the mean and the
# variance of each statistic with n common trends, as coefficients on n^2, n, sqrt(n), 1, n == 1 and n == 2.
# The key is the statistic, and whether the constant is restricted.
_MOMENTS = {
    ("trace", False): ((2, 1.05, 0, -1.55, -0.50, -0.23), (3, 1.8, 0, 0, -2.8, -1.1)),
    ("trace", True): ((2, 2.01, 0, 0, 0.06, 0.05), (3, 3.6, 0, 0.75, -0.4, -0.3)),
    ("max_eigen", False): (
        (0, 5.8271, -1.5666, -1.6487, -1.6118, -0.25949),
        (0, 2.0785, 13.074, -9.7846, -3.3680, -0.24528),
    ),
    ("max_eigen", True): (
        (0, 5.9498, -2.3669, 0.43402, 0.048360, 0.018198),
        (0, 2.2231, 12.058, -7.9064, 0.58592, -0.034324),
    ),
}


@dataclass(frozen=True)
class Johansen:
    """`table` has a row for each null hypothesis, indexed by the most that the rank could be.

    Its columns are eigenvalue; trace, trace_p, max_eigen and max_eigen_p as computed; and the same four
    with the prefix scaled_, for the statistics multiplied by `scale`, (T - kp) / T.
    """

    table: pd.DataFrame
    observations: int
    scale: float

    @property
    def rank(self) -> int:
        """The first rank that the scaled maximum-eigenvalue test does not reject at 5%."""
        return self.rank_by("scaled_max_eigen")

    def rank_by(self, statistic: str) -> int:
        return int((self.table[f"{statistic}_p"] < LEVEL).cumprod().sum())


@dataclass(frozen=True)
class ReducedRank:
    """The regression of the changes on `short_run` terms and on lagged levels, for (..., n, k) values.

    `vectors` has a cointegrating vector in each column, strongest first, and `loadings` a row for each.
    `triangle` is R of the QR decomposition of the short-run terms, the levels and the changes.
    """

    eigenvalues: np.ndarray
    vectors: np.ndarray
    loadings: np.ndarray
    triangle: np.ndarray
    short_run: int


def johansen(data: pd.DataFrame, lagged_differences: int, restricted_constant: bool = False) -> Johansen:
    """Test the rank of a frame of levels, on the periods since its last missing value."""
    return rank_of(latest_run(data), lagged_differences, restricted_constant)


def rank_of(data: pd.DataFrame, lagged_differences: int, restricted_constant: bool = False) -> Johansen:
    """`data` is on a calendar. No lag reaches across a missing value."""
    sample = var_sample(data, lagged_differences + 1)
    solve(sample.y, sample.x)
    eigenvalues = reduced_rank(data.to_numpy(), lagged_differences, restricted_constant).eigenvalues
    return rank_tests(eigenvalues, len(sample.y), lagged_differences, restricted_constant)


def rank_tests(
    eigenvalues: np.ndarray, observations: int, lagged_differences: int, restricted_constant: bool = False
) -> Johansen:
    """Both tests from the k eigenvalues, largest first."""
    k = len(eigenvalues)
    scale = (observations - k * (lagged_differences + 1)) / observations
    largest = -observations * np.log1p(-eigenvalues)
    columns = {"eigenvalue": eigenvalues}
    for prefix, factor in (("", 1.0), ("scaled_", scale)):
        for name, values in (("trace", largest[::-1].cumsum()[::-1]), ("max_eigen", largest)):
            columns[f"{prefix}{name}"] = factor * values
            columns[f"{prefix}{name}_p"] = _p_values(factor * values, name, restricted_constant)
    return Johansen(pd.DataFrame(columns).rename_axis("rank_at_most"), observations, scale)


def reduced_rank(
    values: np.ndarray, lagged_differences: int, restricted_constant: bool = False
) -> ReducedRank:
    """The canonical correlations of changes and lagged levels, given the short-run terms."""
    k = values.shape[-1]
    changes = np.diff(values, axis=-2)
    terms = lagged(changes, lagged_differences)
    # The constant moves to the end, where it can count with the short-run terms or with the levels.
    columns = np.concatenate([terms[..., 1:], terms[..., :1], values[..., :-1, :], changes], axis=-1)
    triangle = np.asarray(np.linalg.qr(columns[..., complete_rows(columns), :], mode="r"))
    short_run = terms.shape[-1] - restricted_constant
    levels = slice(short_run, -k)
    basis = np.linalg.qr(triangle[..., short_run:, -k:]).Q
    directions, correlations, _ = np.linalg.svd(basis[..., :-k, :], full_matrices=False)
    vectors = np.linalg.solve(triangle[..., levels, levels], directions)
    loadings = directions.mT @ triangle[..., levels, -k:]
    return ReducedRank(correlations**2, vectors, loadings, triangle, short_run)


def _p_values(statistics: np.ndarray, name: str, restricted_constant: bool) -> np.ndarray:
    """The tail of the gamma distribution that has each statistic's asymptotic mean and variance."""
    n = np.arange(len(statistics), 0, -1)
    terms = np.array([n**2, n, np.sqrt(n), np.ones(len(n)), n == 1, n == 2])
    mean, variance = np.array(_MOMENTS[name, restricted_constant]) @ terms
    return gammaincc(mean**2 / variance, statistics * mean / variance)
