"""What every verdict is."""

from dataclasses import dataclass

import pandas as pd

from reporter.assessment.gauges import Gauge


@dataclass(frozen=True)
class Verdict:
    """`gauge` is quarterly. `parts` has a column for each piece of evidence, on the verdict's own scale.

    The parts are NaN where one is not available, and monthly for the stress verdict.
    """

    gauge: Gauge
    parts: pd.DataFrame

    @property
    def mean(self) -> pd.Series:
        return self.parts.mean(axis=1).dropna()
