"""Each indicator's latest value and grade, beside the previous quarter's."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from reporter.assessment.gauges import Gauge
from reporter.definition.overrides import OVERRIDES_FILE, Override
from reporter.indices.description import Indicator
from reporter.storage.results import GradeRecord, Results, VerdictRecord
from reporter.toolkit.periods import up_to

STALE_AFTER = 2


@dataclass(frozen=True)
class Reading:
    """`published` is from the edition for the quarter before the report's, where there is one."""

    gauge: Gauge
    quarter: pd.Period
    override: Override | None = None
    published: GradeRecord | VerdictRecord | None = None

    @property
    def indicator(self) -> Indicator:
        return self.gauge.indicator

    @property
    def period(self) -> pd.Period:
        return self.gauge.values.index[-1]

    @property
    def value(self) -> float:
        return float(self.gauge.values.iloc[-1])

    @property
    def computed_grade(self) -> int | None:
        return self.gauge.grade_at(self.period)

    @property
    def grade(self) -> int | None:
        return self.override.grade if self.override else self.computed_grade

    @property
    def stale(self) -> bool:
        return self.period.asfreq("Q") < self.quarter - STALE_AFTER

    @property
    def previous_period(self) -> pd.Period | None:
        return self.earlier(1)

    @property
    def previous_value(self) -> float | None:
        return None if self.previous_period is None else float(self.gauge.values[self.previous_period])

    @property
    def previous_grade(self) -> int | None:
        return self.published.grade if self.published else self.gauge.grade_at(self.previous_period)

    @property
    def previous_overridden(self) -> bool:
        """Whether the previous grade is one that the analyst set in place of the calculated one."""
        return self.published is not None and self.published.grade != self.published.computed_grade

    @property
    def repeated(self) -> bool:
        """Whether the last edition had the same period as its latest."""
        return self.published is not None and self.published.period == str(self.period)

    @property
    def peak_period(self) -> pd.Period:
        """The worst period within the reading's own quarter."""
        values = self.gauge.values
        return (self.indicator.worse * values[values.index.asfreq("Q") == self.period.asfreq("Q")]).idxmax()

    def earlier(self, quarters: int) -> pd.Period | None:
        """The last period of the quarter that lies so many before the reading's, if it has a value."""
        quarter = self.period.asfreq("Q") - quarters
        periods = up_to(self.gauge.values, quarter).index
        return periods[-1] if len(periods) and periods[-1].asfreq("Q") == quarter else None


def readings(
    gauges: Mapping[str, Gauge], quarter: pd.Period, overrides: Mapping[str, Override], last: Results | None
) -> dict[str, Reading]:
    """`last` is the latest edition before this quarter."""
    published = (
        {name: row for name, row in last.rows().items() if row.grade}
        if last and last.quarter == str(quarter - 1)
        else {}
    )
    return {
        name: Reading(gauge, quarter, overrides.get(name), published.get(name))
        for name, gauge in gauges.items()
    }


def headline(readings: Mapping[str, Reading]) -> Reading | None:
    """The first of the papers' indices that has a grade."""
    return next((reading for reading in readings.values() if reading.grade), None)


def unfinished(gauges: Mapping[str, Gauge], quarter: pd.Period) -> list[str]:
    """A warning for each stress index that stops short of the quarter's end."""
    return [
        f"The {gauge.indicator.brief} ends in {gauge.values.index[-1]}, before the end of {quarter}."
        for gauge in gauges.values()
        if gauge.indicator.kind == "stress" and gauge.values.index[-1].asfreq("M") < quarter.asfreq("M")
    ]


def lapsed(readings: Mapping[str, Reading]) -> list[str]:
    """A reminder of each override in the last edition that has not been renewed."""
    return [
        f"{r.indicator.label}: last quarter’s override to grade {r.previous_grade} has lapsed, and the"
        f" calculated grade stands. To keep it, add [{name}] to content/{r.quarter}/{OVERRIDES_FILE}."
        for name, r in readings.items()
        if r.previous_overridden and not r.override
    ]
