"""What each index and verdict would have read in each past quarter, estimated on the data up to then."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd

from reporter.assessment.gauges import Gauge, gauges
from reporter.assessment.readings import Reading
from reporter.assessment.verdicts.catalogue import keyed, verdicts
from reporter.definition.calculation import calculation
from reporter.errors import Problems, UserError
from reporter.indices.catalogue import Indices, defined
from reporter.indices.compute import compute_indices
from reporter.inputs.dataset import Dataset
from reporter.storage.steps import Store, digest, kept
from reporter.toolkit.periods import trim, up_to

_JOBS = 8


@dataclass(frozen=True)
class PastReading:
    """What a report for `quarter` shows. Its `period` is None where the data up to then is refused."""

    id: str
    quarter: str
    period: str | None = None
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


def replay_jobs(
    data: Dataset, today: Mapping[str, Gauge], store: Store | None = None
) -> list[Callable[[], list[PastReading]]]:
    """`today` has the indices by id, and the verdicts by their keys."""
    skipped = [name for name, index in defined(data.definition).items() if not index.replayed]
    starts = {name: gauge.values.index[0].asfreq("Q") for name, gauge in today.items() if name not in skipped}
    quarters = list(pd.period_range(min(starts.values()), data.quarter)) if starts else []
    lags = [series.publication_lag for series in data.definition.series.values()]
    numbers = repr((calculation(data.definition), lags, starts, data.quarter, data.sources.mergers))
    reads = digest((numbers, data.sources.values))
    jobs = [partial(replay, data, starts, quarters[offset::_JOBS]) for offset in range(_JOBS)]
    return [kept(store, job, list[PastReading], (reads, number)) for number, job in enumerate(jobs)]


def replay(data: Dataset, starts: Mapping[str, pd.Period], quarters: list[pd.Period]) -> list[PastReading]:
    found, described = [], defined(data.definition)
    for quarter in quarters:
        past, results = known_at(data, quarter), dict[str, object]()
        due = [name for name, start in starts.items() if start <= quarter]
        for name in (name for name in due if name in described):
            try:
                results |= compute_indices(past, [name]).results
            except UserError:
                found.append(PastReading(name, str(quarter)))
        made = verdicts(past, described, results, Problems(), due)
        for name, gauge in (gauges(described, Indices(results, {})) | keyed(made)).items():
            then = Reading(gauge, quarter)
            found.append(
                PastReading(name, str(quarter), str(then.period), then.value, then.grade, then.stale)
            )
    return found


def known_at(data: Dataset, quarter: pd.Period) -> Dataset:
    """The data that had been published by the end of a quarter.

    The report's own quarter has all that it has.
    """
    lags = {name: series.publication_lag for name, series in data.definition.series.items()}
    if quarter == data.quarter or not any(lags.values()):
        return data.at(quarter)
    values = {
        name: trim(up_to(own, quarter.asfreq("M", "end") - lags[name])) if lags.get(name) else own
        for name, own in data.sources.values.items()
    }
    return Dataset(data.definition, replace(data.sources, values=values), quarter)


def records(today: Mapping[str, Gauge], past: Iterable[PastReading]) -> dict[str, Record]:
    past = sorted(past, key=lambda reading: reading.quarter)
    found = {}
    for name, gauge in today.items():
        if own := [reading for reading in past if reading.id == name and reading.period is not None]:
            table = pd.DataFrame(map(vars, own)).astype({"quarter": "period[Q]", "grade": float})
            table = table.set_index("quarter").drop(columns="id").astype({"period": gauge.values.index.dtype})
            table["value_today"] = gauge.values.reindex(table["period"]).to_numpy()
            table["grade_today"] = gauge.grades.reindex(table["period"]).to_numpy(dtype=float)
            refused = [pd.Period(each.quarter) for each in past if each.id == name and each.period is None]
            found[name] = Record(gauge, table, refused)
    return found
