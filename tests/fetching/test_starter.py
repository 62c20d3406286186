"""`fsr init --country`, against a server on loopback."""

import pytest
from typer.testing import CliRunner

from reporter import cli
from reporter.commands import new_folder
from reporter.commands.fetch import fetch
from reporter.commands.init import init
from reporter.commands.start import start
from reporter.examples.starter.countries import find_country
from reporter.folder import Folder
from tests.countries import answering, made_up_series, real_series
from tests.services import Answer
from tests.shared import needs_shared_data
from tests.support import checked, refusal, write

pytestmark = pytest.mark.usefixtures("no_replay", "early_2026")


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("zaf", "ZAF"),
        ("south africa", "ZAF"),
        ("Korea", "KOR"),
        ("UK", "GBR"),
        ("Cote d’Ivoire", "CIV"),
        ("St Lucia", "LCA"),
        ("Trinidad", "TTO"),
        ("the Bahamas", "BHS"),
        ("Niger", "NER"),
        ("JM", "JAM"),
    ],
)
def test_a_country_by_code_or_name(text, code):
    assert find_country(text).code == code


def test_a_name_is_never_guessed():
    assert 'Did you mean "Australia"?' in refusal(find_country, "Austrlia")
    assert "VGB" in refusal(find_country, "Virgin Islands")
    assert "no country" in refusal(find_country, "")


def test_with_every_series_there_are_three_verdicts_and_units_agree(server, tmp_path):
    series = made_up_series()
    money, reserves = series["BM_MAI.XDC.M"], series.pop("RXF11_REVS.USD.M")
    series["TOTRESV"] = {month: value / 1e6 for month, value in reserves.items()}
    server.answer = answering(series)
    printed = CliRunner().invoke(cli.app, ["init", str(tmp_path), "--country", "Peru"]).stdout
    assert "Verdicts: stress, credit and banks" in printed and "Not " not in printed
    report = checked(tmp_path)
    cover = 100 * reserves["2025-12"] * series["XDC_USD.PA_RT.M"]["2025-12"] / money["2025-12"]
    assert report.indices.afsi.inputs["vulnerability.reserve_cover"].iloc[-1] == pytest.approx(cover)
    assert list(report.indices.ciss.markets) == ["equity", "fx", "money", "bond"]
    again = fetch(tmp_path)
    assert not again.problems and not any(each.new or each.revised for each in again.updates)


def test_only_long_and_recent_series_are_kept(server, tmp_path):
    series = made_up_series(
        ["reer", "usd", "reserves", "private_credit", "nominal_gdp", "money_rate", "bill_yield", "cpi"]
    )

    def keep(key, test):
        series[key] = {period: value for period, value in series[key].items() if test(period)}

    keep("MMRT_RT_PT_A_PT.M", lambda month: month < "2020")
    keep("GSTBILY_RT_PT_A_PT.M", lambda month: month > "2022")
    keep("RXF11_REVS.USD.M", lambda month: month[:4] != "2012" and month != "2019-05")
    series["XDC_USD.PA_RT.M"] = dict.fromkeys(series["XDC_USD.PA_RT.M"], 2.7)
    series["EQTS.PA_IX.M"] = {str(year): year for year in range(2000, 2026)}
    series["WS_SPP/1.0/Q.PE.R.628"] = Answer(status=500)
    server.answer = answering(series)
    started = start(tmp_path, "PER")
    assert {name: why for name, why in started.search.passed_over.items() if why} == {
        "shares": "the IMF’s is not monthly",
        "usd": "the IMF’s has not moved for 5 years",
        "house_prices": "the request to the BIS failed",
        "bill_yield": "the IMF’s has under 8 years",
        "money_rate": "the IMF’s ends in 2019-12",
    }
    report = checked(tmp_path)
    assert list(report.verdicts) == ["stress", "credit"]
    assert "no share prices" in report.data.definition.report.note
    assert report.data.definition.series["reserves"].start == "2013-01"
    assert "Filled along a straight line: 2019-05." in [note.text for note in report.data.notes()]
    text = (tmp_path / "data/report.toml").read_text(encoding="utf-8")
    assert text.endswith('"\n') and "not used" not in text and "publication_lag = 3" in text
    assert sorted(path.stem for path in tmp_path.glob("data/fetched/*.csv")) == sorted(report.raw)


def test_without_a_network_or_data_nothing_is_made(tmp_path, request):
    assert "no network connection" in refusal(init, tmp_path / "new", country="PER")
    server = request.getfixturevalue("server")
    server.always("<html>Sign in</html>")
    assert "a web page, not data" in refusal(init, tmp_path / "new", country="PER")
    server.answer = answering(made_up_series(["cpi"]))
    assert "Too few long and recent series were found for Peru" in refusal(
        init, tmp_path / "new", country="PER"
    )
    assert not list(tmp_path.iterdir())


def test_nothing_is_fetched_for_a_folder_in_use_or_a_blank_workbook(server, tmp_path):
    write(tmp_path / "mine/data/report.toml", "mine")
    assert "exists already" in refusal(init, tmp_path / "mine", country="PER")
    init(tmp_path / "blank", blank=True, country="PER")
    assert Folder(tmp_path / "blank").materials().definition.report.country == "Peru"
    assert not server.requests


def test_a_disk_that_fills_leaves_nothing(tmp_path, monkeypatch):
    def fill_up(root, files):
        write(root / "data/report.toml", "half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(new_folder, "write_files", fill_up)
    assert "disk refused" in refusal(init, tmp_path / "a/b")
    assert not list(tmp_path.iterdir())


@needs_shared_data
@pytest.mark.parametrize(
    ("country", "without"),
    [(("Korea, Rep.", "KOR", "KR"), []), (("South Africa", "ZAF", "ZA"), ["shares"])],
)
def test_a_real_country_is_in_stress_at_the_end_of_2008(server, tmp_path, country, without):
    server.answer = answering(real_series(*country, without))
    assert start(tmp_path, country[1]).contents.verdicts == ["stress", "credit"]
    assert checked(tmp_path, "2008Q4").verdicts["stress"].gauge.grades.iloc[-1] >= 4
