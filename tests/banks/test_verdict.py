"""The banks verdict: a percentile of soundness, with a floor while banks are short of capital."""

import numpy as np
import pandas as pd
import pytest

from reporter.assessment.verdicts.banks import banks_verdict
from tests.banks.support import CORE, folder, panel
from tests.support import checked

QUARTERS = pd.period_range(end="2020Q4", periods=24, freq="Q")
IMPROVING = {"capital": pd.Series(np.linspace(0, 1, 24), QUARTERS)}


def grade(verdict):
    return verdict.gauge.grades.iloc[-1]


def trending(way):
    """Six years in which capital, bad loans and liquidity all get better (1) or worse (-1)."""
    accounts, trend = panel(24), np.repeat(np.linspace(-0.1, 0.1, 24), 3) * way
    return accounts.assign(
        capital=accounts["capital"] * (1 + trend),
        bad_loans=accounts["bad_loans"] * (1 - trend),
        liquid_assets=accounts["liquid_assets"] * (1 + trend),
    )


def verdict_of(*arguments):
    return checked(folder(*arguments)).verdicts.get("banks")


@pytest.mark.parametrize(("way", "minimum", "expected"), [(1, 6, 1), (-1, 6, 5), (1, 10, 4), (-1, 10, 5)])
def test_the_ratios_set_the_grade_and_a_shortfall_raises_it(tmp_path, way, minimum, expected):
    assert grade(verdict_of(tmp_path, trending(way), f"minimum_capital = {minimum}")) == expected


@pytest.mark.parametrize(("share", "expected"), [(0.1, 1), (0.101, 4)])
def test_the_floor_needs_over_a_tenth_of_assets(share, expected):
    assert grade(banks_verdict(IMPROVING, pd.Series(share, QUARTERS))) == expected


@pytest.mark.parametrize(("late", "expected"), [(-2, 4), (1, 4), (4, 4), (5, 1)])
def test_a_shortfall_in_the_latest_accounts_stands_for_a_year(late, expected):
    assert grade(banks_verdict(IMPROVING, pd.Series([0, 0.5], (QUARTERS - late)[-2:]))) == expected


def test_a_shortfall_that_was_mended_sets_no_floor():
    assert grade(banks_verdict(IMPROVING, pd.Series([0.5, 0], QUARTERS[-3:-1]))) == 1


@pytest.mark.parametrize("absent", [slice(None, "2019Q4"), slice("2020Q1", None)], ids=["short", "stale"])
def test_an_optional_account_cannot_take_the_verdict_away(tmp_path, absent):
    accounts = trending(-1)
    accounts.loc[absent, "liquid_assets"] = np.nan
    verdict = verdict_of(tmp_path, accounts)
    assert (grade(verdict), verdict.gauge.values.index[-1]) == (5, QUARTERS[-1])
    assert list(verdict.parts) == ["capital", "bad_loans"]


def test_with_a_short_history_only_a_shortfall_gives_a_verdict(tmp_path):
    assert verdict_of(tmp_path, panel()[CORE]) is None
    assert grade(verdict_of(tmp_path, panel()[CORE], "minimum_capital = 7")) == 4
