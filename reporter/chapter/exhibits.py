"""What the sections share when they make figures and tables."""

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.charts.kinds import Chart
from reporter.chapter.parts import Figure, GradeCell, ref
from reporter.chapter.words import NO_VALUE, count, listing, noun, opening
from reporter.design.scale import GRADE_NAMES

SHADING = "Grey bars mark known episodes of stress."
_MOST_SOURCES = 4


def figure(
    name: str, title: str, unit: str, chart: Chart, source: str, note: str = "", wide: bool = False
) -> Figure:
    alt = f"{title}. {chart.describe()}"
    return Figure(
        name=name, title=title, unit=unit, chart=chart, source=source, note=note, wide=wide, alt=alt
    )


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
