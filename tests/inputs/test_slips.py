import numpy as np
import pandas as pd
import pytest

from reporter.definition.source import Source
from reporter.inputs.files.catalogue import list_contents
from reporter.inputs.slips import find_slips
from tests.inputs.files.support import read
from tests.shared import SHARED_DATA, needs_shared_data


def series(values, frequency="M"):
    return pd.Series(values, pd.period_range("2010-01-01", periods=len(values), freq=frequency), dtype=float)


def walk(frequency="M", length=120, seed=1):
    return series(
        100 * np.exp(np.random.default_rng(seed).normal(0, 0.01, length).cumsum()).round(4), frequency
    )


def only(slips):
    assert len(slips) == 1
    return f"{slips[0].place}: {slips[0].message}"


@pytest.mark.parametrize("factor", [100, 1000, 0.01, 0.001])
@pytest.mark.parametrize("rows", [slice(60, 61), slice(60, None), slice(119, None)])
def test_a_change_of_scale_is_flagged_once(factor, rows):
    values = walk()
    values.iloc[rows] *= factor
    found = only(find_slips(values))
    assert found.startswith(str(values.index[rows.start]))
    assert f"{max(factor, 1 / factor):,.0f} times {'larger' if factor > 1 else 'smaller'}" in found


def test_a_slip_in_a_noisy_signed_series_is_flagged():
    values = series(np.random.default_rng(1).normal(size=60))
    values.iloc[40] = 900
    assert only(find_slips(values)).startswith("2013-05")


def test_a_spike_is_flagged_only_if_it_reverses():
    values = walk("D")
    values.iloc[50] *= 0.8
    assert only(find_slips(values)).startswith("2010-02-20: The value goes from")
    values.iloc[51:] *= 0.8
    assert find_slips(values) == []


def test_a_pasted_block_is_flagged():
    values = walk()
    values.iloc[-6:] = values.iloc[-18:-12].to_numpy()
    assert only(find_slips(values)).startswith(
        "2019-07 to 2019-12: These 6 values repeat those of 2018-07 to"
    )


def test_a_mistyped_year_is_flagged():
    values = walk("D")
    values.index = values.index[:-1].append(pd.PeriodIndex(["2100-04-30"], freq="D"))
    assert only(find_slips(values)).startswith("2100-04-30: This date lies far")


def test_a_stuck_series_is_flagged():
    values = walk()
    values.iloc[-5:] = 101.5
    assert "The last 5 values are all 101.5" in only(find_slips(values))


def test_a_series_that_ends_early_is_flagged():
    assert find_slips(walk(), pd.Period("2020Q2")) == []
    assert only(find_slips(walk(), pd.Period("2020Q3"))).startswith("2019-12: The data ends here")


def test_a_list_of_changes_may_end_long_ago():
    days = pd.PeriodIndex(["2016-08-04", "2017-11-02", "2018-08-02", "2020-03-11", "2020-03-19"], freq="D")
    assert find_slips(pd.Series([0.25, 0.5, 0.75, 0.25, 0.1], days), pd.Period("2021Q3")) == []
    assert "ends here" in only(find_slips(walk("D"), pd.Period("2021Q3")))


def test_a_panel_names_the_unit_and_forgets_those_long_gone():
    panel = pd.DataFrame({"A": walk(), "Late": walk(seed=2)[:-1], "Merged": walk(seed=3)[:50]})
    assert only(find_slips(panel)).startswith("Late, 2019-11")


@pytest.mark.parametrize("seed", range(8))
def test_ordinary_data_is_quiet(seed):
    random = np.random.default_rng(seed)
    policy_rate = 8 + np.repeat(random.choice([-0.25, 0, 0, 0.25], 40).cumsum(), 30)
    growth = np.convolve(random.normal(size=400), np.ones(4) / 4, "valid")
    rounded = (5 + random.normal(0, 0.1, 600).cumsum()).round(1)
    dummy = (random.random(200) < 0.05).astype(float)
    for values in (policy_rate, growth, growth.round(2), rounded, dummy, np.zeros(30), [1.0], []):
        assert find_slips(series(values)) == find_slips(series(values, "D")) == []


@needs_shared_data
def test_both_bad_ticks_in_the_real_jse_index_are_flagged():
    index = read(SHARED_DATA / "jamaica" / "jse_indices_daily_1995_2008.csv", column="jse_main_index")
    places = {slip.place for slip in find_slips(index)}
    assert {"1995-02-07", "2008-06-16"} <= places
    assert len(places) <= 3


@needs_shared_data
def test_real_monthly_and_quarterly_data_is_quiet_but_for_one_true_dip():
    paths = [*SHARED_DATA.glob("jamaica/*ly.csv"), *SHARED_DATA.glob("united-states/fred_*.csv")]
    entries = [entry for path in paths for entry in list_contents(path, Source(file=path.name))[0].entries]
    assert len(entries) > 400
    assert [entry.name for entry in entries if find_slips(entry.values)] == ["credit_private_sector_jmd_mn"]
