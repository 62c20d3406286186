"""What the body and the annex both state about a model. `models/findings.py` decides what may be claimed."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.facts.quantities import Quantity
from reporter.chapter.words import digits_for
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.regimes import Regimes
from reporter.indices.description import Indicator
from reporter.models.description import Effect
from reporter.models.findings import regime_fault
from reporter.toolkit.once import once


@dataclass(frozen=True)
class Claim:
    """An effect whose `way` is "none" unless it may be claimed. `size` has no sign, and never prints as 0."""

    way: Literal["down", "up", "none"]
    estimate: Quantity
    size: Quantity
    p_value: float


@dataclass(frozen=True)
class Regime:
    """The `chance` of the higher-stress regime in `period`, which may be claimed only with no `fault`."""

    fault: Literal["one_regime", "brief", "same_stress"] | None
    chance: float
    period: pd.Period


def small(value: float) -> Quantity:
    """To two significant figures, and to two decimal places at least if it is under 10."""
    return Quantity(float(value), max(digits_for(value, figures=2), 2 if abs(value) < 10 else 0))


def claim(effect: Effect, scale: float = 1) -> Claim:
    estimate = scale * effect.estimate
    return Claim(effect.way, small(estimate), small(abs(estimate)), effect.p_value)


@once
def claims(a: Analysis) -> dict[str, Claim]:
    """Of each estimated model of stress and growth."""
    return {model.id: claim(model.effect(result)) for model, result in a.fitted() if model.effect}


def regime(regimes: Regimes) -> Regime:
    return Regime(regime_fault(regimes), float(regimes.smoothed.iloc[-1]), regimes.smoothed.index[-1])


def failures(a: Analysis, models: Iterable[str]) -> dict[str, str]:
    """Why each of these models, if it is defined, was not estimated."""
    failed = a.results(NotComputed)
    return {model: failed[model].reason for model in models if model in failed}


def index_of(a: Analysis, model: str) -> Indicator:
    """The index that a model explains or is explained by."""
    return a.indicators[getattr(a.definition.models, model).index]


def excluded(a: Analysis) -> list[pd.PeriodIndex]:
    """The spans that inform no model, as far as the report's quarter."""
    spans = (pd.period_range(span.first, span.last, freq="Q") for span in a.definition.models.exclude)
    return [span[span <= a.quarter] for span in spans if span[0] <= a.quarter]
