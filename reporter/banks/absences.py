"""Banks that have dropped out of the accounts. Leaving them out would flatter the system unseen."""

from dataclasses import dataclass

import pandas as pd

from reporter.banks.accounts import Accounts
from reporter.banks.ratios import STANDS_FOR, is_below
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
    assets, mergers = accounts.amounts["assets"], data.sources.mergers
    # merged() hides an absorbed bank within its acquirer, so only the file shows when it left.
    panels = [each for name in data.inputs(settings.assets) if (each := data.series(name)).ndim == 2]
    filed = next((each for each in panels if each.index.freq == assets.index.freq), assets)
    capital, base = accounts.pair("capital", accounts.denominator)
    short, found = is_below(100 * capital / base, settings.minimum_capital), []
    for bank in dict.fromkeys([*assets, *(bank for bank in mergers if bank in filed)]):
        acquirer = mergers.get(bank)
        own = filed if acquirer else assets
        last = own[bank].last_valid_index() if bank in own else None
        if last is None or not accounts.period - STANDS_FOR <= last < accounts.period:
            continue
        was_short = bank in short and bool(short[bank].get(last, False))
        if (was_short or last == accounts.period - 1) and not _absorbed(own, bank, acquirer, last):
            found.append(Absence(bank, last, own.loc[last, bank] / own.loc[last].sum(), was_short, acquirer))
    return found


def _absorbed(assets: pd.DataFrame, bank: str, acquirer: str | None, last: pd.Period) -> bool:
    """Whether the acquirer's assets rose by at least half of the bank's as it left."""
    if acquirer not in assets:
        return False
    before, after = assets[acquirer].reindex([last, last + 1]).fillna(0)
    return bool(after - before >= assets.loc[last, bank] / 2)
