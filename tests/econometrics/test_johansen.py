import numpy as np
import pytest

from reporter.econometrics.johansen import johansen, rank_tests
from tests.econometrics.support import dated, measured, quarterly_input, reference

pytestmark = pytest.mark.filterwarnings("error")

# Eigenvalue, trace, its p-value, maximum eigenvalue, its p-value; and the rank that the raw test gives.
SAMUELS_TABLE_9 = [
    (
        [
            [0.700577, 62.9525, 0.0011, 36.17695, 0.0031],
            [0.387751, 26.77556, 0.1072, 14.7185, 0.3091],
            [0.319992, 12.05706, 0.1542, 11.56951, 0.1279],
            [0.01612, 0.487555, 0.485, 0.487555, 0.485],
        ],
        1,
    ),
    (
        [
            [0.496876, 42.89576, 0.1351, 20.60757, 0.3006],
            [0.310953, 22.28819, 0.2828, 11.17339, 0.63],
            [0.25968, 11.1148, 0.2045, 9.020175, 0.2845],
            [0.067439, 2.094623, 0.1478, 2.094623, 0.1478],
        ],
        0,
    ),
]


@pytest.mark.parametrize("case", ["constant", "restricted_constant"])
@pytest.mark.parametrize("lags", [1, 2, 3])
def test_matches_gretl(case, lags):
    theirs = reference("johansen").query("case == @case and lags_in_levels == @lags")
    table = johansen(quarterly_input(), lags - 1, restricted_constant=case != "constant").table
    for columns, tolerance in ((["trace", "max_eigen"], 1e-5), (["trace_p", "max_eigen_p"], 1e-4)):
        np.testing.assert_allclose(table[columns], theirs[columns], rtol=0, atol=tolerance)


@pytest.mark.parametrize(("rows", "rank"), SAMUELS_TABLE_9)
def test_matches_samuels_table_9(rows, rank):
    printed = np.array(rows)
    test = rank_tests(printed[:, 0], observations=30, lagged_differences=1)
    np.testing.assert_allclose(test.table[["trace", "max_eigen"]], printed[:, [1, 3]], atol=0.001)
    np.testing.assert_allclose(test.table[["trace_p", "max_eigen_p"]], printed[:, [2, 4]], atol=0.02)
    np.testing.assert_allclose(test.table["scaled_max_eigen"], printed[:, 3] * 22 / 30, atol=0.001)
    assert test.rank_by("max_eigen") == rank


def test_ranks_are_tested_in_sequence():
    test = johansen(quarterly_input(), 1)
    assert list(test.table["max_eigen_p"] < 0.05) == [True, False, False, True]
    assert test.rank_by("max_eigen") == 1


def test_scaling_keeps_short_random_walks_from_looking_cointegrated():
    walks = np.random.default_rng(0).standard_normal((500, 32, 4)).cumsum(axis=1)
    tests = [johansen(dated(walk, "Q"), 1) for walk in walks]
    assert measured("Johansen size, raw", np.mean([test.rank_by("max_eigen") > 0 for test in tests])) > 0.15
    assert 0.01 < measured("Johansen size, scaled", np.mean([test.rank > 0 for test in tests])) < 0.08
