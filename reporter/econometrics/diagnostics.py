"""Residual tests for a least-squares regression, and descriptive statistics.

In each test, `design` is (n, m) with the constant first and `residuals` is (n,). NaN marks a period that
the regression left out; only the tests of serial correlation need such rows, to keep lags in step.
"""

from itertools import combinations_with_replacement

import numpy as np
import pandas as pd

from reporter.econometrics.least_squares import (
    NEGLIGIBLE,
    NotComputed,
    Statistic,
    chi_square_test,
    f_test,
    lagged,
)

SPARE_OBSERVATIONS = 5
"""An auxiliary regression with fewer degrees of freedom than this fits almost anything."""


def durbin_watson(residuals: np.ndarray) -> float:
    """Averaged over neighbouring periods, so that a gap does not pull it towards 0."""
    changes = np.diff(residuals)
    changes, present = changes[~np.isnan(changes)], residuals[~np.isnan(residuals)]
    return float(changes @ changes / len(changes) * (len(present) - 1) / (present @ present))


def breusch_godfrey(residuals: np.ndarray, design: np.ndarray, lags: int = 2) -> Statistic | NotComputed:
    """The F form of the test for serial correlation. Residuals outside the sample count as 0."""
    present = ~np.isnan(residuals)
    earlier = np.nan_to_num(lagged(residuals[:, None], lags)[:, 1:])
    return _added_terms_test(residuals[present], design[present], earlier[present])


def reset(residuals: np.ndarray, design: np.ndarray, fitted: np.ndarray) -> Statistic | NotComputed:
    """Ramsey's F test of functional form, on the squared fitted values."""
    return _added_terms_test(residuals, design, (fitted - fitted.mean())[:, None] ** 2)


def breusch_pagan(residuals: np.ndarray, design: np.ndarray) -> Statistic | NotComputed:
    """n R2 of the squared residuals on the regressors: the form that does not assume normal errors."""
    return _variance_test(residuals, design)


def white(residuals: np.ndarray, design: np.ndarray) -> Statistic | NotComputed:
    """n R2 of the squared residuals on the regressors, their squares and their cross products."""
    pairs = combinations_with_replacement(_standardised(design).T, 2)
    return _variance_test(residuals, np.column_stack([left * right for left, right in pairs]))


def jarque_bera(values: np.ndarray) -> Statistic:
    skewness, kurtosis = _shape(values)
    return chi_square_test(len(values) / 6 * (skewness**2 + (kurtosis - 3) ** 2 / 4), 2)


def variance_inflation(regressors: pd.DataFrame) -> pd.Series:
    """Each regressor's centred VIF. The constant is not among the columns."""
    return pd.Series(np.diag(np.linalg.inv(regressors.corr().to_numpy())), index=regressors.columns)


def describe(data: pd.DataFrame) -> pd.DataFrame:
    """A row for each column of the data, from its own non-missing values, which must vary.

    The columns are mean, median, maximum, minimum, sd (n - 1), skewness, kurtosis (3 for a normal),
    jarque_bera, jarque_bera_p and observations.
    """
    rows = []
    for _, column in data.items():
        values = column.dropna().to_numpy(dtype=float)
        skewness, kurtosis = _shape(values)
        normality = jarque_bera(values)
        rows.append(
            {
                "mean": values.mean(),
                "median": np.median(values),
                "maximum": values.max(),
                "minimum": values.min(),
                "sd": values.std(ddof=1),
                "skewness": skewness,
                "kurtosis": kurtosis,
                "jarque_bera": normality.value,
                "jarque_bera_p": normality.p_value,
                "observations": len(values),
            }
        )
    return pd.DataFrame(rows, index=data.columns)


def _shape(values: np.ndarray) -> tuple[float, float]:
    scores = (values - values.mean()) / values.std()
    return float((scores**3).mean()), float((scores**4).mean())


def _standardised(design: np.ndarray) -> np.ndarray:
    regressors = design[:, 1:]
    return np.column_stack([design[:, 0], (regressors - regressors.mean(axis=0)) / regressors.std(axis=0)])


def _unexplained(y: np.ndarray, x: np.ndarray) -> tuple[float, int]:
    """The residual sum of squares and the rank of x. Duplicate terms, like a dummy's square, drop out."""
    lengths = np.linalg.norm(x, axis=0)
    x = x / np.where(lengths > 0, lengths, 1)
    coefficients, _, rank, _ = np.linalg.lstsq(x, y, rcond=NEGLIGIBLE)
    return float(((y - x @ coefficients) ** 2).sum()), int(rank)


def _too_few(observations: int, terms: int) -> NotComputed:
    return NotComputed(f"The test has {terms} terms, too many for {observations} observations.")


def _added_terms_test(
    residuals: np.ndarray, design: np.ndarray, added: np.ndarray
) -> Statistic | NotComputed:
    n, m = design.shape
    squares, rank = _unexplained(residuals, np.column_stack([_standardised(design), added]))
    if n - rank < SPARE_OBSERVATIONS:
        return _too_few(n, m + added.shape[1])
    if rank <= m:
        return NotComputed("The test's extra terms repeat the model's own variables.")
    gain = (residuals @ residuals - squares) / (rank - m)
    return f_test(gain / max(squares / (n - rank), np.finfo(float).eps * gain), rank - m, n - rank)


def _variance_test(residuals: np.ndarray, terms: np.ndarray) -> Statistic | NotComputed:
    squared = residuals**2
    squares, rank = _unexplained(squared, terms)
    n = len(residuals)
    if n - rank < SPARE_OBSERVATIONS:
        return _too_few(n, terms.shape[1])
    if squared.std() <= NEGLIGIBLE * squared.mean():
        return NotComputed("Every residual has the same size.")
    return chi_square_test(n * (1 - squares / (n * squared.var())), rank - 1)
