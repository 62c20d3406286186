"""A folder that the first release published keeps working, with its commentary, override and templates."""

import tarfile
from pathlib import Path

import pytest

from reporter.commands.verify import verify
from reporter.pipeline import build
from tests.support import fingerprint, message_of, page_text, pdf_text, results


@pytest.fixture
def stored(tmp_path):
    with tarfile.open(Path(__file__).parent / "format-1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path / "report"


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
