"""Reads one cell as a date or period. What only the whole column can settle is left to `timeline`."""

import re
from collections.abc import Callable, Collection
from datetime import date, timedelta
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from reporter.inputs.files.grid import WINDOWS_EPOCH, Cell, text_of
from reporter.inputs.files.numbers import FOOTNOTE, REVISION_MARK

YEARS = range(1600, 2201)


class Form(Enum):
    DAY = auto()
    MONTH = auto()
    QUARTER = auto()
    YEAR = auto()
    EITHER_ORDER = auto()  # 01/02/2024, with the first number as `month` and the second as `day`
    NUMBERED = auto()  # 2005:1, a quarter or a month
    NAMED_QUARTER = auto()  # Jul-Sep with no year, which unlike Q1 is the same in any kind of year
    YEAR_IN_BRIEF = auto()  # Annual 2016, which beside months or quarters only sums them up
    EITHER_YEAR = auto()  # 2009-10, a month or a financial year
    FINANCIAL = auto()  # 2016/17, with the year in which it starts
    FINANCIAL_NAMED = auto()  # FY2017, with the one year that it is named by


FINANCIAL_FORMS = (Form.FINANCIAL, Form.FINANCIAL_NAMED)
YEAR_FORMS = (Form.YEAR, Form.YEAR_IN_BRIEF, Form.EITHER_YEAR, *FINANCIAL_FORMS)


class Stamp(NamedTuple):
    """A date as it is written. `year` may have two digits or be absent; a quarter has its first month.

    A financial year has `within` if the same cell names one of its months or quarters.
    """

    form: Form
    year: int | None
    month: int = 1
    day: int = 1
    within: Form | None = None


Stamps = list[Stamp | None]

_MONTH_NAMES = (
    "january enero janvier januar janeiro janv ene gennaio gen januari jänner jän",
    "february febrero février februar fevereiro févr fév fev fevrier fevr febr febbraio februari",
    "march marzo mars märz março mär mrz maerz marco maart mrt",
    "april abril avril abr avr aprile",
    "may mayo mai maio maggio mag mei",
    "june junio juin juni junho giugno giu",
    "july julio juillet juli julho juil juill luglio lug",
    "august agosto août ago aout aoû augustus",
    "september septiembre septembre setembro sept set setiembre settembre",
    "october octubre octobre oktober outubro okt out ottobre ott",
    "november noviembre novembre novembro",
    "december diciembre décembre dezember dezembro dic déc dez decembre dicembre",
)
MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES, 1) for name in (*names.split(), names[:3])}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_ORDINALS = {"first": 1, "second": 2, "third": 3, "fourth": 4}
_QUARTER_WORD = r"(?:quarter|qtr\.?|trim(?:estre|\.)?|quartal)"
_ANNUAL = r"(?:annual|annuel|anual)(?: average| avg\.?| total)?"

