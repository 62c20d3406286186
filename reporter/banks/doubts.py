"""Accounts and settings that are possible, but more likely to be a slip."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from reporter.banks.absences import Absence
from reporter.banks.accounts import Accounts, in_words
from reporter.definition.banks import BanksSettings
from reporter.definition.report import DEFINITION_FILE
from reporter.errors import Problem
from reporter.toolkit.periods import list_periods

# The system's amounts in per cent of its assets. The ranges are wide: they are to catch a factor of 1,000.
_LIKELY = {
    "capital": (0.1, 100),
    "loans": (0.5, 100),
    "bad_loans": (0.01, 100),
    "risk_weighted_assets": (5, 300),
    "profit": (0.005, 25),
    "liquid_assets": (0.1, 100),
    "deposits": (1, 200),
    "bonds": (0.1, 100),
    "net_fx_position": (0, 100),
}
_FEWEST_IN_A_TOTAL = 3
_ALIKE_ACROSS_BANKS = ("capital", "risk_weighted_assets", "loans", "deposits")
_FAR_APART = 300


def doubts(accounts: Accounts, settings: BanksSettings, absent: list[Absence]) -> list[Problem]:
    return [
        *_units(accounts),
        *_units_of_one_bank(accounts),
        *_fractions(settings),
        *(_absence(each, accounts.period) for each in absent),
        *_late(accounts),
        *_total_row(accounts),
    ]


def out_of_scale(accounts: Accounts) -> dict[tuple[str, str], pd.Series]:
    """By account and bank, the per cent of assets in quarters when it is hundreds of times from the usual.

    Capital can truly be near zero, so it counts as too small only if it has never been otherwise.
    """
    found: dict[tuple[str, str], pd.Series] = {}
    for key in _ALIKE_ACROSS_BANKS:
        if key in accounts.amounts and accounts.by_bank(key, "assets"):
            part, whole = accounts.pair(key, "assets")
            shares = (100 * part / whole).abs().where(part != 0)
            times = shares.div(shares.median(axis=1), axis=0)
            small = times < 1 / _FAR_APART
            if key == "capital":
                small &= (small | times.isna()).all()
            odd = shares.where(small | (times > _FAR_APART)).dropna(axis=1, how="all")
            found |= {(key, bank): own.dropna() for bank, own in odd.items()}
    return found


def _units(accounts: Accounts) -> Iterator[Problem]:
    """The median over the quarters, since one quarter's profit or capital can be near zero."""
    for key in (key for key in _LIKELY if key in accounts.amounts):
        part, whole = (frame.sum(axis=1, min_count=1) for frame in accounts.pair(key, "assets"))
        usual, (low, high) = (100 * part / whole).abs().median(), _LIKELY[key]
        if 0 < usual < low or usual > high:
            message = f"This account is usually {_shown(usual)}% of assets, which is a likely slip of units."
            fix = f"Give {in_words(key)} as an amount, in the same units as assets."
            yield Problem(DEFINITION_FILE, f"banks.{key}", message, fix)


def _fractions(settings: BanksSettings) -> Iterator[Problem]:
    sizes = {f"shocks.{key}": size for key, size in settings.shocks if key != "yields"}
    for key, size in {"minimum_capital": settings.minimum_capital, **sizes}.items():
        if 0 < size < 1:
            fix = f"If you mean {100 * size:g}%, write {100 * size:g}."
            yield Problem(DEFINITION_FILE, f"banks.{key}", f"This is read as {size:g}%.", fix)


def _units_of_one_bank(accounts: Accounts) -> Iterator[Problem]:
    for (key, bank), shares in out_of_scale(accounts).items():
        yield Problem(
            DEFINITION_FILE,
            f"banks.{key}",
            f"{bank} has {in_words(key)} of {_shown(shares.iloc[-1])}% of its assets, far from the other"
            f" banks, in {list_periods(shares.index)}. That is a likely slip of units.",
            "Give all its accounts in the same units as theirs.",
        )


def _shown(share: float) -> str:
    return np.format_float_positional(share, 3, fractional=False, trim="-")


def _absence(absent: Absence, period: pd.Period) -> Problem:
    message = (
        f"{absent.bank} held {absent.share:.1%} of assets in {absent.last} and has no accounts for"
        f" {period}, so the stress test leaves it out."
    )
    fix = "If it is late in reporting, add its rows. If it has merged, list it under [mergers]."
    if absent.acquirer:
        message += f" It is listed as merged into {absent.acquirer}, whose assets have not risen to match."
        fix = "Add its rows until the two report as one."
    return Problem(DEFINITION_FILE, "banks.assets", message, fix)


def _late(accounts: Accounts) -> Iterator[Problem]:
    if accounts.weights_of:
        message = (
            f"They end in {accounts.weights_of}, before the other accounts do. The later"
            " capital ratios are estimates, with each bank’s assets at its last risk weights."
        )
        yield Problem(DEFINITION_FILE, "banks.risk_weighted_assets", message, "Add the newer values.")
    for key in accounts.late:
        message = f"This account ends before the others do, which holds the stress test at {accounts.period}."
        yield Problem(DEFINITION_FILE, f"banks.{key}", message, "Add the newer values.")


def _total_row(accounts: Accounts) -> Iterator[Problem]:
    assets = accounts.latest()["assets"]
    if len(assets) > _FEWEST_IN_A_TOTAL and np.isclose(2 * assets.max(), assets.sum(), rtol=1e-4):
        message = f"{assets.idxmax()} has as many assets as all the other banks together."
        fix = "If it is their total, take it out of the panel: it is being counted as a bank."
        yield Problem(DEFINITION_FILE, "banks.assets", message, fix)
