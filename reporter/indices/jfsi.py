"""The financial stress index of Wallace (2013)."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from reporter.definition.indices import JfsiSettings, flatten
from reporter.definition.report import Definition
from reporter.econometrics.components import PrincipalComponents, principal_components
from reporter.errors import BadData, NotAvailable
from reporter.indices.checks import group_of, reference_rows
from reporter.indices.description import (
    Alternatives,
    DataTable,
    FixedScale,
    Index,
    Indicator,
    Input,
    labels_of,
)
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import common_sample
from reporter.toolkit.periods import runs
from reporter.toolkit.terms import headings, term, title_and_unit

MONTHS_NEEDED = 36
SCALE = FixedScale((-0.5, 0.0, 0.4, 0.7), higher_on=(-0.5, 0.4, 0.7))
WEIGHTINGS = ("equal", "pca", "market")


@dataclass(frozen=True)
class Jfsi:
    """`versions` and `weights` have the columns equal, pca and market; the rest follow `weighting`."""

    inputs: pd.DataFrame
    weighting: str
    versions: pd.DataFrame
    weights: pd.DataFrame
    contributions: pd.DataFrame
    components: PrincipalComponents
    scale_month: pd.Period
    episodes: list[pd.PeriodIndex]

    @property
    def index(self) -> pd.Series:
        return self.versions[self.weighting]


def jfsi(
    indicators: pd.DataFrame,
    reference_period: tuple[str, str] | None = None,
    weighting: str = "equal",
    episode_months: int = 4,
) -> Jfsi:
    """The index, from -1 to 1, of monthly columns named `market.variable` with no missing values.

    The reference period, by default the whole sample, fixes the means, deviations, loadings and maximum.
    Where the index is clipped, the contributions shrink in proportion, so that they still sum to it.
    """
    reference = reference_rows(indicators, reference_period, MONTHS_NEEDED)
    scores = (indicators - reference.mean()) / reference.std()
    components = principal_components(reference.corr())
    weights = pd.DataFrame(
        {
            "equal": 1 / indicators.shape[1],
            "pca": components.loadings,
            "market": market_weights(list(indicators)),
        }
    ).loc[indicators.columns]
    sums = scores @ weights
    in_reference = sums.loc[reference.index]
    if (peaks := in_reference.max()).min() < 1e-9:
        raise BadData(
            "The variables cancel out in every month. Check for one entered twice with opposite signs."
        )
    versions = (sums / peaks).clip(-1, 1)
    shrink = np.maximum(peaks[weighting], sums[weighting].abs())
    return Jfsi(
        inputs=indicators,
        weighting=weighting,
        versions=versions,
        weights=weights,
        contributions=(scores * weights[weighting]).div(shrink, axis=0),
        components=components,
        scale_month=in_reference[weighting].idxmax(),
        episodes=runs(versions[weighting] > 0, episode_months),
    )


def market_weights(columns: list[str]) -> pd.Series:
    """Equal by market, and equal within each."""
    sizes = Counter(map(group_of, columns))
    return pd.Series([1 / len(sizes) / sizes[group_of(column)] for column in columns], columns)


def jfsi_grades(index: pd.Series) -> pd.Series:
    """Wallace's five grades. Exactly 0 is grade 2."""
    return pd.Series(SCALE.grades(index.to_numpy()), index.index)


@dataclass(frozen=True)
class JfsiMethod:
    """`weights` has each variable's, in the order of WEIGHTINGS. `run` is the latest months above zero."""

    weights: dict[str, list[float]]
    first_component_share: float
    scale_month: pd.Period
    sets_scale: bool
    clipped: bool
    episodes: list[pd.PeriodIndex]
    run: int


class JfsiIndex(Index[Jfsi]):
    family, verdict = "jfsi", "stress"
    settings: JfsiSettings

    @classmethod
    def defined(cls, definition: Definition) -> Iterator[Self]:
        if table := definition.jfsi:
            names = table.name, table.short_name
            yield cls(Indicator("jfsi", *names, "stress", scale=SCALE, theme="market-stress"), table)

    def compute(self, data: Dataset) -> Jfsi:
        table = self.settings
        inputs = common_sample(data, flatten(table.markets), "jfsi.markets", "M", table.start)
        return jfsi(inputs, table.reference_period, table.weighting, table.episode_months)

    def values(self, result: Jfsi) -> pd.Series:
        return result.index

    def inputs(self, result: Jfsi) -> list[Input]:
        parts = result.contributions
        return [
            Input(key, item, result.inputs[key], pushes=parts[key].diff(), score=parts[key])
            for key, item in flatten(self.settings.markets).items()
        ]

    def alarm(self, result: Jfsi) -> bool:
        return any(result.index.index[-1] in months for months in result.episodes)

    def alternatives(self, result: Jfsi) -> Alternatives | None:
        def without(column: str) -> pd.Series | None:
            try:
                rest = result.inputs.drop(columns=column)
                return jfsi(rest, self.settings.reference_period, result.weighting).index
            except (BadData, NotAvailable):
                return None

        if result.inputs.shape[1] < 2:
            return None
        return Alternatives(dict(result.versions.items()), {key: without(key) for key in result.inputs})

    def versions(self, result: Jfsi) -> dict[str, pd.Series]:
        keys = dict.fromkeys([result.weighting, *WEIGHTINGS])
        return {term(f"weightings.{key}"): result.versions[key] for key in keys}

    def method(self, result: Jfsi) -> JfsiMethod:
        eigenvalues, index = result.components.eigenvalues, result.index
        return JfsiMethod(
            weights={key: row.tolist() for key, row in result.weights.iterrows()},
            first_component_share=float(eigenvalues[0] / eigenvalues.sum()),
            scale_month=result.scale_month,
            sets_scale=result.scale_month.asfreq("Q") == index.index[-1].asfreq("Q"),
            clipped=abs(index.iloc[-1]) == 1 and result.scale_month != index.index[-1],
            episodes=result.episodes,
            run=int((index.iloc[::-1] > 0).cumprod().sum()),
        )

    def tables(self, result: Jfsi) -> Iterator[DataTable]:
        name, labels = self.indicator.short_name, labels_of(flatten(self.settings.markets))
        graded = result.versions.assign(grade=jfsi_grades(result.index))
        columns = {key: term(f"weightings.{key}") for key in WEIGHTINGS} | headings("grade")
        yield self.table("jfsi", graded, *title_and_unit("jfsi", name=self.indicator.label), columns)
        yield self.table("jfsi_inputs", result.inputs, *title_and_unit("variables", name=name), labels)
        words = title_and_unit("contributions", name=name)
        yield self.table("jfsi_contributions", result.contributions, *words, labels)
