import numpy as np
import pytest
from scipy import stats

from reporter.econometrics.distributions import fit_distribution, fit_distributions

pytestmark = pytest.mark.filterwarnings("error")

TRUE = {
    "normal": stats.norm(3, 0.2),
    "Student t": stats.t(3, 3, 0.2),
    "logistic": stats.logistic(3, 0.2),
    "skew normal": stats.skewnorm(-4, 3, 0.2),
}


@pytest.mark.parametrize("family", TRUE)
def test_fit_matches_scipy(family):
    twin = TRUE[family].dist
    values = TRUE[family].rvs(300, random_state=1)
    fit, parameters = fit_distribution(values, family), twin.fit(values)
    assert (*fit.shape, fit.location, fit.scale) == pytest.approx(parameters, rel=5e-3)
    assert fit.log_likelihood == pytest.approx(twin.logpdf(values, *parameters).sum(), abs=1e-3)
    scores = np.linspace(-3.5, 3.5, 97)
    exact = twin.ppf(stats.norm.cdf(scores), *fit.shape, fit.location, fit.scale)
    np.testing.assert_allclose(fit.from_normal(scores) - 3, exact - 3, rtol=2e-3, atol=1e-3)


@pytest.mark.parametrize("family", TRUE)
def test_aic_finds_the_true_family(family):
    chosen = [fit_distributions(TRUE[family].rvs(3000, random_state=seed))[0].family for seed in range(9)]
    assert chosen.count(family) >= 6


@pytest.mark.parametrize("values", [[0.0] * 50 + [1.0], np.arange(12.0) ** 6, [-1.0, 1.0] * 10])
def test_awkward_samples_give_finite_rising_quantiles(values):
    for fit in fit_distributions(np.array(values)):
        draws = fit.from_normal(np.linspace(-6, 6, 50))
        assert np.isfinite(draws).all() and (np.diff(draws) >= 0).all()
