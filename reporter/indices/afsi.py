"""The aggregate financial stability index of Morris (2010). Higher is safer."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from reporter.indices.checks import group_means, reference_rows

QUARTERS_NEEDED = 12


@dataclass(frozen=True)
class Afsi:
    """`scaled` runs from 0, each indicator's worst, to 1, its best."""

    inputs: pd.DataFrame
    scaled: pd.DataFrame
    groups: pd.DataFrame
    index: pd.Series

    @property
    def contributions(self) -> pd.DataFrame:
        return self.scaled / self.scaled.shape[1]


def afsi(
    indicators: pd.DataFrame, signs: Mapping[str, int], reference_period: tuple[str, str] | None = None
) -> Afsi:
    """The mean of quarterly columns named `group.indicator`, with no missing values, each scaled to 0-1.

    A sign of -1 marks an indicator whose rise is bad. Values beyond the reference period's range are clipped.
    """
    reference = reference_rows(indicators, reference_period, QUARTERS_NEEDED)
    scaled = ((indicators - reference.min()) / (reference.max() - reference.min())).clip(0, 1)
    for column in scaled:
        if signs[column] < 0:
            scaled[column] = 1 - scaled[column]
    return Afsi(indicators, scaled, group_means(scaled), scaled.mean(axis=1))
