"""Finds in a workbook's XML what its values do not show: errors, uncalculated formulas and percentages.

The same pass measures each sheet, so that one too large is refused before memory is set aside for it.
"""

import posixpath
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from xml.parsers import expat
from zipfile import ZipFile

from reporter.inputs.files import limits
from reporter.inputs.files.grid import MAC_EPOCH, UNSAVED_FORMULA, WINDOWS_EPOCH

Attributes = dict[str, str]
_SHARED_TEXT = "xl/sharedstrings.xml"
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


@dataclass
class Marks:
    """By row and column: the text that stands for each broken cell, and the cells shown as percentages."""

    broken: dict[tuple[int, int], str] = field(default_factory=dict)
    percents: list[tuple[int, int]] = field(default_factory=list)


def is_percent_format(code: str) -> bool:
    """Whether a number format multiplies by 100. A quoted or escaped percent sign does not."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def as_percent(value: float) -> float:
    """0.07 as 7.0, exactly as the text "7%" would read."""
    return float(Decimal(repr(value)).scaleb(2))


class XlsxMarks:
    def __init__(self, file: str, archive: ZipFile) -> None:
        self._file, self._archive = file, archive
        self._parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        book = self._elements("xl/workbook.xml")
        links = {a["Id"]: a["Target"] for tag, a in self._elements("xl/_rels/workbook.xml.rels") if "Id" in a}
        self._sheets = {
            a["name"]: posixpath.normpath(posixpath.join("/xl", links[link]))[1:]
            for tag, a in book
            if tag == "sheet"
            for name, link in a.items()
            if name.endswith(":id")
        }
        shared = archive.read(self._parts[_SHARED_TEXT]) if _SHARED_TEXT in self._parts else b""
        self._text_sizes = [len(text) for text in re.split(rb"<(?:\w+:)?si[ />]", shared)[1:]]
        if any(int(n) > limits.CELLS * 10 for n in re.findall(rb"uniqueCount=.(\d+)", shared[:2000])):
            raise ValueError("The count of shared texts is impossible.")
        self._uncalculated = any(a.get("fullCalcOnLoad") in ("1", "true") for _, a in book)
        from_1904 = any(a.get("date1904") in ("1", "true") for _, a in book)
        self.epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        self._percent_styles = self._find_percent_styles() if "xl/styles.xml" in self._parts else set()

    def read(self, sheet: str) -> Marks:
        data = self._archive.read(self._parts[self._sheets[sheet].lower()])
        place = f"sheet {sheet}"
        limits.check_cells(self._file, place, sum(map(data.count, (b"<c ", b"<c>", b"<c/"))))
        scan = _XlsxSheet(self._percent_styles)
        _parse(data, scan.start, scan.end, scan.text)
        limits.check_cells(self._file, place, scan.height, scan.width)
        text_size = sum(self._text_sizes[n] * uses for n, uses in scan.texts.items())
        limits.check_bytes(self._file, text_size, unpacked=True)
        # Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening.
        if self._uncalculated and len(scan.zeros) == scan.formulas:
            scan.marks.broken |= dict.fromkeys(scan.zeros, UNSAVED_FORMULA)
        return scan.marks

    def _elements(self, part: str) -> list[tuple[str, Attributes]]:
        found: list[tuple[str, Attributes]] = []
        _parse(self._archive.read(self._parts[part]), lambda tag, a: found.append((_local(tag), a)))
        return found

    def _find_percent_styles(self) -> set[str]:
        codes, styles, section = dict(_BUILT_IN_FORMATS), [], ""
        for tag, attributes in self._elements("xl/styles.xml"):
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[attributes["numFmtId"]] = attributes["formatCode"]
            elif (section, tag) == ("cellXfs", "xf"):
                styles.append(attributes.get("numFmtId", "0"))
        return {str(n) for n, style in enumerate(styles) if is_percent_format(codes.get(style, ""))}


class _XlsxSheet:
    def __init__(self, percent_styles: set[str]) -> None:
        self.marks = Marks()
        self.height = self.width = self.formulas = 0
        self.zeros: list[tuple[int, int]] = []
        self.texts: Counter[int] = Counter()
        self._percent_styles = percent_styles
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._inside = ""
        self._value: str | None = None
        self._formula = False

    def start(self, tag: str, attributes: Attributes) -> None:
        self._inside = tag = _local(tag)
        if tag == "c":
            self._cell, self._value, self._formula = attributes, None, False
            if reference := attributes.get("r"):
                name = reference.rstrip("0123456789")
                self._row, self._column = int(reference[len(name) :]) - 1, _column_number(name)
            else:
                self._column += 1
        elif tag in ("v", "is"):
            self._value = ""
        elif tag == "f":
            self._formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1

    def text(self, text: str) -> None:
        if self._inside == "v":
            self._value = (self._value or "") + text

    def end(self, tag: str) -> None:
        self._inside = ""
        if _local(tag) != "c" or (self._value is None and not self._formula):
            return
        at, kind = (self._row, self._column), self._cell.get("t")
        self.height, self.width = max(self.height, self._row + 1), max(self.width, self._column + 1)
        self.formulas += self._formula
        if kind == "s" and self._value:
            self.texts[int(self._value)] += 1
        elif kind == "e":
            self.marks.broken[at] = self._value or "#VALUE!"
        elif self._formula and (
            self._value is None or (not self._value and kind not in ("str", "inlineStr"))
        ):
            self.marks.broken[at] = UNSAVED_FORMULA
        elif self._formula and self._value == "0":
            self.zeros.append(at)
        if self._cell.get("s", "0") in self._percent_styles:
            self.marks.percents.append(at)


def ods_marks(file: str, archive: ZipFile) -> tuple[dict[str, Marks], date]:
    """The marks of every sheet, and the epoch. calamine loads all sheets, so the limit is on their sum."""
    data = archive.read("content.xml")
    limits.check_cells(file, "", data.count(b"</table:table-cell>"))
    scan = _OdsContent(file)
    _parse(data, scan.start, scan.end, scan.text)
    return scan.sheets, scan.epoch


class _OdsContent:
    def __init__(self, file: str) -> None:
        self.sheets: dict[str, Marks] = {}
        self._file = file
        self._marks = Marks()
        self.epoch = WINDOWS_EPOCH
        self._row = self._column = self._rows = self._height = self._width = self._earlier = 0
        self._copies = self._text_size = 0
        self._errors: list[tuple[int, int]] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table:table":
            self._marks = self.sheets[attributes["table:name"]] = Marks()
            self._earlier += self._height * self._width
            self._row = self._rows = self._height = self._width = 0
        elif tag == "table:table-row":
            self._row, self._column = self._row + self._rows, 0
            self._rows = _count(attributes.get("table:number-rows-repeated", "1"))
        elif tag == "table:null-date" and "table:date-value" in attributes:
            self.epoch = date.fromisoformat(attributes["table:date-value"][:10])
        elif tag == "text:s":
            self._text_size += _count(attributes.get("text:c", "1")) * max(self._copies, 1)
            limits.check_bytes(self._file, self._text_size, unpacked=True)
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            first = self._column
            self._column += _count(attributes.get("table:number-columns-repeated", "1"))
            self._copies = (self._column - first) * self._rows
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self._mark(range(first, self._column), attributes)

    def text(self, text: str) -> None:
        self._text_size += len(text) * self._copies
        limits.check_bytes(self._file, self._text_size, unpacked=True)
        if self._errors and text.strip():
            self._marks.broken |= dict.fromkeys(self._errors, text.strip())

    def end(self, tag: str) -> None:
        if tag == "table:table-cell":
            self._errors, self._copies = [], 0

    def _mark(self, columns: range, attributes: Attributes) -> None:
        self._height, self._width = self._row + self._rows, max(self._width, columns.stop)
        limits.check_cells(self._file, "", self._height + self._earlier // self._width, self._width)
        kind = attributes.get("office:value-type")
        cells = ((row, column) for row in range(self._row, self._height) for column in columns)
        if attributes.get("calcext:value-type") == "error":
            self._errors = list(cells)
            self._marks.broken |= dict.fromkeys(self._errors, "#VALUE!")
        elif kind is None and "table:formula" in attributes:
            self._marks.broken |= dict.fromkeys(cells, UNSAVED_FORMULA)
        elif kind == "percentage":
            self._marks.percents.extend(cells)


def _parse(
    data: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse_entities(*_: object) -> None:
        raise ValueError("A workbook declares no entities.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.EntityDeclHandler = refuse_entities
    parser.Parse(data, True)


def _count(text: str) -> int:
    if (count := int(text)) < 1:
        raise ValueError("A row or cell is repeated less than once.")
    return count


@cache
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


@cache
def _column_number(name: str) -> int:
    if not re.fullmatch(r"[A-Za-z]{1,4}", name):
        raise ValueError("Not a cell reference.")
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(reversed(name.upper()))) - 1
