"""Lags, changes and rolling windows. On daily data a step is one day with a value."""

from typing import Literal

import numpy as np
import pandas as pd

from reporter.econometrics.seasonal import adjust
from reporter.econometrics.volatility import Volatility, conditional_volatility
from reporter.errors import BadData
from reporter.inputs.formulas.arithmetic import align, divide, elementwise, log, subtract
from reporter.inputs.formulas.registry import Noted, Values, function
from reporter.toolkit.periods import PER_YEAR, frequency, list_periods
from reporter.toolkit.terms import term


@function(backward=False)
def lag(x: Values, periods: int = 1) -> Values:
    if frequency(x) == "D":
        return x.iloc[: max(len(x) - periods, 0)].set_axis(x.index[periods:])
    return x.set_axis(x.index + periods)


@function()
def diff(x: Values, periods: int = 1) -> Values:
    return subtract(x, lag(x, periods))


@function()
def dlog(x: Values, periods: int = 1) -> Values:
    return diff(log(x), periods)


@function()
def pct(x: Values, periods: int = 1) -> Values:
    """Growth in per cent. A level at or below zero has no growth rate."""
    return 100 * (divide(positive(x), lag(x, periods)) - 1)


@function()
def yoy(x: Values) -> Values:
    if frequency(x) == "D":
        raise BadData("daily data has no fixed year. Use month_end() or month_mean() first.")
    return pct(x, PER_YEAR[frequency(x)])


@function()
def rolling_mean(x: Values, window: int) -> Values:
    return x.rolling(window).mean().iloc[window - 1 :]


@function()
def rolling_sum(x: Values, window: int) -> Values:
    return x.rolling(window).sum().iloc[window - 1 :]


@function()
def rolling_sd(x: Values, window: int) -> Values:
    _needs_two(window)
    return x.rolling(window).std().iloc[window - 1 :]


@function()
def cmax(x: Values, periods: int = 12) -> Values:
    """The loss from the highest level of this and the previous `periods`, as a fraction."""
    return 1 - divide(positive(x), x.rolling(periods + 1).max().iloc[periods:])


@function()
def beta(x: pd.Series, y: pd.Series, window: int = 2, over: Literal["sd", "variance"] = "sd") -> pd.Series:
    """Rolling cov(x, y) over the sd of y, as Wallace has it, or over its variance; 0 where y is flat."""
    _needs_two(window)
    x, y = align(x, y)
    if len(x) < window:
        return x.iloc[:0]
    a, b = (np.lib.stride_tricks.sliding_window_view(s.to_numpy(), window) for s in (x, y))
    flat = np.ptp(b, axis=1) == 0
    a, b = a - a.mean(axis=1, keepdims=True), b - b.mean(axis=1, keepdims=True)
    covariance, variance = (a * b).sum(axis=1) / (window - 1), (b * b).sum(axis=1) / (window - 1)
    scale = np.where(flat, np.inf, np.sqrt(variance) if over == "sd" else variance)
    return pd.Series(covariance / scale, x.index[window - 1 :])


@function()
def zscore(roa: Values, capital_ratio: Values, window: int = 12) -> Values:
    """Banks' distance from insolvency: (ROA + capital / assets) / rolling sd of ROA."""
    return divide(elementwise(np.add, "the sum is too large", roa, capital_ratio), rolling_sd(roa, window))


@function(backward=False)
def garch(changes: pd.Series) -> Noted:
    return _volatility(conditional_volatility(whole(changes)))


@function(backward=False)
def garch_now(changes: pd.Series) -> Noted:
    """`garch` knows only the periods before, and so shows a shock one period late."""
    return _volatility(
        conditional_volatility(whole(changes), updated=True), f" {term('treatments.own_move')}"
    )


def _volatility(result: Volatility, timing: str = "") -> Noted:
    if result.converged:
        return Noted(result.sd, "volatility", term("treatments.garch") + timing)
    note = term("treatments.no_garch")
    return Noted(result.sd, "fallback", note + timing)


@function(backward=False)
def seasonal(x: pd.Series) -> Noted:
    if frequency(x) not in "MQ":
        raise BadData("only monthly and quarterly series can be seasonally adjusted.")
    result = adjust(whole(x))
    return Noted(result.values, "seasonal", term("treatments.seasonally_adjusted", method=result.method))


@function()
def from_ytd(x: Values, kind: Literal["sum", "average"] = "sum", first_month: int = 1) -> Values:
    """Each period's own figure from year-to-date totals, or from year-to-date averages such as ratios."""
    if frequency(x) not in "MQ" or first_month > 12:
        raise BadData("it needs monthly or quarterly data, and a first month from 1 to 12.")
    months = 12 // PER_YEAR[frequency(x)]
    if (first_month - 1) % months:
        raise BadData("a year of quarters must start in month 1, 4, 7 or 10.")
    place = np.asarray((x.index.asfreq("M", "start").month - first_month) % 12 // months + 1)
    totals = x.mul(place, axis=0) if kind == "average" else x
    own = totals.diff()
    own[place == 1] = totals[place == 1]
    return own if len(x) == 0 or place[0] == 1 else own.iloc[1:]


def positive(x: Values) -> Values:
    return elementwise(lambda v: np.where(v > 0, v, np.nan), "the level is zero or negative", x)


def whole(x: pd.Series) -> pd.Series:
    if x.isna().any():
        raise BadData(
            f"it needs every period, but there is no value for {list_periods(x.index[x.isna()])}. "
            "Add the data, or fill the gap with fill_linear() or fill_previous()."
        )
    return x


def _needs_two(window: int) -> None:
    if window < 2:
        raise BadData("the window must hold at least 2 periods.")
