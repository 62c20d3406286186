"""The series that are graded, one for each index, and the rules that grade them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from reporter.definition.report import Definition
from reporter.indices.compute import Indices
from reporter.indices.jfsi import GRADE_EDGES, jfsi_grades

PERCENTILE_EDGES = (20, 50, 80, 95)
FEWEST_FOR_A_GRADE = 20


@dataclass(frozen=True)
class Indicator:
    """What a row of the dashboard is, whether or not it has values yet. `worse` is -1 where a fall is bad.

    `threshold` is the level above which the indicator's own paper sounds an alarm.
    """

    id: str
    name: str
    short_name: str = ""
    kind: Literal["stress", "vulnerability"] = "vulnerability"
    worse: int = 1
    digits: int = 2
    threshold: float | None = None

    @property
    def label(self) -> str:
        return f"{self.name} ({self.short_name})" if self.short_name else self.name

    @property
    def brief(self) -> str:
        """The label, or as much of it as fits in a chart."""
        return self.short_name or self.name.replace("Absorption shift", "Shift")


@dataclass(frozen=True)
class Gauge:
    """An indicator with at least one value, monthly or quarterly, and none missing."""

    indicator: Indicator
    values: pd.Series

    @property
    def graded(self) -> bool:
        return self.indicator.id == "jfsi" or len(self.values) >= FEWEST_FOR_A_GRADE

    @cached_property
    def grades(self) -> pd.Series:
        """Every period's grade on the whole history. Empty where that is too short."""
        values = self.values if self.graded else self.values.iloc[:0]
        return pd.Series(self.grade_of(values.to_numpy()), values.index)

    def grade_at(self, period: pd.Period | None) -> int | None:
        return int(self.grades[period]) if period is not None and period in self.grades.index else None

    def grade_of(self, values: np.ndarray) -> np.ndarray:
        if self.indicator.id == "jfsi":
            return jfsi_grades(pd.Series(values)).to_numpy()
        return 1 + np.searchsorted(PERCENTILE_EDGES, self.percentile_of(values), side="right")

    def percentile_of(self, values: np.ndarray) -> np.ndarray:
        """(values below + half the ties) / n, in per cent, turned so that higher is worse."""
        history = np.sort(self.indicator.worse * self.values.to_numpy())
        below, up_to = (np.searchsorted(history, self.indicator.worse * values, s) for s in ("left", "right"))
        return 50 * (below + up_to) / len(history)

    def edges(self) -> tuple[float, ...]:
        """The four values that part grades 1 to 5. Empty where there are no grades."""
        if self.indicator.id == "jfsi":
            return GRADE_EDGES
        if not self.graded:
            return ()
        turned = np.sort(self.indicator.worse * self.values.to_numpy())
        counts = np.array([(self.grades <= grade).sum() for grade in range(1, 5)]).clip(1, len(turned) - 1)
        return tuple(self.indicator.worse * (turned[counts - 1] + turned[counts]) / 2)


def indicators(definition: Definition) -> dict[str, Indicator]:
    """Every index in the definition, in the dashboard's order."""
    d, found = definition, []
    if d.jfsi:
        found.append(Indicator("jfsi", d.jfsi.name, d.jfsi.short_name, "stress"))
    if d.ciss:
        found.append(Indicator("ciss", d.ciss.name, d.ciss.short_name, "stress"))
    if d.afsi:
        found.append(Indicator("afsi", d.afsi.name, d.afsi.short_name, worse=-1))
    for name, composite in d.composites.items():
        worse = 1 if composite.rise == "risk" else -1
        found.append(Indicator(name, composite.name, name.upper().replace("_", " "), worse=worse))
    if d.credit_gap:
        found.append(Indicator("credit_gap", "Credit-to-GDP gap", digits=1, threshold=d.credit_gap.threshold))
    for name, panel in d.absorption.items():
        found.append(
            Indicator(f"absorption_{name}", f"Absorption shift: {panel.name}", threshold=panel.threshold)
        )
    return {indicator.id: indicator for indicator in found}


def gauges(definition: Definition, indices: Indices) -> dict[str, Gauge]:
    """The indicators that have a value."""
    found = {}
    for name, indicator in indicators(definition).items():
        if (result := indices.results.get(name)) is None:
            continue
        if name.startswith("absorption_"):
            values = result.table["shift_1"].dropna()
        else:
            values = result.gap if name == "credit_gap" else result.index
        if len(values):
            found[name] = Gauge(indicator, values)
    return found
