"""Bad input stops the work, with every problem listed by file and place."""

import pytest

from reporter.commands.checkup import checkup
from reporter.errors import UserError
from reporter.pipeline import build
from reporter.toolkit.bundle import bundled
from tests.shared import SHARED_DATA, needs_shared_data
from tests.support import checked, cut_files, define, edit, fingerprint, fsr, refusal, set_values, write

pytestmark = pytest.mark.usefixtures("no_replay")


@pytest.mark.usefixtures("no_layout")
def test_every_problem_is_listed_at_once_and_earlier_outputs_stay(small):
    build(small)
    before, data = fingerprint(small / "output") | fingerprint(small / "site"), small / "data"
    set_values(data / "monthly.csv", "shares", {"2015-03": "high"})
    set_values(data / "monthly.csv", "spread", {"2016-07": None})
    edit(data / "quarterly.csv", "2013Q2", "2013Q1")
    edit(data / "report.toml", 'column = "dollar"', 'column = "dolar"')
    edit(data / "report.toml", '"banks.csv"', '"bank.csv"')
    define(small, '[formulas]\nodd = "dlgo(spread)"')
    run = fsr("build", small)
    assert run.returncode == 2
    assert "Traceback" not in run.stderr
    for expected in (
        "monthly.csv, line 40, column shares",
        "no value for 2016-07",
        "quarterly.csv, line",
        'Did you mean "dollar"',
        "bank.csv",
        'formulas.odd: There is no function "dlgo"',
    ):
        assert expected in run.stderr
    assert fingerprint(small / "output") | fingerprint(small / "site") == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("warm_up_end", "warmup_end", 'ciss.warmup_end: Unknown key. Did you mean "warm_up_end"?'),
        ('"2014-12"', '"December"', 'not a month such as "2006-12"'),
        ("[report]", "format_version = 2\n[report]", "newer than this version"),
        ('country = "Testland"', "country = Testland", "line 3"),
        ('formula = "capital"', 'formula = "spread"', "gives monthly data, but quarterly is needed"),
        ('formula = "capital"', 'formula = "roa"', "gives a panel"),
        ('formula = "npl"', 'formula = "0 * npl"', "soundness.npl never varies"),
        ("window = 12", "window = 12\n[models.growth_at_risk]", "It needs real GDP growth"),
        ('by = "bank"', 'by = "bank", where = { bank = "River Union" }', "only River Union"),
        ('country = "Testland"', 'country = "T"\nlogo = "../../logo.png"', "report.logo"),
    ],
)
def test_mistakes_in_the_definition(small, old, new, message):
    edit(small / "data/report.toml", old, new)
    try:
        problems = checkup(small).problems
    except UserError as error:
        problems = error.problems
    assert message in "\n".join(map(str, problems))


@pytest.mark.usefixtures("no_layout")
@pytest.mark.parametrize(
    ("old", "new"),
    [("language: en", "language: french"), ("assets/chapter.css", "x.css"), ("theme:", "theme")],
)
def test_mistakes_in_the_sites_configuration(tiny, old, new):
    write(tiny / "mkdocs.yml", (bundled() / "mkdocs.yml").read_text(encoding="utf-8").replace(old, new))
    assert refusal(build, tiny).startswith("mkdocs.yml: ")


def test_a_gap_is_accepted_outside_the_sample_or_when_filled(tiny):
    set_values(tiny / "data/monthly.csv", "spread", {"2013-05": None})
    assert "2013-05" in refusal(checked, tiny)
    edit(tiny / "data/report.toml", 'formula = "spread"', 'formula = "fill_linear(spread)"')
    assert "2013-05" in checked(tiny).data.notes()[0].text
    edit(tiny / "data/report.toml", "fill_linear(spread)", "spread")
    define(tiny, '[jfsi]\nstart = "2013-06"')
    assert str(checked(tiny).indices.jfsi.index.index[0]) == "2013-06"


def test_the_series_that_is_too_short_is_named(small):
    edit(small / "data/report.toml", 'column = "npl"', 'column = "npl", start = "2019"')
    assert checked(small).indices.unavailable["afsi"].endswith("has 8. Its shortest series is “Bad loans”.")


def test_the_default_quarter_is_the_last_that_the_markets_cover_in_full(small):
    set_values(small / "data/monthly.csv", "dollar", {"2020-12": None})
    assert str(checked(small).quarter) == "2020Q3"
    assert "no data for 2021Q1" in refusal(checked, small, "2021Q1")


@pytest.mark.usefixtures("no_layout")
def test_a_quarter_gives_the_same_results_as_files_cut_there(small):
    asked = fingerprint(build(small, "2019Q2").output)
    cut_files(small, "2019Q2")
    cut = fingerprint(build(small).output)
    assert {name for name in asked if asked[name] != cut[name]} <= {"summary.eml"}


@needs_shared_data
def test_check_flags_both_bad_ticks_in_the_real_share_index(tmp_path):
    file = (SHARED_DATA / "jamaica/jse_indices_daily_1995_2008.csv").as_posix()
    write(
        tmp_path / "data/report.toml",
        f'report.country = "Jamaica"\nseries.jse = {{ file = "{file}", column = "jse_main_index" }}\n'
        'jfsi.markets.equity.fall = { formula = "-pct(month_end(jse))", label = "Fall" }',
    )
    run = fsr("check", tmp_path)
    assert run.returncode == 0
    assert "1995-02-07" in run.stdout and "2008-06-16" in run.stdout


def test_check_warns_of_an_empty_key_and_of_a_composite_that_cannot_move(small):
    edit(small / "data/report.toml", 'key = "secret"', "")
    define(small, '[composites.chs.components]\nnpl = { formula = "npl / 1000", label = "Bad loans" }')
    assert [warning.place for warning in checkup(small).warnings] == ["composites.chs", "confidentiality.key"]
