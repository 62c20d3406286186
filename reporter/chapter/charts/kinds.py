"""What a chart shows, apart from how it is drawn. Each kind gives its data."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from reporter.chapter.words import number, when
from reporter.design.scale import GRADE_FILLS
from reporter.toolkit.periods import PER_YEAR
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class Lines:
    """Series over periods, or over whole numbers named by `steps`. The first line's last value is marked.

    `bars` are stacked behind the lines. `ranges` are shaded between the columns lower and upper, the widest
    first. `edges` part the five grades, and `levels` are labelled horizontal lines. A `bare` chart prints no
    value: only the years and the grades. One with the first line's `grades` can be read at any date on
    the site.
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
    grades: pd.Series | None = None

    def data(self) -> pd.DataFrame:
        bands = [band[["lower", "upper"]].add_prefix(f"{label}, ") for label, band in self.ranges.items()]
        table = pd.concat([self.lines, self.bars, *bands], axis=1).sort_index()
        return table.rename_axis(self.steps or "period")

    def live(self) -> dict[str, object]:
        """What the site draws it from."""
        values, half_a_month = self.lines.iloc[:, 0], 1 / 24
        names = {grade: term(f"grades.{grade}").lower() for grade in GRADE_FILLS}
        return {
            "start": years(values.index)[0],
            "perYear": per_year(values.index),
            "periods": [when(period) for period in values.index],
            "values": values.round(4).tolist(),
            "texts": ["" if self.bare else number(value, self.digits) for value in values],
            "grades": self.grades.tolist() if self.edges and self.grades is not None else [],
            "gradeTexts": [term("labels.graded", grade=grade, name=name) for grade, name in names.items()],
            "edges": [round(float(edge), 4) for edge in self.edges],
            "levels": {label: round(level, 4) for label, level in self.levels.items()},
            "episodes": [
                [years(each)[0] - half_a_month, years(each)[-1] + half_a_month] for each in self.episodes
            ],
        }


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
    """A horizontal bar for each row. Each further column is drawn as a marker, for comparison."""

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


def per_year(index: pd.PeriodIndex) -> float:
    return PER_YEAR.get(index.freqstr[0], 365.2425)


def years(index: pd.Index) -> np.ndarray:
    """The middle of each period, in years. Steps stay as they are."""
    dated = isinstance(index, pd.PeriodIndex)
    return 1970 + (index.asi8 + 0.5) / per_year(index) if dated else index.to_numpy(dtype=float)
