"""The early-warning composites of Samuels."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.econometrics.seasonal import adjust
from reporter.econometrics.trend import one_sided_trend
from reporter.errors import BadData
from reporter.indices.checks import require_complete, require_history, require_variation
from reporter.toolkit.periods import list_periods

QUARTERS_NEEDED = 12
ALREADY_ADJUSTED = "None needed"


@dataclass(frozen=True)
class Composite:
    """`changes` are signed, and start a quarter after `index`. `methods` names each seasonal adjustment."""

    inputs: pd.DataFrame
    changes: pd.DataFrame
    weights: pd.Series
    index: pd.Series
    methods: dict[str, str]

    @property
    def inverse(self) -> pd.Series:
        """The composite with every change negated."""
        return chain(-(self.changes @ self.weights))

    @property
    def contributions(self) -> pd.DataFrame:
        """Index points. Each row sums to that quarter's change in the index."""
        weighted = self.changes * self.weights
        return weighted.mul(2 * self.index.shift().iloc[1:] / (200 - weighted.sum(axis=1)), axis=0)


@dataclass(frozen=True)
class Leads:
    """By lead in quarters: the `correlation` of the leader's past with the follower, and `observations`."""

    table: pd.DataFrame

    @property
    def best(self) -> int:
        return int(self.table["correlation"].idxmax())


def composite(
    components: pd.DataFrame,
    signs: Mapping[str, int],
    smoothing: float | None,
    levels: Collection[str] = (),
    adjusted: Collection[str] = (),
) -> Composite:
    """An index, from 100, of quarterly components with no missing values.

    Columns named in `levels` are divided by their trend and the rest, rates, have it subtracted. Columns not
    in `adjusted` are seasonally adjusted first. A `smoothing` of None leaves the trends in.
    """
    require_history(components, QUARTERS_NEEDED)
    require_complete(components)
    require_variation(components)
    changes, methods = {}, {}
    for name, values in components.items():
        if name in levels:
            _require_positive(values, f"{name} is a level, but is")
        methods[name] = ALREADY_ADJUSTED
        if name not in adjusted:
            result = adjust(values)
            values, methods[name] = result.values, result.method
        changes[name] = signs[name] * _changes(values.rename(name), smoothing, name in levels)
    table = pd.DataFrame(changes)
    weights = 1 / table.std()
    weights /= weights.sum()
    return Composite(components, table, weights, chain(table @ weights), methods)


def chain(changes: pd.Series) -> pd.Series:
    """Compounds symmetric percentage changes, from 100 in the quarter before the first."""
    if (wild := changes.abs() >= 200).any():
        raise BadData(
            f"The weighted change reaches 200 in {list_periods(changes.index[wild])}. "
            'Mark components that are amounts with kind = "level".'
        )
    factors = np.r_[100, (200 + changes) / (200 - changes)]
    return pd.Series(factors.cumprod(), changes.index.insert(0, changes.index[0] - 1))


def leads(leader: pd.Series, follower: pd.Series, longest: int = 16) -> Leads:
    """Correlations at each lead that leaves at least 12 shared quarters. The table may be empty."""
    rows = {}
    for lead in range(longest + 1):
        past, now = leader.set_axis(leader.index + lead).align(follower, join="inner")
        if len(now) >= QUARTERS_NEEDED:
            rows[lead] = (past.corr(now), len(now))
    return Leads(pd.DataFrame.from_dict(rows, "index", columns=["correlation", "observations"]))


def _changes(values: pd.Series, smoothing: float | None, is_level: bool) -> pd.Series:
    noise = 1e-10 * (100 if is_level else values.abs().max())
    if is_level:
        _require_positive(values, f"Once adjusted, {values.name} is")
        if smoothing is not None:
            trend = one_sided_trend(values, smoothing)
            _require_positive(trend, f"The trend of {values.name} is")
            values = values / trend
        changes = 200 * values.diff() / (values + values.shift())
    else:
        changes = (values if smoothing is None else values - one_sided_trend(values, smoothing)).diff()
    if changes.std() <= noise:
        raise BadData(
            f"{values.name} changes at a constant pace, so it cannot be weighted. Check or remove it."
        )
    return changes.iloc[1:]


def _require_positive(values: pd.Series, subject: str) -> None:
    if (values <= 0).any():
        raise BadData(
            f"{subject} zero or negative in {list_periods(values.index[values <= 0])}. "
            'Correct the data, or enter it as a ratio with kind = "rate".'
        )
