import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reporter.econometrics.interpolation import quadratic_match
from reporter.errors import BadData
from tests.econometrics.support import dated

pytestmark = pytest.mark.filterwarnings("error")


@settings(derandomize=True, deadline=None, max_examples=40)
@given(st.lists(st.floats(-1e3, 1e3), min_size=3, max_size=20), st.sampled_from(["QM", "YQ", "YM"]))
def test_parts_average_to_their_period(values, freqs):
    series = dated(values, freqs[0])
    parts = quadratic_match(series, freqs[1])
    means = parts.groupby(parts.index.asfreq(freqs[0])).mean()
    assert means.index.equals(series.index)
    np.testing.assert_allclose(means, series, atol=1e-8)


def test_a_quadratic_is_recovered_to_its_ends():
    months = 2 + 0.5 * np.arange(18) - 0.1 * np.arange(18) ** 2
    np.testing.assert_allclose(quadratic_match(dated(months.reshape(6, 3).mean(axis=1), "Q")), months)


def test_hand_worked_peak():
    # 29 - 3 m^2 for m = -4 ... 4 averages 0, 27 and 0.
    months = quadratic_match(dated([0, 27, 0], "Q"))
    np.testing.assert_allclose(months, [-19, 2, 17, 26, 29, 26, 17, 2, -19])


@pytest.mark.parametrize(("values", "message"), [([1, 2], "three values"), ([1, np.nan, 2, 3], "2000Q2")])
def test_bad_series(values, message):
    with pytest.raises(BadData, match=message):
        quadratic_match(dated(values, "Q"))
