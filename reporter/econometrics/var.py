"""Vector autoregressions with a constant, on a whole sample or on chosen periods of it.

`data` has a PeriodIndex and a column for each variable, in Cholesky order. `rows`, where given, is a
Boolean series of the periods to explain; their lags come from the whole of `data`. A period is left out
when it or one of its lags has a missing value.
"""

from dataclasses import dataclass
from itertools import permutations

import numpy as np
import pandas as pd

from reporter.econometrics.bootstrap import DRAWS
from reporter.econometrics.least_squares import (
    Statistic,
    chi_square_test,
    lagged,
    on_calendar,
    require_observations,
    solve,
)
from reporter.econometrics.ols import MIN_DEGREES_OF_FREEDOM, Regression, lag_label
from reporter.econometrics.responses import (
    Responses,
    cholesky_responses,
    inverse_roots,
    variance_decomposition,
    with_bands,
)
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class Granger:
    """The Wald test that the lags of `cause` add nothing to the equation of `effect`, in both forms.

    `coefficient_sum` adds up those lags' coefficients, and `direction` tests that sum against 0. In a stable
    VAR of two variables, the sum has the sign of the total response to a shock.
    """

    cause: str
    effect: str
    chi_square: Statistic
    f: Statistic
    coefficient_sum: float
    direction: Statistic


@dataclass(frozen=True)
class Var:
    """A VAR on the periods in `residuals.index`, to which `means` and `correlation` also refer.

    `coefficients` has a column for each equation. `covariance` divides by the number of observations.
    `granger` is keyed by (cause, effect), and `decomposition[variable]` has a column for each shock.
    """

    lags: int
    lag_table: pd.DataFrame
    coefficients: pd.DataFrame
    covariance: pd.DataFrame
    residuals: pd.DataFrame
    means: pd.Series
    correlation: pd.DataFrame
    granger: dict[tuple[str, str], Granger]
    responses: Responses
    decomposition: pd.DataFrame
    roots: pd.DataFrame

    @property
    def observations(self) -> int:
        return len(self.residuals)

    @property
    def stable(self) -> bool:
        """Whether the responses die out."""
        return bool(self.roots["modulus"].max() < 1)


@dataclass(frozen=True)
class Sample:
    """The periods explained, their (n, k) values and their (n, 1 + k lags) regressors."""

    periods: pd.PeriodIndex
    y: np.ndarray
    x: np.ndarray


def fit_var(
    data: pd.DataFrame,
    lags: int | None = None,
    max_lags: int = 4,
    steps: int = 24,
    rows: pd.Series | None = None,
    seed: int = 0,
) -> Var:
    """Fit a VAR whose lags, unless given, are Schwarz's choice from 1 to `max_lags`."""
    table = lag_table(data, lags or max_lags, rows)
    lags = lags or schwarz_lags(table)
    sample, names = var_sample(data, lags, rows), data.columns
    equations = _equations(sample)
    coefficients = np.column_stack([equation.coefficients for equation in equations])
    residuals = np.column_stack([equation.residuals for equation in equations])
    covariance = residuals.T @ residuals / len(residuals)
    responses = cholesky_responses(coefficients, covariance, steps)
    draws = cholesky_responses(*_pairs_bootstrap(sample, np.random.default_rng(seed)), steps)
    explained = pd.DataFrame(sample.y, index=sample.periods, columns=names)
    return Var(
        lags=lags,
        lag_table=table,
        coefficients=pd.DataFrame(coefficients, index=term_labels(names, lags), columns=names),
        covariance=pd.DataFrame(covariance, index=names, columns=names),
        residuals=pd.DataFrame(residuals, index=sample.periods, columns=names),
        means=explained.mean(),
        correlation=explained.corr(),
        granger=_granger(equations, names),
        responses=with_bands(responses, draws, names),
        decomposition=variance_decomposition(responses, names),
        roots=inverse_roots(coefficients),
    )


def lag_table(data: pd.DataFrame, max_lags: int, rows: pd.Series | None = None) -> pd.DataFrame:
    """`lag_criteria` for 0 to `max_lags` lags on a common sample. A short sample's table stops earlier."""
    k = data.shape[1]
    while max_lags > 1 and len(_usable(data, max_lags, rows).y) < observations_needed(k, max_lags):
        max_lags -= 1
    sample = var_sample(data, max_lags, rows)
    n = len(sample.y)
    log_likelihoods = []
    for lags in range(max_lags + 1):
        residuals = solve(sample.y, sample.x[:, : 1 + k * lags]).residuals
        log_determinant = np.linalg.slogdet(residuals.T @ residuals / n)[1]
        log_likelihoods.append(-n / 2 * (k * np.log(2 * np.pi * np.e) + log_determinant))
    return lag_criteria(np.array(log_likelihoods), n, k)


