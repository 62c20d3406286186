"""How a forecast equation would have done, re-estimated at each past origin on the data up to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.econometrics.forecast import UNBOUNDED, Driver, align, simulate
from reporter.errors import NotEstimated

TRAINING_YEARS = 5
MIN_ORIGINS = 4


@dataclass(frozen=True)
class Score:
    """The forecasts made `ahead` periods in advance. Errors are in the units of the series.

    `table` has a row for each origin, with the columns outcome, no_change, lower, median and upper;
    lower and upper bound the 90% band.
    """

    ahead: int
    table: pd.DataFrame

    @property
    def rmse(self) -> float:
        return self._error("median")

    @property
    def no_change_rmse(self) -> float:
        return self._error("no_change")

    @property
    def coverage(self) -> float:
        """The share of outcomes inside the 90% band, from 0 to 1."""
        return float(self.table["outcome"].between(self.table["lower"], self.table["upper"]).mean())

    def _error(self, column: str) -> float:
        return float(np.sqrt(((self.table[column] - self.table["outcome"]) ** 2).mean()))


@dataclass(frozen=True)
class ForecastRecord:
    """Both scores share their origins. `skipped` are those at which the equation could not be estimated."""

    first_step: Score
    at_horizon: Score
    skipped: pd.PeriodIndex

    @property
    def origins(self) -> int:
        return len(self.first_step.table)


def forecast_record(
    y: pd.Series,
    own_lags: Sequence[int],
    drivers: Sequence[Driver],
    horizon: int,
    bounds: tuple[float, float] = UNBOUNDED,
    step: int = 1,
    seed: int = 0,
) -> ForecastRecord:
    """Score what `forecast` gives when y and the drivers are cut at each origin.

    Origins run back every `step` periods from the last whose outcome is known, to the one with five years
    of y behind it. An origin whose own value or outcome is missing is left out.
    """
    equation = align(y, own_lags, drivers, horizon)
    outcomes = equation.values[:, 0]
    known = np.flatnonzero(~np.isnan(outcomes))
    training = TRAINING_YEARS * (12 if equation.periods.freqstr == "M" else 4)
    origins, skipped, bands = [], [], []
    for origin in reversed(range(known[-1] - horizon, known[0] + training - 2, -step)):
        if np.isnan(outcomes[[origin, origin + 1, origin + horizon]]).any():
            continue
        values = equation.values.copy()
        values[origin + 1 :] = np.nan
        try:
            paths = simulate(replace(equation, values=values), origin, horizon, bounds, seed).paths
        except NotEstimated:
            skipped.append(origin)
            continue
        origins.append(origin)
        bands.append(np.quantile(paths[[0, -1]], [0.05, 0.5, 0.95], axis=1).T)
    if len(origins) < MIN_ORIGINS:
        raise NotEstimated(
            f"A record needs at least {MIN_ORIGINS} past forecasts, each made from {TRAINING_YEARS} years "
            f"of data, and the history allows {len(origins)}."
        )

    def score(ahead: int, band: np.ndarray) -> Score:
        values = np.column_stack([outcomes[np.add(origins, ahead)], outcomes[origins], band])
        columns = ["outcome", "no_change", "lower", "median", "upper"]
        return Score(ahead, pd.DataFrame(values, index=equation.periods[origins], columns=columns))

    first, last = np.swapaxes(bands, 0, 1)
    return ForecastRecord(score(1, first), score(horizon, last), equation.periods[skipped])
