"""Whether the report may name a tightening of policy, and on what grounds."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from reporter.assessment.readings import Reading
from reporter.assessment.replay import Record
from reporter.errors import NotAvailable
from reporter.indices.catalogue import Indices, defined
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import one_series
from reporter.toolkit.periods import frequency

_YEAR = 4
HIGH = 4


@dataclass(frozen=True)
class Policy:
    """`stressed` is the latest quarter, of this and the three before, with a stress verdict of 4 or 5.

    `growth` is real GDP's over the year, in per cent, if the data has it. `credit_driven` are the ids of the
    composites that would justify limits on borrowers, and is empty where there may be no tightening.
    """

    stressed: pd.Period | None
    growth: pd.Series | None
    credit_driven: list[str]

    @property
    def shrinking(self) -> bool:
        return self.growth is not None and bool(self.growth.iloc[-1] < 0)

    @property
    def may_tighten(self) -> bool:
        return self.stressed is None and not self.shrinking


def policy(
    data: Dataset,
    indices: Indices,
    readings: Mapping[str, Reading],
    stress: Reading | None,
    record: Record | None,
) -> Policy:
    """`record` is the stress verdict's."""
    bar = Policy(_last_stressed(stress, record) if stress else None, yearly_growth(data), [])
    return (
        Policy(bar.stressed, bar.growth, credit_driven(data, indices, readings)) if bar.may_tighten else bar
    )


def yearly_growth(data: Dataset) -> pd.Series | None:
    """From the models' quarterly growth or, without that, from a quarterly series named real_gdp."""
    growth = pd.Series()
    with suppress(NotAvailable):
        if formula := data.definition.models.growth:
            factors = 1 + one_series(data, formula, "models.growth", "Q") / 100
            growth = 100 * (factors.rolling(_YEAR).apply(lambda year: year.prod(), raw=True) - 1)
        elif isinstance(level := data.sources.values.get("real_gdp"), pd.Series) and frequency(level) == "Q":
            growth = one_series(data, "yoy(real_gdp)", "series.real_gdp", "Q")
    return growth.dropna().round(10) if growth.notna().any() else None


def credit_driven(data: Dataset, indices: Indices, readings: Mapping[str, Reading]) -> list[str]:
    """The exposure composites that credit has taken to grade 4 or 5, if the credit gap signals too.

    Credit has done so if its components added to the composite over the past year, and added more than the
    rest. Bad loans lift the same composites in a bust, when tightening would be wrong.
    """
    described = defined(data.definition)
    current = {name: reading for name, reading in readings.items() if not reading.stale}
    gaps = [name for name in current if described[name].verdict == "credit"]
    if not any(described[name].alarm(indices.results[name]) for name in gaps):
        return []
    found = []
    for name, reading in current.items():
        if reading.indicator.worse > 0 and (reading.computed_grade or 0) >= HIGH:
            added = {True: 0.0, False: 0.0}
            for each in described[name].inputs(indices.results[name]):
                if each.pushes is not None:
                    added[getattr(each.settings, "credit", False)] += each.pushes.iloc[-_YEAR:].sum()
            if added[True] > max(added[False], 0):
                found.append(name)
    return found


def _last_stressed(stress: Reading, record: Record | None) -> pd.Period | None:
    """Any reading counts: today's, the one at the time, the last edition's and the analyst's."""
    grades = [*stress.gauge.grades.items(), (stress.quarter, stress.grade)]
    grades += [(stress.quarter - 1, stress.published.grade)] if stress.published else []
    grades += list(record.table["grade"].items()) if record else []
    high = [when for when, grade in grades if (grade or 0) >= HIGH and when > stress.quarter - _YEAR]
    return max(high, default=None)
