"""Single-factor shocks to the latest balance sheets (Čihák 2007), with no profits, tax or second round.

Every amount is a Series by bank, or holds the one entry SYSTEM. Ratios and shocks are in per cent.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.banks.accounts import SYSTEM
from reporter.banks.ratios import is_below
from reporter.definition.banks import ShockSizes

NEEDS = {
    "yields": ("bonds", "bond_duration"),
    "depreciation": ("net_fx_position",),
    "deposit_run": ("liquid_assets", "deposits"),
}
_LOWEST_RATIO = -100.0


@dataclass(frozen=True)
class Failures:
    """How many `of` the banks fall short, and their `share` of all assets, from 0 to 1."""

    count: int
    of: int
    share: float


@dataclass(frozen=True)
class Outcome:
    """Capital ratios. `banks` has the columns before and after; it and `below` are None on system totals."""

    before: float
    after: float
    banks: pd.DataFrame | None
    below: Failures | None


@dataclass(frozen=True)
class Limit:
    """The size of shock that the `system`, and the `first` bank, can just meet.

    It is 0 where there is no room at all, and over 100 where even the largest shock would be met.
    """

    system: float
    first: float | None


@dataclass(frozen=True)
class RunOutcome:
    """`cover` is the system's liquid assets in per cent of the deposits withdrawn."""

    cover: float
    short: Failures | None
    limit: Limit


@dataclass(frozen=True)
class StressTest:
    """`start` is the position before any shock. `left_out` has the accounts that each absent shock lacks."""

    start: Outcome
    outcomes: dict[str, Outcome]
    reverse: Limit
    run: RunOutcome | None
    left_out: dict[str, list[str]]


def stress_test(sheet: Mapping[str, pd.Series], shocks: ShockSizes, minimum: float) -> StressTest:
    """`sheet` has assets, capital, loans and bad_loans, and any of the other accounts.

    A loss comes off capital and off the ratio's denominator: risk-weighted assets or, without them, assets.
    """
    lacking = {shock: [key for key in keys if key not in sheet] for shock, keys in NEEDS.items()}
    assets, capital = sheet["assets"], sheet["capital"]
    base = sheet.get("risk_weighted_assets", assets)
    loans, bad = _alike(sheet["loans"], sheet["bad_loans"])
    at_risk = (loans - bad) * shocks.loss_given_default / 100
    losses = {"credit": at_risk * shocks.bad_loans / 100}
    if not lacking["yields"]:
        bonds, duration = sheet["bonds"], sheet["bond_duration"]
        # A bank with no bonds need not give a duration.
        losses["yields"] = (bonds * duration.get(SYSTEM, duration)).where(bonds != 0, 0) * shocks.yields / 100
    if not lacking["depreciation"]:
        losses["depreciation"] = -sheet["net_fx_position"] * shocks.depreciation / 100
    losses["combined"] = sum(_alike(*losses.values()))
    return StressTest(
        start=_outcome(assets, capital, base, 0 * capital, minimum),
        outcomes={name: _outcome(assets, capital, base, loss, minimum) for name, loss in losses.items()},
        reverse=_reverse(capital, base, at_risk, minimum),
        run=None if lacking["deposit_run"] else _run(sheet, shocks.deposit_run),
        left_out={shock: keys for shock, keys in lacking.items() if keys},
    )


def ratio_after(capital: pd.Series, base: pd.Series, loss: pd.Series) -> pd.Series:
    """A loss that uses up the denominator would turn the ratio's sign, so the ratio stops at -100.

    Nor does a loss raise it, as the formula would for a bank with more capital than risk-weighted assets.
    """
    before, left, rest = 100 * capital / base, capital - loss, base - loss
    after = (100 * left / rest.where(rest > 0)).fillna(before.where(left > 0, _LOWEST_RATIO))
    return after.clip(lower=before.clip(upper=_LOWEST_RATIO)).mask((loss > 0) & (after > before), before)


def _outcome(
    assets: pd.Series, capital: pd.Series, base: pd.Series, loss: pd.Series, minimum: float
) -> Outcome:
    before, after = 100 * capital.sum() / base.sum(), ratio_after(*map(_total, (capital, base, loss))).item()
    if not _by_bank(assets, capital, base, loss):
        return Outcome(before, after, None, None)
    banks = pd.DataFrame({"before": 100 * capital / base, "after": ratio_after(capital, base, loss)})
    return Outcome(before, after, banks, _failures(is_below(banks["after"], minimum), assets))


def _reverse(capital: pd.Series, base: pd.Series, at_risk: pd.Series, minimum: float) -> Limit:
    """Solves (capital - s x at_risk) / (base - s x at_risk) = minimum for the share s of performing loans."""

    def shares(capital: pd.Series, base: pd.Series, at_risk: pd.Series) -> pd.Series:
        room = ((capital - base * minimum / 100) / (1 - minimum / 100)).clip(upper=capital).clip(lower=0)
        return (100 * room / at_risk.where(at_risk > 0)).fillna(np.inf).where(room > 0, 0.0)

    first = shares(capital, base, at_risk).min() if _by_bank(capital, base, at_risk) else None
    return Limit(shares(*map(_total, (capital, base, at_risk))).item(), first)


def _run(sheet: Mapping[str, pd.Series], size: float) -> RunOutcome:
    def largest(liquid: pd.Series, deposits: pd.Series) -> pd.Series:
        return (100 * liquid / deposits.where(deposits > 0)).fillna(np.inf)

    liquid, deposits, assets = sheet["liquid_assets"], sheet["deposits"], sheet["assets"]
    system = largest(_total(liquid), _total(deposits)).item()
    cover = 100 * system / size if size else np.inf
    if not _by_bank(liquid, deposits, assets):
        return RunOutcome(cover, None, Limit(system, None))
    each = largest(liquid, deposits)
    return RunOutcome(cover, _failures(is_below(each, size), assets), Limit(system, each.min()))


def _failures(short: pd.Series, assets: pd.Series) -> Failures:
    return Failures(int(short.sum()), len(short), float(assets[short.index[short]].sum() / assets.sum()))


def _by_bank(*amounts: pd.Series) -> bool:
    return all(list(each.index) != [SYSTEM] for each in amounts)


def _total(amounts: pd.Series) -> pd.Series:
    return pd.Series({SYSTEM: amounts.sum()})


def _alike(*amounts: pd.Series) -> list[pd.Series]:
    """By bank if they all are, and otherwise as totals."""
    return list(amounts if _by_bank(*amounts) else map(_total, amounts))
