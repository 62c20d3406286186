"""The annex of the models: every estimate, whether or not the body may claim it."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.annexes.models import forecasts, leads, regressions, switching, thresholds, vecms
from reporter.chapter.annexes.models.forecasts import TailDetail
from reporter.chapter.facts.estimates import excluded, failures
from reporter.chapter.facts.sources import stand_ins
from reporter.chapter.sections.real_economy import OF_BANKS as OF_BANKS
from reporter.definition.models import MODEL_IDS as MODEL_IDS
from reporter.econometrics.vecm import Vecm
from reporter.models.absorption_leads import AbsorptionLeads
from reporter.models.at_risk import AtRisk
from reporter.models.description import Effect
from reporter.models.growth_regression import GrowthRegression
from reporter.models.regimes import StressVars


@dataclass(frozen=True)
class ModelsAnnex:
    """`failed`, `conclusions` and the labels of `stand_ins` are keyed by model.

    So are the facts of the `others`, which have a template each.
    """

    failed: dict[str, str]
    conclusions: dict[str, Effect]
    others: dict[str, object]
    excluded: list[pd.PeriodIndex]
    stand_ins: dict[str, list[str]]
    episodes: regressions.Episodes | None
    threshold: thresholds.Threshold | None
    switching: switching.Switching
    vecms: dict[str, vecms.ErrorCorrection]
    leads: leads.LeadTables | None
    forecasts: forecasts.Forecasts
    at_risk: TailDetail | None


def facts(a: Analysis) -> ModelsAnnex | None:
    if not a.models:
        return None
    regression, by_regime = a.result(GrowthRegression), a.result(StressVars)
    pairings, tail = a.result(AbsorptionLeads), a.result(AtRisk)
    return ModelsAnnex(
        failed=failures(a, a.models),
        conclusions={model.id: model.effect(result) for model, result in a.fitted() if model.effect},
        others={model.id: model.facts(result) for model, result in a.fitted() if model.facts},
        excluded=excluded(a),
        stand_ins={model.id: list(stand_ins(a, f"models.{model.id}")) for model, _ in a.fitted()},
        episodes=regressions.episodes(regression) if regression else None,
        threshold=thresholds.threshold(a, by_regime) if by_regime else None,
        switching=switching.facts(a),
        vecms={model: vecms.facts(a, model, result) for model, result in a.results(Vecm).items()},
        leads=leads.facts(pairings) if pairings else None,
        forecasts=forecasts.facts(a),
        at_risk=forecasts.at_risk(a, tail) if tail else None,
    )
