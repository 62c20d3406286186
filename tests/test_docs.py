"""Runs the commands, definitions, commentary and scripts that the docs show."""

import re
import shlex
import shutil
import socket
import subprocess
import tomllib
from pathlib import Path

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Sink
from typer.testing import CliRunner

from reporter import cli
from reporter.analysis import check
from reporter.commands.serve import Preview
from reporter.definition.report import Definition, SeriesSettings
from reporter.folder import Folder, Materials
from reporter.inputs.formulas.language import FUNCTIONS
from reporter.pipeline import build
from reporter.toolkit import workers
from tests.countries import answering, made_up_series
from tests.support import define, page_text, write

REPOSITORY = Path(__file__).parents[1]
PAGES = [REPOSITORY / "README.md", *sorted((REPOSITORY / "docs").glob("*.md"))]
pytestmark = pytest.mark.usefixtures("no_replay", "no_layout")


def text_of(page):
    return (REPOSITORY / "docs" / f"{page}.md").read_text(encoding="utf-8")


def blocks(page):
    """Each fenced block's language, the file that it is titled as, and its text."""
    return re.findall(r'(?ms)^```(\w*)(?: title="(.*?)")?\n(.*?)^```', text_of(page))


@pytest.fixture
def follow(monkeypatch):
    """Does what a page says, from the top, and returns what the commands printed."""

    def serve_once(preview):
        preview._rebuild()
        preview._server.server_close()
        assert preview.state.files and not preview.state.mistakes

    monkeypatch.setattr(Preview, "run", serve_once)
    monkeypatch.setattr(workers, "available_cores", lambda: 1)

    def run(page, folder):
        monkeypatch.chdir(folder)
        printed = ""
        for language, file, text in blocks(page):
            if file:
                write(Path(file), text)
            elif language == "python":
                exec(text, {})
            for program, *arguments in map(shlex.split, text.splitlines() if language == "sh" else []):
                if program == "cd":
                    monkeypatch.chdir(*arguments)
                    continue
                free_port = ["--port", "0"] if arguments[0] == "serve" else []
                result = CliRunner().invoke(cli.app, arguments + free_port, catch_exceptions=False)
                assert (program, result.exit_code) == ("fsr", 0), result.output
                printed += result.output
        return printed

    return run


def test_the_tutorial(follow, tmp_path):
    assert "United States, 2008Q4" in follow("first-report", tmp_path)
    assert "Share prices fell sharply in December. The index rose" in page_text(
        tmp_path / "us-report/output/2018Q4/report.html"
    )


def test_the_quarterly_routine(follow, tiny, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    for key, value in {"HOST": "127.0.0.1", "PORT": str(port), "SECURITY": "none"}.items():
        monkeypatch.setenv(f"FSR_SMTP_{key}", value)
    server = Controller(Sink(), "127.0.0.1", port)
    server.start()
    try:
        printed = follow("quarterly-routine", tiny)
    finally:
        server.stop()
    assert "2020Q4 holds" in printed and "Sent to governor@bank.example" in printed


@pytest.mark.usefixtures("early_2026")
def test_another_country(follow, tiny, tmp_path, server):
    server.answer = answering(made_up_series(["shares"], "ZAF", "ZA", first="2018-01"))
    rows = (tiny / "data/monthly.csv").read_text(encoding="utf-8").splitlines()[1:]
    write(
        tmp_path / "my-report/data/markets.csv",
        "\n".join(
            ["Month,Interbank rate,Share index,Exchange rate,Bill yield", *(f"{row},0.5" for row in rows)]
        ),
    )
    printed = follow("another-country", tmp_path)
    assert "South Africa, 2025Q4" in printed and "Atlantis, 2020Q4" in printed


def test_the_commentary(follow, small):
    define(small, '[series.cpi]\nfile = "monthly.csv"\ncolumn = "dollar"\n[credit_gap]\nformula = "capital"')
    follow("commentary", small)
    (small / "content/2026Q3").rename(small / "content/2020Q4")
    text = page_text(build(small).output / "report.html")
    assert all(
        words in text
        for words in ("Banks remain sound", "committee need take", "Box 1 House prices", "was closed")
    )


def test_the_python_api(follow, tmp_path, capsys):
    follow("python", tmp_path)
    assert "CISS (lag 1)" in capsys.readouterr().out


def merged(base, change):
    return base | {
        key: merged(base.get(key, {}), value) if isinstance(value, dict) else value
        for key, value in change.items()
    }


@pytest.mark.parametrize("page", ["definition", "formulas"])
def test_each_snippet_works_in_the_jamaica_definition(page):
    materials = Folder(REPOSITORY).materials()
    table = tomllib.loads(materials.definition_file.read_text(encoding="utf-8"))
    for _, _, text in blocks(page):
        table = merged(table, tomllib.loads(text))
    checked = check(
        Materials(
            Definition.model_validate(table), materials.definition_file, materials.files, materials.content
        )
    )
    assert not checked.indices.unavailable
    assert all(len(checked.data.evaluate(name)) for name in table["formulas"])


def test_the_snippets_for_data_files_are_valid_series():
    tables = [
        tomllib.loads(text)["series"] for language, _, text in blocks("data-files") if language == "toml"
    ]
    assert [SeriesSettings.model_validate(series).file for table in tables for series in table.values()]


def test_every_function_and_setting_is_documented():
    assert [
        name for name in FUNCTIONS if name.isidentifier() and f"`{name}(" not in text_of("formulas")
    ] == []
    schema = Definition.model_json_schema()
    keys = {key for model in [schema, *schema["$defs"].values()] for key in model["properties"]}
    assert keys - set(re.findall(r"\w+", text_of("definition") + text_of("data-files"))) == set()


def test_links_lead_somewhere():
    for page in PAGES:
        for target, anchor in re.findall(
            r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            if anchor:
                headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
                assert anchor in [heading.lower().replace(" ", "-") for heading in headings], (
                    page.name,
                    anchor,
                )


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_the_make_targets_in_the_docs_exist():
    targets = {
        target
        for page in PAGES
        for target in re.findall(r"(?m)(?:^|`)make (\w+)", page.read_text(encoding="utf-8"))
    }
    assert subprocess.run(["make", "-n", *targets], cwd=REPOSITORY, capture_output=True).returncode == 0
    assert {"report", "test"} <= targets
