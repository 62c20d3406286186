"""What the chapter says in a calm quarter, a crisis, a recovery, and when little is known."""

import re

import pandas as pd
import pytest

from reporter.chapter import words
from tests.small_report import MONTHS
from tests.support import chapter_of, define, edit, set_values, write


def end_with(root, september, december):
    """Sets the two months to a spread, a fall in share prices and a move in the dollar, in per cent."""
    path = root / "data/monthly.csv"
    for month, (spread, fall, move) in (("2020-09", september), ("2020-12", december)):
        before = pd.read_csv(path, index_col=0).loc[str(pd.Period(month) - 1)]
        for column, value in (
            ("spread", spread),
            ("shares", before["shares"] * (1 - fall / 100)),
            ("dollar", before["dollar"] * (1 + move / 100)),
        ):
            set_values(path, column, {month: value})


def prose(chapter, section=None):
    sections = [each for each in chapter.sections if section in (None, each.id)]
    parts = [part for each in sections for part in each.parts]
    texts = [*(t for each in sections for t in each.lead), *(t for part in parts for t in part.text)]
    return " ".join([*texts, *(exhibit.title for part in parts for exhibit in part.exhibits)])


CALM, CRISIS = (0.9, -1, 0.5), (3, 25, 9)


def test_a_calm_quarter(tiny):
    end_with(tiny, (0.95, 0, 0.7), CALM)
    chapter = chapter_of(tiny)
    assert chapter.headline.statement == "Financial stress is low"
    assert "grade 2 of 5, the same as a quarter earlier" in chapter.headline.detail[0]
    assert chapter.headline.detail[1].startswith(
        "The grade holds under each weighting and without any one variable"
    )
    assert "No stress episode is under way" in prose(chapter)
    assert 3 <= len(chapter.key_messages) <= 5


def test_a_crisis(tiny):
    end_with(tiny, CALM, CRISIS)
    chapter = chapter_of(tiny)
    assert chapter.headline.statement == "Financial stress is significant"
    assert "up from grade 2 (low)" in chapter.headline.detail[0]
    assert "This month sets the index’s scale" in chapter.headline.detail[0]
    assert chapter.key_messages[0].startswith("The JFSI rose to 1.00 in December 2020, from −0.")
    assert "more stress from" in chapter.key_messages[0]
    assert "the highest reading since the series began in February 2012" in prose(chapter)


def test_a_recovery(tiny):
    end_with(tiny, (1, 30, 1), (1, -5, 1))
    chapter = chapter_of(tiny)
    assert re.search(r"down from grade 5 \(significant\)", chapter.headline.detail[0])
    assert "The JFSI fell" in chapter.key_messages[0]
    assert "less stress from the share price decline" in chapter.key_messages[0]
    assert "sets the index’s scale" not in prose(chapter)


def test_an_unchanged_reading(tiny):
    end_with(tiny, CALM, (0.9001, -1, 0.5))
    chapter = chapter_of(tiny)
    assert chapter.key_messages[0].startswith("The JFSI was unchanged at")
    assert not re.search("rose|fell|push", prose(chapter, "market-stress"))


def test_a_first_edition_and_indices_that_are_not_yet_available(small):
    chapter = chapter_of(small, "2014Q4")
    assert "No earlier edition has been published" in prose(chapter, "revisions")
    assert "is not yet available. It needs 36 months of data and has 35." in prose(chapter, "market-stress")
    assert [row.grade_text for row in chapter.grades][::2] == ["Not yet available", "Too short to grade"]
    assert chapter.headline.id == "ciss"
    assert chapter_of(small, "2012Q2").headline is None


def test_a_grade_that_rests_on_one_variable(tiny):
    end_with(tiny, CALM, (4, -1, 0.5))
    assert "not robust: it would be 2 without the money-market spread" in chapter_of(tiny).headline.detail[1]


