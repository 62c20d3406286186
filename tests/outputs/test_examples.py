"""The two examples and the two definitions on real data, each built in full."""

import re
import shutil
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

import reporter.examples
from reporter.definition.models import MODEL_IDS
from reporter.examples import simulation
from reporter.folder import Folder
from reporter.pipeline import build
from tests.shared import SHARED_DATA
from tests.support import (
    GRADE_NAMES,
    checked,
    grades,
    message_of,
    output,
    page_text,
    pdf_pages,
    printed_text,
    results,
    table,
    text_of,
)

REPORTS = ["jamaica", "united_states"]


def published(name, column):
    series = pd.read_csv(SHARED_DATA / "published" / f"{name}.csv", index_col=0, parse_dates=True)[column]
    return series.groupby(series.index.strftime("%Y-%m")).mean()


def measured(label, value):
    print(f"\n{label}: {value:.2f}", end=" ")
    return value


def test_the_committed_data_is_what_the_simulation_gives():
    for name, simulated in simulation.simulate().items():
        stored = pd.read_csv(Path(__file__).parents[2] / "data" / name, index_col=0).select_dtypes("number")
        np.testing.assert_allclose(stored, simulated[stored.columns], rtol=2e-3, atol=0.5)


def test_jamaica_has_every_indicator_model_and_table(jamaica):
    d, out = Folder(jamaica).materials().definition, output(jamaica)
    assert [table(out, f"{name}_inputs").shape[1] for name in ("jfsi", "ciss", "afsi")] == [6, 8, 19]
    assert {name: len(each.components) for name, each in d.composites.items()} == {
        "cli": 5,
        "cci": 5,
        "chs": 3,
        "ccs": 3,
        "cfi": 3,
        "cfm": 4,
        "ciee": 3,
    }
    assert list(table(out, "jfsi")) == ["equal", "pca", "market", "grade"]
    assert list(table(out, "ciss")) == ["ciss", "ciss_full_sample", "equity", "money", "fx", "bond"]
    assert list(table(out, "absorption_roa_inputs")) == [f"Bank {letter}" for letter in "ABCDEF"]
    assert list(table(out, "absorption_markets")) == ["ratio_1", "ratio_2", "shift_1", "shift_2"]
    assert "cfmi" in table(out, "composites")
    found = results(out)
    assert (found["quarter"], found["simulated"], len(found["grades"])) == ("2026Q3", True, 14)
    assert {name: model["status"] for name, model in found["models"].items()} == dict.fromkeys(
        MODEL_IDS, "estimated"
    )
    assert found["models"]["growth_regression"]["finding"] in ("slower", "faster", "none")
    assert found["models"]["afsi_forecast"] == {"status": "estimated", "reason": None}
    assert "X-13ARIMA-SEATS" in page_text(jamaica / "site/10-methods.html")


def test_everything_made_from_the_simulation_says_so(jamaica):
    out = output(jamaica)
    assert all("Simulated data" in page and "DRAFT" in page for page in pdf_pages(out / "report.pdf"))
    for path in [*(out / "charts").glob("*.svg"), *(jamaica / "site").glob("*.html")]:
        assert "Simulated data" in path.read_text(encoding="utf-8"), path
    assert all(
        "Simulated data" in sheet["A3"].value
        for sheet in openpyxl.load_workbook(out / "data.xlsx", read_only=True)
    )
    assert message_of((out / "summary.eml").read_bytes())["Subject"].startswith(
        "[DRAFT] [Simulated data] Jamaica, 2026Q3"
    )


