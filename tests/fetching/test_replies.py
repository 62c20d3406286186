"""The services' recorded replies, served on loopback. Expected values are read from them by other means."""

import csv
import io
import json
import re

import pytest

from reporter.inputs.fetched.failures import FetchFailure, NoData, SeveralSeries
from reporter.inputs.fetched.services import Downloader
from tests.shared import SHARED_DATA, needs_shared_data

pytestmark = needs_shared_data
OECD = "OECD.SDD.STES,DSD_STES@DF_FINMARK,4.0/GBR.M.SHARE......"


def recorded(name):
    return (SHARED_DATA / "replies" / name).read_text(encoding="utf-8")


def download(server, origin, body):
    server.always(body)
    with Downloader() as downloader:
        return downloader.download(origin).values


@pytest.mark.parametrize(
    ("file", "origin", "asked"),
    [
        (
            "bis/v2_house_prices.csv",
            "bis:WS_SPP/Q.US.R.628",
            "/api/v2/data/dataflow/BIS/WS_SPP/1.0/Q.US.R.628?format=csv",
        ),
        ("ecb/target_balances.csv", "ecb:TGB/M.DE", "/service/data/TGB/M.DE?format=csvdata"),
        (
            "imf/v21_weo_first_six_columns.csv",
            "imf:WEO/NPL.NGDP_RPCH.A",
            "/external/sdmx/2.1/data/IMF.RES,WEO/NPL.NGDP_RPCH.A",
        ),
        ("oecd/share_prices_unsorted.csv", f"oecd:{OECD}", f"/public/rest/data/{OECD}"),
    ],
)
def test_sdmx_csv(server, file, origin, asked):
    rows = csv.DictReader(io.StringIO(recorded(file)))
    expected = sorted((row["TIME_PERIOD"].replace("-Q", "Q"), float(row["OBS_VALUE"])) for row in rows)
    assert list(download(server, origin, recorded(file)).items()) == expected
    assert server.requests[0][0] == asked


def test_generic_xml(server):
    text = recorded("ecb/exr_monthly.xml")
    period, value = re.findall(r'Obs(?:Dimension|Value) value="(.*?)"', text)
    assert download(server, "ecb:EXR/M.USD.EUR.SP00.A", text) == {period: float(value)}


@pytest.mark.parametrize(
    "file",
    [
        "imf/v21_mfs_ir_policy_rate.xml",
        "imf/v21_bop.xml",
        "imf/v21_weo_groups_scale.xml",
        "bis/v2_policy_rate.xml",
    ],
)
def test_xml_is_refused_with_several_series_and_read_unscaled_with_one(server, file):
    text = recorded(file)
    first, *others = re.findall(r"(?s)<Series .*?</Series>", text)
    if others:
        with pytest.raises(SeveralSeries, match=r"JPN?, USA?"):
            download(server, "imf:X/Y", text)
    for series in others:
        text = text.replace(series, "")
    found = re.findall(r'TIME_PERIOD="(.*?)" OBS_VALUE="(.*?)"', first)
    assert download(server, "imf:X/Y", text) == {p.replace("M", ""): float(value) for p, value in found}


@pytest.mark.parametrize(
    ("file", "first"),
    [
        ("api_gdpc1.json", "2020Q1"),
        ("api_observations.json", "1947Q1"),
        ("api_vixcls_dots.json", "2020-01-02"),
    ],
)
def test_freds_api(server, monkeypatch, file, first):
    monkeypatch.setenv("FSR_FRED_KEY", "abc123")
    rows = json.loads(text := recorded(f"fred/{file}"))["observations"]
    values = download(server, "fred:X", text)
    assert list(values.values()) == [float(row["value"]) for row in rows if row["value"] != "."]
    assert next(iter(values)) == first
    assert server.requests[0][0] == "/fred/series/observations?series_id=X&file_type=json&api_key=abc123"


def test_freds_download(server):
    with pytest.raises(SeveralSeries):
        download(server, "fred:GS1M", text := recorded("fred/fredgraph_four_series.csv"))
    rows = [line.split(",")[:2] for line in text.splitlines()]
    values = download(server, "fred:GS1M", "".join(f"{day},{value}\n" for day, value in rows))
    assert values == {day[:7]: float(value) for day, value in rows[1:] if value}
    path, headers = server.requests[0]
    assert path == "/graph/fredgraph.csv?id=GS1M" and "Mozilla" not in headers["User-Agent"]


def test_the_world_bank(server):
    with pytest.raises(SeveralSeries):
        download(server, "worldbank:USA;DNK/NY.GDP.MKTP.CD", text := recorded("worldbank/wdi_gdp.json"))
    meta, rows = json.loads(text)
    values = download(server, "worldbank:DNK/NY.GDP.MKTP.CD", json.dumps([meta | {"total": 2}, rows[:2]]))
    assert list(values.items()) == [(row["date"], row["value"]) for row in (rows[1], rows[0])]
    with pytest.raises(NoData, match="not valid"):
        download(server, "worldbank:NPL/NOT.A.CODE", recorded("worldbank/error_invalid_value.json"))


@pytest.mark.parametrize("file", ["bis/v2_neer.json", "bis/v2_dsr.json", "eurostat/sdmx21_real_gdp.json"])
def test_a_format_that_was_not_asked_for_is_refused(server, file):
    with pytest.raises(FetchFailure, match="not in the form"):
        download(server, "eurostat:X/Y", recorded(file))


def test_eurostats_csv(server):
    """No reply in this format was recorded, but its website's download is the same."""
    text = (SHARED_DATA / "layouts/sdmx_csv_eurostat.csv").read_text(encoding="utf-8-sig")
    header, *rows = csv.reader(io.StringIO(text))
    at = header.index("TIME_PERIOD")
    rows = [row for row in rows if row[:at] == rows[0][:at]]
    csv.writer(body := io.StringIO()).writerows([header, *rows])
    values = download(server, "eurostat:X/Y", body.getvalue())
    assert values == {row[at].replace("-Q", "Q"): float(row[at + 1]) for row in rows if row[at + 1]}
    assert server.requests[0][0] == "/eurostat/api/dissemination/sdmx/2.1/data/X/Y?format=SDMX-CSV"
