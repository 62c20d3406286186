"""Whether the headline's grade would survive another reasonable choice."""

from dataclasses import dataclass

import pandas as pd

from reporter.assessment.gauges import Gauge
from reporter.assessment.readings import Reading
from reporter.definition.report import Definition
from reporter.errors import BadData, NotAvailable
from reporter.indices.ciss import Ciss
from reporter.indices.compute import Indices, ciss_version
from reporter.indices.jfsi import jfsi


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


def robustness(definition: Definition, indices: Indices, headline: Reading) -> Robustness | None:
    """None where the headline is not one of the two stress indices."""

    def variant(index: pd.Series) -> Variant:
        return Variant(float(index.iloc[-1]), Gauge(headline.indicator, index).grade_at(index.index[-1]))

    def without(column: str) -> Variant | None:
        inputs = result.inputs.drop(columns=column)
        try:
            if definition.ciss and isinstance(result, Ciss):
                return variant(ciss_version(definition.ciss, inputs).index)
            return variant(
                jfsi(
                    inputs, definition.jfsi.reference_period if definition.jfsi else None, result.weighting
                ).index
            )
        except (BadData, NotAvailable):
            return None

    if (
        headline.indicator.kind != "stress"
        or (result := indices.results[headline.indicator.id]).inputs.shape[1] < 2
    ):
        return None
    versions = {} if isinstance(result, Ciss) else dict(result.versions.items())
    return Robustness(
        variant(result.index),
        {name: variant(index) for name, index in versions.items()},
        {column: without(column) for column in result.inputs},
    )
