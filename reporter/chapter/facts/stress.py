"""The stress verdict, with what lies behind it."""

from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.policy import HIGH
from reporter.chapter.facts.caveats import caveats
from reporter.chapter.facts.markets import Market, Trace, is_weak_beta, traces
from reporter.chapter.facts.quantities import has_unit
from reporter.chapter.facts.readings import Graded, graded
from reporter.indices.description import Indicator
from reporter.toolkit.once import once

_MOST_CAUSES = 2
_STRAINED, _PUSHED, _EASED, _CLOSE = 0.75, 0.25, 0.25, 0.75
"""Standard deviations: of an input, of its change, of the fall from a peak, and between two indices."""
_GRADES_APART, _LONG_RECORD, _A_YEAR_AND_A_MONTH = 2, 36, 13
_WIDER = 1.2


@dataclass(frozen=True)
class Cause:
    """ "calm" is smaller swings. An "earlier_move" left a price far from its peak, and "high" is a level."""

    kind: Literal["rise", "fall", "jump", "drop", "swings", "calm", "earlier_move", "high"]
    label: str


@dataclass(frozen=True)
class Disagreement:
    """Two indices two grades or more apart. They are `close` if only their scales part them.

    `lifted_by` is the input that adds most to the higher, and `lowered_by` takes most from the lower.
    """

    higher: Indicator
    higher_grade: int
    lower: Indicator
    lower_grade: int
    close: bool
    lifted_by: str | None
    lowered_by: str | None


@dataclass(frozen=True)
class Stress:
    """`causes` are of the level where the verdict is high or has not moved, and otherwise of the move.

    It is `quiet` unless it rose, a market moved sharply or an index was high in any month. `peak` is the
    quarter's worst month, if stress eased after it. `high_since` starts the present spell at grade 4 or 5,
    and `last_high` ends the one before. `markets` come in the order of their part in the story.

    It is `held` above what the indices give by last quarter's grade, and `doubted` if a caveat bears on it.
    `worsening` is a price that went far the wrong way though the indices fell. It is set `by_mean` if the
    quarter as a whole was clearly worse than its last month.
    """

    now: Graded
    explains: Literal["level", "move"]
    causes: list[Cause]
    quiet: bool
    peak: pd.Period | None
    last_month: pd.Period
    high_since: pd.Period | None
    last_high: pd.Period | None
    lately_high: bool
    first: pd.Period
    long_record: bool
    markets: list[Market]
    disagreement: Disagreement | None
    held: bool
    by_mean: bool
    doubted: bool
    worsening: Market | None
    traced: list[Trace] = field(metadata={"stored": False})


@once
def stress(a: Analysis) -> Stress | None:
    if (reading := a.verdicts.get("stress")) is None:
        return None
    now, months = graded(reading), a.evidence["stress"].mean
    within = months[months.index.asfreq("Q") == now.period]
    high = reading.gauge.grades >= HIGH
    sign = 0 if high.iloc[-1] else {"worse": 1, "better": -1, "flat": 0}[now.trend]
    every, before = traces(a, now.period), (now.period - 1).asfreq("M", "end")
    worsened = (each.quarterly for each in every if now.risk == "better" and each.worsened_since(before))
    worsening = next((market for market in worsened if market and market.move.size != "slight"), None)
    sign = 0 if worsening else sign
    ranked = sorted(every, key=lambda each: -(sign * each.push if sign else each.level))
    causes = _distinct([(each, cause) for each in ranked if (cause := _cause(each, sign))])[:_MOST_CAUSES]
    causes.sort(key=lambda pair: (not _has_numbers(pair[0]), -_size(pair[0])))
    traced = _in_order(ranked, [each.label for each, _ in causes])
    calm = high.index[~high]
    markets = [market for each in traced if (market := each.quarterly)]
    indices = [a.readings[name] for name in a.evidence["stress"].parts if name in a.readings]
    flared = any((each.gauge.grade_at(each.peak_period) or 0) >= HIGH for each in indices)
    doubted = any(each.doubts for each in caveats(a, "stress"))
    eased = within.max() - within.iloc[-1] > _EASED and not any(
        each.worsened_since(month) for each in every for month in within.loc[within.idxmax() :].index
    )
    return Stress(
        now=now,
        explains="move" if sign else "level",
        causes=[cause for _, cause in causes],
        quiet=not (
            now.risk == "worse"
            or flared
            or doubted
            or high.iloc[-3:].any()
            or any(each.move.size == "sharp" for each in markets)
        ),
        peak=within.idxmax() if high.iloc[-1] and eased else None,
        last_month=within.index[-1],
        high_since=(calm[-1] + 1 if len(calm) else high.index[0]) if high.iloc[-1] else None,
        last_high=high.index[high][-1] if high.any() and not high.iloc[-1] else None,
        lately_high=bool(not high.iloc[-1] and high.iloc[-3:].any()),
        first=high.index[0],
        long_record=len(high) >= _LONG_RECORD,
        markets=markets,
        disagreement=_disagreement(a),
        held=a.evidence["stress"].unfloored != now.computed_grade,
        by_mean=bool(within.mean() - within.iloc[-1] > _EASED),
        doubted=doubted,
        worsening=worsening,
        traced=traced,
    )


