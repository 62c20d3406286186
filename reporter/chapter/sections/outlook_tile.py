"""What the overview may say of the outlook."""

from dataclasses import dataclass

from reporter.analysis import Analysis
from reporter.chapter.facts.forecasts import Projection, Tail, leading_tail, projections, tails
from reporter.chapter.facts.plots import trend
from reporter.definition.models import FORECAST_IDS


@dataclass(frozen=True)
class Outlook:
    """`forecast` and `tail` are given only where they may be claimed.

    It is `tested` if any model has a record long enough to judge, and `lapsed` if growth-at-risk passes
    its tests only for quarters that are over. `trend` is the tile's small chart.
    """

    has_models: bool
    tested: bool
    lapsed: bool
    forecast: Projection | None
    tail: Tail | None
    trend: list[float]


def facts(a: Analysis) -> Outlook:
    forecasts, lines = projections(a), tails(a)
    forecast = next((each for each in forecasts if each.proven and each.odds), None)
    return Outlook(
        has_models=any(model in a.models for model in (*FORECAST_IDS, "growth_at_risk")),
        tested=any(each.record != "short" for each in forecasts) or any(t.record != "short" for t in lines),
        lapsed=any(each.proven for each in lines) and not leading_tail(lines),
        forecast=forecast,
        tail=leading_tail(lines),
        trend=trend(a.readings[forecast.indicator.id]) if forecast else [],
    )
