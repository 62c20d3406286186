"""Monte Carlo forecasts of a series from its own lags and from lagged drivers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from reporter.econometrics.drivers import DriverProcess, copula_scores, fit_process, rank_correlation
from reporter.econometrics.least_squares import Solution, require_observations, solve
from reporter.econometrics.ols import MIN_DEGREES_OF_FREEDOM, OlsFit, fit_ols, lag_label
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

PATHS = 10_000
UNBOUNDED = (-np.inf, np.inf)


@dataclass(frozen=True)
class Driver:
    """A series at the frequency of the one forecast, labelled by its name. Lag 0 is the same period."""

    series: pd.Series
    lags: tuple[int, ...]


@dataclass(frozen=True)
class Forecast:
    """`paths` has a row for each future period and a column for each path, in the units of the series.

    `drivers` is keyed by label, and `rank_correlation` is that of the drivers' shocks.
    """

    paths: pd.DataFrame
    fit: OlsFit
    drivers: dict[str, DriverProcess]
    rank_correlation: pd.DataFrame

    def quantiles(self, levels: Sequence[float] = (0.05, 0.25, 0.5, 0.75, 0.95)) -> pd.DataFrame:
        """A row for each future period and a column for each level."""
        values = np.quantile(self.paths.to_numpy(), levels, axis=1).T
        return pd.DataFrame(values, index=self.paths.index, columns=list(levels))


@dataclass(frozen=True)
class Equation:
    """A forecast equation on one calendar. `values` is (periods, 1 + drivers), with y first.

    Each of `terms` is a column of `values` and its lag. The `excluded` quarters inform no estimate,
    though a forecast may start from them.
    """

    periods: pd.PeriodIndex
    labels: list[str]
    values: np.ndarray
    terms: list[tuple[int, int]]
    excluded: Sequence[pd.Period] = ()

    @cached_property
    def sample(self) -> np.ndarray:
        return np.where(self.periods.asfreq("Q").isin(self.excluded)[:, None], np.nan, self.values)

    def regressors(self) -> np.ndarray:
        """(periods, terms), NaN where a lag is missing."""
        columns = np.full((len(self.values), len(self.terms)), np.nan)
        for position, (column, lag) in enumerate(self.terms):
            columns[lag:, position] = self.sample[: max(len(self.values) - lag, 0), column]
        return columns


class Simulation(NamedTuple):
    """(horizon, PATHS) values of y, and the model of the drivers behind them."""

    paths: np.ndarray
    processes: list[DriverProcess]
    rank_correlation: np.ndarray


def forecast(
    y: pd.Series,
    own_lags: Sequence[int],
    drivers: Sequence[Driver],
    horizon: int,
    bounds: tuple[float, float] = UNBOUNDED,
    seed: int = 0,
    excluded: Sequence[pd.Period] = (),
) -> Forecast:
    """Fit y's equation by OLS and simulate the `horizon` periods after its last value.

    All series have a monthly or quarterly PeriodIndex. A driver's value is used wherever it is observed,
    even after y ends, and simulated wherever it is not. Periods with a missing term are left out of the fit.
    """
    equation = replace(align(y, own_lags, drivers, horizon), excluded=excluded)
    labels = [lag_label(equation.labels[column], lag) for column, lag in equation.terms]
    y = pd.Series(equation.sample[:, 0], equation.periods, name=equation.labels[0])
    fit = fit_ols(y, pd.DataFrame(equation.regressors(), equation.periods, labels))
    origin = int(np.flatnonzero(~np.isnan(equation.values[:, 0]))[-1])
    paths, processes, spearman = simulate(equation, origin, horizon, bounds, seed)
    names, future = equation.labels[1:], equation.periods[origin + 1 : origin + 1 + horizon]
    fitted = dict(zip(names, processes, strict=True))
    return Forecast(pd.DataFrame(paths, future), fit, fitted, pd.DataFrame(spearman, names, names))


def align(y: pd.Series, own_lags: Sequence[int], drivers: Sequence[Driver], horizon: int) -> Equation:
    """Put y and its drivers on a calendar from y's start, less the longest lag, to the horizon."""
    terms = [(0, lag) for lag in own_lags]
    terms += [(column, lag) for column, driver in enumerate(drivers, 1) for lag in driver.lags]
    if horizon < 1 or not terms or any(lag < (column == 0) for column, lag in terms):
        raise ValueError("The horizon and a series' own lags start at 1, and a driver's lags at 0.")
    y = y.dropna().sort_index()
    if y.empty:
        raise NotEstimated(term("reasons.nothing_to_forecast"))
    periods = pd.period_range(y.index[0] - max(lag for _, lag in terms), y.index[-1] + horizon)
    series = [y, *(driver.series for driver in drivers)]
    values = np.column_stack([each.reindex(periods).to_numpy(dtype=float) for each in series])
    labels = [f"Series {i + 1}" if each.name is None else str(each.name) for i, each in enumerate(series)]
    return Equation(periods, labels, np.where(np.isfinite(values), values, np.nan), terms)


