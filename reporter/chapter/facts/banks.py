"""The banks verdict, with the ratios behind it."""

from dataclasses import dataclass, field, replace

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.policy import HIGH
from reporter.assessment.verdicts.verdict import Floor
from reporter.banks.resilience import Resilience
from reporter.chapter.facts.caveats import caveats
from reporter.chapter.facts.quantities import Quantity
from reporter.chapter.facts.readings import Graded, Measure, cause, graded, measures
from reporter.chapter.facts.sources import inputs_of
from reporter.definition.basics import Formula
from reporter.indices.description import Input
from reporter.toolkit.once import once
from reporter.toolkit.terms import term

_WEAK, _STRONG = 0.25, 0.75


@dataclass(frozen=True)
class Alarm:
    """A floor that holds, with the ratio that sets it in `period`. A surge rose from `low`."""

    reason: str
    period: pd.Period
    value: Quantity
    low: Quantity | None


@dataclass(frozen=True)
class Banks:
    """`cause` did most to move the verdict over the quarter. `yearly` has the ratios' moves over the year,
    but for any that would seem to contradict it.

    `against` worsened notably though the verdict did not, and `offset` improved most over the year. `reason`
    is the weakest ratio where the grade is high, and the strongest where it is low. `despite` are ratios near
    their worst though the grade is not high. It is `floored` if a shortfall of capital set it.

    `alarms` are the floors that are as high as the grade. They have `lifted` it if the ratios alone give
    less, which is `unfloored`. `by_bank` tells whether capital is known for each bank, and `failed`
    whether one that was short of it has stopped reporting. It is `doubted` if a caveat may change the grade.
    """

    now: Graded
    floored: bool
    cause: Measure | None
    against: Measure | None
    offset: Measure | None
    reason: Measure | None
    despite: list[Measure]
    yearly: list[Measure]
    alarms: list[Alarm]
    lifted: bool
    unfloored: int | None
    by_bank: bool
    doubted: bool
    failed: bool
    inputs: list[Input] = field(metadata={"stored": False})


@once
def banks(a: Analysis) -> Banks | None:
    if (reading := a.verdicts.get("banks")) is None:
        return None
    now, scores = graded(reading), a.evidence["banks"].parts
    own = [
        e
        for index, _ in a.computed()
        if index.verdict == "banks"
        for e in inputs_of(a, index)
        if e.key in scores
    ]
    inputs = own or [e for e in (ratio_inputs(a.resilience) if a.resilience else []) if e.key in scores]
    inputs = [
        Input(e.key, e.settings, e.values.loc[: now.period], e.worse, scores[e.key].diff(), scores[e.key])
        for e in inputs
    ]
    unfloored, grade = a.evidence["banks"].unfloored, now.computed_grade or 0
    floors = {each.reason: each for each in a.evidence["banks"].floors if each.grade >= min(grade, HIGH)}
    latest = scores.iloc[-1] if len(scores) else None
    quarterly, reason = measures(inputs), None
    if latest is not None and unfloored and grade != 3:
        telling = latest[latest <= _WEAK] if grade > 3 else -latest[latest >= _STRONG]
        by_key = {made.key: made for made in quarterly}
        found = [by_key[key] for key in telling.sort_values().index if key in by_key]
        reason = next((made for made in found if made.quotable), found[0] if found else None)
    moved = cause(inputs, reading.indicator.worse, now.trend)
    worse = [made for made in quarterly if made.quotable and made.risk == "worse"]
    notable = [
        made for made in worse if made.move.size == "sharp" or (made.move.size == "usual" and made.move.rank)
    ]
    against = notable[0] if notable and now.trend != "worse" else None
    told = {made.key: made.move.way for made in (moved, against) if made and not floors}
    yearly = [made for made in measures(inputs, 4) if told.get(made.key, made.move.way) == made.move.way]
    yearly.sort(
        key=lambda made: (not made.quotable, made.move.way == "flat", grade >= HIGH and made.risk != "worse")
    )
    accounts, alarms = a.resilience.accounts if a.resilience else None, list(map(_alarm, floors.values()))
    if (newest := max((each.period for each in alarms), default=now.period)) > now.period:
        # The ratios that end earlier would tell of a time before the trouble.
        now, yearly = replace(now, period=newest, current=newest == a.quarter, stale=False), []
    return Banks(
        now=now,
        floored=unfloored != grade and "short" in floors,
        cause=moved,
        against=against,
        offset=next((made for made in yearly if made.quotable and made.risk == "better"), None),
        reason=reason,
        despite=[made for made in quarterly if made.near_worst and now.level != "high"],
        yearly=yearly,
        alarms=alarms,
        lifted=unfloored != grade,
        unfloored=unfloored,
        by_bank=bool(accounts and accounts.by_bank("capital", accounts.denominator, "assets")),
        doubted=any(each.doubts for each in caveats(a, "banks")) and not (floors and grade >= HIGH),
        failed=bool(a.resilience and any(each.short for each in a.resilience.absent)),
        inputs=inputs,
    )


def _alarm(floor: Floor) -> Alarm:
    period = floor.holds.index[floor.holds][-1]
    value = float(floor.values[period])
    low = None if floor.base is None else Quantity(floor.base[period], 1, "%")
    return Alarm(floor.reason, period, Quantity(value, 1 if abs(value) >= 0.1 else 2, "%"), low)


def ratio_inputs(found: Resilience) -> list[Input]:
    """The system's soundness ratios, with their labels and units."""
    return [
        Input(
            key,
            Formula(formula="", label=term(f"ratios.{key}"), unit=term(f"ratios.{key}_unit")),
            ratio.system,
            ratio.worse,
        )
        for key, ratio in found.ratios.items()
    ]