def test_grades_and_headline_numbers_agree_in_every_output(jamaica):
    out = output(jamaica)
    message = message_of((out / "summary.eml").read_bytes())
    (first, page), home = pdf_pages(out / "report.pdf")[2:4], page_text(jamaica / "site/index.html")
    plain, html = (
        message.get_body(("plain",)).get_content(),
        text_of(message.get_body(("html",)).get_content()),
    )
    book = openpyxl.load_workbook(out / "data.xlsx", read_only=True)
    sheet = {row[0]: row for row in book["Grades"].iter_rows(min_row=6, values_only=True)}
    for name, row in grades(out).items():
        digits = 1 if name == "credit_gap" else 2
        label, value = re.escape(row["name"]), f"{row['value']:.{digits}f}".replace("-", "−")
        grade = f"{row['grade']} {GRADE_NAMES[row['grade']]}"
        for text in (page, home):
            assert re.search(rf"{label} ?(Sep 2026|{row['period']}) ?{value} ?\S+ ?{grade}", text), name
        assert sheet[row["name"]][2:6] == (
            pytest.approx(row["value"]),
            row["grade"],
            GRADE_NAMES[row["grade"]],
            row["previous_grade"],
        )
    topics = {"stress": "Financial stress", "credit": "Risk from credit", "banks": "Risk to banks"}
    for verdict in results(out)["verdicts"]:
        topic, grade, name = topics.pop(verdict["id"]), verdict["grade"], GRADE_NAMES[verdict["grade"]]
        assert all(f"{grade} {name} {topic}" in text for text in (home, html))
        assert topic in first and re.search(f"{grade} ?{name}", first)
        assert f"{topic}: grade {grade} of 5 ({name.lower()})" in plain
        assert f"{topic} is {name} (grade {grade}".lower() in message["Subject"].lower()
    assert not topics
    lead = grades(out)["jfsi"]
    assert table(out, "jfsi").iloc[-1][["equal", "grade"]].tolist() == [lead["value"], lead["grade"]]
    assert list(book["JFSI"].values)[-1][:2] == (datetime(2026, 9, 30), pytest.approx(lead["value"]))
    assert next(message.iter_attachments()).get_content() == (out / "report.pdf").read_bytes()


@pytest.mark.parametrize("quarter", ["2009Q1", "2017Q2"])
def test_the_replay_equals_a_report_for_that_quarter(jamaica, quarter):
    replayed, then = table(output(jamaica), "track_record").loc[quarter], checked(jamaica, quarter).gauges
    for name in (
        "jfsi",
        "ciss",
        "afsi",
        "credit_gap",
        "absorption_roa",
        "absorption_nim",
        "absorption_markets",
    ):
        assert replayed[name] == pytest.approx(
            then[name].values.iloc[-1] if name in then else np.nan, abs=1e-12, nan_ok=True
        )


@pytest.mark.usefixtures("no_layout")
def test_the_replay_equals_the_results_of_a_build(small):
    replayed = table(build(small).output, "track_record").loc["2019Q1"]
    for name, row in grades(build(small, "2019Q1").output).items():
        assert (replayed[name], replayed[f"{name}_period"]) == (row["value"], row["period"])


def figure_tags(node):
    children = node.get("/K", [])
    if "/Alt" in node:
        yield node
    elif node.get("/S") != "/Table":
        for child in (each.get_object() for each in (children if isinstance(children, list) else [children])):
            yield from figure_tags(child) if isinstance(child, dict) else []


@pytest.mark.parametrize("report", REPORTS)
def test_the_pdf_is_tagged_embedded_short_and_clean(report, request):
    root = request.getfixturevalue(report)
    reader = PdfReader(output(root) / "report.pdf")
    starts = {
        item.title: reader.get_destination_page_number(item)
        for item in reader.outline
        if not isinstance(item, list)
    }
    assert starts["2 Dashboard"] == starts["1 Overview"] + 1
    assert next(page for title, page in starts.items() if "Annex" in title) - starts["1 Overview"] < 14
    volumes = [reader, PdfReader(output(root) / "annex.pdf")]
    figures = [tag for each in volumes for tag in figure_tags(each.trailer["/Root"]["/StructTreeRoot"])]
    assert len(figures) == len(list((output(root) / "charts").glob("*.svg")))
    assert all(len(figure["/Alt"]) > 40 for figure in figures)
    fonts = {
        font.get_object()["/BaseFont"]
        for volume in volumes
        for page in volume.pages
        for font in page["/Resources"]["/Font"].values()
    }
    assert all("+Report-" in font for font in fonts), fonts