_PIECES = {
    "Y": r"(?P<year>\d{4})",
    "y": r"'?(?P<year>\d{4}|\d\d)",
    "M": rf"(?P<month>{'|'.join(MONTHS)})\.?",
    "m": r"(?P<month>\d\d?)",
    "d": r"(?P<day>\d\d?)(?:st|nd|rd|th)?",
    "Q": r"(?:(?:q|t|k|qtr\.? ?|quarter |trim(?:estre|\.)? ?|quartal )0?(?P<quarter>[1-4])"
    rf"|(?P<nth>[1-4])(?:[qt]|(?:st|nd|rd|th|er|[eoº°.])? ?{_QUARTER_WORD})"
    rf"|q?(?P<roman>iv|i{{1,3}})(?:\.? {_QUARTER_WORD})?"
    rf"|(?P<ordinal>{'|'.join(_ORDINALS)}) {_QUARTER_WORD}"
    rf"|(?P<opening>{'|'.join(MONTHS)})\.?(?: ?- ?| to )(?P<closing>{'|'.join(MONTHS)})\.?)",
    "_": r"[-/.,:_ ]{0,3}",
    "-": r"(?: de |[-/., ]{1,3})",
}
_LAYOUTS = [
    (form, re.compile(re.sub(r"<(.)>", lambda piece: _PIECES[piece[1]], layout), re.ASCII))
    for form, layout in (
        (Form.EITHER_ORDER, r"<m> ?[-/.] ?<d> ?[-/.] ?<y>"),
        (Form.DAY, "<Y><-><m><-><d>"),
        (Form.YEAR, r"(?:yr)?<Y>(?: \[yr\d{4}\]|a1?|\.0)?"),
        (Form.MONTH, r"<Y>(?:<_>m|[-/])<m>(?: \[yr\w+\])?"),
        (Form.QUARTER, r"<Y><_><Q>(?: \[yr\w+\])?"),
        (Form.MONTH, "<M>(?: de)?<_><y>"),
        (Form.DAY, "<d><_><M>(?: de)?<_><y>"),
        (Form.DAY, "<M><_><d><-><y>"),
        (Form.DAY, "<Y><_><M><_><d>"),
        (Form.MONTH, "<Y><_><M>"),
        (Form.MONTH, "<m>[-/]<Y>"),
        (Form.QUARTER, "<Q><_><y>"),
        (Form.QUARTER, r"(?P<year>\d\d)-?q(?P<quarter>[1-4])"),
        (Form.NUMBERED, "<Y>:<m>"),
        (Form.DAY, r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)"),
        (Form.MONTH, r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)"),
        (Form.MONTH, "<M>"),
        (Form.MONTH, r"m(?P<month>\d\d)"),
        (Form.QUARTER, "<Q>"),
        (Form.DAY, "<d>(?: de)?<_><M>"),
        (Form.YEAR, "(?:cy|(?:calendar )?year|año|année|jahr) ?<Y>"),
        (Form.YEAR_IN_BRIEF, f"{_ANNUAL}<_><Y>"),
        (Form.YEAR_IN_BRIEF, rf"<Y><_>(?:{_ANNUAL}|year|average|avg\.?)"),
        (Form.DAY, "<Y> <d> <M>"),
        (Form.DAY, "<Y>[年년] ?<m>[月월] ?<d>[日일]"),
        (Form.MONTH, "<Y>[年년] ?<m>[月월]"),
        (Form.YEAR, "<Y>[年년]"),
    )
]
_FINANCIAL_WORD = r"(?:f\.?y\.?|(?:fiscal|financial)(?: year)?)"
_FINANCIAL = re.compile(
    rf"(?P<before>.*?)[-,:_ ]*(?<![0-9])(?:(?:{_FINANCIAL_WORD} ?)?(?P<first>\d{{4}}|\d\d) ?[-/] ?"
    rf"(?P<second>\d{{4}}|\d\d|(?<=\d{{4}}[-/])\d)(?: ?fy)?"
    rf"|{_FINANCIAL_WORD}[-' ]{{0,2}}(?P<only>\d{{4}}|\d\d))"
    r"(?![0-9])[-,:_ ]*(?P<after>.*)",
    re.ASCII,
)
_MONTH_THEN_DAY = re.compile(rf"{_PIECES['M']} {_PIECES['d']}", re.ASCII)
_DOTTED = re.compile(r"(1[6-9][0-9]{2}|20[0-9]{2})\.(0[1-9]|1[0-2]|[1-9])")
_PACKED = re.compile(r"(19[4-9][0-9]|20[0-9]{2})([1-4])")
_DECIMAL = re.compile(r"-\d[\d.]*|\d*\.\d\d+|\d{0,3}(?:\.\d)?")
_WEEKDAY = re.compile(r"^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?\.?,? ")
_TIME = re.compile(r"(?:t|,? )\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[-+]\d\d:?\d\d)?$")
_MARK = re.compile(
    rf"(?:{REVISION_MARK}| ?{FOOTNOTE}| ?[(\[][a-z][)\]]| [abc]/?"
    r"| ?[(\[]?(?:prov(?:isional)?|prel(?:im(?:inary)?)?|rev(?:ised)?|est(?:imated?)?|actual|[rb]e)"
    r"\.?[)\]]?)$"
)
_AS_AT = re.compile(r"^(?:as (?:at|of) |end(?: of |[- ]))")
_DASHES = str.maketrans("−–‐‑’", "----'")


def read_stamp(cell: Cell) -> Stamp | None:
    """What a cell says of a date, or None if it is not one."""
    if isinstance(cell, str):
        return None if len(cell) > 60 or _DECIMAL.fullmatch(cell) else _read_text(cell)
    if isinstance(cell, date):
        return Stamp(Form.DAY, cell.year, cell.month, cell.day)
    return _read_text(text_of(cell)) if cell >= YEARS.start and cell % 1 == 0 else None


def read_serial(cell: Cell, epoch: date = WINDOWS_EPOCH) -> Stamp | None:
    """An Excel date that has lost its format and shows as a count of days, from 1927 to 2099."""
    text = text_of(cell)
    if not re.fullmatch(r"[1-7][0-9]{4}(\.[0-9]+)?", text) or float(text) > 73050:
        return None
    return read_stamp(epoch + timedelta(int(float(text))))


