"""What each index would have read in each past quarter, estimated on the data up to then."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial

import pandas as pd

from reporter.assessment.gauges import Gauge, gauges
from reporter.assessment.readings import Reading
from reporter.errors import UserError
from reporter.indices.catalogue import defined
from reporter.indices.compute import compute_indices
from reporter.inputs.dataset import Dataset

_JOBS = 8


@dataclass(frozen=True)
class PastReading:
    """What a report for `quarter` shows. Its `period` is None where the data up to then is refused."""

    id: str
    quarter: pd.Period
    period: pd.Period | None = None
    value: float | None = None
    grade: int | None = None
    stale: bool = False


@dataclass(frozen=True)
class Record:
    """`table` has a row for each quarter, with period, value, grade and stale as they read at the time, and
    value_today and grade_today for the same period. `refused` are quarters that gave no index.
    """

    gauge: Gauge
    table: pd.DataFrame
    refused: list[pd.Period]

    @property
    def regraded(self) -> pd.Series:
        """For each past period that had a grade at the time, whether today's differs."""
        past = self.table.iloc[:-1].drop_duplicates("period").dropna(subset=["grade", "grade_today"])
        return past["grade"] != past["grade_today"]


def replay_jobs(data: Dataset, today: Mapping[str, Gauge]) -> list[Callable[[], list[PastReading]]]:
    """The composites are left out: each of their quarters would need its own seasonal adjustment."""
    starts = {
        name: gauge.values.index[0].asfreq("Q")
        for name, gauge in today.items()
        if defined(data.definition)[name].replayed
    }
    quarters = list(pd.period_range(min(starts.values()), data.quarter)) if starts else []
    return [partial(replay, data, starts, quarters[offset::_JOBS]) for offset in range(_JOBS)]


def replay(data: Dataset, starts: Mapping[str, pd.Period], quarters: list[pd.Period]) -> list[PastReading]:
    found = []
    for quarter in quarters:
        past = data.at(quarter)
        for name in (name for name, start in starts.items() if start <= quarter):
            try:
                gauge = gauges(defined(data.definition), compute_indices(past, [name])).get(name)
            except UserError:
                found.append(PastReading(name, quarter))
                continue
            if gauge:
                then = Reading(gauge, quarter)
                found.append(PastReading(name, quarter, then.period, then.value, then.grade, then.stale))
    return found


def records(today: Mapping[str, Gauge], past: Iterable[PastReading]) -> dict[str, Record]:
    past = sorted(past, key=lambda reading: reading.quarter)
    found = {}
    for name, gauge in today.items():
        if own := [reading for reading in past if reading.id == name and reading.period is not None]:
            table = (
                pd.DataFrame(map(vars, own)).set_index("quarter").drop(columns="id").astype({"grade": float})
            )
            table["value_today"] = gauge.values.reindex(table["period"]).to_numpy()
            table["grade_today"] = gauge.grades.reindex(table["period"]).to_numpy(dtype=float)
            refused = [reading.quarter for reading in past if reading.id == name and reading.period is None]
            found[name] = Record(gauge, table, refused)
    return found
