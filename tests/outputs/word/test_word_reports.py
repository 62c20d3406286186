"""The Word file of a whole report: what it has, and where it goes."""

import io
import json
import re
import shutil
import subprocess

import docx
import lxml.html
import pytest
from PIL import Image
from pypdf import PdfReader

from reporter.commands.publish import publish
from reporter.pipeline import build
from tests.small_report import BANKS
from tests.support import define, edit, message_of, output, pdf_pages, write
from tests.word_files import fields, members, part, schema_errors, select, shown, styled

pytestmark = pytest.mark.usefixtures("no_replay")

LABEL = r"(?:Figure|Table|Box)\s\w\.\d+"


@pytest.fixture(params=["jamaica", "united_states"])
def out(request):
    return output(request.getfixturevalue(request.param))


@pytest.fixture(params=["report", "annex"])
def volume(request):
    return request.param


@pytest.fixture
def word(out, volume):
    return (out / f"{volume}.docx").read_bytes()


@pytest.fixture
def sections(out, volume):
    """What the PDF was printed from, without what its stylesheet hides."""
    page = lxml.html.fromstring((out / f"{volume}.html").read_text(encoding="utf-8"))
    for hidden in page.xpath("//a[@class='data']|//h1/span[@class='number']") + page.find_class("site-only"):
        hidden.drop_tree()
    return page.xpath("//body/section")


def squeezed(text):
    return "".join(text.split())


def tagged(node, kind):
    """The elements of a kind in a PDF's structure."""
    node = node.get_object()
    if isinstance(node, list):
        return [found for child in node for found in tagged(child, kind)]
    if not isinstance(node, dict):
        return []
    return [node] * (node.get("/S") == kind) + (tagged(node["/K"], kind) if "/K" in node else [])


def test_it_has_the_pdfs_text_in_order_and_no_other(word, sections):
    paragraphs = styled(word)
    first = next(place for place, (style, _) in enumerate(paragraphs) if style == "heading 1")
    texts = [squeezed(text) for _, text in paragraphs[first:]]
    assert "".join(texts) == squeezed("".join(section.text_content() for section in sections))
    printed = [
        each for section in sections for each in section.xpath(".//p|.//li[not(p|ul|ol)]|.//dd[not(p)]")
    ]
    assert len(printed) > 60 and {squeezed(each.text_content()) for each in printed} - {""} <= set(texts)


def test_it_has_every_table_of_the_pdf_with_a_repeating_header(word, sections):
    tables = select(part(word), "//w:tbl[w:tr[1]/w:trPr/w:tblHeader]")
    sources = [table for section in sections for table in section.iter("table")]
    assert len(tables) > 7
    for table, source in zip(tables, sources, strict=True):
        assert [[squeezed(shown(cell)) for cell in select(row, "w:tc")] for row in select(table, "w:tr")] == [
            [squeezed(cell.text_content()) for cell in row] for row in source.iter("tr")
        ]


def test_it_has_every_chart_of_the_pdf_sharp_and_described(out, volume, word, sections):
    document, sources = docx.Document(io.BytesIO(word)), [s for each in sections for s in each.iter("img")]
    figures = tagged(PdfReader(out / f"{volume}.pdf").root_object["/StructTreeRoot"], "/Figure")
    described = select(part(word), "//wp:docPr/@descr")
    assert described == [figure["/Alt"] for figure in figures] == [source.get("alt") for source in sources]
    pictures = [document.part.related_parts[key].blob for key in select(part(word), "//a:blip/@r:embed")]
    assert len(set(pictures)) == len(sources) > 8 and all(described)
    for shape, picture in zip(document.inline_shapes, pictures, strict=True):
        across, down = Image.open(io.BytesIO(picture)).size
        assert across / shape.width.inches > 270
        assert across / down == pytest.approx(shape.width / shape.height, rel=1e-3)


