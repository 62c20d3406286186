"""The stress test's arithmetic: a case worked by hand, and what must hold for any balance sheets."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from reporter.banks.accounts import SYSTEM
from reporter.banks.stress_test import Failures, stress_test
from reporter.definition.banks import ShockSizes
from tests.banks.support import CORE, SHEET

# Capital is 100, 32 and 45 on risk-weighted assets of 800, 400 and 300. The losses are:
#   credit        600, 320 and 200 of performing loans x 5% x 50%  = 15, 8, 5
#   yields        200 x 2, 50 x 4 and 200 x 5, x 3%                = 12, 6, 30
#   depreciation  -50, 20 and 0, x 20%                             = -10, 4, 0
#   combined                                                       = 17, 18, 35
BY_HAND = {
    "credit": ([85 / 785, 24 / 392, 40 / 295], 149 / 1472, Failures(0, 3, 0.0)),
    "yields": ([88 / 788, 26 / 394, 15 / 270], 129 / 1452, Failures(1, 3, 0.25)),
    "depreciation": ([110 / 810, 28 / 396, 45 / 300], 183 / 1506, Failures(0, 3, 0.0)),
    "combined": ([83 / 783, 14 / 382, 10 / 265], 107 / 1430, Failures(2, 3, 0.5)),
}


def run(sheet=SHEET, minimum=6, **shocks):
    return stress_test(dict(sheet.items()), ShockSizes(**shocks), minimum)


@pytest.mark.parametrize("shock", BY_HAND)
def test_each_shock_by_hand(shock):
    banks, system, below = BY_HAND[shock]
    outcome = run().outcomes[shock]
    assert list(outcome.banks["before"]) == approx([12.5, 8, 15])
    assert list(outcome.banks["after"] / 100) == approx(banks)
    assert (outcome.before, outcome.after / 100, outcome.below) == (approx(11.8), approx(system), below)


def test_the_run_by_hand():
    # 160, 80 and 60 are withdrawn from liquid assets of 200, 40 and 150.
    found = run().run
    assert (found.cover, found.short) == (approx(130), Failures(1, 3, 0.25))
    assert (found.limit.system, found.limit.first) == approx((26, 10))


def test_the_reverse_test_by_hand():
    # The second bank can lose (32 - 24) / 0.94, of 160 at risk; the system (177 - 90) / 0.94, of 560.
    found = run().reverse
    assert (found.first, found.system) == approx((5.319149, 16.527356))


def test_without_risk_weights_the_ratio_is_to_assets():
    outcome = run(SHEET[CORE]).outcomes["credit"]
    assert list(outcome.banks["after"] / 100) == approx([85 / 985, 24 / 492, 40 / 495])
    assert (outcome.before, outcome.after / 100) == approx((8.85, 149 / 1972))
    assert outcome.below == Failures(1, 3, 0.25)


def test_a_shock_without_its_accounts_is_left_out_and_named():
    found = run(SHEET[[*CORE, "deposits", "net_fx_position"]])
    assert found.left_out == {"yields": ["bonds", "bond_duration"], "deposit_run": ["liquid_assets"]}
    assert list(found.outcomes) == ["credit", "depreciation", "combined"] and found.run is None
    assert found.outcomes["combined"].after == approx(100 * 155 / 1978)


def test_system_totals_give_the_systems_results_and_none_for_banks():
    totals = SHEET.sum().to_frame(SYSTEM).T.assign(bond_duration=1600 / 450)
    found = run(totals)
    for shock, (_, system, _) in BY_HAND.items():
        outcome = found.outcomes[shock]
        assert (outcome.after / 100, outcome.banks, outcome.below) == (approx(system), None, None)
    assert (found.reverse.system, found.reverse.first) == (approx(16.527356), None)
    assert (found.run.limit.system, found.run.limit.first, found.run.short) == (approx(26), None, None)


def test_one_account_in_total_makes_only_its_own_shocks_the_systems():
    sheet = dict(SHEET.items()) | {"net_fx_position": pd.Series({SYSTEM: 30.0})}
    outcomes = stress_test(sheet, ShockSizes(), 6).outcomes
    assert [shock for shock, outcome in outcomes.items() if outcome.below] == ["credit", "yields"]
    assert outcomes["combined"].after == approx(100 * 107 / 1430)


def test_negative_capital_is_a_result():
    found = run(SHEET.assign(capital=[100, -8, 45]))
    assert found.start.below == Failures(1, 3, 0.25) and found.reverse.first == 0
    assert list(found.outcomes["credit"].banks.iloc[1]) == approx([-2, -100 * 16 / 392])


def test_a_loss_beyond_the_denominator_does_not_turn_the_ratio_positive():
    # The third bank loses 500: (45 - 500) / (300 - 500) would read as 227.5%.
    assert run(yields=50).outcomes["yields"].banks["after"].iloc[2] == -100


def test_a_bank_with_more_capital_than_risk_weighted_assets_can_lose_only_its_capital():
    sheet = SHEET.iloc[2:].assign(risk_weighted_assets=30.0)
    assert run(sheet).reverse.first == approx(45)
    assert [run(sheet, bad_loans=size).outcomes["credit"].below.count for size in (44.9, 45.1)] == [0, 1]


def test_limits_that_no_shock_reaches():
    found = run(SHEET.assign(loans=SHEET["bad_loans"], deposits=0.0))
    assert found.reverse.first == found.reverse.system == found.run.limit.first == np.inf


@st.composite
def sheets(draw):
    rng, size = np.random.default_rng(draw(st.integers(0, 10**6))), draw(st.integers(2, 8))
    shares = {
        "risk_weighted_assets": (0.1, 1.2),
        "capital": draw(st.sampled_from([(-0.1, 0.3), (0.08, 0.1)])),
        "loans": (0.2, 0.9),
        "bad_loans": (0, 0.2),
        "liquid_assets": (0, 0.4),
        "deposits": (0.4, 0.9),
        "bonds": (0, 0.5),
        "net_fx_position": (-0.2, 0.2),
    }
    assets = rng.lognormal(10, 2, size)
    sheet = pd.DataFrame({key: assets * rng.uniform(*span, size) for key, span in shares.items()})
    return sheet.assign(assets=assets, bond_duration=rng.uniform(0, 12, size))


def ratios_after(outcome):
    return np.array([outcome.after, *outcome.banks["after"]])


@settings(max_examples=15)
@given(sheets(), st.floats(0, 1), st.floats(0, 1))
def test_a_larger_shock_never_helps_a_bank_that_it_hurts(sheet, one, other):
    tops = {"bad_loans": 100, "yields": 50, "depreciation": 500, "deposit_run": 100}
    small, large = (run(sheet, **{key: x * top for key, top in tops.items()}) for x in sorted([one, other]))
    for shock in small.outcomes:
        before, mild, severe = map(ratios_after, (small.start, small.outcomes[shock], large.outcomes[shock]))
        hurt = mild < before - 1e-9 if shock in ("depreciation", "combined") else slice(None)
        assert (severe[hurt] <= mild[hurt] + 1e-9).all()
    assert large.outcomes["credit"].below.share >= small.outcomes["credit"].below.share
    assert large.run.short.count >= small.run.short.count


@settings(max_examples=15)
@given(sheets(), st.floats(0, 6.5), st.floats(70, 100))
def test_the_reverse_answer_run_forwards_lands_on_the_minimum(sheet, minimum, lost):
    sheet = sheet.assign(risk_weighted_assets=sheet["risk_weighted_assets"].clip(0.31 * sheet["assets"]))
    found = run(sheet, minimum, loss_given_default=lost)
    for size, lowest in ((found.reverse.system, lambda x: x[0]), (found.reverse.first, lambda x: min(x[1:]))):
        forwards = run(sheet, minimum, bad_loans=min(size, 100), loss_given_default=lost).outcomes["credit"]
        reached = lowest(ratios_after(forwards))
        if 0 < size <= 100:
            assert reached == approx(minimum, abs=1e-9)
        else:
            assert (reached > minimum) == (size > 100)


@settings(max_examples=15)
@given(sheets())
def test_the_largest_run_uses_up_the_liquid_assets(sheet):
    limit = run(sheet).run.limit
    assert run(sheet, deposit_run=limit.system).run.cover == approx(100)
    assert [run(sheet, deposit_run=limit.first + more).run.short.count for more in (0, 1e-6)] == [0, 1]


@settings(max_examples=15)
@given(sheets())
def test_units_and_the_order_of_banks_do_not_matter(sheet):
    other = (1000 * sheet).assign(bond_duration=sheet["bond_duration"]).iloc[::-1]
    one, two = (run(each).outcomes["combined"] for each in (sheet, other))
    assert (two.after, two.below.share) == approx((one.after, one.below.share))
