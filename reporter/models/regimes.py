"""Milwood's models of growth and stress in calm and in stress."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from reporter.definition.models import MarkovSettings, StateSpaceSettings, ThresholdVarSettings
from reporter.econometrics.kim import SwitchingVar, fit_kim
from reporter.econometrics.least_squares import NotComputed, latest_run, on_calendar
from reporter.econometrics.markov import MarkovRegression, fit_markov
from reporter.econometrics.threshold import DateSplit, SingleVar, ThresholdVar, split_by_date, threshold_var
from reporter.econometrics.var import Var
from reporter.models.feed import Feed, attempt, monthly, without
from reporter.models.quarterly import QuarterlyCheck, check_of_stress


@dataclass(frozen=True)
class StressVars:
    """`split` is None where the definition gives no date. `data` is monthly growth and stress."""

    model: ThresholdVar | SingleVar
    split: DateSplit | NotComputed | None
    data: pd.DataFrame

    @property
    def samples(self) -> dict[str, Var]:
        """Every VAR, keyed whole, low, high, before or after."""
        found = {"whole": self.model.var}
        if isinstance(self.model, ThresholdVar):
            found |= {"low": self.model.low, "high": self.model.high}
        if isinstance(self.split, DateSplit):
            found |= {"before": self.split.before, "after": self.split.after}
        return found

    def on_quarters(self, var: Var) -> QuarterlyCheck | NotComputed:
        return check_of_stress(self.data.iloc[:, 0], self.data.iloc[:, 1], var.residuals.index)


def plan_threshold(settings: ThresholdVarSettings, feed: Feed, place: str) -> Callable[[], StressVars]:
    return partial(stress_vars, *_growth_and_stress(feed, settings.index), settings.max_lags, settings.split)


def plan_markov(settings: MarkovSettings, feed: Feed, place: str) -> Callable[[], MarkovRegression]:
    return partial(fit_markov, _switching_data(feed, settings.index), settings.lag)


def plan_state_space(settings: StateSpaceSettings, feed: Feed, place: str) -> Callable[[], SwitchingVar]:
    return partial(fit_kim, _switching_data(feed, settings.index))


def stress_vars(
    growth: pd.Series, stress: pd.Series, max_lags: int = 4, split: str | None = None
) -> StressVars:
    """Growth is ordered first, so it answers a shock to stress from the next month on."""
    data = pd.concat([growth, stress], axis=1)
    return StressVars(
        threshold_var(data, str(stress.name), max_lags),
        attempt(partial(split_by_date, data, pd.Period(split, "M"), max_lags)) if split else None,
        data,
    )


def _growth_and_stress(feed: Feed, index: str) -> tuple[pd.Series, pd.Series]:
    stress = feed.index(index)
    return monthly(feed.growth(stress), feed.excluded), without(stress, feed.excluded)


def _switching_data(feed: Feed, index: str) -> pd.DataFrame:
    growth, stress = _growth_and_stress(feed, index)
    first = latest_run(feed.index(index).to_frame()).index[0]
    return on_calendar(pd.DataFrame({"growth": growth, "stress": stress}).sort_index().loc[first:])
