"""Wallace's regression of monthly growth on stress episodes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from reporter.definition.models import GrowthRegressionSettings
from reporter.econometrics.forecast import Driver
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.ols import OlsFit, fit_ols, lag_label
from reporter.models.feed import Feed, monthly, without
from reporter.models.quarterly import QuarterlyCheck, quarterly_check
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class GrowthRegression:
    """`variables` holds growth, the episode dummy and each driver, without lags."""

    fit: OlsFit
    episode_lag: int
    variables: pd.DataFrame
    on_quarters: QuarterlyCheck | NotComputed

    @property
    def effect(self) -> pd.Series:
        """The episode dummy's row of the coefficient table."""
        return self.fit.coefficients.loc[lag_label(term("labels.stress_episode"), self.episode_lag)]


def plan(settings: GrowthRegressionSettings, feed: Feed, place: str) -> Callable[[], GrowthRegression]:
    index = feed.index(settings.index)
    in_episode = pd.Series(0.0, index.index)
    for months in feed.indices.results[settings.index].episodes:
        in_episode[months] = 1.0
    in_episode = without(in_episode, feed.excluded)
    drivers = [
        Driver(without(driver.series, feed.excluded), driver.lags)
        for driver in feed.drivers(settings.drivers, place, index)
    ]
    growth = monthly(feed.growth(index), feed.excluded)
    return partial(growth_regression, growth, in_episode, drivers, settings.own_lags, settings.episode_lag)


def growth_regression(
    growth: pd.Series, in_episode: pd.Series, drivers: list[Driver], own_lags: list[int], episode_lag: int
) -> GrowthRegression:
    """OLS with White's errors. All series are monthly, and `in_episode` is 1 or 0."""
    terms = [
        Driver(in_episode.rename(term("labels.stress_episode")), (episode_lag,)),
        *drivers,
        Driver(growth, tuple(own_lags)),
    ]
    regressors = {
        lag_label(term.series.name, lag): term.series.set_axis(term.series.index + lag)
        for term in terms
        for lag in term.lags
    }
    variables = pd.DataFrame({term.series.name: term.series for term in [terms[-1], *terms[:-1]]}).dropna()
    fit = fit_ols(growth, pd.DataFrame(regressors), robust=True)
    others = pd.DataFrame(regressors).drop(columns=[lag_label(growth.name, lag) for lag in own_lags])
    return GrowthRegression(fit, episode_lag, variables, quarterly_check(growth, others, fit.residuals.index))
