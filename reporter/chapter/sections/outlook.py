"""The outlook. A forecast's figures and chart are here if it may be claimed, and otherwise in the annex."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.facts.estimates import Claim, claims, excluded, failures
from reporter.chapter.facts.forecasts import Projection, Tail, fan_plot, projections, tail_plot, tails
from reporter.chapter.facts.plots import Plot
from reporter.chapter.sections import outlook_tile
from reporter.definition.models import FORECAST_IDS


@dataclass(frozen=True)
class TailOutlook:
    """`effect` is stress's on the line, at the horizon where it is clearest."""

    tails: list[Tail]
    effect: Claim
    chart: Plot | None


@dataclass(frozen=True)
class OutlookSection:
    """`fans` are keyed by model, and the failures give reasons by model."""

    outlook: outlook_tile.Outlook
    forecasts: list[Projection]
    fans: dict[str, Plot]
    failed_forecasts: dict[str, str]
    at_risk: TailOutlook | None
    failed_at_risk: dict[str, str]
    excluded: list[pd.PeriodIndex]


def facts(a: Analysis) -> OutlookSection | None:
    if not (outlook := outlook_tile.facts(a)).has_models:
        return None
    forecasts, at_risk = projections(a), None
    proven = [each.model for each in forecasts if each.proven]
    if effect := claims(a).get("growth_at_risk"):
        at_risk = TailOutlook(tails(a), effect, tail_plot(a) if outlook.tail else None)
    return OutlookSection(
        outlook=outlook,
        forecasts=forecasts,
        fans={model: fan_plot(a, model, wide=len(proven) == 1) for model in proven},
        failed_forecasts=failures(a, FORECAST_IDS),
        at_risk=at_risk,
        failed_at_risk=failures(a, ["growth_at_risk"]),
        excluded=excluded(a),
    )
