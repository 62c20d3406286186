"""What each model may claim, on data with a planted effect and on data with none."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from reporter.econometrics.forecast import Driver
from reporter.econometrics.kim import switching_var
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.markov import markov_regression
from reporter.econometrics.quantiles import growth_at_risk
from reporter.econometrics.regimes import one_regime_p
from reporter.econometrics.vecm import fit_vecm
from reporter.errors import NotEstimated
from reporter.models import findings
from reporter.models.absorption_leads import absorption_leads
from reporter.models.at_risk import at_risk
from reporter.models.feed import attempt, monthly
from reporter.models.forecasts import index_forecast
from reporter.models.growth_regression import growth_regression
from reporter.models.regimes import stress_vars
from tests.econometrics.support import autoregression, dated, markov_chain
from tests.models.support import economy, finding, two_regimes
from tests.shared import needs_shared_data
from tests.validation import models as validation

WORDS = {-1: "slower", 0: "none", 1: "faster"}
signs = pytest.mark.parametrize("sign", list(WORDS))


@signs
def test_growth_regression(sign):
    rng = np.random.default_rng(1)
    episode = dated(markov_chain(rng, 200, 0.9, 0.8))
    growth = (sign * episode.shift(3, fill_value=0) + rng.normal(0, 0.5, 200)).rename("Growth")
    assert finding("growth_regression", growth_regression(growth, episode, [], [1], 3)) == WORDS[sign]


@signs
def test_the_vars_and_growth_at_risk(sign):
    assert finding("threshold_var", stress_vars(*economy(sign))) == WORDS[sign]
    assert finding("state_space_switching", switching_var(*economy(sign))) == WORDS[sign]
    assert finding("growth_at_risk", at_risk(*economy(sign, "Q"), [1])) == WORDS[sign]


@signs
def test_a_switching_slope_counts_only_in_regimes_that_differ_in_stress(sign):
    real, unrelated = (markov_regression(*two_regimes(sign, gap)) for gap in (0.2, 0))
    assert findings.regime_fault(real.regimes) is None
    assert finding("markov_switching", real) == WORDS[sign]
    assert findings.regime_fault(unrelated.regimes) == "same_stress"
    assert finding("markov_switching", unrelated) == "none"


def test_interpolated_noise_has_one_regime():
    rng = np.random.default_rng(0)
    stress = dated(autoregression(rng, 150, 0.9))
    samples = (monthly(dated(autoregression(rng, 50, 0.4), "Q")) for _ in range(30))
    found = [one_regime_p(pd.DataFrame({"growth": growth, "stress": stress})) <= 0.05 for growth in samples]
    assert np.mean(found) <= 0.1


@signs
def test_vecms(sign):
    rng = np.random.default_rng(2)
    exposure = dated(rng.standard_normal(120).cumsum(), "Q")
    health = sign * exposure.shift(fill_value=0) + autoregression(rng, 120, 0.5)
    effects = findings.health_effects(fit_vecm(pd.DataFrame({"Bad loans": health, "Exposure": exposure})))
    assert effects["Exposure"].way == {-1: "down", 0: "none", 1: "up"}[sign]


def leads(growth, ratio):
    return absorption_leads({"Banks": (ratio, 10 * ratio - 4)}, {"Output": (100 + growth.cumsum(), growth)})


@signs
def test_absorption_lead_lag(sign):
    assert finding("absorption_lead_lag", leads(*economy(sign, "Q", 100))) == WORDS[sign]


def test_pairings_that_point_both_ways_give_no_finding():
    growth, ratio = economy(-1, "Q", 100)
    activity = {"Output": (growth.cumsum(), growth), "Credit": (-growth.cumsum(), -growth)}
    result = absorption_leads({"Banks": (ratio, ratio)}, activity)
    assert {effect.way for _, effect in findings.lead_effects(result)} == {"down", "up"}
    assert finding("absorption_lead_lag", result) == "none"


def test_lags_that_cancel_have_no_direction_though_they_pass_the_joint_test():
    noise, ratio = economy(0, "Q", 100)
    result = leads(noise + 8 * ratio.diff().shift().fillna(0), ratio)
    assert result.pairings[0].test.joint_test.p_value < 0.001
    assert finding("absorption_lead_lag", result) == "none"


def test_a_forecast_must_beat_both_no_change_and_the_mean():
    rng = np.random.default_rng(3)
    driver = dated(rng.standard_normal(60), "Q").rename("Money")
    index = (0.5 + 0.05 * driver.shift(4, fill_value=0) + rng.normal(0, 0.01, 60)).rename("Index")
    result = index_forecast(index, [1], [Driver(driver, (4,))], 4)
    assert findings.proven_forecast(result)
    for rival in ("no_change_rmse", "mean_rmse"):
        score = replace(result.record.at_horizon, **{rival: 0.9 * result.record.at_horizon.rmse})
        assert not findings.proven_forecast(replace(result, record=replace(result.record, at_horizon=score)))
    assert findings.forecast_verdict(index_forecast(index[:28], [1], [], 4)) == "short"


def test_a_margin_that_could_be_luck_proves_no_forecast():
    noise = (dated(0.5 + 0.01 * np.random.default_rng(seed).standard_normal(40), "Q") for seed in range(12))
    verdicts = [findings.forecast_verdict(index_forecast(each.rename("Index"), [1], [], 4)) for each in noise]
    assert "narrow" in verdicts and verdicts.count("proven") <= 1


def test_growth_at_risk_needs_an_effect_and_a_record_that_holds():
    growth, stress = economy(-1, "Q", 120)
    assert findings.proven_horizons(at_risk(growth, stress, [1])) == [1]
    assert findings.proven_horizons(at_risk(*economy(0, "Q", 120), [1])) == []
    assert findings.tail_record(growth_at_risk(growth[:55], stress, 1)) == "short"
    worsening = at_risk(
        growth - np.maximum(np.arange(120) - 60, 0) ** 2 / 400 * (np.arange(120) % 2), stress, [1]
    )
    assert findings.tail_record(worsening.fits[1]) == "fails" and not findings.proven_horizons(worsening)


def test_a_breach_is_of_the_line_as_it_was_estimated_at_the_time():
    growth, stress = economy(-1, "Q", 70)
    fit = growth_at_risk(growth, stress, 2)
    assert fit.breached.index[0] == growth.index[41] and fit.breached.any()
    for quarter in [*fit.breached.index[::9], fit.breached.idxmax()]:
        line = growth_at_risk(growth[:quarter], stress[:quarter], 2).quantiles.loc[quarter, 0.05]
        assert fit.breached[quarter] == (fit.outcomes[quarter] < line)


def test_only_models_of_stress_and_growth_have_a_finding():
    assert finding("threshold_var", NotComputed("Too short.")) == "none"
    assert finding("vecm_npl", NotComputed("Too short.")) is None


def test_only_a_want_of_data_counts_as_not_estimated():
    def fail(error):
        raise error

    assert attempt(lambda: fail(NotEstimated("Too short."))).reason == "Too short."
    for bug in (KeyError("x"), ValueError("x"), np.linalg.LinAlgError("x")):
        with pytest.raises(type(bug)):
            attempt(lambda bug=bug: fail(bug))


@needs_shared_data
def test_a_quick_sample_of_the_placebo_study():
    checked, slow = validation.real("jamaica"), ("forecast", "state_space_switching")
    assert (validation.study(checked, 8, leave_out=slow) != 0).mean(axis=None) <= 0.1
    assert (validation.study(checked, 2, 2.0, leave_out=slow)["threshold_var"] == -1).all()
