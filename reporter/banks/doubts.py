"""Accounts and settings that are possible, but more likely to be a slip."""

from collections.abc import Iterator

import numpy as np

from reporter.banks.accounts import Accounts, in_words
from reporter.definition.banks import BanksSettings
from reporter.definition.report import DEFINITION_FILE
from reporter.errors import Problem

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


def doubts(accounts: Accounts, settings: BanksSettings) -> list[Problem]:
    return [*_units(accounts), *_fractions(settings), *_gone(accounts), *_total_row(accounts)]


def _units(accounts: Accounts) -> Iterator[Problem]:
    """The median over the quarters, since one quarter's profit or capital can be near zero."""
    for key in (key for key in _LIKELY if key in accounts.amounts):
        part, whole = (frame.sum(axis=1, min_count=1) for frame in accounts.pair(key, "assets"))
        usual, (low, high) = (100 * part / whole).abs().median(), _LIKELY[key]
        if 0 < usual < low or usual > high:
            shown = np.format_float_positional(usual, 3, fractional=False, trim="-")
            message = f"This account is usually {shown}% of assets, which is a likely slip of units."
            fix = f"Give {in_words(key)} as an amount, in the same units as assets."
            yield Problem(DEFINITION_FILE, f"banks.{key}", message, fix)


def _fractions(settings: BanksSettings) -> Iterator[Problem]:
    sizes = {f"shocks.{key}": size for key, size in settings.shocks if key != "yields"}
    for key, size in {"minimum_capital": settings.minimum_capital, **sizes}.items():
        if 0 < size < 1:
            fix = f"If you mean {100 * size:g}%, write {100 * size:g}."
            yield Problem(DEFINITION_FILE, f"banks.{key}", f"This is read as {size:g}%.", fix)


def _gone(accounts: Accounts) -> Iterator[Problem]:
    for bank, share in accounts.gone().items():
        yield Problem(
            DEFINITION_FILE,
            "banks.assets",
            f"{bank} held {share:.1%} of assets in {accounts.period - 1} and has no accounts for"
            f" {accounts.period}, so the stress test leaves it out.",
            "If it is late in reporting, add its rows. If it has merged, list it under [mergers].",
        )


def _total_row(accounts: Accounts) -> Iterator[Problem]:
    assets = accounts.latest()["assets"]
    if len(assets) > _FEWEST_IN_A_TOTAL and np.isclose(2 * assets.max(), assets.sum(), rtol=1e-4):
        message = f"{assets.idxmax()} has as many assets as all the other banks together."
        fix = "If it is their total, take it out of the panel: it is being counted as a bank."
        yield Problem(DEFINITION_FILE, "banks.assets", message, fix)
