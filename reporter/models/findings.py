"""What each model may be said to show. The report's words and `results.json` both come from here.

A direction needs a test of that direction, and where one sentence could come from any of several tests,
each p-value is multiplied by their number. docs/models.md has the rules and their reasons.
"""

from dataclasses import replace
from math import ceil
from typing import Literal

import numpy as np
import pandas as pd
from scipy.special import stdtr
from statsmodels.tsa.stattools import diebold_mariano_test

from reporter.econometrics.kim import SwitchingVar
from reporter.econometrics.lead_lag import LeadLag
from reporter.econometrics.least_squares import LEVEL, NotComputed
from reporter.econometrics.markov import MarkovRegression
from reporter.econometrics.quantiles import GrowthAtRisk
from reporter.econometrics.regimes import Regimes
from reporter.econometrics.vecm import Vecm
from reporter.models.absorption_leads import AbsorptionLeads, Pairing
from reporter.models.at_risk import AtRisk
from reporter.models.description import Effect
from reporter.models.forecasts import IndexForecast
from reporter.models.growth_regression import GrowthRegression
from reporter.models.quarterly import QuarterlyCheck, check_of_stress
from reporter.models.regimes import StressVars
from reporter.toolkit.periods import PER_YEAR, frequency

ForecastVerdict = Literal["short", "both", "no_change", "mean", "narrow", "proven"]

VECM_STEP = 5
"""A year after the impact. Picking the largest response instead would find effects that are not there."""

MIN_BACKTEST = 20
"""With fewer past quarters, not even one breach of the 5th percentile is expected."""

_FEWEST_FORECASTS = 8
_MARGIN_LEVEL = 0.1
"""Of each one-sided test against a simple rule. Both must pass, so noise passes far less often than this."""

_SHORTEST_REGIME = 3
"""In months. One that is over within the quarter follows the interpolation of GDP."""


def episode_effect(result: GrowthRegression) -> Effect:
    return _confirmed(Effect(result.effect["estimate"], result.effect["p_value"]), result.on_quarters)


def var_effects(result: StressVars) -> dict[str, Effect]:
    """Growth's average response in the year after a shock to stress, for each of `result.samples`.

    The test is of the sum of stress's lags, which has the sign of the total response.
    """
    effects = {}
    for name, var in result.samples.items():
        growth, stress = var.coefficients.columns
        year, test = (
            float(var.responses.estimate[growth, stress].loc[2:13].mean()),
            var.granger[stress, growth],
        )
        monthly = Effect(year, test.direction.p_value, var.stable and year * test.coefficient_sum > 0)
        effects[name] = _confirmed(monthly, result.on_quarters(var), tests=1 if name == "whole" else 2)
    return effects


def deciding_sample(effects: dict[str, Effect]) -> str:
    """The high-stress regime if there is one and it shows a direction, or else the whole sample."""
    return "high" if "high" in effects and effects["high"].way != "none" else "whole"


def regime_fault(regimes: Regimes) -> Literal["one_regime", "brief", "same_stress"] | None:
    """Why a switching model's regimes, their slopes and their probabilities may not be claimed."""
    if regimes.one_regime_p > LEVEL:
        return "one_regime"
    if regimes.summary["duration"].min() < _SHORTEST_REGIME:
        return "brief"
    return "same_stress" if regimes.same_stress_p > LEVEL else None


def regime_effect(result: MarkovRegression) -> Effect:
    slope = result.slopes.loc["high"]
    return Effect(slope["estimate"], slope["p_value"], regime_fault(result.regimes) is None)


def drifting_effect(result: SwitchingVar) -> Effect:
    """The coefficients do not switch, so the latest estimate does not rest on the regimes being real."""
    latest = result.stress_effect.iloc[-1]
    return _confirmed(Effect(latest["estimate"], latest["p_value"]), drifting_check(result))


def drifting_check(result: SwitchingVar) -> QuarterlyCheck | NotComputed:
    return check_of_stress(result.data["growth"], result.data["stress"], result.stress_effect.index)


