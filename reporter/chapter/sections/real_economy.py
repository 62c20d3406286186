"""Stress and the real economy: what the models may be said to show. Their workings are in the annex."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.facts.estimates import (
    Claim,
    Regime,
    claim,
    claims,
    excluded,
    failures,
    index_of,
    regime,
)
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.facts.quantities import Quantity
from reporter.chapter.facts.sources import series_behind
from reporter.econometrics.kim import SwitchingVar
from reporter.econometrics.markov import MarkovRegression
from reporter.econometrics.vecm import Vecm
from reporter.indices.description import Indicator
from reporter.models import findings
from reporter.models.absorption_leads import AbsorptionLeads
from reporter.models.feed import Feed
from reporter.models.growth_regression import GrowthRegression
from reporter.models.regimes import StressVars
from reporter.toolkit.terms import term

SWITCHING = ("markov_switching", "state_space_switching")
OF_GROWTH = ("growth_regression", "threshold_var", *SWITCHING)
OF_BANKS = ("vecm_npl", "vecm_zscore")


@dataclass(frozen=True)
class GrowthHistory:
    """Growth beside the quarterly means of a stress index, from the start of that index."""

    chart: Plot
    weakest: pd.Period
    highest: pd.Period

    @property
    def together(self) -> bool:
        return self.weakest == self.highest


@dataclass(frozen=True)
class Growth:
    """`claims` has each estimated model's, and `failed` the reasons of the rest.

    `in_high_stress` tells whether the VAR's claim is of its high-stress regime alone.
    """

    claims: dict[str, Claim]
    failed: dict[str, str]
    episode_lag: int
    in_high_stress: bool
    history: GrowthHistory | None

    @property
    def slower(self) -> int:
        return sum(each.way == "down" for each in self.claims.values())

    @property
    def faster(self) -> int:
        return sum(each.way == "up" for each in self.claims.values())

    @property
    def silent(self) -> int:
        return len(self.claims) - self.slower - self.faster

    @property
    def support(self) -> Literal["none", "split", "some", "most", "all"]:
        """How many of the models agree on a direction."""
        if self.slower and self.faster:
            return "split"
        if not (found := self.slower + self.faster):
            return "none"
        return "all" if not self.silent else "most" if found > self.silent else "some"


@dataclass(frozen=True)
class RegimeFindings:
    regimes: dict[str, Regime]
    failed: dict[str, str]


@dataclass(frozen=True)
class Response:
    """To a typical rise in a composite, a year on. The two may `share_data`."""

    composite: Indicator
    claim: Claim
    share_data: bool


@dataclass(frozen=True)
class Health:
    """A measure of banks' health, which is `in_per_cent` or has points of its own."""

    label: str
    in_per_cent: bool
    responses: list[Response]
    imprecise: bool
    stable: bool

    @property
    def built_in(self) -> list[Indicator]:
        """The composites that move it and are partly made from it."""
        return [each.composite for each in self.responses if each.share_data and each.claim.way != "none"]


@dataclass(frozen=True)
class BankHealth:
    measures: list[Health]
    failed: dict[str, str]


@dataclass(frozen=True)
class Lead:
    panel: str
    activity: str
    claim: Claim


@dataclass(frozen=True)
class LeadFindings:
    """Those `found`, the clearest first, among the pairings `tested` of panels with `activities`."""

    found: list[Lead]
    tested: int
    activities: list[str]
    failed: dict[str, str]

    @property
    def mixed(self) -> bool:
        return len({each.claim.way for each in self.found}) > 1


@dataclass(frozen=True)
class RealEconomy:
    growth: Growth | None
    switching: RegimeFindings | None
    banks: BankHealth | None
    leads: LeadFindings | None
    excluded: list[pd.PeriodIndex]


def facts(a: Analysis) -> RealEconomy | None:
    def defined(*models: str) -> bool:
        return any(model in a.models for model in models)

    if not defined(*OF_GROWTH, *OF_BANKS, "absorption_lead_lag"):
        return None
    regimes = {model: regime(result.regimes) for model, result in switching_models(a).items()}
    measures = [health(a, model, result) for model, result in a.results(Vecm).items()]
    return RealEconomy(
        growth=_growth(a) if defined(*OF_GROWTH) else None,
        switching=RegimeFindings(regimes, failures(a, SWITCHING)) if defined(*SWITCHING) else None,
        banks=BankHealth(measures, failures(a, OF_BANKS)) if defined(*OF_BANKS) else None,
        leads=_leads(a) if defined("absorption_lead_lag") else None,
        excluded=excluded(a),
    )


def switching_models(a: Analysis) -> dict[str, MarkovRegression | SwitchingVar]:
    return {**a.results(MarkovRegression), **a.results(SwitchingVar)}


def health(a: Analysis, model: str, result: Vecm) -> Health:
    settings, own = getattr(a.definition.models, model), set(series_behind(a, f"models.{model}"))
    responses = [
        Response(a.indicators[name], claim(effect), bool(own & {*series_behind(a, f"composites.{name}")}))
        for name, effect in zip(settings.composites, findings.health_effects(result).values(), strict=True)
    ]
    in_per_cent = Quantity(0, 0, settings.unit).bare.endswith("%")
    return Health(settings.label, in_per_cent, responses, result.serially_correlated, result.stable)


def _growth(a: Analysis) -> Growth:
    results = {model: claims(a)[model] for model in OF_GROWTH if model in claims(a)}
    regression, vars_ = a.result(GrowthRegression), a.result(StressVars)
    return Growth(
        claims=results,
        failed=failures(a, OF_GROWTH),
        episode_lag=regression.episode_lag if regression else 0,
        in_high_stress=vars_ is not None and findings.deciding_sample(findings.var_effects(vars_)) == "high",
        history=_history(a, index_of(a, [*results][-1])) if results else None,
    )


def _history(a: Analysis, index: Indicator) -> GrowthHistory:
    months = a.readings[index.id].gauge.values
    stress = months.groupby(months.index.asfreq("Q")).mean()
    growth = Feed(a.data, a.indices).growth(stress).loc[stress.index[0] :]
    panels = {
        term("labels.in_per_cent", name=growth.name): Lines(growth.to_frame(), 1, episodes=a.episodes),
        index.name: Lines(stress.to_frame(index.brief), index.digits, episodes=a.episodes),
    }
    chart = plot(a, "stress_and_growth", Panels(panels, 2), index.id, "models.growth")
    return GrowthHistory(chart, growth.idxmin(), stress.idxmax())


def _leads(a: Analysis) -> LeadFindings:
    result = a.result(AbsorptionLeads)
    effects = findings.lead_effects(result) if result else []
    found = [
        Lead(pair.panel, pair.activity, claim(effect)) for pair, effect in effects if effect.way != "none"
    ]
    tested = {pair.activity for pair, _ in effects}
    activities = (
        [*dict.fromkeys(p.activity for p in result.pairings if p.activity in tested)] if result else []
    )
    return LeadFindings(found, len(effects), activities, failures(a, ["absorption_lead_lag"]))
