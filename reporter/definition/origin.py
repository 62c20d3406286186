"""A fetched series' `from`: which service has it, and under what key."""

import re
from dataclasses import dataclass

from reporter.errors import did_you_mean

FETCHED = "fetched"
"""The folder, in `data/`, where `fsr fetch` saves each series and the record of where it came from."""

_FLOW_AND_KEY = r"[A-Za-z][\w.,@-]*/(?!\.+$)[\w.+*@$-]+"


@dataclass(frozen=True)
class Service:
    """`name` is the source that the report credits, unless the series gives its own."""

    name: str
    pattern: str
    example: str


SERVICES = {
    "fred": Service("FRED", r"\w+", "DCOILWTICO"),
    "imf": Service("IMF", _FLOW_AND_KEY, "CPI/ZAF.CPI._T.IX.M"),
    "bis": Service("BIS", _FLOW_AND_KEY, "WS_TC/Q.ZA.P.A.M.770.A"),
    "ecb": Service("ECB", _FLOW_AND_KEY, "EXR/M.USD.EUR.SP00.A"),
    "oecd": Service("OECD", _FLOW_AND_KEY, "OECD.SDD.STES,DSD_STES@DF_FINMARK,4.0/GBR.M.SHARE......"),
    "eurostat": Service("Eurostat", _FLOW_AND_KEY, "namq_10_gdp/Q.CLV20_MEUR.SCA.B1GQ.DE"),
    "worldbank": Service("World Bank", r"[\w;]+/\w[\w.-]*(/[MQA])?", "ZAF/DPANUSLCU/M"),
}


def split_origin(text: str) -> tuple[str, str]:
    """The service and the key. A message never repeats the text, which may be an address with a password."""
    service, colon, key = text.partition(":")
    if service not in SERVICES:
        hint = did_you_mean(service if colon else "", SERVICES)
        raise ValueError(f'It should start with a service, as in "fred:DCOILWTICO". {hint}')
    if not re.fullmatch(SERVICES[service].pattern, key, re.ASCII):
        raise ValueError(
            f'This is not a key of that service. Write it like "{service}:{SERVICES[service].example}"'
        )
    return service, key


def saved_file(name: str) -> str:
    return f"{FETCHED}/{name}.csv"


def record_file(name: str) -> str:
    return f"{FETCHED}/{name}.json"


def with_reading_settings(name: str, table: dict[str, object]) -> dict[str, object]:
    """Adds what a fetched series need not be given: how its saved file is read, and its source."""
    service = SERVICES.get(str(table["from"]).partition(":")[0])
    where = {"file": saved_file(name), "column": "value", "date_column": "period", "decimal": "."}
    return {**where, **table, "source": table.get("source") or (service.name if service else "")}
