"""Growth-at-risk at each horizon."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from reporter.definition.models import GrowthAtRiskSettings
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.quantiles import GrowthAtRisk, growth_at_risk
from reporter.errors import NotEstimated
from reporter.indices.description import DataTable
from reporter.models.feed import NO_QUARTERS, Feed, attempt, percentiles, without
from reporter.toolkit.periods import by_quarter
from reporter.toolkit.terms import title_and_unit


@dataclass(frozen=True)
class AtRisk:
    """`stress` is the quarterly index on which growth is conditioned."""

    stress: pd.Series
    horizons: dict[int, GrowthAtRisk | NotComputed]

    @property
    def fits(self) -> dict[int, GrowthAtRisk]:
        """The horizons that were estimated."""
        return {horizon: fit for horizon, fit in self.horizons.items() if isinstance(fit, GrowthAtRisk)}


def plan(settings: GrowthAtRiskSettings, feed: Feed, place: str) -> Callable[[], AtRisk]:
    stress = feed.index(settings.stress)
    return partial(
        at_risk, feed.growth(stress), by_quarter(stress), sorted(set(settings.horizons)), feed.excluded
    )


def at_risk(
    growth: pd.Series, stress: pd.Series, horizons: list[int], excluded: pd.PeriodIndex = NO_QUARTERS
) -> AtRisk:
    fits = {horizon: attempt(partial(_fit, growth, stress, horizon, excluded)) for horizon in horizons}
    if isinstance(shortest := fits[horizons[0]], NotComputed):
        raise NotEstimated(shortest.reason)
    return AtRisk(stress, fits)


def tables(name: str, result: AtRisk) -> Iterator[DataTable]:
    for horizon, fit in result.fits.items():
        title, unit = title_and_unit("growth_at_risk", horizon=horizon)
        yield percentiles(f"{name}_{horizon}", fit.quantiles, title, unit, "models.growth")


def figures(result: AtRisk) -> dict[str, float]:
    return {f"q{horizon}": fit.quantiles[0.05].iloc[-1] for horizon, fit in result.fits.items()}


def _fit(growth: pd.Series, stress: pd.Series, horizon: int, excluded: pd.PeriodIndex) -> GrowthAtRisk:
    """An excluded quarter informs no coefficient, but growth is still at risk as seen from it."""
    fit = growth_at_risk(without(growth, excluded), without(stress, excluded), horizon)
    now = pd.DataFrame({"constant": 1.0, "growth": growth, "stress": stress}).dropna().sort_index()
    fitted = now.to_numpy() @ fit.coefficients.to_numpy()
    return replace(fit, quantiles=pd.DataFrame(np.sort(fitted), now.index, fit.quantiles.columns))
