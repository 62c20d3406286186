import numpy as np
import pytest
from statsmodels.tsa.vector_ar.var_model import VAR
from statsmodels.tsa.vector_ar.vecm import VECM

from reporter.econometrics.least_squares import chi_square_test
from reporter.econometrics.vecm import estimate, fit_vecm, lm_test
from reporter.errors import NotEstimated
from tests.econometrics.support import dated, measured, quarterly_input, reference

pytestmark = pytest.mark.filterwarnings("error")

LONG_RUN = np.outer([-0.4, 0.2, 0, 0], [1, -1, 0, 0])

SAMUELS_TABLE_7 = {
    14.85182: 0.5355, 27.4952: 0.0363, 15.07097: 0.5194, 10.81986: 0.8205, 6.23334: 0.9854, 18.29579: 0.3069,
    15.63176: 0.4789, 16.39106: 0.426, 18.55021: 0.2927, 14.1225: 0.5896, 10.91945: 0.8144, 5.478829: 0.9928,
    15.2707: 0.5049, 11.88963: 0.7515, 21.98332: 0.1437, 14.00086: 0.5986, 13.55083: 0.6321, 20.07237: 0.217,
    8.787816: 0.9219, 17.13183: 0.3771, 16.4396: 0.4227, 10.77161: 0.8234, 21.89615: 0.1466, 12.56679: 0.7041,
}  # fmt: skip


def cointegrated(rng, n, echo=0.0):
    """Four series of rank 1, whose shocks repeat `echo` of those four periods before."""
    values = rng.standard_normal((n + 20, 4))
    for t in range(4, n + 20):
        values[t] += echo * values[t - 4]
    for t in range(1, n + 20):
        values[t] += values[t - 1] + LONG_RUN @ values[t - 1]
    return values[20:]


def test_the_whole_procedure_matches_gretl():
    fit = fit_vecm(quarterly_input())
    assert (fit.lagged_differences, fit.rank, fit.observations) == (1, 1, 74)
    theirs = reference("vecm_coefficients")
    np.testing.assert_allclose(fit.beta[1], theirs["beta"], rtol=1e-6)
    np.testing.assert_allclose(fit.alpha[1], theirs["alpha"], rtol=1e-6)
    ours = {
        "cholesky": fit.cholesky.estimate,
        "generalised": fit.responses.estimate,
        "variance_share": fit.decomposition,
    }
    for column, frame in ours.items():
        expected = reference("vecm_npl_responses").pivot(index="step", columns="shock", values=column)
        np.testing.assert_allclose(frame["npl"][expected.columns], expected, atol=1e-7)
    assert np.isclose(fit.roots["modulus"], 1).sum() == 3
    assert fit.responses.upper.equals(fit_vecm(quarterly_input()).responses.upper)


@pytest.mark.parametrize(("rank", "differences"), [(2, 2), (3, 1), (1, 0)])
def test_a_fixed_rank_matches_statsmodels(rank, differences):
    fit = fit_vecm(quarterly_input(), rank, differences)
    twin = VECM(
        quarterly_input().to_numpy(), k_ar_diff=differences, coint_rank=rank, deterministic="co"
    ).fit()
    np.testing.assert_allclose(fit.beta, twin.beta, atol=1e-6)
    np.testing.assert_allclose(fit.alpha, twin.alpha, atol=1e-6)
    np.testing.assert_allclose(fit.coefficients[1:].T, np.hstack(twin.var_rep), atol=1e-6)
    np.testing.assert_allclose(fit.covariance, twin.sigma_u, atol=1e-8)


def test_rank_0_is_a_var_in_differences_and_full_rank_one_in_levels():
    data = quarterly_input()
    in_differences, twin = fit_vecm(data, 0, 1), VAR(data.diff().to_numpy()[1:]).fit(1)
    cumulated = twin.ma_rep(11).cumsum(axis=0) @ np.linalg.cholesky(twin.sigma_u_mle)
    np.testing.assert_allclose(in_differences.cholesky.estimate, cumulated.reshape(12, 16), atol=1e-9)
    assert in_differences.beta.shape == (4, 0) and in_differences.stable
    np.testing.assert_allclose(
        fit_vecm(data, 4, 1).coefficients, VAR(data.to_numpy()).fit(2).params, atol=1e-6
    )
    np.testing.assert_allclose(
        fit_vecm(data, 0, 0).residuals, data.diff()[1:] - data.diff().mean(), atol=1e-9
    )


def test_p_values_match_samuels_table_7():
    ours = [chi_square_test(value, 16).p_value for value in SAMUELS_TABLE_7]
    np.testing.assert_allclose(ours, list(SAMUELS_TABLE_7.values()), atol=1e-4)


@pytest.mark.parametrize("n", [32, 100])
def test_lm_holds_its_size(n):
    rng = np.random.default_rng(n)
    rejected = []
    for _ in range(600):
        values = cointegrated(rng, n)
        fit = estimate(values, 1, 1)
        rejected.append([lm_test(values, fit, lag).rejects for lag in (1, 4, 12)])
    for lag, size in zip((1, 4, 12), np.mean(rejected, axis=0), strict=True):
        assert 0.02 < measured(f"LM size, {n}, lag {lag}", size) < 0.08


def test_lm_has_power():
    rng = np.random.default_rng(0)
    for n, least in ((32, 0.1), (100, 0.9)):
        samples = [cointegrated(rng, n, echo=0.5) for _ in range(200)]
        power = np.mean([lm_test(values, estimate(values, 1, 1), 4).rejects for values in samples])
        assert measured(f"LM power, {n}", power) > least
    fit = fit_vecm(dated(samples[0], "Q"))
    assert fit.serially_correlated and fit.lm_tests[4].degrees_of_freedom == (16,)


@pytest.mark.parametrize(("n", "least"), [(32, 0.7), (100, 0.85)])
def test_bands_cover_the_true_responses(n, least):
    rng = np.random.default_rng(1)
    truth = np.array([np.linalg.matrix_power(np.eye(4) + LONG_RUN, step).ravel() for step in range(12)])
    covered = []
    for _ in range(25):
        bands = fit_vecm(dated(cointegrated(rng, n), "Q"), 1, 1).responses
        covered.append((bands.lower < truth) & (bands.upper > truth))
    assert least < measured(f"VECM band coverage, {n}", np.mean(covered)) < 0.99


def test_unit_roots_and_a_level_far_from_zero():
    data = dated(cointegrated(np.random.default_rng(2), 120), "Q")
    fit, moved = fit_vecm(data), fit_vecm(100 + data * 1e-3)
    assert not fit.unit_roots["c"].level.stationary and fit.unit_roots["c"].difference.stationary
    assert fit.rank == 1 and not fit.serially_correlated
    np.testing.assert_allclose(moved.responses.lower * 1e3, fit.responses.lower, atol=1e-6)


def test_not_estimated():
    data = quarterly_input()
    assert fit_vecm(data[:21]).lagged_differences == 1
    with pytest.raises(NotEstimated, match="at least 19 usable observations, and there are 18"):
        fit_vecm(data[:20])
    with pytest.raises(NotEstimated, match="exact combination"):
        fit_vecm(data.assign(output=data["npl"] + data["business_loans"]))
