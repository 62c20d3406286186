"""The annex of data sources, with everything that was done to the data."""

from reporter.analysis import Analysis
from reporter.chapter.exhibits import series_behind
from reporter.chapter.parts import Cell, Part, Section, Table
from reporter.chapter.words import NO_VALUE, inside, listing, opening, span
from reporter.definition.report import INDEX_TABLES
from reporter.toolkit.periods import FREQUENCY_NAMES, frequency


def section(a: Analysis) -> Section:
    used, rows = set(series_behind(a, *INDEX_TABLES, "models")), []
    for code, heading in FREQUENCY_NAMES.items():
        own: list[list[Cell]] = [
            [
                series_label(a, name),
                series.unit,
                span(values.index, short=True) if len(values) else NO_VALUE,
                series.source,
            ]
            for name, series in a.definition.series.items()
            if name in used and frequency(values := a.data.series(name)) == code
        ]
        rows += [[opening(heading)], *own] if own else []
    parts = []
    treatments: list[list[Cell]] = [
        [opening(listing(inside(series_label(a, name)) for name in note.series)), note.text]
        for note in sorted(a.data.notes(), key=lambda note: (note.kind, note.series))
    ]
    if treatments:
        table = Table(
            name="treatments",
            title="Filled, joined, interpolated and adjusted values",
            header=["Series", "What was done"],
            rows=treatments,
            align="ll",
            style="prose",
        )
        parts.append(Part(id="data-treatments", title="What was done to the data", exhibits=[table]))
    table = Table(
        name="series",
        title="The series that this edition uses",
        header=["Series", "Unit", "Span", "Source"],
        rows=rows,
        align="llll",
        style="prose",
    )
    parts.append(Part(id="data-series", title="Series", exhibits=[table]))
    return Section(id="data", title="Data sources", parts=parts, annex=True)


def series_label(a: Analysis, name: str) -> str:
    return a.definition.series[name].label or opening(name.replace("_", " "))
