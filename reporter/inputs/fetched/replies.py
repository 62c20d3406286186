"""Reads the CSV and JSON that services send, and judges whether a reply is data at all."""

import csv
import io
import json
import re
from dataclasses import dataclass
from typing import Any

from reporter.inputs.fetched.failures import CutShort, FetchFailure, NoData, SeveralSeries, quoting
from reporter.inputs.fetched.observations import Observation

_WEB_PAGE = re.compile(
    r"(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype|html|head|body|meta|script|form)\b", re.I | re.S
)


@dataclass(frozen=True)
class Reply:
    """`measured` is true where the server gave the length, so that a reply cut short would have been seen."""

    body: bytes
    measured: bool = True

    @property
    def text(self) -> str:
        """Raises if it is empty, or is a page meant for a person."""
        text = self.body.decode("utf-8-sig", errors="replace").lstrip()
        if not text:
            raise NoData
        if _WEB_PAGE.match(text[:4096]):
            fix = "If your network has a proxy or a login page, sign in through a browser and try again."
            raise FetchFailure("The reply is a web page, not data.", fix)
        return text


@dataclass(frozen=True)
class ReplyPage:
    """`total` is the number of observations on all pages, and `pages` their number, if the service says."""

    observations: list[Observation]
    total: int
    pages: int = 0


def unexpected() -> FetchFailure:
    fix = "Check any proxy or mirror, or download the series by hand and give it a file."
    return FetchFailure("The reply is not in the form that was asked for.", fix)


def csv_rows(reply: Reply) -> list[list[str]]:
    """The header and the rows, all of one length."""
    text = reply.text
    try:
        rows = [row for row in csv.reader(io.StringIO(text, newline=""), strict=True) if row]
    except csv.Error:
        raise (unexpected() if text[0] in "{[<" else CutShort()) from None
    if text[0] in "{[<" or len(rows[0]) < 2:
        raise unexpected()
    if any(len(row) != len(rows[0]) for row in rows) or not (reply.measured or text.endswith("\n")):
        raise CutShort
    return rows


def read_fred_csv(reply: Reply) -> list[Observation]:
    header, *rows = csv_rows(reply)
    if header[0].lower() not in ("observation_date", "date"):
        raise unexpected()
    if len(header) > 2:
        raise SeveralSeries(", ".join(header[1:]))
    return [(day, value) for day, value in rows]


def read_fred_json(reply: Reply) -> ReplyPage:
    content = _json(reply)
    try:
        if "error_message" in content:
            raise FetchFailure(f"The service refused the request{quoting(str(content['error_message']))}.")
        rows = [(str(row["date"]), row["value"]) for row in content["observations"]]
        return ReplyPage(rows, int(content.get("count", len(rows))))
    except (LookupError, TypeError, ValueError):
        raise unexpected() from None


def read_world_bank(reply: Reply) -> tuple[ReplyPage, set[str]]:
    """The page, and the countries and indicators that it has values for."""
    content = _json(reply)
    try:
        meta = content[0]
        if "message" in meta:
            raise NoData("; ".join(each["value"] for each in meta["message"]))
        rows = content[1] or []
        filled = [row for row in rows if row["value"] is not None]
        series = {
            " ".join(row[key]["id"] for key in ("country", "indicator") if key in row) for row in filled
        }
        observations = [(str(row["date"]), row["value"]) for row in rows]
        return ReplyPage(observations, int(meta.get("total") or 0), int(meta["pages"] or 0)), series
    except (LookupError, TypeError, ValueError):
        raise unexpected() from None


def explanation(body: bytes) -> str:
    """What a service says with an error status. A web page says nothing worth repeating."""
    try:
        text = Reply(body).text
    except FetchFailure:
        return ""
    if text[0] not in "{[<":
        return text
    said = re.search(
        r'"(?:error_message|message|label)"\s*:\s*"([^"]*)"|(?:Text|faultstring)[^<>]*>([^<]+)<', text
    )
    return (said[1] or said[2] or "") if said else ""


def _json(reply: Reply) -> Any:
    text = reply.text
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        raise (CutShort() if text[0] in "{[" else unexpected()) from None
