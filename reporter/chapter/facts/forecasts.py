"""The forecasts and growth-at-risk, with their records. The overview, outlook and annex share them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.facts.estimates import Claim, claim, index_of
from reporter.chapter.facts.plots import Plot, plot, recent
from reporter.chapter.facts.quantities import Quantity, Way, way_of
from reporter.chapter.facts.readings import Risk
from reporter.definition.models import FORECAST_IDS
from reporter.econometrics.forecast_record import ForecastRecord
from reporter.indices.description import Indicator
from reporter.models import findings
from reporter.models.at_risk import AtRisk
from reporter.models.forecasts import IndexForecast
from reporter.toolkit.once import once
from reporter.toolkit.terms import term

_YEARS_SHOWN = 5
_NEAR_USUAL = 0.05
_TAIL_STEP = 0.1
"""The rise in stress for which its effect on the 5th percentile is given."""


@dataclass(frozen=True)
class Odds:
    """The chance of each grade at the horizon, from 0 to 1. `grade` is the median forecast's.

    `usual` is the share of the index's history that is at grade 4 or 5.
    """

    chances: dict[int, float]
    grade: int
    usual: float

    @property
    def high(self) -> float:
        return self.chances[4] + self.chances[5]

    @property
    def one_in(self) -> int | None:
        """None where no such fraction is within three points of the chance, or it is under a tenth."""
        n = round(1 / self.high) if self.high >= 0.095 else 0
        return n if n > 1 and abs(1 / n - self.high) < 0.03 else None

    @property
    def against_usual(self) -> Way:
        return (
            "flat"
            if abs(self.high - self.usual) < _NEAR_USUAL
            else "up"
            if self.high > self.usual
            else "down"
        )


@dataclass(frozen=True)
class Projection:
    """An index's forecast for `period`. Its `way` is flat where the 90% band holds the latest reading.

    `tried` counts its past forecasts, and `gain` is the share by which they beat the better simple rule.
    """

    model: str
    indicator: Indicator
    period: pd.Period
    latest: Quantity
    lower: Quantity
    median: Quantity
    upper: Quantity
    odds: Odds | None
    record: findings.ForecastVerdict
    tried: int
    gain: float

    @property
    def proven(self) -> bool:
        return self.record == "proven"

    @property
    def way(self) -> Way:
        if way_of(self.lower.value, self.latest.value, self.latest.digits) == "up":
            return "up"
        return "down" if way_of(self.upper.value, self.latest.value, self.latest.digits) == "down" else "flat"

    @property
    def risk(self) -> Risk:
        if self.way == "flat":
            return "flat"
        return "worse" if (self.way == "up") == (self.indicator.worse > 0) else "better"


@dataclass(frozen=True)
class Tail:
    """Average quarterly growth over `quarters`: its 5th percentile, `line`, and its median.

    `effect` is that on the line of a rise of `step` in stress. It is `ahead` unless those quarters are over.
    """

    quarters: pd.PeriodIndex
    line: Quantity
    median: Quantity
    effect: Claim
    step: float
    record: Literal["short", "holds", "fails"]
    breaches: int
    tried: int
    ahead: bool
    proven: bool


@once
def projections(a: Analysis) -> list[Projection]:
    results = a.results(IndexForecast)
    return [_projection(a, model, results[model]) for model in FORECAST_IDS if model in results]


@once
def tails(a: Analysis) -> list[Tail]:
    """One for each horizon that was estimated, the shortest first."""
    if not (result := a.result(AtRisk)):
        return []
    found, proven = [], findings.proven_horizons(result)
    for horizon, effect in findings.tail_effects(result).items():
        fit = result.fits[horizon]
        now = fit.quantiles.iloc[-1]
        quarters = pd.period_range(now.name + 1, periods=horizon)
        found.append(
            Tail(
                quarters=quarters,
                line=Quantity(now[0.05], 1, "%"),
                median=Quantity(now[0.5], 1, "%"),
                effect=claim(effect, _TAIL_STEP),
                step=_TAIL_STEP,
                record=findings.tail_record(fit),
                breaches=int(fit.breached.sum()),
                tried=len(fit.breached),
                ahead=quarters[-1] > a.quarter,
                proven=horizon in proven,
            )
        )
    return found


def leading_tail(found: list[Tail]) -> Tail | None:
    """The longest horizon that may be claimed and is not yet over."""
    return next((tail for tail in reversed(found) if tail.proven and tail.ahead), None)


def fan_plot(a: Analysis, model: str, wide: bool = True) -> Plot:
    result, index = a.results(IndexForecast)[model], index_of(a, model).id
    history, bands = recent(result.history, _YEARS_SHOWN), result.forecast.quantiles()
    bands = pd.concat([pd.DataFrame(history.iloc[-1], history.index[-1:], bands.columns), bands])
    lines = pd.DataFrame({str(history.name): history, term("labels.median"): bands[0.5]})
    ends = {term("labels.band_90"): [0.05, 0.95], term("labels.band_50"): [0.25, 0.75]}
    ranges = {label: bands[each].set_axis(["lower", "upper"], axis=1) for label, each in ends.items()}
    chart = Lines(lines, ranges=ranges, edges=a.readings[index].gauge.edges())
    return plot(a, model, chart, index, f"models.{model}", wide=wide)


def tail_plot(a: Analysis) -> Plot:
    panels = {
        term("labels.quarter_horizon", horizon=horizon): Lines(
            fit.quantiles[[0.05, 0.5]].set_axis([term("labels.percentile_5"), term("labels.median")], axis=1),
            1,
            episodes=a.episodes,
        )
        for horizon, fit in a.results(AtRisk)["growth_at_risk"].fits.items()
    }
    return plot(a, "growth_at_risk", Panels(panels), index_of(a, "growth_at_risk").id, "models.growth")


def _projection(a: Analysis, model: str, result: IndexForecast) -> Projection:
    indicator, last = index_of(a, model), result.forecast.quantiles().iloc[-1]
    gauge, odds = a.readings[indicator.id].gauge, None
    if gauge.graded:
        grades = gauge.grade_of(result.forecast.paths.iloc[-1].to_numpy())
        chances = {grade: float(np.mean(grades == grade)) for grade in range(1, 6)}
        odds = Odds(
            chances, int(gauge.grade_of(last[[0.5]].to_numpy())[0]), float((gauge.grades >= 4).mean())
        )
    score = result.record.at_horizon if isinstance(result.record, ForecastRecord) else None
    rival = min(score.no_change_rmse, score.mean_rmse) if score else 0
    return Projection(
        model=model,
        indicator=indicator,
        period=last.name,
        latest=Quantity(result.history.iloc[-1], indicator.digits),
        lower=Quantity(last[0.05], indicator.digits),
        median=Quantity(last[0.5], indicator.digits),
        upper=Quantity(last[0.95], indicator.digits),
        odds=odds,
        record=findings.forecast_verdict(result),
        tried=len(score.table) if score else 0,
        gain=1 - score.rmse / rival if score and rival else 0.0,
    )
