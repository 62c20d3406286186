"""From a report's files to its data, cut at the report's quarter.

This is the one step that knows of optional series and of dates left to the data. The definition that it hands
on has no place that needs an absent series, and no date missing.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

from reporter.definition.links import cross_check, without_baseless_models
from reporter.definition.pruning import prune
from reporter.definition.report import DEFINITION_FILE, Definition, SeriesSettings
from reporter.errors import Problem, Problems
from reporter.folder import Materials
from reporter.inputs.aliases import without_names
from reporter.inputs.dataset import Dataset, formula_inputs, formula_problems
from reporter.inputs.defaults import default_dates, with_dates
from reporter.inputs.formulas.registry import Values
from reporter.inputs.quarter import default_quarter, require_data_for
from reporter.inputs.sources import prepare, read_series, retrievals
from reporter.toolkit.periods import starting, up_to


@dataclass(frozen=True)
class Loaded:
    """`raw` holds the series that are not absent, as their files have them."""

    raw: dict[str, Values]
    data: Dataset


def load(materials: Materials, quarter: str | None, problems: Problems) -> Loaded:
    """Reads all that can be read, and adds every mistake to `problems`."""
    full = materials.definition
    problems.found += cross_check(full) + formula_problems(full)
    raw, fetched = read_series(materials, problems), retrievals(materials, problems)
    period = pd.Period(quarter, "Q") if quarter else None
    data = _present(full, raw, None, problems)
    if data.definition.reports_anything() or not full.reports_anything():
        with problems.collect():
            if period and len(raw) == len(full.series):
                require_data_for(data, period)
            cut = period or (default_quarter(data) if data.sources.values else None)
            data = _present(full, raw, cut, problems)
    if full.reports_anything() and not data.definition.reports_anything():
        problems.add(_nothing_left(full, data.left_out.series))
    dates = default_dates(data)
    sources = replace(data.sources, fetched=fetched, default_dates=dates)
    data = Dataset(without_baseless_models(with_dates(data.definition, dates)), sources, data.quarter)
    return Loaded({name: values for name, values in raw.items() if name in data.definition.series}, data)


def _present(
    full: Definition, raw: Mapping[str, Values], quarter: pd.Period | None, problems: Problems
) -> Dataset:
    """An optional series is absent if it has no value between its `start` and `end`, up to the quarter."""
    absent = []
    for name, values in raw.items():
        if (series := full.series[name]).optional:
            for last in filter(None, [series.end, None if series.forecast else quarter]):
                values = up_to(values, last)
            if starting(values, series.start).isna().to_numpy().all():
                absent.append(name)
    inputs = formula_inputs(full)
    sources = prepare(prune(full, absent, inputs)[0], raw, problems)
    definition, left_out = prune(without_names(full, sources.aliases), absent, inputs)
    return Dataset(definition, replace(sources, left_out=left_out), quarter)


def _nothing_left(full: Definition, absent: Mapping[str, SeriesSettings]) -> Problem:
    """Names the series of which one would be enough or, where there is none, the places to fill in."""
    inputs = formula_inputs(full)
    enough = [name for name in absent if prune(full, set(absent) - {name}, inputs)[0].reports_anything()]
    by_place: dict[str, list[str]] = {}
    for name in (name for name in enough or absent if not absent[name].origin):
        series = absent[name]
        place = f"{series.file}, sheet {series.sheet}" if series.sheet else series.file
        by_place.setdefault(place, []).append(series.column or name)
    steps = [
        f"fill in {' or '.join(names) if enough else 'more'} in {place}" for place, names in by_place.items()
    ]
    steps += ['run "fsr fetch"'] if any(absent[name].origin for name in enough or absent) else []
    message = f"No index can be made, as {len(absent)} optional series have no values."
    if len(absent) == 1:
        message = "No index can be made, as an optional series has no values."
    return Problem(DEFINITION_FILE, "series", message, f"To make one, {'; or '.join(steps)}.")
