"""Banks that have dropped out of the accounts. Leaving them out would flatter the system unseen."""

from dataclasses import dataclass

import pandas as pd

from reporter.banks.accounts import STANDS_FOR, Accounts
from reporter.banks.ratios import is_below
from reporter.definition.banks import BanksSettings
from reporter.inputs.dataset import Dataset


@dataclass(frozen=True)
class Absence:
    """A bank that held a `share`, from 0 to 1, of all assets in its `last` quarter.

    It was `short` of capital then, or not. `acquirer` is given where `[mergers]` lists one whose accounts do
    not show that it has taken the bank over.
    """

    bank: str
    last: pd.Period
    share: float
    short: bool
    acquirer: str | None


def absences(data: Dataset, accounts: Accounts, settings: BanksSettings) -> list[Absence]:
    """Those that last reported a quarter ago, or within a year if they were short of capital."""
    if not accounts.by_bank("assets"):
        return []
    assets, found = accounts.amounts["assets"], []
    capital, base = accounts.pair("capital", accounts.denominator)
    short = is_below(100 * capital / base, settings.minimum_capital)
    for bank in assets.columns.difference(list(accounts.merged)):
        last = assets[bank].last_valid_index()
        if last and 0 < (since := (accounts.period - last).n) <= STANDS_FOR:
            was_short = bank in short and bool(short[bank].get(last, False))
            share = assets.loc[last, bank] / assets.loc[last].sum()
            if was_short or since == 1:
                found.append(Absence(bank, last, share, was_short, data.sources.mergers.get(bank)))
    return found
