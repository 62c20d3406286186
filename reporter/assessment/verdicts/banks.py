"""The banks verdict: their soundness against its own history, with floors for plain signs of trouble."""

from collections.abc import Iterable, Mapping

import pandas as pd

from reporter.assessment.gauges import FEWEST_FOR_A_GRADE, Gauge
from reporter.assessment.readings import STALE_AFTER
from reporter.assessment.verdicts.floors import shortfall
from reporter.assessment.verdicts.verdict import Floor, Verdict
from reporter.banks.accounts import STANDS_FOR
from reporter.banks.ratios import Ratio
from reporter.indices.description import Indicator
from reporter.toolkit.terms import term

_ALWAYS_SCORED = ("capital", "bad_loans")


def banks_verdict(
    scores: Mapping[str, pd.Series], below: pd.Series | None = None, floors: Iterable[Floor] = ()
) -> Verdict | None:
    """`scores` run from 0, the worst, to 1. `below` is each quarter's share of assets under the minimum.

    With too little history for a percentile, there is a verdict only where a floor sets one.
    """
    parts = pd.DataFrame(scores).dropna()
    values = parts.mean(axis=1)
    every = [*([] if below is None else [shortfall(below)]), *floors]
    every = [each for each in every if len(each.holds)]
    if values.empty and every:
        values = pd.Series(float("nan"), pd.PeriodIndex([max(each.holds.index[-1] for each in every)]))
    if values.empty:
        return None
    last, grades, bearing = values.index[-1], pd.Series(0, values.index), []
    for each in sorted(every, key=lambda each: -each.grade):
        holds = _in_force(each.holds, values.index)
        grades = grades.clip(lower=each.grade * holds)
        bearing += [each] if holds.iloc[-1] else []
    gauge = Gauge(Indicator("banks", term("names.banks_verdict"), worse=-1), values, grades[grades > 0])
    return Verdict(gauge, parts, tuple(bearing)) if gauge.grade_at(last) else None


def _in_force(holds: pd.Series, quarters: pd.PeriodIndex) -> pd.Series:
    """The latest accounts count even where the scores end before them.

    They also stand for a year until later ones arrive, or trouble would vanish while accounts are late.
    """
    found, last = holds.reindex(quarters, fill_value=False), holds.index[-1]
    if holds.iloc[-1]:
        found |= (quarters >= min(last, quarters[-1])) & (quarters <= last + STANDS_FOR)
    return found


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
