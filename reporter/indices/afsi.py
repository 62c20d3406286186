"""The aggregate financial stability index of Morris (2010). Higher is safer."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import pandas as pd

from reporter.definition.indices import AfsiSettings, flatten
from reporter.definition.report import Definition
from reporter.indices.checks import group_means, group_of, reference_rows
from reporter.indices.description import (
    OWN_UNITS,
    DataTable,
    Index,
    Indicator,
    Input,
    group_labels,
    labels_of,
)
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import common_sample

QUARTERS_NEEDED = 12
SOUNDNESS = "soundness"


@dataclass(frozen=True)
class Afsi:
    """`scaled` runs from 0, each indicator's worst, to 1, its best."""

    inputs: pd.DataFrame
    scaled: pd.DataFrame
    groups: pd.DataFrame
    index: pd.Series

    @property
    def contributions(self) -> pd.DataFrame:
        return self.scaled / self.scaled.shape[1]


def afsi(
    indicators: pd.DataFrame, signs: Mapping[str, int], reference_period: tuple[str, str] | None = None
) -> Afsi:
    """The mean of quarterly columns named `group.indicator`, with no missing values, each scaled to 0-1.

    A sign of -1 marks an indicator whose rise is bad. Values beyond the reference period's range are clipped.
    """
    reference = reference_rows(indicators, reference_period, QUARTERS_NEEDED)
    scaled = ((indicators - reference.min()) / (reference.max() - reference.min())).clip(0, 1)
    for column in scaled:
        if signs[column] < 0:
            scaled[column] = 1 - scaled[column]
    return Afsi(indicators, scaled, group_means(scaled), scaled.mean(axis=1))


@dataclass(frozen=True)
class AfsiMethod:
    """`clipped` counts the indicators that lie beyond the reference period's range in the latest quarter."""

    clipped: int


class AfsiIndex(Index[Afsi]):
    family, verdict = "afsi", "banks"
    settings: AfsiSettings

    @classmethod
    def defined(cls, definition: Definition) -> Iterator[Self]:
        if table := definition.afsi:
            yield cls(Indicator("afsi", table.name, table.short_name, worse=-1, theme="banking"), table)

    def compute(self, data: Dataset) -> Afsi:
        items = flatten(self.settings.groups)
        inputs = common_sample(data, items, "afsi.groups", "Q", self.settings.start)
        signs = {key: item.direction for key, item in items.items()}
        return afsi(inputs, signs, self.settings.reference_period)

    def values(self, result: Afsi) -> pd.Series:
        return result.index

    def inputs(self, result: Afsi) -> list[Input]:
        pushes = result.contributions.diff()
        return [
            Input(key, item, result.inputs[key], -item.direction, pushes[key], result.scaled[key])
            for key, item in flatten(self.settings.groups).items()
        ]

    def evidence(self, data: Dataset, result: Afsi | None) -> dict[str, pd.Series]:
        """The soundness group's scores.

        The whole index is no verdict on banks: it rises as inflation falls.
        """
        scores = {} if result is None else dict(result.scaled.items())
        return {key: score for key, score in scores.items() if group_of(key).casefold() == SOUNDNESS}

    def method(self, result: Afsi) -> AfsiMethod:
        reference = result.inputs.loc[slice(*self.settings.reference_period or (None, None))]
        now = result.inputs.iloc[-1]
        return AfsiMethod(int(((now < reference.min()) | (now > reference.max())).sum()))

    def tables(self, result: Afsi) -> Iterator[DataTable]:
        name, labels = self.indicator.short_name, labels_of(flatten(self.settings.groups))
        table = pd.concat([result.index.rename("afsi"), result.groups], axis=1)
        headings = group_labels(result.groups) | {"afsi": name}
        yield self.table("afsi", table, self.indicator.label, "From 0 to 1; higher is safer", headings)
        yield self.table("afsi_inputs", result.inputs, f"{name}: indicators", OWN_UNITS, labels)
        unit = "From 0, the worst, to 1, the best"
        yield self.table("afsi_scaled", result.scaled, f"{name}: scaled indicators", unit, labels)
