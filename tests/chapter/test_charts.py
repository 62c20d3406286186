"""What the charts draw, and that their labels are text in every script."""

import base64
import io
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib import font_manager
from PIL import Image
from pypdf import PdfReader

from reporter.chapter.charts import lettering
from reporter.chapter.charts.drawing import draw, unprintable
from reporter.chapter.charts.kinds import Bars, Cobweb, Lines, Panels
from reporter.chapter.charts.style import HALF, WIDE, Style
from reporter.outputs.pdf import to_pdf
from tests.support import GRADE_NAMES, quarters

STYLE = Style("#12355b", simulated=False)
SVG = "{http://www.w3.org/2000/svg}"


def drawn(chart, width=WIDE):
    return ElementTree.fromstring(draw(chart, width, STYLE))


def labels(svg):
    return {text.text: text for text in svg.iter(f"{SVG}text")}


def runs(svg, **look):
    paths = [path for path in svg.iter(f"{SVG}path") if look.items() <= path.attrib.items()]
    steps = [run.rstrip("Z") for path in paths for run in path.get("d").split("M")[1:]]
    return [np.array(run.split(), dtype=float).reshape(-1, 2) for run in steps]


def value_at(svg, y, low, high):
    """Reads a height off the axis, as a reader would: from the middles of two of its labels."""
    first, second = (float(labels(svg)[text].get("y")) - 0.33 * 8 for text in (low, high))
    low, high = (float(text.replace("−", "-")) for text in (low, high))
    return low + (y - first) / (second - first) * (high - low)


def bars(*names):
    return Bars(quarters({"Now": range(1, len(names) + 1)}).set_axis(names))


def test_a_line_can_be_read_off_its_axes_and_breaks_at_a_gap():
    svg = drawn(Lines(quarters({"a": [0, 30, None, 10, 50, 20, 40, 45]}, "2019Q2")))
    before, after = runs(svg, stroke=STYLE.colour)
    assert value_at(svg, before[:, 1], "0", "50") == pytest.approx([0, 30], abs=0.05)
    assert value_at(svg, after[:, 1], "0", "50") == pytest.approx([10, 50, 20, 40, 45], abs=0.05)
    ticks = [run[0, 0] for run in runs(svg, **{"stroke-width": "0.5"})[1:]]
    assert 2020 + (after[:2, 0] - ticks[0]) / (ticks[1] - ticks[0]) == pytest.approx(
        [2020.125, 2020.375], 1e-6
    )
    assert {"2020", "2021", "45.00"} <= set(labels(svg))


def test_bars_stack_away_from_zero_on_both_sides():
    parts = quarters({"a": [2, 2], "b": [-1, -1], "c": [3, 3], "d": [-3, -3]})
    svg = drawn(Lines(parts.sum(axis=1).to_frame("Total"), bars=parts))
    heights = [value_at(svg, runs(svg, fill=colour)[0][:, 1], "0", "4") for colour in STYLE.bar_colours[:4]]
    ends = [[each.min(), each.max()] for each in heights]
    assert np.allclose(ends, [[0, 2], [-1, 0], [2, 5], [-4, -1]], atol=0.01)


@pytest.mark.parametrize("width", [WIDE, HALF])
def test_a_bare_chart_names_every_grade_and_prints_no_value(width):
    chart = Lines(quarters({"Stress": [0.2, 0.9, 0.3, 0.25, 0.27]}), edges=(0.3, 0.31, 0.32, 1.5), bare=True)
    shown = labels(drawn(chart, width))
    assert set(shown) - set("12345") == {"2000", "2001", *GRADE_NAMES.values()}
    heights = [float(shown[name].get("y")) for name in GRADE_NAMES.values()]
    assert (np.diff(heights) < -7.5).all()


def test_a_long_heading_of_a_panel_wraps_within_its_column():
    heading, lines = "Loans that are not performing, per cent of all loans", Lines(quarters({"a": [1, 2]}))
    svg = drawn(Panels({heading: lines, "B": lines, "C": lines, "D": lines}, columns=4))
    first, second = (text for text in labels(svg) if len(text) > 4 and text in heading)
    assert f"{first} {second}" == heading and lettering.width_of(first, bold=True) < WIDE / 4


