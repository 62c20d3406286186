"""One page for the policymaker: the verdicts, and a few messages in the data's own units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.facts.banks import Banks, banks
from reporter.chapter.facts.caveats import caveats
from reporter.chapter.facts.credit import Credit, Level, credit
from reporter.chapter.facts.markets import Market
from reporter.chapter.facts.movers import Contraction, Mover, contraction, movers
from reporter.chapter.facts.plots import Plot, history_plot
from reporter.chapter.facts.readings import Graded, Measure, Unavailable, graded, measures, unavailable
from reporter.chapter.facts.shocks import Shocks, shocks
from reporter.chapter.facts.sources import inputs_of
from reporter.chapter.facts.stress import Stress, stress
from reporter.chapter.facts.warnings import Unusual, unusual
from reporter.chapter.sections import outlook_tile

_FEWEST_MESSAGES, _IN_A_MESSAGE, _MOST_WARNINGS, _MOST_MOVERS = 3, 2, 3, 4


@dataclass(frozen=True)
class Messages:
    """What the messages are about. Each list of `markets` is one, as is each spare and each other field.

    `movers` are the most unusual moves that no other message tells, and share one with a `contraction`. The
    odds of `crises` share the one on credit. `order` names the first four, the most unusual first. House
    prices come first in the one on credit if they moved and credit hardly did.
    """

    order: list[str]
    movers: list[Mover]
    contraction: Contraction | None
    markets: list[list[Market]]
    banks: list[Measure]
    credit: bool
    prices_first: bool
    crises: bool
    unusual: list[Unusual]
    spare_markets: list[Market]
    spare_measures: list[Measure]
    spare_history: bool


@dataclass(frozen=True)
class Overview:
    """`lead` is the first graded index, for a report that can make no verdict.

    The verdicts that have no facts of their own here are the `others`, each with a template for its tile.
    """

    others: dict[str, Graded]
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
        others={name: graded(it) for name, it in a.verdicts.items() if name not in Overview.__annotations__},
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
    ranked, shrinking = movers(a, banks.inputs if banks else []), contraction(a)
    oddity = {(each.measure.label, each.yearly): each.oddity for each in ranked}
    broken = {
        label
        for name in a.verdicts
        for it in caveats(a, name)
        if it.kind == "rescaled"
        for label in it.labels
    }
    sound = [each for each in stress.markets if each.label not in broken] if stress else []
    every = sorted(sound, key=lambda each: -oddity.get((each.label, False), 0))
    first = [each for each in every[:_IN_A_MESSAGE] if each.move.way != "flat" or each.eventful] or every[:1]
    second = [each for each in every[_IN_A_MESSAGE:] if each.move.way != "flat"][:_IN_A_MESSAGE]
    ratios = _ratios(banks, oddity) if banks else []
    untold = _untold(ranked, first, ratios, credit)
    lending = bool(credit and credit.ratio and not credit.doubted)
    large = [key for key, it in credit.yearly.items() if it.move.size != "slight"] if credit else []
    prices_first = "house_prices" in large and "credit" not in large
    crises = bool(credit and credit.odds and credit.now and (credit.now.computed_grade or 0) > 3)
    told = [*ratios, *(each.measure for each in untold)]
    quoted, moved = {each.move.now.value for each in told}, [(each.measure.key,) for each in untold]
    warnings = [
        replace(each, cause=None)
        if each.cause and (each.cause.move.now.value in quoted or each.series in moved)
        else each
        for each in unusual(a)
    ]
    warnings = sorted(warnings, key=lambda each: not (each.cause and each.cause.quotable))[:_MOST_WARNINGS]
    count = sum(map(bool, (untold or shrinking, first, ratios, lending, warnings)))
    in_crisis = bool(stress and stress.now.level == "high" and any(m.move.size == "sharp" for m in second))
    if not (count < _FEWEST_MESSAGES or (in_crisis and count == _FEWEST_MESSAGES)):
        second = []
    room = max(_FEWEST_MESSAGES - count - bool(second), 0)
    said = {each.label for each in [*told, *(warning.cause for warning in warnings)] if each} | broken
    yearly, spare = _spares(
        a, stress, said | {e.settings.label for e in banks.inputs} if banks else said, room
    )
    history = bool(stress) and room > len(yearly) + len(spare)

    def weight(it: Market | Measure | Level | None, yearly: bool) -> float:
        flat = not it or (it.move.way == "flat" and not getattr(it, "eventful", False))
        return oddity.get((it.label, yearly), 0) if it and not flat else -1

    weights = {
        "movers": math.inf if shrinking and shrinking.deep else untold[0].oddity if untold else 1,
        "markets": weight(next(iter(first), None), False),
        "banks": weight(next(iter(ratios), None), True),
        "credit": max(
            weight(credit.yearly.get("house_prices" if prices_first else "credit") if credit else None, True),
            *(each.oddity for each in ranked if _is_of(credit, each)),
            -1,
        ),
    }
    order, markets = sorted(weights, key=lambda name: -weights[name]), [m for m in (first, second) if m]
    return Messages(
        order,
        untold,
        shrinking,
        markets,
        ratios,
        lending,
        prices_first,
        crises,
        warnings,
        yearly,
        spare,
        history,
    )


def _ratios(banks: Banks, oddity: Mapping[tuple[str, bool], float]) -> list[Measure]:
    """Where banks are in trouble, what has worsened comes first, however unusual their gains."""
    weak = banks.now.level == "high"
    found = [each for each in banks.yearly if each.quotable and each.move.way != "flat"] or banks.yearly[:1]
    found.sort(key=lambda each: (weak and each.risk != "worse", -oddity.get((each.label, True), 0)))
    return found[:_IN_A_MESSAGE]


def _untold(
    ranked: list[Mover], markets: list[Market], ratios: list[Measure], credit: Credit | None
) -> list[Mover]:
    """A market's year is told beside its quarter only if it is the most unusual move of all."""
    labels = {each.label for each in ratios}
    labels |= {m.label for m in markets} - {each.measure.label for each in ranked[:1] if each.yearly}
    found = [e for e in ranked[:_MOST_MOVERS] if e.measure.label not in labels and not _is_of(credit, e)]
    return found[:_IN_A_MESSAGE]


def _is_of(credit: Credit | None, mover: Mover) -> bool:
    """Whether the message on credit tells this series, under a label of its own."""
    told = [it for key, it in credit.yearly.items() if key != "household"] if credit else []
    return any(it.move.now.value == mover.measure.move.now.value for it in told)


def _spares(
    a: Analysis, stress: Stress | None, said: set[str], room: int
) -> tuple[list[Market], list[Measure]]:
    """Moves over the year, to fill a page that has too few messages."""
    traced = [each for each in (stress.traced if stress else []) if each.label not in said]
    years = [(market, each.quarterly) for each in traced if (market := each.market(4))]
    yearly = [
        year for year, last in years if not (last and year.change and str(year.change) == str(last.change))
    ]
    yearly = yearly[:room]
    inputs = [each for index, _ in a.computed() if index.verdict != "stress" for each in inputs_of(a, index)]
    others = {each.label: each for each in measures(inputs if room else [], 4) if each.label not in said}
    return yearly, list(others.values())[: room - len(yearly)]