@pytest.mark.parametrize("report", [*REPORTS, "real_jamaica", "real_united_states"])
def test_the_text_has_no_trace_of_the_program(report, request):
    root = request.getfixturevalue(report)
    text = printed_text(output(root))
    assert not re.findall(r"\bnan\b|\binf\b|[-−]0\.0+\b(?!\d)|[a-z]_[a-z]|[\ue000-\ue00f]|&#", text)


def test_the_us_example_peaks_in_the_crisis_and_tracks_the_kansas_city_index(united_states):
    out = output(united_states)
    jfsi, ciss = table(out, "jfsi")["equal"], table(out, "ciss")["ciss"]
    theirs = pd.read_csv(Path(reporter.examples.__file__).parent / "united-states/monthly.csv", index_col=0)[
        "KCFSI"
    ]
    assert out.name == "2018Q4"
    assert "2008-09" <= jfsi.idxmax() <= "2009-03" and "2008-09" <= ciss.idxmax() <= "2009-03"
    assert measured("US example, JFSI and KCFSI", jfsi.corr(theirs)) >= 0.70
    text = printed_text(out)
    assert "stand in for the papers’ own" in text and "are absent" in text


def test_real_us_data_gives_all_five_systems_and_tracks_the_published_indices(real_united_states):
    out = output(real_united_states)
    assert all(row["grade"] for row in grades(out).values()) and len(grades(out)) == 14
    assert table(out, "absorption_roa_inputs").shape[1] == 13
    assert all(model["status"] == "estimated" for model in results(out)["models"].values())
    ours = table(out, "jfsi").join(table(out, "ciss"))
    kansas, ecb = published("KCFSI", "KCFSI"), published("ecb_us_ciss_daily", "us_ciss")
    for column in ("equal", "pca", "market", "ciss"):
        assert measured(f"Real US {column} and KCFSI", ours[column].corr(kansas)) > 0.6
        assert measured(f"Real US {column} and the ECB's CISS", ours[column].corr(ecb)) > 0.6


def test_real_jamaican_stress_peaks_in_2008q4_and_shows_early_2003(real_jamaica):
    assert output(real_jamaica).name == "2016Q1"
    assert "2015Q2, stale" in page_text(output(real_jamaica) / "report.html")
    highest = checked(real_jamaica, "2008Q4").indices.ciss.index.nlargest(5)
    print(f"\n{highest.round(2).to_dict()}")
    assert {str(month.asfreq("Q")) for month in highest.index[:3]} == {"2008Q4"}
    assert all("2003-01" <= str(month) <= "2003-06" for month in highest.index[3:])


def test_the_track_record_in_the_docs_is_current(real_united_states, real_jamaica):
    docs = (Path(__file__).parents[2] / "docs/validation.md").read_text(encoding="utf-8")
    printed = " ".join(
        page_text(root / "site/08-track-record.html") for root in (real_united_states, real_jamaica)
    )
    rows = re.findall(r"\| (\S+) \((\S+ to \S+)\) \| (\d+ of \d+) \| (\d+ of \d+) \|", docs)
    assert len(rows) == 7
    assert [row for row in rows if " ".join(row) not in printed] == []


def test_zensical_builds_the_same_pages(jamaica, tmp_path):
    shutil.copytree(jamaica / ".fsr/pages", tmp_path / ".fsr/pages")
    shutil.copy(jamaica / "mkdocs.yml", tmp_path)
    subprocess.run([sys.executable, "-m", "zensical", "build"], cwd=tmp_path, check=True, capture_output=True)
    for page in (jamaica / "site").glob("*.html"):
        ours, theirs = (
            re.search(r"<article.*</article>", p.read_text(encoding="utf-8"), re.S).group()
            for p in (page, tmp_path / "site" / page.name)
        )
        assert text_of(ours).removesuffix(" None has been published yet.") == text_of(theirs)
        assert all(
            (tmp_path / "site" / source).is_file()
            for source in re.findall(r'<img[^>]* src="([^"]+)"', theirs)
        )
