"""The core soundness ratios, for the system and across its banks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.banks.accounts import STANDS_FOR, Accounts

FEWEST_FOR_A_SPREAD = 4


@dataclass(frozen=True)
class Ratio:
    """In per cent.

    `worse` is -1 where a fall is bad. `banks` is None where an account is the system's alone.
    """

    system: pd.Series
    banks: pd.DataFrame | None
    worse: int

    def spread(self) -> pd.DataFrame | None:
        """The mean ratio of the `lower` and of the `upper` half of the banks, where there are four or more.

        A minimum, a maximum or a quartile would be one bank's own figure.
        """
        if self.banks is None:
            return None
        halves = {}
        for period, row in zip(self.banks.index, self.banks.to_numpy(), strict=True):
            if len(ratios := np.sort(row[~np.isnan(row)])) >= FEWEST_FOR_A_SPREAD:
                half = len(ratios) // 2
                halves[period] = ratios[:half].mean(), ratios[-half:].mean()
        return pd.DataFrame.from_dict(halves, "index", columns=["lower", "upper"]) if halves else None


def soundness_ratios(accounts: Accounts) -> dict[str, Ratio]:
    """Those that the accounts allow. The return on assets is the quarter's profit at a yearly rate."""
    wanted = {
        "capital": ("capital", accounts.denominator, 100, -1),
        "bad_loans": ("bad_loans", "loans", 100, 1),
        "return_on_assets": ("profit", "assets", 400, -1),
        "liquidity": ("liquid_assets", "assets", 100, -1),
        "loans_to_deposits": ("loans", "deposits", 100, 1),
    }
    found = {}
    for name, (top, bottom, scale, worse) in wanted.items():
        if top in accounts.amounts and bottom in accounts.amounts:
            part, whole = accounts.pair(top, bottom)
            parts, wholes = part.to_numpy(), whole.to_numpy()
            totals = np.nansum(wholes, axis=1)
            system = pd.Series(
                scale * np.nansum(parts, axis=1) / np.where(totals > 0, totals, np.nan), part.index
            )
            banks = pd.DataFrame(
                scale * parts / np.where(wholes > 0, wholes, np.nan), part.index, part.columns
            )
            if system.notna().any():
                found[name] = Ratio(system.dropna(), banks if accounts.by_bank(top, bottom) else None, worse)
    return found


def share_below(accounts: Accounts, minimum: float) -> pd.Series:
    """Each quarter's share, from 0 to 1, of assets in banks whose capital ratio is below the minimum.

    A bank that stops reporting while it is below still counts for a year, unless it has merged.
    """
    capital, base = accounts.pair("capital", accounts.denominator)
    if not accounts.by_bank("capital", accounts.denominator, "assets"):
        return is_below(100 * capital.sum(axis=1) / base.sum(axis=1), minimum).astype(float)
    ratios = 100 * capital / base
    known = ratios.ffill(limit=STANDS_FOR).where(ratios.notna() | ~ratios.columns.isin(accounts.merged))
    assets = accounts.amounts["assets"].reindex_like(ratios)
    below = is_below(known, minimum)
    short = assets.ffill(limit=STANDS_FOR).where(below).sum(axis=1)
    return short / (short + assets.ffill().where(~below & ratios.notna()).sum(axis=1))


def is_below(ratio: pd.DataFrame | pd.Series, minimum: float) -> pd.DataFrame | pd.Series:
    """A ratio that is at the minimum but for rounding error meets it."""
    return ratio < minimum - 1e-9
