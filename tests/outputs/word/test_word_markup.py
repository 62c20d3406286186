"""What each piece of HTML becomes in Word."""

import io
import random
import re
from html import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from reporter.design.fonts import SANS, SERIF
from reporter.document.safe_markdown import to_html
from tests.word_files import (
    fields,
    house_template,
    members,
    part,
    schema_errors,
    select,
    shown,
    styled,
    through_libreoffice,
    word_file,
    zipped,
)

COMMENTARY = """
### A heading

Some **bold**, *slanted* and ***both***, with [a link](https://bank.example/a b?c=é&d).

- one
    - within
- two

> A quotation

3. third
4. fourth

Then

1. first

| Name | Value |
|---|--:|
| a | 1 |

```
as
  typed
```
"""


def picture(kind, size=(96, 48), mode="RGB"):
    Image.new(mode, size).save(file := io.BytesIO(), kind)
    return file.getvalue()


def test_commentary_takes_words_own_styles(tmp_path):
    word = word_file(to_html(COMMENTARY, tmp_path).html).content
    assert [pair for pair in styled(word) if pair[1]] == [
        ("heading 3", "A heading"),
        ("Body Text", "Some bold, slanted and both, with a link."),
        *[("List Bullet", "one"), ("List Bullet 2", "within"), ("List Bullet", "two")],
        ("Quote", "A quotation"),
        *[
            ("List Number", "third"),
            ("List Number", "fourth"),
            ("Body Text", "Then"),
            ("List Number", "first"),
        ],
        *[("Table Heading", "Name"), ("Table Heading", "Value"), ("Table Text", "a"), ("Table Number", "1")],
        ("Body Text", "as typed"),
    ]
    assert select(part(word), "//w:r[w:rPr/w:rStyle/@w:val='Strong']/w:t/text()") == ["bold", "both"]
    assert select(part(word, "numbering"), "//w:startOverride/@w:val") == ["3", "1"]
    assert b"https://bank.example/a%20b?c=%C3%A9&amp;d" in members(word)["word/_rels/document.xml.rels"]
    assert schema_errors(word, tmp_path) == []


def test_the_check_of_the_schema_notices_elements_out_of_order(tmp_path):
    files = members(word_file("<figure><p>A</p><p>B</p></figure>").content)
    right, wrong = b'<w:pStyle w:val="BodyText"/><w:keepNext/>', b'<w:keepNext/><w:pStyle w:val="BodyText"/>'
    assert right in files["word/document.xml"]
    files["word/document.xml"] = files["word/document.xml"].replace(right, wrong)
    assert "pStyle" in " ".join(schema_errors(zipped(files), tmp_path))


@settings(max_examples=8)
@given(st.text(st.sampled_from("<>&\"'{}\\]=;#a é银ก\x00\x0b\x1b\ufffe\n\t") | st.characters(codec="utf-8")))
def test_any_text_stays_text(text):
    safe = f"({escape(text)})"
    html = f'<h2>{safe}</h2><table><tr><td>{safe}</table><p><img src="a.png" alt="{safe}"></p>'
    word = word_file(html, files={"a.png": picture("png")}).content
    expected = " ".join(re.sub("[\x00-\x1f\ufffe\uffff]", " ", f"({text})").split())
    assert [each for _, each in styled(word) if each] == [expected, expected]
    assert " ".join(select(part(word), "//wp:docPr/@descr")[0].split()) == expected
    assert fields(part(word)) == []


def test_a_grade_colours_its_cell_and_keeps_its_text_readable():
    row = '<td><span class="grade g5">5</span><td class="past g3">3<td>none'
    cells = select(part(word_file(f"<table><tr>{row}</table>").content), "//w:tc")
    assert [select(cell, "w:tcPr/w:shd/@w:fill") for cell in cells] == [["9B1C24"], ["F2C063"], []]
    assert [select(cell, ".//w:r//w:color/@w:val") for cell in cells] == [["FFFFFF"], ["1C2733"], []]


def test_tiles_stand_two_to_a_row_with_their_grades_colours():
    tile = '<div class="tile"><p class="score g4"><span>4</span> High</p><p class="topic">Banks</p></div>'
    word = word_file(
        f'<div class="tiles">{tile * 3}</div><div class="placeholder"><p>Write</p></div>'
    ).content
    assert [len(select(row, "w:tc")) for row in select(part(word), "//w:tr")] == [2, 1]
    assert select(part(word), "//w:pPr/w:shd/@w:fill") == ["E0813A"] * 3
    expected = [("Score", "4 High"), ("Tile Topic", "Banks")] * 3
    assert [pair for pair in styled(word) if pair[1]] == [*expected, ("Placeholder", "Write")]


