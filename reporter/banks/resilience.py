"""The banks' ratios and stress test together, with the worst moves in their history."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

import pandas as pd

from reporter.banks.absences import Absence, absences
from reporter.banks.accounts import SYSTEM, Accounts, read_accounts
from reporter.banks.doubts import doubts
from reporter.banks.ratios import Ratio, soundness_ratios
from reporter.banks.stress_test import StressTest, stress_test
from reporter.definition.banks import BanksSettings
from reporter.definition.report import DEFINITION_FILE
from reporter.errors import NotAvailable, Problem, UserError
from reporter.inputs.dataset import Dataset
from reporter.toolkit.once import once
from reporter.toolkit.periods import by_quarter, up_to

_YEAR = 4


@dataclass(frozen=True)
class WorstMove:
    """In the shock's own units, over the year or, for deposits, the quarter that ends in `period`."""

    size: float
    period: pd.Period


@dataclass(frozen=True)
class Resilience:
    """`worst` lacks a shock for which the data has no history."""

    settings: BanksSettings
    accounts: Accounts
    ratios: dict[str, Ratio]
    test: StressTest
    worst: dict[str, WorstMove]
    absent: list[Absence] = field(default_factory=list)

    def warnings(self) -> list[Problem]:
        """Likely slips. They name banks, so they are for the terminal alone."""
        return doubts(self.accounts, self.settings, self.absent)

    def results(self) -> pd.DataFrame:
        """By period: bank, shock, before and after. Single banks are in it only with `by_bank`."""
        rows = [(SYSTEM, shock, each.before, each.after) for shock, each in self.test.outcomes.items()]
        for shock, each in self.test.outcomes.items() if self.settings.by_bank else []:
            if each.banks is not None:
                rows += [(bank, shock, before, after) for bank, before, after in each.banks.itertuples()]
        periods = pd.PeriodIndex([self.accounts.period] * len(rows))
        return pd.DataFrame(rows, periods, ["bank", "shock", "before", "after"])


@once
def resilience(data: Dataset, settings: BanksSettings) -> Resilience:
    """Raises as `read_accounts` does."""
    accounts = read_accounts(data, settings)
    sheet, ratios = accounts.latest(), soundness_ratios(accounts)
    if isinstance(settings.bond_duration, float):
        sheet["bond_duration"] = pd.Series({SYSTEM: settings.bond_duration})
    worst = {
        shock: WorstMove(max(float(moves.max()), 0.0), moves.idxmax())
        for shock, moves in _moves(data, settings, accounts, ratios)
        if moves.notna().any()
    }
    test = stress_test(sheet, settings.shocks, settings.minimum_capital)
    return Resilience(settings, accounts, ratios, test, worst, absences(data, accounts, settings))


def _moves(
    data: Dataset, settings: BanksSettings, accounts: Accounts, ratios: dict[str, Ratio]
) -> Iterator[tuple[str, pd.Series]]:
    if "bad_loans" in ratios:
        bad = ratios["bad_loans"].system
        yield "credit", 100 * (bad - _earlier(bad)) / (100 - _earlier(bad))
    with suppress(NotAvailable):
        if settings.bond_yield:
            rate = _quarterly(data, settings.bond_yield, "banks.bond_yield")
            yield "yields", rate - _earlier(rate)
    with suppress(NotAvailable):
        if settings.exchange_rate:
            price = _quarterly(data, settings.exchange_rate, "banks.exchange_rate")
            yield "depreciation", 100 * (price / _earlier(price.where(price > 0)) - 1)
    if (deposits := accounts.amounts.get("deposits")) is not None:
        # Only banks that report in both quarters count, or one that left the panel would pass for a run.
        lost = -deposits.diff()
        before = deposits.shift().where(lost.notna()).sum(axis=1)
        yield "deposit_run", 100 * lost.sum(axis=1) / before.where(before > 0)


def _earlier(values: pd.Series) -> pd.Series:
    return values.set_axis(values.index + _YEAR)


def _quarterly(data: Dataset, formula: str, place: str) -> pd.Series:
    if isinstance(values := data.evaluate(formula, place), pd.DataFrame):
        raise UserError(Problem(DEFINITION_FILE, place, "The formula gives a panel.", "Give one series."))
    return by_quarter((values if data.quarter is None else up_to(values, data.quarter)).dropna())
