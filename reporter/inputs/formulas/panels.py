"""Functions of panels, which have a column for each bank or share and NaN outside its life."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reporter.errors import BadData
from reporter.inputs.formulas.arithmetic import align, divide, elementwise
from reporter.inputs.formulas.over_time import positive
from reporter.inputs.formulas.registry import function
from reporter.toolkit.periods import list_periods


@function()
def total(panel: pd.DataFrame) -> pd.Series:
    """The sum over the units present in each period."""
    present = panel.notna().any(axis=1)
    return panel.sum(axis=1, min_count=1)[present.cummax()]


@function()
def hhi(panel: pd.DataFrame) -> pd.Series:
    """The sum of squared percentage shares: 10,000 for a monopoly."""
    panel = elementwise(lambda v: np.where(v >= 0, v, np.nan), "a share is negative", panel)
    return total((100 * divide(panel, total(panel))) ** 2)


@function()
def merged(accounts: pd.DataFrame, *, mergers: Mapping[str, str]) -> pd.DataFrame:
    """Adds each absorbed bank's accounts to those of the bank that finally took it over."""
    owners = []
    for bank in accounts:
        chain = [bank]
        while chain[-1] in mergers:
            if mergers[chain[-1]] in chain:
                raise BadData(f"the mergers of {', '.join(chain)} go round in a circle. Mend [mergers].")
            chain.append(mergers[chain[-1]])
        owners.append(chain[-1])
    return accounts.T.groupby(owners).sum(min_count=1).T


@function()
def share_index(prices: pd.DataFrame, shares: pd.DataFrame) -> pd.Series:
    """Market value over a divisor, from 100.

    The divisor is reset at each issue, listing and delisting. That is the same as chaining the change in
    value of the previous period's shares, among the companies listed in both periods. Prices and share
    counts must be adjusted for splits.
    """
    prices, shares = align(positive(prices), positive(shares))
    if (unmatched := prices.isna() != shares.isna()).any(axis=None):
        company = unmatched.any().idxmax()
        raise BadData(
            f"{company} has a price or a share count, but not both, in "
            f"{list_periods(prices.index[unmatched[company]])}. Add the other."
        )
    held = shares.shift().where(prices.notna())
    change = (held * prices).sum(axis=1, min_count=1) / (held * prices.shift()).sum(axis=1, min_count=1)
    change.iloc[:1] = 1.0
    if change.isna().any():
        broken = list_periods(change.index[change.isna()])
        raise BadData(f"no company is listed both in {broken} and the period before. Add the missing rows.")
    return 100 * change.cumprod()
