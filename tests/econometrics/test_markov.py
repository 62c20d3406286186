import numpy as np
import pytest
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

from reporter.econometrics import likelihood
from reporter.econometrics.markov import markov_regression
from reporter.errors import NotEstimated
from tests.econometrics.support import autoregression, dated, markov_chain, measured

pytestmark = pytest.mark.filterwarnings("error")


def switching(seed, n=300, calm_sd=0.4):
    rng = np.random.default_rng(seed)
    high = markov_chain(rng, n, 0.96, 0.92)
    stress = 0.3 + 0.15 * high + 0.1 * autoregression(rng, n, 0.5)
    before, shocks = np.roll(stress, 1), rng.standard_normal(n)
    growth = np.where(high, 0.5 - 4 * before + shocks, 1 + 2 * before + calm_sd * shocks)
    return dated(growth), dated(stress), high[1:]


def test_known_regimes_are_recovered():
    right, slopes, variances, covered = [], [], [], []
    for seed in range(12):
        growth, stress, high = switching(seed)
        fit = markov_regression(growth, stress)
        right.append(np.mean((fit.regimes.smoothed > 0.5) == high))
        slopes.append(fit.slopes["estimate"])
        variances.append(fit.variances)
        covered.append((fit.slopes["lower"] < [2, -4]) & (fit.slopes["upper"] > [2, -4]))
        assert fit.equal_slopes.rejects and not fit.on_floor.any()
    assert measured("Markov regression, months classified", np.mean(right)) > 0.95
    np.testing.assert_allclose(np.mean(slopes, axis=0), [2, -4], rtol=0.15)
    np.testing.assert_allclose(np.mean(variances, axis=0), [0.16, 1], rtol=0.15)
    assert np.mean(covered) > 0.8


def test_statsmodels_finds_the_same_maximum():
    growth, stress, _ = switching(0)
    fit = markov_regression(growth, stress)
    model = MarkovRegression(growth.to_numpy()[1:], 2, exog=stress.to_numpy()[:-1], switching_variance=True)
    twin = model.fit(start_params=[0.96, 0.08, 1, 0.5, 2, -4, 0.16, 1], em_iter=0, cov_type="approx")
    low, high = fit.regimes.summary["stay"]
    ours = [low, 1 - high, *fit.intercepts["estimate"], *fit.slopes["estimate"], *fit.variances]
    assert fit.log_likelihood == pytest.approx(twin.llf, abs=1e-3)
    np.testing.assert_allclose(ours, twin.params, atol=5e-3)
    np.testing.assert_allclose(fit.regimes.smoothed, twin.smoothed_marginal_probabilities[:, 1], atol=2e-3)
    np.testing.assert_allclose(fit.regimes.filtered, twin.filtered_marginal_probabilities[:, 1], atol=2e-3)
    # statsmodels gives the Hessian's errors, which ours never fall below.
    ratios = np.r_[fit.intercepts["standard_error"], fit.slopes["standard_error"]] / twin.bse[2:6]
    assert ratios.min() > 0.99 and ratios.max() < 1.3
    assert fit.slopes.equals(markov_regression(growth, stress).slopes)


def test_a_variance_on_its_floor_is_flagged():
    growth, stress, _ = switching(1, calm_sd=0.01)
    fit = markov_regression(growth, stress)
    assert fit.on_floor.to_dict() == {"low": True, "high": False}
    assert fit.variances["low"] == pytest.approx(0.01 * growth[1:].var(), rel=1e-3)


def test_a_regime_of_a_few_outliers_is_not_estimated():
    growth, stress = np.random.default_rng(2).standard_normal((2, 300))
    growth[243:249] = [-30, -45, -25, 28, 40, 22]
    with pytest.raises(NotEstimated, match=r"only 2\.\d% of the periods \(most clearly 2020"):
        markov_regression(dated(growth), dated(stress))


def test_short_constant_or_unconverged_is_not_estimated(monkeypatch):
    growth, stress, _ = switching(3)
    with pytest.raises(NotEstimated, match="at least 48"):
        markov_regression(growth[:40], stress)
    with pytest.raises(NotEstimated, match="never changes"):
        markov_regression(growth, stress * 0)
    monkeypatch.setattr(likelihood, "MAX_ROUNDS", 2)
    with pytest.raises(NotEstimated, match="did not settle"):
        markov_regression(growth, stress)
