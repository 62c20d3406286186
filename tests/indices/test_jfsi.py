import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reporter.econometrics.components import principal_components
from reporter.econometrics.volatility import conditional_volatility
from reporter.errors import BadData, NotAvailable
from reporter.indices.jfsi import jfsi, jfsi_grades, market_weights
from tests.support import months

COLUMNS = ["money.a", "money.b", "equity.c", "equity.d", "equity.e", "fx.f"]


def random_inputs(seed, n=60):
    rng = np.random.default_rng(seed)
    return months(dict(zip(COLUMNS, rng.standard_t(4, (6, n)) + rng.standard_normal(n), strict=True)))


def test_principal_components_match_wallace_tables_a3_and_a4():
    correlations = np.zeros((6, 6))
    correlations[np.triu_indices(6, 1)] = [
        *(-0.017, 0.175, -0.015, 0.034, 0.017),
        *(0.143, 0.732, 0.192, -0.125),
        *(0.066, 0.087, -0.196),
        *(0.308, -0.016),
        -0.198,
    ]
    found = principal_components(pd.DataFrame(correlations + correlations.T + np.eye(6)))
    np.testing.assert_allclose(found.eigenvalues[:4], [1.951, 1.231, 1.030, 0.857], atol=0.002)
    np.testing.assert_allclose(found.loadings, [0.030, 0.612, 0.220, 0.615, 0.388, -0.216], atol=0.002)


def test_market_weights_match_wallace_table_2():
    np.testing.assert_allclose(market_weights(COLUMNS), [1 / 6, 1 / 6, 1 / 9, 1 / 9, 1 / 9, 1 / 3])


def test_a_case_worked_by_hand():
    """All three have the same sd, so the scores are in proportion to the values, which have mean 0.

    Equal weights give the sums 3, -1, -1, -1. Market weights, (a + b) / 4 + c / 2, give 1, 0, -0.5, -0.5.
    """
    inputs = months({"m.a": [1, -1, 1, -1] * 9, "m.b": [1, -1, -1, 1] * 9, "x.c": [1, 1, -1, -1] * 9})
    result = jfsi(inputs * [1, 10, 100] + [5, 6, 7])
    np.testing.assert_allclose(result.index[:4], [1, -1 / 3, -1 / 3, -1 / 3])
    np.testing.assert_allclose(result.versions["market"][:4], [1, 0, -0.5, -0.5], atol=1e-12)
    np.testing.assert_allclose(result.contributions.iloc[1], [-1 / 3, -1 / 3, 1 / 3])


def test_grades_at_their_edges():
    values = pd.Series([-0.51, -0.5, 0, 1e-9, 0.399, 0.4, 0.699, 0.7, 1])
    assert jfsi_grades(values).tolist() == [1, 2, 2, 3, 3, 4, 4, 5, 5]


def test_an_episode_is_four_months_above_zero():
    values = np.zeros(36)
    values[3:6] = values[10:14] = values[31:] = 1
    found = jfsi(months({"m.a": values})).episodes
    assert [(str(span[0]), len(span)) for span in found] == [("2000-11", 4), ("2002-08", 5)]


@given(
    st.integers(0, 999), st.sampled_from(["equal", "pca", "market"]), st.permutations(COLUMNS), st.booleans()
)
def test_contributions_sum_bounds_hold_and_order_is_free(seed, weighting, order, fixed):
    inputs, period = random_inputs(seed), ("2000-01", "2003-04") if fixed else None
    result = jfsi(inputs, period, weighting)
    np.testing.assert_allclose(result.contributions.sum(axis=1), result.index, atol=1e-12)
    assert result.versions.abs().max(axis=None) == 1
    np.testing.assert_allclose(jfsi(inputs[order], period, weighting).versions, result.versions, atol=1e-10)


def test_a_reference_period_keeps_a_later_crisis_from_shrinking_the_past():
    inputs = random_inputs(1)
    inputs.iloc[-1] = 40
    fixed = jfsi(inputs, ("2000-01", "2003-12"))
    np.testing.assert_allclose(fixed.versions[:48], jfsi(inputs[:48]).versions)
    assert fixed.index.iloc[-1] == 1
    assert jfsi(inputs).index[:48].max() < 0.3


def test_short_or_constant_inputs():
    with pytest.raises(NotAvailable, match="needs 36 months of data and has 35"):
        jfsi(random_inputs(0, 35))
    with pytest.raises(BadData, match=r"fx\.f never varies"):
        jfsi(random_inputs(0).assign(**{"fx.f": 2.0}))


def test_garch_recovers_a_known_volatility():
    rng, variance, changes, sd = np.random.default_rng(0), 1.0, [], []
    for shock in rng.standard_normal(1500):
        sd.append(variance**0.5)
        changes.append(sd[-1] * shock)
        variance = 0.1 + 0.2 * changes[-1] ** 2 + 0.7 * variance
    found = conditional_volatility(pd.Series(changes))
    assert found.converged
    assert np.abs(found.sd / sd - 1).mean() < 0.05


def test_a_garch_fit_that_ignores_shocks_is_not_used():
    """A large change is always followed by a small one here, so the best fit has an alpha of 0."""
    found = conditional_volatility(pd.Series([3.0, 0.1, -3.0, -0.1] * 15))
    assert not found.converged and found.sd.std() > 0.01


def test_a_failed_garch_fit_gives_the_weighted_average(monkeypatch):
    from arch.univariate.base import ARCHModelResult

    monkeypatch.setattr(ARCHModelResult, "convergence_flag", 4)
    changes = pd.Series([1.0, -1.0] * 15)
    found, start = conditional_volatility(changes), 30 / 29
    assert not found.converged
    np.testing.assert_allclose(found.sd[:2] ** 2, [start, 0.94 * start + 0.06])
