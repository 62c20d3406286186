"""One page for the policymaker: the verdicts, and a few messages in the data's own units."""

from dataclasses import dataclass, replace

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.facts.banks import Banks, banks
from reporter.chapter.facts.credit import Credit, credit
from reporter.chapter.facts.markets import Market
from reporter.chapter.facts.plots import Plot, history_plot
from reporter.chapter.facts.readings import Graded, Measure, Unavailable, graded, measures, unavailable
from reporter.chapter.facts.shocks import Shocks, shocks
from reporter.chapter.facts.sources import inputs_of
from reporter.chapter.facts.stress import Stress, stress
from reporter.chapter.facts.warnings import Unusual, unusual
from reporter.chapter.sections import outlook_tile

_FEWEST_MESSAGES, _IN_A_MESSAGE, _MOST_WARNINGS = 3, 2, 3


@dataclass(frozen=True)
class Messages:
    """What the messages are about. Each list of `markets` is one, as is each spare and each other field."""

    markets: list[list[Market]]
    banks: list[Measure]
    credit: bool
    crises: bool
    unusual: list[Unusual]
    spare_markets: list[Market]
    spare_measures: list[Measure]
    spare_history: bool


@dataclass(frozen=True)
class Overview:
    """`lead` is the first graded index, for a report that can make no verdict."""

    stress: Stress | None
    banks: Banks | None
    test: Shocks | None
    credit: Credit | None
    outlook: object
    lead: Graded | None
    messages: Messages
    unavailable: list[Unavailable]
    chart: Plot | None
    cut_off: pd.Period
    lagging: bool


def facts(a: Analysis) -> Overview:
    markets, soundness, lending = stress(a), banks(a), credit(a)
    chart = None
    if reading := a.verdicts.get("stress"):
        places = [index.place for index, _ in a.computed() if index.verdict == "stress"]
        chart = history_plot(a, "stress_verdict", reading, *places, bare=True)
    readings = [*a.readings.values(), *a.verdicts.values()]
    return Overview(
        stress=markets,
        banks=soundness,
        test=shocks(a.resilience) if a.resilience else None,
        credit=lending,
        outlook=outlook_tile.facts(a),
        lead=graded(a.headline) if a.headline and not a.verdicts else None,
        messages=_messages(a, markets, soundness, lending),
        unavailable=unavailable(a),
        chart=chart,
        cut_off=a.quarter.asfreq("D", "end"),
        lagging=any(each.period.asfreq("D", "end") < a.quarter.asfreq("D", "end") for each in readings),
    )


def _messages(a: Analysis, stress: Stress | None, banks: Banks | None, credit: Credit | None) -> Messages:
    every = stress.markets if stress else []
    first = every[:_IN_A_MESSAGE]
    second = [each for each in every[_IN_A_MESSAGE:] if each.move.way != "flat"][:_IN_A_MESSAGE]
    ratios = banks.yearly[:_IN_A_MESSAGE] if banks else []
    lending = bool(credit and credit.ratio)
    crises = bool(credit and credit.now and (credit.now.computed_grade or 0) > 3)
    quoted = {each.move.now.value for each in ratios}
    warnings = [
        replace(each, cause=None) if each.cause and each.cause.move.now.value in quoted else each
        for each in unusual(a)
    ]
    warnings = sorted(warnings, key=lambda each: not (each.cause and each.cause.quotable))[:_MOST_WARNINGS]
    count = sum(map(bool, (first, ratios, lending, crises, warnings)))
    in_crisis = bool(stress and stress.now.level == "high" and any(m.move.size == "sharp" for m in second))
    if not (count < _FEWEST_MESSAGES or (in_crisis and count == _FEWEST_MESSAGES)):
        second = []
    room = max(_FEWEST_MESSAGES - count - bool(second), 0)
    yearly = [market for each in (stress.traced if stress else []) if (market := each.market(4))][:room]
    said = {each.label for each in [*ratios, *(warning.cause for warning in warnings)] if each}
    inputs = [each for index, _ in a.computed() if index.verdict != "stress" for each in inputs_of(a, index)]
    others = {each.label: each for each in measures(inputs if room else [], 4) if each.label not in said}
    spare = list(others.values())[: room - len(yearly)]
    history = bool(stress) and room > len(yearly) + len(spare)
    return Messages(
        [m for m in (first, second) if m], ratios, lending, crises, warnings, yearly, spare, history
    )
