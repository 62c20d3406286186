"""Why past values differ from the last published edition's.

The published value becomes today's in four steps, each changing one thing: the software, the data, the
definition, and the length of the sample. The steps sum to the revision; another order would split it
differently.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from reporter.assessment.gauges import Gauge, gauges
from reporter.assessment.verdicts.catalogue import keyed, verdicts
from reporter.definition.calculation import calculation
from reporter.definition.report import Definition, SeriesSettings
from reporter.errors import Problems
from reporter.indices.catalogue import defined
from reporter.indices.compute import compute_indices
from reporter.inputs.dataset import Dataset
from reporter.inputs.formulas.registry import Values
from reporter.inputs.loading import load
from reporter.inputs.sources import prepare
from reporter.storage.archive import Edition
from reporter.storage.results import GradeRecord, VerdictRecord
from reporter.toolkit.periods import frequency, trim, up_to

CAUSES = ["software", "data", "definition", "sample"]
_NOISE = 1e-9


@dataclass(frozen=True)
class Revision:
    """`table` has a row for each period in both editions: published, now, revision, one column for each of
    CAUSES, grade_published and grade_now. A cause is NaN where a step gave no value for that period.

    `by_rule` has today's grades for the periods that would be graded otherwise on the edition's own data.
    """

    gauge: Gauge
    published: GradeRecord | VerdictRecord
    table: pd.DataFrame
    by_rule: dict[pd.Period, int] = field(default_factory=dict)


@dataclass(frozen=True)
class Revisions:
    """`revised_inputs` counts the changed values in each series, by its name in today's definition."""

    quarter: str
    indicators: dict[str, Revision]
    revised_inputs: dict[str, int]
    changed_tables: list[str]
    added: list[str]
    removed: list[str]


def revisions(
    edition: Edition, data: Dataset, raw: Mapping[str, Values], today: Mapping[str, Gauge]
) -> Revisions:
    """`raw` holds today's series as their files have them."""
    published, materials, problems = edition.results(), edition.materials(), Problems()
    loaded, quarter = load(materials, edition.quarter, problems), pd.Period(edition.quarter, "Q")
    problems.raise_if_any()
    old, stored = loaded.data.definition, loaded.raw
    refreshed, revised_inputs = dict(stored), {}
    for name, series in old.series.items():
        match = _counterpart(name, series, data.definition)
        if match and not series.forecast and _alike(stored[name], raw[match]):
            stored[name] = up_to(stored[name], quarter)
            refreshed[name] = (
                trim(up_to(raw[match], stored[name].index[-1])) if len(stored[name]) else stored[name]
            )
            if count := _differences(stored[name], refreshed[name]):
                revised_inputs[match] = count

    changed_tables = _changed_tables(old, data.definition)
    as_stored = _histories(old, stored, quarter)
    new_data = _histories(old, refreshed, quarter) if revised_inputs else as_stored
    new_definition = new_data
    if changed_tables:
        new_definition = _histories(data.definition, _as_far_as(raw, stored, old, data.definition), quarter)

    found = {}
    for name, row in published.rows().items():
        if name in today and (history := published.histories().get(name)):
            gauge = today[name]
            periods = pd.PeriodIndex(history.periods, freq=gauge.values.index.freq)
            steps = [s[name].values if name in s else None for s in (as_stored, new_data, new_definition)]
            table = _attribute(pd.Series(history.values, periods), steps, gauge.values)
            table["grade_published"] = pd.Series(history.grades, periods, dtype=float)
            table["grade_now"] = gauge.grades.astype(float)
            anew = as_stored[name].grades if name in as_stored else pd.Series()
            pairs = zip(periods, history.grades, strict=True)
            by_rule = {when: int(anew[when]) for when, was in pairs if was and anew.get(when, was) != was}
            if len(table):
                found[name] = Revision(gauge, row, table, by_rule)
    added = [gauge.indicator.label for name, gauge in today.items() if name not in published.histories()]
    removed = [row.name for row in published.grades if row.id in published.history and row.id not in today]
    return Revisions(edition.quarter, found, revised_inputs, changed_tables, added, removed)


def _attribute(published: pd.Series, steps: list[pd.Series | None], now: pd.Series) -> pd.DataFrame:
    periods = published.index.intersection(now.index)
    path = np.column_stack(
        [np.full(len(periods), np.nan) if s is None else s.reindex(periods) for s in (published, *steps, now)]
    )
    changes = np.column_stack([path[:, -1] - path[:, 0], np.diff(path, axis=1)])
    changes[np.abs(changes) < _NOISE] = 0.0
    table = np.column_stack([path[:, 0], path[:, -1], changes])
    return pd.DataFrame(table, periods, ["published", "now", "revision", *CAUSES])


def _histories(definition: Definition, raw: Mapping[str, Values], quarter: pd.Period) -> dict[str, Gauge]:
    """An index that this mix of data and definition cannot give is left out, and shown as not separable."""
    unnamed = definition.model_copy(
        update={"confidentiality": definition.confidentiality.model_copy(update={"aliases": False})}
    )
    data = Dataset(unnamed, prepare(unnamed, raw, Problems()), quarter)
    described, ignored = defined(definition), Problems()
    indices = compute_indices(data, problems=ignored)
    return gauges(described, indices) | keyed(verdicts(data, described, indices.results, ignored))


def _counterpart(name: str, series: SeriesSettings, definition: Definition) -> str | None:
    """The same column in today's definition, though it may have been renamed or its file may have."""

    def selection(each: SeriesSettings) -> tuple[object, ...]:
        return each.column, each.where, each.by, each.columns

    same = {key: each for key, each in definition.series.items() if selection(each) == selection(series)}
    in_place = [key for key, each in same.items() if (each.file, each.sheet) == (series.file, series.sheet)]
    return name if name in same else next(iter(in_place), None)


def _as_far_as(
    raw: Mapping[str, Values], stored: Mapping[str, Values], old: Definition, new: Definition
) -> dict[str, Values]:
    """Today's series, ending where the edition's did: a period that has come in since is a longer sample."""
    cut = dict(raw)
    for name, series in old.series.items():
        if (match := _counterpart(name, series, new)) and len(stored[name]):
            cut[match] = trim(up_to(raw[match], stored[name].index[-1]))
    return cut


def _alike(one: Values, other: Values) -> bool:
    return one.ndim == other.ndim and frequency(one) == frequency(other)


def _differences(one: Values, other: Values) -> int:
    one, other = one.align(other)
    return int((~np.isclose(one.to_numpy(), other.to_numpy(), rtol=1e-12, atol=0, equal_nan=True)).sum())


def _changed_tables(old: Definition, new: Definition) -> list[str]:
    """The ids of the indices, or "series", "formulas" and "mergers", whose calculation is set differently."""
    before, after = calculation(old), calculation(new)
    changed = [path for path in before | after if before.get(path) != after.get(path)]
    ids = {
        tuple(index.place.split(".")): name for each in (old, new) for name, index in defined(each).items()
    }
    return list(dict.fromkeys(ids.get(path[:2], ids.get(path[:1], path[0])) for path in changed))
