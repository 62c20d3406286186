"""The stress verdict: the stress indices together, read so that no crash within a quarter is missed."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from reporter.assessment.gauges import Gauge
from reporter.assessment.verdicts.verdict import Floor, Verdict
from reporter.indices.description import FixedScale, Indicator
from reporter.toolkit.periods import by_quarter
from reporter.toolkit.terms import term

MONTHS_NEEDED = 36


def stress_verdict(indices: Mapping[str, pd.Series]) -> Verdict | None:
    """Each monthly index with 36 months is standardised on its own history, and they are averaged.

    A quarter reads the higher of its months' mean and its last month. The last month alone misses a crash
    that eases, as in December 2008, and the mean alone one that comes late, as in March 2020. A crisis
    widens the yardstick for the quarters after it, so the one that follows a 5 reads at least 4.
    """
    usable = {name: own for name, own in indices.items() if len(own) >= MONTHS_NEEDED and own.std() > 0}
    if not usable:
        return None
    parts = pd.DataFrame({name: (own - own.mean()) / own.std() for name, own in usable.items()}).sort_index()
    months = parts.mean(axis=1)
    values = np.maximum(months.groupby(months.index.asfreq("Q")).mean(), by_quarter(months))
    scale = FixedScale((-1, 0.25, 1, 2))
    indicator = Indicator("stress", term("names.stress_verdict"), kind="stress", scale=scale)
    held = Floor("held", 4, Gauge(indicator, values).grades.shift() == 5, values)
    gauge = Gauge(indicator, values, pd.Series(held.grade, values.index[held.holds]))
    return Verdict(gauge, parts, (held,) if held.holds.iloc[-1] else ())
