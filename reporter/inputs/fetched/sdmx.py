"""Reads one series from SDMX, the statistical agencies' format: as CSV, or as either kind of XML."""

import re
from collections.abc import Collection
from xml.etree.ElementTree import Element, ParseError, fromstring

from reporter.inputs.fetched.failures import CutShort, FetchFailure, NoData, SeveralSeries, quoting
from reporter.inputs.fetched.observations import Observation
from reporter.inputs.fetched.replies import Reply, csv_rows, explanation, unexpected

_PERIOD, _VALUE = "TIME_PERIOD", "OBS_VALUE"
_OF_ONE_OBSERVATION = re.compile(r"OBS|STATUS|UPDATE|ACTION")
_NO_RESULTS = "100"
Key = tuple[str, ...]


def read_sdmx(reply: Reply) -> list[Observation]:
    """Values are as the service gives them: no scale or multiplier is applied."""
    text = reply.text
    found = _from_xml(reply) if text.startswith("<") else _from_csv(reply)
    filled = [key for key, observations in found.items() if any(value for _, value in observations)]
    if len(filled) > 1:
        raise SeveralSeries(_differences(filled))
    return found[filled[0]] if filled else []


def _from_csv(reply: Reply) -> dict[Key, list[Observation]]:
    """A series is known by the columns before the period's."""
    header, *rows = csv_rows(reply)
    if _PERIOD not in header or _VALUE not in header:
        raise unexpected()
    period, value = header.index(_PERIOD), header.index(_VALUE)
    keys = [column for column in range(period) if not _OF_ONE_OBSERVATION.search(header[column])]
    found: dict[Key, list[Observation]] = {}
    for row in rows:
        found.setdefault(tuple(row[column] for column in keys), []).append((row[period], row[value]))
    return found


def _from_xml(reply: Reply) -> dict[Key, list[Observation]]:
    if b"<!DOCTYPE" in reply.body:  # SDMX has none, and one could define entities that swell without limit.
        raise unexpected()
    try:
        root = fromstring(reply.body.lstrip())
    except (ParseError, LookupError, ValueError):
        raise CutShort from None
    _refuse_messages(root, explanation(reply.body))
    found: dict[Key, list[Observation]] = {}
    for series in root.iterfind(".//{*}Series"):
        key = [each.get("value", "") for each in series.iterfind("{*}SeriesKey/{*}Value")]
        observations = found.setdefault(tuple(key or series.attrib.values()), [])
        observations += map(_observation, series.iterfind("{*}Obs"))
    return found


def _observation(obs: Element) -> Observation:
    period, value = obs.find("{*}ObsDimension"), obs.find("{*}ObsValue")
    if period is None:
        return obs.get(_PERIOD, ""), obs.get(_VALUE)
    return period.get("value", ""), None if value is None else value.get("value")


def _refuse_messages(root: Element, said: str) -> None:
    """A service may answer with success, and send an error, a warning or a ticket in place of the data."""
    messages = [*root.iterfind(".//{*}ErrorMessage"), *root.iterfind(".//{*}Footer/{*}Message")]
    codes = {message.get("code") for message in messages}
    if _NO_RESULTS in codes:
        raise NoData(said)
    if root.find(".//{*}queued") is not None or "413" in codes:
        raise FetchFailure("The service sent a ticket, as it does for a large request.", "Narrow the key.")
    if any(message.get("severity") != "Information" for message in messages):
        raise FetchFailure(f"The service reports a fault{quoting(said)}.")
    if not root.tag.endswith("Data"):
        raise unexpected()


def _differences(keys: Collection[Key]) -> str:
    """The codes in which the series first differ."""
    codes = next((sorted(set(part)) for part in zip(*keys, strict=False) if len(set(part)) > 1), [])
    return ", ".join(codes[:4]) + (" and more" if len(codes) > 4 else "") if codes else f"{len(keys)} of them"
