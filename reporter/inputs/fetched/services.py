"""What to ask each service for a series, page by page."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from itertools import count
from typing import Self
from urllib.parse import quote, urlsplit

from reporter.definition.origin import SERVICES, split_origin
from reporter.inputs.fetched.client import Client
from reporter.inputs.fetched.failures import (
    BadRequest,
    CutShort,
    FetchFailure,
    NoData,
    OutOfReach,
    SeveralSeries,
    Unresponsive,
)
from reporter.inputs.fetched.observations import Observation, as_series, dated_by_first_days, read_period
from reporter.inputs.fetched.replies import Reply, read_fred_csv, read_fred_json, read_world_bank
from reporter.inputs.fetched.sdmx import read_sdmx
from reporter.inputs.fetched.secrets import fit_to_show, fred_key, public_address

HOSTS = {
    "fred": "https://fred.stlouisfed.org",
    "fred-api": "https://api.stlouisfed.org",
    "imf": "https://api.imf.org",
    "bis": "https://stats.bis.org",
    "ecb": "https://data-api.ecb.europa.eu",
    "oecd": "https://sdmx.oecd.org",
    "eurostat": "https://ec.europa.eu",
    "worldbank": "https://api.worldbank.org",
}
PAUSES = {"imf": 1.0, "fred": 0.5}
_SDMX = {
    "imf": ("/external/sdmx/2.1/data/{flow}/{key}", "application/xml"),
    "bis": ("/api/v2/data/dataflow/{flow}/{key}?format=csv", "*/*"),
    "ecb": ("/service/data/{flow}/{key}?format=csvdata", "text/csv"),
    "oecd": ("/public/rest/data/{flow}/{key}", "application/vnd.sdmx.data+csv"),
    "eurostat": ("/eurostat/api/dissemination/sdmx/2.1/data/{flow}/{key}?format=SDMX-CSV", "*/*"),
}
_MOST_PAGES = 100
_MOST_UNANSWERED = 3
Get = Callable[[str, str], Reply]


@dataclass(frozen=True)
class Download:
    """`values` is by period, oldest first. `url` is the first request's, without any key or password."""

    origin: str
    url: str
    values: dict[str, float]


class Downloader:
    """Once a service is out of reach, it is not asked again. No failure's message holds a secret."""

    def __init__(self, progress: Callable[[str], None] = lambda step: None) -> None:
        self._client = Client(lambda seconds: progress(f"Trying again in {seconds:.0f} s"))
        self._out_of_reach: dict[str, OutOfReach] = {}
        self._unanswered: dict[str, int] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()

    def download(self, origin: str) -> Download:
        """Raises `FetchFailure`."""
        service, key = split_origin(origin)
        if service in self._out_of_reach:
            raise self._out_of_reach[service]
        urls, unanswered = [], self._unanswered.pop(service, 0)

        def get(path: str, accept: str) -> Reply:
            urls.append(_host(service) + path)
            return self._client.get(service, urls[-1], accept, PAUSES.get(service, 0))

        try:
            read = {"fred": _fred, "worldbank": _world_bank}.get(service)
            values = as_series(read(get, key) if read else _sdmx(get, service, key))
        except FetchFailure as failure:
            failure.message = fit_to_show(failure.message)
            failure.args = (failure.message, failure.fix)
            if isinstance(failure, OutOfReach):
                self._out_of_reach[service] = failure
            elif isinstance(failure, Unresponsive):
                self._unanswered[service] = unanswered + 1
                if unanswered + 1 == _MOST_UNANSWERED:
                    message = f"It was not asked for, as {_MOST_UNANSWERED} series in a row went unanswered."
                    self._out_of_reach[service] = OutOfReach(message)
            raise failure from None
        return Download(origin, public_address(urls[0]), values)


def _host(service: str) -> str:
    variable = f"FSR_{service.upper()}_URL"
    if not (mirror := os.environ.get(variable, "").strip()):
        return HOSTS["fred-api" if service == "fred" and fred_key() else service]
    try:
        parts = urlsplit(mirror)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return mirror.rstrip("/")
    except ValueError:
        pass
    fix = f'Write it like "https://mirror.example", or unset it to use {SERVICES[service].name} itself.'
    raise OutOfReach(f"{variable} is not a web address.", fix)


def _sdmx(get: Get, service: str, flow_and_key: str) -> list[Observation]:
    flow, _, key = flow_and_key.partition("/")
    if service == "imf" and "," not in flow:
        flow = f"{'IMF.RES' if flow == 'WEO' else 'IMF.STA'},{flow}"
    elif service == "bis":
        name, _, version = flow.removeprefix("BIS,").partition(",")
        flow = f"BIS/{name}/{version or ('2.0' if name == 'WS_TC' else '1.0')}"
    path, accept = _SDMX[service]
    try:
        return read_sdmx(get(path.format(flow=flow, key=key), accept))
    except BadRequest:
        if service == "eurostat":  # That is how it answers when the result is empty.
            raise NoData(status=400) from None
        raise


def _fred(get: Get, series: str) -> list[Observation]:
    if not (key := fred_key()):
        return dated_by_first_days(read_fred_csv(get(f"/graph/fredgraph.csv?id={series}", "*/*")))
    path = f"/fred/series/observations?series_id={series}&file_type=json&api_key={quote(key, safe='')}"
    found: list[Observation] = []
    for _ in range(_MOST_PAGES):
        page = read_fred_json(get(path + (f"&offset={len(found)}" if found else ""), "application/json"))
        found += page.observations
        if len(found) >= page.total:
            return dated_by_first_days(found)
        if not page.observations:
            break
    raise CutShort


def _world_bank(get: Get, key: str) -> list[Observation]:
    country, code, frequency = [*key.split("/"), "A"][:3]
    path = f"/v2/country/{country}/indicator/{code}?format=json&per_page=1000"
    if frequency != "A":
        first, last = ("M01", "M12") if frequency == "M" else ("Q1", "Q4")
        path += f"&source=15&frequency={frequency}&date=1960{first}:{date.today().year}{last}"
    found: list[Observation] = []
    series: set[str] = set()
    for number in count(1):
        page, on_page = read_world_bank(get(f"{path}&page={number}", "application/json"))
        found += page.observations
        if len(series := series | on_page) > 1:
            raise SeveralSeries(", ".join(sorted(series)[:4]))
        if (number < page.pages or number > 1) and (not page.observations or page.pages > _MOST_PAGES):
            raise CutShort
        if number >= page.pages:
            break
    if len(found) < page.total:
        raise CutShort
    # The monthly database has annual rows too.
    return [(period, value) for period, value in found if read_period(period)[0] == frequency]
