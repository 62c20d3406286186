"""Reads the accounts under `[banks]`, and refuses any that cannot be a bank's."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from reporter.definition.banks import ACCOUNTS, CORE_ACCOUNTS, BanksSettings
from reporter.definition.report import DEFINITION_FILE
from reporter.errors import NotAvailable, Problem, Problems, UserError
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import one_panel, one_series, refuse_gaps
from reporter.toolkit.once import once
from reporter.toolkit.periods import frequency, list_periods, trim, up_to

SYSTEM = "system"
STANDS_FOR = 4
"""Quarters for which the last accounts stand when no later ones come."""
_BALANCE_SHEET = (*CORE_ACCOUNTS, "risk_weighted_assets")
_CEILINGS = {"bad_loans": "loans", "capital": "assets", "loans": "assets"}
_ABOVE_ZERO = ("assets", "risk_weighted_assets")
_NEVER_NEGATIVE = ("loans", "bad_loans", "liquid_assets", "deposits", "bonds", "bond_duration")
_MOST_PROBLEMS = 5


@dataclass(frozen=True)
class Accounts:
    """Quarterly amounts by key, up to `period`. Each has a column for each bank, or the one column SYSTEM.

    `period` is the last quarter that the core accounts all reach. Another account may end before it, and
    `uncut` has those that run past it. Risk-weighted assets after `weights_of` are estimates: the assets at
    that quarter's weights. `merged` are the banks whose acquirers' accounts have taken them in.
    """

    amounts: Mapping[str, pd.DataFrame]
    period: pd.Period
    uncut: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    weights_of: pd.Period | None = None
    merged: tuple[str, ...] = ()

    @property
    def newest(self) -> "Accounts":
        """Each account as far as it goes."""
        return replace(self, amounts={**self.amounts, **self.uncut})

    @property
    def late(self) -> list[str]:
        """The core accounts that end before another of them does."""
        ends = {key: self.newest.amounts[key].index[-1] for key in CORE_ACCOUNTS}
        return [key for key, end in ends.items() if end < max(ends.values())]

    @property
    def denominator(self) -> str:
        return "risk_weighted_assets" if "risk_weighted_assets" in self.amounts else "assets"

    def by_bank(self, *keys: str) -> bool:
        return all(list(self.amounts[key].columns) != [SYSTEM] for key in keys)

    def latest(self) -> dict[str, pd.Series]:
        """The accounts that reach `period`, each by bank."""
        return {
            key: frame.loc[self.period].dropna()
            for key, frame in self.amounts.items()
            if self.period in frame.index
        }

    def pair(self, one: str, other: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Two accounts for the banks and quarters that both cover, or as totals where one is not a panel."""
        first, second = self.amounts[one], self.amounts[other]
        if not self.by_bank(one, other):
            first, second = (frame.sum(axis=1, min_count=1).to_frame(SYSTEM) for frame in (first, second))
        if not (first.index.equals(second.index) and first.columns.equals(second.columns)):
            first, second = first.align(second, join="inner")
        both = ~(np.isnan(first.to_numpy()) | np.isnan(second.to_numpy()))
        return first.where(both), second.where(both)


def read_accounts(data: Dataset, settings: BanksSettings, checked: bool = True) -> Accounts:
    """Raises `NotAvailable` before the accounts start, and `UserError` for what no bank could report."""
    problems, amounts, data = Problems(), {}, _as_merged_so_far(data, settings.assets)
    for key, formula in settings.formulas().items():
        if key in (*ACCOUNTS, "bond_duration"):
            with problems.collect(), suppress(NotAvailable):
                amounts[key] = _amounts(data, formula, f"banks.{key}")
    needed = [key for key in _BALANCE_SHEET if getattr(settings, key)]
    problems.raise_if_any()
    if any(key not in amounts or amounts[key].empty for key in needed):
        raise NotAvailable("The banks’ accounts have not started.")
    period = min(amounts[key].index[-1] for key in CORE_ACCOUNTS)
    end = amounts["risk_weighted_assets" if "risk_weighted_assets" in needed else "assets"].index[-1]
    if any(min(period, end) < amounts[key].index[0] for key in needed):
        raise NotAvailable("The banks’ accounts share no quarter.")
    weights_of = end if end < amounts["assets"].index[-1] else None
    if weights_of:
        amounts["risk_weighted_assets"] = _at_the_last_weights(Accounts(amounts, end))
    # An estimated quarter whose other accounts are not yet whole gives way to the last reported one.
    for last in dict.fromkeys([period, min(period, end)]):
        cut = {key: frame for key, whole in amounts.items() if len(frame := up_to(whole, last))}
        uncut = {key: amounts[key] for key in cut if len(cut[key]) < len(amounts[key])}
        accounts = Accounts(cut, last, uncut, weights_of, tuple(data.sources.mergers))
        if not checked or not (found := [*_missing(accounts), *_impossible(accounts)]):
            return accounts
    raise UserError(*(_with_files(problem, data, settings) for problem in found))