def test_merged_ragged_and_very_wide_tables_are_ones_that_word_opens(tmp_path):
    merged = '<table><tr><td rowspan="2">a<td colspan="2">b<tr><td>c</table>'
    wide = "<table><tr>" + "".join(f"<td>{column}" for column in range(70)) + "</table>"
    word = word_file(f'<aside class="box">{merged}</aside>{wide}').content
    _, *tables = select(part(word), "//w:tbl")
    assert [[shown(cell) for cell in select(table, ".//w:tc")] for table in tables] == [
        ["a", "b", "", "c", ""],
        list(map(str, range(61))),
        list(map(str, [0, *range(61, 70)])),
    ]
    assert not select(part(word), "//w:tbl[not(following-sibling::*[1][self::w:p])]")
    assert schema_errors(word, tmp_path) == []


def test_a_short_table_stays_whole_and_a_long_one_keeps_standard_errors_with_their_estimates():
    def kept(pairs):
        table = "<tr><td>Constant<td>1.5<tr><td><td>(0.2)" * pairs
        rows = select(part(word_file(f"<figure><table>{table}</table></figure>").content), "//w:tr")
        return [bool(select(row, ".//w:keepNext")) for row in rows]

    assert kept(3) == [True] * 5 + [False]
    assert kept(30) == [True, False] * 30


def test_what_is_for_the_site_alone_is_left_out_and_unknown_markup_keeps_its_text():
    html = '<p>A<span class="site-only">B</span>C<!--D--></p><style>E</style><x-note>F <u>G</u></x-note>'
    assert styled(word_file(html).content) == [("Body Text", "AC"), ("Body Text", "F G")]


def test_pictures_fit_the_page_and_one_that_cannot_be_read_is_named():
    files = {"a.jpg": picture("jpeg", mode="CMYK"), "b.png": picture("png", (4000, 1000)), "c.png": b"no"}
    made = word_file("".join(f'<p><img src="{name}" alt="Of {name}"></p>' for name in files), files=files)
    sizes = [(int(each.get("cx")), int(each.get("cy"))) for each in select(part(made.content), "//wp:extent")]
    assert sizes == [(914400, 457200), pytest.approx((170 * 36000, 42.5 * 36000), rel=1e-3)]
    [warning] = made.warnings
    assert '"c.png"' in warning and styled(made.content)[-1] == ("Body Text", "Of c.png")


def test_an_svg_logo_is_drawn_at_the_resolution_of_print():
    svg = b"""<svg xmlns="http://www.w3.org/2000/svg" width="2in" height="1in">
        <rect width="96" height="96"/></svg>"""
    made = word_file('<p><img src="logo.svg" alt="Logo"></p>', files={"logo.svg": svg})
    [png] = (content for name, content in members(made.content).items() if name.endswith(".png"))
    drawn = Image.open(io.BytesIO(png)).convert("RGBA")
    assert (drawn.size, made.warnings) == ((600, 300), [])
    assert (drawn.getpixel((290, 150)), drawn.getpixel((310, 150))[3]) == ((0, 0, 0, 255), 0)


def test_the_same_report_gives_the_same_bytes():
    assert word_file("<p>A</p>").content == word_file("<p>A</p>").content


def long_chapter():
    """Sections of several pages, with charts, tables and references."""
    rng, html = random.Random(3), '<nav class="contents"><h1>Contents</h1></nav>'
    words = ["credit", "growth", "in", "the", "system", "was", "well-contained,", "a", "institutions"]
    for section in ("1", "2", "Annex A"):
        html += f'<section><h1><span class="number">{section}</span> Subject {section[-1]}</h1>'
        for name in (f"{section[-1]}.{count}" for count in range(1, 6)):
            rows = "".join(f'<tr><td>Row<td class="r">{row}' for row in range(rng.randint(2, 25)))
            html += f"""<h2>Topic {name}</h2><p>{" ".join(rng.choices(words, k=rng.randint(30, 300)))}
                <a class="reference" href="#exhibit-{name}">Table {name}</a></p>
                <p><img src="a.png" alt="A"></p><figure class="long" id="exhibit-{name}">
                <figcaption><span class="label">Table {name}</span> Title</figcaption>
                <table><thead><tr><th>Name<th>Value</thead>{rows}</table></figure>"""
        html += "</section>"
    return html


@pytest.mark.parametrize("house", [None, house_template], ids=["default", "house"])
def test_the_contents_give_the_pages_on_which_libreoffice_puts_the_headings(house, tmp_path):
    made = word_file(long_chapter(), house and house(SERIF, SANS), {"a.png": picture("png", (600, 160))})
    entries = [text.rpartition(" ") for style, text in styled(made.content) if style.startswith("toc")]
    pages = [page.lower() for page in through_libreoffice(made.content, tmp_path)]
    assert len(entries) == 13 and len(pages) > 8
    assert [code for code, _ in fields(part(made.content)) if code.startswith("TOC")]
    for title, _, page in entries:
        assert title.lower().replace(" ", "") in pages[int(page) - 1].replace(" ", "")
    assert all(" ".join(pages).count(f"table {name}") == 2 for name in ("1.1", "2.1", "2.5", "a.3"))
