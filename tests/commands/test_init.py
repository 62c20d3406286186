import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from reporter.commands.init import init
from reporter.definition.models import MODEL_IDS
from reporter.folder import Folder
from reporter.pipeline import build
from tests.support import (
    checked,
    edit,
    fingerprint,
    fsr,
    grades,
    page_text,
    printed_text,
    refusal,
    results,
    write,
)

pytestmark = pytest.mark.usefixtures("no_replay")

REPOSITORY = Path(__file__).parents[2]


def test_init_never_overwrites(tmp_path):
    write(tmp_path / "data/report.toml", "mine")
    before = fingerprint(tmp_path)
    run = fsr("init", tmp_path)
    assert run.returncode == 2 and "exists already" in run.stderr
    assert fingerprint(tmp_path) == before


def test_each_folder_gets_its_own_key(tmp_path):
    for name in "ab":
        init(tmp_path / name)
    assert (tmp_path / "a/data/report.toml").read_bytes() != (tmp_path / "b/data/report.toml").read_bytes()


def fill(root, last, only=None):
    """Copies the example's data, from before the year `last`, into the blank workbook."""
    book = openpyxl.load_workbook(root / "data/inputs.xlsx")
    for sheet in book.worksheets[1:]:
        data = pd.read_csv(REPOSITORY / "data" / f"simulated_{sheet.title.lower()}.csv")
        data = data[data["period"] < last]
        data["date"] = [pd.Period(period).end_time.date() for period in data["period"]]
        data = data if only is None else data.filter(["date", *only])
        for row in data.reindex(columns=[cell.value for cell in sheet[1]]).itertuples(index=False):
            if data.shape[1] > 1:
                sheet.append([None if pd.isna(value) else value for value in row])
    book.save(root / "data/inputs.xlsx")
    return book


@pytest.mark.usefixtures("no_layout")
def test_a_blank_workbook_with_two_columns_builds_a_report_on_no_country_in_particular(tmp_path):
    init(tmp_path, blank=True)
    fill(tmp_path, "2008", only=["main_index", "reer"])
    out = build(tmp_path).output
    assert [name for name, row in grades(out).items() if row["grade"]] == ["jfsi", "ciss"]
    assert [verdict["id"] for verdict in results(out)["verdicts"]] == ["stress"]
    text = page_text(out / "report.html") + (out / "results.json").read_text(encoding="utf-8")
    assert not re.findall(r"(?i)bauxite|trinidad", text)
    text += (tmp_path / "data/report.toml").read_text(encoding="utf-8")
    assert not re.findall(r"Jamaica|J\$|JFSI|debt exchange|Bauxite|Trinidad", text)


@pytest.mark.usefixtures("no_layout")
def test_a_blank_workbook_filled_with_32_quarters_builds_a_report(tmp_path):
    init(tmp_path, blank=True)
    assert "inputs.xlsx, sheet Daily" in refusal(build, tmp_path)
    book = fill(tmp_path, "2010")
    assert ("Monthly", "cpi", "Consumer prices", "index", "monthly") in book["Read me"].values
    edit(tmp_path / "data/report.toml", "[ciss]\n", '[ciss]\nwarm_up_end = "2006-12"\n')

    out = build(tmp_path).output
    text, from_csv = printed_text(out), checked(REPOSITORY, "2009Q4").gauges
    for name in ("jfsi", "ciss", "afsi", "cli"):
        assert grades(out)[name]["value"] == pytest.approx(from_csv[name].values.iloc[-1])
    failed = {name: model["reason"] for name, model in results(out)["models"].items() if model["reason"]}
    assert results(out)["models"].keys() == set(MODEL_IDS) and grades(out).keys() >= from_csv.keys()
    assert "growth_at_risk" in failed and all(reason in text for reason in failed.values())
    assert grades(out)["credit_gap"]["value"] is None
    assert not results(out)["simulated"] and "Simulated data" not in text


@pytest.mark.parametrize(
    "arguments",
    [
        ["build", "nowhere"],
        ["build", "--quarter", "Q3"],
        ["init", "x", "--example", "peru"],
        ["inspect", "none.csv"],
        ["verify"],
        ["bild"],
    ],
)
def test_a_users_mistake_exits_2_with_no_traceback(tmp_path, arguments):
    run = fsr(*arguments, cwd=tmp_path)
    assert run.returncode == 2 and run.stderr and "Traceback" not in run.stderr
    assert not list(tmp_path.iterdir())


def test_help_and_laying_out_import_no_heavy_library():
    code = (
        "import sys, reporter.cli, reporter.pipeline; sys.exit(bool({'pandas', 'numpy', 'matplotlib'} &"
        " set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_the_wheel_carries_the_templates_and_both_examples(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=REPOSITORY,
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    assert fingerprint(tmp_path / "installed/reporter/bundled/templates") == fingerprint(
        REPOSITORY / "templates"
    )
    for example in ("jamaica", "united-states"):
        assert (
            fsr("init", tmp_path / example, "--example", example, cwd=tmp_path / "installed").returncode == 0
        )
        definition = Folder(tmp_path / example).materials()
        assert all(path.is_file() for path in definition.files.values())
