"""The grades over the years: the heat map and the cobweb."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.policy import HIGH
from reporter.chapter.charts.kinds import Cobweb
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.facts.sources import Credits, sources
from reporter.chapter.sections.dashboard import grade_history, grades_in
from reporter.definition.report import INDEX_TABLES
from reporter.indices.description import Indicator
from reporter.toolkit.terms import term

_YEARS, _FEWEST_SPOKES, _BACK = 7, 3, (0, 1, 4)


@dataclass(frozen=True)
class GradeHistory:
    indicator: Indicator
    grades: list[int | None]


@dataclass(frozen=True)
class Grades:
    """Calculated grades.

    `high` counts the latest ones at 4 or 5, and `most` was reached in the quarter `worst`. `worst` is None
    unless that count was above today's. `furthest` are the indices at the `top` grade.
    """

    quarters: list[pd.Period]
    rows: list[GradeHistory]
    high: int
    most: int
    worst: pd.Period | None
    cobweb: Plot | None
    top: int
    furthest: list[Indicator]
    lagging: bool
    overridden: bool
    sources: Credits


def grades(a: Analysis) -> Grades | None:
    if not (graded := [reading for reading in a.readings.values() if reading.computed_grade]):
        return None
    history = grade_history(a)
    quarters = pd.period_range(
        f"{max(a.quarter.year - _YEARS + 1, history.index[0].year)}Q1", a.quarter, freq="Q"
    )
    high = (history.reindex(quarters) >= HIGH).sum(axis=1)
    spokes = {r.indicator.label: [r.gauge.grade_at(r.earlier(back)) for back in _BACK] for r in graded}
    web = Cobweb(pd.DataFrame.from_dict(spokes, "index", float, [term(f"labels.back_{n}") for n in _BACK]))
    top = max(reading.computed_grade or 0 for reading in graded)
    now = sum((reading.computed_grade or 0) >= HIGH for reading in graded)
    return Grades(
        quarters=list(quarters),
        rows=[GradeHistory(reading.indicator, grades_in(reading, quarters)) for reading in graded],
        high=now,
        most=int(high.max()),
        worst=high.iloc[::-1].idxmax() if high.max() > now else None,
        cobweb=plot(a, "cobweb", web, *INDEX_TABLES) if len(graded) >= _FEWEST_SPOKES else None,
        top=top,
        furthest=[reading.indicator for reading in graded if reading.computed_grade == top],
        lagging=any(reading.period.asfreq("Q") < a.quarter for reading in graded),
        overridden=any(reading.override for reading in graded),
        sources=sources(a, *INDEX_TABLES),
    )
