"""The switching regression, and the switching VAR with drifting coefficients."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.annexes.models.regressions import (
    Coefficient,
    Result,
    Rows,
    coefficient,
    coefficients,
    result_of,
    rows,
)
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.facts.estimates import Claim, Regime, claims, index_of, regime
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.sections.real_economy import switching_models
from reporter.econometrics.kim import SwitchingVar
from reporter.econometrics.markov import MarkovRegression
from reporter.models import findings
from reporter.toolkit.terms import term

_MONTHS_TO_SETTLE = 12


@dataclass(frozen=True)
class Chain:
    """`summary` is by regime, and `variances` and `on_floor` by regime and variable."""

    stress: str
    now: Regime
    periods: pd.PeriodIndex
    summary: Rows
    variances: Rows
    on_floor: Rows
    floored: bool
    one_regime_p: float
    same_stress_p: float
    log_likelihood: float
    claim: Claim


@dataclass(frozen=True)
class RegimeRegression:
    chain: Chain
    lag: int
    intercepts: dict[str, Coefficient]
    slopes: dict[str, Coefficient]
    equal_slopes: Result


@dataclass(frozen=True)
class Drifting:
    """The latest coefficients and their `errors` are by equation and term. `effect` sums stress's lags."""

    chain: Chain
    effect: Coefficient
    on_quarters: Result
    coefficients: Rows
    errors: Rows
    drift: dict[str, float]
    chart: Plot


@dataclass(frozen=True)
class Switching:
    """`chances` is the chart of both models' regimes."""

    regression: RegimeRegression | None
    drifting: Drifting | None
    chances: Plot | None


def facts(a: Analysis) -> Switching:
    if not (results := switching_models(a)):
        return Switching(None, None, None)
    places = index_of(a, next(iter(results))).id, "models.growth"
    chances = {term(f"labels.{model}"): 100 * each.regimes.smoothed for model, each in results.items()}
    label = term("labels.chance")
    panels = {name: Lines(each.to_frame(label), 0, episodes=a.episodes) for name, each in chances.items()}
    markov, drifting = a.result(MarkovRegression), a.result(SwitchingVar)
    return Switching(
        _regression(a, markov) if markov else None,
        _drifting(a, drifting, places) if drifting else None,
        plot(a, "regime_chances", Panels(panels, 2), *places),
    )


def _regression(a: Analysis, result: MarkovRegression) -> RegimeRegression:
    chain = _chain(
        a, "markov_switching", result.variances.to_frame("growth"), result.on_floor.to_frame("growth")
    )
    lines = coefficients(result.intercepts), coefficients(result.slopes)
    return RegimeRegression(chain, result.lag, *lines, result_of(result.equal_slopes))


def _drifting(a: Analysis, result: SwitchingVar, places: tuple[str, str]) -> Drifting:
    def latest(table: pd.DataFrame) -> Rows:
        return {name: table[name].iloc[-1].to_dict() for name in result.drift_variances.index}

    effect = result.stress_effect.iloc[_MONTHS_TO_SETTLE:]
    chart = Lines(effect["estimate"].to_frame(term("labels.effect")), ranges={term("labels.band_95"): effect})
    return Drifting(
        chain=_chain(a, "state_space_switching", result.variances, result.on_floor),
        effect=coefficient(effect.iloc[-1]),
        on_quarters=result_of(findings.drifting_check(result)),
        coefficients=latest(result.coefficients),
        errors=latest(result.standard_errors),
        drift=result.drift_variances.to_dict(),
        chart=plot(a, "drifting_effect", chart, *places),
    )


def _chain(a: Analysis, model: str, variances: pd.DataFrame, on_floor: pd.DataFrame) -> Chain:
    result = switching_models(a)[model]
    return Chain(
        stress=index_of(a, model).brief,
        now=regime(result.regimes),
        periods=result.regimes.smoothed.index,
        summary=rows(result.regimes.summary),
        variances=rows(variances),
        on_floor=rows(on_floor),
        floored=bool(on_floor.any(axis=None)),
        one_regime_p=result.regimes.one_regime_p,
        same_stress_p=result.regimes.same_stress_p,
        log_likelihood=result.log_likelihood,
        claim=claims(a)[model],
    )
