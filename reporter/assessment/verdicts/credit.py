"""The credit verdict: credit and house prices against fixed international yardsticks."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from reporter.assessment.gauges import Gauge
from reporter.assessment.verdicts.verdict import Verdict
from reporter.indices.description import FixedScale, Indicator
from reporter.toolkit.terms import term

FEWEST_INDICATORS = 2
YARDSTICKS = {"gap": (1.2, 13.6), "credit": (5.3, 13.6), "household": (2.7, 6.1), "house_prices": (7.1, 16.0)}
"""Each indicator's median and sd in the BIS's economies.

Being fixed, they give a grade one meaning everywhere.
"""


@dataclass(frozen=True)
class CrisisRecord:
    """What followed each grade, in the BIS's credit and house prices and Laeven and Valencia's crises.

    `low`, `high`, `significant` and `overall` are the per cent of readings, at grades 1 to 3, 4, 5 and any,
    within 12 quarters of which a banking crisis began. The AUROCs are for one 5 to 12 quarters ahead.
    tests/validation/verdicts.py recomputes them all.
    """

    economies: int = 43
    first_year: int = 1970
    last_year: int = 2022
    low: int = 4
    high: int = 11
    significant: int = 19
    overall: int = 6
    auroc: float = 0.68
    auroc_lower: float = 0.58
    auroc_upper: float = 0.77
    auroc_advanced: float = 0.76
    auroc_emerging: float = 0.55


def credit_verdict(evidence: Mapping[str, pd.Series]) -> Verdict | None:
    """`evidence` is quarterly, under the keys of YARDSTICKS. A quarter needs two of them."""
    scores = {
        key: (evidence[key] - median) / sd
        for key, (median, sd) in YARDSTICKS.items()
        if len(evidence.get(key, ()))
    }
    if len(scores) < FEWEST_INDICATORS:
        return None
    parts = pd.DataFrame(scores).sort_index().dropna(thresh=FEWEST_INDICATORS)
    indicator = Indicator("credit", term("names.credit_verdict"), scale=FixedScale((-0.5, 0, 0.5, 1)))
    return Verdict(Gauge(indicator, parts.mean(axis=1)), parts) if len(parts) else None
