import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reporter.errors import BadData, NotAvailable
from reporter.indices.afsi import afsi
from tests.support import quarters

SIGNS = {"sound.capital": 1, "sound.npl": -1, "world.growth": 1}


def test_a_case_worked_by_hand():
    inputs = quarters(
        {"sound.capital": [8, 10, 12] * 4, "sound.npl": [2, 6, 3] * 4, "world.growth": [-1, 3, 0] * 4}
    )
    result = afsi(inputs, SIGNS)
    np.testing.assert_allclose(result.scaled.iloc[2], [1, 0.75, 0.25])
    np.testing.assert_allclose(result.groups.iloc[2], [0.875, 0.25])
    np.testing.assert_allclose(result.index[:3], [1 / 3, 1 / 2, 2 / 3])


@given(st.integers(0, 999), st.permutations(list(SIGNS)), st.booleans())
def test_contributions_sum_bounds_hold_and_order_is_free(seed, order, fixed):
    inputs = quarters(dict(zip(SIGNS, np.random.default_rng(seed).standard_normal((3, 30)), strict=True)))
    period = ("2000Q1", "2003Q4") if fixed else None
    result = afsi(inputs, SIGNS, period)
    np.testing.assert_allclose(result.contributions.sum(axis=1), result.index)
    np.testing.assert_allclose(result.groups @ [2 / 3, 1 / 3], result.index)
    assert result.scaled.stack().between(0, 1).all()
    np.testing.assert_allclose(afsi(inputs[order], SIGNS, period).index, result.index)


def test_short_or_constant_inputs():
    with pytest.raises(NotAvailable, match="12 quarters"):
        afsi(quarters({"sound.npl": range(11)}), SIGNS)
    with pytest.raises(BadData, match=r"sound\.npl never varies"):
        afsi(quarters({"sound.capital": range(12), "sound.npl": [3] * 12}), SIGNS)
