"""The composite indicator of systemic stress of Milwood (2012)."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from reporter.errors import BadData, NotAvailable
from reporter.indices.checks import group_means, require_variation

MONTHS_TO_JOIN = 12


@dataclass(frozen=True)
class Ciss:
    """`markets` holds the sub-indices, NaN before each joins. `correlations` has columns `one.other`.

    `contributions` has a column for each market and one, never positive, named "correlation".
    """

    inputs: pd.DataFrame
    index: pd.Series
    markets: pd.DataFrame
    contributions: pd.DataFrame
    correlations: pd.DataFrame


@dataclass(frozen=True)
class Aggregate:
    """The index of some sub-indices. Each field is as in `Ciss`."""

    index: pd.Series
    markets: pd.DataFrame
    contributions: pd.DataFrame
    correlations: pd.DataFrame


def ciss(
    indicators: pd.DataFrame,
    warm_up_end: str | pd.Period | None = None,
    decay: float = 0.93,
    centre: str = "warm-up mean",
    square_root: bool = True,
    weights: Mapping[str, float] | None = None,
) -> Ciss:
    """The index, from 0 to 1, of monthly columns named `market.indicator`.

    A column may start late, and has no missing value after that. With no `warm_up_end` the whole sample is
    the warm-up, which gives the full-sample version. The index starts when the first market joins.
    """
    warm_up = _warm_up_months(indicators, warm_up_end)
    # Spreads such as 5.37 - 5.25 and 0.37 - 0.25 are ties, whatever floating point makes of them.
    indicators = indicators.round(12)
    require_variation(indicators.loc[:, indicators.count() >= MONTHS_TO_JOIN])
    whole = aggregate(group_means(ranks(indicators, warm_up)), warm_up, decay, centre, square_root, weights)
    return Ciss(indicators, whole.index, whole.markets, whole.contributions, whole.correlations)


def aggregate(
    markets: pd.DataFrame,
    warm_up: int,
    decay: float = 0.93,
    centre: str = "warm-up mean",
    square_root: bool = True,
    weights: Mapping[str, float] | None = None,
) -> Aggregate:
    """Combines monthly sub-indices, from 0 to 1, by their moving correlations.

    The first `warm_up` rows give the centres and the first covariances. A column is NaN before it starts.
    """
    levels = markets.to_numpy(dtype=float, copy=True)
    centres = np.full(levels.shape[1], 0.5)
    for column, level in enumerate(levels.T):
        months = np.flatnonzero(~np.isnan(level))
        if (months < warm_up).sum() < MONTHS_TO_JOIN:
            level[months[: MONTHS_TO_JOIN - 1]] = np.nan
        elif centre == "warm-up mean":
            centres[column] = np.nanmean(level[:warm_up])
    present = ~np.isnan(levels)
    if not (live := present.any(axis=1)).any():
        raise NotAvailable(f"No market has the {MONTHS_TO_JOIN} months of data that it needs.")
    correlations = _correlations(np.nan_to_num(levels - centres), warm_up, decay)[live]
    levels, present, months = levels[live], present[live], markets.index[live]

    shares = present * np.array([weights[market] if weights else 1.0 for market in markets])
    weighted = np.nan_to_num(levels) * shares / shares.sum(axis=1, keepdims=True)
    variance = np.einsum("ti,tij,tj->t", weighted, correlations, weighted).clip(0, 1)
    index = pd.Series(np.sqrt(variance) if square_root else variance, months)
    contributions = pd.DataFrame(weighted, months, markets.columns)
    contributions["correlation"] = index - weighted.sum(axis=1)
    pairs = {
        f"{one}.{other}": np.where(present[:, i] & present[:, j], correlations[:, i, j], np.nan)
        for (i, one), (j, other) in combinations(enumerate(markets), 2)
    }
    return Aggregate(
        index, pd.DataFrame(levels, months, markets.columns), contributions, pd.DataFrame(pairs, months)
    )


def ranks(indicators: pd.DataFrame, warm_up: int) -> pd.DataFrame:
    """Rank / n, ties taking their average: the first `warm_up` rows together, later rows among their past."""
    rows = np.arange(len(indicators))
    compared = rows[None, :] <= np.maximum(rows, warm_up - 1)[:, None]
    result = np.full(indicators.shape, np.nan)
    for column, values in enumerate(indicators.to_numpy().T):
        known = ~np.isnan(values)
        pool, values = compared[known][:, known], values[known]
        below = (pool & (values[None, :] < values[:, None])).sum(axis=1)
        ties = (pool & (values[None, :] == values[:, None])).sum(axis=1)
        result[known, column] = (below + (ties + 1) / 2) / pool.sum(axis=1)
    return pd.DataFrame(result, indicators.index, indicators.columns)


def _warm_up_months(indicators: pd.DataFrame, end: str | pd.Period | None) -> int:
    if indicators.empty or (end is not None and indicators.index[-1] < pd.Period(end, "M")):
        raise NotAvailable(f"Its warm-up period runs to {end}." if end else "It has no data.")
    months = len(indicators) if end is None else int((indicators.index <= pd.Period(end, "M")).sum())
    if months < MONTHS_TO_JOIN:
        raise BadData(
            f"The data starts in {indicators.index[0]}, which leaves a warm-up of under "
            f'{MONTHS_TO_JOIN} months. Set a later "warm_up_end".'
        )
    return months


def _correlations(deviations: np.ndarray, warm_up: int, decay: float) -> np.ndarray:
    """A matrix for each month. A market that has not yet moved is uncorrelated with the rest."""
    products = deviations[:, :, None] * deviations[:, None, :]
    covariance, path = products[:warm_up].mean(axis=0), np.empty_like(products)
    for month, product in enumerate(products):
        covariance = path[month] = decay * covariance + (1 - decay) * product
    sd = np.sqrt(np.einsum("tii->ti", path))
    scale = sd[:, :, None] * sd[:, None, :]
    correlations = np.divide(path, scale, out=np.zeros_like(path), where=scale > 0).clip(-1, 1)
    np.einsum("tii->ti", correlations)[:] = 1
    return correlations
