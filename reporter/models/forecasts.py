"""The Monte Carlo forecasts of the AFSI and the CISS, and their records."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from reporter.definition.models import CissForecastSettings, ForecastSettings
from reporter.econometrics.forecast import Driver, Forecast, forecast
from reporter.econometrics.forecast_record import ForecastRecord, forecast_record
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.var import Var, fit_var
from reporter.errors import NotEstimated
from reporter.models.feed import GROWTH, Feed, Job, attempt, monthly
from reporter.toolkit.periods import PER_YEAR, frequency

_BOUNDS = (0.0, 1.0)


@dataclass(frozen=True)
class IndexForecast:
    """`var` is the VAR on history and forecasts. It is None where no growth forecast is defined."""

    history: pd.Series
    forecast: Forecast
    record: ForecastRecord | NotComputed
    var: Var | NotComputed | None


def plan_afsi(settings: ForecastSettings, feed: Feed, place: str) -> Job:
    index = _current(feed, "afsi", settings.horizon)
    drivers = feed.drivers(settings.drivers, place, index)
    return partial(index_forecast, index, settings.own_lags, drivers, settings.horizon)


def plan_ciss(settings: CissForecastSettings, feed: Feed, place: str) -> Job:
    index = _current(feed, "ciss", settings.horizon)
    drivers, growth = feed.drivers(settings.drivers, place, index), None
    if settings.growth_forecast:
        past = feed.growth(index)
        first = past.index[-1] + 1 if len(past) else index.index[0]
        growth = (
            past,
            feed.series(settings.growth_forecast, f"{place}.growth_forecast", "Q", first, ahead=True),
        )
    return partial(index_forecast, index, settings.own_lags, drivers, settings.horizon, growth)


def index_forecast(
    index: pd.Series,
    own_lags: list[int],
    drivers: list[Driver],
    horizon: int,
    growth: tuple[pd.Series, pd.Series] | None = None,
) -> IndexForecast:
    """`growth` is quarterly growth's history and its forecast. The record has an origin in every quarter."""
    result = forecast(index, own_lags, drivers, horizon, _BOUNDS)
    step = PER_YEAR[frequency(index)] // 4
    record = attempt(partial(forecast_record, index, own_lags, drivers, horizon, _BOUNDS, step))
    var = attempt(partial(_var_on_forecasts, index, result, *growth)) if growth else None
    return IndexForecast(index, result, record, var)


def _current(feed: Feed, name: str, horizon: int) -> pd.Series:
    index, quarter = feed.index(name), feed.data.quarter
    if quarter is not None and (index.index[-1] + horizon).asfreq("Q") <= quarter:
        raise NotEstimated(f"The {index.name} ends so early that its forecast would lie wholly in the past.")
    return index


def _var_on_forecasts(index: pd.Series, result: Forecast, past: pd.Series, future: pd.Series) -> Var:
    if past.empty or future.empty or future.index[0] != past.index[-1] + 1:
        raise NotEstimated("The GDP forecast does not carry on from the last quarter of GDP data.")
    stress = pd.concat([index, result.quantiles([0.5])[0.5]])
    return fit_var(pd.DataFrame({GROWTH: monthly(pd.concat([past, future])), index.name: stress}))
