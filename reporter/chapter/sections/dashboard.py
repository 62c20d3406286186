"""Every verdict and index in one table, by theme."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.policy import HIGH
from reporter.assessment.readings import Reading
from reporter.assessment.verdicts.catalogue import VERDICTS
from reporter.chapter.facts.readings import Graded, graded
from reporter.chapter.facts.sources import Credits, sources
from reporter.definition.report import INDEX_TABLES
from reporter.indices.description import Indicator
from reporter.toolkit.periods import by_quarter

_QUARTERS_SHOWN = 12


@dataclass(frozen=True)
class DashboardRow:
    """`now` is None until there is a value.

    `alarm` tells whether its own paper's signal sounds, if it has one.
    """

    indicator: Indicator
    now: Graded | None
    alarm: bool | None
    past: list[int | None]
    is_verdict: bool


@dataclass(frozen=True)
class Dashboard:
    """`worse` and `better` have the indices whose calculated grade has moved over the year, furthest first.

    They are out of the `compared`, which have a recent reading and one a year before it. An index is not
    singled out as `most_improved` while the verdict that it informs is high.
    """

    themes: dict[str, list[DashboardRow]]
    quarters: list[pd.Period]
    high: list[DashboardRow]
    compared: int
    worse: list[Indicator]
    better: list[Indicator]
    most_improved: Indicator | None
    published: bool
    sources: Credits


def facts(a: Analysis) -> Dashboard:
    themes: dict[str, list[DashboardRow]] = {}
    for rule in sorted(VERDICTS, key=lambda rule: rule.place):
        rows, reading = themes.setdefault(rule.theme, []), a.verdicts.get(rule.id)
        rows += [_row(a, reading.indicator, reading, None, is_verdict=True)] if reading else []
    indices = index_rows(a)
    for row in indices:
        themes.setdefault(row.indicator.theme, []).append(row)
    moves = {
        each.indicator: each.computed_grade - then
        for each in a.readings.values()
        if each.computed_grade and not each.stale and (then := each.gauge.grade_at(each.earlier(4)))
    }
    ranked = sorted(moves, key=lambda indicator: -abs(moves[indicator]))
    better = [indicator for indicator in ranked if moves[indicator] < 0]
    alarmed = [name for name, reading in a.verdicts.items() if (reading.grade or 0) >= HIGH]
    return Dashboard(
        themes={theme: rows for theme, rows in themes.items() if rows},
        quarters=list(_quarters(a)),
        high=[row for row in indices if row.now and row.now.level == "high"],
        compared=len(moves),
        worse=[indicator for indicator in ranked if moves[indicator] > 0],
        better=better,
        most_improved=better[0] if better and a.described[better[0].id].verdict not in alarmed else None,
        published=any(reading.published for reading in a.readings.values()),
        sources=sources(a, *INDEX_TABLES, "banks"),
    )


def index_rows(a: Analysis) -> list[DashboardRow]:
    rows = []
    for name, index in a.described.items():
        reading = a.readings.get(name)
        rows.append(
            _row(a, index.indicator, reading, index.alarm(a.indices.results[name]) if reading else None)
        )
    return rows


def grade_history(a: Analysis) -> pd.DataFrame:
    """Each quarter's computed grade, by indicator id."""
    grades = {name: by_quarter(r.gauge.grades) for name, r in a.readings.items() if r.computed_grade}
    return pd.DataFrame(grades).sort_index().astype("Int64")


def grades_in(reading: Reading | None, quarters: pd.PeriodIndex) -> list[int | None]:
    grades = by_quarter(reading.gauge.grades).to_dict() if reading else {}
    return [grades.get(quarter) for quarter in quarters]


def _quarters(a: Analysis) -> pd.PeriodIndex:
    return pd.period_range(end=a.quarter, periods=_QUARTERS_SHOWN)


def _row(
    a: Analysis, indicator: Indicator, reading: Reading | None, alarm: bool | None, is_verdict: bool = False
) -> DashboardRow:
    return DashboardRow(
        indicator, graded(reading) if reading else None, alarm, grades_in(reading, _quarters(a)), is_verdict
    )
