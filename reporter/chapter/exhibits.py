"""What the sections share when they make figures and tables."""

from typing import Any

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.readings import Reading
from reporter.chapter.charts.kinds import Chart, Lines
from reporter.chapter.parts import Figure, GradeCell, ref
from reporter.chapter.phrases import finding
from reporter.chapter.words import NO_VALUE, count, listing, noun, number, opening, sentences, when
from reporter.design.scale import GRADE_NAMES
from reporter.toolkit.periods import PER_YEAR, frequency

SHADING = "Grey bars mark known episodes of stress."
_MOST_SOURCES = 4


def figure(
    name: str, title: str, unit: str, chart: Chart, source: str, note: str = "", wide: bool = False
) -> Figure:
    alt = f"{title}. {chart.describe()}"
    return Figure(
        name=name, title=title, unit=unit, chart=chart, source=source, note=note, wide=wide, alt=alt
    )


def index_figure(a: Analysis, reading: Reading, unit: str, levels: dict[str, float] | None = None) -> Figure:
    """An index's whole history with its grades, which the site makes interactive."""
    gauge, indicator = reading.gauge, reading.indicator
    lines = gauge.values.to_frame(indicator.short_name or indicator.name)
    chart = Lines(lines, indicator.digits, edges=gauge.edges(), levels=levels or {}, episodes=a.episodes)
    note = sentences("The strip at the right shows the grades." if chart.edges else "", shading(a, lines))
    made = figure(indicator.id, finding(reading), unit, chart, source_of(a, indicator.id), note, wide=True)
    made.interactive = _interactive(reading, chart)
    return made


def shading(a: Analysis, data: pd.Series | pd.DataFrame) -> str:
    """The note on episodes, if any falls within the data."""
    first, last = data.index[0].asfreq("M", "start"), data.index[-1].asfreq("M", "end")
    return SHADING if any(months[0] <= last and months[-1] >= first for months in a.episodes) else ""


def series_behind(a: Analysis, *places: str) -> list[str]:
    """The series that the formulas under these tables of the definition rest on."""
    formulas = [
        text
        for place, text in a.definition.all_formulas().items()
        if f"{place}.".startswith(tuple(f"{p}." for p in places))
    ]
    return list(dict.fromkeys(name for text in formulas for name in a.data.inputs(text)))


def source_of(a: Analysis, *places: str) -> str:
    if a.definition.report.simulated:
        return "Source: simulated data."
    sources = dict.fromkeys(a.definition.series[name].source for name in series_behind(a, *places))
    named = [source for source in sources if source]
    if named and (len(named) > _MOST_SOURCES or "" in sources):
        named = [*named[: _MOST_SOURCES - 1], "others in the data annex"]
    return f"Sources: {'; '.join(named)}; own calculations." if named else "Source: own calculations."


def grade_cell(grade: float | None, named: bool = True) -> GradeCell | str:
    if grade is None or pd.isna(grade):
        return NO_VALUE
    return GradeCell(
        grade=int(grade), text=f"{int(grade)} {GRADE_NAMES[int(grade)]}" if named else str(int(grade))
    )


def stand_ins(a: Analysis, *places: str) -> str:
    """A sentence that names the stand-ins under these tables, if there are any."""
    prefixes = tuple(f"{place}." for place in places)
    labels = [
        item.label
        for place, item in a.definition.indicators().items()
        if item.stand_in and f"{place}.".startswith(prefixes)
    ]
    labels += [
        panel.name
        for name, panel in a.definition.absorption.items()
        if panel.stand_in and f"absorption.{name}.".startswith(prefixes)
    ]
    if not (labels := list(dict.fromkeys(labels))):
        return ""
    subject = (
        "One variable is a stand-in"
        if len(labels) == 1
        else f"{opening(count(len(labels), 'variable'))} are stand-ins"
    )
    named = f"{':' if len(labels) <= 3 else ', among them'} {listing(map(noun, labels[:3]))}"
    return f"{subject} for the paper’s own{named} ({ref('methods')})."


def _interactive(reading: Reading, chart: Lines) -> dict[str, Any]:
    values, grades = reading.gauge.values, reading.gauge.grades
    per_year = PER_YEAR[frequency(values)]
    return {
        "start": 1970 + (int(values.index.asi8[0]) + 0.5) / per_year,
        "perYear": per_year,
        "periods": [when(period) for period in values.index],
        "values": values.round(4).tolist(),
        "texts": [number(value, chart.digits) for value in values],
        "grades": grades.tolist(),
        "edges": [round(float(edge), 4) for edge in chart.edges],
        "levels": {label: round(level, 4) for label, level in chart.levels.items()},
        "episodes": [[1970 + int(m.asi8[0]) / 12, 1970 + (int(m.asi8[-1]) + 1) / 12] for m in chart.episodes],
    }
