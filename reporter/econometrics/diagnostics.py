"""statsmodels' residual tests, guarded against samples that cannot support them, and descriptive statistics.

The tests take a statsmodels fit whose first regressor is the constant. `present` marks the periods of the
calendar that it covers, so that no lag reaches across a gap.
"""

import warnings

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS, RegressionResults
from statsmodels.stats import diagnostic, stattools

from reporter.econometrics.least_squares import NEGLIGIBLE, NotComputed, Statistic, chi_square_test, f_test
from reporter.toolkit.terms import term

SPARE_OBSERVATIONS = 5
"""An auxiliary regression with fewer degrees of freedom than this fits almost anything."""


def durbin_watson(fit: RegressionResults, present: np.ndarray) -> float:
    """Pooled over the unbroken runs."""
    runs = np.split(fit.resid, np.flatnonzero(np.diff(np.flatnonzero(present)) > 1) + 1)
    pooled = sum(stattools.durbin_watson(run) * (run @ run) for run in runs if run.any()) / fit.ssr
    return float(pooled * (fit.nobs - 1) / (fit.nobs - len(runs)))


def breusch_godfrey(fit: RegressionResults, present: np.ndarray, lags: int = 2) -> Statistic:
    """The F form of the test for serial correlation. A missing period has a dummy and a residual of 0."""
    rows = np.zeros((len(present), 1 + fit.model.exog.shape[1]))
    rows[present] = np.column_stack([fit.resid, fit.model.exog])
    spaced = OLS(rows[:, 0], np.column_stack([rows[:, 1:], np.eye(len(present))[:, ~present]])).fit()
    test = diagnostic.acorr_breusch_godfrey(spaced, lags, result_object=True)
    return f_test(test.fval, lags, fit.df_resid - lags)


def reset(fit: RegressionResults) -> Statistic | NotComputed:
    """Ramsey's F test of functional form, on the squared fitted values."""
    if _rank(np.column_stack([fit.model.exog, fit.fittedvalues**2])) == fit.model.exog.shape[1]:
        return NotComputed(term("reasons.repeated_terms"))
    return f_test(diagnostic.linear_reset(fit, power=2, use_f=True).fvalue, 1, fit.df_resid - 1)


def uneven_variance(fit: RegressionResults, white: bool) -> Statistic | NotComputed:
    """n R2 of the squared residuals on the regressors and, in White's test, their squares and products."""
    x, squared = fit.model.exog, fit.resid**2
    left, right = np.triu_indices(x.shape[1])
    terms = x[:, left] * x[:, right] if white else x
    if len(x) - (rank := _rank(terms)) < SPARE_OBSERVATIONS:
        return NotComputed(term("reasons.too_many_terms", terms=terms.shape[1], count=len(x)))
    if squared.std() <= NEGLIGIBLE * squared.mean():
        return NotComputed(term("reasons.equal_residuals"))
    with warnings.catch_warnings():
        # A dummy's square repeats the dummy, which `rank` allows for.
        warnings.filterwarnings("ignore", "The design matrix is rank-deficient")
        value = (diagnostic.het_white if white else diagnostic.het_breuschpagan)(fit.resid, x)[0]
    return chi_square_test(value, rank - 1)


def describe(data: pd.DataFrame) -> pd.DataFrame:
    """A row for each column of the data, from its own non-missing values, which must vary.

    The columns are mean, median, maximum, minimum, sd (n - 1), skewness, kurtosis (3 for a normal),
    jarque_bera, jarque_bera_p and observations.
    """
    rows = []
    for _, column in data.items():
        values = column.dropna().to_numpy(dtype=float)
        normality, p_value, *shape = stattools.jarque_bera(values)
        sizes = values.mean(), np.median(values), values.max(), values.min(), values.std(ddof=1)
        rows.append([*sizes, *shape, normality, p_value, len(values)])
    names = "mean median maximum minimum sd skewness kurtosis jarque_bera jarque_bera_p observations"
    return pd.DataFrame(rows, data.columns, names.split())


def _rank(x: np.ndarray) -> int:
    return int(np.linalg.matrix_rank(x, rtol=NEGLIGIBLE))
