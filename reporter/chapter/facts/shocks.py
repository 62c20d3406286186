"""The stress test's results for the system. Nothing here is one bank's own."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from reporter.banks.resilience import Resilience
from reporter.banks.stress_test import Failures, Limit, Outcome
from reporter.chapter.facts.quantities import Quantity, beside, percentage, way_of
from reporter.toolkit.once import once

_PER_CENT = "%"


@dataclass(frozen=True)
class Worst:
    """The worst such move in the data, and how the shock compares with it."""

    size: Quantity
    period: pd.Period
    shock_is: Literal["larger", "smaller", "alike"]


@dataclass(frozen=True)
class Shock:
    """Capital ratios. `holds` tells whether the system meets the minimum.

    `below` is None on system totals.
    """

    before: Quantity
    after: Quantity
    way: Literal["up", "down", "flat"]
    holds: bool
    below: Failures | None
    worst: Worst | None


@dataclass(frozen=True)
class Room:
    """The shock that can just be met: "none" if there is no room, and "ample" if the largest would be met."""

    kind: Literal["none", "some", "ample"]
    size: Quantity | None


@dataclass(frozen=True)
class Rooms:
    system: Room
    first: Room | None


@dataclass(frozen=True)
class DepositRun:
    """`cover` is liquid assets over the deposits withdrawn."""

    cover: Quantity | None
    holds: bool
    short: Failures | None
    room: Rooms
    worst: Worst | None

    @property
    def met_by_all(self) -> bool:
        return self.holds and not (self.short and self.short.count)


@dataclass(frozen=True)
class Shocks:
    """`alone` is the one shock, where there are no others to combine it with. `sizes` are the definition's.

    `result` is that of the `hardest` shock, which is "combined" unless one shock brings gains. `milder` are
    the shocks that are smaller than the worst move in the data, which runs from `first`. So many banks are
    `gone` from the accounts.
    """

    period: pd.Period
    first: pd.Period
    risk_weighted: bool
    minimum: float
    sizes: dict[str, float]
    start: Shock
    single: dict[str, Shock]
    combined: Shock
    alone: str | None
    costliest: str
    hardest: str
    result: Shock
    milder: list[str]
    reverse: Rooms
    run: DepositRun | None
    left_out: dict[str, list[str]]
    gone: int
    gone_share: float


@once
def shocks(found: Resilience) -> Shocks:
    test, minimum, sizes = found.test, found.settings.minimum_capital, dict(found.settings.shocks)

    def worst(name: str) -> Worst | None:
        if (move := found.worst.get(name)) is None:
            return None
        way = way_of(sizes["bad_loans" if name == "credit" else name], move.size, 1)
        size = Quantity(move.size, 1, "" if name == "yields" else _PER_CENT)
        return Worst(size, move.period, "larger" if way == "up" else "smaller" if way == "down" else "alike")

    def shock(name: str, outcome: Outcome) -> Shock:
        before, after = (beside(ratio, minimum, 1, _PER_CENT) for ratio in (outcome.before, outcome.after))
        way, holds = way_of(outcome.after, outcome.before, 1), outcome.after >= minimum - 1e-9
        return Shock(before, after, way, bool(holds), outcome.below, worst(name))

    single = {name: shock(name, outcome) for name, outcome in test.outcomes.items() if name != "combined"}
    run = None
    if test.run:
        cover = beside(test.run.cover, 100, 0, _PER_CENT) if sizes["deposit_run"] else None
        holds = bool(test.run.cover >= 100 - 1e-9)
        run = DepositRun(cover, holds, test.run.short, _rooms(test.run.limit), worst("deposit_run"))
    combined = shock("combined", test.outcomes["combined"])
    every = single if len(single) == 1 else {"combined": combined, **single}
    hardest = min(every, key=lambda name: _standing(every[name]))
    return Shocks(
        period=found.accounts.period,
        first=found.accounts.amounts["loans"].index[0],
        risk_weighted=found.accounts.denominator != "assets",
        minimum=minimum,
        sizes=sizes,
        start=shock("start", test.start),
        single=single,
        combined=combined,
        alone=next(iter(single)) if len(single) == 1 else None,
        costliest=min(single, key=lambda name: single[name].after.value),
        hardest=hardest,
        result=every[hardest],
        milder=[name for name, each in single.items() if each.worst and each.worst.shock_is == "smaller"],
        reverse=_rooms(test.reverse),
        run=run,
        left_out=test.left_out,
        gone=len(found.absent),
        gone_share=float(sum(each.share for each in found.absent)),
    )


def _standing(shock: Shock) -> tuple[bool, int, float]:
    return shock.holds, -shock.below.count if shock.below else 0, round(shock.after.value, 9)


def _rooms(limit: Limit) -> Rooms:
    def room(size: float) -> Room:
        if not 0 < size <= 100:
            return Room("ample" if size > 100 else "none", None)
        return Room("some", percentage(size) if size >= 1 else Quantity(size, 2, _PER_CENT))

    return Rooms(room(limit.system), None if limit.first is None else room(limit.first))
