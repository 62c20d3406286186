"""The composite indicator of systemic stress of Milwood (2012)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import Self

import numpy as np
import pandas as pd

from reporter.definition.indices import CissSettings, flatten
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.errors import BadData, NotAvailable, Problem
from reporter.indices.checks import group_means, group_of, require_variation
from reporter.indices.description import (
    Alternatives,
    DataTable,
    Index,
    Indicator,
    Input,
    group_labels,
    group_name,
    labels_of,
)
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import first_ordinal, staggered_sample
from reporter.toolkit.terms import headings, term, title_and_unit

MONTHS_TO_JOIN = 12
_MONTHS_LATE = 24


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
        raise NotAvailable(term("reasons.no_market", months_to_join=MONTHS_TO_JOIN))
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
        raise NotAvailable(term("reasons.in_warm_up", end=end) if end else term("reasons.no_data"))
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


@dataclass(frozen=True)
class CissMethod:
    """By market: the month that it `joined`, its latest sub-index and its share of the weight."""

    joined: dict[str, pd.Period | None]
    sub_indices: dict[str, float]
    weights: dict[str, float]
    warm_up_end: pd.Period
    full_sample: float
    without: float | None


class CissIndex(Index[Ciss]):
    family, verdict = "ciss", "stress"
    settings: CissSettings

    @classmethod
    def defined(cls, definition: Definition) -> Iterator[Self]:
        if table := definition.ciss:
            names = table.name, table.short_name
            yield cls(Indicator("ciss", *names, "stress", theme="market-stress", ceiling=1), table)

    def compute(self, data: Dataset) -> Ciss:
        return self._version(
            staggered_sample(data, self.settings.markets, "ciss.markets", self.settings.start)
        )

    def values(self, result: Ciss) -> pd.Series:
        return result.index

    def inputs(self, result: Ciss) -> list[Input]:
        """Those of the markets that have joined. An indicator's score is its rank less the median's."""
        scores = ranks(result.inputs, _warm_up_months(result.inputs, self.settings.warm_up_end)) - 0.5
        return [
            Input(key, item, result.inputs[key].dropna(), pushes=scores[key].diff(), score=scores[key])
            for key, item in flatten(self.settings.markets).items()
            if result.markets[group_of(key)].notna().any()
        ]

    def alternatives(self, result: Ciss) -> Alternatives | None:
        if result.inputs.shape[1] < 2:
            return None
        return Alternatives({}, {key: self._without(result, [key]) for key in result.inputs})

    def method(self, result: Ciss) -> CissMethod:
        rest, weights = self._without_market(result), self.settings.weights
        return CissMethod(
            joined={key: level.first_valid_index() for key, level in result.markets.items()},
            sub_indices=result.markets.iloc[-1].to_dict(),
            weights={key: weight / sum(weights.values()) for key, weight in weights.items()},
            warm_up_end=pd.Period(self.settings.warm_up_end, "M"),
            full_sample=float(self._version(result.inputs, full_sample=True).index.iloc[-1]),
            without=None if rest is None else float(rest.iloc[-1]),
        )

    def warnings(self, data: Dataset, result: Ciss | None) -> Iterator[Problem]:
        if result is None:
            return
        starts = {
            market: {key: first_ordinal(data.evaluate(item.formula)) for key, item in items.items()}
            for market, items in self.settings.markets.items()
        }
        first, last = result.index.index[[0, -1]]
        joins = {market: min(max(own.values()), last.ordinal + 1) for market, own in starts.items()}
        most = sorted(joins.values())[len(joins) // 2]
        if most - first.ordinal >= _MONTHS_LATE:
            early = [market for market, month in joins.items() if month <= first.ordinal]
            yield Problem(
                DEFINITION_FILE,
                "ciss.start",
                f"The {self.indicator.short_name} starts in {first} with only {' and '.join(early)}, of its"
                f" {len(joins)} markets, and most have no data before {_month(most)}. Its early values"
                " measure something else, which misleads the grades and the models.",
                f'Set start = "{_month(most)}", with a later "warm_up_end" if need be.',
            )
        floor = pd.Period(self.settings.start, "M").ordinal if self.settings.start else -np.inf
        for market, own in starts.items():
            late = max(own, key=lambda key: own[key])
            partners = [month for key, month in own.items() if key != late]
            others = min((month for key, month in joins.items() if key != market), default=-np.inf)
            if partners and joins[market] - (ready := max(*partners, others, floor)) >= _MONTHS_LATE:
                yield Problem(
                    DEFINITION_FILE,
                    f"ciss.markets.{market}.{late}",
                    f"It has no data before {_month(joins[market])}, which keeps the whole {market}"
                    f" market out until then. Without it, that market would be in from {_month(ready)}.",
                    "Find a longer series, splice an older one on, or remove the indicator.",
                )

    def tables(self, result: Ciss) -> Iterator[DataTable]:
        name, full = self.indicator.short_name, self._version(result.inputs, full_sample=True).index
        versions = pd.DataFrame({"ciss": result.index, "ciss_full_sample": full}).loc[result.index.index]
        labels = group_labels(result.markets) | {"ciss": name} | headings("ciss_full_sample")
        table = pd.concat([versions, result.markets], axis=1)
        yield self.table("ciss", table, *title_and_unit("ciss", name=self.indicator.label), labels)
        labels = labels_of(flatten(self.settings.markets))
        yield self.table("ciss_inputs", result.inputs, *title_and_unit("indicators", name=name), labels)
        parts, words = result.contributions, title_and_unit("contributions", name=name)
        yield self.table("ciss_contributions", parts, *words, group_labels(parts))
        if (pairs := result.correlations).shape[1]:
            words = title_and_unit("market_correlations", name=name)
            yield self.table("ciss_correlations", pairs, *words, group_labels(pairs))
        if (rest := self._without_market(result)) is not None:
            column = f"without_{(market := self.settings.without or '')}"
            title, unit = title_and_unit("without_market", name=name, market=group_name(market))
            yield self.table("ciss_without", rest.to_frame(column), title, unit, {column: title})

    def _version(self, inputs: pd.DataFrame, full_sample: bool = False) -> Ciss:
        table = self.settings
        warm_up_end = None if full_sample else table.warm_up_end
        return ciss(inputs, warm_up_end, table.decay, table.centre, table.square_root, table.weights)

    def _without(self, result: Ciss, columns: list[str]) -> pd.Series | None:
        """None where the rest have too little data of their own."""
        try:
            return self._version(result.inputs.drop(columns=columns)).index
        except (BadData, NotAvailable):
            return None

    def _without_market(self, result: Ciss) -> pd.Series | None:
        columns = [key for key in result.inputs if group_of(key) == self.settings.without]
        return self._without(result, columns) if columns else None


def _month(ordinal: float) -> pd.Period:
    return pd.Period(ordinal=int(ordinal), freq="M")
