"""The credit-to-GDP gap and the Basel guide to the countercyclical capital buffer."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from reporter.definition.basics import Formula
from reporter.definition.indices import CreditGapSettings
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.econometrics.trend import one_sided_trend
from reporter.errors import NotAvailable, Problem, UserError
from reporter.indices.checks import require_complete, require_history, require_variation
from reporter.indices.description import DataTable, Index, Indicator, group_labels
from reporter.inputs.dataset import Dataset
from reporter.inputs.formulas.parser import Call
from reporter.inputs.samples import common_sample
from reporter.toolkit.periods import list_periods
from reporter.toolkit.terms import term, title_and_unit

QUARTERS_NEEDED = 40
BASEL_THRESHOLD = 2.0
LIKELY_RATIOS = (2, 500)
_YEAR, _THREE_YEARS = 4, 12
_RUNAWAY = 50
_LEVELS = {"credit": "formula", "household": "household_credit", "house_prices": "real_house_prices"}
_FULL_BUFFER, _FULL_BUFFER_GAP = 2.5, 10.0


@dataclass(frozen=True)
class CreditGap:
    """`gap` is in percentage points and `buffer` in per cent of risk-weighted assets."""

    ratio: pd.Series
    trend: pd.Series
    gap: pd.Series
    buffer: pd.Series


def credit_gap(ratio: pd.Series, smoothing: float = 400_000, threshold: float = BASEL_THRESHOLD) -> CreditGap:
    """`ratio` is quarterly credit in per cent of a year's GDP. The gap starts with its 40th quarter."""
    require_history(ratio, QUARTERS_NEEDED)
    require_complete(ratio.to_frame("The credit ratio"))
    require_variation(ratio.to_frame("The credit ratio"))
    trend = one_sided_trend(ratio, smoothing).iloc[QUARTERS_NEEDED - 1 :]
    gap = ratio.loc[trend.index] - trend
    buffer = _FULL_BUFFER * ((gap - threshold) / (_FULL_BUFFER_GAP - threshold)).clip(0, 1)
    return CreditGap(ratio, trend, gap, buffer)


@dataclass(frozen=True)
class CreditGapMethod:
    """The latest trend and buffer guide. `basel` is false where the definition moves the threshold."""

    first: pd.Period
    trend: float
    buffer: float
    basel: bool


class CreditGapIndex(Index[CreditGap]):
    family, verdict = "credit_gap", "credit"
    settings: CreditGapSettings

    @classmethod
    def defined(cls, definition: Definition) -> Iterator[Self]:
        if table := definition.credit_gap:
            name = term("names.credit_gap")
            indicator = Indicator(
                "credit_gap", name, digits=1, threshold=table.threshold, theme="credit", detrended=True
            )
            yield cls(indicator, table)

    def compute(self, data: Dataset) -> CreditGap:
        return credit_gap(self._read(data, "formula"), self.settings.smoothing, self.settings.threshold)

    def values(self, result: CreditGap) -> pd.Series:
        return result.gap

    def levels(self, data: Dataset) -> dict[str, pd.Series]:
        found = {}
        for name, key in _LEVELS.items():
            with suppress(NotAvailable):
                if getattr(self.settings, key) and len(values := self._read(data, key)):
                    found[name] = values
        return found

    def evidence(self, data: Dataset, result: CreditGap | None) -> dict[str, pd.Series]:
        """The gap, and each level's change over three years. House prices change in 100 times their log."""
        levels = self.levels(data)
        if (prices := levels.get("house_prices")) is not None:
            if (prices <= 0).any():
                message = f"House prices are zero or negative in {list_periods(prices.index[prices <= 0])}."
                fix = "Give the level of real prices, not their growth."
                raise UserError(Problem(DEFINITION_FILE, "credit_gap.real_house_prices", message, fix))
            levels["house_prices"] = 100 * np.log(prices)
        changes = {name: level.diff(_THREE_YEARS).iloc[_THREE_YEARS:] for name, level in levels.items()}
        return ({"gap": result.gap} if result else {}) | changes

    def method(self, result: CreditGap) -> CreditGapMethod:
        latest = float(result.trend.iloc[-1]), float(result.buffer.iloc[-1])
        return CreditGapMethod(result.ratio.index[0], *latest, self.settings.threshold == BASEL_THRESHOLD)

    def runaway_growth(self, data: Dataset) -> float | None:
        """The latest yearly growth, in per cent, of a sum over quarters in the ratio, if it is over a half.

        Credit is at the prices of the quarter's end, and a year's GDP at older ones, so inflation lifts it.
        """
        for node in data.nodes(self.settings.formula):
            if isinstance(node, Call) and node.function == "rolling_sum":
                with suppress(NotAvailable):
                    sums = data.evaluate(node.text).dropna()
                    if sums.ndim == 1 and (sums > 0).all() and len(sums) > _YEAR:
                        growth = 100 * (sums.iloc[-1] / sums.iloc[-1 - _YEAR] - 1)
                        return float(growth) if growth > _RUNAWAY else None
        return None

    def warnings(self, data: Dataset, result: CreditGap | None) -> Iterator[Problem]:
        if growth := self.runaway_growth(data):
            yield Problem(
                DEFINITION_FILE,
                "credit_gap.formula",
                f"A year’s GDP in money has grown by {growth:,.0f}%. Such inflation lifts the ratio with no"
                " new lending, since credit is at today’s prices and a year’s GDP at older ones.",
                "Divide by four times the quarter’s own GDP, seasonally adjusted, or deflate both by prices.",
            )
        low, high = LIKELY_RATIOS
        for name, level in self.levels(data).items():
            # Households can owe less than any economy does in all, so only a recent ratio that low is
            # suspect.
            ratio = level.iloc[-1:] if name == "household" else level
            if name != "house_prices" and len(odd := ratio[(ratio < low) | (ratio > high)]):
                yield Problem(
                    DEFINITION_FILE,
                    f"credit_gap.{_LEVELS[name]}",
                    f"The ratio is {odd.iloc[-1]:,.4g}% of GDP in {odd.index[-1]}. One outside {low}% to"
                    f" {high}% is a likely slip of units.",
                    "Put credit and GDP in the same units, use a year’s GDP, and multiply by 100.",
                )

    def tables(self, result: CreditGap) -> Iterator[DataTable]:
        table, words = pd.DataFrame(vars(result)), title_and_unit("credit_gap", name=self.indicator.name)
        yield self.table("credit_gap", table, *words, group_labels(table))

    def _read(self, data: Dataset, key: str) -> pd.Series:
        item = Formula(formula=getattr(self.settings, key), label=key)
        return common_sample(data, {key: item}, self.place, "Q", self.settings.start)[key]