def test_the_picture_for_word_shows_what_the_svg_does():
    chart = bars("One", "Two")
    picture = Image.open(io.BytesIO(draw(chart, HALF, STYLE, "png"))).convert("RGB")
    assert picture.width == 972 and round(picture.info["dpi"][0]) == 300
    for corners in runs(drawn(chart, HALF), fill=STYLE.colour):
        right, middle = np.array([corners[:, 0].max(), corners[:, 1].mean()]) * 300 / 72
        assert picture.getpixel((right - 2, middle)) == (0x12, 0x35, 0x5B)
        assert picture.getpixel((right + 2, middle)) == (255, 255, 255)


@settings(max_examples=15)
@given(st.lists(st.none() | st.floats(-1e9, 1e9), max_size=9), st.floats(-1e9, 1e9), st.text(max_size=30))
def test_any_values_and_label_stay_within_a_well_formed_picture(values, last, label):
    lines = quarters({label: [*values, last]})
    for chart in (Lines(lines), Panels({label: Lines(lines)}), Bars(lines.rename(index=lambda _: label))):
        svg = drawn(chart, HALF)
        points = np.concatenate(runs(svg))
        assert (points >= 0).all() and (points <= np.array(svg.get("viewBox").split()[2:], dtype=float)).all()


def test_a_chart_is_the_same_each_time_and_carries_its_font_for_browsers():
    chart = Cobweb(quarters({"Latest": [1, 5, 3], "Earlier": [2, None, 4]}).set_axis(["Złoty", "B", "C"]))
    svg = draw(chart, WIDE, STYLE)
    font = TTFont(io.BytesIO(base64.b64decode(re.search(rb"base64,([^)]*)", svg)[1])))
    assert set(map(ord, "ZłotyLatest5")) <= set(font.getBestCmap())
    assert svg == draw(chart, WIDE, STYLE) and len(svg) < 20_000


def test_the_pdf_holds_each_label_as_one_piece_of_text(tmp_path):
    response = quarters({"a": [0, 1.5, 3]}).reset_index(drop=True)
    files = {
        "report.html": b'<img alt="A chart" src="charts/a.svg">',
        "charts/a.svg": draw(Lines(response, steps="Months after the shock"), HALF, STYLE),
    }
    (path := tmp_path / "a.pdf").write_bytes(to_pdf(files).content)
    shown = PdfReader(path).pages[0].get_contents().get_data().count(b"TJ")
    assert shown == files["charts/a.svg"].count(b"<text")
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    text = subprocess.run(["pdftotext", path, "-"], capture_output=True, encoding="utf-8").stdout
    assert {"Months after the shock", "2.5"} <= set(text.splitlines())


@pytest.fixture
def only_font(tmp_path, monkeypatch):
    """A computer whose one font has the manat sign and a Chinese character, each a solid square."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 800), (1000, 800), (1000, 0)):
        pen.lineTo(corner)
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "square"])
    builder.setupCharacterMap({ord("₼"): "square", ord("银"): "square"})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (1000, 0), "square": (1000, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Squares", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "squares.ttf")
    (tmp_path / "damaged.ttf").write_bytes(b"not a font")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(path) for path in tmp_path.iterdir()])
    caches = (lettering._system, lettering.borrowed, lettering.width_of)
    for cache in caches:
        cache.cache_clear()
    yield
    for cache in caches:
        cache.cache_clear()


def test_a_label_borrows_a_system_font_for_what_the_reports_lacks(only_font):
    chart = bars("银银银₼")
    assert unprintable([chart]) == []
    assert "'Squares'" in labels(drawn(chart))["银银银₼"].get("font-family")
    picture = np.array(Image.open(io.BytesIO(draw(chart, HALF, STYLE, "png"))).convert("RGB"))
    ink = (picture[:, :170] == (0x1C, 0x27, 0x33)).all(axis=2).sum()
    assert ink == pytest.approx(4 * 0.8 * (8 * 300 / 72) ** 2, rel=0.12)


def test_a_character_that_no_font_has_is_named_with_its_label(only_font):
    lines = Lines(quarters({"Deposits in ₾ and ₼": [1, 2], "Loans": [2, 1]}))
    first, second = unprintable([Panels({"Thai ก": lines}), lines])
    assert "ก (U+0E01)" in first and '"Thai ก"' in first
    assert "has ₾ (U+20BE, lari sign), so" in second and '"Deposits in ₾ and ₼"' in second
