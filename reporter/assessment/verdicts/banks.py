"""The banks verdict: their soundness against its own history, unless too many are short of capital."""

from collections.abc import Mapping

import pandas as pd

from reporter.assessment.gauges import FEWEST_FOR_A_GRADE, Gauge
from reporter.assessment.readings import STALE_AFTER
from reporter.assessment.verdicts.verdict import Verdict
from reporter.banks.ratios import Ratio
from reporter.indices.description import Indicator

BANKS = Indicator("banks", "Banks verdict", worse=-1)
MOST_BELOW = 0.1
FLOOR = 4
STANDS_FOR = 4
_ALWAYS_SCORED = ("capital", "bad_loans")


def banks_verdict(scores: Mapping[str, pd.Series], below: pd.Series | None = None) -> Verdict | None:
    """`scores` run from 0, the worst, to 1. `below` is each quarter's share of assets under the minimum.

    With too little history for a percentile, there is a verdict only where the floor sets one.
    """
    parts = pd.DataFrame(scores).dropna()
    values, floors = parts.mean(axis=1), None
    if below is not None and len(below):
        short = below.index[below > MOST_BELOW + 1e-12]
        if values.empty:
            values = pd.Series(float("nan"), short[short == below.index[-1]])
        elif below.index[-1] in short and below.index[-1] > values.index[-1]:
            # The latest balance sheets count even where the scores end before them.
            short = short.union(values.index[-1:])
        elif below.index[-1] in short:
            # They also stand until later ones arrive, or a shortfall would vanish while accounts are late.
            short = short.union(pd.period_range(below.index[-1], periods=1 + STANDS_FOR))
        floors = pd.Series(FLOOR, short.intersection(values.index))
    if values.empty:
        return None
    gauge = Gauge(BANKS, values, floors)
    return Verdict(gauge, parts) if gauge.grade_at(values.index[-1]) else None


def scored(ratios: Mapping[str, Ratio]) -> dict[str, pd.Series]:
    """Each of the system's ratios from its worst, 0, to its best, 1, over the quarters that they share.

    One that never varies has no score. Nor has an optional one that would leave the verdict stale or with
    too little history.
    """
    every = {name: -ratio.worse * ratio.system for name, ratio in ratios.items()}
    table = pd.DataFrame({name: every.pop(name) for name in _ALWAYS_SCORED if name in every}).dropna()
    oldest = table.index.max() - STALE_AFTER
    for name, values in every.items():
        wider = table.assign(**{name: values}).dropna()
        if len(wider) >= min(FEWEST_FOR_A_GRADE, len(table)) > 0 and wider.index[-1] >= oldest:
            table = wider
    low, width = table.min(), table.max() - table.min()
    return {name: (table[name] - low[name]) / width[name] for name in table if width[name] > 1e-9}
