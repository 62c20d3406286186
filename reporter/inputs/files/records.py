"""Finds the formulas of an xls workbook that were never calculated, which xlrd shows as empty text."""

import io
import struct

_FORMULA, _SHEET = 0x06, 0x85
_EMPTY_RESULT = b"\x03\0\0\0\0\0\xff\xff"
_EMPTY_TEXT_TOKENS = (b"\x17\0\0", b"\x17\0\x01")


def unsaved_formulas(data: bytes) -> set[tuple[int, int, int]]:
    """The worksheet, row and column of each.

    A program that cannot calculate stores empty text as every formula's result. One that can stores it only
    for formulas such as IF(A1="","",A1), so a workbook with any other result is taken to be calculated.
    """
    from xlrd.compdoc import CompDoc

    document = CompDoc(data, logfile=io.StringIO())
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book") or b""
    starts: list[int] = []
    found, at, sheet = set(), 0, -1
    while at + 4 <= len(stream):
        if at in starts:
            sheet = starts.index(at)
        code, length = struct.unpack_from("<HH", stream, at)
        record = stream[at + 4 : at + 4 + length]
        if code == _SHEET and record[5] == 0:
            starts.append(struct.unpack_from("<I", record)[0])
        elif code == _FORMULA:
            if record[6:14] != _EMPTY_RESULT or any(token in record[22:] for token in _EMPTY_TEXT_TOKENS):
                return set()
            row, column = struct.unpack_from("<HH", record)
            found.add((sheet, row, column))
        at += 4 + length
    return found
