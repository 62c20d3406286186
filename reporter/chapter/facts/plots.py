"""Charts, with the facts that their captions need."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.readings import Reading
from reporter.chapter.charts.kinds import Bars, Chart, Lines, Panels
from reporter.chapter.facts.quantities import Quantity, has_unit, quantity
from reporter.chapter.facts.sources import Credits, sources
from reporter.toolkit.periods import PER_YEAR, frequency

_YEARS_SHOWN, _YEARS_OF_TREND = 10, 5


@dataclass(frozen=True)
class Gist:
    """What a chart's description says, for those who cannot see it. `kind` is its class, in lower case.

    `latest` has each line's or panel's last value, or each bar's. A chart that prints no number is "bare".
    """

    kind: str
    latest: dict[str, Quantity]
    periods: pd.PeriodIndex | None = None
    peak: pd.Period | None = None


@dataclass(frozen=True)
class Plot:
    """A chart to be drawn. It prints as its name. Two that are not `wide` share a row."""

    name: str
    chart: Chart = field(metadata={"stored": False})
    sources: Credits
    wide: bool = True

    @property
    def shaded(self) -> bool:
        """Whether an episode falls within it."""
        return bool(self.shading())

    def shading(self) -> set[pd.Period]:
        """The first month of each episode that falls within it."""
        charts = self.chart.panels.values() if isinstance(self.chart, Panels) else [self.chart]
        return {
            months[0]
            for each in charts
            if isinstance(each, Lines)
            for months in each.episodes
            if months[0] <= each.lines.index[-1].asfreq("M", "end")
            and months[-1] >= each.lines.index[0].asfreq("M", "start")
        }

    @property
    def gist(self) -> Gist:
        chart, kind = self.chart, type(self.chart).__name__.lower()
        if isinstance(chart, Panels):
            return Gist(
                kind, {name: _last(each.lines.iloc[:, 0], each.digits) for name, each in chart.panels.items()}
            )
        if isinstance(chart, Lines):
            latest = {str(name): _last(line, chart.digits) for name, line in chart.lines.items()}
            if chart.steps:
                return Gist(kind, latest)
            kind = "bare" if chart.bare else kind
            return Gist(kind, latest, chart.lines.index, chart.lines.iloc[:, 0].idxmax())
        table, digits = (chart.values, chart.digits) if isinstance(chart, Bars) else (chart.grades, 0)
        return Gist(kind, {str(name): Quantity(value, digits) for name, value in table.iloc[:, 0].items()})

    def __str__(self) -> str:
        return self.name


def plot(a: Analysis, name: str, chart: Chart, *places: str, wide: bool = True) -> Plot:
    """`places` are the tables of the definition that its data comes from."""
    return Plot(name, chart, sources(a, *places), wide)


def history_plot(a: Analysis, name: str, reading: Reading, *places: str, bare: bool = False) -> Plot:
    """An index's or a verdict's whole history with its grades, which the site makes interactive."""
    gauge, indicator = reading.gauge, reading.indicator
    lines = gauge.values.to_frame(indicator.brief)
    chart = Lines(
        lines, indicator.digits, edges=gauge.edges(), episodes=a.episodes, bare=bare, grades=gauge.grades
    )
    return plot(a, name, chart, *places)


def recent(values: pd.Series, years: int) -> pd.Series:
    return values.iloc[-years * PER_YEAR[frequency(values)] - 1 :]


def data_panels(a: Analysis, series: Iterable[tuple[str, str, pd.Series]]) -> Panels:
    """One row of small charts of the last years. `series` gives each one's label, unit and values."""
    panels = {}
    for label, unit, values in series:
        shown = recent(values.dropna(), _YEARS_SHOWN)
        heading = f"{label}, {unit}" if has_unit(unit) else label
        panels[heading] = Lines(shown.to_frame(label), quantity(shown.iloc[-1]).digits, episodes=a.episodes)
    return Panels(panels, len(panels))


def trend(reading: Reading) -> list[float]:
    """The last five years, placed between the best on record, 0, and the worst, 1."""
    risk = reading.indicator.worse * reading.gauge.values.dropna()
    if risk.nunique() < 2:
        return []
    return recent((risk - risk.min()) / (risk.max() - risk.min()), _YEARS_OF_TREND).round(3).tolist()


def _last(values: pd.Series, digits: int) -> Quantity:
    known = values.dropna()
    return Quantity(known.iloc[-1] if len(known) else float("nan"), digits)
