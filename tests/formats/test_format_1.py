"""Folders that earlier releases published keep working, with their commentary, overrides and templates."""

import tarfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

from reporter import cli
from reporter.assessment.verdicts import stress
from reporter.commands.verify import verify
from reporter.pipeline import build
from reporter.toolkit.periods import by_quarter
from tests.support import fingerprint, message_of, page_text, pdf_text, refusal, results


def unpacked(name, folder):
    with tarfile.open(Path(__file__).parent / f"{name}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder / "report"


@pytest.fixture
def stored(tmp_path):
    return unpacked("format-1", tmp_path)


def test_its_edition_verifies(stored):
    assert verify(stored, "2020Q3").manifest.packages["fsr"] == "0.1.0"


def test_its_next_quarter_builds_with_the_copied_templates_and_the_commentary(stored):
    before, built = fingerprint(stored / "data"), build(stored)
    text = pdf_text(built.output)
    assert built.output.name == "2020Q4" and fingerprint(stored / "data") == before
    for own in ("is our own gauge of strain", "The desk saw orderly trading", "The stability index stood at"):
        assert own in text
    assert "House prices They were steady." in text
    assert built.chapter.headline.statement in text and "What happened in markets" in text
    assert text.count("The share of values that lie below a given one") == 1
    assert not set(page_text(built.output / "report.html")) & set(map(chr, range(0xE000, 0xE010)))

    assert "Down from override of 5" in text
    assert any("override to grade 5 has lapsed" in warning for warning in built.warnings)
    assert [verdict["id"] for verdict in results(built.output)["verdicts"]] == ["stress", "banks"]
    plain = message_of((built.output / "summary.eml").read_bytes()).get_body(("plain",)).get_content()
    assert "WHAT THE COMMITTEE SHOULD KNOW" in plain and built.chapter.key_messages[0] in plain
    assert (built.site / "editions/2020Q3/index.html").is_file()


@pytest.fixture
def with_chapter(tmp_path):
    return unpacked("format-1-with-chapter", tmp_path)


def test_an_edition_graded_by_a_rule_since_corrected_verifies_and_says_so(with_chapter):
    result = CliRunner().invoke(cli.app, ["verify", str(with_chapter), "--jobs", "1"])
    assert result.exit_code == 0 and "2020Q3 holds" in result.output
    assert "The banks verdict now has floors" in result.output


def test_a_corrected_rule_excuses_nothing_else(with_chapter, monkeypatch):
    monkeypatch.setattr(stress, "by_quarter", lambda months: by_quarter(months) + 0.5)
    assert "verdicts.stress.value" in refusal(verify, with_chapter, "2020Q2")


def test_the_next_quarter_keeps_copied_chapter_templates_and_blames_the_software(with_chapter):
    built = build(with_chapter)
    text = pdf_text(built.output)
    for own in (
        "Our deposit-takers",
        "staff calculations",
        "Bad loans are the main risk",
        "Profits moved apart",
    ):
        assert own in text
    assert "by it the last edition would have read 4" in text
    (with_chapter / "templates/chapter/revisions.md.j2").unlink()
    (with_chapter / "templates/chapter/overview.md.j2").unlink()
    assert "the software has corrected the rule for the banks verdict" in pdf_text(build(with_chapter).output)
