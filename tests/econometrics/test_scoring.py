import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from reporter.econometrics.scoring import auroc, auroc_interval
from reporter.errors import NotEstimated
from tests.econometrics.support import autoregression, dated, markov_chain, measured

pytestmark = pytest.mark.filterwarnings("error")


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.tuples(st.integers(0, 5), st.booleans()), min_size=2, max_size=30))
def test_matches_a_count_of_pairs(rows):
    wins = [(a > b) + (a == b) / 2 for a, inside in rows if inside for b, other in rows if not other]
    assume(wins)
    score, event = zip(*rows, strict=True)
    assert auroc(dated(score), dated(event)) == pytest.approx(np.mean(wins))


def test_noise_scores_a_half_and_a_planted_lead_nearly_one():
    rng = np.random.default_rng(0)
    starts = dated(np.arange(2000) % 40 == 39, "Q")
    ahead = sum(starts.shift(-lead, fill_value=0) for lead in range(1, 9)) > 0
    noise = dated(rng.standard_normal(2000), "Q")
    assert auroc(noise, ahead) == pytest.approx(0.5, abs=0.04)
    planted = auroc_interval(noise + 4 * ahead, ahead)
    assert 0.99 < planted.lower <= planted.value <= planted.upper
    assert (planted.episodes, planted.events) == (50, 400)


def test_the_interval_covers_the_true_area_of_a_persistent_signal():
    rng = np.random.default_rng(1)
    covered = []
    while len(covered) < 150:
        event = markov_chain(rng, 100, 0.95, 0.8)
        if event.any():
            area = auroc_interval(dated(0.6 * autoregression(rng, 100, 0.8) + event), dated(event))
            covered.append(area.lower < norm.cdf(0.5**0.5) < area.upper)
    assert 0.88 < measured("AUROC interval coverage, 100", np.mean(covered)) < 0.99


def test_missing_periods_are_left_out_and_results_repeat():
    score, event = dated([1, np.nan, 3, 2, 0, 9]), dated([0, 1, 1, 0, 1]).astype(bool)
    area = auroc_interval(score, event)
    assert (area.value, area.observations) == (0.5, 4)
    assert area == auroc_interval(score, event)
    with pytest.raises(NotEstimated, match="both in and out"):
        auroc(score, event & False)
