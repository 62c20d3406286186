"""Turns the definition's models into jobs."""

from collections.abc import Callable
from functools import partial
from typing import Any

from reporter.definition.models import FORECAST_IDS
from reporter.econometrics.least_squares import NotComputed
from reporter.errors import NotEstimated, UserError
from reporter.models import absorption_leads, at_risk, forecasts, growth_regression, regimes, vecms
from reporter.models.feed import Feed, Job, attempt

# The slowest come first, which suits running them side by side.
_PLANS: dict[str, Callable[[Any, Feed, str], Job]] = {
    "state_space_switching": regimes.plan_state_space,
    **dict.fromkeys(FORECAST_IDS, forecasts.plan),
    "growth_at_risk": at_risk.plan,
    "absorption_lead_lag": absorption_leads.plan,
    "markov_switching": regimes.plan_markov,
    "threshold_var": regimes.plan_threshold,
    "vecm_npl": vecms.plan,
    "vecm_zscore": vecms.plan,
    "growth_regression": growth_regression.plan,
}


def plan_models(feed: Feed) -> dict[str, Job]:
    """A job for each model, which returns its result or `NotComputed`. Bad input is raised here, at once."""
    jobs: dict[str, Job] = {}
    failures = []
    for name, plan in _PLANS.items():
        if (settings := getattr(feed.data.definition.models, name)) is None:
            continue
        try:
            jobs[name] = partial(attempt, plan(settings, feed, f"models.{name}"))
        except NotEstimated as error:
            jobs[name] = partial(NotComputed, str(error))
        except UserError as error:
            failures.append(error)
    if failures:
        raise UserError(*(problem for failure in failures for problem in failure.problems))
    return jobs
