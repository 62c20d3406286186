"""The annex on how far each signal can be trusted."""

from dataclasses import dataclass
from statistics import median
from typing import Literal

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.replay import Record
from reporter.assessment.robustness import Variant
from reporter.assessment.signals import FEWEST_FOR_CONFIDENCE, Signal
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.facts.markets import is_weak_beta
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.facts.sources import Credits, sources
from reporter.definition.report import INDEX_TABLES
from reporter.econometrics.scoring import Auroc
from reporter.indices.description import Indicator
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class Replayed:
    """Of the quarters `graded` at the time, so many have been `regraded`. `refused` gave no reading."""

    indicator: Indicator
    first: pd.Period
    graded: int
    regraded: int
    share: float
    revision: float
    refused: list[pd.Period]


@dataclass(frozen=True)
class Scored:
    """`auroc` is None with too few episodes behind it. `against_chance` is None unless it is significant."""

    indicator: Indicator
    auroc: Auroc | None
    against_chance: Literal["better", "worse"] | None
    episodes: int
    hits: int
    false_alarms: int
    calm_quarters: int
    lead: float | None


@dataclass(frozen=True)
class Without:
    """`variant` is None where the rest cannot make an index. `weak` marks the paper's beta."""

    label: str
    variant: Variant | None
    weak: bool


@dataclass(frozen=True)
class RobustnessTable:
    """Of the first graded index. `other_weightings` give another grade, and `decisive` matters most."""

    indicator: Indicator
    base: Variant
    weightings: dict[str, Variant]
    other_weightings: dict[str, Variant]
    without: list[Without]
    decisive: Without | None
    needs_no_variable: bool


@dataclass(frozen=True)
class TrackRecord:
    """`least_stable` was regraded most often. `lags` tells whether any series has a publication lag."""

    replayed: list[Replayed]
    graded: int
    regraded: int
    least_stable: Replayed | None
    not_replayed: list[Indicator]
    lags: bool
    chart: Plot | None
    episodes: list[tuple[str, pd.PeriodIndex]]
    scored: list[Scored]
    unscored: list[Indicator]
    thin: bool
    most_episodes: int
    robustness: RobustnessTable | None
    sources: Credits


def facts(a: Analysis) -> TrackRecord | None:
    records = [*a.verdict_records.values(), *a.records.values()]
    if not records and not a.robustness:
        return None
    signals = [(a.verdicts[name].indicator, each) for name, each in a.verdict_signals.items()]
    signals += [(a.indicators[name], each) for name, each in a.signals.items()]
    replayed, places = [_replayed(record) for record in records], (*INDEX_TABLES, "banks")
    scored = [_scored(indicator, each) for indicator, each in signals if isinstance(each, Signal)]
    panels = {record.gauge.indicator.brief: _lines(a, record) for record in records}
    labels = {pd.Period(episode.start, "M"): episode.label for episode in a.definition.episodes}
    most = max((each.episodes for each in scored), default=0)
    return TrackRecord(
        replayed=replayed,
        graded=sum(each.graded for each in replayed),
        regraded=sum(each.regraded for each in replayed),
        least_stable=max(
            (each for each in replayed if each.regraded), key=lambda each: each.share, default=None
        ),
        not_replayed=[index.indicator for index, _ in a.computed() if not index.replayed],
        lags=any(series.publication_lag for series in a.definition.series.values()),
        chart=plot(a, "replay", Panels(panels, 4 if len(panels) > 6 else 3), *places) if panels else None,
        episodes=[(labels[months[0]], months) for months in a.episodes],
        scored=scored,
        unscored=[indicator for indicator, each in signals if not isinstance(each, Signal)],
        thin=most < FEWEST_FOR_CONFIDENCE,
        most_episodes=most,
        robustness=_robustness(a),
        sources=sources(a, *places),
    )


def _replayed(record: Record) -> Replayed:
    table, regraded = record.table, record.regraded
    revision = (table["value"] - table["value_today"]).abs().mean()
    counts = len(regraded), int(regraded.sum())
    return Replayed(
        record.gauge.indicator, table.index[0], *counts, regraded.mean(), revision, record.refused
    )


def _lines(a: Analysis, record: Record) -> Lines:
    lines = record.table[["value", "value_today"]].set_axis(
        [term("labels.at_the_time"), term("labels.today")], axis=1
    )
    lines = lines.reindex(pd.period_range(lines.index[0], lines.index[-1]))
    return Lines(lines, record.gauge.indicator.digits, episodes=a.episodes)


def _scored(indicator: Indicator, signal: Signal) -> Scored:
    area = signal.auroc if signal.auroc_stands else None
    return Scored(
        indicator=indicator,
        auroc=area,
        against_chance="better"
        if area and area.lower > 0.5
        else "worse"
        if area and area.upper < 0.5
        else None,
        episodes=signal.episodes,
        hits=signal.hits,
        false_alarms=signal.false_alarms,
        calm_quarters=signal.calm_quarters,
        lead=median(signal.leads) if signal.leads else None,
    )


def _robustness(a: Analysis) -> RobustnessTable | None:
    if (found := a.robustness) is None or a.headline is None:
        return None
    name, grade = a.headline.indicator.id, found.base.grade
    inputs = {each.key: each for each in a.described[name].inputs(a.indices.results[name])}
    without = {
        key: Without(inputs[key].settings.label, variant, is_weak_beta(a, inputs[key]))
        for key, variant in found.without.items()
        if key in inputs
    }
    return RobustnessTable(
        indicator=a.headline.indicator,
        base=found.base,
        weightings=found.weightings,
        other_weightings={key: each for key, each in found.weightings.items() if each.grade != grade},
        without=list(without.values()),
        decisive=without.get(found.decisive[0]) if found.decisive else None,
        needs_no_variable=all(each.grade == grade for each in found.without.values() if each),
    )
