"""Stand-ins for the data services, on loopback, and a guard that keeps tests from reaching the real ones."""

import json
import os
import socket
import threading
from dataclasses import dataclass, field
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlsplit

import pytest

from reporter.definition.origin import SERVICES


@dataclass
class Answer:
    """`length` is the Content-Length to claim: by default the true one, and with False none."""

    body: bytes | str = b""
    status: int = 200
    headers: dict = field(default_factory=dict)
    length: int | bool = True


class Server(ThreadingHTTPServer):
    """`answer` is given each request's path and query, and returns an `Answer` or a body."""

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.url = f"http{'s' if tls else ''}://127.0.0.1:{self.server_port}"
        self.answer, self.requests = lambda path, query: Answer(status=404), []
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def always(self, answer):
        self.answer = lambda path, query: answer

    def handle_error(self, request, client_address):
        """A client that hangs up is what several tests ask for."""

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers))
        address = urlsplit(self.path)
        answer = self.server.answer(address.path, dict(parse_qsl(address.query)))
        answer = answer if isinstance(answer, Answer) else Answer(answer)
        body = answer.body.encode() if isinstance(answer.body, str) else answer.body
        self.send_response(answer.status)
        length = {"Content-Length": len(body) if answer.length is True else answer.length}
        for name, value in (answer.headers | (length if answer.length else {})).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


def point_at(monkeypatch, url):
    for service in SERVICES:
        monkeypatch.setenv(f"FSR_{service.upper()}_URL", url)


@pytest.fixture(scope="session")
def closed_port():
    """Bound and never listening, so that nothing else can answer there."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


@pytest.fixture(autouse=True)
def no_real_service(monkeypatch, closed_port):
    """The variables reach the commands that a test starts, too."""
    point_at(monkeypatch, closed_port)
    for name in [name for name in os.environ if name.lower().endswith("_proxy") or name == "FSR_FRED_KEY"]:
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("no_proxy", "*")


@pytest.fixture
def waits(monkeypatch):
    """The seconds that the client would have slept."""
    slept = []
    monkeypatch.setattr("reporter.inputs.fetched.client.sleep", lambda s: slept.append(s) if s else None)
    return slept


@pytest.fixture
def early_2026(monkeypatch):
    """A day on which the tests' series are recent."""
    monkeypatch.setattr(
        "reporter.examples.starter.search.date", SimpleNamespace(today=lambda: date(2026, 2, 1))
    )


@pytest.fixture
def server(monkeypatch, no_real_service, waits):
    with Server() as running:
        point_at(monkeypatch, running.url)
        yield running


def sdmx_csv(values):
    rows = "".join(f"X,{period.replace('Q', '-Q')},{value},A\n" for period, value in values.items())
    return f"REF_AREA,TIME_PERIOD,OBS_VALUE,OBS_STATUS\n{rows}"


def imf_xml(values):
    """The IMF answers a key that it has nothing for with success, and no series."""
    spelt = {period.replace("-", "-M").replace("Q", "-Q"): value for period, value in values.items()}
    rows = "".join(f'<Obs TIME_PERIOD="{period}" OBS_VALUE="{value}"/>' for period, value in spelt.items())
    series = f'<Series COUNTRY="X" SCALE="6">{rows}</Series>' if rows else ""
    return (
        f'<m:StructureSpecificData xmlns:m="urn:m"><m:DataSet>{series}</m:DataSet></m:StructureSpecificData>'
    )


def world_bank_json(values, query, per_page=200):
    rows = [
        {"indicator": {"id": "I"}, "country": {"id": "X"}, "date": period.replace("-", "M"), "value": value}
        for period, value in reversed(values.items())
    ]
    page = int(query["page"])
    meta = {"page": page, "pages": str(-(-len(rows) // per_page)), "total": len(rows)}
    return json.dumps([meta, rows[(page - 1) * per_page : page * per_page] or None])
