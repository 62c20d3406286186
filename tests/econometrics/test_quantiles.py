import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.stats import norm

from reporter.econometrics import quantiles
from reporter.econometrics.bootstrap import block_rows
from reporter.econometrics.quantiles import LEVELS, growth_at_risk, quantile_regression
from reporter.errors import NotEstimated
from tests.econometrics.support import autoregression, dated, measured

pytestmark = pytest.mark.filterwarnings("error")


def economy(rng, n, effect=1.0):
    """Next quarter's growth is normal, with mean 0.5 + 0.3 growth - stress and sd 0.4 + stress."""
    stress = norm.cdf(0.6 * autoregression(rng, n, 0.8))
    growth = rng.standard_normal(n)
    for t in range(1, n):
        felt = effect * stress[t - 1]
        growth[t] = 0.5 + 0.3 * growth[t - 1] - felt + (0.4 + felt) * growth[t]
    return dated(growth, "Q"), dated(stress, "Q")


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("rounded", [False, True])
def test_every_sample_reaches_the_linear_programmes_minimum(level, rounded):
    rng = np.random.default_rng(0)
    x = np.column_stack([np.ones(61), rng.standard_t(2, 61), 1e3 * rng.random(61)])
    y = rng.standard_t(1.5, 61)
    x, y = (x.round(), y.round()) if rounded else (x, y)
    rows = block_rows(61, 4, 8, rng)
    costs = np.r_[np.zeros(3), np.full(61, level), np.full(61, 1 - level)]
    for sample, coefficients in zip(rows, quantile_regression(y, x, level, rows), strict=True):
        constraints = np.hstack([x[sample], np.eye(61), -np.eye(61)])
        exact = linprog(
            costs, A_eq=constraints, b_eq=y[sample], bounds=[(None, None)] * 3 + [(0, None)] * 122
        )
        errors = y[sample] - x[sample] @ coefficients
        assert errors @ (level - (errors < 0)) == pytest.approx(exact.fun, rel=1e-6)


def test_known_quantiles_are_recovered(monkeypatch):
    monkeypatch.setattr(quantiles, "DRAWS", 40)
    growth, stress = economy(np.random.default_rng(1), 3000)
    fit, z = growth_at_risk(growth, stress, 1), norm.ppf(LEVELS)
    truth = (0.5 + 0.3 * growth - stress).to_numpy()[:, None] + np.outer(0.4 + stress, z)
    assert measured("Growth-at-risk, worst mean error", np.abs(fit.quantiles - truth).mean().max()) < 0.08
    # The least precise coefficient, on stress in the tails, has a standard error of about 0.12.
    np.testing.assert_allclose(fit.coefficients, [0.5 + 0.4 * z, [0.3] * 5, z - 1], atol=0.3)
    assert fit.stress_effect.significant


def test_the_tail_interval_covers_the_true_effect(monkeypatch):
    monkeypatch.setattr(quantiles, "DRAWS", 200)
    effects = [
        growth_at_risk(*economy(np.random.default_rng(seed), 200), 1).stress_effect for seed in range(30)
    ]
    covered = np.mean([effect.lower < norm.ppf(0.05) - 1 < effect.upper for effect in effects])
    assert measured("Growth-at-risk, coverage of the tail effect", covered) >= 0.85


def test_outcomes_average_the_quarters_ahead_and_quantiles_reach_the_latest():
    growth, stress = economy(np.random.default_rng(2), 60)
    fit = growth_at_risk(growth, stress[:58], 4)
    np.testing.assert_allclose(fit.outcomes, growth.rolling(4).mean()[4:])
    assert fit.outcomes.index.equals(growth.index[:56]) and fit.quantiles.index.equals(growth.index[:58])
    assert fit.stress_effect == growth_at_risk(growth, stress[:58], 4).stress_effect


def test_quantiles_do_not_cross_even_after_an_outlier():
    growth, stress = economy(np.random.default_rng(3), 60)
    growth.iloc[-1] = -40
    fit = growth_at_risk(growth, stress, 4)
    assert growth.index[-1] in fit.rearranged
    assert (np.diff(fit.quantiles) >= 0).all()


@pytest.mark.parametrize("horizon", [1, 4])
def test_the_tail_interval_holds_its_size_and_has_power(horizon):
    rng = np.random.default_rng(horizon)

    def found(effect, runs):
        fits = (growth_at_risk(*economy(rng, 100, effect), horizon) for _ in range(runs))
        return np.mean([fit.stress_effect.significant for fit in fits])

    assert measured(f"Growth-at-risk size, horizon {horizon}", found(0, 60)) <= 0.1
    assert measured(f"Growth-at-risk power, horizon {horizon}", found(1, 20)) > 0.6


def test_not_estimated():
    growth, stress = economy(np.random.default_rng(4), 60)
    with pytest.raises(NotEstimated, match="at least 40 usable observations, and there are 31"):
        growth_at_risk(growth[:32], stress, 1)
    with pytest.raises(NotEstimated, match="never changes"):
        growth_at_risk(growth, stress * 0, 1)
