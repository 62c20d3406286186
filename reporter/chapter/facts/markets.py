"""What happened to the prices and rates behind the stress indices.

An input such as `garch(pct(shares))` means nothing to a reader, so it is traced back to the price itself.
"""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.facts.quantities import (
    Move,
    Quantity,
    Rank,
    has_unit,
    is_rate,
    move,
    percentage,
    rank,
    relative,
)
from reporter.chapter.facts.sources import inputs_of, series_label
from reporter.errors import NotAvailable
from reporter.indices.description import Input
from reporter.inputs.formulas.parser import Call, Constant
from reporter.toolkit.once import once
from reporter.toolkit.periods import by_quarter, frequency, up_to
from reporter.toolkit.terms import term

Role = Literal["level", "change", "loss", "swing"]
Basis = Literal["month-end", "average"] | None
"""How daily data was made monthly."""
OF_A_PRICE, _OF_A_RATE = {"pct", "dlog", "cmax", "yoy"}, {"diff"}
_MADE_UP = {"filled", "interpolated"}
_SWINGS = {"abs", "garch", "garch_now", "rolling_sd", "^"}
_WORTH_A_MENTION = 1.5
"""How far past the quarter's own move a month within it must have gone."""
_LARGE_IN_A_PRICE, _LARGE_IN_A_RATE = 3, 0.2
"""The least move, in per cent and in points, that a reader would accept as a cause."""


@dataclass(frozen=True)
class Extreme:
    """The worst month of a quarter that ended better. For a price, `value` is its move from the start."""

    month: pd.Period
    side: Literal["high", "low"]
    value: Quantity


@dataclass(frozen=True)
class Market:
    """A price, which has a `change` in per cent, or a rate or a spread.

    `swing` is the place in history of the quarter's largest monthly move, which came in `swing_month`.
    `worst_day` is as `extreme`, for a daily price: its `month` is the day.
    """

    label: str
    move: Move
    quotable: bool
    basis: Basis
    change: Quantity | None
    extreme: Extreme | None
    swing: Rank | None
    swing_month: pd.Period | None
    worst_day: Extreme | None = None

    @property
    def turned(self) -> bool:
        """Whether the quarter did not end on the side of its worst day."""
        return bool(self.worst_day and self.move.way != ("up" if self.worst_day.side == "high" else "down"))

    @property
    def eventful(self) -> bool:
        return (self.move.way != "flat" and self.move.size != "slight") or bool(
            self.extreme or self.worst_day
        )


