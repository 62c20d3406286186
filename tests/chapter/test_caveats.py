"""Trouble in the data reaches the reader and the build's warnings."""

import re
import shutil

import pandas as pd
import pytest

from reporter.commands.checkup import checkup
from reporter.pipeline import build
from tests.banks.support import folder, panel
from tests.chapter.test_wording import CALM, end_with, tile
from tests.shared import SHARED_CASES, needs_cases
from tests.support import chapter_of, checked, define, message_of, page_text, set_values, words_of, write

pytestmark = pytest.mark.usefixtures("no_replay", "no_layout")


@pytest.fixture
def case(tmp_path):
    def copy(name):
        shutil.copytree(SHARED_CASES / "reports" / name, tmp_path / name, copy_function=shutil.copyfile)
        return tmp_path / name

    return copy


def about_the_data(warnings):
    return [str(each) for each in warnings if "confidentiality.key" not in str(each)]


@needs_cases
@pytest.mark.parametrize(
    ("name", "reader", "analyst"),
    [
        ("failed-bank", "One bank is missing", "Yarrow Mutual held 18.6%"),
        ("merger-late", "One bank is missing", "merged into Quokka Savings, whose assets have not risen"),
        ("late-rwa", "Risk-weighted assets end in 2025Q3", "They end in 2025Q3, before"),
        ("one-bank-units", "in the wrong units", "Yarrow Mutual has risk-weighted assets of 0.07%"),
        ("devaluation", "cannot show the size of one market’s move", "the US dollar rose 100%"),
        ("closed-exchange-flat", "Share prices did not move after June 2025", "The last 7 values are all"),
        ("redenomination", "changes scale in November 2025", "If the currency was redenominated, convert"),
        ("hyperinflation", "inflation lifts the ratio", "Divide by four times the quarter’s own GDP"),
    ],
)
def test_the_overview_the_email_and_the_build_tell_of_it(case, name, reader, analyst):
    root = case(name)
    write(root / "content/2025Q4/overview.md", "---\nmode: replace\n---\nOur own words.")
    built = build(root)
    email = message_of((built.output / "summary.eml").read_bytes())
    bodies = [" ".join(email.get_body((kind,)).get_content().split()) for kind in ("plain", "html")]
    assert all(reader in text for text in [page_text(built.site / "index.html"), *bodies])
    assert analyst in " ".join(built.warnings) and "Yarrow" not in "".join(bodies)
    assert set(map(str, checkup(root).warnings)) <= set(built.warnings)
    assert not re.search(r"were (unusually )?calm|Stress was low|Banks were sound", words_of(built.chapter))


@needs_cases
@pytest.mark.parametrize(("name", "count"), [("merger-noise", 0), ("merger-late", 1), ("failed-bank", 1)])
def test_a_bank_that_leaves_gets_one_warning_and_a_merger_none(case, name, count):
    assert len(about_the_data(checked(case(name)).warnings)) == count


@needs_cases
@pytest.mark.parametrize("name", ["failed-bank", "late-rwa"])
def test_an_insolvent_bank_is_not_hidden_by_what_is_missing(case, name):
    assert tile(chapter_of(case(name)), "banks").grade >= 4


@needs_cases
def test_the_evidence_is_of_the_verdicts_period(case):
    root = case("stale-credit")
    prices = pd.read_csv(root / "data/q.csv", index_col=0)["house"]
    cpi = pd.read_csv(root / "data/m.csv", index_col=0)["cpi"]
    real = prices["2023Q4"] / cpi["2023-10":"2023-12"].mean()
    change = 100 * (real / (prices["2020Q4"] / cpi["2020-10":"2020-12"].mean()) - 1)
    chapter = chapter_of(root)
    assert (
        f"In the three years to 2023Q4, real house prices rose {change:.1f}%" in tile(chapter, "credit").text
    )
    assert "risk from credit was low in 2023Q4" in chapter.subject


