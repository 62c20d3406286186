"""Whether the banks could absorb a shock: their soundness ratios, and the stress test."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from reporter.analysis import Analysis
from reporter.banks.resilience import Resilience
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.facts.banks import ratio_inputs
from reporter.chapter.facts.plots import Plot, plot, recent
from reporter.chapter.facts.quantities import Quantity, beside, quantity, share_below
from reporter.chapter.facts.readings import Measure, measure, measures
from reporter.chapter.facts.shocks import Shocks, shocks
from reporter.chapter.facts.sources import Credits, sources
from reporter.indices.description import Input
from reporter.toolkit.terms import term

_YEARS_SHOWN = 10


@dataclass(frozen=True)
class RatioRow:
    """`yearly` is None without a value a year before.

    `below` is the share of earlier quarters that were lower. It is no `extreme` if it equals one of them.
    """

    key: str
    label: str
    now: Quantity
    period: pd.Period
    first: pd.Period
    yearly: Measure | None
    below: float
    extreme: Literal["highest", "lowest"] | None
    constant: bool


@dataclass(frozen=True)
class ResilienceSection:
    """`moved` is the ratio that moved most over the year.

    `by_bank` is empty unless the definition asks for it. It has each bank's capital ratio by shock, starting
    with the one before any.
    """

    test: Shocks
    ratios: list[RatioRow]
    moved: Measure | None
    chart: Plot
    has_spread: bool
    by_bank: dict[str, dict[str, Quantity]]
    sources: Credits


def facts(a: Analysis) -> ResilienceSection | None:
    if (found := a.resilience) is None:
        return None
    inputs = ratio_inputs(found)
    panels = {f"{each.settings.label}, {each.settings.unit}": _lines(a, found, each) for each in inputs}
    return ResilienceSection(
        test=shocks(found),
        ratios=[_ratio(each) for each in inputs],
        moved=next(iter(measures(inputs, 4)), None),
        chart=plot(a, "bank_ratios", Panels(panels, 3 if len(panels) > 4 else len(panels)), "banks"),
        has_spread=any(chart.ranges for chart in panels.values()),
        by_bank=_by_bank(found) if found.settings.by_bank else {},
        sources=sources(a, "banks"),
    )


def _ratio(each: Input) -> RatioRow:
    values, yearly = each.values, measure(each, 4)
    now = yearly.move.now if yearly else quantity(values.iloc[-1], each.settings.unit)
    below, above = share_below(values), share_below(-values)
    extreme: Literal["highest", "lowest"] | None = (
        "highest" if below == 1 else "lowest" if above == 1 else None
    )
    period, first = values.index[-1], values.index[0]
    return RatioRow(
        each.key, each.settings.label, now, period, first, yearly, below, extreme, below == above == 0
    )


def _lines(a: Analysis, found: Resilience, each: Input) -> Lines:
    system, spread = recent(each.values, _YEARS_SHOWN), found.ratios[each.key].spread()
    ranges = {} if spread is None else {term("labels.spread_across_banks"): spread.reindex(system.index)}
    return Lines(system.to_frame(term("labels.system")), 1, ranges=ranges, episodes=a.episodes)


def _by_bank(found: Resilience) -> dict[str, dict[str, Quantity]]:
    table: dict[str, dict[str, Quantity]] = {}
    for shock, outcome in {"start": found.test.start, **found.test.outcomes}.items():
        for bank, ratio in () if outcome.banks is None else outcome.banks["after"].items():
            table.setdefault(bank, {})[shock] = beside(ratio, found.settings.minimum_capital, 1)
    return dict(sorted(table.items()))
