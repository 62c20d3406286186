"""Whether the headline's grade would survive another reasonable choice."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from reporter.assessment.gauges import Gauge
from reporter.indices.description import Index


@dataclass(frozen=True)
class Variant:
    value: float
    grade: int | None


@dataclass(frozen=True)
class Robustness:
    """`without` is keyed by `market.variable`, and is None where the rest cannot make an index."""

    base: Variant
    weightings: dict[str, Variant]
    without: dict[str, Variant | None]

    @property
    def holds(self) -> bool:
        variants = [*self.weightings.values(), *self.without.values()]
        return all(variant.grade == self.base.grade for variant in variants if variant)

    @property
    def decisive(self) -> tuple[str, Variant] | None:
        """The variable whose removal moves the grade most or, failing that, the value."""

        def distance(item: tuple[str, Variant]) -> tuple[int, float]:
            return abs((item[1].grade or 0) - (self.base.grade or 0)), abs(item[1].value - self.base.value)

        return max(((name, v) for name, v in self.without.items() if v), key=distance, default=None)


def robustness(index: Index[Any], result: object) -> Robustness | None:
    """None where the index has no alternatives."""

    def variant(values: pd.Series) -> Variant:
        return Variant(float(values.iloc[-1]), Gauge(index.indicator, values).grade_at(values.index[-1]))

    if (found := index.alternatives(result)) is None:
        return None
    return Robustness(
        variant(index.values(result)),
        {name: variant(values) for name, values in found.weightings.items()},
        {key: None if values is None else variant(values) for key, values in found.without.items()},
    )