def lead_effects(result: AbsorptionLeads) -> list[tuple[Pairing, Effect]]:
    """Each pairing that could be tested, the most significant first."""
    tests = [(pairing, pairing.test) for pairing in result.pairings if isinstance(pairing.test, LeadLag)]
    return [
        (pairing, Effect(test.coefficient_sum, _allowing(test.direction.p_value, len(tests))))
        for pairing, test in sorted(tests, key=lambda pair: pair[1].direction.p_value)
    ]


def tail_effects(result: AtRisk) -> dict[int, Effect]:
    """Stress's effect on the 5th percentile of growth, by horizon."""
    return {
        horizon: Effect(fit.stress_effect.estimate, _allowing(fit.stress_effect.p_value, len(result.fits)))
        for horizon, fit in result.fits.items()
    }


def tail_record(fit: GrowthAtRisk) -> Literal["short", "holds", "fails"]:
    """Whether the line's past breaches are consistent with 5%."""
    if len(fit.breached) < MIN_BACKTEST:
        return "short"
    return "holds" if fit.breaches_p >= LEVEL else "fails"


def proven_horizons(result: AtRisk) -> list[int]:
    """The horizons at which growth-at-risk may go on the overview."""
    return [
        horizon
        for horizon, tail in tail_effects(result).items()
        if tail.way != "none" and tail_record(result.fits[horizon]) == "holds"
    ]


def forecast_verdict(result: IndexForecast) -> ForecastVerdict:
    """ "proven", or why not: a short record, the simple rule that did as well, or a margin within luck."""
    if isinstance(result.record, NotComputed):
        return "short"
    score = result.record.at_horizon
    table, quarters = score.table, ceil(4 * score.ahead / PER_YEAR[frequency(result.history)])
    if len(table) < max(_FEWEST_FORECASTS, 2 * quarters):
        return "short"
    if score.rmse >= score.no_change_rmse:
        return "both" if score.rmse >= score.mean_rmse else "no_change"
    if score.rmse >= score.mean_rmse:
        return "mean"
    tests = (
        diebold_mariano_test(
            table["outcome"], table["median"], table[rule], harvey_adj=True, horizon=quarters
        )
        for rule in ("no_change", "mean")
    )
    return "proven" if all(test.pvalue / 2 < _MARGIN_LEVEL for test in tests) else "narrow"


def proven_forecast(result: IndexForecast) -> bool:
    """Whether it may go on the overview."""
    return forecast_verdict(result) == "proven"


def health_effects(result: Vecm) -> dict[str, Effect]:
    """The response of banks' health to each composite, a year on."""
    health, *composites = result.covariance.columns
    estimates = result.responses.estimate[health].loc[VECM_STEP]
    scores = estimates / result.responses.errors[health].loc[VECM_STEP]
    p_values: pd.Series = 2 * stdtr(result.observations - len(result.coefficients), -np.abs(scores))
    return {
        name: Effect(estimates[name], _allowing(p_values[name], len(composites)), result.stable)
        for name in composites
    }


def _allowing(p_value: float, tests: int) -> float:
    return min(1.0, float(p_value) * tests)


def _confirmed(monthly: Effect, check: QuarterlyCheck | NotComputed, tests: int = 1) -> Effect:
    """A monthly model's effect has the larger of its own p-value and that on quarters, which must agree."""
    if isinstance(check, NotComputed) or check.estimate * monthly.estimate <= 0:
        return replace(monthly, p_value=1.0)
    return replace(monthly, p_value=_allowing(max(monthly.p_value, check.p_value), tests))


def threshold_effect(result: StressVars) -> Effect:
    effects = var_effects(result)
    return effects[deciding_sample(effects)]


def _clearest(effects: list[Effect]) -> Effect:
    """It is not sound if another points the other way."""
    agreed = not {"down", "up"} <= {each.way for each in effects}
    return replace(min(effects, key=lambda each: each.p_value), sound=agreed)


def clearest_lead(result: AbsorptionLeads) -> Effect:
    return _clearest([each for _, each in lead_effects(result)])


def clearest_tail(result: AtRisk) -> Effect:
    return _clearest([*tail_effects(result).values()])
