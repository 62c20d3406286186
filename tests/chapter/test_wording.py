"""What the chapter says in a calm quarter, a crisis, a recovery, and when little is known."""

import re

import pandas as pd
import pytest

from reporter.chapter import words
from reporter.chapter.facts.quantities import Quantity, beside, move
from reporter.outputs.templates import Templates
from tests.small_report import make
from tests.support import chapter_of, define, edit, quarters, set_values, words_of, write

pytestmark = pytest.mark.usefixtures("no_replay")
CALM, CRISIS = (0.9, -1, 0.5), (3, 25, 9)


def end_with(root, september, december):
    """Sets the two months to a spread, a fall in share prices and a move in the dollar, in per cent.

    The two between them are calm.
    """
    path, months = root / "data/monthly.csv", ("2020-09", "2020-10", "2020-11", "2020-12")
    for month, (spread, fall, rise) in zip(months, (september, CALM, CALM, december), strict=True):
        before = pd.read_csv(path, index_col=0).loc[str(pd.Period(month) - 1)]
        for column, value in (
            ("spread", spread),
            ("shares", before["shares"] * (1 - fall / 100)),
            ("dollar", before["dollar"] * (1 + rise / 100)),
        ):
            set_values(path, column, {month: value})


def tile(chapter, name):
    return next(each for each in chapter.tiles if each.id == name)


def test_a_calm_quarter_has_four_tiles_and_a_few_messages(tiny):
    end_with(tiny, (0.95, 0, 0.7), CALM)
    chapter = chapter_of(tiny)
    assert chapter.subject == "Financial stress is low (grade 2 of 5)"
    assert [(each.id, each.grade) for each in chapter.tiles] == [
        ("stress", 2),
        ("banks", None),
        ("credit", None),
        ("outlook", None),
    ]
    assert tile(chapter, "stress").statement == "Markets were calm."
    assert 3 <= len(chapter.key_messages) <= 5


def test_a_crisis_is_told_in_prices(tiny):
    end_with(tiny, CALM, CRISIS)
    shares = pd.read_csv(tiny / "data/monthly.csv", index_col=0)["shares"]
    chapter = chapter_of(tiny)
    stress = tile(chapter, "stress")
    assert (stress.grade, stress.change) == (5, "▲ Up from 2")
    assert stress.statement == "Stress was the highest on record."
    fall = round(100 - 100 * shares["2020-12"] / shares["2020-09"])
    assert f"share prices fell {fall}%" in " ".join(chapter.key_messages).lower()
    assert "December 2020 sets the index’s scale" in words_of(chapter, "market-stress")


def test_a_recovery(tiny):
    end_with(tiny, (1, 30, 1), (1, -5, 1))
    stress = tile(chapter_of(tiny), "stress")
    assert (stress.grade, stress.change) == (4, "▼ Down from 5") and "falls by only one" in stress.text


def test_a_crash_that_eases_within_the_quarter_is_still_a_crisis(tiny):
    end_with(tiny, CALM, CALM)
    set_values(tiny / "data/monthly.csv", "spread", {"2020-11": 9})
    chapter = chapter_of(tiny)
    assert chapter.grades[0].grade == 2 and chapter.headline.grade >= 4
    assert "It peaked in November, and was lower in December." in tile(chapter, "stress").text


def test_a_first_edition_and_indices_that_are_not_yet_available(small):
    chapter = chapter_of(small, "2014Q4")
    assert "No earlier edition has been published" in words_of(chapter, "revisions")
    assert "cannot be given yet. It needs 36 months of data and has 35." in words_of(chapter, "market-stress")
    assert [row.grade_text for row in chapter.grades][::2] == ["Not yet available", "Too short to grade"]
    early = chapter_of(small, "2012Q2")
    assert (early.headline, early.subject) == (None, "No grade is available yet")


def test_without_a_verdict_the_first_graded_index_leads(tmp_path):
    path = make(tmp_path, only=["afsi"]) / "data/report.toml"
    write(path, re.sub(r', role = "\w+"', "", path.read_text(encoding="utf-8")).replace("soundness", "other"))
    chapter = chapter_of(tmp_path, "2020Q4")
    assert (chapter.headline.id, chapter.headline.grade) == ("afsi", chapter.grades[0].grade)
    assert chapter.subject.startswith("Risk on the aggregate financial stability index is")


def test_indices_that_disagree_are_said_to_and_why(small):
    end_with(small, CALM, (0.7, -6, 15))
    chapter = chapter_of(small)
    text = words_of(chapter, "market-stress")
    assert "the JFSI is at grade 5, and the CISS at grade 1" in text
    assert "“Dollar movement” did most to lift the JFSI." in text


def test_an_index_that_rises_while_banks_weaken_is_explained(small):
    define(
        small,
        '[afsi.groups.world]\nprices = { formula = "quarter_end(spread)", label = "Inflation", sign = "-" }',
    )
    set_values(small / "data/monthly.csv", "spread", {"2020-09": 3, "2020-12": 0.2})
    for column, values in (("npl", (3.2, 3.5)), ("capital", (10, 9.5))):
        set_values(small / "data/quarterly.csv", column, dict(zip(("2020Q3", "2020Q4"), values, strict=True)))
    text = words_of(chapter_of(small), "banking")
    assert "They weakened on the quarter" in text and "It moved against the banks’ own ratios" in text
    assert "The main reason lies outside those ratios: inflation dropped" in text


