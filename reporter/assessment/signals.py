"""How well each replayed indicator picked out the known episodes of stress."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from reporter.assessment.replay import Record
from reporter.definition.report import Episode
from reporter.econometrics.scoring import Auroc, auroc_interval
from reporter.toolkit.periods import up_to

WARNING_QUARTERS = 8
ALARM_GRADE = 4
FEWEST_FOR_AN_AUROC, FEWEST_FOR_CONFIDENCE = 3, 10


@dataclass(frozen=True)
class Signal:
    """`leads` has, for each episode that was caught, the quarters from the first alarm to its start.

    A stress index is scored during an episode, so its leads are 0 or less. `episodes` counts those for which
    an alarm could have sounded, and `calm_quarters` the other quarters in which one could.
    """

    auroc: Auroc
    episodes: int
    leads: list[int]
    false_alarms: int
    calm_quarters: int
    scored_episodes: int = 0

    @property
    def auroc_stands(self) -> bool:
        """Whether enough episodes lie behind the AUROC for it to be quoted."""
        return self.scored_episodes >= FEWEST_FOR_AN_AUROC

    @property
    def hits(self) -> int:
        return len(self.leads)


def known_episodes(episodes: Sequence[Episode], quarter: pd.Period) -> list[pd.PeriodIndex]:
    """The months of each episode, as far as they had passed by the end of `quarter`."""
    spans = [pd.period_range(episode.start, episode.end, freq="M") for episode in episodes]
    cut = [up_to(span.to_series(), quarter).index for span in spans]
    return sorted((months for months in cut if len(months)), key=lambda months: months[0])


def score(record: Record, episodes: Sequence[pd.PeriodIndex], quarter: pd.Period) -> Signal:
    """Raises `NotEstimated` unless the record has quarters both with and without something to signal.

    A vulnerability indicator is not scored during an episode, nor in the last eight quarters, whose sequel is
    not known. A stale reading is never scored.
    """
    indicator, table = record.gauge.indicator, record.table[~record.table["stale"]]
    spans = [months.asfreq("Q").unique() for months in episodes]
    windows = spans
    if indicator.kind == "vulnerability":
        windows = [pd.period_range(end=span[0] - 1, periods=WARNING_QUARTERS, freq="Q") for span in spans]
        known = _within(table, windows) | (table.index <= quarter - WARNING_QUARTERS)
        table = table[known & ~_within(table, spans)]
    due = _within(table, windows)
    area = auroc_interval(indicator.worse * table["value"], due)

    if indicator.threshold is None:
        alarms = table["grade"].dropna() >= ALARM_GRADE
    else:
        alarms = table["value"] > indicator.threshold
    chances = [
        (span[0], alarms[alarms.index.isin(window)]) for span, window in zip(spans, windows, strict=True)
    ]
    leads = [(start - sounded.idxmax()).n for start, sounded in chances if sounded.any()]
    calm = alarms[~due[alarms.index]]
    scored = sum(table.index.isin(window).any() for window in windows)
    heard = sum(len(sounded) > 0 for _, sounded in chances)
    return Signal(area, heard, leads, int(calm.sum()), len(calm), int(scored))


def _within(table: pd.DataFrame, spans: Sequence[pd.PeriodIndex]) -> pd.Series:
    return pd.Series(table.index.isin([quarter for span in spans for quarter in span]), table.index)
