"""Signs of trouble that put a floor under the banks verdict, whatever the other ratios say.

In a crisis banks raise capital and hoard liquid assets, so a mean of their ratios can hide the bad loans.
"""

from collections.abc import Iterator

import pandas as pd

from reporter.assessment.gauges import FEWEST_FOR_A_GRADE
from reporter.assessment.verdicts.verdict import Floor

MOST_BELOW = 0.1
SURGE_POINTS, SURGE_TIMES = 2, 1.5
MOST_BAD_LOANS = 10
_TRIVIAL_POINTS = 1
_YEAR, _THREE_YEARS, _NOISE = 4, 12, 1e-9


def shortfall(below: pd.Series) -> Floor:
    """`below` is each quarter's share, from 0 to 1, of assets in banks under the minimum capital ratio."""
    return Floor("short", 4, below > MOST_BELOW + _NOISE, below)


def ratio_floors(role: str, values: pd.Series) -> Iterator[Floor]:
    """`values` are quarterly and in per cent. Each quarter is judged on those up to it."""
    if role == "profit":
        yearly = values.rolling(_YEAR).mean().dropna()
        yield Floor("loss", 4, yearly < -_NOISE, yearly)
        return
    if role == "bad_loans":
        low = values.shift().rolling(_THREE_YEARS, min_periods=1).min()
        surged = (values >= low + SURGE_POINTS - _NOISE) & (values >= SURGE_TIMES * low - _NOISE)
        yield Floor("surge", 4, surged, values, low)
        yield Floor("many_bad_loans", 3, values > MOST_BAD_LOANS + _NOISE, values)
    risk = values if role == "bad_loans" else -values
    past = risk.expanding(FEWEST_FOR_A_GRADE)
    at_worst = (risk >= past.max()) & (risk >= past.median() + _TRIVIAL_POINTS)
    yield Floor("worst_bad_loans" if role == "bad_loans" else "worst_capital", 3, at_worst, values)
