"""The annex of the papers' descriptive tables, against figures taken straight from the data files."""

import re
import statistics
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from reporter.analysis import analyse
from reporter.chapter.annexes import papers
from reporter.chapter.annexes.papers import MOST_IN_A_MATRIX
from tests import small_report
from tests.support import checked, define, output, quarters, worded, words_of, write

MORE = """
[composites.cli.components]
shares = { formula = "quarter_end(shares)", label = "Share prices", seasonally_adjusted = true }

[composites.cci.components]
capital = { formula = "capital", label = "Capital", seasonally_adjusted = true }

[models]
growth = "pct(quarter_end(dollar))"

[models.growth_regression.drivers]
spread = { formula = "spread", label = "Spread" }

[models.vecm_npl]
formula = "npl"
label = "Bad loans"
composites = ["cli", "cci"]
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    root = small_report.make(tmp_path_factory.mktemp("papers") / "report", only=["jfsi", "absorption"])
    define(root, MORE)
    found = analyse(checked(root))
    return root, found, papers.facts(found), words_of(worded(found), "papers").replace("−", "-")


def test_the_stress_variables_statistics_and_correlations(report):
    root, _, found, words = report
    monthly = pd.read_csv(root / "data/monthly.csv")
    spread, decline = list(monthly["spread"][1:]), list(-100 * monthly["shares"].pct_change()[1:])
    sizes = [each(spread) for each in (statistics.mean, statistics.median, max, min, statistics.stdev)]
    assert f"Money-market spread | {' | '.join(f'{size:.2f}' for size in sizes)} |" in words
    label, correlations = found.stress.matrix.rows[4]
    assert (label, correlations[3]) == (
        "Share price decline",
        approx(statistics.correlation(spread, decline)),
    )
    assert sum(found.eigenvalues) == approx(3)


def test_the_models_variables(report):
    root, _, found, words = report
    bad = pd.read_csv(root / "data/quarterly.csv")["npl"]
    assert found.health[0].summaries[0].sizes[0].value == approx(statistics.mean(bad))
    assert [label for label, _ in found.regression.rows] == ["Real GDP growth", "Stress episode", "Spread"]
    assert "Bad loans, 2012Q1 to 2020Q4; 36 quarters" in words and "(3) Spread |" in words


def test_a_pair_of_composites_is_standardised(report):
    [(heading, chart)] = report[2].pairs.chart.panels.items()
    assert heading == "CLI and CCI"
    assert [*chart.lines.mean(), *chart.lines.std()] == approx([0, 0, 1, 1], abs=1e-9)


def test_banks_correlations_are_of_their_own_figures_under_aliases(report):
    root, _, found, words = report
    panel = pd.read_csv(root / "data/banks.csv").pivot(index="period", columns="bank", values="roa")
    expected = np.corrcoef(panel.loc[found.members[0].periods.astype(str)].T)[np.tril_indices(4, -1)]
    assert sorted(value for _, row in found.members[0].rows for value in row) == approx(sorted(expected))
    assert [name for name in (*small_report.BANKS, "Jamaica") if name in words] == []


def test_the_episodes_on_two_components_follow_their_own_shift(report):
    found = report[1]
    result = found.indices.results["absorption_roa"]
    table = quarters({"shift_1": [0, 1.1, 1.1, 0, 0], "shift_2": [1.2, 1, 0, 1.1, 1.3]})
    results = found.indices.results | {"absorption_roa": replace(result, table=table)}
    [each] = papers.facts(replace(found, indices=replace(found.indices, results=results))).fragility
    listed = [[list(run.astype(str)) for run in runs] for runs in (each.one, each.two)]
    assert listed == [[["2000Q2", "2000Q3"]], [["2000Q1"], ["2000Q4", "2001Q1"]]]


def test_a_large_panel_is_summed_up_in_a_sentence(tmp_path):
    root, size = small_report.make(tmp_path / "report", only=["absorption"]), MOST_IN_A_MATRIX + 1
    rows = pd.MultiIndex.from_product([small_report.QUARTERS, range(size)], names=["period", "bank"])
    panel = pd.DataFrame({"roa": np.random.default_rng(0).normal(size=len(rows))}, rows)
    write(root / "data/banks.csv", panel.rename("Bank {}".format, level="bank").to_csv(lineterminator="\n"))
    words = words_of(worded(analyse(checked(root))), "papers")
    assert f"The {size} members of the group" in words and "(1)" not in words


def test_the_example_has_everything_that_the_docs_map_the_papers_to(jamaica):
    docs = (Path(__file__).parents[2] / "docs/methods.md").read_text(encoding="utf-8")
    names = set(re.findall(r"`(\w[\w.]*)`", docs.partition("## Tables and figures of the papers")[2]))
    site = "".join(page.read_text(encoding="utf-8") for page in (jamaica / "site").glob("*.html"))
    present = {*re.findall(r'id="exhibit-(\w+)"', site), *(p.name for p in output(jamaica).glob("tables/*"))}
    assert len(names) > 50 and names - present == set()
