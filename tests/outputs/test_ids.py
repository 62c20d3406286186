"""Ids that meet never cost a table, a chart or a number."""

import re
import shutil

import lxml.html
import pandas as pd
import pytest

from reporter.analysis import check
from reporter.chapter.charts.drawing import draw
from reporter.chapter.charts.kinds import Bars, Lines
from reporter.chapter.charts.style import WIDE, Style
from reporter.chapter.facts.quantities import Quantity
from reporter.chapter.words import number, p_value, plain
from reporter.commands.template import copy_template
from reporter.definition.calculation import calculation
from reporter.folder import Folder
from reporter.pipeline import build
from tests.support import define, edit, grades, page_text, refusal, table, write

pytestmark = pytest.mark.usefixtures("no_replay", "no_layout")
COMPOSITE = """[composites.{0}]
name = "Our own"
rise = "risk"
smoothing = 1600
components.npl = {{ formula = "npl", label = "Bad loans", seasonally_adjusted = true }}
"""


@pytest.mark.parametrize("name", ["verdicts", "stress_verdict", "overview", "grades"])
def test_a_composite_may_have_the_name_of_something_else(small, name):
    define(small, COMPOSITE.format(name))
    write(small / "content/2020Q4/risks.md", f"{{{{ {name}.grade }}}} and {{{{ verdicts.stress.grade }}}}!")
    built = build(small)
    expected = f"{grades(built.output)[name]['grade']} and {built.chapter.tiles[0].grade}!"
    assert expected in page_text(built.site / "index.html")


def test_two_panels_whose_tables_would_share_a_name_keep_them_all(small):
    define(small, '[absorption.roa_inputs]\nname = "Other"\npanel = "roa"\nwindow = 8')
    out = build(small).output
    assert "ratio_1" in table(out, "absorption_roa_inputs")
    assert table(out, "absorption_roa_inputs_2").shape[1] == 4


def test_two_tables_of_one_name_get_a_number_each(tiny):
    twice = "\n::: table prices\ntitle: Prices\n| A | B |\n|---|---|\n| 1 | 2 |\n" * 2
    edit(copy_template(tiny, "market-stress"), "[market-data]\n", f"[market-data]\n{twice}")
    assert re.findall(r"Table (3\.\d) Prices", page_text(build(tiny).output / "report.html")) == [
        "3.1",
        "3.2",
    ]


def test_bars_show_every_series_and_lines_take_days():
    style, days = Style("#12355b", False), pd.period_range("2019-01-01", "2020-12-31", freq="D")
    bars = draw(Bars(pd.DataFrame({"One": [1, 2], "Two": [2, 1], "Three": [3, 3]})), WIDE, style).decode()
    assert all(f">{name}<" in bars for name in ("One", "Two", "Three"))
    lines = Lines(pd.DataFrame({"x": range(len(days))}, days))
    assert ">2020<" in draw(lines, WIDE, style).decode() and lines.live()["periods"][0] == "1 January 2019"


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ('[grades]\n6 = "Dire"', "There is no such term"),
        ('[labels]\nlagged = "{name.__class__}"', "with {name} and {lag} in braces"),
        ('[locale]\ndates = "xx"', 'There is no locale "xx"'),
    ],
)
def test_a_mistake_in_the_terms_is_named(tiny, text, fault):
    write(tiny / "templates/chapter/terms.toml", text)
    assert fault in refusal(build, tiny)


@pytest.mark.usefixtures("no_layout")
def test_a_reference_is_resolved_wherever_it_stands(tiny):
    path = copy_template(tiny, "market-stress")
    text = re.sub(r"(?m)^( *(?:title:|##|#)) ", r'\1 As in {{ ref("methods") }}: ', path.read_text("utf-8"))
    write(path, text)
    written = "Look!{0} and [see {0}](https://example.org) or `{0}`.".format('{{ ref("methods") }}')
    write(tiny / "content/2020Q4/risks.md", written)
    page = lxml.html.parse(build(tiny).output / "report.html")
    annex = page.xpath("string(//section[@id='methods']/h1/span)")
    assert f"Look!{annex} and see {annex} or {annex}." in page.xpath("string(//section[@id='overview'])")
    assert not page.xpath("//a//a") and page.xpath("//a[@href='https://example.org']")
    section = page.xpath("//section[@id='market-stress']")[0]
    titles = [each.text_content() for each in section.xpath("h1|h2|.//span[@class='title']")]
    assert len(titles) > 3 and all(
        f"As in {annex}:" in each for each in titles + section.xpath(".//img/@alt")
    )


def test_a_locale_reaches_every_number_and_stays_with_its_report(tiny, tmp_path_factory):
    other = shutil.copytree(tiny, tmp_path_factory.mktemp("other") / "report")
    write(
        other / "templates/chapter/terms.toml",
        '[locale]\nnumbers = "de"\n[units]\nper_cent_spellings = "pc,"',
    )
    english, german = Folder(tiny).materials(), Folder(other).materials()

    def printed(materials):
        check(materials)
        return [plain(1600), plain(0.93), p_value(1e-9), str(Quantity(5, 1, "tonnes")), number(1e27, 0)[:5]]

    assert printed(german) == ["1.600", "0,93", "<0,001", "5,0 tonnes", "1.000"]
    assert printed(english) == ["1,600", "0.93", "<0.001", "5.0 tonnes", "1,000"]


def test_a_key_of_the_users_own_is_never_taken_for_wording(tiny):
    definition = Folder(tiny).materials().definition
    name, series = next(iter(definition.series.items()))

    def settings(**changes):
        return calculation(
            definition.model_copy(update={"series": {name: series.model_copy(update=changes)}})
        )

    assert settings(where={"unit": "A"}) != settings(where={"unit": "B"})
    assert settings(unit="A") == settings(unit="B")
