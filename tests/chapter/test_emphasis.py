"""What the chapter chooses to say, so that a true sentence does not mislead."""

import numpy as np
import pandas as pd
import pytest

from reporter.chapter.facts.quantities import Quantity
from reporter.outputs.wording.filters import noun
from reporter.pipeline import build
from tests.banks.support import CORE, SHEET, folder, panel
from tests.chapter.test_wording import CALM, CRISIS, end_with, tile
from tests.small_report import MONTHS, QUARTERS
from tests.support import chapter_of, define, edit, page_text, set_values, words_of, write

pytestmark = pytest.mark.usefixtures("no_replay")


def add_series(root, name, values, index, settings=""):
    write(root / f"data/{name}.csv", pd.DataFrame({name: values}, index).rename_axis("period").to_csv())
    define(root, f'[series.{name}]\nfile = "{name}.csv"\ncolumn = "{name}"\n{settings}')


def growing(index, rate, noise):
    return 100 * np.exp(np.cumsum(np.random.default_rng(1).normal(rate, noise, len(index))))


def test_the_overview_leads_with_a_series_that_no_index_uses(tiny):
    end_with(tiny, CALM, CALM)
    reserves = growing(MONTHS, 0, 0.01)
    reserves[-12:] = reserves[-13] * np.linspace(0.95, 0.5, 12)
    add_series(tiny, "reserves", reserves, MONTHS, 'label = "Reserves"\nunit = "US$ million"')
    add_series(tiny, "money", growing(MONTHS, 0.05, 0.005), MONTHS, 'label = "Money"\nunit = "US$ million"')
    first, *rest = chapter_of(tiny).key_messages
    assert "reserves fell" in first.partition(".")[0] and "money" not in " ".join([first, *rest]).lower()


@pytest.mark.parametrize(("index", "back"), [(QUARTERS, 5), (pd.period_range("2012", "2020", freq="Y"), 2)])
def test_a_fall_in_gdp_is_always_told(tiny, index, back):
    gdp = growing(index, 0.01, 0.03)
    gdp[-1] = 0.99 * gdp[-back]
    add_series(tiny, "real_gdp", gdp, index)
    assert "Real GDP fell 1.0% over the year." in " ".join(chapter_of(tiny).key_messages)


def test_a_fall_within_the_quarter_is_the_news(tiny):
    days = pd.period_range("2012-01-01", "2020-12-31", freq="D")
    shares = pd.Series(growing(days, 0, 0.002), days)
    shares["2020-10-01":] = shares["2020-09-30"] * (0.8 + 0.2 * np.abs(np.linspace(-1, 1, 92)))
    write(tiny / "data/daily.csv", shares.rename("shares").rename_axis("day").to_csv())
    edit(tiny / "data/report.toml", '"monthly.csv", column = "shares"', '"daily.csv", column = "shares"')
    edit(tiny / "data/report.toml", "-pct(shares)", "-pct(month_end(shares))")
    assert "November 2020, share prices had fallen 20% within the quarter" in words_of(chapter_of(tiny))


def test_stress_is_not_said_to_ease_while_prices_fall_further(tiny):
    end_with(tiny, CALM, (0.9, 12, 0.5))
    set_values(tiny / "data/monthly.csv", "spread", {"2020-11": 19})
    stress = tile(chapter_of(tiny), "stress")
    assert stress.grade >= 4 and "was lower" not in stress.text


def with_credit(root, prices):
    add_series(root, "credit", np.linspace(60, 130, 36) + np.sin(np.arange(36)), QUARTERS)
    add_series(root, "houses", prices, QUARTERS)
    define(root, '[credit_gap]\nformula = "credit"\nreal_house_prices = "houses"')


def test_a_bust_is_not_low_risk(tiny):
    with_credit(tiny, 100 * np.exp(np.r_[np.linspace(0, 0.7, 26), np.linspace(0.66, 0.2, 10)]))
    chapter = chapter_of(tiny)
    assert tile(chapter, "credit").statement == "A credit boom is unwinding."
    assert "a credit boom is unwinding" in chapter.subject and "subdued" not in words_of(chapter)


def test_the_odds_of_a_crisis_are_left_out_during_one(tiny):
    with_credit(tiny, 100 * np.exp(np.linspace(0, 1, 36)))
    set_values(tiny / "data/monthly.csv", "spread", {"2013-06": 9})
    end_with(tiny, CALM, CALM)
    assert "followed by a banking crisis" in words_of(chapter_of(tiny), "early-warning")
    end_with(tiny, CALM, (9, 25, 9))
    chapter = chapter_of(tiny)
    assert "followed by a banking crisis" not in words_of(chapter, "early-warning") + str(
        chapter.key_messages
    )


def test_a_depreciation_is_not_called_lending(tiny):
    with_credit(tiny, 100 * np.exp(np.linspace(0, 1, 36)))
    end_with(tiny, CALM, (*CRISIS[:2], 60))
    define(tiny, '[formulas]\nusd = "dollar"')
    assert "swells debts in it with no new lending" in tile(chapter_of(tiny), "credit").text


def test_totals_say_nothing_of_single_banks_and_a_constant_sets_no_record(tmp_path):
    totals = {key: f"total({key})" for key in CORE}
    chapter = chapter_of(folder(tmp_path, panel(24, SHEET[CORE]), "minimum_capital = 12", **totals))
    assert tile(chapter, "banks").statement == "The banking system was short of capital."
    text = words_of(chapter, "banking", "resilience")
    assert not any(words in text for words in ("Some banks", "a tenth", "lowest", "highest"))
    assert "Unchanged since 2015" in text


def test_a_report_with_no_accounts_says_what_a_stress_test_needs(small):
    chapter = chapter_of(small)
    assert "There is no stress test" in tile(chapter, "banks").text
    assert "It needs banks’ assets, capital, loans and bad loans" in words_of(chapter, "banking")


@pytest.mark.usefixtures("no_layout")
def test_what_has_no_finding_gives_up_its_space_unless_the_analyst_comments(small):
    site, heading = build(small).site, "How far they move together"
    assert (site / "index.html").read_text(encoding="utf-8").count('<div class="tile">') == 2
    assert "There is no reliable forecast." in page_text(site / "index.html")
    body, annex = site / "04-common-exposure.html", site / "06b-details.html"
    assert heading not in page_text(body) and heading in page_text(annex)
    write(small / "content/2020Q4/absorption.md", "We watch this closely.")
    build(small)
    assert heading in page_text(body) and "We watch this closely." in page_text(body)


def test_commentary_and_the_chapter_agree_on_what_moved(small):
    for quarter in QUARTERS[-12:]:
        chapter = chapter_of(small, str(quarter))
        for name, short in (("jfsi", "JFSI"), ("ciss", "CISS"), ("afsi", "AFSI")):
            moved = chapter.live[name]["moved"].startswith(("rose", "fell"))
            assert moved != (f"The {short} changed little" in words_of(chapter))


def test_money_and_labels():
    assert str(Quantity(-2.1, 1, "US$ million")) == "−US$2.1 million"
    assert noun("Real exchange rate (a rise is a depreciation)", {"real"}) == "the real exchange rate"
    assert noun("Bond yield (10-year)", {"bond"}) == "the bond yield (10-year)"