def _in_order(traced: list[Trace], causes: list[str]) -> list[Trace]:
    """One for each series: those that moved and have numbers first, then the causes, then the largest moves.

    Of a price's several inputs, a swing is the last choice, since it cannot tell which way is bad.
    """

    def place(each: Trace) -> tuple[bool, bool, bool, float]:
        made = each.quarterly
        order = each.label not in causes
        return not (made and made.eventful), not _has_numbers(each), order, -_size(each)

    chosen = {each.label: each for each in sorted(traced, key=lambda each: each.role != "swing")}
    return sorted(chosen.values(), key=place)


def _size(each: Trace) -> float:
    return each.quarterly.move.multiple if each.quarterly else 0


def _has_numbers(each: Trace) -> bool:
    return each.is_price or has_unit(each.unit)


def _distinct(pairs: list[tuple[Trace, Cause]]) -> list[tuple[Trace, Cause]]:
    """The first for each series, unless a later one is a plain rise or fall, which tells a reader more."""
    found: dict[str, tuple[Trace, Cause]] = {}
    for each, cause in pairs:
        _, earlier = found.setdefault(each.label, (each, cause))
        if cause.kind in ("rise", "fall") and earlier.kind not in ("rise", "fall"):
            found[each.label] = each, cause
    return list(found.values())


def _cause(each: Trace, sign: int) -> Cause | None:
    """`sign` is 1 or -1 to explain a move in stress, and 0 to explain its level."""
    if (market := each.quarterly) is None or (sign * each.push < _PUSHED if sign else each.level < _STRAINED):
        return None
    way, made = {"up": 1, "down": -1, "flat": 0}[market.move.way], market.move
    size = market.change.value if market.change else abs(made.now.value - made.before.value)
    large = made.size != "slight" and each.is_large(size)
    if each.role == "swing" and sign >= 0 and large and made.size == "sharp" and way == each.adverse:
        return Cause("jump" if way > 0 else "drop", each.label)
    if each.role == "swing":
        return Cause("calm" if sign < 0 else "swings", each.label) if _swung(each, sign) else None
    if way * each.adverse == (sign or 1) and large:
        return Cause("rise" if way > 0 else "fall", each.label)
    if sign or each.role == "change":
        return None
    if each.role == "loss":
        year = each.adverse * each.scaled(each.values).iloc[-_A_YEAR_AND_A_MONTH:]
        return Cause("earlier_move", each.label) if each.is_large(year.iloc[-1] - year.min()) else None
    return Cause("high", each.label)


def _swung(each: Trace, sign: int) -> bool:
    """A model of volatility lags, so the swings must show in the quarter's own prices."""
    if len(each.swings) < 2:
        return False
    before, now = each.swings.iloc[-2:]
    less, more = (now, before) if sign < 0 else (before if sign else each.swings.median(), now)
    return bool(more > _WIDER * less and each.is_large(more))


def _disagreement(a: Analysis) -> Disagreement | None:
    parts = a.evidence["stress"].parts
    grades = {
        name: grade for name in parts if name in a.readings and (grade := a.readings[name].computed_grade)
    }
    if len(grades) < 2 or max(grades.values()) - min(grades.values()) < _GRADES_APART:
        return None
    higher, lower = max(grades, key=grades.__getitem__), min(grades, key=grades.__getitem__)

    def furthest(name: str, sign: int) -> str | None:
        inputs = a.described[name].inputs(a.indices.results[name])
        scores = [
            (sign * e.score.iloc[-1], e) for e in inputs if e.score is not None and not is_weak_beta(a, e)
        ]
        size, found = max(scores, key=lambda pair: pair[0], default=(0, None))
        return found.settings.label if found and size > 0 else None

    close = parts[higher].dropna().iloc[-1] - parts[lower].dropna().iloc[-1] < _CLOSE
    return Disagreement(
        *(a.indicators[higher], grades[higher], a.indicators[lower], grades[lower]),
        close=bool(close),
        lifted_by=furthest(higher, 1),
        lowered_by=furthest(lower, -1),
    )
