import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import rankdata

from reporter.errors import NotAvailable
from reporter.indices.ciss import ciss, ranks
from tests.support import months

COLUMNS = ["equity.a", "equity.b", "money.a", "fx.a", "bond.a"]


def random_inputs(seed, bond_starts=0, n=60):
    rng = np.random.default_rng(seed)
    inputs = months(
        dict(zip(COLUMNS, (rng.standard_normal((5, n)) + rng.standard_normal(n)).round(1), strict=True))
    )
    inputs.iloc[:bond_starts, -1] = np.nan
    return inputs


def test_ranks_worked_by_hand():
    found = ranks(months({"m.a": [5, 1, 5, 3, 9]}), warm_up=3)
    np.testing.assert_allclose(found["m.a"], [2.5 / 3, 1 / 3, 2.5 / 3, 2 / 4, 5 / 5])


def test_markets_that_move_together_add_up_and_opposites_cancel():
    """With a correlation of 1 the index is the mean rank. With -1 it is half the gap between the ranks."""
    rank = np.arange(1, 13)
    np.testing.assert_allclose(ciss(months({"a.x": rank, "b.x": rank**2})).index, rank / 12)
    opposed = ciss(months({"a.x": rank, "b.x": -rank}))
    np.testing.assert_allclose(opposed.index, np.abs(rank - (13 - rank)) / 24, atol=1e-7)


@pytest.mark.parametrize(("centre", "root"), [("warm-up mean", True), ("half", False)])
def test_it_matches_a_plain_loop(centre, root):
    inputs, warm = random_inputs(3), 24
    scores = np.array(
        [
            [rankdata(x[: max(t + 1, warm)])[t] / max(t + 1, warm) for x in inputs.to_numpy().T]
            for t in range(60)
        ]
    )
    markets = np.column_stack([scores[:, :2].mean(axis=1), scores[:, 2:]])
    deviations = markets - (markets[:warm].mean(axis=0) if root else 0.5)
    covariance, expected = deviations[:warm].T @ deviations[:warm] / warm, []
    for s, d in zip(markets, deviations, strict=True):
        covariance = 0.93 * covariance + 0.07 * np.outer(d, d)
        y = s / 4 / np.sqrt(np.diag(covariance))
        expected.append((y @ covariance @ y) ** (0.5 if root else 1))
    np.testing.assert_allclose(ciss(inputs, "2001-12", centre=centre, square_root=root).index, expected)


@given(st.integers(0, 999), st.integers(0, 45), st.integers(24, 59))
def test_new_months_never_change_a_past_value(seed, bond_starts, length):
    inputs = random_inputs(seed, bond_starts)
    earlier = ciss(inputs[:length], "2001-12").index
    np.testing.assert_allclose(ciss(inputs, "2001-12").index[:length], earlier, rtol=1e-13)


@given(st.integers(0, 999), st.integers(0, 45), st.permutations(COLUMNS))
def test_contributions_sum_bounds_hold_and_order_is_free(seed, bond_starts, order):
    inputs = random_inputs(seed, bond_starts)
    result = ciss(inputs, "2001-12")
    np.testing.assert_allclose(result.contributions.sum(axis=1), result.index)
    assert result.index.between(0, 1).all()
    assert (result.contributions["correlation"] < 1e-12).all()
    np.testing.assert_allclose(ciss(inputs[order], "2001-12").index, result.index)


def test_a_late_market_is_left_out_until_its_twelfth_month():
    inputs = random_inputs(0, bond_starts=30)
    result, without = ciss(inputs, "2001-12"), ciss(inputs[COLUMNS[:-1]], "2001-12")
    assert result.markets["bond"].first_valid_index() == inputs.index[41]
    np.testing.assert_allclose(result.index[:41], without.index[:41])
    assert result.index.iloc[41] != pytest.approx(without.index.iloc[41])


def test_it_is_not_available_during_its_warm_up():
    with pytest.raises(NotAvailable, match="2006-12"):
        ciss(random_inputs(0), "2006-12")
