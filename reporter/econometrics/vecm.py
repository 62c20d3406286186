"""A vector error-correction model with an unrestricted constant, from unit roots to responses."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from reporter.econometrics import responses as dynamics
from reporter.econometrics.bootstrap import DRAWS
from reporter.econometrics.johansen import Johansen, rank_of, reduced_rank
from reporter.econometrics.least_squares import (
    LEVEL,
    NotComputed,
    Statistic,
    chi_square_test,
    complete_rows,
    lagged,
    latest_run,
    solve,
)
from reporter.econometrics.responses import Responses, cholesky_responses, generalised_responses, with_bands
from reporter.econometrics.unit_roots import UnitRootTest, attempt, phillips_perron
from reporter.econometrics.var import lag_table, schwarz_lags, term_labels, var_sample
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

LM_LAGS = 12


@dataclass(frozen=True)
class Integration:
    """Phillips-Perron tests of one variable."""

    level: UnitRootTest | NotComputed
    difference: UnitRootTest | NotComputed


@dataclass(frozen=True)
class Vecm:
    """Rank 0 is a VAR in differences, and full rank a VAR in levels. Responses are always of the levels.

    `lag_table` counts lags in levels, one more than `lagged_differences`. `rank` is the one used, and
    `johansen.rank` the one that the test gives. `beta` and `alpha` are (variables, rank), with the first
    rows of beta an identity matrix. `coefficients` is the same model as a VAR in levels, with a column for
    each equation. `covariance` divides by the number of observations. `lm_tests` is keyed by lag.
    `responses` are generalised; `cholesky` and `decomposition` follow the order of the columns. Frames by
    step have (response, shock) columns.
    """

    unit_roots: dict[str, Integration]
    lag_table: pd.DataFrame
    lagged_differences: int
    johansen: Johansen
    rank: int
    beta: pd.DataFrame
    alpha: pd.DataFrame
    coefficients: pd.DataFrame
    covariance: pd.DataFrame
    residuals: pd.DataFrame
    roots: pd.DataFrame
    lm_tests: dict[int, Statistic | NotComputed]
    responses: Responses
    cholesky: Responses
    decomposition: pd.DataFrame
    data: pd.DataFrame

    @property
    def observations(self) -> int:
        return len(self.residuals)

    @property
    def stable(self) -> bool:
        """Whether no root lies outside the unit circle. The model itself puts k - rank on it."""
        return bool(self.roots["modulus"].max() < 1 + 1e-6)

    @property
    def serially_correlated(self) -> bool:
        """Whether any LM test rejects, once its p-value is multiplied by the number of tests."""
        p_values = [test.p_value for test in self.lm_tests.values() if isinstance(test, Statistic)]
        return any(p_value * len(p_values) < LEVEL for p_value in p_values)


@dataclass(frozen=True)
class Estimate:
    """(..., k, rank) vectors, (..., rank, k) loadings, and the VAR in levels in the layout of `responses`."""

    vectors: np.ndarray
    loadings: np.ndarray
    coefficients: np.ndarray
    residuals: np.ndarray
    rows: np.ndarray

    @property
    def covariance(self) -> np.ndarray:
        return self.residuals.mT @ self.residuals / self.residuals.shape[-2]


def fit_vecm(
    data: pd.DataFrame,
    rank: int | None = None,
    lagged_differences: int | None = None,
    steps: int = 12,
    seed: int = 0,
) -> Vecm:
    """Fit a frame of levels, on the periods since its last missing value.

    Unless they are given, Schwarz picks one or two lagged differences and Johansen's test the rank.
    """
    return fit_levels(latest_run(data), rank, lagged_differences, steps, seed)


def fit_levels(
    data: pd.DataFrame, rank: int | None, lagged_differences: int | None, steps: int = 12, seed: int = 0
) -> Vecm:
    """`data` is on a calendar. No lag reaches across a missing value."""
    names, k = data.columns, data.shape[1]
    if not 0 <= (rank or 0) <= k or (lagged_differences or 0) < 0:
        raise ValueError(f"The rank runs from 0 to {k}, and lagged differences from 0.")
    var_sample(data, 2 if lagged_differences is None else lagged_differences + 1)
    table = lag_table(data, max(3, (lagged_differences or 0) + 1))
    if lagged_differences is None:
        lagged_differences = schwarz_lags(table, at_least=2) - 1
    test = rank_of(data, lagged_differences)
    rank = test.rank if rank is None else rank

    values = data.to_numpy()
    fit = estimate(values, lagged_differences, rank)
    draws = _bootstrap(values, fit, lagged_differences, seed)
    cholesky, generalised = (
        [respond(each.coefficients, each.covariance, steps) for each in (fit, draws)]
        for respond in (cholesky_responses, generalised_responses)
    )
    relations, top = pd.RangeIndex(1, rank + 1, name="relation"), fit.vectors[:rank]
    beta = np.vstack([np.eye(rank), fit.vectors[rank:] @ np.linalg.inv(top)])
    integration = partial(attempt, phillips_perron)
    return Vecm(
        unit_roots={name: Integration(integration(x), integration(x.diff())) for name, x in data.items()},
        lag_table=table,
        lagged_differences=lagged_differences,
        johansen=test,
        rank=rank,
        beta=pd.DataFrame(beta, names, relations),
        alpha=pd.DataFrame((top @ fit.loadings).T, names, relations),
        coefficients=pd.DataFrame(fit.coefficients, term_labels(names, lagged_differences + 1), names),
        covariance=pd.DataFrame(fit.covariance, names, names),
        residuals=pd.DataFrame(fit.residuals, data.index[fit.rows], names),
        roots=dynamics.inverse_roots(fit.coefficients),
        lm_tests={lag: lm_test(values, fit, lag) for lag in range(1, LM_LAGS + 1)},
        responses=with_bands(generalised[0], generalised[1], names),
        cholesky=with_bands(cholesky[0], cholesky[1], names),
        decomposition=dynamics.variance_decomposition(cholesky[0], names),
        data=data.dropna(),
    )


def estimate(values: np.ndarray, lagged_differences: int, rank: int) -> Estimate:
    """Johansen's maximum-likelihood estimate from (..., n, k) levels. `rows` are those explained."""
    k, lags = values.shape[-1], lagged_differences + 1
    fit = reduced_rank(values, lagged_differences)
    vectors, loadings = fit.vectors[..., :rank], fit.loadings[..., :rank, :]
    long_run = vectors @ loadings
    m = fit.short_run
    top = fit.triangle[..., :m, :]
    short_run = np.linalg.solve(top[..., :m], top[..., -k:] - top[..., m:-k] @ long_run)

    coefficients = np.zeros((*values.shape[:-2], 1 + k * lags, k))
    coefficients[..., 0, :] = short_run[..., -1, :]
    coefficients[..., 1 : 1 + k, :] = np.eye(k) + long_run
    coefficients[..., 1:-k, :] += short_run[..., :-1, :]
    coefficients[..., 1 + k :, :] -= short_run[..., :-1, :]
    residuals = values - lagged(values, lags) @ coefficients
    rows = np.flatnonzero(complete_rows(residuals))
    return Estimate(vectors, loadings, coefficients, residuals[..., rows, :], rows)


