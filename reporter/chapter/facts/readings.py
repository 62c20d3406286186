"""What can be said of any index or verdict, and of any series behind one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.gauges import FEWEST_FOR_A_GRADE
from reporter.assessment.readings import Reading
from reporter.chapter.facts.quantities import (
    Move,
    Quantity,
    Rank,
    has_unit,
    is_money,
    move,
    rank,
    relative,
    share_below,
    unit_beside,
)
from reporter.chapter.facts.sources import is_growth
from reporter.indices.description import Indicator, Input

Risk = Literal["worse", "better", "flat"]
_WORST_TENTH = 0.9


@dataclass(frozen=True)
class Graded:
    """An index or a verdict now. `grade` is the analyst's where there is a `reason`.

    `published` tells whether `previous_grade` is the last edition's, and `regraded` is today's grade for that
    period where it differs. `current` is false for a reading from before the report's quarter.
    """

    indicator: Indicator
    period: pd.Period
    value: Quantity
    move: Move | None
    rank: Rank | None
    grade: int | None
    computed_grade: int | None
    previous_grade: int | None
    reason: str | None
    published: bool
    previous_overridden: bool
    regraded: int | None
    repeated: bool
    current: bool
    stale: bool

    @property
    def change(self) -> Literal["up", "down", "same"] | None:
        if not self.grade or not self.previous_grade:
            return None
        if self.grade == self.previous_grade:
            return "same"
        return "up" if self.grade > self.previous_grade else "down"

    @property
    def risk(self) -> Risk:
        return risk_of(self.move, self.indicator.worse)

    @property
    def trend(self) -> Risk:
        """`risk`, unless the grade shown says otherwise, as it can after an override or a revision."""
        against = {"worse": "down", "better": "up"}.get(self.risk)
        return "flat" if self.change == against and not self.previous_overridden else self.risk

    @property
    def level(self) -> Literal["low", "moderate", "high"] | None:
        return level_of(self.grade)


@dataclass(frozen=True)
class Unavailable:
    indicator: Indicator
    reason: str


@dataclass(frozen=True)
class Measure:
    """A series in its own units. One that is not `quotable` has no unit, so only its way and rank are given.

    `near_worst` tells whether it is in the worst tenth of its history. An amount of money has a `change` in
    per cent. A rate of growth that fell and is still above zero has only `slowed`. It is `averaged` over each
    quarter, or not.
    """

    key: str
    label: str
    move: Move
    risk: Risk
    quotable: bool
    near_worst: bool
    change: Quantity | None = None
    slowed: bool = False
    averaged: bool = False


def level_of(grade: int | None) -> Literal["low", "moderate", "high"] | None:
    return None if not grade else "low" if grade < 3 else "moderate" if grade == 3 else "high"


def risk_of(made: Move | None, worse: int) -> Risk:
    if made is None or made.way == "flat":
        return "flat"
    return "worse" if (made.way == "up") == (worse > 0) else "better"


def graded(reading: Reading) -> Graded:
    values, indicator, published = reading.gauge.values, reading.indicator, reading.published
    regraded = None
    if published and published.period and not reading.repeated:
        regraded = reading.gauge.grade_at(pd.Period(published.period))
    return Graded(
        indicator=indicator,
        period=reading.period,
        value=Quantity(reading.value, indicator.digits),
        move=move(values, digits=indicator.digits),
        rank=rank(values),
        grade=reading.grade,
        computed_grade=reading.computed_grade,
        previous_grade=reading.previous_grade,
        reason=reading.override.reason if reading.override else None,
        published=published is not None,
        previous_overridden=reading.previous_overridden,
        regraded=regraded if published and regraded != published.computed_grade else None,
        repeated=reading.repeated,
        current=reading.period.asfreq("Q") == reading.quarter,
        stale=reading.stale,
    )


def unavailable(a: Analysis, *themes: str) -> list[Unavailable]:
    """The indices of these themes, or of all, that are defined and have no value yet."""
    return [
        Unavailable(indicator, a.why_unavailable(name))
        for name, indicator in a.indicators.items()
        if (not themes or indicator.theme in themes) and name not in a.readings
    ]


def measure(each: Input, quarters: int = 1) -> Measure | None:
    unit, values = unit_beside(each.settings.label, each.settings.unit), each.values
    if (made := move(values, quarters, unit)) is None:
        return None
    near_worst = len(values) >= FEWEST_FOR_A_GRADE and share_below(each.worse * values) >= _WORST_TENTH
    change = relative(made) if is_money(unit) and values.min() > 0 else None
    slowed = made.way == "down" and made.now.value > 0 and is_growth(each.settings.formula)
    risk, averaged = risk_of(made, each.worse), each.settings.formula.startswith("quarter_mean(")
    return Measure(
        each.key, each.settings.label, made, risk, has_unit(unit), near_worst, change, slowed, averaged
    )


def measures(inputs: Iterable[Input], quarters: int = 1) -> list[Measure]:
    """Those with a unit first, and then by the size of the move against their usual ones."""
    found = [made for each in inputs if (made := measure(each, quarters))]
    return sorted(found, key=lambda made: (not made.quotable, -made.move.multiple))


def cause(inputs: Iterable[Input], worse: int, risk: Risk, quarters: int = 1) -> Measure | None:
    """The input that did most to make a quarterly index worse or better, of those that themselves went so.

    An index may measure its inputs against their trends, so a push need not be a move that a reader could
    see. A slight move is no cause. One with a unit is preferred, unless its push was under half the largest.
    """
    sign = worse * {"worse": 1, "better": -1, "flat": 0}[risk]
    pushes = [(sign * each.pushes.iloc[-quarters:].sum(), each) for each in inputs if each.pushes is not None]
    largest = max((size for size, _ in pushes), default=0)
    found = [
        made
        for size, each in sorted(pushes, key=lambda pair: -pair[0])
        if size > max(largest / 2, 1e-9) and (made := measure(each, quarters))
        if made.risk == risk and made.move.size != "slight"
    ]
    return next((made for made in found if made.quotable), found[0] if found else None)
