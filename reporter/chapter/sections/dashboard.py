"""The grades over time: the heat map and the cobweb."""

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.readings import Reading
from reporter.chapter import phrases
from reporter.chapter.charts.kinds import Cobweb
from reporter.chapter.exhibits import figure, grade_cell, source_of
from reporter.chapter.parts import Cell, Figure, Part, Section, Table, ref
from reporter.chapter.words import count, in_words, listing, opening, sentences
from reporter.definition.report import INDEX_TABLES
from reporter.toolkit.periods import by_quarter

KINDS = {"stress": "Stress now", "vulnerability": "Vulnerability"}
_YEARS = 7


def section(a: Analysis) -> Section | None:
    graded = [reading for reading in a.readings.values() if reading.computed_grade]
    if not graded:
        return None
    moves = {
        r.indicator.id: (r.computed_grade or 0) - then
        for r in graded
        if not r.stale and (then := r.gauge.grade_at(r.earlier(4)))
    }
    worse, better = sum(move > 0 for move in moves.values()), sum(move < 0 for move in moves.values())
    lead = (
        f"Of {count(len(moves), 'indicator')}{' with a recent reading' * any(r.stale for r in graded)},"
        f" {_how_many(worse)} a worse grade than a year earlier and {_how_many(better)} a better one."
    )
    text = []
    for word, way in (("deterioration", 1), ("improvement", -1)):
        if (size := max((way * move for move in moves.values()), default=0)) > 0:
            names = [
                phrases.the(a.indicators[name], full=True)
                for name, move in moves.items()
                if way * move == size
            ]
            text.append(f"The largest {word}, by {count(size, 'grade')}, is in {listing(names, most=3)}.")
    if any(r.override for r in graded):
        text.append("This section uses the calculated grades, without the analyst’s overrides.")
    exhibits: list[Figure | Table] = [_heat_map(a, graded)]
    if len(graded) >= 3:
        exhibits.append(_cobweb(a, graded))
    part = Part(
        id="grades-over-time",
        title="",
        text=[sentences(*text, f"{ref('heatmap')} shows each quarter.")],
        exhibits=exhibits,
    )
    return Section(
        id="dashboard", title="Risks over time", lead=[lead] if len(moves) > 1 else [], parts=[part]
    )


def grade_history(a: Analysis) -> pd.DataFrame:
    """Each quarter's computed grade, by indicator id."""
    grades = {name: by_quarter(r.gauge.grades) for name, r in a.readings.items() if r.computed_grade}
    return pd.DataFrame(grades).sort_index().astype("Int64")


def _how_many(n: int) -> str:
    return {0: "none has", 1: "one has"}.get(n, f"{in_words(n)} have")


def _heat_map(a: Analysis, graded: list[Reading]) -> Table:
    history = grade_history(a)
    first_year = max(a.quarter.year - _YEARS + 1, history.index[0].year)
    quarters = pd.period_range(f"{first_year}Q1", a.quarter, freq="Q")
    history = history.reindex(quarters)
    rows: list[list[Cell]] = []
    for kind, heading in KINDS.items():
        if own := [reading.indicator for reading in graded if reading.indicator.kind == kind]:
            rows.append([heading])
            rows += [[i.label, *(grade_cell(grade, named=False) for grade in history[i.id])] for i in own]
    high = (history >= 4).sum(axis=1)
    now = int(high.iloc[-1])
    title = (
        f"{opening(count(now, 'reading') if now else 'no reading')} for {a.quarter}"
        f" {'is' if now < 2 else 'are'} at grade 4 or 5"
    )
    if high.max() > high.iloc[-1]:
        title += f", against {in_words(int(high.max()))} in {high.iloc[::-1].idxmax()}"
    return Table(
        name="heatmap",
        title=title,
        unit="Grades by quarter, from 1 (below normal) to 5 (significant)",
        header=["Indicator", *map(str, quarters)],
        rows=rows,
        style="heatmap",
        note=sentences(
            "Every quarter is graded on this edition’s whole history, so it may differ from what was"
            " published then.",
            "A dash marks a quarter with no reading." if history.isna().any(axis=None) else "",
        ),
        source=source_of(a, *INDEX_TABLES),
    )


def _cobweb(a: Analysis, graded: list[Reading]) -> Figure:
    columns = {"Latest": 0, "A quarter earlier": 1, "A year earlier": 4}
    spokes = {
        r.indicator.label: [r.gauge.grade_at(r.earlier(back)) for back in columns.values()] for r in graded
    }
    grades = pd.DataFrame.from_dict(spokes, "index", float, list(columns))
    worst = int(grades["Latest"].max())
    furthest = [phrases.the(r.indicator) for r in graded if r.computed_grade == worst]
    lagging = "An indicator that ends before this quarter is drawn from its own latest reading."
    return figure(
        "cobweb",
        f"The highest grade is {worst}, for {listing(furthest, most=2)}",
        "Grades; further from the centre is worse",
        Cobweb(grades),
        source_of(a, *INDEX_TABLES),
        lagging if any(r.period.asfreq("Q") < a.quarter for r in graded) else "",
        wide=True,
    )
