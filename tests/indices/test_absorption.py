import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reporter.econometrics.rolling import rolling_windows
from reporter.errors import BadData
from reporter.indices.absorption import absorption, shift, standardise
from tests.support import quarters

BANKS = list("ABCDEF")


def noise(seed, n=80):
    return quarters(dict(zip(BANKS, np.random.default_rng(seed).standard_normal((6, n)), strict=True)))


def test_a_case_worked_by_hand():
    """A and B are one series and C is unrelated, so the eigenvalues stand as 2, 1 and 0."""
    panel = quarters({"A": [1, -1, 1, -1], "B": [1, -1, 1, -1], "C": [1, 1, -1, -1]})
    windows = rolling_windows(panel, 4)
    np.testing.assert_allclose(windows.variance_shares().iloc[0], [2 / 3, 1, 1])
    np.testing.assert_allclose(windows.centrality().iloc[0], [0.5, 0.5, 0], atol=1e-12)
    np.testing.assert_allclose(windows.centrality(2).iloc[0], [1 / 3, 1 / 3, 1 / 3])
    assert windows.correlations()["mean"].iloc[0] == pytest.approx(1 / 3)


def test_the_largest_possible_shift_is_1_354():
    assert shift(pd.Series([0.0] * 8 + [1.0] * 4)).iloc[-1] == pytest.approx(1.354, abs=1e-3)


@given(st.integers(0, 999), st.permutations(BANKS))
def test_it_matches_a_plain_loop_as_banks_enter_and_leave(seed, order):
    panel = noise(seed, 50)
    panel.iloc[:12, 0] = panel.iloc[40:, 1] = np.nan
    result = absorption(standardise(panel))
    scores = result.inputs.panel
    for end in (20, 33, len(scores)):
        values = np.linalg.eigvalsh(scores.iloc[end - 20 : end].dropna(axis=1).cov())[::-1]
        np.testing.assert_allclose(
            result.table.loc[scores.index[end - 1], ["ratio_1", "ratio_2"]],
            values.cumsum()[:2] / values.sum(),
        )
    assert result.table["ratio_1"].between(1 / 6, result.table["ratio_2"]).all()
    assert result.table["shift_1"].abs().max() <= 1.3541
    np.testing.assert_allclose(result.windows.centrality().sum(axis=1), 1)
    np.testing.assert_allclose(absorption(standardise(panel[order])).table, result.table, atol=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_a_planted_factor_raises_the_ratio_trips_the_signal_and_ranks_its_bank_first(seed):
    panel, factor = noise(seed), np.tile([2.5, -2.5], 5)
    panel.iloc[70:] += np.outer(factor, [0.6, 0.6, 3, 0.6, 0.6, 0.6])
    result = absorption(standardise(panel))
    episode = result.episodes()[-1]
    assert result.table["ratio_1"].iloc[-1] > result.table["ratio_1"][:"2017Q2"].max()
    assert episode.quarters[-1] >= panel.index[70]
    assert episode.centrality.index[0] == "C"


@pytest.mark.parametrize("seed", range(5))
def test_a_two_quarter_crash_trips_the_signal_unless_outliers_are_removed(seed):
    panel = noise(seed)
    panel.iloc[60:62] -= 10
    clipped, removed = (absorption(standardise(panel, outliers=way)) for way in ("clip", "zero"))
    assert clipped.table["shift_1"]["2015Q1":"2016Q2"].max() > 1
    assert clipped.inputs.outliers.count().tolist() == [2] * 6
    assert removed.table["ratio_1"]["2015Q2"] < clipped.table["ratio_1"]["2015Q2"] - 0.2


def test_only_a_series_with_a_unit_root_is_differenced():
    panel = noise(1).assign(A=lambda table: (table["A"] + 0.3).cumsum())
    assert standardise(panel).differenced == ["A"]


def test_each_bank_is_weighted_by_its_share_in_that_quarter():
    panel, sizes = noise(2), np.exp(noise(3) / 3)
    weighted = panel * sizes.div(sizes.sum(axis=1), axis=0)
    np.testing.assert_allclose(
        standardise(panel, sizes, limit=99).panel, (weighted - weighted.mean()) / weighted.std()
    )


def test_one_bank_or_a_constant_one_is_named():
    with pytest.raises(BadData, match="only A"):
        standardise(noise(0)[["A"]])
    with pytest.raises(BadData, match="B never varies"):
        standardise(noise(0).assign(B=1.0))
