"""Every model, and the jobs of those that a definition asks for."""

from collections.abc import Callable
from functools import partial
from typing import Any

from reporter.econometrics.least_squares import NotComputed
from reporter.errors import Problems
from reporter.models import absorption_leads, at_risk, findings, forecasts, growth_regression, regimes, vecms
from reporter.models.description import Model
from reporter.models.feed import Feed, attempt

_FORECAST = partial(Model, plan=forecasts.plan, tables=forecasts.tables, figures=forecasts.figures, slow=True)

# In the report's order.
MODELS: list[Model[Any]] = [
    Model("growth_regression", growth_regression.plan, effect=findings.episode_effect),
    _FORECAST("afsi_forecast"),
    _FORECAST("ciss_forecast"),
    Model("threshold_var", regimes.plan_threshold, effect=findings.threshold_effect),
    Model("markov_switching", regimes.plan_markov, effect=findings.regime_effect),
    Model("state_space_switching", regimes.plan_state_space, effect=findings.drifting_effect, slow=True),
    Model("vecm_npl", vecms.plan),
    Model("vecm_zscore", vecms.plan),
    Model("absorption_lead_lag", absorption_leads.plan, effect=findings.clearest_lead),
    Model(
        "growth_at_risk", at_risk.plan, (), findings.clearest_tail, at_risk.tables, at_risk.figures, slow=True
    ),
]


def plan_models(feed: Feed, problems: Problems) -> dict[str, Callable[[], object]]:
    """A job for each model, the slow ones first, which returns its result or `NotComputed`."""
    jobs: dict[str, Callable[[], object]] = {}
    definition = feed.data.definition
    for each in sorted((each for each in MODELS if each.wanted(definition)), key=lambda each: not each.slow):
        with problems.collect():
            work = attempt(
                partial(each.plan, getattr(definition.models, each.id, None), feed, f"models.{each.id}")
            )
            jobs[each.id] = (
                partial(NotComputed, work.reason) if isinstance(work, NotComputed) else partial(attempt, work)
            )
    return jobs
