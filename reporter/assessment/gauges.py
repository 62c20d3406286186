"""The series that are graded, one for each index, and the rules that grade them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from reporter.indices.catalogue import Indices
from reporter.indices.description import Index, Indicator

PERCENTILE_EDGES = (20, 50, 80, 95)
FEWEST_FOR_A_GRADE = 20


@dataclass(frozen=True)
class Gauge:
    """An indicator with at least one value, monthly or quarterly, and none missing.

    `floors` holds, for the periods that have one, a grade below which the indicator cannot read.
    """

    indicator: Indicator
    values: pd.Series
    floors: pd.Series | None = None

    @property
    def graded(self) -> bool:
        return self.indicator.scale is not None or len(self.values) >= FEWEST_FOR_A_GRADE

    @cached_property
    def grades(self) -> pd.Series:
        """Every period's grade on the whole history. Empty where that is too short."""
        values = self.values if self.graded else self.values.iloc[:0]
        grades = pd.Series(self.grade_of(values.to_numpy()), values.index)
        return grades if self.floors is None else grades.combine(self.floors, max, 0).astype(int)

    def grade_at(self, period: pd.Period | None) -> int | None:
        return int(self.grades[period]) if period is not None and period in self.grades.index else None

    def grade_of(self, values: np.ndarray) -> np.ndarray:
        if self.indicator.scale:
            return self.indicator.scale.grades(values)
        return 1 + np.searchsorted(PERCENTILE_EDGES, self.percentile_of(values), side="right")

    def percentile_of(self, values: np.ndarray) -> np.ndarray:
        """(values below + half the ties) / n, in per cent, turned so that higher is worse."""
        history = np.sort(self.indicator.worse * self.values.to_numpy())
        below, up_to = (np.searchsorted(history, self.indicator.worse * values, s) for s in ("left", "right"))
        return 50 * (below + up_to) / len(history)

    def edges(self) -> tuple[float, ...]:
        """The four values that part grades 1 to 5. Empty where there are no grades."""
        if self.indicator.scale:
            return self.indicator.scale.edges
        if not self.graded:
            return ()
        turned = np.sort(self.indicator.worse * self.values.to_numpy())
        grades = self.grade_of(self.values.to_numpy())
        counts = np.array([(grades <= grade).sum() for grade in range(1, 5)]).clip(1, len(turned) - 1)
        return tuple(self.indicator.worse * (turned[counts - 1] + turned[counts]) / 2)


def gauges(described: Mapping[str, Index[Any]], indices: Indices) -> dict[str, Gauge]:
    """The indicators that have a value."""
    values = {name: described[name].values(result) for name, result in indices.results.items()}
    return {name: Gauge(described[name].indicator, own) for name, own in values.items() if len(own)}
