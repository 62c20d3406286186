"""The three verdicts and the policy rule, on cases worked by hand and on real data."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reporter.analysis import analyse
from reporter.assessment.verdicts.credit import CrisisRecord, credit_verdict
from reporter.assessment.verdicts.stress import stress_verdict
from reporter.commands.checkup import checkup
from reporter.commands.publish import publish
from reporter.pipeline import build
from tests.shared import needs_shared_data
from tests.support import (
    chapter_of,
    checked,
    define,
    edit,
    message_of,
    months,
    output,
    quarters,
    results,
    set_values,
    table,
    words_of,
    write,
)
from tests.validation import verdicts as validation


def stress_of(**indices):
    return stress_verdict(dict(months(indices).items()))


@pytest.mark.parametrize(("last", "expected"), [([0, 6, 0], 2), ([0, 0, 6], 6), ([3, 3, 3], 3)])
def test_a_quarter_reads_the_higher_of_its_mean_and_its_last_month(last, expected):
    values = np.r_[[-1, 1] * 18, last]
    made = stress_of(one=values, other=10 * values + 5)
    assert made.gauge.values.iloc[-1] == pytest.approx((expected - values.mean()) / values.std(ddof=1))


def test_stress_needs_36_months_and_uses_the_indices_that_have_them():
    assert stress_of(one=np.arange(35)) is None
    long, short = months({"x": np.arange(48)})["x"], months({"x": -np.arange(12)}, "2003-01")["x"]
    assert list(stress_verdict({"long": long, "short": short}).parts) == ["long"]


@given(st.integers(0, 1000), st.integers(-3, -1), st.floats(0.1, 50))
def test_a_crash_in_any_month_of_the_quarter_is_seen(seed, month, extra):
    values = np.random.default_rng(seed).standard_normal(60)
    values[month] = abs(values).max() + 8 + extra
    assert stress_of(one=values).gauge.grades.iloc[-1] >= 4


def test_the_credit_verdict_by_hand_and_on_its_edges():
    evidence = quarters({"gap": [14.8, 8.0, 1.2], "credit": [18.9, 12.1, np.nan], "household": [np.nan] * 3})
    made = credit_verdict({key: values.dropna() for key, values in evidence.items()}).gauge
    assert made.values.tolist() == pytest.approx([1, 0.5])
    assert made.grade_of(np.array([-0.5, 0, 0.5, 1, 1.01])).tolist() == [1, 2, 3, 4, 5]
    assert credit_verdict({"gap": evidence["gap"]}) is None


@pytest.fixture
def boom(tiny):
    """Calm markets, steady growth, and credit that has run ahead of its trend."""
    index = pd.period_range("2000Q1", "2020Q4", freq="Q")
    time = np.arange(len(index))
    columns = {"credit": 50 + np.sin(time) + 2.0 * (time - 70).clip(0), "real_gdp": 100 * 1.005**time}
    write(tiny / "data/credit.csv", pd.DataFrame(columns, index).rename_axis("period").to_csv())
    series = "".join(f'{name} = {{ file = "credit.csv", column = "{name}" }}\n' for name in columns)
    edit(tiny / "data/report.toml", "[series]\n", f"[series]\n{series}")
    define(tiny, '[credit_gap]\nformula = "credit"')
    set_values(
        tiny / "data/monthly.csv",
        "spread",
        {f"2020-{month:02d}": 0.6 + month / 100 for month in range(1, 13)},
    )
    return tiny


@pytest.mark.usefixtures("no_replay")
def test_a_boom_in_calm_times_gets_the_guide_and_the_frequencies_with_their_limits(boom):
    text = " ".join(chapter_of(boom).key_messages)
    assert "the Basel guide points to a capital buffer of 2.50%" in text
    assert (
        "19% of readings at grade 5" in text
        and "against 6%" in text
        and "no better than chance in emerging" in text
    )


@pytest.mark.parametrize(
    ("file", "column", "values", "reason"),
    [
        ("monthly", "spread", {"2020-03": 9}, "With stress high in 2020Q2,"),
        ("credit", "real_gdp", {"2020Q4": 100 * 1.005**79 * 0.98}, "With real GDP 2.0% lower in 2020Q4"),
    ],
)
def test_no_tightening_after_stress_or_in_a_recession(boom, file, column, values, reason):
    set_values(boom / f"data/{file}.csv", column, values)
    text = words_of(chapter_of(boom))
    assert reason in text and "buffers are released on signs of stress" in text
    assert "capital buffer of" not in text and "loan-to-value" not in text


def test_stress_more_than_a_year_ago_is_no_bar(boom):
    set_values(boom / "data/monthly.csv", "spread", {"2019-09": 9})
    assert analyse(checked(boom)).policy.may_tighten


@pytest.mark.parametrize("formula", ["credit / 1000", "credit * 1000"])
@pytest.mark.usefixtures("no_replay")
def test_a_slip_of_units_in_the_credit_ratio_is_a_warning(boom, formula):
    assert not checkup(boom).warnings
    edit(boom / "data/report.toml", 'formula = "credit"', f'formula = "{formula}"')
    assert "One outside 2% to 500% is a likely slip of units" in str(checkup(boom).warnings[0])


def test_a_late_market_and_a_late_indicator_are_warnings(small):
    late = '{ formula = \'since(abs(pct(dollar)), "2017-01")\', label = "Late" }'
    define(small, f"[ciss.markets.fx]\nlate = {late}\nearly = {{ formula = 'dollar', label = 'Early' }}")
    assert "keeps the whole fx market out until then" in str(checked(small).warnings[0])
    define(small, "".join(f"[ciss.markets.{key}]\nlate = {late.replace('Late', key)}\n" for key in "ab"))
    assert "most have no data before 2017-01" in str(checked(small).warnings[0])


@pytest.mark.usefixtures("no_layout")
def test_a_verdict_has_an_override_live_figures_revisions_and_a_record(tiny):
    write(tiny / "content/2020Q3/grades.toml", '[verdicts.stress]\ngrade = 5\nreason = "A bank failed."')
    edition = publish(tiny, "2020Q3").edition
    [row] = results(edition.path)["verdicts"]
    assert (row["id"], row["period"], row["grade"]) == ("stress", "2020Q3", 5) and row["computed_grade"] < 5

    write(tiny / "content/2020Q4/key-messages.md", "- Stress is at grade {{ verdicts.stress.grade }}.")
    built = build(tiny)
    [now] = results(built.output)["verdicts"]
    assert now["previous_grade"] == 5 and built.chapter.tiles[0].change == "▼ Down from override of 5"
    assert "down from last quarter’s override of 5" in words_of(built.chapter, "market-stress")
    assert any("has lapsed" in each and "[verdicts.stress]" in each for each in built.warnings)
    plain = message_of((built.output / "summary.eml").read_bytes()).get_body(("plain",)).get_content()
    assert f"- Stress is at grade {now['grade']}." in plain
    assert table(built.output, "verdicts").loc["2020Q3", "stress"] == pytest.approx(row["value"])
    assert table(built.output, "revisions_verdicts_stress").loc["2020Q3", "published"] == pytest.approx(
        row["value"]
    )


def test_the_us_example_in_and_before_the_crisis(united_states):
    at_the_time = table(output(united_states), "verdicts")
    assert at_the_time.loc["2008Q4", "stress_grade"] == 5 and at_the_time.loc["2008Q4", "banks_grade"] >= 4
    assert at_the_time.loc["2006Q4", "stress_grade"] <= 2


def test_real_crises_read_4_or_5(real_jamaica, real_united_states):
    jamaica, states = (table(output(root), "verdicts") for root in (real_jamaica, real_united_states))
    assert jamaica.loc[["2003Q1", "2008Q4"], "stress_grade"].min() >= 4
    assert states.loc["2020Q1", "stress_grade"] >= 4
    assert states.loc["2005Q1":"2005Q4", "credit_grade"].min() >= 4


@needs_shared_data
def test_a_sample_of_the_history_test():
    economies, crash, calm = validation.markets(), pd.Period("2008Q4"), pd.Period("2005Q2")
    for name in ("Australia", "India", "Sweden"):
        grades = validation.replayed(economies[name], [calm, crash])["verdict"]
        assert grades[crash] >= 4 > grades[calm]


@needs_shared_data
def test_the_crisis_record_that_the_report_quotes_is_recomputed():
    found, quoted = validation.crisis_record(), vars(CrisisRecord())
    for name in quoted.keys() - {"first_year", "last_year"}:
        half = 0.005 if name.startswith("auroc") else 0.5
        assert found[name] == pytest.approx(quoted[name], abs=half), name
    assert found["unwarned"] / found["crises"] == pytest.approx(1 / 3, abs=0.05)
