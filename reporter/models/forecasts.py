"""The Monte Carlo forecasts of an index, and their records."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import pandas as pd

from reporter.definition.models import ForecastSettings, StressForecastSettings
from reporter.econometrics.forecast import Driver, Forecast, forecast
from reporter.econometrics.forecast_record import ForecastRecord, forecast_record
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.var import Var, fit_var
from reporter.errors import NotEstimated
from reporter.indices.description import DataTable
from reporter.models.feed import NO_QUARTERS, Feed, attempt, monthly, percentiles, without
from reporter.toolkit.periods import PER_YEAR, frequency
from reporter.toolkit.terms import term, title_and_unit

_BOUNDS = (0.0, 1.0)


@dataclass(frozen=True)
class GrowthPath:
    """Quarterly growth's history and its forecast. The VAR uses `recent_months` of the history."""

    past: pd.Series
    future: pd.Series
    recent_months: int


@dataclass(frozen=True)
class IndexForecast:
    """`var` is the VAR on recent history and forecasts. It is None where no growth forecast is defined."""

    history: pd.Series
    forecast: Forecast
    record: ForecastRecord | NotComputed
    var: Var | NotComputed | None


def plan(settings: ForecastSettings, feed: Feed, place: str) -> Callable[[], IndexForecast]:
    index = _current(feed, settings.index, settings.horizon)
    drivers, growth = feed.drivers(settings.drivers, place, index), None
    if isinstance(settings, StressForecastSettings) and settings.growth_forecast:
        past = feed.growth(index)
        first = past.index[-1] + 1 if len(past) else index.index[0]
        future = feed.series(settings.growth_forecast, f"{place}.growth_forecast", "Q", first, ahead=True)
        growth = GrowthPath(past, future, settings.recent_months)
    return partial(index_forecast, index, settings.own_lags, drivers, settings.horizon, growth, feed.excluded)


def index_forecast(
    index: pd.Series,
    own_lags: list[int],
    drivers: list[Driver],
    horizon: int,
    growth: GrowthPath | None = None,
    excluded: pd.PeriodIndex = NO_QUARTERS,
) -> IndexForecast:
    """The record has an origin in every quarter."""
    equation, step = (index, own_lags, drivers, horizon, _BOUNDS), PER_YEAR[frequency(index)] // 4
    result = forecast(*equation, excluded=excluded)
    record = attempt(partial(forecast_record, *equation, step, excluded=excluded))
    var = attempt(partial(_var_on_forecasts, index, result, growth, excluded)) if growth else None
    return IndexForecast(index, result, record, var)


def tables(name: str, result: IndexForecast) -> Iterator[DataTable]:
    words, index = title_and_unit("forecast", name=result.history.name), name.removesuffix("_forecast")
    yield percentiles(name, result.forecast.quantiles(), *words, index, f"models.{name}")


def figures(result: IndexForecast) -> dict[str, float | pd.Period]:
    """The forecast at its horizon."""
    last = result.forecast.quantiles().iloc[-1]
    return {"lower": last[0.05], "median": last[0.5], "upper": last[0.95], "period": last.name}


def _current(feed: Feed, name: str, horizon: int) -> pd.Series:
    index, quarter = feed.index(name), feed.data.quarter
    if quarter is not None and (index.index[-1] + horizon).asfreq("Q") <= quarter:
        raise NotEstimated(term("reasons.forecast_in_past", name=index.name))
    return index


def _var_on_forecasts(
    index: pd.Series, result: Forecast, growth: GrowthPath, excluded: pd.PeriodIndex
) -> Var:
    """Milwood's footnote 23: her VAR starts 30 months before the data ends, to reflect the recent past."""
    past, future = growth.past, growth.future
    if past.empty or future.empty or future.index[0] != past.index[-1] + 1:
        raise NotEstimated(term("reasons.growth_forecast_apart"))
    stress = pd.concat([index, result.quantiles([0.5])[0.5]])
    months = monthly(pd.concat([past, future]), excluded)
    data = pd.DataFrame({term("labels.real_gdp_growth"): months, index.name: without(stress, excluded)})
    return fit_var(data[data.index > index.index[-1] - growth.recent_months])
