"""How a forecast equation would have done, re-estimated at each past origin on the data up to it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.econometrics.forecast import UNBOUNDED, Driver, Simulation, align, simulate
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

TRAINING_YEARS = 5
MIN_ORIGINS = 4


@dataclass(frozen=True)
class Score:
    """The forecasts made `ahead` periods in advance, and root mean squared errors in the series' units.

    `table` has a row for each origin, with the columns outcome, no_change, lower, median, upper and mean.
    Lower and upper bound the 90% band, which held the share `coverage`; mean is that of the history so far.
    """

    ahead: int
    table: pd.DataFrame
    rmse: float
    no_change_rmse: float
    mean_rmse: float
    coverage: float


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
    excluded: Sequence[pd.Period] = (),
) -> ForecastRecord:
    """Score what `forecast` gives when y and the drivers are cut at each origin.

    Origins run back every `step` periods from the last whose outcome is known, to the one with five years
    of y behind it. An origin whose own value or outcome is missing or excluded is left out.
    The distributions of the drivers' shocks are fitted once a year, and all else at every origin.
    """
    equation = replace(align(y, own_lags, drivers, horizon), excluded=excluded)
    outcomes, year = equation.sample[:, 0], 12 if equation.periods.freqstr == "M" else 4
    known = np.flatnonzero(~np.isnan(outcomes))
    latest: Simulation | None = None
    fitted_at = -year
    origins, skipped, bands = [], [], []
    for origin in reversed(range(known[-1] - horizon, known[0] + TRAINING_YEARS * year - 2, -step)):
        if np.isnan(outcomes[[origin, origin + 1, origin + horizon]]).any():
            continue
        values = equation.values.copy()
        values[origin + 1 :] = np.nan
        earlier = latest if origin < fitted_at + year else None
        try:
            latest = simulate(replace(equation, values=values), origin, horizon, bounds, seed, earlier)
        except NotEstimated:
            skipped.append(origin)
            continue
        origins.append(origin)
        fitted_at = fitted_at if earlier else origin
        bands.append(np.quantile(np.sort(latest.paths[[0, -1]]), [0.05, 0.5, 0.95], axis=1).T)
    if len(origins) < MIN_ORIGINS:
        why = term("reasons.short_record", needed=MIN_ORIGINS, years=TRAINING_YEARS, count=len(origins))
        raise NotEstimated(why)
    means = [np.nanmean(outcomes[: origin + 1]) for origin in origins]

    def score(ahead: int, band: np.ndarray) -> Score:
        values = np.column_stack([outcomes[np.add(origins, ahead)], outcomes[origins], band, means])
        columns = ["outcome", "no_change", "lower", "median", "upper", "mean"]
        table = pd.DataFrame(values, equation.periods[origins], columns)
        errors = np.sqrt((table.sub(table["outcome"], axis=0) ** 2).mean())
        inside = table["outcome"].between(table["lower"], table["upper"])
        return Score(ahead, table, errors["median"], errors["no_change"], errors["mean"], inside.mean())

    first, last = np.swapaxes(bands, 0, 1)
    return ForecastRecord(score(1, first), score(horizon, last), equation.periods[skipped])
