"""A fetched series on disk: its values, and beside them the record of where and when they were got."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from pydantic import BaseModel, Field, ValidationError

from reporter.definition.origin import record_file, saved_file
from reporter.definition.report import DEFINITION_FILE
from reporter.errors import Problem, UserError
from reporter.folder import Materials


class FetchRecord(BaseModel, populate_by_name=True):
    """`url` holds no key or password. `sha256` is that of the values' file, with Unix line ends."""

    origin: str = Field(alias="from")
    url: str
    fetched: datetime
    sha256: str


@dataclass(frozen=True)
class Retrieval:
    """`edited` is true where the saved values are not the ones that the service sent."""

    origin: str
    fetched: datetime
    edited: bool


def saved_files(name: str, origin: str, url: str, values: Mapping[str, float]) -> dict[str, bytes]:
    """The two files, by their paths from `data/`."""
    rows = "".join(f"{period},{as_text(value)}\n" for period, value in values.items())
    content = f"period,value\n{rows}".encode()
    now = datetime.now(UTC).replace(microsecond=0)
    record = FetchRecord(origin=origin, url=url, fetched=now, sha256=_hash(content))
    return {
        saved_file(name): content,
        record_file(name): record.model_dump_json(indent=1, by_alias=True).encode(),
    }


def as_text(value: float) -> str:
    return repr(value).removesuffix(".0")


def read_record(path: Path) -> FetchRecord | None:
    """None where there is none, as for a file that was put there by hand, or it is damaged."""
    try:
        return FetchRecord.model_validate_json(path.read_bytes())
    except (OSError, ValidationError):
        return None


def read_values(path: Path) -> dict[str, float] | None:
    """None where the file is missing, or is not in the form that `saved_files` gives it."""
    try:
        rows = (line.split(",") for line in path.read_text(encoding="utf-8-sig").splitlines()[1:] if line)
        return {period: float(value) for period, value in rows} or None
    except (OSError, ValueError):
        return None


def retrieval(materials: Materials, name: str) -> Retrieval | None:
    """Where a saved series came from, if that is on record. Raises if the definition asks for another."""
    paths = materials.files
    if record_file(name) not in paths or (record := read_record(paths[record_file(name)])) is None:
        return None
    if record.origin != materials.definition.series[name].origin:
        message = f'The saved values came from another key, "{record.origin}".'
        raise UserError(Problem(DEFINITION_FILE, f"series.{name}.from", message, 'Run "fsr fetch".'))
    return Retrieval(
        record.origin, record.fetched, _hash(paths[saved_file(name)].read_bytes()) != record.sha256
    )


def _hash(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()
