"""Keeps FRED's key, and the password of a proxy or a mirror, out of messages and files."""

import base64
import os
import re
from collections.abc import Iterator
from urllib.parse import quote, unquote
from urllib.request import getproxies

from reporter.definition.basics import one_line

_LONGEST_MESSAGE = 300


def fred_key() -> str:
    return os.environ.get("FSR_FRED_KEY", "").strip()


def public_address(url: str) -> str:
    return re.sub(r"(?<=://)[^/]*@|&api_key=[^&]*", "", url)


def fit_to_show(message: str) -> str:
    """A service or a proxy may repeat the request in its error, at any length."""
    for secret in sorted(filter(None, _secrets()), key=len, reverse=True):
        message = re.sub(re.escape(secret), "***", message, flags=re.IGNORECASE)
    message = one_line(message)
    return message if len(message) <= _LONGEST_MESSAGE else f"{message[:_LONGEST_MESSAGE]}…"


def _secrets() -> Iterator[str]:
    yield from (fred_key(), quote(fred_key(), safe=""))
    mirrors = [value for name, value in os.environ.items() if re.fullmatch(r"FSR_\w+_URL", name)]
    for address in [*mirrors, *getproxies().values()]:
        if login := re.match(r"(?:\w+://)?([^:/]*:(.+))@", address.strip()):
            yield from (login[2], unquote(login[2]), base64.b64encode(unquote(login[1]).encode()).decode())
