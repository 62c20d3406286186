"""`fsr check` gives lines, hides no problem behind another, and ends with what the report will contain."""

import pytest
from typer.testing import CliRunner

from reporter import cli
from reporter.commands.checkup import checkup
from reporter.commands.contents import best_addition
from reporter.definition.lines import lines_of
from reporter.errors import UserError
from reporter.folder import Folder
from reporter.toolkit.bundle import bundled
from tests import small_report
from tests.support import define, edit, set_values, write

pytestmark = pytest.mark.usefixtures("no_replay")


def problems_of(root):
    try:
        return checkup(root).problems
    except UserError as error:
        return list(error.problems)


def test_the_line_of_each_key(tmp_path):
    text = ['note = """', "[fake]", 'x = 1"""', "# [comment]", "[a.'b c']", "list = [", "  1,", "]"]
    text += ["d.e = { f = 1 }", "[[many]]", "g = 1", "[[many]]", "", "g = 2"]
    (tmp_path / "a.toml").write_bytes("\r\n".join(text).encode("utf-16"))
    expected = {"note": 1, "a.b c": 5, "a.b c.list": 6, "a.b c.d.e.f": 9, "many.1.g": 11, "many.2.g": 14}
    lines = lines_of(tmp_path / "a.toml")
    assert lines.items() >= expected.items() and "fake" not in lines


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (', label = "Capital ratio"', "", 'for example: label = "Capital"'),
        ('formula = "capital", ', "", 'formula = "capital"'),
        ('file = "quarterly.csv", column = "capital"', 'column = "capital"', 'file = "inputs.xlsx"'),
        ('label = "Capital ratio"', 'label = "Capital ratio", sgin = "-"', 'Did you mean "sign"?'),
        ('"2014-12"', '"December"', "not a month"),
        ("window = 12", "window = 1", "greater than or equal to 4"),
        ("window = 12", "short_window = 12", "must be shorter"),
        ("[absorption.roa]", "[absorbtion.roa]", 'Did you mean "absorption"?'),
        ('country = "Testland"', "", 'country = "South Africa"'),
    ],
)
def test_a_wrong_or_missing_key_hides_no_other_problem_and_causes_none(small, old, new, said):
    path = small / "data/report.toml"
    edit(path, old, new)
    edit(path, "-pct(shares)", "-pct(sharse)")
    set_values(small / "data/monthly.csv", "dollar", {"2016-07": None})
    first, *others = problems_of(small)
    assert said in str(first) and f"data/report.toml, line {first.line}, " in str(first)
    assert [each.place for each in others] == ["jfsi.markets.equity.decline", 'column "dollar"']
    assert "sharse" in path.read_text(encoding="utf-8").split("\n")[others[0].line - 1]


@pytest.mark.usefixtures("no_layout")
def test_commentary_templates_and_the_sites_configuration_are_read(tiny):
    write(tiny / "content/2020Q4/overview.md", "Calm.\n\nIt is {{ jfsi.vlaue }}.")
    write(tiny / "content/2020Q4/market-stress.md", "\n{{ jfsi.value")
    write(tiny / "templates/banner.md.j2", "{% if %}")
    write(tiny / "mkdocs.yml", "theme: [")
    assert {(each.file, each.place) for each in problems_of(tiny)} == {
        ("content/2020Q4/overview.md", "line 3"),
        ("content/2020Q4/market-stress.md", "line 2"),
        ("templates/banner.md.j2", "line 1"),
        ("mkdocs.yml", ""),
    }
    for name in ("content/2020Q4/overview.md", "content/2020Q4/market-stress.md", "mkdocs.yml"):
        (tiny / name).unlink()
    write(tiny / "templates/banner.md.j2", "{{ no_such_thing }}")
    assert [each.file for each in problems_of(tiny)] == ["templates/banner.md.j2"]
    assert not (tiny / "output").exists() and not (tiny / "site").exists()


def test_it_ends_with_the_contents_and_the_series_that_would_add_most(small):
    for name in ("capital", "npl"):
        edit(small / "data/report.toml", f"\n{name} = {{ file", f"\n{name} = {{ optional = true, file")
    write(small / "data/quarterly.csv", "period,capital,npl\n")
    printed = CliRunner().invoke(cli.app, ["check", str(small)]).stdout
    assert "afsi (Aggregate financial stability index) lacks capital and npl" in printed
    assert "Verdicts: stress (none on credit or banks)" in printed
    assert printed.endswith(
        "capital (Capital) and npl (Bad loans) would add most: a verdict on banks, [afsi] and 2 indicators.\n"
    )


def test_a_verdict_is_worth_more_than_models():
    example = Folder(bundled()).materials().definition
    assert set(best_addition(example, ["wti", "real_gdp", "nominal_gdp"]).series) == {
        "real_gdp",
        "nominal_gdp",
    }
    assert best_addition(example, []) is None
    best = best_addition(example, [name for name in example.series if name not in ("main_index", "reer")])
    assert (set(best.series), best.verdicts) == ({"loans", "nominal_gdp"}, ["credit"])


@pytest.mark.parametrize(
    ("table", "needed"),
    [
        ("[models.afsi_forecast]", "[afsi]"),
        ("[models.ciss_forecast]", "[ciss]"),
        ('[models.vecm_npl]\nformula = "npl"\nlabel = "Bad loans"\ncomposites = ["cci"]', 'composite "cci"'),
    ],
)
def test_a_model_of_an_index_that_is_not_defined(tiny, table, needed):
    define(tiny, table)
    assert [needed in each.message for each in problems_of(tiny)] == [True]


def test_the_word_template_is_read(tiny):
    edit(tiny / "data/report.toml", "[report]", '[report]\nword_template = "house.docx"')
    assert [(each.place, each.line) for each in problems_of(tiny)] == [("report.word_template", 3)]
    write(tiny / "data/house.docx", "Not from Word")
    assert [each.file for each in problems_of(tiny)] == ["data/house.docx"]


def test_a_series_that_holds_the_report_back_is_named(tiny):
    for first, expected in (("2020-10", []), ("2019-06", [("series.dollar", "It ends in 2019-05")])):
        lost = {str(month): None for month in small_report.MONTHS if str(month) >= first}
        set_values(tiny / "data/monthly.csv", "dollar", lost)
        assert [(each.place, each.message[:18]) for each in checkup(tiny).warnings] == expected
    assert not checkup(tiny, "2019Q1").warnings


def test_banks_alone_make_a_report(tmp_path):
    small_report.make(tmp_path, only=[])
    define(
        tmp_path, '[banks]\nassets = "100 + npl"\ncapital = "capital"\nloans = "50 + npl"\nbad_loans = "npl"'
    )
    set_values(tmp_path / "data/quarterly.csv", "capital", {"2020Q4": None})
    result = checkup(tmp_path)
    assert (result.contents.verdicts, str(result.checked.quarter)) == (["banks"], "2020Q3")
