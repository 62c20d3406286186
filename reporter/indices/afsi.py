"""The aggregate financial stability index of Morris (2010). Higher is safer."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Self

import pandas as pd

from reporter.definition.indices import SOUNDNESS, AfsiSettings, flatten
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.errors import NotAvailable, Problem
from reporter.indices.checks import group_means, group_of, reference_rows
from reporter.indices.description import (
    DataTable,
    Index,
    Indicator,
    Input,
    group_labels,
    labels_of,
)
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import common_sample, one_series
from reporter.toolkit.terms import title_and_unit

QUARTERS_NEEDED = 12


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


def marked_ratios(data: Dataset) -> dict[str, pd.Series]:
    """The indicators that have a role, by role, each as far as its own data goes."""
    found: dict[str, pd.Series] = {}
    table = data.definition.afsi
    for key, item in flatten(table.groups if table else {}).items():
        with suppress(NotAvailable):
            if item.role and len(own := one_series(data, item.formula, f"afsi.groups.{key}", "Q").dropna()):
                found[item.role] = own
    return found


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

    def warnings(self, data: Dataset, result: Afsi | None) -> Iterator[Problem]:
        for name, group in self.settings.groups.items():
            if name.casefold() != SOUNDNESS or data.definition.banks:
                continue
            marked = next((item for item in group.values() if item.role == "bad_loans"), None)
            if marked is None:
                yield Problem(
                    DEFINITION_FILE,
                    f"afsi.groups.{name}",
                    "No indicator is marked as the bad-loan ratio, so banks can read as sound in a crisis.",
                    'Add role = "bad_loans" to it, and role = "capital" and role = "profit" to those ratios.',
                )
            elif not marked.unit and marked_ratios(data).get("bad_loans", pd.Series([1])).max() < 1:
                message = "The bad-loan ratio is always below 1, and is read as being in per cent."
                fix = 'If it is a fraction, multiply it by 100. If not, give it unit = "per cent".'
                yield Problem(DEFINITION_FILE, f"afsi.groups.{name}", message, fix)

    def tables(self, result: Afsi) -> Iterator[DataTable]:
        name, labels = self.indicator.short_name, labels_of(flatten(self.settings.groups))
        table = pd.concat([result.index.rename("afsi"), result.groups], axis=1)
        columns = group_labels(result.groups) | {"afsi": name}
        yield self.table("afsi", table, *title_and_unit("afsi", name=self.indicator.label), columns)
        yield self.table("afsi_inputs", result.inputs, *title_and_unit("indicators", name=name), labels)
        yield self.table("afsi_scaled", result.scaled, *title_and_unit("scaled", name=name), labels)
