"""Changing frequency, filling gaps and joining series: the steps that never happen by themselves."""

import re
from collections.abc import Callable
from typing import Literal

import numpy as np
import pandas as pd

from reporter.econometrics.interpolation import quadratic_match
from reporter.errors import BadData, NotAvailable
from reporter.inputs.formulas.over_time import positive, whole
from reporter.inputs.formulas.registry import Noted, Values, function
from reporter.toolkit.periods import FREQUENCY_NAMES, frequency, gaps, list_periods, starting, trim, up_to
from reporter.toolkit.terms import term

How = Literal["end", "mean", "sum"]
_COVERING_DAYS = 10


def to_months(x: Values, how: How) -> Values:
    """A month counts only if it has a value in its last ten days. A last month still under way is cut."""
    if frequency(x) == "M":
        return x
    if frequency(x) != "D":
        raise BadData(f"the data is {FREQUENCY_NAMES[frequency(x)]}. Use to_monthly() to interpolate it.")
    if x.index.empty:
        return x.set_axis(x.index.asfreq("M"))
    days = x.index.asi8.astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    late = ((months + 1).astype("datetime64[D]") - days).astype(int) <= _COVERING_DAYS
    starts = np.flatnonzero(np.r_[True, months[1:] != months[:-1]])
    values = x.to_numpy().reshape(len(x), -1)
    present = ~np.isnan(values)
    covered = np.logical_or.reduceat(present & late[:, None], starts)
    if how == "end":
        last = np.maximum.reduceat(np.where(present, np.arange(len(x))[:, None], 0), starts)
        result = np.take_along_axis(values, last, axis=0)
    else:
        result = np.add.reduceat(np.nan_to_num(values), starts)
        if how == "mean":
            result = result / np.maximum(np.add.reduceat(present.astype(int), starts), 1)
    ordinals = months[starts].astype(int)
    table = np.full((ordinals[-1] - ordinals[0] + 1, values.shape[1]), np.nan)
    table[ordinals - ordinals[0]] = np.where(covered, result, np.nan)
    return _like(x, table if covered[-1].any() else table[:-1], ordinals[0], "M")