def simulate(
    equation: Equation,
    origin: int,
    horizon: int,
    bounds: tuple[float, float],
    seed: int,
    earlier: Simulation | None = None,
) -> Simulation:
    """Estimate everything from the equation's values, and simulate on from row `origin`, y's last."""
    rng = np.random.default_rng(seed)
    coefficients, shocks = _draw_equation(_estimate(equation), horizon, rng)
    periods = equation.periods
    seasons = np.asarray(periods.month if periods.freqstr == "M" else periods.quarter) - 1
    processes, driver_shocks = [], np.empty_like(equation.values[:, 1:])
    for column, label in enumerate(equation.labels[1:]):
        lent = earlier.processes[column] if earlier else None
        process, driver_shocks[:, column] = fit_process(label, equation.sample[:, column + 1], seasons, lent)
        processes.append(process)
    spearman = rank_correlation(driver_shocks)

    # A cell holds an observed number, or an array with a value for each path.
    cells: list[list[float | np.ndarray]] = equation.values.T.tolist()
    unknown = _rows_to_simulate(equation, origin, horizon)
    steps = sorted({row for rows in unknown for row in rows})
    scores = copula_scores(spearman, len(steps), PATHS, rng)
    for driver, (process, rows) in enumerate(zip(processes, unknown, strict=True)):
        draws = process.distribution.from_normal(scores[np.searchsorted(steps, rows), driver])
        x = cells[driver + 1]
        for row, draw in zip(rows, draws, strict=True):
            x[row] = process.intercepts[seasons[row]] + process.persistence * x[row - 1] + draw

    for row, shock in enumerate(shocks, origin + 1):
        value = coefficients[0] + shock
        for slope, (column, lag) in zip(coefficients[1:], equation.terms, strict=True):
            value += slope * cells[column][row - lag]
        cells[0][row] = np.clip(value, *bounds)
    paths = np.array(cells[0][origin + 1 : origin + 1 + horizon])
    if not np.isfinite(paths).all():
        raise NotEstimated(term("reasons.no_starting_value"))
    return Simulation(paths, processes, spearman)


def _estimate(equation: Equation) -> Solution:
    y, x = equation.sample[:, 0], equation.regressors()
    rows = ~np.isnan(y + x.sum(axis=1))
    require_observations(int(rows.sum()), 1 + len(equation.terms) + MIN_DEGREES_OF_FREEDOM)
    return solve(y[rows], np.column_stack([np.ones(rows.sum()), x[rows]]))


def _draw_equation(fit: Solution, horizon: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Each path's coefficients, (m, PATHS), and shocks, (horizon, PATHS).

    A path draws its error variance, then coefficients given that variance, then resamples the residuals
    at that scale, which keeps their skew and their tails.
    """
    n, m = len(fit.residuals), len(fit.coefficients)
    scale = np.sqrt(n / rng.chisquare(n - m, PATHS))
    spread = np.linalg.cholesky(fit.inverse) @ rng.standard_normal((m, PATHS))
    coefficients = fit.coefficients[:, None] + spread * scale * fit.residuals.std()
    return coefficients, fit.residuals[rng.integers(n, size=(horizon, PATHS))] * scale


def _rows_to_simulate(equation: Equation, origin: int, horizon: int) -> list[list[int]]:
    """For each driver, the missing rows that the forecast reads and those that lead up to them."""
    unknown = []
    for column in range(1, len(equation.labels)):
        missing = np.isnan(equation.values[:, column])
        lags = [lag for source, lag in equation.terms if source == column]
        rows = set()
        for row in {origin + step - lag for step in range(1, horizon + 1) for lag in lags}:
            while row > 0 and missing[row]:
                rows.add(row)
                row -= 1
        unknown.append(sorted(rows))
    return unknown
