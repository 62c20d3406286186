"""The credit verdict, the levels of credit behind it, and what may be said of policy."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.policy import HIGH
from reporter.assessment.readings import Reading
from reporter.assessment.verdicts.credit import CrisisRecord
from reporter.chapter.facts.caveats import caveats
from reporter.chapter.facts.quantities import Move, Quantity, beside, move, relative, unit_beside, way_of
from reporter.chapter.facts.readings import Graded, graded
from reporter.indices.credit_gap import CreditGapIndex
from reporter.indices.description import Indicator
from reporter.toolkit.once import once
from reporter.toolkit.terms import term

_YEAR, _TWO_YEARS, _THREE_YEARS, _SIX_YEARS = 4, 8, 12, 24
_UNWOUND = 0.1
"""The share of its peak that a level must have lost."""


@dataclass(frozen=True)
class Level:
    """A ratio to GDP or a price, over some quarters. A price has a `change` in per cent."""

    label: str
    move: Move
    change: Quantity | None


@dataclass(frozen=True)
class Gap:
    """`size` has no sign. `buffer` is the Basel guide's, and `basel` is false for another threshold."""

    now: Graded
    side: Literal["up", "down", "flat"]
    size: Quantity
    threshold: float
    wide: bool
    buffer: Quantity
    basel: bool


@dataclass(frozen=True)
class Advice:
    """What bars any tightening: a quarter in which markets were `stressed`, or a `fall` in real GDP."""

    may_tighten: bool
    stressed: pd.Period | None
    fall: Quantity | None
    fall_period: pd.Period | None
    credit_driven: list[Indicator]


@dataclass(frozen=True)
class Credit:
    """`cause` is the key of the indicator that did most to set the verdict: a level's, or "gap".

    `followed` is the per cent of readings at the calculated grade that a crisis followed. The verdict is
    `narrow` if the credit is a stand-in for all credit, and `thin` without household credit or house prices.

    `three_years` end with the verdict. `bust` is the level whose fall over the year shows a boom unwinding,
    and `boom` the last quarter at grade 4 or 5. The `odds` of a crisis are not given in a bust, nor in or
    soon after a crisis.
    """

    now: Graded | None
    cause: str | None
    label: str
    ratio: Quantity | None
    period: pd.Period | None
    yearly: dict[str, Level]
    three_years: dict[str, Level]
    gap: Gap | None
    record: CrisisRecord
    followed: int | None
    narrow: bool
    thin: bool
    advice: Advice
    bust: Level | None
    boom: pd.Period | None
    odds: bool
    doubted: bool
    series: list[tuple[str, str, pd.Series]] = field(metadata={"stored": False})


@once
def credit(a: Analysis) -> Credit | None:
    index = next((each for each in a.described.values() if isinstance(each, CreditGapIndex)), None)
    if index is None:
        return None
    levels, labels = index.levels(a.data), {"credit": index.settings.label}
    labels |= {"household": term("labels.household_credit"), "house_prices": term("labels.real_house_prices")}
    units = {key: unit_beside(label, term("labels.per_cent_gdp")) for key, label in labels.items()}
    units["house_prices"] = ""

    def over(quarters: int, end: pd.Period | None = None) -> dict[str, Level]:
        found = {key: _level(labels[key], units[key], own.loc[:end], quarters) for key, own in levels.items()}
        return {key: level for key, level in found.items() if level}

    now, cause, record, followed = None, None, CrisisRecord(), None
    bust, boom, doubted = None, None, any(each.doubts for each in caveats(a, "credit"))
    if reading := a.verdicts.get("credit"):
        now, scores = graded(reading), a.evidence["credit"].parts.iloc[-1].dropna()
        cause = scores.idxmax() if reading.value > 0 else scores.idxmin()
        followed = {4: record.high, 5: record.significant}.get(reading.computed_grade or 0, record.low)
        boom = _last_high(reading)
        if boom and 0 < (now.period - boom).n <= _SIX_YEARS:
            lost = [key for key, own in levels.items() if _off_its_peak(own.loc[boom - _YEAR : now.period])]
            falls = [
                it for key, it in over(_YEAR, now.period).items() if key in lost and it.move.way == "down"
            ]
            bust = max(falls, key=lambda each: each.move.multiple, default=None)
    crises = [_last_high(a.verdicts[name]) for name in ("stress", "banks") if name in a.verdicts]
    ratio = levels.get("credit")
    return Credit(
        now=now,
        cause=cause,
        label=labels["credit"],
        ratio=None if ratio is None else Quantity(ratio.iloc[-1], 1, units["credit"]),
        period=None if ratio is None else ratio.index[-1],
        yearly=over(_YEAR),
        three_years=over(_THREE_YEARS, now.period if now else None),
        gap=_gap(a, index),
        record=record,
        followed=followed,
        narrow=bool(index.settings.stand_in),
        thin=len(levels) < 2,
        advice=_advice(a),
        bust=bust,
        boom=boom,
        odds=not (doubted or bust) and not any(last and last >= a.quarter - _TWO_YEARS for last in crises),
        doubted=doubted,
        series=[(labels[key], units[key], own) for key, own in levels.items()],
    )


def _off_its_peak(values: pd.Series) -> bool:
    return len(values) > 0 and bool(values.iloc[-1] <= (1 - _UNWOUND) * values.max())


def _last_high(reading: Reading) -> pd.Period | None:
    grades = reading.gauge.grades
    return reading.period if (reading.grade or 0) >= HIGH else max(grades.index[grades >= HIGH], default=None)


def _level(label: str, unit: str, values: pd.Series, quarters: int) -> Level | None:
    if (made := move(values, quarters, unit, 1)) is None:
        return None
    if unit or not (logs := move(100 * np.log(values), quarters, digits=1)):
        return Level(label, made, None)
    return Level(label, replace(made, way=logs.way, size=logs.size), relative(made))


def _gap(a: Analysis, index: CreditGapIndex) -> Gap | None:
    if (reading := a.readings.get(index.indicator.id)) is None:
        return None
    method, threshold = index.method(a.indices.results[index.indicator.id]), index.settings.threshold
    size = beside(reading.value, threshold, 1)
    return Gap(
        now=graded(reading),
        side=way_of(reading.value, 0, size.digits),
        size=replace(size, value=abs(size.value)),
        threshold=threshold,
        wide=reading.value > threshold,
        buffer=beside(method.buffer, 0, 2, "%"),
        basel=method.basel,
    )


def _advice(a: Analysis) -> Advice:
    policy, growth = a.policy, a.policy.growth if a.policy.shrinking else None
    return Advice(
        may_tighten=policy.may_tighten,
        stressed=policy.stressed,
        fall=None if growth is None else beside(-growth.iloc[-1], 0, 1, "%"),
        fall_period=None if growth is None else growth.index[-1],
        credit_driven=[a.indicators[name] for name in policy.credit_driven],
    )