def lag_criteria(log_likelihoods: np.ndarray, n: int, k: int, deterministic: int = 1) -> pd.DataFrame:
    """A row for each number of lags from 0: log_likelihood, lr, lr_p, fpe, aic, sc, hq and observations.

    The criteria are per observation. LR tests the last lag, with Sims' correction, and is NaN at lag 0.
    """
    terms = deterministic + k * np.arange(len(log_likelihoods))
    deviance = -2 * log_likelihoods / n
    ratios = (n - terms) * -np.diff(deviance, prepend=np.nan)
    columns = {
        "log_likelihood": log_likelihoods,
        "lr": ratios,
        "lr_p": [np.nan, *(chi_square_test(ratio, k * k).p_value for ratio in ratios[1:])],
        "fpe": np.exp(deviance) * ((n + terms) / (n - terms) / (2 * np.pi * np.e)) ** k,
        "aic": deviance + 2 * k * terms / n,
        "sc": deviance + np.log(n) * k * terms / n,
        "hq": deviance + 2 * np.log(np.log(n)) * k * terms / n,
        "observations": n,
    }
    return pd.DataFrame(columns).rename_axis("lags")


def schwarz_lags(table: pd.DataFrame, at_least: int = 1) -> int:
    return int(table["sc"].loc[at_least:].idxmin())


def granger_tests(
    data: pd.DataFrame, lags: int, rows: pd.Series | None = None
) -> dict[tuple[str, str], Granger]:
    """A test for each ordered pair of variables, keyed by (cause, effect)."""
    return _granger(_equations(var_sample(data, lags, rows)), data.columns)


def var_sample(data: pd.DataFrame, lags: int, rows: pd.Series | None = None) -> Sample:
    """The usable periods. Raises NotEstimated when they are too few."""
    sample = _usable(data, lags, rows)
    require_observations(len(sample.y), observations_needed(data.shape[1], lags))
    return sample


def observations_needed(k: int, lags: int) -> int:
    return 1 + k * lags + MIN_DEGREES_OF_FREEDOM


def term_labels(names: pd.Index, lags: int) -> list[str]:
    return [term("labels.constant"), *(lag_label(name, lag) for lag in range(1, lags + 1) for name in names)]


def _usable(data: pd.DataFrame, lags: int, rows: pd.Series | None) -> Sample:
    data = on_calendar(data)
    y = data.to_numpy()
    x = lagged(y, lags)
    keep = ~np.isnan(y.sum(axis=1) + x.sum(axis=1))
    if rows is not None:
        keep &= rows.reindex(data.index, fill_value=False).to_numpy(dtype=bool)
    return Sample(data.index[keep], y[keep], x[keep])


def _equations(sample: Sample) -> list[Regression]:
    """statsmodels' own VAR cannot leave periods out, so each equation is one of its regressions."""
    solve(sample.y, sample.x)
    return [Regression(y, sample.x) for y in sample.y.T]


def _granger(equations: list[Regression], names: pd.Index) -> dict[tuple[str, str], Granger]:
    tests = {}
    for (i, cause), (j, effect) in permutations(enumerate(names), 2):
        equation = equations[j]
        terms = np.eye(len(equation.coefficients))[1 + i :: len(names)]
        f, total = equation.test(terms), terms.sum(axis=0)
        forms = chi_square_test(f.value * len(terms), len(terms)), f
        direction = float(total @ equation.coefficients), equation.test(total)
        tests[cause, effect] = Granger(cause, effect, *forms, *direction)
    return tests


def _pairs_bootstrap(sample: Sample, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Coefficients and covariances from resampling each period together with its lags.

    That needs no unbroken sample, so it suits a regime, and it allows the shocks' variance to change.
    """
    n, m = sample.x.shape
    fit = solve(sample.y, sample.x)
    basis, triangle = np.linalg.qr(np.column_stack([sample.x, fit.residuals]))
    products = (basis[:, :, None] * basis[:, None, :]).reshape(n, -1)
    # A trace of every period keeps a draw with few distinct periods from being singular.
    counts = rng.multinomial(n, np.full(n, 1 / n), size=DRAWS) + 1e-6
    moments = (counts @ products).reshape(DRAWS, *triangle.shape)
    factor = np.linalg.cholesky(moments).mT @ triangle
    coefficients = fit.coefficients + np.linalg.solve(factor[:, :m, :m], factor[:, :m, m:])
    # Dividing by n - m centres the draws on the estimate, which divides by n.
    return coefficients, factor[:, m:, m:].mT @ factor[:, m:, m:] / (n - m)
