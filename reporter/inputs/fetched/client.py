"""Sends requests through the system's proxy and certificates, with time-outs, retries and a limit on size."""

import os
import ssl
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import monotonic, sleep
from typing import Any

import requests
import truststore
import urllib3
from requests.adapters import HTTPAdapter

from reporter import __version__
from reporter.errors import Problem, UserError
from reporter.inputs.fetched.failures import (
    BadRequest,
    CutShort,
    FetchFailure,
    NoData,
    NoNetwork,
    OutOfReach,
    Unresponsive,
    quoting,
)
from reporter.inputs.fetched.replies import Reply, explanation

MOST_BYTES = 30_000_000
"""Of one reply, unpacked. A century of daily values, with all of SDMX's attributes on each row, is less."""

RETRY_WAITS: tuple[float, ...] = (1, 3)
LONGEST_WAIT = 60
_WAIT_WHEN_LIMITED = 10
_TIMEOUT, _TIMEOUTS_IN_ALL = 30.0, 6
_PASSING = (408, 423, 429, 500, 502, 503, 504)
_PROXY_FIX = "Check the proxy in the system's settings or in HTTPS_PROXY, with its user name and password."


class _Passing(Exception):
    """A failure that a retry may clear, with the seconds for which the service asks to be left alone."""

    def __init__(self, failure: FetchFailure, wait: float = 0) -> None:
        self.failure, self.wait = failure, wait


class Client:
    """Raises `FetchFailure`, which never quotes the library's error, as that has the whole address."""

    def __init__(self, waiting: Callable[[float], None] = lambda seconds: None) -> None:
        self._waiting, self._timeout = waiting, _timeout()
        self._last_call: dict[str, float] = {}
        self._session = requests.Session()
        # FRED's download hangs on a browser's name.
        self._session.headers["User-Agent"] = f"fsr/{__version__}"
        self._session.mount("https://", _SystemCertificates())

    def close(self) -> None:
        self._session.close()

    def get(self, service: str, url: str, accept: str, pause: float) -> Reply:
        """`pause` is the least time, in seconds, between two calls to this service."""
        waits = iter(RETRY_WAITS)
        while True:
            sleep(max(0, self._last_call.get(service, -float("inf")) + pause - monotonic()))
            try:
                return self._once(url, accept)
            except _Passing as error:
                if (wait := next(waits, None)) is None:
                    raise error.failure from None
                self._waiting(wait := max(wait, error.wait))
            finally:
                self._last_call[service] = monotonic()
            sleep(wait)

    def _once(self, url: str, accept: str) -> Reply:
        timeouts = self._timeout / 3, self._timeout  # To connect, and between two pieces of the reply.
        try:
            with self._session.get(url, headers={"Accept": accept}, timeout=timeouts, stream=True) as got:
                body = self._body(got)
        except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
            raise _explained(error, self._timeout) from None
        if got.status_code != 200:
            raise _refusal(got.status_code, got.headers, explanation(body))
        return Reply(
            body, "Content-Length" in got.headers or got.raw.chunked or "Content-Encoding" in got.headers
        )

    def _body(self, response: requests.Response) -> bytes:
        too_large = FetchFailure(
            f"The reply is too large for one series: over {MOST_BYTES // 10**6} MB.", "Narrow the key."
        )
        if (length := response.headers.get("Content-Length", "")).isdecimal() and int(length) > MOST_BYTES:
            raise too_large
        body, deadline = bytearray(), monotonic() + _TIMEOUTS_IN_ALL * self._timeout
        while chunk := response.raw.read1(2**16, decode_content=True):
            body += chunk
            if len(body) > MOST_BYTES:
                raise too_large
            if monotonic() > deadline:
                raise FetchFailure("The reply came too slowly, and timed out.")
        if response.raw.length_remaining:
            raise _Passing(CutShort())
        return bytes(body)


class _SystemCertificates(HTTPAdapter):
    """Trusts what the operating system trusts, such as the certificate of a bank's own proxy."""

    def init_poolmanager(self, *args: Any, **options: Any) -> None:
        super().init_poolmanager(*args, **options, ssl_context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT))

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        return super().proxy_manager_for(
            proxy, **options, ssl_context=truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        )


def _timeout() -> float:
    with suppress(ValueError):
        if 0 < (seconds := float(os.environ.get("FSR_FETCH_TIMEOUT") or _TIMEOUT)) <= 3600:
            return seconds
    raise UserError(Problem("FSR_FETCH_TIMEOUT", "", "This is not a number of seconds.", "Give 1 to 3600."))


def _explained(error: Exception, timeout: float) -> Exception:
    errors, causes = requests.exceptions, list(_causes(error))
    if isinstance(error, errors.ProxyError | errors.InvalidProxyURL):
        return NoNetwork("The proxy could not be reached, or refused the connection.", _PROXY_FIX)
    if any(isinstance(cause, ssl.SSLCertVerificationError) for cause in causes):
        fix = "Ask for your network's certificate to be installed, or name its file in REQUESTS_CA_BUNDLE."
        return OutOfReach("The service's certificate is not trusted.", fix)
    if any(isinstance(cause, urllib3.exceptions.ConnectTimeoutError) for cause in causes):
        fix = "Check the network connection, and any proxy in the system's settings or in HTTPS_PROXY."
        return NoNetwork("The service could not be reached.", fix)
    if any(isinstance(cause, urllib3.exceptions.TimeoutError) for cause in causes):
        fix = "Try again later, or allow more seconds with FSR_FETCH_TIMEOUT."
        return _Passing(Unresponsive(f"The request timed out after {timeout:g} seconds.", fix))
    if isinstance(error, errors.SSLError):
        return _Passing(FetchFailure("No secure connection could be made.", _PROXY_FIX))
    if isinstance(error, errors.TooManyRedirects):
        return FetchFailure("The request was redirected without end, as by a login page.", _PROXY_FIX)
    if isinstance(error, errors.ConnectionError | urllib3.exceptions.HTTPError):
        return _Passing(CutShort())
    return FetchFailure("The request could not be made.", "Check HTTPS_PROXY and REQUESTS_CA_BUNDLE.")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _refusal(status: int, headers: Mapping[str, str], said: str) -> Exception:
    if status in (204, 404):
        return NoData(said, status)
    answer = f"The service answered with error {status}{quoting(said)}."
    if status in (407, 511):
        return OutOfReach(f"The proxy asks you to sign in (error {status}).", _PROXY_FIX)
    if status == 413:
        return FetchFailure(f"{answer} The request is too large.", "Narrow the key.")
    if status not in _PASSING:
        return (BadRequest if status == 400 else FetchFailure)(
            answer, _PROXY_FIX if status in (401, 403) else "Check the key."
        )
    wait = _retry_after(headers.get("Retry-After", ""))
    if wait is not None and wait > LONGEST_WAIT:
        return OutOfReach(f"{answer} It limits requests.", f"Try again in {wait / 60:.0f} minutes.")
    if status == 429:
        return _Passing(
            Unresponsive(f"{answer} It limits requests."), _WAIT_WHEN_LIMITED if wait is None else wait
        )
    return _Passing(FetchFailure(answer), wait or 0)


def _retry_after(header: str) -> float | None:
    """The header gives seconds, or a date."""
    with suppress(ValueError, TypeError):
        if header.strip().isdecimal():
            return float(header)
        return max(0, (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds())
    return None
