"""House templates: what is taken from them, and what is said of one that cannot be used."""

import io
import random
import re

import docx
import pytest

from reporter.errors import UserError
from reporter.folder import Folder
from reporter.outputs.word.job import check_template
from reporter.pipeline import build
from tests.support import edit, fingerprint, refusal
from tests.word_files import (
    SECRET,
    house_template,
    members,
    part,
    schema_errors,
    select,
    styled,
    word_file,
    zipped,
)

pytestmark = pytest.mark.usefixtures("no_replay")

HTML = """<nav class="contents"><h1>Contents</h1></nav><h1><span class="number">1</span> Banks</h1>
<h2>Capital</h2><p class="lead">Sound.</p><ol><li>First</ol><table><tr><th>Name<tr><td>a</table>"""


@pytest.fixture(scope="module")
def house():
    return house_template()


def changed(house, name, old, new):
    files = members(house)
    files[f"word/{name}.xml"], count = re.subn(old, new, files[f"word/{name}.xml"], flags=re.DOTALL)
    assert count
    return zipped(files)


def test_its_styles_numbering_and_page_are_taken_but_none_of_its_text(house, tmp_path):
    word = word_file(HTML, house).content
    document = docx.Document(io.BytesIO(word))
    heading = next(paragraph.style for paragraph in document.paragraphs if paragraph.text == "Banks")
    assert (heading.style_id, heading.font.name, str(heading.font.color.rgb)) == ("Ttulo1", "Arial", "005A3C")
    assert (document.sections[0].page_width.inches, document.sections[0].left_margin.inches) == (8.5, 1.1)
    assert ("toc 2", "1.1 Capital 2") in styled(word)
    assert not [name for name, content in members(word).items() if SECRET.encode() in content]
    assert schema_errors(word, tmp_path) == []


def test_a_style_that_it_lacks_has_its_default_in_the_house_font_and_colour(house):
    word = word_file(HTML, house).content
    lead = docx.Document(io.BytesIO(word)).styles["Lead"]
    assert (lead.font.size.pt, lead.font.name, lead.base_style.font.name) == (11.5, None, "Times New Roman")
    assert str(docx.Document(io.BytesIO(word)).styles["Tile Topic"].font.color.rgb) == "005A3C"
    [list_id] = select(part(word, "styles"), "w:style[w:name/@w:val='List Number']//w:numId/@w:val")
    assert select(part(word, "numbering"), f"w:num[@w:numId='{list_id}']")


def test_a_template_with_no_styles_at_all_gives_the_same_paragraphs(house, tmp_path):
    word = word_file(HTML, changed(house, "styles", rb"<w:style .*</w:style>", b"")).content
    assert styled(word) == styled(word_file(HTML).content)
    assert schema_errors(word, tmp_path) == []


def test_a_built_file_serves_as_the_template_of_the_next(tmp_path):
    first = word_file(HTML).content
    second = word_file(HTML, first).content
    assert styled(second) == styled(first)
    assert members(second)["word/styles.xml"] == members(first)["word/styles.xml"]
    assert schema_errors(second, tmp_path) == []


def test_headings_that_it_numbers_in_roman_are_numbered_as_the_captions_are(house):
    word = word_file(HTML, changed(house, "numbering", rb'"decimal"', b'"upperRoman"')).content
    assert [text for style, text in styled(word) if style.startswith("toc")] == ["1 Banks 2", "Capital 2"]


def test_a_font_that_is_not_installed_is_named(house):
    warnings = word_file(HTML, changed(house, "styles", rb'"Arial"', b'"Unheard Of"')).warnings
    assert [warning for warning in warnings if '"Unheard Of" of data/house.dotx' in warning]


@pytest.mark.parametrize(
    "damage",
    [
        lambda house: house[: len(house) // 2],
        lambda house: b"\xd0\xcf\x11\xe0 as an old .doc, or a file with a password, begins",
        lambda house: zipped({"notes.txt": "A zip of something else"}),
        lambda house: changed(house, "styles", rb"</w:styles>", b""),
        lambda house: changed(house, "styles", rb'<w:sz w:val="22"/>', b'<w:sz w:val="large"/>'),
        lambda house: changed(house, "styles", rb'<w:sz w:val="22"/>', b'<w:sz w:val="NaN"/>'),
        lambda house: changed(house, "document", rb"w:body", b"w:sheet"),
    ],
)
def test_a_damaged_template_is_named_with_the_remedy(house, damage):
    message = refusal(word_file, HTML, damage(house))
    assert "data/house.dotx" in message and "Save it again from Word" in message


def test_a_page_with_no_room_is_refused(house):
    assert "too little room" in refusal(word_file, HTML, changed(house, "document", rb'"1584"', b'"5000"'))


def test_any_setting_may_be_missing_or_wrong_without_a_traceback(house):
    rng, files = random.Random(1), members(house)
    for _ in range(12):
        name = rng.choice(["word/styles.xml", "word/numbering.xml", "word/document.xml"])
        values = [b"", b' \\1=""', b' \\1="0"', b' \\1="-1"', b' \\1="x"', *[b"\\g<0>"] * 60]
        text = re.sub(
            rb' (w:\w+)="[^"]*"', lambda m, values=values: m.expand(rng.choice(values)), files[name]
        )
        try:
            assert ("Lead", "Sound.") in styled(word_file(HTML, zipped(files | {name: text})).content)
        except UserError as error:
            assert "data/house.dotx" in str(error)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("lost.dotx", 'no file "lost.dotx"'),
        ("monthly.csv", "not a .docx or .dotx"),
        ("empty.docx", "damaged"),
    ],
)
def test_a_check_says_what_is_wrong_with_the_setting(tiny, name, message):
    (tiny / "data/empty.docx").touch()
    edit(tiny / "data/report.toml", "[report]", f'[report]\nword_template = "{name}"')
    assert message in refusal(check_template, Folder(tiny).materials())


def test_a_build_takes_the_template_and_keeps_its_outputs_once_that_is_damaged(tiny, house):
    edit(tiny / "data/report.toml", "[report]", '[report]\nword_template = "house.dotx"')
    (tiny / "data/house.dotx").write_bytes(house)
    out = build(tiny).output
    assert docx.Document(out / "report.docx").styles["Normal"].font.name == "Times New Roman"
    before = fingerprint(out)
    (tiny / "data/house.dotx").write_bytes(house[:999])
    assert "data/house.dotx" in refusal(build, tiny)
    assert fingerprint(out) == before
