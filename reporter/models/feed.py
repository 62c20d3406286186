"""The data that the models share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import pandas as pd

from reporter.definition.models import DriverSettings
from reporter.econometrics.forecast import Driver
from reporter.econometrics.interpolation import quadratic_match
from reporter.econometrics.least_squares import NotComputed
from reporter.errors import NotAvailable, NotEstimated, Problems, UserError
from reporter.indices.catalogue import Indices, defined
from reporter.indices.description import DataTable
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import one_series, refuse_gaps
from reporter.toolkit.periods import frequency, starting, trim
from reporter.toolkit.terms import term

T = TypeVar("T")
Dated = TypeVar("Dated", pd.Series, pd.DataFrame)
NO_QUARTERS = pd.PeriodIndex([], freq="Q")


@dataclass(frozen=True)
class Feed:
    """Each method raises `UserError` for bad input, and `NotEstimated` where history is too short."""

    data: Dataset
    indices: Indices

    @property
    def excluded(self) -> pd.PeriodIndex:
        """The quarters that inform no model."""
        spans = [
            pd.period_range(span.first, span.last, freq="Q") for span in self.data.definition.models.exclude
        ]
        return pd.PeriodIndex(sorted({quarter for span in spans for quarter in span}), freq="Q")

    def index(self, name: str) -> pd.Series:
        """An index, named as readers know it."""
        short = defined(self.data.definition)[name].indicator.brief
        if name not in self.indices.results:
            raise NotEstimated(term("reasons.no_index", short=short))
        return self.indices.results[name].index.rename(short)

    def series(self, formula: str, place: str, code: str, first: pd.Period, ahead: bool = False) -> pd.Series:
        """From `first` on, with no gap."""
        try:
            values = trim(starting(one_series(self.data, formula, place, code, ahead), first))
        except NotAvailable as error:
            raise NotEstimated(str(error)) from None
        if values.isna().any():
            refuse_gaps(self.data, formula, place, values.index[values.isna()])
        return values

    def growth(self, beside: pd.Series) -> pd.Series:
        """Quarterly growth, from a year before `beside` starts."""
        formula = self.data.definition.models.growth or ""
        return self.series(formula, "models.growth", "Q", beside.index[0].asfreq("Q") - 4).rename(
            term("labels.real_gdp_growth")
        )

    def drivers(self, drivers: Mapping[str, DriverSettings], place: str, beside: pd.Series) -> list[Driver]:
        problems, found = Problems(), []
        for name, driver in drivers.items():
            with problems.collect():
                first = beside.index[0] - max(driver.lags)
                values = self.series(driver.formula, f"{place}.drivers.{name}", frequency(beside), first)
                found.append(Driver(values.rename(driver.label), tuple(driver.lags)))
        if len(found) < len(drivers):
            raise UserError(*problems.found)
        return found


def without(data: Dated, excluded: pd.PeriodIndex) -> Dated:
    """The excluded quarters become missing values, so that no lag can reach across them."""
    kept = data.astype(float)
    kept.loc[data.index.asfreq("Q").isin(excluded)] = np.nan
    return kept


def monthly(growth: pd.Series, excluded: pd.PeriodIndex = NO_QUARTERS) -> pd.Series:
    """Each side of the excluded quarters is interpolated alone, or they would leak into their neighbours.

    A side of one or two quarters, too few for a curve, has each quarter's rate in all its months.
    """
    if len(growth) < 3:
        raise NotEstimated(term("reasons.short_growth"))
    months = pd.period_range(growth.index[0].asfreq("M", "start"), growth.index[-1].asfreq("M", "end"))
    values = without(growth, excluded).repeat(3).set_axis(months)
    left_out = growth.index.isin(excluded)
    for _, side in growth[~left_out].groupby(left_out.cumsum()[~left_out]):
        if len(side) >= 3:
            values.update(quadratic_match(side))
    return values


def attempt(job: Callable[[], T]) -> T | NotComputed:
    """The result, or why the data cannot support it. Any other error is a fault, and is left to rise."""
    try:
        return job()
    except NotEstimated as error:
        return NotComputed(str(error))


def percentiles(name: str, frame: pd.DataFrame, title: str, unit: str, *places: str) -> DataTable:
    """`frame` has a column for each quantile, from 0 to 1."""
    table = frame.rename(columns=lambda level: f"p{round(100 * level):02d}")
    labels = {key: term("columns.percentile", key=int(key[1:])) for key in table}
    return DataTable(name, table, title, unit, places, labels)