@pytest.mark.parametrize(
    ("beta", "named"),
    [("beta(spread, spread)", False), ('spread * beta(spread, spread, 3, "variance")', True)],
)
def test_the_papers_beta_is_never_given_as_a_cause(tiny, beta, named):
    end_with(tiny, CALM, (4, -1, 0.5))
    edit(tiny / "data/report.toml", '{ formula = "spread"', f"{{ formula = '{beta}'")
    chapter = chapter_of(tiny)
    assert ("money-market spread" in tile(chapter, "stress").text) == named
    assert ("rises in rallies" in words_of(chapter, "details")) != named


def test_a_grade_that_rests_on_one_variable(tiny):
    end_with(tiny, CALM, (4, -1, 0.5))
    assert "not robust: it would be 2 without the money-market spread" in words_of(chapter_of(tiny))


def test_the_longest_bar_is_named_on_either_side_of_zero(tiny):
    end_with(tiny, CALM, (1.05, -12, 0.8))
    title = chapter_of(tiny).exhibits()["jfsi_contributions"].title
    assert title == "“Share price decline” weighs most on the level, and holds it down"


def test_a_slow_indicator_shows_its_period_and_goes_stale(small):
    set_values(small / "data/quarterly.csv", "npl", dict.fromkeys(["2020Q2", "2020Q3", "2020Q4"]))
    assert chapter_of(small, "2020Q3").grades[2].period == "2020Q1"
    chapter = chapter_of(small)
    assert chapter.grades[2].period == "2020Q1, stale"
    assert "the reading is stale" in words_of(chapter, "banking")
    assert "in 2020Q1" in tile(chapter, "banks").statement


def test_an_override_shows_both_grades_and_the_reason(tiny):
    end_with(tiny, (0.95, 0, 0.7), CALM)
    overrides = (
        '[jfsi]\ngrade = 3\nreason = "Thin."\n[verdicts.stress]\ngrade = 4\nreason = "Markets were shut."'
    )
    write(tiny / "content/2020Q4/grades.toml", overrides)
    chapter = chapter_of(tiny)
    assert chapter.grades[0].grade_text == "3 Moderate (calculated: 2)"
    stress = tile(chapter, "stress")
    assert (stress.grade, chapter.subject) == (
        4,
        "Financial stress is high (grade 4 of 5, set by the analyst)",
    )
    assert stress.statement == "The analyst sets the grade for stress at 4 (high)."
    assert re.match(r"The calculation gives grade 2.*Markets were shut", stress.text)


def test_a_composite_has_its_own_name_and_an_override_counts(small):
    define(
        small,
        '[composites.housing]\nname = "Housing"\nrise = "risk"\nsmoothing = 1600\n'
        'components.a = { formula = "npl", label = "Australian arrears", seasonally_adjusted = true }',
    )
    write(small / "content/2020Q4/grades.toml", '[housing]\ngrade = 1\nreason = "A break in the series."')
    set_values(small / "data/quarterly.csv", "npl", {"2020Q4": 9})
    chapter = chapter_of(small)
    text = words_of(chapter)
    assert "HOUSING" not in text and "australian" not in text
    assert "No early-warning composite is at grade 4 or 5. That counts the analyst’s grades." in text
    assert "early-warning measure" not in " ".join(chapter.key_messages)


def test_a_clipped_index_says_so(tiny):
    end_with(tiny, CRISIS, CRISIS)
    define(tiny, '[jfsi]\nreference_period = ["2013-01", "2018-12"]')
    assert "clipped at the limit of its scale" in words_of(chapter_of(tiny), "market-stress")


@pytest.mark.parametrize(
    ("made", "expected"),
    [
        (words.number(-0.004), "0.00"),
        (words.number(-1234.5, 1), "−1,234.5"),
        (words.signed(0.004), "0.00"),
        (words.number(float("nan")), "–"),
        (words.p_value(0.0499), "0.049"),
        (words.chance(0), "under 1%"),
        (Quantity(3.04, 1, "per cent of loans"), "3.0% of loans"),
        (Quantity(1250, 0, "J$ million"), "J$1,250 million"),
        (beside(9.96, 10, 1), "9.96"),
        (move(quarters({"x": [0.306, 0.5, 0.306, 0.314]})["x"], digits=2).way, "flat"),
    ],
)
def test_numbers(made, expected):
    assert str(made) == expected


@pytest.mark.parametrize(
    ("label", "expected"),
    [
        ("Interest spread", "the interest spread"),
        ("Credit-to-GDP gap", "the credit-to-GDP gap"),
        ("US inflation", "US inflation"),
        ("Bank A", "Bank A"),
        ("Australian dollar", "the Australian dollar"),
        ("Bank of Ghana rate", "Bank of Ghana rate"),
        ("Dollar index, nominal", "the dollar index (nominal)"),
    ],
)
def test_a_label_inside_a_sentence(tmp_path, label, expected):
    write(tmp_path / "chapter/x.md.j2", "{{ label|noun }}")
    assert Templates(tmp_path).render("chapter/x.md.j2", label=label) == expected