@once
def _as_merged_so_far(data: Dataset, formula: str) -> Dataset:
    """Without any merger of the last year that the acquirer's assets do not show, by half of the bank's.

    Such a bank has left the accounts, and `merged()` would hide that, with any shortfall that it had.
    """
    panels = [each for name in data.inputs(formula) if (each := data.series(name)).ndim == 2]
    if not panels or not (mergers := data.sources.mergers) or frequency(assets := panels[0]) != "Q":
        return data
    done = dict(mergers)
    for bank, acquirer in mergers.items():
        last = assets[bank].last_valid_index() if bank in assets else None
        if last and 0 < (assets.index[-1] - last).n <= STANDS_FOR:
            before, after = assets.reindex(index=[last, last + 1], columns=[acquirer]).fillna(0)[acquirer]
            if after - before < assets.loc[last, bank] / 2:
                del done[bank]
    return (
        data
        if done == mergers
        else Dataset(data.definition, replace(data.sources, mergers=done), data.quarter)
    )


def _at_the_last_weights(accounts: Accounts) -> pd.DataFrame:
    """Risk-weighted assets, carried past `period`. A bank that is new since takes the system's weight."""
    known, assets = accounts.amounts["risk_weighted_assets"], accounts.amounts["assets"]
    weighted, then = (frame.iloc[-1] for frame in accounts.pair("risk_weighted_assets", "assets"))
    if not accounts.by_bank("risk_weighted_assets"):
        assets = assets.sum(axis=1, min_count=1).to_frame(SYSTEM)
    if list(assets.columns) == [SYSTEM]:
        known = known.sum(axis=1, min_count=1).to_frame(SYSTEM)
    weights = (weighted / then).reindex(assets.columns).fillna(weighted.sum() / then.sum())
    return pd.concat([known, assets.loc[accounts.period + 1 :] * weights])


def _with_files(problem: Problem, data: Dataset, settings: BanksSettings) -> Problem:
    names = data.inputs(getattr(settings, problem.place.removeprefix("banks.")))
    files = ", ".join(dict.fromkeys(data.definition.series[name].file for name in names))
    return replace(problem, fix=f"{problem.fix} The account is read from {files}.")


@once
def _amounts(data: Dataset, formula: str, place: str) -> pd.DataFrame:
    if isinstance(data.evaluate(formula, place), pd.DataFrame):
        return trim(one_panel(data, formula, place, None))
    values = trim(one_series(data, formula, place, "Q"))
    if values.isna().any():
        refuse_gaps(data, formula, place, values.index[values.isna()])
    return values.to_frame(SYSTEM)


def _missing(accounts: Accounts) -> Iterator[Problem]:
    """A bank that is in no account has left. One that is in some only would drop out of the totals unseen."""
    panels = {key: row for key, row in accounts.latest().items() if accounts.by_bank(key)}
    banks = {bank for row in panels.values() for bank in row.index}
    # Year-to-date figures give no profit for a bank's first quarter, and no shock needs one.
    assets = accounts.amounts["assets"]
    new = set(assets.columns[assets.count() == 1]) if len(assets) > 1 else set()
    bonds = panels.get("bonds", pd.Series(dtype=float))
    excused = {"profit": new, "bond_duration": set(bonds.index[bonds == 0])}
    for key, row in panels.items():
        for bank in sorted(banks - set(row.index) - excused.get(key, set())):
            yield Problem(
                DEFINITION_FILE,
                f"banks.{key}",
                f"{bank} has no value for {accounts.period}, though it is in the other accounts.",
                "Add the value. If the bank has merged or closed, list it under [mergers] or end all its"
                " accounts.",
            )
    if "bond_duration" in panels and "bonds" in accounts.amounts and not accounts.by_bank("bonds"):
        message = "The durations are by bank, but the bonds are not."
        yield Problem(DEFINITION_FILE, "banks.bond_duration", message, "Give the system’s duration.")


def _impossible(accounts: Accounts) -> Iterator[Problem]:
    for key, ceiling in _CEILINGS.items():
        part, whole = accounts.pair(key, ceiling)
        fix = "Correct the data, and check that both are amounts in the same units."
        yield from _where(part > whole, key, f"{in_words(key)} above {in_words(ceiling)}", fix)
    for key, frame in accounts.amounts.items():
        if key in _ABOVE_ZERO:
            fix = "Correct the data. Leave the cells empty for a bank that has not opened or has closed."
            yield from _where(frame <= 0, key, f"{in_words(key)} of zero or less", fix)
        elif key in _NEVER_NEGATIVE:
            yield from _where(
                frame < 0, key, f"negative {in_words(key)}", "Correct the data or the formula’s sign."
            )


def _where(wrong: pd.DataFrame, key: str, fault: str, fix: str) -> Iterator[Problem]:
    banks = wrong.columns[wrong.to_numpy().any(axis=0)]
    for bank in banks[:_MOST_PROBLEMS]:
        who = "The system" if bank == SYSTEM else bank
        message = f"{who} has {fault} in {list_periods(wrong.index[wrong[bank]])}."
        yield Problem(DEFINITION_FILE, f"banks.{key}", message, fix)
    if (others := len(banks) - _MOST_PROBLEMS) > 0:
        yield Problem(DEFINITION_FILE, f"banks.{key}", f"So do {others} more banks.", fix)


def in_words(key: str) -> str:
    return key.replace("_", " ").replace("risk weighted", "risk-weighted")
