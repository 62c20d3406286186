"""What every verdict is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import pandas as pd

from reporter.assessment.gauges import Gauge
from reporter.inputs.dataset import Dataset


@dataclass(frozen=True)
class Floor:
    """A rule that keeps a verdict at `grade` or above in the quarters in which it `holds`.

    `values` are what it looks at, and `base` what it measures them from, if anything.
    """

    reason: str
    grade: int
    holds: pd.Series
    values: pd.Series
    base: pd.Series | None = None


@dataclass(frozen=True)
class Verdict:
    """`gauge` is quarterly. `parts` has a column for each piece of evidence, on the verdict's own scale.

    The parts are NaN where one is not available, and monthly for the stress verdict. `floors` are those that
    bear on the latest grade, the highest first.
    """

    gauge: Gauge
    parts: pd.DataFrame
    floors: tuple[Floor, ...] = ()

    @property
    def unfloored(self) -> int | None:
        """The latest grade that the parts alone would give. None if their history is too short."""
        return Gauge(self.gauge.indicator, self.gauge.values.dropna()).grade_at(self.gauge.values.index[-1])

    @property
    def mean(self) -> pd.Series:
        return self.parts.mean(axis=1).dropna()


@dataclass(frozen=True)
class VerdictRule:
    """How a verdict describes itself. `theme` is its group on the dashboard, and `place` orders those.

    `make` gets the evidence of the indices that name this `id` as their verdict, and may ask for any data.
    """

    id: str
    make: Callable[[Dataset, Mapping[str, pd.Series]], Verdict | None]
    theme: str = ""
    place: int = 9
