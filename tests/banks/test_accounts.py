"""From a report folder to the ratios and the test, and what is refused or doubted on the way."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reporter import cli
from reporter.banks.resilience import WorstMove
from tests.banks.support import CORE, SHEET, folder, panel
from tests.support import checked

LAST, EARLIER = ("2020Q4", "Mountain Savings"), ("2020Q3", "Mountain Savings")


def changed(row, **values):
    accounts = panel()
    accounts.loc[row, list(values)] = list(values.values())
    return accounts


def resilience(*arguments, **formulas):
    return checked(folder(*arguments, **formulas)).resilience


@pytest.fixture
def refused(monkeypatch, capsys):
    """Runs a command that must exit with 2, and returns what it said."""

    def run(root, command="check"):
        monkeypatch.setattr("sys.argv", ["fsr", command, str(root), "--jobs", "1"])
        monkeypatch.setattr("signal.signal", lambda *_: None)
        with pytest.raises(SystemExit) as stopped:
            cli.main()
        assert stopped.value.code == 2 and not (root / "output").exists()
        return " ".join(capsys.readouterr().err.split())

    return run


def test_the_ratios_and_the_table_by_hand(tmp_path):
    found = resilience(tmp_path, panel())
    assert {name: ratio.system.iloc[-1] for name, ratio in found.ratios.items()} == approx(
        {
            "capital": 11.8,
            "bad_loans": 100 * 50 / 1170,
            "return_on_assets": 1,
            "liquidity": 19.5,
            "loans_to_deposits": 78,
        }
    )
    table = found.results()
    assert list(table["shock"]) == ["credit", "yields", "depreciation", "combined"]
    assert set(table["bank"]) == {"system"} and set(table.index.astype(str)) == {"2020Q4"}
    assert list(table["after"] / 100) == approx([149 / 1472, 129 / 1452, 183 / 1506, 107 / 1430])
    assert found.warnings() == []


def test_the_spread_is_no_single_banks_ratio(tmp_path):
    assert resilience(tmp_path, panel()).ratios["capital"].spread() is None
    four = pd.concat([SHEET, SHEET.iloc[:1].assign(capital=80.0).set_axis(["Valley Mutual"])])
    spread = resilience(tmp_path, panel(sheet=four)).ratios["capital"].spread()
    assert list(spread.iloc[-1]) == approx([(8 + 10) / 2, (12.5 + 15) / 2])


def test_system_totals_and_a_duration_given_as_a_number(tmp_path):
    totals = {key: f"total({key})" for key in SHEET} | {"bond_duration": 4}
    found = resilience(tmp_path, panel(), "by_bank = true", **totals)
    assert list(found.results()["bank"]) == ["system"] * 4
    assert found.test.outcomes["yields"].after == approx(100 * 123 / 1446)


def test_an_account_that_ends_early_takes_its_shock_with_it(tmp_path):
    found = resilience(tmp_path, changed("2020Q4", liquid_assets=np.nan))
    assert found.test.left_out == {"deposit_run": ["liquid_assets"]}


def test_the_test_is_on_the_last_whole_balance_sheet(tmp_path):
    assert str(resilience(tmp_path, changed("2020Q4", capital=np.nan)).accounts.period) == "2020Q3"


def test_a_bank_without_bonds_needs_no_duration(tmp_path):
    found = resilience(tmp_path, changed(LAST, bonds=0, bond_duration=np.nan))
    yields = found.test.outcomes["yields"]
    assert sorted(yields.banks["after"] / 100) == approx([15 / 270, 32 / 400, 88 / 788])
    assert found.test.outcomes["combined"].after == approx(100 * 113 / 1436)


def test_the_worst_moves_by_hand(tmp_path):
    accounts = panel(6)
    accounts.loc[("2020Q3", "River Union"), "bad_loans"] = 56  # of 1,120 that performed a year before
    accounts.loc[("2020Q1", "Harbour Trust"), "deposits"] = 650  # 150 of 1,500
    accounts["rate"] = np.repeat([5, 4, 4, 9, 6, 6.5], 3)
    history = {"rate": None, "bond_yield": "total(rate) / 3", "exchange_rate": "total(rate)"}
    assert resilience(tmp_path, accounts, **history).worst == {
        "credit": WorstMove(approx(5), pd.Period("2020Q3")),
        "yields": WorstMove(approx(2.5), pd.Period("2020Q4")),
        "depreciation": WorstMove(approx(62.5), pd.Period("2020Q4")),
        "deposit_run": WorstMove(approx(10), pd.Period("2020Q1")),
    }


@pytest.mark.parametrize(
    ("row", "values", "words"),
    [
        (LAST, {"bad_loans": 351}, "has bad loans above loans in 2020Q4. Correct the data"),
        (EARLIER, {"bad_loans": 351}, "has bad loans above loans in 2020Q3. Correct the data"),
        (LAST, {"capital": 501}, "has capital above assets in 2020Q4. Correct the data"),
        (LAST, {"loans": 501}, "has loans above assets in 2020Q4. Correct the data"),
        (LAST, {"risk_weighted_assets": 0}, "has risk-weighted assets of zero or less in 2020Q4. Correct"),
        (LAST, {"deposits": -1}, "has negative deposits in 2020Q4. Correct the data"),
        *(
            (LAST, {key: np.nan}, "has no value for 2020Q4, though it is in the other accounts. Add the")
            for key in (*CORE, "risk_weighted_assets", "profit", "bond_duration")
        ),
    ],
)
def test_bad_accounts_exit_2_naming_the_bank_the_period_and_the_fix(refused, tmp_path, row, values, words):
    said = refused(folder(tmp_path, changed(row, **values)))
    assert f"banks.{next(iter(values))}: Mountain Savings {words}" in said and "accounts.csv" in said


def test_a_build_refuses_them_too_and_so_do_totals(refused, tmp_path):
    root = folder(tmp_path, changed(LAST, bad_loans=5000)[CORE], **{key: f"total({key})" for key in CORE})
    assert "The system has bad loans above loans in 2020Q4" in refused(root, "build")


@pytest.mark.parametrize(
    ("setting", "allowed"),
    [
        ("shocks.bad_loans = 101", "0 to 100"),
        ("shocks.bad_loans = -1", "0 to 100"),
        ("shocks.loss_given_default = 150", "0 to 100"),
        ("shocks.yields = 300", "0 to 50"),
        ("shocks.depreciation = -20", "0 to 500"),
        ("shocks.deposit_run = 120", "0 to 100"),
        ("minimum_capital = 100", "0 to 99"),
        ("bond_duration = -2", "0 to 100"),
    ],
)
def test_a_setting_outside_its_range_exits_2_giving_the_range(refused, tmp_path, setting, allowed):
    said = refused(folder(tmp_path, panel()[CORE], setting))
    assert f"banks.{setting.split()[0]}:" in said and f"from {allowed}" in said


def test_negative_capital_is_accepted(tmp_path):
    found = resilience(tmp_path, changed(LAST, capital=-8))
    assert found.test.start.banks["before"].min() == approx(-2)


def doubted(*arguments, **formulas):
    return [str(warning) for warning in resilience(*arguments, **formulas).warnings()]


@pytest.mark.parametrize(
    "key", ["capital", "bad_loans", "risk_weighted_assets", "deposits", "bonds", "profit"]
)
def test_an_account_in_thousands_beside_assets_in_units_is_doubted(tmp_path, key):
    [warning] = doubted(tmp_path, panel(), **{key: f"{key} / 1000"})
    assert f"banks.{key}" in warning and "slip of units" in warning


def test_a_fraction_for_a_percentage_is_doubted(tmp_path):
    [warning] = doubted(tmp_path, panel(), "minimum_capital = 0.08")
    assert "If you mean 8%, write 8." in warning


def test_a_bank_that_leaves_every_account_is_doubted_and_is_no_run(tmp_path):
    found = resilience(tmp_path, panel().drop(LAST))
    [warning] = found.warnings()
    assert "25.0% of assets in 2020Q3 and has no accounts for 2020Q4" in warning.message
    assert found.test.start.below.of == 2 and found.worst["deposit_run"].size == 0


def test_a_merged_bank_has_not_left(tmp_path):
    accounts = panel()[CORE]
    accounts.loc[("2020Q4", "River Union")] += accounts.loc[LAST]
    mergers = '[mergers]\n"Mountain Savings" = "River Union"'
    assert doubted(tmp_path, accounts.drop(LAST), mergers, **{key: f"merged({key})" for key in CORE}) == []


def test_a_row_of_totals_is_doubted(tmp_path):
    sheet = pd.concat([SHEET, SHEET.sum().to_frame("All banks").T])
    [warning] = doubted(tmp_path, panel(sheet=sheet))
    assert "If it is their total" in warning
