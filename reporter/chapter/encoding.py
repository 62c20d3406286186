"""Turns typed facts into JSON, so that they can be cached, and put into words without pandas.

A dataclass becomes its fields and properties, with its printed form if it has one. `outputs/wording/facts.py`
reads them back.
"""

import dataclasses
import math
from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from pydantic import BaseModel

from reporter.chapter.contents import PAIRS, PRINTS_AS
from reporter.chapter.facts.plots import Plot
from reporter.chapter.words import month_name, span, when
from reporter.toolkit.names import unused


class Encoder:
    """`plots` gathers the charts that the facts hold, by name. One whose name is taken gets a number."""

    def __init__(self) -> None:
        self.plots: dict[str, Plot] = {}
        self._names: list[str] = []

    def encode(self, item: Any) -> Any:
        if isinstance(item, np.generic):
            item = item.item()
        if item is None or isinstance(item, str | int):
            return item
        if isinstance(item, float):
            return item if math.isfinite(item) else None
        if isinstance(item, pd.Period):
            return _period(item)
        if isinstance(item, pd.PeriodIndex):
            ends = {"first": _period(item[0]), "last": _period(item[-1]), "length": len(item)}
            return {PRINTS_AS: span(item), "short": span(item, short=True), **ends}
        if isinstance(item, Mapping):
            return {PAIRS: [[self.encode(key), self.encode(value)] for key, value in item.items()]}
        if isinstance(item, list | tuple):
            return [self.encode(each) for each in item]
        if isinstance(item, BaseModel):
            return {name: self.encode(value) for name, value in item}
        if isinstance(item, Plot):
            self.plots[name := unused(item.name, self._names)] = item
            return name
        return self.fields(item)

    def fields(self, item: Any) -> dict[str, Any]:
        if not dataclasses.is_dataclass(item):
            raise TypeError(f"A fact cannot be a {type(item).__name__}.")
        found = {name: self.encode(getattr(item, name)) for name in _names(item.__class__)}
        return found if type(item).__str__ is object.__str__ else found | {PRINTS_AS: str(item)}


@cache
def _names(kind: type) -> list[str]:
    stored = [field.name for field in dataclasses.fields(kind) if field.metadata.get("stored", True)]
    return stored + [name for name in dir(kind) if isinstance(getattr(kind, name, None), property)]


def _period(period: pd.Period) -> dict[str, Any]:
    """`month` is None for a quarter, and `quarter` is 1 to 4."""
    month = month_name(period) if period.freqstr[0] in "DM" else None
    parts = {"year": period.year, "quarter": period.quarter, "month": month}
    return {PRINTS_AS: when(period), "short": when(period, short=True), **parts}
