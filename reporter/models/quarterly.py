"""A check of a monthly model on quarters. Interpolated months make an effect look surer than it is."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.econometrics.least_squares import NotComputed, require_observations
from reporter.econometrics.ols import Regression
from reporter.errors import NotEstimated

_SPARE_QUARTERS = 5


@dataclass(frozen=True)
class QuarterlyCheck:
    """The coefficient on stress, and the p-value of its t test."""

    estimate: float
    p_value: float
    quarters: int


def quarterly_check(growth: pd.Series, terms: pd.DataFrame, months: pd.Index) -> QuarterlyCheck | NotComputed:
    """Regresses quarterly growth on the quarter's mean of each term, and on its own last value.

    Everything is monthly. The first term is stress, already lagged. A quarter counts if most of its months
    are among the model's `months`, and none of its values is missing.
    """
    data = pd.concat([growth, terms, _a_quarter_ago(growth)], axis=1).dropna()
    by_quarter = data.assign(used=data.index.isin(months)).groupby(data.index.asfreq("Q"))
    means = by_quarter.mean()[by_quarter.size() == 3]
    values = means[means["used"] > 0.5].to_numpy(dtype=float)[:, :-1]
    try:
        require_observations(len(values), values.shape[1] + _SPARE_QUARTERS)
        fit = Regression(values[:, 0], np.column_stack([np.ones(len(values)), values[:, 1:]]))
    except NotEstimated as error:
        return NotComputed(str(error))
    return QuarterlyCheck(float(fit.coefficients[1]), float(fit.fit.pvalues[1]), len(values))


def check_of_stress(growth: pd.Series, stress: pd.Series, months: pd.Index) -> QuarterlyCheck | NotComputed:
    """The check for a model of growth and stress alone: growth on the quarter before's values of both."""
    return quarterly_check(growth, _a_quarter_ago(stress).to_frame(), months)


def _a_quarter_ago(series: pd.Series) -> pd.Series:
    return series.set_axis(series.index + 3).rename(f"{series.name}, a quarter ago")
