"""What a chart shows, apart from how it is drawn. Each kind gives its data."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Lines:
    """Series over periods, or over whole numbers named by `steps`. The first line's last value is marked.

    `bars` are stacked behind the lines. `ranges` are shaded between the columns lower and upper, the widest
    first. `edges` part the five grades, and `levels` are labelled horizontal lines. A `bare` chart prints no
    value: only the years and the grades.
    """

    lines: pd.DataFrame
    digits: int = 2
    bars: pd.DataFrame | None = None
    ranges: dict[str, pd.DataFrame] = field(default_factory=dict)
    edges: tuple[float, ...] = ()
    levels: dict[str, float] = field(default_factory=dict)
    episodes: Sequence[pd.PeriodIndex] = ()
    steps: str = ""
    bare: bool = False

    def data(self) -> pd.DataFrame:
        bands = [band[["lower", "upper"]].add_prefix(f"{label}, ") for label, band in self.ranges.items()]
        table = pd.concat([self.lines, self.bars, *bands], axis=1).sort_index()
        return table.rename_axis(self.steps or "period")


@dataclass(frozen=True)
class Panels:
    """Small charts in a grid, by their headings."""

    panels: dict[str, Lines]
    columns: int = 3

    def data(self) -> pd.DataFrame:
        tables = [chart.data().add_prefix(f"{heading}: ") for heading, chart in self.panels.items()]
        return pd.concat(tables, axis=1).sort_index()


@dataclass(frozen=True)
class Bars:
    """A horizontal bar for each row. A second column is drawn as a marker, for comparison."""

    values: pd.DataFrame
    digits: int = 2

    def data(self) -> pd.DataFrame:
        return self.values.rename_axis("indicator")


@dataclass(frozen=True)
class Cobweb:
    """Grades from 1 to 5, with a spoke for each row and a line for each column, the latest first."""

    grades: pd.DataFrame

    def data(self) -> pd.DataFrame:
        return self.grades.rename_axis("indicator")


Chart = Lines | Panels | Bars | Cobweb
