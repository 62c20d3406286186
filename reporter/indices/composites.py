"""The early-warning composites of Samuels."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np
import pandas as pd

from reporter.definition.indices import PAPER_COMPOSITES, PAPER_LEADS, CompositeSettings
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.econometrics.seasonal import adjust
from reporter.econometrics.trend import one_sided_trend
from reporter.errors import BadData, Problem
from reporter.indices.checks import require_complete, require_history, require_variation
from reporter.indices.description import DataTable, Index, Indicator, Input, labels_of
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import common_sample
from reporter.toolkit.periods import list_periods
from reporter.toolkit.terms import headings, term, title_and_unit

QUARTERS_NEEDED = 12
_FAINTEST = 0.005
"""With smaller changes than this, a composite would print as unchanged in nearly every quarter."""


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
        methods[name] = term("treatments.not_needed")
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


@dataclass(frozen=True)
class CompositeMethod:
    """Each component's weight and its seasonal adjustment."""

    weights: dict[str, float]
    adjustments: dict[str, str]


class CompositeIndex(Index[Composite]):
    """It is not replayed, as each past quarter would need its own seasonal adjustment."""

    family, replayed = "composites", False
    settings: CompositeSettings

    @classmethod
    def defined(cls, definition: Definition) -> Iterator[Self]:
        for name, table in definition.composites.items():
            indicator = Indicator(
                name,
                table.name,
                term(f"names.{name}_short") if name in PAPER_COMPOSITES else "",
                worse=1 if table.rise == "risk" else -1,
                theme="early-warning",
                detrended=table.detrend,
            )
            yield cls(indicator, table, f"composites.{name}")

    def compute(self, data: Dataset) -> Composite:
        table, parts = self.settings, self.settings.components
        return composite(
            common_sample(data, parts, f"{self.place}.components", "Q", table.start),
            signs={name: part.direction for name, part in parts.items()},
            smoothing=table.smoothing if table.detrend else None,
            levels=[name for name, part in parts.items() if part.kind == "level"],
            adjusted=[name for name, part in parts.items() if part.seasonally_adjusted],
        )

    def values(self, result: Composite) -> pd.Series:
        return result.index

    def inputs(self, result: Composite) -> list[Input]:
        pushes = result.contributions
        return [
            Input(key, part, result.inputs[key], part.direction * self.indicator.worse, pushes[key])
            for key, part in self.settings.components.items()
        ]

    def method(self, result: Composite) -> CompositeMethod:
        return CompositeMethod(result.weights.to_dict(), result.methods)

    def warnings(self, data: Dataset, result: Composite | None) -> Iterator[Problem]:
        if result and result.index.diff().std() < _FAINTEST:
            message = f"It barely moves, because {result.weights.idxmax()} is in very small units."
            yield Problem(DEFINITION_FILE, self.place, message, "Give rates in per cent.")

    def gap(self, result: Composite) -> pd.Series | None:
        """The paper measures one composite against its own trend: that of the financial institutions."""
        if self.indicator.id != "cfi":
            return None
        return result.index - one_sided_trend(result.index, self.settings.smoothing)

    def tables(self, result: Composite) -> Iterator[DataTable]:
        name, brief, labels = self.indicator.id, self.indicator.brief, labels_of(self.settings.components)
        words = partial(title_and_unit, name=brief)
        yield self.table(f"composite_{name}_inputs", result.inputs, *words("components"), labels)
        yield self.table(f"composite_{name}_changes", result.changes, *words("changes"), labels)
        if (gap := self.gap(result)) is not None:
            yield self.table(f"{name}_gap", gap.to_frame("gap"), *words("gap"), headings("gap"))

    @classmethod
    def joint_tables(cls, computed: Sequence[tuple[Self, Composite]]) -> Iterator[DataTable]:
        results = {index.indicator.id: result for index, result in computed}
        table = pd.DataFrame(with_inverse(results)).sort_index()
        labels = {index.indicator.id: index.indicator.label for index, _ in computed} | headings("cfmi")
        yield DataTable(
            "composites", table.sort_index(), *title_and_unit("composites"), (cls.family,), labels
        )


def with_inverse(results: Mapping[str, Composite]) -> dict[str, pd.Series]:
    """Each composite and, with the CFM, the CFMI."""
    series = {name: result.index for name, result in results.items()}
    return series | ({"cfmi": results["cfm"].inverse} if "cfm" in series else {})


def lead_tables(definition: Definition, results: Mapping[str, Composite]) -> dict[tuple[str, str], Leads]:
    """By leader and follower, for the pairs that have enough quarters in common."""
    settings, series = definition.early_warning, with_inverse(results)
    pairs = PAPER_LEADS if settings.pairs is None else settings.pairs
    found = {
        (one, other): leads(series[one], series[other], settings.max_lead)
        for one, other in pairs
        if one in series and other in series
    }
    return {pair: result for pair, result in found.items() if len(result.table)}
