import numpy as np
import pytest
from scipy.stats import multivariate_normal
from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

from reporter.econometrics.kim import kim_filter, switching_var
from reporter.errors import NotEstimated
from tests.econometrics.support import dated, markov_chain, measured, monthly_input

pytestmark = pytest.mark.filterwarnings("error")

DRIFT = np.array([0.002, 0.0005])


def sample():
    data = monthly_input()[["output", "spread"]]
    scores = ((data - data.mean()) / data.std()).to_numpy()
    return scores[2:], np.hstack([scores[1:-1], scores[:-2]])


def test_equal_regimes_give_the_kalman_filter():
    y, x = sample()
    twin = KalmanFilter(2, 8, transition=np.eye(8), selection=np.eye(8), state_cov=np.diag(DRIFT.repeat(4)))
    twin.bind(np.ascontiguousarray(y))
    twin["design"] = np.stack([np.kron(np.eye(2), row) for row in x], axis=-1)
    twin["obs_cov"] = np.diag([0.7, 0.2])
    twin.initialize_known(np.zeros(8), np.eye(8))
    kalman = twin.filter()
    steps = list(kim_filter(y, x, np.array([[[0.7, 0.2]] * 2]), DRIFT[None], np.array([[0.9, 0.7]])))
    np.testing.assert_allclose([step.log_density[0] for step in steps], kalman.llf_obs, atol=1e-9)
    for regime in (0, 1):
        np.testing.assert_allclose(
            [step.means[0, regime] for step in steps], kalman.filtered_state.T, atol=1e-9
        )
        np.testing.assert_allclose(
            steps[-1].covariances[0, regime], kalman.filtered_state_cov[..., -1], atol=1e-9
        )
    np.testing.assert_allclose(steps[-1].probabilities[0], [0.75, 0.25])


def plain_kim(y, x, variances, drift, stay):
    transition = np.array([[stay[0], 1 - stay[0]], [1 - stay[1], stay[1]]])
    chances = np.linalg.matrix_power(transition, 1000)[0]
    means, covariances = [np.zeros(8)] * 2, [np.eye(8)] * 2
    for observed, row in zip(y, x, strict=True):
        h, joint, mean, covariance = np.kron(np.eye(2), row), np.zeros((2, 2)), {}, {}
        for i, j in np.ndindex(2, 2):
            f = h @ covariances[i] @ h.T + np.diag(variances[j])
            gain = covariances[i] @ h.T @ np.linalg.inv(f)
            mean[i, j] = means[i] + gain @ (observed - h @ means[i])
            covariance[i, j] = (np.eye(8) - gain @ h) @ covariances[i]
            joint[i, j] = chances[i] * transition[i, j] * multivariate_normal.pdf(observed, h @ means[i], f)
        chances, weights = joint.sum(axis=0) / joint.sum(), joint / joint.sum(axis=0)
        for j in (0, 1):
            means[j] = weights[0, j] * mean[0, j] + weights[1, j] * mean[1, j]
            covariances[j] = np.diag(drift.repeat(4))
            for i in (0, 1):
                gap = mean[i, j] - means[j]
                covariances[j] = covariances[j] + weights[i, j] * (covariance[i, j] + np.outer(gap, gap))
        yield np.log(joint.sum()), *chances, *np.ravel(means)


def test_the_batched_filter_matches_a_plain_one():
    y, x = sample()
    variances = np.array([[[0.3, 0.02], [2, 0.9]], [[1, 0.05], [0.2, 0.5]]])
    parameters = variances, np.array([DRIFT, DRIFT[::-1]]), np.array([[0.95, 0.8], [0.6, 0.9]])
    steps = list(kim_filter(y, x, *parameters))
    for i in (0, 1):
        ours = [(step.log_density[i], *step.probabilities[i], *step.means[i].ravel()) for step in steps]
        np.testing.assert_allclose(ours, list(plain_kim(y, x, *(each[i] for each in parameters))), atol=1e-8)


def switching(seed, n, calm=0.5, start=0.0):
    """Stress's effect on growth drifts from `start` to -0.6. The high regime is rough and stressed."""
    rng = np.random.default_rng(seed)
    high = markov_chain(rng, n, 0.96, 0.92)
    values = rng.standard_normal((n, 2)) * np.where(high[:, None], [1.5, 1.5], [calm, 0.5])
    values[:, 1] += 0.4 * high
    for t in range(1, n):
        values[t] += np.array([[0.3, start - (0.6 + start) * t / n], [0, 0.6]]) @ values[t - 1]
    return dated(values[:, 0]), dated(values[:, 1]), high[2:]


def test_known_regimes_variances_and_a_steady_effect_are_recovered():
    right, effects = [], []
    for seed in range(3):
        growth, stress, high = switching(seed, 290, start=-0.6)
        fit = switching_var(growth, stress)
        right.append(np.mean((fit.regimes.smoothed > 0.5) == high))
        np.testing.assert_allclose(
            fit.variances * [growth.var(), stress.var()], [[0.25] * 2, [2.25] * 2], rtol=0.4
        )
        effects.append(fit.stress_effect["estimate"].iloc[-1] * growth.std() / stress.std())
        assert not fit.on_floor.any(axis=None)
    assert measured("Switching VAR, months classified", np.mean(right)) > 0.9
    assert np.mean(effects) == pytest.approx(-0.6, abs=0.1)


def test_a_drifting_effect_is_followed_from_behind():
    """A filter has only the past to go on, so it trails a steady drift. The report says so."""
    effects = []
    for seed in range(2):
        growth, stress, _ = switching(seed, 290)
        effect = switching_var(growth, stress).stress_effect * growth.std() / stress.std()
        effects.append(effect["estimate"].iloc[[95, -1]])
        assert effect["upper"].iloc[-1] < 0
    early, late = np.mean(effects, axis=0)
    assert -0.6 < measured("Switching VAR, last value of a drift to -0.6", late) < early - 0.1


def test_a_variance_on_its_floor_is_flagged_and_results_repeat():
    growth, stress, _ = switching(1, 70, calm=0.001)
    fit = switching_var(growth, stress)
    assert fit.on_floor["growth"].to_dict() == {"low": True, "high": False}
    assert fit.coefficients.equals(switching_var(growth, stress).coefficients)


def test_short_or_constant_is_not_estimated():
    growth, stress, _ = switching(0, 100)
    with pytest.raises(NotEstimated, match="there are 37"):
        switching_var(growth.drop(growth.index[60]), stress)
    with pytest.raises(NotEstimated, match="never changes"):
        switching_var(growth, stress * 0 + 1)
