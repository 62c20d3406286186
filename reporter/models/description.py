"""How a model describes itself, so that the steps after it need not know which it is."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

import pandas as pd

from reporter.definition.report import Definition
from reporter.econometrics.least_squares import LEVEL
from reporter.indices.description import DataTable
from reporter.models.feed import Feed

Result = TypeVar("Result")
Finding = Literal["slower", "faster", "none"]


@dataclass(frozen=True)
class Effect:
    """An estimate and the p-value of its direction. It is not `sound` if its model fails a check."""

    estimate: float
    p_value: float
    sound: bool = True

    @property
    def way(self) -> Literal["down", "up", "none"]:
        if not (self.sound and self.p_value < LEVEL):
            return "none"
        return "down" if self.estimate < 0 else "up"

    @property
    def finding(self) -> Finding:
        """What the text concludes about growth after stress."""
        return "slower" if self.way == "down" else "faster" if self.way == "up" else "none"


@dataclass(frozen=True)
class Model(Generic[Result]):
    """`plan` picks its data, given its table under `[models]` and that table's place, and returns the work.

    One with no table is estimated if the definition has all the places that it `needs`. A model of stress
    and growth is judged on its `effect`. `tables` are for the workbook, and `figures` for commentary. One
    with `facts` has its words in `chapter/model-ID.md.j2`, and they go in the annex of models.
    """

    id: str
    plan: Callable[[Any, Feed, str], Callable[[], Result]]
    needs: tuple[str, ...] = ()
    effect: Callable[[Result], Effect] | None = None
    tables: Callable[[str, Result], Iterable[DataTable]] = lambda name, result: ()
    figures: Callable[[Result], Mapping[str, float | pd.Period]] = lambda result: {}
    facts: Callable[[Result], object] | None = None
    slow: bool = False

    def wanted(self, definition: Definition) -> bool:
        if hasattr(definition.models, self.id):
            return getattr(definition.models, self.id) is not None
        return all(map(definition.has, self.needs))