@pytest.mark.parametrize("out", ["jamaica"], indirect=True)
def test_captions_and_references_are_fields_that_show_the_pdfs_numbers(out, volume, word):
    document, marked = part(word), {}
    for start in select(document, "//w:p[.//w:instrText[contains(., 'SEQ')]]/w:bookmarkStart"):
        marked[select(start, "@w:name")[0]] = re.match(LABEL, shown(start.getparent()))[0]
    printed = set(re.findall(LABEL, " ".join(pdf_pages(out / f"{volume}.pdf"))))
    apart = {label for label in printed if (label.split()[1][0] in "ABCD") != (volume == "annex")}
    assert sorted(marked.values()) == sorted(printed - apart)
    references = [
        (code.split()[1], text) for code, text in fields(document) if re.match(r"REF \w+ \\h", code)
    ]
    assert all(marked[name] == " ".join(text.split()) for name, text in references)
    assert references or volume == "report", "the computed body cites only sections"
    targets = {code.split()[1] for code, _ in fields(document) if code.startswith(("REF", "PAGEREF"))}
    assert targets <= set(select(document, "//w:bookmarkStart/@w:name"))


def test_its_xml_follows_the_schema(jamaica, volume, tmp_path):
    assert schema_errors((output(jamaica) / f"{volume}.docx").read_bytes(), tmp_path) == []


def test_pdftotext_finds_every_label_of_every_chart(jamaica):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    commands = [["pdftotext", "-raw", path, "-"] for path in output(jamaica).glob("*.pdf")]
    text = squeezed("".join(subprocess.check_output(command, encoding="utf-8") for command in commands))
    charts = [
        lxml.html.fromstring(path.read_bytes().decode()) for path in output(jamaica).glob("charts/*.svg")
    ]
    assert len(charts) > 8
    for chart in charts:
        assert squeezed("".join(chart.xpath("//text/text()"))) in text


def test_a_draft_and_its_edition_have_their_marks_aliases_and_users_text(tiny):
    label, definition = '</w:t><w:fldSimple w:instr="DDE"/> & {PAGE}', tiny / "data/report.toml"
    edit(definition, '"Dollar movement"', json.dumps(label))
    edit(definition, '"Share price decline"', '"Shares \U0010fffd"')
    edit(definition, "[report]", "[report]\nsimulated = true")
    edit(definition, "[email]", "[email]\nattach_word = true")
    define(tiny, f'[confidentiality.names]\n"{BANKS[0]}" = "Bank H"')
    write(tiny / "content/2020Q4/market-stress.md", f"We watch {BANKS[0]}, <b>closely</b>.")
    built = build(tiny)
    assert [warning for warning in built.warnings if "U+10FFFD" in warning and '"Shares' in warning]

    def check(folder, site, marks):
        word = (folder / "report.docx").read_bytes()
        assert ("Body Text", "We watch Bank H, <b>closely</b>.") in styled(word)
        assert label in shown(part(word)) and not select(part(word), "//w:fldSimple")
        assert not [name for name, content in members(word).items() if BANKS[0].encode() in content]
        assert shown(part(word, "footer1")) == f"Testland · 2020Q4 {marks} 2"
        assert shown(part(word, "footer2")) == marks
        assert (site / "report.docx").read_bytes() == word
        assert 'href="report.docx"' in (site / "index.html").read_text(encoding="utf-8")
        _, attached = message_of((folder / "summary.eml").read_bytes()).iter_attachments()
        assert attached.get_content() == word and attached.get_filename().endswith(".docx")
        assert attached.get_content_subtype().endswith("wordprocessingml.document")

    check(built.output, built.site, "DRAFT · Simulated data")
    edition = publish(tiny).edition.path
    check(edition, edition / "site", "Simulated data")


def test_the_email_has_no_word_file_unless_asked(jamaica):
    message = message_of((output(jamaica) / "summary.eml").read_bytes())
    assert [each.get_content_type() for each in message.iter_attachments()] == ["application/pdf"]
