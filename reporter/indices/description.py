"""How an index describes itself, so that the steps after it need not know which it is."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, Literal, Self, TypeVar

import numpy as np
import pandas as pd
from babel.lists import format_list

from reporter.definition.basics import Formula
from reporter.definition.report import Definition
from reporter.errors import Problem
from reporter.inputs.dataset import Dataset
from reporter.toolkit.terms import term

Result = TypeVar("Result")


@dataclass(frozen=True)
class FixedScale:
    """Four edges that part the five grades. A value on an edge takes the lower, unless `higher_on` has it."""

    edges: tuple[float, float, float, float]
    higher_on: tuple[float, ...] = ()

    def grades(self, values: np.ndarray) -> np.ndarray:
        passed = [values >= edge if edge in self.higher_on else values > edge for edge in self.edges]
        return 1 + np.sum(passed, axis=0, dtype=int)


@dataclass(frozen=True)
class Indicator:
    """What a row of the dashboard is, whether or not it has values yet. `worse` is -1 where a fall is bad.

    Without a `scale` it is graded by percentile. `threshold` is the level above which its own paper sounds an
    alarm. `theme` is the id of the section that shows it, and its group on the dashboard. One that runs from
    0 to a `ceiling` has a distribution fitted to it in the annex.
    `subject` is the group that it is of, if any.
    """

    id: str
    name: str
    short_name: str = ""
    kind: Literal["stress", "vulnerability"] = "vulnerability"
    worse: int = 1
    digits: int = 2
    threshold: float | None = None
    scale: FixedScale | None = None
    theme: str = ""
    detrended: bool = False
    ceiling: float | None = None
    briefly: str = ""
    subject: str = ""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.short_name})" if self.short_name else self.name

    @property
    def brief(self) -> str:
        """The label, or as much of it as fits in a chart."""
        return self.short_name or self.briefly or self.name


@dataclass(frozen=True)
class DataTable:
    """`name` is the CSV file's, and `labels` name the columns. `places` are tables of the definition."""

    name: str
    frame: pd.DataFrame
    title: str
    unit: str
    places: tuple[str, ...]
    labels: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Input:
    """One of the series behind an index, in its own units. `worse` is -1 where a fall is bad.

    `pushes` is what it added to each period's change in the index, and `score` its place on the index's
    scale.
    """

    key: str
    settings: Formula
    values: pd.Series
    worse: int = 1
    pushes: pd.Series | None = None
    score: pd.Series | None = None

    @property
    def group(self) -> str:
        return self.key.rpartition(".")[0]


@dataclass(frozen=True)
class Alternatives:
    """The index under other weights, and without each input. None is where the rest cannot make an index."""

    weightings: dict[str, pd.Series]
    without: dict[str, pd.Series | None]


class Index(ABC, Generic[Result]):
    """One index of a definition. A subclass gives `defined`, `compute` and `values`; the rest is optional.

    `family` is its table in the definition, and `place` its own part of that. `verdict` is the one for which
    it gives `evidence`. One that is not `replayed` has no track record.
    """

    family: ClassVar[str]
    verdict: ClassVar[str | None] = None
    replayed: ClassVar[bool] = True

    def __init__(self, indicator: Indicator, settings: Any = None, place: str = "") -> None:
        self.indicator, self.settings, self.place = indicator, settings, place or self.family

    @classmethod
    @abstractmethod
    def defined(cls, definition: Definition) -> Iterable[Self]:
        """Those of this kind that the definition asks for."""

    @abstractmethod
    def compute(self, data: Dataset) -> Result:
        """Raises `NotAvailable` where history is too short, and `BadData` or `UserError` for bad input."""

    @abstractmethod
    def values(self, result: Result) -> pd.Series:
        """What is graded: monthly or quarterly, with no missing value. It may be empty."""

    def why_empty(self) -> str:
        """For the reader, where there is a result but no value."""
        return term("reasons.no_value")

    def tables(self, result: Result) -> Iterable[DataTable]:
        name = self.indicator.id
        yield self.table(name, self.values(result).to_frame(name), self.indicator.label, "")

    @classmethod
    def joint_tables(cls, computed: Sequence[tuple[Self, Result]]) -> Iterable[DataTable]:
        """Tables that span all the indices of this kind."""
        return ()

    def table(
        self, name: str, frame: pd.DataFrame, title: str, unit: str, labels: Mapping[str, str] | None = None
    ) -> DataTable:
        return DataTable(name, frame, title, unit, (self.place,), labels or {})

    def inputs(self, result: Result) -> list[Input]:
        return []

    def alarm(self, result: Result) -> bool | None:
        """Whether its own paper's signal sounds in the latest period. None where the paper has none."""
        threshold = self.indicator.threshold
        return None if threshold is None else bool(self.values(result).iloc[-1] > threshold)

    def evidence(self, data: Dataset, result: Result | None) -> dict[str, pd.Series]:
        """The series that its verdict rests on. `result` is None where the index is not yet available."""
        return {} if result is None else {self.indicator.id: self.values(result)}

    def levels(self, data: Dataset) -> dict[str, pd.Series]:
        """Where the `evidence` is changes, the series that they are changes in, under the same keys."""
        return {}

    def alternatives(self, result: Result) -> Alternatives | None:
        return None

    def versions(self, result: Result) -> dict[str, pd.Series]:
        """Other ways of computing it that its paper gives, by label. Its own comes first."""
        return {}

    def method(self, result: Result) -> object:
        """What the text needs beyond the settings: a dataclass of plain values and periods."""
        return None

    def warnings(self, data: Dataset, result: Result | None) -> Iterable[Problem]:
        """Likely slips in the definition or the data, for `check` and `build` to print."""
        return ()


def labels_of(formulas: Mapping[str, Formula]) -> dict[str, str]:
    return {key: item.label for key, item in formulas.items()}


def group_name(key: str) -> str:
    """A market or group, from its key in the definition."""
    return term(f"names.{key}") if key in ("fx", "correlation") else key.replace("_", " ")


def group_labels(frame: pd.DataFrame) -> dict[str, str]:
    """Headings for columns that are named after groups, or after pairs of them as `one.other`."""
    return {
        key: format_list(list(map(group_name, key.split("."))), locale=term("locale.lists")).capitalize()
        for key in frame
    }
