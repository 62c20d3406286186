"""The banks verdict: their soundness against its own history, with floors for plain signs of trouble."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

import pandas as pd

from reporter.assessment.gauges import FEWEST_FOR_A_GRADE, Gauge
from reporter.assessment.readings import STALE_AFTER
from reporter.assessment.verdicts.floors import ratio_floors, shortfall
from reporter.assessment.verdicts.verdict import Floor, Verdict
from reporter.banks.accounts import STANDS_FOR, read_accounts
from reporter.banks.ratios import Ratio, share_below, soundness_ratios
from reporter.errors import NotAvailable
from reporter.indices.afsi import marked_ratios
from reporter.indices.description import Indicator
from reporter.inputs.dataset import Dataset
from reporter.toolkit.terms import term

_FOR_THE_STRESS_TEST = ("bonds", "bond_duration", "net_fx_position")
_ROLES = {"capital": "capital", "bad_loans": "bad_loans", "return_on_assets": "profit"}
_ALWAYS_SCORED = ("capital", "bad_loans")


def banks_from(data: Dataset, scores: Mapping[str, pd.Series]) -> Verdict | None:
    floors = [floor for role, values in marked_ratios(data).items() for floor in ratio_floors(role, values)]
    with suppress(NotAvailable):
        if settings := data.definition.banks:
            needed = settings.model_copy(update=dict.fromkeys(_FOR_THE_STRESS_TEST))
            accounts = read_accounts(data, needed, checked=False)
            ratios = soundness_ratios(accounts.newest)
            below = share_below(accounts.newest, settings.minimum_capital)
            for name in (name for name in _ROLES if name in ratios):
                floors += ratio_floors(_ROLES[name], ratios[name].system)
            if len(pd.DataFrame(scores).dropna()) < FEWEST_FOR_A_GRADE:
                own = banks_verdict(scored(soundness_ratios(accounts)), below, floors)
                return own or banks_verdict(scores, below, floors)
            return banks_verdict(scores, below, floors)
    return banks_verdict(scores, None, floors)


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
