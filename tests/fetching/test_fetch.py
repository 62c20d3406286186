"""`fsr fetch` against a server on loopback. No service's error was recorded, so these replies are made up."""

import gzip
import json
import ssl
import threading

import pandas as pd
import pytest
import trustme
from typer.testing import CliRunner

from reporter import cli
from reporter.commands.fetch import fetch
from reporter.commands.publish import publish
from reporter.commands.verify import verify
from reporter.folder import Folder
from reporter.inputs.fetched import client
from tests.services import Answer, Server, imf_xml, point_at, sdmx_csv, world_bank_json
from tests.support import checked, edit, fingerprint, refusal, write

VALUES = {f"2020-{month:02d}": month + 0.25 for month in range(1, 13)}
GOOD = sdmx_csv(VALUES)
FOOTER = '<Footer><Message code="{}" severity="Error"><Text>Sorry</Text></Message></Footer></m:Struct'


def report(root, **origins):
    lines = "".join(f'{name} = {{ from = "{origin}" }}\n' for name, origin in origins.items())
    write(root / "data/report.toml", f'report.country = "Testland"\n[series]\n{lines}')
    return root


def saved(root, name):
    return pd.read_csv(root / f"data/fetched/{name}.csv", dtype={"period": str}, index_col="period")[
        "value"
    ].to_dict()


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (Answer("Out of order", 500), 'error 500 (it says "Out of order")'),
        (Answer(status=404), "no data under this key"),
        (Answer(status=400), "error 400"),
        (Answer(status=413), "too large"),
        (Answer(status=429), "limits requests"),
        (Answer(status=302, headers={"Location": "/bad"}), "redirected without end"),
        (Answer(""), "no data"),
        (Answer(sdmx_csv({})), "no data"),
        (Answer(imf_xml({})), "no data"),
        (Answer("\n<!DOCTYPE html><html><form>Sign in</form></html>"), "web page"),
        (Answer("Access denied"), "not in the form"),
        (Answer(GOOD, length=len(GOOD) + 9), "cut short"),
        (Answer(GOOD[:-5]), "cut short"),
        (Answer(GOOD[:-2], length=False), "cut short"),
        (Answer(GOOD.rpartition("X,")[0]), "11 values up to 2020-11"),
        (Answer(sdmx_csv({"2020-12": 1})), "seems cut short"),
        (Answer(imf_xml(VALUES)[:-30]), "cut short"),
        (Answer(GOOD, length=10**10), "too large"),
        (Answer(gzip.compress(b"0" * 200_000), headers={"Content-Encoding": "gzip"}), "too large"),
        (Answer(GOOD + "X,2020-12,3,A\n"), "two values for 2020-12"),
        (Answer(GOOD + "Y,2021-01,3,A\n"), "several series (X, Y)"),
        (Answer(GOOD + "X,2021,3,A\n"), "different frequencies"),
        (Answer(GOOD + "X,2021-13,3,A\n"), 'period "2021-13"'),
        (Answer(GOOD + "X,2021-01,=1+1,A\n"), "not a number"),
        (Answer("<Envelope><queued><id>7</id></queued></Envelope>"), "ticket"),
        (Answer(imf_xml(VALUES).replace("</m:Struct", FOOTER.format(510))), 'fault (it says "Sorry")'),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_a_failure_keeps_the_good_file_and_the_others_are_fetched(
    server, tmp_path, monkeypatch, answer, cause
):
    monkeypatch.setattr(client, "MOST_BYTES", 100_000)
    server.always(GOOD)
    fetch(report(tmp_path, bad="ecb:F/bad"))
    before = fingerprint(tmp_path / "data/fetched")
    server.answer = lambda path, query: answer if path.endswith("bad") else GOOD
    result = fetch(report(tmp_path, bad="ecb:F/bad", good="ecb:F/good"))
    assert [(problem.place, problem.line) for problem in result.problems] == [("series.bad", 3)]
    assert cause in result.problems[0].message
    assert fingerprint(tmp_path / "data/fetched").items() > before.items()
    assert saved(tmp_path, "good") == VALUES