@pytest.mark.parametrize(
    ("beta", "caveat"),
    [("beta(spread, spread)", True), ('spread * beta(spread, spread, 3, "variance")', False)],
)
def test_the_papers_beta_is_named_with_its_caveat(tiny, beta, caveat):
    end_with(tiny, CALM, (4, -1, 0.5))
    edit(tiny / "data/report.toml", '{ formula = "spread"', f"{{ formula = '{beta}'")
    assert ("rises in rallies" in chapter_of(tiny).key_messages[0]) == caveat


def test_a_slow_indicator_shows_its_period_and_goes_stale(small):
    set_values(small / "data/quarterly.csv", "npl", dict.fromkeys(["2020Q2", "2020Q3", "2020Q4"]))
    assert chapter_of(small, "2020Q3").grades[2].period == "2020Q1"
    chapter = chapter_of(small)
    assert chapter.grades[2].period == "2020Q1, stale"
    assert "the reading is stale" in prose(chapter, "banking")


def test_an_override_shows_both_grades_and_the_reason(tiny):
    end_with(tiny, CALM, CALM)
    write(tiny / "content/2020Q4/grades.toml", 'jfsi = { grade = 4, reason = "Markets were shut." }')
    chapter = chapter_of(tiny)
    assert chapter.grades[0].grade_text == "4 High (calculated: 2)"
    assert re.search(
        r"analyst sets grade 4.*calculation gives grade 2.*Markets were shut", chapter.headline.detail[0]
    )


def test_a_peak_inside_the_quarter_reaches_the_first_page(tiny):
    end_with(tiny, CALM, CALM)
    set_values(tiny / "data/monthly.csv", "spread", {"2020-11": 9})
    detail = chapter_of(tiny).headline.detail[0]
    assert (
        "peak was 1.00, in November 2020, at grade 5" in detail
        and "November 2020 sets the index’s scale" in detail
    )


def test_a_clipped_index_says_so(tiny):
    end_with(tiny, CRISIS, CRISIS)
    define(tiny, '[jfsi]\nreference_period = ["2013-01", "2018-12"]')
    chapter = chapter_of(tiny)
    assert "clipped at the limit of its scale" in chapter.headline.detail[0]
    assert "equals the highest reading" in prose(chapter) and "depends most" not in prose(chapter)


def test_a_forecast_from_stale_data_is_not_offered_as_an_outlook(small):
    define(small, "[models.afsi_forecast]")
    set_values(small / "data/quarterly.csv", "npl", dict.fromkeys(["2020Q1", "2020Q2", "2020Q3", "2020Q4"]))
    assert "would lie wholly in the past" in prose(chapter_of(small), "outlook")


def test_few_episodes_are_called_thin_evidence(tiny):
    define(tiny, f'[[episodes]]\nlabel = "Run"\nstart = "{MONTHS[80]}"\nend = "{MONTHS[85]}"')
    assert "With no more than one episode behind any score, the evidence is thin" in prose(
        chapter_of(tiny), "track-record"
    )


@pytest.mark.parametrize(
    ("made", "expected"),
    [
        (words.number(-0.004), "0.00"),
        (words.number(-1234.5, 1), "−1,234.5"),
        (words.signed(0.004), "0.00"),
        (words.number(float("nan")), "–"),
        (words.moved(0.314, 0.306), "was unchanged at 0.31"),
        (words.moved(0.316, 0.314), "was unchanged at 0.32"),
        (words.moved(0.2, 0.3), "fell to 0.20 from 0.30"),
        (words.p_value(0.0499), "0.049"),
        (words.chance(0), "under 1%"),
        (words.noun("Interest spread"), "the interest spread"),
        (words.noun("Credit-to-GDP gap"), "the credit-to-GDP gap"),
        (words.noun("US inflation"), "US inflation"),
        (words.noun("Bank A"), "Bank A"),
    ],
)
def test_numbers_and_labels(made, expected):
    assert made == expected
