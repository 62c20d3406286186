"""Market stress: the verdict, the prices and rates behind it, and the indices that it is made of."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.facts.markets import Market
from reporter.chapter.facts.plots import Plot, data_panels, history_plot
from reporter.chapter.facts.readings import Graded, Unavailable, graded, unavailable
from reporter.chapter.facts.sources import sources_of
from reporter.chapter.facts.stress import Stress, stress
from reporter.indices.description import Index

THEME = "market-stress"
_MARKETS_TOLD, _MARKETS_DRAWN = 4, 3


@dataclass(frozen=True)
class StressIndex:
    """`peak` is the quarter's worst month, where that was at grade 3 or more and above its last."""

    now: Graded
    peak: pd.Period | None
    peak_grade: int | None
    alarm: bool | None
    method: object
    chart: Plot


@dataclass(frozen=True)
class MarketStress:
    """`chart` shows the first of the `markets`, and its title tells the `featured` one, as the text does."""

    stress: Stress | None
    markets: list[Market]
    featured: Market | None
    chart: Plot | None
    indices: list[StressIndex]
    unavailable: list[Unavailable]


def facts(a: Analysis) -> MarketStress | None:
    if not any(indicator.theme == THEME for indicator in a.indicators.values()):
        return None
    verdict, computed, chart, featured = stress(a), a.computed(THEME), None, None
    if verdict and (drawn := verdict.traced[:_MARKETS_DRAWN]):
        panels = data_panels(a, [(each.label, each.unit, each.values) for each in drawn])
        chart = Plot("market_data", panels, sources_of(a, (name for each in drawn for name in each.series)))
        featured = drawn[0].quarterly
    indices = [_index(a, index, result) for index, result in computed if index.indicator.id in a.readings]
    markets = verdict.markets[:_MARKETS_TOLD] if verdict else []
    return MarketStress(verdict, markets, featured, chart, indices, unavailable(a, THEME))


def _index(a: Analysis, index: Index[Any], result: object) -> StressIndex:
    reading = a.readings[index.indicator.id]
    grade = reading.gauge.grade_at(reading.peak_period)
    return StressIndex(
        now=graded(reading),
        peak=reading.peak_period if (grade or 0) > max(reading.computed_grade or 0, 2) else None,
        peak_grade=grade,
        alarm=index.alarm(result),
        method=index.method(result),
        chart=history_plot(a, index.indicator.id, reading, index.place),
    )