def test_it_prints_progress_and_what_has_changed(server, tmp_path):
    report(tmp_path, rate="imf:F/K")
    printed = []
    for values in (VALUES, VALUES, VALUES | {"2020-12": 13, "2021-01": 1e-7, "2021-02": ""}):
        server.always(imf_xml(values))
        printed.append(CliRunner().invoke(cli.app, ["fetch", str(tmp_path)]))
    assert "Fetching rate from imf:F/K (1 of 1)" in printed[0].stderr
    assert [run.stdout for run in printed] == [
        "rate: 12 periods (2020-01 to 2020-12).\n",
        "rate: unchanged, up to 2020-12.\n",
        "rate: 1 new period (2021-01); 1 revised value.\n  2020-12: was 12.25, now 13\n",
    ]
    server.always(Answer(status=400))
    assert "error 400" in refusal(
        CliRunner().invoke, cli.app, ["fetch", str(tmp_path)], catch_exceptions=False
    )


def test_pages_are_followed_to_the_last(server, tmp_path, monkeypatch):
    monkeypatch.setenv("FSR_FRED_KEY", "abc123")
    rows, last = [{"date": f"{month}-01", "value": str(value)} for month, value in VALUES.items()], 12

    def answer(path, query):
        if "fred" in path:
            return json.dumps({"count": 12, "observations": rows[:last][int(query.get("offset", 0)) :][:5]})
        assert (query["source"], query["frequency"], query["date"][:8]) == ("15", "M", "1960M01:")
        return world_bank_json({"2019-12": None} | VALUES, query, 5).replace(
            '"total": 13', f'"total": {25 - last}'
        )

    server.answer = answer
    assert not fetch(report(tmp_path, a="fred:A", b="worldbank:ZAF/B/M")).problems
    assert saved(tmp_path, "a") == saved(tmp_path, "b") == VALUES and len(server.requests) == 6
    last = 10
    assert ["cut short" in problem.message for problem in fetch(tmp_path).problems] == [True, True]


def test_retries_wait_as_long_as_the_service_asks(server, tmp_path, waits):
    answers = [Answer(status=503), Answer(status=429, headers={"Retry-After": 7}), GOOD]
    server.answer = lambda path, query: answers.pop(0)
    assert not fetch(report(tmp_path, a="oecd:F/A")).problems and waits == [1, 7]
    server.always(Answer(status=429, headers={"Retry-After": 1800}))
    problems = fetch(report(tmp_path, a="oecd:F/A", b="oecd:F/B")).problems
    assert [problem.fix for problem in problems] == ["Try again in 30 minutes."] * 2
    assert len(server.requests) == 4
    server.always(GOOD)
    fetch(report(tmp_path, a="imf:F/A", b="imf:F/B"))
    assert len(waits) == 3 and waits[2] <= 1


def test_a_service_is_left_alone_once_three_series_in_a_row_go_unanswered(server, tmp_path):
    server.answer = lambda path, query: GOOD if path.endswith(("c", "g")) else Answer(status=429)
    result = fetch(report(tmp_path, **{name: f"oecd:F/{name}" for name in "abcdefg"}, h="ecb:F/g"))
    assert [update.name for update in result.updates] == ["c", "h"]
    assert "not asked for" in result.problems[-1].message and len(server.requests) == 5 * 3 + 2


def test_a_silent_service_times_out(server, tmp_path, monkeypatch):
    monkeypatch.setenv("FSR_FETCH_TIMEOUT", "0.05")
    over = threading.Event()
    server.answer = lambda path, query: over.wait(30) and GOOD
    problems = fetch(report(tmp_path, a="bis:F/A")).problems
    over.set()
    assert "timed out" in problems[0].message


def test_without_a_network_it_says_so_at_once(tmp_path, waits):
    problems = fetch(report(tmp_path, a="bis:F/A", b="bis:F/B")).problems
    assert ["could not be reached" in problem.message for problem in problems] == [True, True]
    assert not waits and not (tmp_path / "data/fetched").exists()


