"""Banks' soundness: the verdict, the ratios behind it, and the broader stability index."""

from dataclasses import dataclass
from typing import Any

from reporter.analysis import Analysis
from reporter.assessment.policy import HIGH
from reporter.chapter.facts.banks import Banks, banks
from reporter.chapter.facts.plots import Plot, data_panels, history_plot
from reporter.chapter.facts.readings import Graded, Measure, Unavailable, cause, graded, measures, unavailable
from reporter.chapter.facts.sources import inputs_of, sources, sources_of
from reporter.definition.indices import SOUNDNESS
from reporter.indices.description import Index

THEME = "banking"
_RATIOS_TOLD, _RATIOS_DRAWN, _GRADES_APART = 4, 3, 2


@dataclass(frozen=True)
class Stability:
    """An index that takes in more than the banks. `cause` did most to move it.

    It is `apart` where it moved against the banks' own soundness, and `cause` is then from outside the banks.
    Where its grade is two or more from the verdict's, `offset` is the outside indicator that scores furthest.
    It `masks` the trouble if it reads low while the verdict is high.
    """

    now: Graded
    cause: Measure | None
    apart: bool
    offset: str | None
    safer_than_banks: bool
    masks: bool
    chart: Plot


@dataclass(frozen=True)
class Banking:
    """`ratios` are moves over the year, and `chart` shows the first of them."""

    banks: Banks | None
    ratios: list[Measure]
    chart: Plot | None
    indices: list[Stability]
    unavailable: list[Unavailable]
    has_accounts: bool


def facts(a: Analysis) -> Banking | None:
    verdict, computed = banks(a), a.computed(THEME)
    if not verdict and not any(indicator.theme == THEME for indicator in a.indicators.values()):
        return None
    every = [each for index, _ in computed for each in inputs_of(a, index)]
    inputs = verdict.inputs if verdict else [e for e in every if e.key.casefold().startswith(f"{SOUNDNESS}.")]
    ratios = (verdict.yearly if verdict else measures(inputs, 4))[:_RATIOS_TOLD]
    by_key, chart = {each.key: each for each in inputs}, None
    if drawn := [by_key[ratio.key] for ratio in ratios[:_RATIOS_DRAWN]]:
        panels = data_panels(a, [(each.settings.label, each.settings.unit, each.values) for each in drawn])
        series = [
            name for each in drawn if each.settings.formula for name in a.data.inputs(each.settings.formula)
        ]
        chart = Plot("banking_data", panels, sources_of(a, series) if series else sources(a, "banks"))
    indices = [_stability(a, index, verdict) for index, _ in computed if index.indicator.id in a.readings]
    return Banking(verdict, ratios, chart, indices, unavailable(a, THEME), a.resilience is not None)


def _stability(a: Analysis, index: Index[Any], verdict: Banks | None) -> Stability:
    reading, inputs = a.readings[index.indicator.id], inputs_of(a, index)
    now, apart, offset, gap = graded(reading), False, None, 0
    if verdict and verdict.now.period == now.period:
        outside = [each for each in inputs if each.key not in {own.key for own in verdict.inputs}]
        apart = bool(outside) and {now.risk, verdict.now.risk} == {"worse", "better"}
        if now.computed_grade and verdict.now.computed_grade and not verdict.lifted:
            gap = verdict.now.computed_grade - now.computed_grade
        scores = {e.settings.label: gap * e.score.iloc[-1] for e in outside if e.score is not None}
        offset = max(scores, key=scores.__getitem__) if scores and abs(gap) >= _GRADES_APART else None
        inputs = outside if apart else inputs
    chart = history_plot(a, index.indicator.id, reading, index.place)
    masks = bool(
        verdict
        and verdict.now.period == now.period
        and (verdict.now.computed_grade or 0) >= HIGH
        and (now.computed_grade or 5) < 3
    )
    why = cause(inputs, index.indicator.worse, now.risk)
    return Stability(now, why, apart, offset, gap > 0, masks, chart)