@dataclass(frozen=True)
class Trace:
    """An input, and the monthly series that a reader knows it by. `adverse` is 1 where a rise adds to stress.

    `level` is the input's reading for the quarter, in standard deviations from its mean, and `push` is the
    change in that over the quarter. It is not `observed` if some months may have been filled in. `daily`
    has the days behind its months, if any.
    """

    label: str
    unit: str
    values: pd.Series
    is_price: bool
    role: Role
    adverse: int
    level: float
    push: float
    series: tuple[str, ...]
    basis: Basis
    observed: bool = True
    daily: pd.Series | None = None

    @cached_property
    def quarterly(self) -> Market | None:
        return self.market(1)

    def market(self, quarters: int) -> Market | None:
        if (made := move(self.values, quarters, self.unit)) is None:
            return None
        change = None
        if self.is_price and (logs := move(100 * np.log(self.values), quarters, digits=1)):
            made = replace(made, way=logs.way, size=logs.size, multiple=logs.multiple)
            change = relative(made)
        if quarters > 1 or not self.observed or not (change or has_unit(self.unit)):
            return Market(self.label, made, has_unit(self.unit), self.basis, change, None, None, None)
        within = self._extreme(made), *self._swing(), self._worst_day(made)
        return Market(self.label, made, has_unit(self.unit), self.basis, change, *within)

    def scaled(self, values: pd.Series) -> pd.Series:
        """So that a difference is in per cent for a price, and in its own units otherwise."""
        return 100 * np.log(values) if self.is_price else values

    def is_large(self, size: float) -> bool:
        """`size` is a difference of `scaled` values. One in other units than per cent cannot be judged."""
        return size >= (_LARGE_IN_A_PRICE if self.is_price else _LARGE_IN_A_RATE if is_rate(self.unit) else 0)

    def worsened_since(self, month: pd.Period) -> bool:
        """Whether it is a price that has gone far the wrong way since the end of that month."""
        path = self.scaled(self.values).loc[month.asfreq(self.values.index.freq, "end") :].dropna()
        return (
            self.is_price and len(path) > 1 and self.is_large(self.adverse * (path.iloc[-1] - path.iloc[0]))
        )

    @cached_property
    def swings(self) -> pd.Series:
        """How far it travelled in each quarter: the root of the sum of its squared moves."""
        moves = self.scaled(self.values if self.daily is None else self.daily).diff().dropna()
        return np.sqrt((moves**2).groupby(moves.index.asfreq("Q")).sum())

    def _worst_day(self, made: Move) -> Extreme | None:
        if self.daily is None or not self.is_price:
            return None
        moves = 100 * (self.daily[self.daily.index.asfreq("M") > made.then] / made.before.value - 1)
        side = self.adverse if self.role != "swing" else 1 if moves.max() > -moves.min() else -1
        moves, usual = side * moves, 100 * self.values.pct_change(3).abs().mean()
        # One day alone may be a misprint.
        lasted = moves.rolling(3).median().max() >= moves.max() / 2
        if not lasted or moves.max() < max(_WORTH_A_MENTION * moves.iloc[-1], usual, _LARGE_IN_A_PRICE):
            return None
        return Extreme(moves.idxmax(), "high" if side > 0 else "low", percentage(moves.max()))

    def _extreme(self, made: Move) -> Extreme | None:
        moves = self.adverse * (self.values.loc[made.then + 1 :] - made.before.value)
        usual = (
            self.values.pct_change(3) * made.before.value if self.is_price else self.values.diff(3)
        ).abs()
        if moves.max() < _WORTH_A_MENTION * max(moves.iloc[-1], usual.mean()) or self.role == "swing":
            return None
        month = moves.idxmax()
        value = replace(made.now, value=float(self.values[month]))
        shown = percentage(100 * moves.max() / made.before.value) if self.is_price else value
        return Extreme(month, "high" if self.adverse > 0 else "low", shown)

    def _swing(self) -> tuple[Rank | None, pd.Period | None]:
        sizes = (np.log(self.values) if self.is_price else self.values).diff().abs().dropna()
        quarters = sizes.index.asfreq("Q")
        placed = rank(sizes.groupby(quarters).max()) if len(sizes) else None
        if placed is None or placed.side != "highest" or sizes.index[-1] != self.values.index[-1]:
            return None, None
        return placed, sizes[quarters == quarters[-1]].idxmax()


@once
def traces(a: Analysis, quarter: pd.Period) -> list[Trace]:
    """Those of every stress index's inputs that reach the quarter.

    The papers' beta is no evidence of stress.
    """
    found = []
    for index, _ in a.computed():
        for each in inputs_of(a, index) if index.verdict == "stress" else []:
            counts = each.score is None or each.score.corr(each.values) > 0
            if counts and not is_weak_beta(a, each) and (traced := _trace(a, each, quarter)):
                found.append(traced)
    known = {each.label: each.adverse for each in found if each.role != "swing"}
    return [replace(e, adverse=known.get(e.label, e.adverse)) if e.role == "swing" else e for e in found]