def test_no_key_or_password_is_shown_or_saved(server, tmp_path, monkeypatch):
    monkeypatch.setenv("FSR_FRED_KEY", "k3y/SECRET")
    point_at(monkeypatch, server.url.replace("//", "//me:pa55SECRET@"))
    good = json.dumps({"observations": [{"date": "2020-01-02", "value": "1"}]})

    def answer(path, query):
        said = f"{server.requests[-1][0]} {query} pa55SECRET"
        return good if query["series_id"] == "A" else Answer(json.dumps({"error_message": said}), 400)

    server.answer = answer
    result = fetch(report(tmp_path, a="fred:A", b="fred:B"))
    assert "api_key=***" in str(result.problems[0]) and "SECRET" not in repr(result)
    assert not [path for path in tmp_path.rglob("*.*") if path.is_file() and b"SECRET" in path.read_bytes()]


def test_the_systems_proxy_is_used(server, tmp_path, monkeypatch, closed_port):
    point_at(monkeypatch, closed_port)
    monkeypatch.delenv("no_proxy")
    monkeypatch.setenv("http_proxy", server.url.replace("//", "//me:SECRET@"))
    server.always(GOOD)
    assert not fetch(report(tmp_path, a="bis:WS_TC/A")).problems
    assert server.requests[0][0] == f"{closed_port}/api/v2/data/dataflow/BIS/WS_TC/2.0/A?format=csv"
    server.always(Answer(status=407))
    assert "sign in" in fetch(tmp_path).problems[0].message
    monkeypatch.setenv("http_proxy", closed_port.replace("//", "//me:SECRET@"))
    assert "The proxy" in (said := str(fetch(tmp_path).problems[0])) and "SECRET" not in said


def test_a_certificate_is_checked(tmp_path, monkeypatch):
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    with Server(tls) as secure:
        secure.always(GOOD)
        point_at(monkeypatch, secure.url)
        assert "not trusted" in fetch(report(tmp_path, a="bis:F/A")).problems[0].message
        authority.cert_pem.write_to_path(tmp_path / "ca.pem")
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "ca.pem"))
        assert not fetch(tmp_path).problems


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('a = { from = "frd:GDP" }', 'line 3, series.a.from: It should start with a service, as in "fred'),
        ('a = { from = "bis:Q.ZA" }', 'Write it like "bis:WS_TC/'),
        ('a = { from = "fred:GDP&api_key=1" }', "not a key of that service"),
        ('a = { from = "fred:GDP", file = "a.csv" }', "finds the series by itself"),
        ('con = { from = "fred:GDP" }', "Windows allows no file of this name"),
    ],
)
def test_mistakes_in_a_fetched_series(tmp_path, line, message):
    edit(report(tmp_path) / "data/report.toml", "[series]\n", f"[series]\n{line}")
    assert message in refusal(fetch, tmp_path)


@pytest.mark.usefixtures("no_layout")
def test_a_build_reads_the_saved_files_and_an_edition_freezes_them(server, tiny):
    path, spread = tiny / "data/report.toml", checked(tiny).raw["spread"]
    edit(path, 'file = "monthly.csv", column = "spread"', 'from = "ecb:F/spread"')
    edit(path, 'file = "monthly.csv", column = "dollar"', 'from = "ecb:F/none", optional = true, source = ""')
    assert 'series.spread: It has not been fetched. Run "fsr fetch".' in refusal(checked, tiny)
    server.answer = lambda path, query: sdmx_csv({} if "none" in path else spread.rename(str).to_dict())
    assert (result := fetch(tiny)).absent == ["dollar"] and not result.problems
    assert checked(tiny).raw["spread"].equals(spread)

    series = Folder(tiny).materials().definition.series
    assert (series["spread"].source, series["dollar"].source) == ("Central bank", "ECB")

    edition = publish(tiny).edition
    record = json.loads((edition.path / edition.manifest.inputs["fetched/spread.json"]).read_bytes())
    assert record["from"] == "ecb:F/spread" and record["fetched"] <= edition.manifest.published.replace(
        "+00:00", "Z"
    )
    edit(tiny / "data/fetched/spread.csv", "2020-12,", "2020-12,1")
    assert checked(tiny).data.sources.fetched["spread"].edited
    edit(path, "F/spread", "F/other")
    assert "came from another key" in refusal(checked, tiny)
    assert verify(tiny).quarter == "2020Q4" and len(server.requests) == 2
