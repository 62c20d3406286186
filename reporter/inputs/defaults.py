"""The dates that a definition may leave to the data."""

import pandas as pd

from reporter.definition.report import Definition
from reporter.errors import NotAvailable, UserError
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import staggered_sample

WARM_UP_MONTHS = 36


def default_dates(data: Dataset) -> dict[str, str]:
    """The month chosen for each date that the definition does not give, by its place."""
    if (settings := data.definition.ciss) is None or settings.warm_up_end:
        return {}
    try:
        months = staggered_sample(data, settings.markets, "ciss.markets", settings.start).index
    except (NotAvailable, UserError):  # Computing the index meets the same, and reports it.
        return {}
    return {"ciss.warm_up_end": str(months[0] + WARM_UP_MONTHS - 1)} if len(months) else {}


def with_dates(definition: Definition, dates: dict[str, str]) -> Definition:
    for place, month in dates.items():
        table, key = place.split(".")
        definition = definition.model_copy(
            update={table: getattr(definition, table).model_copy(update={key: month})}
        )
    return definition


def reached(dates: dict[str, str], quarter: pd.Period) -> dict[str, str]:
    """The dates that bear on a quarter's results. One still to come has shaped no figure yet."""
    return {place: month for place, month in dates.items() if pd.Period(month).asfreq("Q") <= quarter}
