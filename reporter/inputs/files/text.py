"""Turns the bytes of a CSV or TSV file into a grid: the encoding, the delimiter, the quotes."""

import codecs
import csv
import io
import re
from itertools import islice

from reporter.inputs.files import limits
from reporter.inputs.files.dates import read_stamp
from reporter.inputs.files.grid import Grid, refusal
from reporter.inputs.files.numbers import is_number

DELIMITERS = ",;\t|"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257")
_SAVE_AGAIN = 'Open it in a spreadsheet and save it as xlsx or "CSV UTF-8".'


def read_text(file: str, data: bytes, encoding: str | None, delimiter: str | None) -> Grid:
    text, doubtful = _decode(file, data, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text or text.startswith("%PDF"):
        raise refusal(file, "", "The file is neither a workbook nor plain text.", _SAVE_AGAIN)
    if re.match(r"\s*<(\?xml|!doctype|html|table|head|meta)", text[:200], re.IGNORECASE):
        raise refusal(file, "", "The file is a web page or XML, not a table.", _SAVE_AGAIN)
    if declared := re.match(r'"?sep=([,;\t|])"?\s', text):
        delimiter = delimiter or declared[1]
    delimiter = delimiter or _find_delimiter(text[:100_000])
    limits.check_cells(file, "", text.count(delimiter) + max(text.count("\n"), text.count("\r")))
    rows, lines = _split(file, text, delimiter)
    limits.check_cells(file, "", len(rows), max(map(len, rows), default=0))
    likely = _likely_encoding(data) if doubtful else ""
    return Grid(file, rows, delimiter=delimiter, lines=lines, doubtful=doubtful, likely_encoding=likely)


def _decode(file: str, data: bytes, encoding: str | None) -> tuple[str, frozenset[str]]:
    """The text, and those of its characters that the bytes do not settle."""
    stated = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding)
    if stated is None and data[:400].count(0) > len(data[:400]) / 4:
        stated = "utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be"
    try:
        return data.decode(stated or "utf-8"), frozenset()
    except UnicodeError as error:
        if stated:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            fix = f'Set "encoding" to the right one. {_SAVE_AGAIN}'
            raise refusal(file, f"line {line}", f"The text is not valid {stated}.", fix) from None
    # Digits and dates are the same in every code page, so only some names are in doubt.
    text = data.decode("cp1252", errors="replace")
    not_latin = re.search(rb"[\xc0-\xff]{3}|[\xc2\xc3][\x80-\xbf]|\xe2\x80", data)
    high = [bytes([byte]) for byte in set(data) if byte > 127]
    return text, frozenset(
        byte.decode("cp1252", "replace")
        for byte in high
        if not_latin or len({byte.decode(page, "replace") for page in _LATIN_PAGES}) > 1
    )


def _likely_encoding(data: bytes) -> str:
    """A code page to suggest. Western European is the usual one, unless whole words lie outside ASCII."""
    if not re.search(rb"[\xc0-\xff]{3}", data):
        return "windows-1252"
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[A-Za-z\x80-\xff]{2,}", data[:200_000]))
    best = from_bytes(words, cp_isolation=[f"cp{page}" for page in range(1250, 1259)]).best()
    return best.encoding.replace("cp", "windows-") if best else "windows-1252"


def _find_delimiter(sample: str) -> str:
    present = [mark for mark in DELIMITERS if mark in sample] or [","]
    return present[0] if len(present) == 1 else max(present, key=lambda mark: _fit(sample, mark))


def _fit(sample: str, delimiter: str) -> int:
    """How well a delimiter splits the first lines: dates and numbers gained, less cells left unsplit."""
    others = set(DELIMITERS) - {",", delimiter}
    score = 0
    try:
        for row in islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 150):
            for cell in row[:30] if len(row) > 1 else ():
                if not others.isdisjoint(cell.strip()):
                    score -= 1
                elif is_number(cell) or read_stamp(cell):
                    score += 1
    except csv.Error:
        pass  # `_split` reports it, with its line.
    return score


def _split(file: str, text: str, delimiter: str) -> tuple[list[list[str]], list[int]]:
    """The rows, and the line on which each starts."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows, lines = [], [1]
    try:
        for row in reader:
            if reader.line_num > lines[-1] and _swallows_rows(row, delimiter):
                raise csv.Error
            rows.append(row)
            lines.append(reader.line_num + 1)
    except csv.Error:
        message = "A quotation mark opens a cell and is not closed, or the cell is far too long."
        raise refusal(file, f"line {lines[-1]}", message, "Close or remove the quotation mark.") from None
    return rows, lines[:-1]


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines holds what look like rows of data."""
    inner = (line.split(delimiter) for cell in row for line in cell.splitlines()[1:])
    return any(len(cells) > 1 and any(read_stamp(cell.strip('"')) for cell in cells) for cells in inner)
