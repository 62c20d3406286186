"""The technical annex as a file of its own, and what is kept from one build to the next."""

import io
import shutil

import docx
import pytest
from pypdf import PdfReader

from reporter.assessment import replay
from reporter.commands.publish import publish
from reporter.commands.verify import verify
from reporter.outputs import documents
from reporter.pipeline import build
from tests.support import edit, fingerprint, html_as_pdf, message_of, page_text, pdf_pages, write

TECHNICAL, OTHERS = ("The indices in detail", "Track record"), ("Market stress", "Methods", "Glossary")


def separate(root):
    edit(root / "data/report.toml", "[email]", 'technical_annex = "separate"\n[email]')
    return root


def headings(path):
    if path.suffix == ".pdf":
        return " | ".join(item.title for item in PdfReader(path).outline if not isinstance(item, list))
    paragraphs = docx.Document(io.BytesIO(path.read_bytes())).paragraphs
    return " | ".join(each.text for each in paragraphs if each.style.name == "Heading 1")


def test_the_annex_is_apart_in_print_and_word_and_whole_on_the_site(tiny):
    write(tiny / "content/2020Q4/risks.md", 'See {{ ref("track-record") }}.')
    out = publish(separate(tiny)).edition.path
    for kind in ("pdf", "docx"):
        report, annex = headings(out / f"report.{kind}"), headings(out / f"annex.{kind}")
        assert all(title in annex and title not in report for title in TECHNICAL)
        assert all(title in report and title not in annex for title in OTHERS)
    pages = pdf_pages(out / "report.pdf")
    pointer = "The technical annex holds Annex A, Annex B and Annex C. It is a separate file, annex.pdf"
    assert pointer in pages[1] and "See Annex C." in pages[2] and "Contents" not in pages[2]
    assert "in the report itself" in pdf_pages(out / "annex.pdf")[1]
    assert "technical annex" in pdf_pages(out / "annex.pdf")[0]
    home = (out / "site/index.html").read_text(encoding="utf-8")
    assert 'href="08-track-record.html"' in home and 'href="annex.pdf"' in home
    assert (out / "site/annex.pdf").is_file() and verify(tiny).quarter == "2020Q4"
    email = message_of((out / "summary.eml").read_bytes())
    assert len(list(email.iter_attachments())) == 1
    assert all(pointer in email.get_body((kind,)).get_content() for kind in ("plain", "html"))


@pytest.mark.usefixtures("no_layout")
def test_a_renamed_grade_has_its_new_name_everywhere(tiny):
    write(tiny / "templates/chapter/terms.toml", '[grades]\n1 = "Serene"')
    built = build(tiny)
    email = message_of((built.output / "summary.eml").read_bytes())
    texts = [email.get_body((kind,)).get_content() for kind in ("plain", "html")]
    texts += [path.read_text("utf-8") for path in (built.output / "report.html", built.site / "index.html")]
    assert all("serene" in text and "below normal" not in text.lower() for text in texts)


@pytest.mark.usefixtures("no_layout")
def test_without_the_setting_there_is_one_file(tiny):
    out = build(tiny).output
    assert not list(out.glob("annex.*")) and "Track record" in page_text(out / "report.html")


PRINTED = []


def counted_pdf(files, volume):
    PRINTED.append(volume)
    return html_as_pdf(files, volume)


@pytest.mark.usefixtures("no_layout")
def test_an_edit_prints_its_own_volume_again_and_a_damaged_one_is_not_used(tiny, monkeypatch):
    def printed():
        PRINTED.clear()
        build(tiny)
        return PRINTED

    monkeypatch.setattr(documents, "to_pdf", counted_pdf)
    separate(tiny)
    assert printed() == ["report", "annex"] and printed() == []
    write(tiny / "content/2020Q4/risks.md", "Oil is dear.")
    assert printed() == ["report"]
    for path in (tiny / ".fsr/steps").iterdir():
        path.write_bytes(path.read_bytes()[:-2])
    assert printed() == ["report", "annex"]


@pytest.mark.usefixtures("no_layout")
@pytest.mark.parametrize(
    ("old", "new", "replays"),
    [
        ('label = "Dollar"', 'label = "Greenback"', False),
        ('label = "Share price decline"', 'label = "Fall in shares", unit = "per cent"', False),
        ('label = "Dollar"', 'label = "Dollar", publication_lag = 2', True),
        ("-pct(shares)", "-dlog(shares)", True),
        ("2015-01,", "2015-01,1", True),
    ],
)
def test_the_past_is_replayed_only_if_its_numbers_change(tiny, monkeypatch, old, new, replays):
    build(tiny)
    edit(tiny / ("data/monthly.csv" if old[0].isdigit() else "data/report.toml"), old, new)
    known_at, calls = replay.known_at, []
    monkeypatch.setattr(replay, "known_at", lambda *arguments: calls.append(1) or known_at(*arguments))
    kept = fingerprint(build(tiny).output / "tables")
    assert bool(calls) == replays
    shutil.rmtree(tiny / ".fsr")
    assert fingerprint(build(tiny).output / "tables") == kept