def to_quarters(x: Values, how: How) -> Values:
    """A mean or a sum needs all three months. Daily data gives the mean of its monthly means."""
    if frequency(x) == "Q":
        return x
    if frequency(x) == "Y":
        raise BadData("the data is annual. Use to_quarterly() to interpolate it.")
    x = to_months(x, how)
    first = int(x.index.asi8[0]) if len(x) else 0
    values = x.to_numpy() if x.ndim == 2 else x.to_numpy()[:, None]
    if how == "end":
        return _like(x, values[2 - first % 3 :: 3], first // 3, "Q")
    values = values[-first % 3 :]
    quarters = values[: len(values) // 3 * 3].reshape(len(values) // 3, 3, values.shape[1])
    return _like(x, quarters.mean(axis=1) if how == "mean" else quarters.sum(axis=1), -(-first // 3), "Q")


def _like(x: Values, table: np.ndarray, first: int, code: str) -> Values:
    index = pd.PeriodIndex.from_ordinals(np.arange(first, first + len(table)), freq=code)
    return pd.DataFrame(table, index, x.columns) if x.ndim == 2 else pd.Series(table[:, 0], index)


def _register(name: str, convert: Callable[[Values, How], Values], how: How) -> None:
    @function(f"{name}_{how}")
    def aggregate(x: Values) -> Values:
        return convert(x, how)


for _how in ("end", "mean", "sum"):
    _register("month", to_months, _how)
    _register("quarter", to_quarters, _how)


@function(backward=False, mixes=True)
def in_force(changes: pd.Series, through: Values, how: Literal["end", "mean"] = "end") -> pd.Series | Noted:
    """Months from a rate that is listed only when it changes, up to the last full month of `through`.

    The list cannot show how long its last rate has lasted, so another series says how far the data runs.
    """
    if frequency(changes) not in ("DM" if how == "end" else "D"):
        name = FREQUENCY_NAMES[frequency(changes)]
        raise BadData(f'the changes read as {name} data. Give their series frequency = "daily".')
    changes, clock = changes.dropna(), to_months(through, "end") if frequency(through) == "D" else through
    if changes.empty or clock.index.empty:
        return pd.Series(index=pd.PeriodIndex([], freq="M"), dtype=float)
    starts = changes.index.asfreq("D", "start")
    first = starts[0].asfreq("M") + int(how == "mean" and starts[0].day > 1)
    days = pd.period_range(first.asfreq("D", "start"), clock.index[-1].asfreq("D", "end"))
    daily = pd.Series(changes.to_numpy()[np.searchsorted(starts.asi8, days.asi8, "right") - 1], days)
    return Noted(to_months(daily, how), "filled", term("treatments.carried"))


@function(backward=False)
def to_monthly(x: pd.Series) -> Noted:
    return _interpolate(x, "M", "Q")


@function(backward=False)
def to_quarterly(x: pd.Series) -> Noted:
    return _interpolate(x, "Q", "Y")


def _interpolate(x: pd.Series, code: str, source: str) -> Noted:
    if frequency(x) != source:
        raise BadData(f"it takes {FREQUENCY_NAMES[source]} data, not {FREQUENCY_NAMES[frequency(x)]}.")
    if source == "Y" and len(x) and x.index[0].asfreq("M", "end").month % 3:
        raise BadData("the financial year does not end with a calendar quarter.")
    if len(x) < 3:
        raise NotAvailable(term("reasons.short_for_interpolation"))
    note = term(
        "treatments.interpolated",
        to=term(f"frequencies.{code}").capitalize(),
        source=term(f"frequencies.{source}"),
    )
    return Noted(quadratic_match(whole(x), code), "interpolated", note)


@function(fills=True, backward=False)
def fill_linear(x: Values) -> Values | Noted:
    return _filled(x, x.interpolate(limit_area="inside"), "linear")


@function(fills=True, backward=False)
def fill_previous(x: Values) -> Values | Noted:
    return _filled(x, x.ffill().mask(x.isna() & ~gaps(x)), "previous")


def _filled(x: Values, filled: Values, how: str) -> Values | Noted:
    new = pd.DataFrame(x.isna() & filled.notna())
    lists = [
        (f"{unit}: " if x.ndim == 2 else "") + list_periods(x.index[new[unit]], most=len(x))
        for unit in new
        if new[unit].any()
    ]
    return Noted(filled, "filled", term(f"treatments.filled_{how}", periods="; ".join(lists))) if lists else x


@function(backward=False)
def splice(
    old: pd.Series, new: pd.Series, link: Literal["ratio", "difference", "none"] = "ratio"
) -> pd.Series | Noted:
    """`new` from its first period on; before it, `old`, moved to meet `new` in that period."""
    new = trim(new)
    if new.empty or old.empty:
        return old if new.empty else new
    join = new.index[0]
    if link != "none":
        if join not in old.index or np.isnan(old[join]):
            raise BadData(f'the older series has no value in {join}, where the newer starts. Link by "none".')
        if link == "ratio":
            old = old * positive(new.iloc[:1]).iloc[0] / positive(old.loc[[join]]).iloc[0]
        else:
            old = old + new[join] - old[join]
    joined = pd.concat([old[old.index < join], new])
    if frequency(joined) != "D":
        joined = joined.reindex(pd.period_range(joined.index[0], joined.index[-1]))
    return Noted(joined, "spliced", term(f"treatments.joined_{link}", period=join))


@function(fills=True)
def since(x: Values, period: str) -> Values:
    return starting(x, _period(period))


@function(fills=True)
def until(x: Values, period: str) -> Values:
    return up_to(x, _period(period))


def _period(text: str) -> pd.Period:
    if not re.fullmatch(r"(1[89]|2[01])[0-9]{2}(Q[1-4]|-0[1-9]|-1[0-2])?", text):
        raise BadData(f'"{text}" is not a period. Write "2005", "2005Q1" or "2005-01".')
    return pd.Period(text)
