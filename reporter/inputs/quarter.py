"""Which quarter a report is for."""

from contextlib import suppress

import pandas as pd

from reporter.definition.banks import CORE_ACCOUNTS
from reporter.definition.report import DEFINITION_FILE, MARKET_TABLES
from reporter.errors import NotAvailable, Problem, UserError
from reporter.inputs.dataset import Dataset

_WELL_BEHIND = 2


def default_quarter(data: Dataset) -> pd.Period:
    """The last quarter that the market indices' indicators all cover in full.

    Without a market index, it is the last full quarter of the index whose data runs furthest, and without
    any index that of the banks' balance sheets.
    """
    ends: dict[str, pd.Period] = {}
    formulas = data.definition.all_formulas()
    markets = [place for place in formulas if place.partition(".")[0] in MARKET_TABLES]
    # An indicator's further formulas, such as house prices beside the credit ratio, feed only a verdict.
    aside = ("formulas.", "models.", "banks.", *(f"{place}." for place in data.definition.indicators()))
    others = [place for place in formulas if not place.startswith(aside)]
    banks = [f"banks.{key}" for key in CORE_ACCOUNTS] if data.definition.banks else []
    for place in markets or others or banks:
        with suppress(NotAvailable):
            if len(values := data.evaluate(formulas[place], place)):
                index = (
                    ".".join(place.split(".")[:2]).partition(".groups")[0] if others and not markets else ""
                )
                end = (values.index[-1].asfreq("D", "end") + 1).asfreq("Q") - 1
                ends[index] = min(end, ends.get(index, end))
    last = observed_span(data)[1]
    return min(max(ends.values(), default=last), last)


def holding_back(data: Dataset, quarter: pd.Period) -> dict[str, pd.Period]:
    """The series that keep the default `quarter` behind the others, each with its last period.

    A market series must be well behind. Where banks' accounts set the quarter, one quarter is enough.
    """
    formulas, on_accounts = data.definition.all_formulas(), not data.definition.indicators()
    deciding = tuple(f"banks.{key}" for key in CORE_ACCOUNTS) if on_accounts else MARKET_TABLES
    ends = {
        name: values.index[-1]
        for place, formula in formulas.items()
        if place in deciding or place.partition(".")[0] in deciding
        for name in data.inputs(formula)
        if len(values := data.sources.values[name])
    }
    if all(end.asfreq("Q") - (0 if on_accounts else _WELL_BEHIND) <= quarter for end in ends.values()):
        return {}
    needed = (quarter + 1).asfreq("M", "end")
    return {
        name: end
        for name, end in ends.items()
        if quarter <= end.asfreq("Q") and end.asfreq("M") < needed and not data.definition.series[name].end
    }


def require_data_for(data: Dataset, quarter: pd.Period) -> None:
    first, last = observed_span(data)
    if not first <= quarter <= last:
        message = f"There is no data for {quarter}: the series run from {first} to {last}."
        raise UserError(Problem("--quarter", "", message, "Add the data, or choose another quarter."))


def observed_span(data: Dataset) -> tuple[pd.Period, pd.Period]:
    """The first and last quarters in which any series, other than a forecast, has a value."""
    indexes = [
        values.index
        for name, values in data.sources.values.items()
        if len(values) and not data.definition.series[name].forecast
    ]
    if not indexes:
        raise UserError(Problem(DEFINITION_FILE, "series", "No series has any data.", "Add some."))
    return min(i[0].asfreq("Q", "start") for i in indexes), max(i[-1].asfreq("Q", "end") for i in indexes)
