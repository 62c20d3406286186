"""The models' numbers for other programs and for commentary: tables by period, and figures to quote."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from reporter.definition.models import FORECAST_IDS, ModelSettings
from reporter.econometrics.quantiles import GrowthAtRisk
from reporter.indices.description import DataTable
from reporter.models.at_risk import AtRisk
from reporter.models.forecasts import IndexForecast
from reporter.toolkit.terms import term

_QUOTED = {"lower": 0.05, "median": 0.5, "upper": 0.95}


def model_tables(models: Mapping[str, Any], settings: ModelSettings) -> Iterator[DataTable]:
    """`models` holds each defined model's result, or `NotComputed`."""
    for model, result in estimated_forecasts(models).items():
        places = (getattr(settings, model).index, f"models.{model}")
        title = term("workbook.forecast", name=result.history.name)
        yield _percentiles(model, result.forecast.quantiles(), title, term("workbook.zero_to_one"), places)
    for horizon, fit in _at_risk(models).items():
        title = term("workbook.growth_at_risk", horizon=horizon)
        unit = term("workbook.growth_unit")
        yield _percentiles(f"growth_at_risk_{horizon}", fit.quantiles, title, unit, ("models.growth",))


def model_figures(models: Mapping[str, Any]) -> dict[str, dict[str, float | pd.Period]]:
    """Each forecast at its horizon, and the latest growth-at-risk at each of its own."""
    found = {}
    for model, result in estimated_forecasts(models).items():
        last = result.forecast.quantiles().iloc[-1]
        found[model] = {key: float(last[level]) for key, level in _QUOTED.items()} | {"period": last.name}
    if fits := _at_risk(models):
        found["growth_at_risk"] = {f"q{h}": float(fit.quantiles[0.05].iloc[-1]) for h, fit in fits.items()}
    return found


def estimated_forecasts(models: Mapping[str, Any]) -> dict[str, IndexForecast]:
    return {model: models[model] for model in FORECAST_IDS if isinstance(models.get(model), IndexForecast)}


def _at_risk(models: Mapping[str, Any]) -> dict[int, GrowthAtRisk]:
    result = models.get("growth_at_risk")
    return result.fits if isinstance(result, AtRisk) else {}


def _percentiles(name: str, frame: pd.DataFrame, title: str, unit: str, places: tuple[str, ...]) -> DataTable:
    table = frame.rename(columns=lambda level: f"p{round(100 * level):02d}")
    return DataTable(
        name,
        table,
        title,
        unit,
        places,
        {key: term("workbook.percentile", key=int(key[1:])) for key in table},
    )