def read_dotted(cell: Cell) -> Stamp | None:
    """A year and its month or quarter written as one number, such as 1999.09."""
    found = _DOTTED.fullmatch(text_of(cell))
    return Stamp(Form.NUMBERED, int(found[1]), int(found[2])) if found else None


def read_packed_quarters(cells: Collection[Cell]) -> dict[Cell, Stamp]:
    """20191 to 20194, if the whole column is such. As serials they would be a few days of 1955."""
    found = {cell: _PACKED.fullmatch(text_of(cell)) for cell in cells if read_serial(cell)}
    if len(found) < 3 or not all(found.values()):
        return {}
    return {cell: Stamp(Form.QUARTER, int(m[1]), 3 * int(m[2]) - 2) for cell, m in found.items() if m}


def read_vouched(cell: Cell, epoch: date = WINDOWS_EPOCH) -> Stamp | None:
    """A cell that is known to stand among dates, so that a number may be one."""
    return read_stamp(cell) or read_serial(cell, epoch) or read_dotted(cell)


def read_month_and_day(cell: Cell) -> Stamp | None:
    """Mar 15 as a day with no year. Only the years around it can show that it is not March 2015."""
    found = _MONTH_THEN_DAY.fullmatch(text_of(cell).casefold())
    return _stamp(Form.DAY, found.groupdict()) if found else None


def numbered(form: Form) -> Callable[[Cell], Stamp | None]:
    """A reader for a column of months or quarters, in which they may be bare numbers."""
    months = 3 if form is Form.QUARTER else 1

    def read(cell: Cell) -> Stamp | None:
        text = text_of(cell).removesuffix(".0")
        if re.fullmatch(r"[0-9]{1,2}", text) and 1 <= int(text) * months <= 12:
            return Stamp(form, None, (int(text) - 1) * months + 1)
        return read_stamp(cell)

    return read


@lru_cache(maxsize=1 << 15)
def _read_text(cell: str) -> Stamp | None:
    text = text_of(cell).casefold().translate(_DASHES).lstrip("'")
    text = _TIME.sub("", _WEEKDAY.sub("", _AS_AT.sub("", text)))
    return _match(text) or (_match(bare) if (bare := _MARK.sub("", text)) != text else None)


def _match(text: str) -> Stamp | None:
    for form, layout in _LAYOUTS:
        if found := layout.fullmatch(text):
            stamp = _stamp(form, found.groupdict())
            if form is Form.MONTH and (financial := _financial(text)):
                return stamp._replace(form=Form.EITHER_YEAR) if stamp else financial
            if stamp:
                return stamp
            break
    return _financial(text)


def _financial(text: str) -> Stamp | None:
    """2016/17, 16-17 or FY2017, alone or with a month or quarter before or after it."""
    if not (found := _FINANCIAL.fullmatch(text)):
        return None
    written = found["first"] or found["only"]
    year = int(written)
    if len(written) == 4 and year not in YEARS:
        return None
    if found["second"] and int(found["second"]) != (year + 1) % 10 ** len(found["second"]):
        return None
    form = Form.FINANCIAL if found["first"] else Form.FINANCIAL_NAMED
    if not (rest := found["before"] + found["after"]):
        return Stamp(form, year)
    part = None if found["before"] and found["after"] else _match(rest)
    if part is None or part.year is not None or part.form is Form.DAY:
        return None
    return Stamp(form, year, part.month, within=part.form)


def _stamp(form: Form, parts: dict[str, str]) -> Stamp | None:
    year = int(parts["year"]) if "year" in parts else None
    if len(parts.get("year", "")) == 4 and year not in YEARS:
        return None
    if parts.get("opening"):
        month = MONTHS[parts["opening"]]
        is_quarter = month % 3 == 1 and MONTHS[parts["closing"]] == month + 2
        return Stamp(Form.NAMED_QUARTER if year is None else form, year, month) if is_quarter else None
    if form is Form.QUARTER:
        quarter = int(
            parts["quarter"] or parts["nth"] or _ROMAN.get(parts["roman"]) or _ORDINALS[parts["ordinal"]]
        )
        return Stamp(form, year, 3 * quarter - 2)
    month = MONTHS.get(parts.get("month", "")) or int(parts.get("month", 1))
    day = int(parts.get("day", 1))
    smaller = min(month, day) if form is Form.EITHER_ORDER else month
    return Stamp(form, year, month, day) if 1 <= smaller <= 12 and 1 <= day <= 31 and month <= 31 else None
