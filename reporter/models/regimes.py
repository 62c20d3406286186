"""Milwood's models of growth and the CISS in calm and in stress."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from reporter.definition.models import MarkovSettings, StateSpaceSettings, ThresholdVarSettings
from reporter.econometrics.kim import fit_kim
from reporter.econometrics.least_squares import NotComputed, latest_run, on_calendar
from reporter.econometrics.markov import fit_markov
from reporter.econometrics.threshold import DateSplit, SingleVar, ThresholdVar, split_by_date, threshold_var
from reporter.models.feed import Feed, Job, attempt, monthly, without


@dataclass(frozen=True)
class StressVars:
    """`split` is None where the definition gives no date."""

    model: ThresholdVar | SingleVar
    split: DateSplit | NotComputed | None


def plan_threshold(settings: ThresholdVarSettings, feed: Feed, place: str) -> Job:
    return partial(stress_vars, *_growth_and_stress(feed), settings.max_lags, settings.split)


def plan_markov(settings: MarkovSettings, feed: Feed, place: str) -> Job:
    return partial(fit_markov, _switching_data(feed), settings.lag)


def plan_state_space(settings: StateSpaceSettings, feed: Feed, place: str) -> Job:
    return partial(fit_kim, _switching_data(feed))


def stress_vars(
    growth: pd.Series, stress: pd.Series, max_lags: int = 4, split: str | None = None
) -> StressVars:
    """Growth is ordered first, so it answers a shock to stress from the next month on."""
    data = pd.concat([growth, stress], axis=1)
    return StressVars(
        threshold_var(data, str(stress.name), max_lags),
        attempt(partial(split_by_date, data, pd.Period(split, "M"), max_lags)) if split else None,
    )


def _growth_and_stress(feed: Feed) -> tuple[pd.Series, pd.Series]:
    stress = feed.index("ciss")
    return monthly(feed.growth(stress), feed.excluded), without(stress, feed.excluded)


def _switching_data(feed: Feed) -> pd.DataFrame:
    growth, stress = _growth_and_stress(feed)
    first = latest_run(feed.index("ciss").to_frame()).index[0]
    return on_calendar(pd.DataFrame({"growth": growth, "stress": stress}).sort_index().loc[first:])