def test_late_risk_weights_are_carried_forward_bank_by_bank(tmp_path):
    accounts = panel(3)
    accounts.loc["2020Q4", "risk_weighted_assets"] = None
    accounts.loc[("2020Q4", "Harbour Trust"), ["assets", "capital"]] = 1250, 10
    found = checked(folder(tmp_path, accounts), "2020Q4").resilience
    # Harbour Trust's weight was 0.8, so it has 1,000 beside the others' 400 and 300.
    assert found.test.start.before == pytest.approx(100 * (10 + 32 + 45) / 1700)


def test_a_failed_bank_counts_for_a_year(tmp_path):
    accounts = panel(7)
    accounts.loc[("2019Q3", "Mountain Savings"), "capital"] = -5
    periods, banks = (accounts.index.get_level_values(level) for level in (0, 1))
    root = folder(tmp_path, accounts[(banks != "Mountain Savings") | (periods <= "2019Q3")])
    banks = tile(chapter_of(root, "2020Q3"), "banks")
    assert banks.grade == 4 and "It was short of capital then" in banks.caveat
    assert not tile(chapter_of(root, "2020Q4"), "banks").caveat


def test_a_low_grade_within_a_known_episode_is_not_called_calm(tiny):
    end_with(tiny, (0.95, 0, 0.7), CALM)
    assert not chapter_of(tiny).warnings
    define(tiny, '[[episodes]]\nlabel = "Debt exchange"\nstart = "2020-12"\nend = "2021-02"')
    chapter = chapter_of(tiny)
    assert "(Debt exchange), which these indices do not show" in tile(chapter, "stress").text
    assert "in doubt" in chapter.subject and "Debt exchange" in chapter.warnings[0]
    assert "known episodes of stress: Debt exchange." in chapter.figures()["stress_verdict"].note


def test_a_dip_of_one_month_in_a_smooth_series_is_a_warning_of_the_build(tiny):
    dollar = pd.read_csv(tiny / "data/monthly.csv", index_col=0)["dollar"]
    set_values(tiny / "data/monthly.csv", "dollar", {"2015-09": round(0.8 * dollar["2015-09"], 4)})
    assert re.search('"dollar", 2015-09: .* for one month', build(tiny).warnings[0])


def test_a_failed_bank_is_not_hidden_by_a_merger_that_the_accounts_do_not_show(tmp_path):
    accounts = panel(3).drop(("2020Q4", "Mountain Savings"))
    accounts.loc[("2020Q3", "Mountain Savings"), "capital"] = -5
    merged = {key: f"merged({key})" for key in accounts if key != "bond_duration"}
    root = folder(
        tmp_path, accounts, '[mergers]\n"Mountain Savings" = "Harbour Trust"', bond_duration=3.0, **merged
    )
    banks = tile(chapter_of(root), "banks")
    assert banks.grade == 4 and "It was short of capital then" in banks.caveat


@pytest.mark.parametrize("late", [["bad_loans"], ["bad_loans", "risk_weighted_assets"]])
def test_newer_capital_sets_the_grade_and_its_date(tmp_path, late):
    accounts = panel(3)
    accounts.loc["2020Q4", late] = None
    accounts.loc[("2020Q4", "Harbour Trust"), "capital"] = -50
    banks = tile(chapter_of(folder(tmp_path, accounts), "2020Q4"), "banks")
    assert "holds the report at 2020Q3" in str(checked(tmp_path).warnings)
    assert (banks.grade, banks.statement) == (4, "Some banks were short of capital.")
    assert "whole only to 2020Q3" in banks.caveat


def test_an_estimated_quarter_that_is_not_whole_gives_way_to_the_last(tmp_path):
    accounts = panel(3)
    accounts.loc["2020Q4", "risk_weighted_assets"] = None
    accounts.loc[("2020Q4", "River Union"), "bonds"] = None
    assert str(checked(folder(tmp_path, accounts), "2020Q4").resilience.accounts.period) == "2020Q3"


def test_a_stuck_series_casts_no_doubt_on_a_crisis(tiny):
    end_with(tiny, CALM, (CALM[0], 40, 30))
    chapter = chapter_of(tiny)
    assert "did not move" in tile(chapter, "stress").text and chapter.subject.endswith("(grade 5 of 5)")