def currency(a: Analysis, quarter: pd.Period) -> list[Trace]:
    """The price of foreign currency, if it reaches the quarter: that under `[banks]`, or one named usd."""
    definition, label = a.definition, term("labels.price_foreign_currency")
    named = "usd" if "usd" in (*definition.series, *definition.formulas) else None
    with suppress(NotAvailable):
        if formula := named or (definition.banks and definition.banks.exchange_rate):
            price = up_to(a.data.evaluate(formula), quarter).dropna()
            if price.ndim == 1 and len(price) and price.min() > 0 and price.index[-1].asfreq("Q") == quarter:
                label = series_label(a, formula) if formula in definition.series else label
                values = month_ends(price, quarter) if frequency(price) == "D" else price
                return [Trace(label, "", values, True, "change", 1, 0, 0, (), None, observed=False)]
    return []


def is_weak_beta(a: Analysis, each: Input) -> bool:
    """Whether it is the paper's beta, which rises in rallies too, and not the usual one."""
    calls = (node for node in a.data.nodes(each.settings.formula) if isinstance(node, Call))
    return any(call.function == "beta" and Constant("variance") not in call.arguments for call in calls)


def _trace(a: Analysis, each: Input, quarter: pd.Period) -> Trace | None:
    own = up_to(each.values.dropna(), quarter)
    sample = own if each.score is None else own.loc[each.score.first_valid_index() :]
    if len(sample) < 6 or own.index[-1].asfreq("Q") != quarter or not sample.std() > 0:
        return None
    scores = (sample - sample.mean()) / sample.std()
    levels = np.maximum(scores.groupby(scores.index.asfreq("Q")).mean(), by_quarter(scores))
    level, push = float(levels.iloc[-1]), float(levels.diff().iloc[-1])
    functions = {node.function for node in a.data.nodes(each.settings.formula) if isinstance(node, Call)}
    derived = functions & (OF_A_PRICE | _OF_A_RATE) and "beta" not in functions
    basis: Basis
    if not derived or (name := _underlying(a, each, own.index[-1])) is None:
        observed = not any(note.kind in _MADE_UP for note in a.data.notes(each.settings.formula))
        names, basis = a.data.inputs(each.settings.formula), "average" if "month_mean" in functions else None
        label, unit = each.settings.label, each.settings.unit
        return Trace(label, unit, own, False, "level", 1, level, push, names, basis, observed)
    values = month_ends(a.data.series(name), own.index[-1])
    is_price = bool(functions & OF_A_PRICE and not (values <= 0).any())
    role: Role = "swing" if functions & _SWINGS else "loss" if "cmax" in functions else "change"
    changes = values.pct_change() if is_price else values.diff()
    # A swing has no direction, so the bad way is taken to be that of the largest moves.
    link = changes.skew() if role == "swing" else own.corr(changes)
    adverse = -1 if link < 0 else 1
    basis = "month-end" if frequency(a.data.series(name)) == "D" else None
    label, unit = series_label(a, name), a.definition.series[name].unit
    daily = up_to(a.data.series(name), own.index[-1]).dropna() if basis else None
    return Trace(label, unit, values, is_price, role, adverse, level, push, (name,), basis, daily=daily)


def _underlying(a: Analysis, each: Input, month: pd.Period) -> str | None:
    """The one series behind an input in this quarter, or the first of several that move as one."""
    changes = {}
    for name in a.data.inputs(each.settings.formula):
        values = a.data.series(name)
        if not isinstance(values, pd.Series) or frequency(values) not in "DM":
            return None
        monthly = month_ends(values, month)
        if monthly.reindex([month, (month.asfreq("Q") - 1).asfreq("M", "end")]).notna().all():
            changes[name] = monthly.diff()
    first = next(iter(changes), None)
    return first if all(changes[first].corr(other) > 0.9 for other in changes.values() if first) else None


def month_ends(values: pd.Series, last: pd.Period) -> pd.Series:
    values = up_to(values, last).dropna()
    months = values.set_axis(values.index.asfreq("M"))
    months = months[~months.index.duplicated(keep="last")]
    return months.reindex(pd.period_range(months.index[0], months.index[-1])) if len(months) else months
