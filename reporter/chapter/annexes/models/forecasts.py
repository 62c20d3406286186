"""The forecasts' equations and records, and growth-at-risk. A chart is here unless the outlook shows it."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.annexes.models.regressions import EquationTable, Rows, equation, rows
from reporter.chapter.annexes.models.thresholds import VarSummary, growth_response, summary
from reporter.chapter.facts.estimates import index_of, small
from reporter.chapter.facts.forecasts import (
    Projection,
    Tail,
    fan_plot,
    leading_tail,
    projections,
    tail_plot,
    tails,
)
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.facts.quantities import Quantity
from reporter.chapter.facts.sources import Credits, sources
from reporter.econometrics.forecast_record import ForecastRecord
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.var import Var
from reporter.models.at_risk import AtRisk
from reporter.models.forecasts import IndexForecast
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class DriverDetail:
    """`correlations` are those of its shocks with each driver's."""

    family: str
    persistence: float
    scale: float
    correlations: list[float]


@dataclass(frozen=True)
class Errors:
    """Root mean squared errors `ahead` periods on, and the share of outcomes in the 90% band."""

    ahead: int
    equation: float
    no_change: float
    mean: float
    coverage: float


@dataclass(frozen=True)
class ForecastDetail:
    """`var` is the VAR on recent history and forecasts, and `response` its chart."""

    projection: Projection
    equation: EquationTable
    paths: int
    drivers: dict[str, DriverDetail]
    errors: list[Errors]
    why_no_record: str
    fan: Plot | None
    var: VarSummary | None
    response: Plot | None
    why_no_var: str


@dataclass(frozen=True)
class Forecasts:
    """`skipped` counts the past quarters in which an equation could not be estimated."""

    each: list[ForecastDetail]
    skipped: int
    sources: Credits


@dataclass(frozen=True)
class Horizon:
    """`coefficients` are by term and percentile. `lower` and `upper` bound the tail's effect at 95%."""

    tail: Tail
    observations: int
    crossed: int
    coefficients: Rows
    fitted: list[float]
    lower: Quantity
    upper: Quantity
    breaches_p: float


@dataclass(frozen=True)
class TailDetail:
    """`failed` has the reasons for the horizons that were not estimated."""

    stress: str
    seen_from: pd.Period
    horizons: list[Horizon]
    failed: dict[int, str]
    chart: Plot | None


def facts(a: Analysis) -> Forecasts:
    found = projections(a)
    records = [each.record for each in a.results(IndexForecast).values()]
    return Forecasts(
        [_forecast(a, each) for each in found],
        sum(len(record.skipped) for record in records if isinstance(record, ForecastRecord)),
        sources(a, *(each.indicator.id for each in found)),
    )


def at_risk(a: Analysis, result: AtRisk) -> TailDetail:
    found = tails(a)
    horizons = [
        Horizon(
            tail=tail,
            observations=fit.observations,
            crossed=len(fit.rearranged),
            coefficients=rows(fit.coefficients),
            fitted=fit.quantiles.iloc[-1].tolist(),
            lower=small(tail.step * fit.stress_effect.lower),
            upper=small(tail.step * fit.stress_effect.upper),
            breaches_p=fit.breaches_p,
        )
        for tail, fit in zip(found, result.fits.values(), strict=True)
    ]
    failed = {horizon: fit.reason for horizon, fit in result.horizons.items() if isinstance(fit, NotComputed)}
    chart = None if leading_tail(found) else tail_plot(a)
    return TailDetail(index_of(a, "growth_at_risk").brief, found[0].quarters[0] - 1, horizons, failed, chart)


def _forecast(a: Analysis, projection: Projection) -> ForecastDetail:
    model, result = projection.model, a.results(IndexForecast)[projection.model]
    made, record, var = result.forecast, result.record, result.var
    scores = [record.first_step, record.at_horizon] if isinstance(record, ForecastRecord) else []
    response = None
    if isinstance(var, Var):
        places = projection.indicator.id, "models.growth", f"models.{model}"
        response = plot(a, "forecast_response", growth_response(var), *places, wide=projection.proven)
    return ForecastDetail(
        projection=projection,
        equation=equation(made.fit),
        paths=made.paths.shape[1],
        drivers={
            label: DriverDetail(
                term("distributions." + p.distribution.family.lower().replace(" ", "_")),
                p.persistence,
                p.distribution.scale,
                [*made.rank_correlation[label]],
            )
            for label, p in made.drivers.items()
        },
        errors=[
            *{
                s.ahead: Errors(s.ahead, s.rmse, s.no_change_rmse, s.mean_rmse, s.coverage) for s in scores
            }.values()
        ],
        why_no_record=record.reason if isinstance(record, NotComputed) else "",
        fan=None if projection.proven else fan_plot(a, model, wide=response is None),
        var=summary(var) if isinstance(var, Var) else None,
        response=response,
        why_no_var=var.reason if isinstance(var, NotComputed) else "",
    )
