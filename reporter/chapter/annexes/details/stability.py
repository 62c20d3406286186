"""Each indicator and group of a stability index."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.charts.kinds import Bars, Lines
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.facts.quantities import Quantity, Way, way_of
from reporter.chapter.facts.sources import Credits, sources
from reporter.chapter.sections.banking import THEME
from reporter.chapter.words import digits_for, opening
from reporter.indices.description import Index, Indicator, Input, group_name
from reporter.toolkit.terms import term

_MOVERS = 7


@dataclass(frozen=True)
class IndicatorScore:
    label: str
    worse: int
    before: Quantity
    now: Quantity
    score: float
    change: float


@dataclass(frozen=True)
class StabilityDetail:
    """`mover` is the indicator whose score moved most, and `lowest` the group that scores lowest."""

    indicator: Indicator
    method: object
    period: pd.Period
    previous: pd.Period
    groups: dict[str, list[IndicatorScore]]
    count: int
    improved: int
    weakened: int
    mover: str
    mover_way: Way
    lowest: str
    movers_chart: Plot
    groups_chart: Plot
    sources: Credits


def stability(a: Analysis) -> list[StabilityDetail]:
    scored = [
        (index, result, [e for e in index.inputs(result) if e.score is not None])
        for index, result in a.computed(THEME)
    ]
    return [_stability(a, *each) for each in scored if each[2]]


def _stability(a: Analysis, index: Index[Any], result: object, inputs: list[Input]) -> StabilityDetail:
    name, labels = index.indicator.id, {each.key: each.settings.label for each in inputs}
    scores = pd.DataFrame({each.key: each.score for each in inputs})
    changes, groups = scores.diff().iloc[-1], dict[str, list[IndicatorScore]]()
    for each in inputs:
        before, now = (Quantity(v, digits_for(*each.values.iloc[-2:], most=3)) for v in each.values.iloc[-2:])
        made = IndicatorScore(
            labels[each.key], each.worse, before, now, scores[each.key].iloc[-1], changes[each.key]
        )
        groups.setdefault(group_name(each.group), []).append(made)
    means = scores.T.groupby({each.key: group_name(each.group) for each in inputs}).mean().T
    means = means[means.iloc[-1].sort_values().index]
    pushes, top = changes / len(changes), changes.abs().idxmax()
    bars = pushes[pushes.abs().nlargest(_MOVERS).index].sort_values(ascending=False).rename(labels)
    return StabilityDetail(
        indicator=index.indicator,
        method=index.method(result),
        period=scores.index[-1],
        previous=scores.index[-2],
        groups=groups,
        count=len(inputs),
        improved=int((changes.round(2) > 0).sum()),
        weakened=int((changes.round(2) < 0).sum()),
        mover=labels[top],
        mover_way=way_of(pushes[top], 0, 3),
        lowest=means.columns[0],
        movers_chart=plot(
            a, f"{name}_movers", Bars(bars.to_frame(term("labels.contribution")), 3), index.place, wide=False
        ),
        groups_chart=plot(a, f"{name}_groups", Lines(means.rename(columns=opening)), index.place, wide=False),
        sources=sources(a, index.place),
    )
