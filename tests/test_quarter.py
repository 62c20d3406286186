"""The analyst's ordinary quarter, with commentary in every place that takes it."""

import re

import pytest
from pypdf import PdfReader

from reporter.commands.publish import publish
from reporter.commands.verify import verify
from reporter.pipeline import build
from tests.support import chapter_of, message_of, page_text, pdf_pages, write

pytestmark = pytest.mark.usefixtures("no_replay")
PARAGRAPH = (
    "Lenders told us that funding stayed easy to find, though dearer for the smaller firms. The index"
    " {{ jfsi.moved }}, and we will look again at the loans that were restructured in the spring."
)
SPILLS = "The overview runs past one page. Shorten its commentary or key messages."


def headings(reader, items):
    for item in items:
        if isinstance(item, list):
            yield from headings(reader, item)
        else:
            yield " ".join(item.title.split()), reader.get_destination_page_number(item) + 1


def assert_no_empty_page_and_true_contents(path):
    """The bookmarks are made from the headings themselves."""
    pages, reader = pdf_pages(path), PdfReader(path)
    assert [number for number, page in enumerate(pages[1:], 2) if len(page.split()) < 20] == []
    entries = re.findall(r"(?m)^(\S.*?) ?\.{3,} ?(\d+)$", reader.pages[1].extract_text())
    entries = {(" ".join(title.split()), int(number)) for title, number in entries}
    assert len(entries) > 12 and entries <= set(headings(reader, reader.outline))
    assert all(
        title in pages[number - 1] and pages[number - 1].endswith(str(number)) for title, number in entries
    )


def test_commentary_everywhere_is_built_published_and_verified(small):
    chapter = chapter_of(small)
    places = [name for section in chapter.sections for name in (section.id, *(p.id for p in section.parts))]
    for name in ("key-messages", *places):
        write(small / f"content/2020Q4/{name}.md", f"Note on {name}. {PARAGRAPH}\n\n{PARAGRAPH}")
    write(small / "content/2020Q4/box-a.md", f"---\ntitle: Funding\nsection: banking\n---\n{PARAGRAPH}")
    published = publish(small)
    path = published.edition.path / "report.pdf"
    assert_no_empty_page_and_true_contents(path)
    assert all(f"Note on {name}." in " ".join(pdf_pages(path)).replace("- ", "-") for name in places)
    assert SPILLS in published.warnings and verify(small).quarter == "2020Q4"


def test_a_line_on_the_risks_and_the_response_leaves_the_overview_on_its_page(small):
    for name in ("risks", "response"):
        write(small / f"content/2020Q4/{name}.md", f"One line on the {name}.")
    built = build(small)
    assert_no_empty_page_and_true_contents(built.output / "report.pdf")
    assert "One line on the response." in pdf_pages(built.output / "report.pdf")[2] and not built.warnings


@pytest.mark.usefixtures("no_layout")
def test_the_email_keeps_the_numbers_of_a_list(tiny):
    write(tiny / "content/2020Q4/response.md", "We decided:\n1. To wait.\n2. To watch.")
    email = message_of((build(tiny).output / "summary.eml").read_bytes())
    assert all("2. To watch." in email.get_body((kind,)).get_content() for kind in ("plain", "html"))


@pytest.mark.usefixtures("no_layout")
@pytest.mark.parametrize("text", ["", " \n\n", "---\nmode: replace\n---\n"])
def test_an_empty_response_is_not_published_as_a_heading(tiny, text):
    write(tiny / "content/2020Q4/response.md", text)
    assert "Not yet written" in page_text(build(tiny).output / "report.html")
    edition = publish(tiny).edition.path
    email = message_of((edition / "summary.eml").read_bytes()).get_body(("plain",)).get_content()
    assert "committee’s response" not in page_text(edition / "report.html") + email
