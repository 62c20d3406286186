"""The financial stress index of Wallace (2013)."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.econometrics.components import PrincipalComponents, principal_components
from reporter.errors import BadData
from reporter.indices.checks import group_of, reference_rows
from reporter.toolkit.periods import runs

MONTHS_NEEDED = 36
GRADE_EDGES = (-0.5, 0.0, 0.4, 0.7)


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
    low, zero, high, significant = GRADE_EDGES
    values = index.to_numpy()
    return pd.Series(
        1 + (values >= low).astype(int) + (values > zero) + (values >= high) + (values >= significant),
        index.index,
    )
