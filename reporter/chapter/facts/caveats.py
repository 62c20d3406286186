"""Trouble in the data that bears on a verdict. It is told beside the verdict, in every output."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.readings import Reading
from reporter.banks.doubts import out_of_scale
from reporter.chapter.facts.markets import Market, currency, traces
from reporter.chapter.facts.quantities import Quantity, beside, move, percentage, relative
from reporter.chapter.facts.sources import series_behind, series_label, soundness_places
from reporter.definition.overrides import verdict_key
from reporter.indices.credit_gap import CreditGapIndex
from reporter.inputs.formulas.registry import Values
from reporter.inputs.slips import find_slips
from reporter.toolkit.once import once

_YEAR, _THREE_YEARS = 4, 12
_LOW, _MODERATE = 2, 3
_FAR_BEYOND_USUAL, _CRASH, _MUCH_OF_A_RISE = 3.5, 15, 1 / 3


@dataclass(frozen=True)
class Caveat:
    """Each kind has the fields that its sentence in `chapter/caveats.md.j2` needs.

    It `doubts` the grade if that may be wrong for it. It is `unwarned` if no warning about the files tells
    the analyst, who has not yet overridden the grade.
    """

    kind: Literal[
        "stuck",
        "rescaled",
        "unseen",
        "episode",
        "absent",
        "failed",
        "estimated",
        "late",
        "units",
        "inflation",
        "shrinking",
        "depreciation",
        "corrected",
    ]
    labels: list[str] = field(default_factory=list)
    period: pd.Period | None = None
    size: Quantity | None = None
    count: int = 0
    market: Market | None = None
    doubts: bool = True
    unwarned: bool = False


@once
def caveats(a: Analysis, verdict: str) -> list[Caveat]:
    reading = a.verdicts.get(verdict)
    found = list(_of_banks(a)) if verdict == "banks" else []
    if reading:
        found += _slips(a, verdict, reading)
        found += {"stress": _of_stress, "credit": _of_credit}.get(verdict, lambda *_: [])(a, reading)
        found += _corrected(a, verdict, reading)
    return found


def _slips(a: Analysis, verdict: str, reading: Reading) -> Iterator[Caveat]:
    """A price that stands still reads as calm, and a change of units as a crash or a boom."""
    places = [index.place for index in a.described.values() if index.verdict == verdict]
    if verdict == "banks":
        places = soundness_places(a)
    stuck: dict[str, pd.Period] = {}
    broken: dict[str, pd.Period] = {}
    for name in series_behind(a, *places):
        values = a.data.series(name)
        if start := rescaled(values, reading.period - _THREE_YEARS):
            broken[series_label(a, name)] = start
        elif (
            verdict == "stress"
            and values.ndim == 1
            and len(values)
            and values.index[-1].asfreq("Q") >= reading.period
        ):
            stuck |= {
                series_label(a, name): slip.period for slip in find_slips(values) if slip.kind == "stuck"
            }
    if stuck:
        # It can only understate stress.
        last = max(stuck.values(), key=lambda period: period.end_time)
        yield Caveat("stuck", list(stuck), last, doubts=(reading.computed_grade or 0) <= _MODERATE)
    if broken:
        yield Caveat("rescaled", list(broken), max(broken.values(), key=lambda period: period.end_time))


def rescaled(values: Values, after: pd.Period) -> pd.Period | None:
    """When it last changed scale, if after that quarter. A rate that leaves zero for old levels has not."""
    slips = find_slips(values) if values.ndim == 1 and len(values) else []
    starts = [slip.period for slip in slips if slip.kind == "rescaled" and slip.period]
    for start in (start for start in reversed(starts) if start.asfreq("Q") > after):
        if not values[: start - 1].min() <= values[start] <= values[: start - 1].max():
            return start
    return None


def _of_stress(a: Analysis, reading: Reading) -> Iterator[Caveat]:
    """Ranks cannot tell a broken peg from an ordinary record, and an average dilutes one market."""
    grade = max(reading.computed_grade or 0, reading.grade or 0)
    for each in [*traces(a, reading.period), *currency(a, reading.period)] if grade <= _MODERATE else []:
        if (market := each.quarterly) and _crashed(market) and each.worsened_since(market.move.then):
            yield Caveat("unseen", market=market, unwarned=not reading.override)
            break
    months = pd.period_range(a.quarter.asfreq("M", "start"), periods=3)
    known = [
        each.label
        for each in a.definition.episodes
        if months.isin(pd.period_range(each.start, each.end, freq="M")).any()
    ]
    if known and grade <= _LOW and reading.period == a.quarter:
        yield Caveat("episode", known, unwarned=not reading.override)


def _crashed(market: Market) -> bool:
    return bool(market.change and market.change.value >= _CRASH and market.move.multiple >= _FAR_BEYOND_USUAL)


def _of_banks(a: Analysis) -> Iterator[Caveat]:
    if (found := a.resilience) is None:
        return
    accounts = found.accounts
    for short in (True, False):
        if absent := [each for each in found.absent if each.short == short]:
            share = percentage(100 * sum(each.share for each in absent))
            yield Caveat("failed" if short else "absent", [], accounts.period, share, len(absent))
    if accounts.weights_of:
        yield Caveat("estimated", period=accounts.weights_of)
    if accounts.late or accounts.newest.amounts["capital"].index[-1] > accounts.period:
        yield Caveat("late", period=accounts.period)
    odd = {bank for (_, bank), shares in out_of_scale(accounts).items() if accounts.period in shares.index}
    if odd:
        yield Caveat("units", count=len(odd))


def _of_credit(a: Analysis, reading: Reading) -> Iterator[Caveat]:
    """What can lift the ratio of credit to GDP with no new lending."""
    index = next(each for each in a.described.values() if isinstance(each, CreditGapIndex))
    if growth := index.runaway_growth(a.data):
        yield Caveat("inflation", size=percentage(growth))
        return
    ratio = index.levels(a.data).get("credit", pd.Series(index=pd.PeriodIndex([], freq="Q")))
    if not (made := move(ratio.loc[: reading.period], _YEAR)) or made.way != "up":
        return
    fall = 0 if a.policy.growth is None else -a.policy.growth.get(made.period, 0)
    if fall >= _MUCH_OF_A_RISE * relative(made).value:
        yield Caveat("shrinking", period=made.period, size=beside(fall, 0, 1, "%"), doubts=False)
    for each in currency(a, made.period):
        year = each.market(_YEAR)
        if year and year.change and year.move.way == "up" and year.change.value >= _CRASH:
            yield Caveat("depreciation", period=made.period, size=year.change, doubts=False)


def _corrected(a: Analysis, verdict: str, reading: Reading) -> Iterator[Caveat]:
    """A change of grade since the last edition may be the rule's, and not the economy's."""
    revision = a.revisions.indicators.get(verdict_key(verdict)) if a.revisions else None
    last = reading.published.period if reading.published else None
    if revision and last and (grade := revision.by_rule.get(pd.Period(last))):
        yield Caveat("corrected", count=grade, doubts=False)
