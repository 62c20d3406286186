"""What the indices ask of their inputs."""

import numpy as np
import pandas as pd

from reporter.errors import BadData, NotAvailable
from reporter.toolkit.periods import frequency, starting, up_to
from reporter.toolkit.terms import term


def require_history(data: pd.Series | pd.DataFrame, needed: int) -> None:
    if len(data) < needed:
        raise NotAvailable(term(f"reasons.too_short_{frequency(data)}", needed=needed, found=len(data)))


def require_complete(data: pd.DataFrame) -> None:
    if (missing := data.isna().any()).any():
        raise BadData(f"{', '.join(data.columns[missing])} has missing values. Fill them or cut the sample.")


def require_variation(data: pd.DataFrame) -> None:
    """Differences at the level of rounding error do not count."""
    values = data.to_numpy()
    high, low = np.nanmax(values, axis=0), np.nanmin(values, axis=0)
    if (flat := high - low <= 1e-12 * np.maximum(abs(high), abs(low))).any():
        raise BadData(
            f"{', '.join(data.columns[flat])} never varies from {data.index[0]} to {data.index[-1]}, "
            "so it cannot be scaled. Check its data, or remove it."
        )


def reference_rows(data: pd.DataFrame, period: tuple[str, str] | None, needed: int) -> pd.DataFrame:
    """The rows that set an index's scale: the reference period, or the whole sample."""
    require_history(data, needed)
    require_complete(data)
    if period is not None:
        first, last = period
        if data.index[-1] < pd.Period(last):
            raise NotAvailable(term("reasons.in_reference_period", last=last))
        if pd.Period(first) < data.index[0]:
            raise BadData(f"The reference period starts before the data, in {data.index[0]}. Start it then.")
        data = starting(up_to(data, last), first)
        if len(data) < needed:
            unit = "months" if frequency(data) == "M" else "quarters"
            raise BadData(f"The reference period needs {needed} {unit}. Lengthen it.")
    require_variation(data)
    return data


def group_of(column: str) -> str:
    """The market or group of a column named `group.indicator`."""
    return column.partition(".")[0]


def group_means(data: pd.DataFrame) -> pd.DataFrame:
    """The mean of each group's columns, missing if any of them is."""
    groups, values = np.array([group_of(column) for column in data]), data.to_numpy()
    means = {str(group): values[:, groups == group].mean(axis=1) for group in dict.fromkeys(groups)}
    return pd.DataFrame(means, data.index)
