"""Writes into the definition the dates that were left to the data, so that later data cannot move them."""

import codecs
from typing import Any

import tomlkit

from reporter.definition.report import DEFINITION_FILE
from reporter.definition.toml_file import read_text
from reporter.errors import Problems
from reporter.folder import Folder
from reporter.storage.disk import write_whole


def settle_dates(folder: Folder, quarter: str) -> list[str]:
    """Call before an edition is frozen. Returns a sentence for each date that it wrote.

    With any mistake in the input it writes nothing, and leaves the computation to report that.
    """
    materials, problems = folder.materials(), Problems()
    if not materials.definition.leaves_dates_open():
        return []
    from reporter.inputs.defaults import reached
    from reporter.inputs.loading import load

    data = load(materials, quarter, problems).data
    if problems.found or not (dates := reached(data.sources.default_dates, data.quarter)):
        return []
    path = folder.definition_file
    document: Any = tomlkit.parse(read_text(path, DEFINITION_FILE))
    for place, month in dates.items():
        table, key = place.split(".")
        document[table][key] = month
    write_whole(path, _saved_like(path.read_bytes(), tomlkit.dumps(document)))
    return [
        f'{DEFINITION_FILE} now has {place} = "{month}", so that it stays fixed.'
        for place, month in dates.items()
    ]


def _saved_like(original: bytes, text: str) -> bytes:
    """With the encoding and the line ends that the user's editor chose."""
    marks = {codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16", codecs.BOM_UTF8: "utf-8-sig"}
    encoding = next((name for mark, name in marks.items() if original.startswith(mark)), "utf-8")
    return (text.replace("\n", "\r\n") if "\r\n" in original.decode(encoding) else text).encode(encoding)
