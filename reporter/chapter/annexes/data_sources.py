"""The annex of data sources, with everything that was done to the data or left out for want of it."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.facts.sources import series_behind, series_label
from reporter.chapter.words import opening
from reporter.definition.report import INDEX_TABLES
from reporter.indices.description import group_name
from reporter.toolkit.periods import FREQUENCY_NAMES, frequency
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class Series:
    """One that was `fetched` has its `origin`, and is `edited` if its saved values are not the service's."""

    label: str
    unit: str
    periods: pd.PeriodIndex | None
    source: str
    origin: str | None
    fetched: pd.Period | None
    edited: bool


@dataclass(frozen=True)
class Treatment:
    series: list[str]
    text: str


@dataclass(frozen=True)
class Omitted:
    """A place in the definition that was left out, and the labels of the series that it lacks."""

    place: str
    kind: str
    label: str
    within: str | None
    lacks: list[str]


@dataclass(frozen=True)
class DataSources:
    """`series` are by their frequency."""

    series: dict[str, list[Series]]
    treatments: list[Treatment]
    absent: list[str]
    omitted: list[Omitted]
    aliases: bool


def facts(a: Analysis) -> DataSources:
    used = series_behind(a, *INDEX_TABLES, "banks", "models")
    series: dict[str, list[Series]] = {code: [] for code in FREQUENCY_NAMES}
    for name in (name for name in a.definition.series if name in used):
        series[frequency(a.data.series(name))].append(_series(a, name))
    left_out = a.data.left_out
    absent = {name: each.label or opening(name.replace("_", " ")) for name, each in left_out.series.items()}
    indices = {f"{index.place}.": index.indicator.brief for index in a.described.values()}
    return DataSources(
        series={term(f"frequencies.{code}"): own for code, own in series.items() if own},
        treatments=[
            Treatment([series_label(a, name) for name in note.series], note.text)
            for note in sorted(a.data.notes(), key=lambda note: (note.kind, note.series))
        ],
        absent=list(absent.values()),
        omitted=[
            Omitted(
                place=each.place,
                kind=each.kind,
                label=group_name(each.label),
                within=next((name for place, name in indices.items() if each.place.startswith(place)), None),
                lacks=[absent[name] for name in each.lacks],
            )
            for each in left_out.outermost
        ],
        aliases=bool(a.data.sources.aliases),
    )


def _series(a: Analysis, name: str) -> Series:
    settings, periods, got = (
        a.definition.series[name],
        a.data.series(name).index,
        a.data.sources.fetched.get(name),
    )
    return Series(
        label=series_label(a, name),
        unit=settings.unit,
        periods=periods if len(periods) else None,
        source=settings.source,
        origin=got.origin if got else None,
        fetched=pd.Period(got.fetched.date(), "D") if got else None,
        edited=bool(got and got.edited),
    )
