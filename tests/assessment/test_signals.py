import numpy as np
import pandas as pd
import pytest

from reporter.assessment.gauges import Gauge, Indicator
from reporter.assessment.replay import Record
from reporter.assessment.signals import known_episodes, score
from reporter.definition.report import Episode

QUARTERS = pd.period_range("2000Q1", "2019Q4", freq="Q")
EPISODES = [
    Episode(label="One", start="2005-01", end="2005-06"),
    Episode(label="Two", start="2012-01", end="2012-12"),
]


def scored(kind, alarms, base=None):
    values = pd.Series(0.0 if base is None else base, QUARTERS)
    values[pd.PeriodIndex(alarms, freq="Q")] += 5
    table = pd.DataFrame({"value": values, "grade": np.where(values > 4, 5.0, 1.0), "stale": False})
    record = Record(Gauge(Indicator("x", "X", kind=kind), values), table, [])
    return score(record, known_episodes(EPISODES, QUARTERS[-1]), QUARTERS[-1])


def test_a_stress_index_is_scored_during_episodes():
    """Of 6 quarters in an episode 2 sound, and of the 74 others 1 does."""
    signal = scored("stress", ["2005Q2", "2012Q1", "2016Q1"])
    assert (signal.hits, signal.episodes, signal.leads, signal.false_alarms, signal.calm_quarters) == (
        2,
        2,
        [-1, 0],
        1,
        74,
    )
    assert signal.auroc.value == pytest.approx((2 * 73 + (2 * 1 + 4 * 73) / 2) / (6 * 74))


def test_a_vulnerability_is_scored_before_them_and_not_in_them_or_at_the_end():
    """Of 80 quarters, 16 come before an episode, 6 are in one, and the last 8 have no known sequel."""
    signal = scored("vulnerability", ["2002Q4", "2003Q3", "2012Q2", "2019Q1"])
    assert (signal.hits, signal.episodes, signal.leads, signal.false_alarms, signal.calm_quarters) == (
        1,
        2,
        [6],
        1,
        50,
    )


def test_noise_scores_a_half_and_a_planted_lead_nearly_one():
    noises = np.random.default_rng(0).standard_normal((40, 80))
    before = [*pd.period_range("2003Q1", "2004Q4", freq="Q"), *pd.period_range("2010Q1", "2011Q4", freq="Q")]
    assert np.mean([scored("vulnerability", [], noise).auroc.value for noise in noises]) == pytest.approx(
        0.5, abs=0.04
    )
    assert scored("vulnerability", before, noises[0]).auroc.value > 0.98


def test_an_episode_is_known_only_as_far_as_it_has_run():
    assert [len(span) for span in known_episodes(EPISODES, pd.Period("2012Q1"))] == [6, 3]
    assert known_episodes(EPISODES, pd.Period("2004Q4")) == []
