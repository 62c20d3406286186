"""The credit-to-GDP gap and the Basel guide to the countercyclical capital buffer."""

from dataclasses import dataclass

import pandas as pd

from reporter.econometrics.trend import one_sided_trend
from reporter.indices.checks import require_complete, require_history, require_variation

QUARTERS_NEEDED = 40
BASEL_THRESHOLD = 2.0
_FULL_BUFFER, _FULL_BUFFER_GAP = 2.5, 10.0


@dataclass(frozen=True)
class CreditGap:
    """`gap` is in percentage points and `buffer` in per cent of risk-weighted assets."""

    ratio: pd.Series
    trend: pd.Series
    gap: pd.Series
    buffer: pd.Series


def credit_gap(ratio: pd.Series, smoothing: float = 400_000, threshold: float = BASEL_THRESHOLD) -> CreditGap:
    """`ratio` is quarterly credit in per cent of a year's GDP. The gap starts with its 40th quarter."""
    require_history(ratio, QUARTERS_NEEDED)
    require_complete(ratio.to_frame("The credit ratio"))
    require_variation(ratio.to_frame("The credit ratio"))
    trend = one_sided_trend(ratio, smoothing).iloc[QUARTERS_NEEDED - 1 :]
    gap = ratio.loc[trend.index] - trend
    buffer = _FULL_BUFFER * ((gap - threshold) / (_FULL_BUFFER_GAP - threshold)).clip(0, 1)
    return CreditGap(ratio, trend, gap, buffer)
