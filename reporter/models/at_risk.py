"""Growth-at-risk at each horizon."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from reporter.definition.models import GrowthAtRiskSettings
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.quantiles import GrowthAtRisk, growth_at_risk
from reporter.errors import NotEstimated
from reporter.models.feed import Feed, Job, attempt
from reporter.toolkit.periods import by_quarter


@dataclass(frozen=True)
class AtRisk:
    """`stress` is the quarterly index on which growth is conditioned."""

    stress: pd.Series
    horizons: dict[int, GrowthAtRisk | NotComputed]


def plan(settings: GrowthAtRiskSettings, feed: Feed, place: str) -> Job:
    stress = feed.index(settings.stress)
    return partial(at_risk, feed.growth(stress), by_quarter(stress), sorted(set(settings.horizons)))


def at_risk(growth: pd.Series, stress: pd.Series, horizons: list[int]) -> AtRisk:
    fits = {horizon: attempt(partial(growth_at_risk, growth, stress, horizon)) for horizon in horizons}
    if isinstance(shortest := fits[horizons[0]], NotComputed):
        raise NotEstimated(shortest.reason)
    return AtRisk(stress, fits)