def lm_test(values: np.ndarray, fit: Estimate, lag: int) -> Statistic | NotComputed:
    """The test for correlation with the residuals `lag` periods earlier: chi-square with k^2 degrees.

    The likelihood ratio takes Bartlett's multiplier in place of T. Residuals outside the sample count as 0.
    """
    n, k = fit.residuals.shape
    if n - lag < 2 * k:
        return NotComputed(term("reasons.short_for_lag", n=n))
    changes = lagged(np.diff(values, axis=0), len(fit.coefficients[1:]) // k - 1)
    own = np.column_stack([changes, values[:-1] @ fit.vectors])[fit.rows - 1]
    earlier = np.zeros((len(values) + lag, k))
    earlier[fit.rows + lag] = fit.residuals
    try:
        left = solve(fit.residuals, np.column_stack([own, earlier[fit.rows]])).residuals
    except NotEstimated as error:
        return NotComputed(str(error))
    gain = np.linalg.slogdet(fit.covariance)[1] - np.linalg.slogdet(left.T @ left / n)[1]
    return chi_square_test((n - own.shape[1] - k - 0.5) * gain, k * k)


def _bootstrap(values: np.ndarray, fit: Estimate, lagged_differences: int, seed: int) -> Estimate:
    """Rebuild the sample from resampled residuals, and estimate it again at the same lags and rank."""
    (n, k), lags, rank = fit.residuals.shape, lagged_differences + 1, fit.vectors.shape[1]
    # Scaled up for the coefficients estimated, so that the draws' covariance centres on the estimate.
    residuals = fit.residuals * np.sqrt(n / (n - 1 - k * lagged_differences - rank))
    samples = np.tile(values, (DRAWS, 1, 1))
    samples[:, fit.rows] = fit.coefficients[0] + np.random.default_rng(seed).choice(residuals, (DRAWS, n))
    for t in fit.rows:
        samples[:, t] += samples[:, t - lags : t][:, ::-1].reshape(DRAWS, -1) @ fit.coefficients[1:]
    if not (np.abs(samples[:, fit.rows] - values[0]) < 1e8 * fit.residuals.std(axis=0)).all():
        raise NotEstimated(term("reasons.explosive"))
    return estimate(samples, lagged_differences, rank)
