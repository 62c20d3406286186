"""Reads a whole column of dates: day or month first, the century, and years written once for many rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import pairwise

import numpy as np

from reporter.inputs.files.dates import YEARS, Form, Stamp, numbered, read_serial, read_stamp
from reporter.inputs.files.grid import Cell, quoted, text_of

LAST_TWO_DIGIT_YEAR = 2049
_KINDS = {Form.DAY: "D", Form.MONTH: "M", Form.QUARTER: "Q", Form.YEAR: "Y"}
_ISO = re.compile(r"(?:1[6-9]|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}")
_EPOCH = date(1970, 1, 1).toordinal()

Stamps = list[Stamp | None]


@dataclass(frozen=True)
class Timeline:
    """Each row's first day, and how its date is written: "D", "M", "Q", "Y", or "" if it has none.

    `reasons` explains those undated rows whose cell looks like a date.
    """

    days: np.ndarray
    kinds: np.ndarray
    reasons: dict[int, str]

    @cached_property
    def dated(self) -> np.ndarray:
        return self.kinds != ""


class UnclearDates(Exception):
    """The column as a whole cannot be trusted. `row` is an example."""

    def __init__(self, row: int, message: str, fix: str) -> None:
        super().__init__(message)
        self.row, self.message, self.fix = row, message, fix


def read_timeline(parts: Sequence[Sequence[Cell]], order: str | None, within: str | None) -> Timeline:
    """Reads one column of dates, or columns of years, months (or quarters) and perhaps days.

    `within` is "month" or "quarter" if the second column's header says which it holds.
    """
    cells = parts[0]
    if len(parts) == 1 and (quick := _read_iso(cells)):
        return quick
    known = {cell: read_stamp(cell) for cell in set(cells)}
    if not any(stamp and stamp.form is Form.YEAR for stamp in known.values()):
        known = {cell: stamp or read_serial(cell) for cell, stamp in known.items()}
    stamps = [known[cell] for cell in cells]
    reasons: dict[int, str] = {}
    if len(parts) > 1:
        stamps = _join(stamps, parts, numbered(Form.QUARTER if within == "quarter" else Form.MONTH), reasons)
        if within is None:
            _refuse_one_to_four(parts[1], "")
    else:
        _refuse_financial_years(stamps, cells)
        if len({stamp.year for stamp in known.values() if stamp}) > 1:
            _refuse_one_to_four([cell if known[cell] else "" for cell in cells], r"[0-9]{4}[-/]")
        stamps = _settle_numbered(_settle_order(_settle_centuries(stamps), cells, order), cells)
        stamps = _carry_years(stamps, stamps, reasons)
        _refuse_swapped(stamps, cells)
        _refuse_years_as_days(stamps, cells)
    days, kinds = [0] * len(stamps), [""] * len(stamps)
    for row, stamp in enumerate(stamps):
        if stamp and stamp.year:
            try:
                days[row] = date(stamp.year, stamp.month, stamp.day).toordinal() - _EPOCH
                kinds[row] = _KINDS[stamp.form] if stamp.year in YEARS else ""
            except ValueError:
                reasons[row] = f"is not in the calendar: month {stamp.month} has no day {stamp.day}"
                if stamp.month > 12:
                    reasons[row] = "has its day and month in the other order from the rest"
    return Timeline(np.array(days, dtype="datetime64[D]"), np.array(kinds, dtype="U1"), reasons)


def _read_iso(cells: Sequence[Cell]) -> Timeline | None:
    """The quick way, for a column of nothing but dates such as 2008-10-31."""
    try:
        if not all(map(_ISO.fullmatch, cells)):  # type: ignore[arg-type]
            return None
        return Timeline(np.array(cells, dtype="datetime64[D]"), np.full(len(cells), "D"), {})
    except (TypeError, ValueError):
        return None


def _join(
    years: Stamps,
    parts: Sequence[Sequence[Cell]],
    read_part: Callable[[Cell], Stamp | None],
    reasons: dict[int, str],
) -> Stamps:
    stamps: Stamps = []
    for year, cells in zip(years, zip(*parts, strict=True), strict=True):
        stamp = read_part(cells[1]) if text_of(cells[1]) else year
        if text_of(cells[0]) and not (year and year.form is Form.YEAR):
            stamp = None
        if stamp and len(cells) == 3:
            day = text_of(cells[2])
            stamp = stamp._replace(form=Form.DAY, day=int(day)) if re.fullmatch(r"\d\d?", day) else None
        stamps.append(stamp)
    return _carry_years(stamps, years, reasons)


def _carry_years(stamps: Stamps, years: Stamps, reasons: dict[int, str]) -> Stamps:
    """Gives a bare month or quarter the last year above it, as long as the months keep their direction."""
    if all(stamp is None or stamp.year is not None for stamp in stamps):
        return stamps
    within = [stamp for stamp in stamps if stamp and stamp.form is not Form.YEAR]
    steps = [np.sign(b.month - a.month) for a, b in pairwise(within) if a.form is b.form]
    direction = -1 if sum(steps) < 0 and len(steps) > 1 else 1
    carried: Stamps = []
    year: int | None = None
    last: dict[Form, int] = {}
    for row, (stamp, stated) in enumerate(zip(stamps, years, strict=True)):
        if stated and stated.year is not None:
            year, last = stated.year, {}
        if stamp and stamp.year is None:
            if (stamp.month - last.get(stamp.form, stamp.month)) * direction < 0:
                year = None
            if year is None:
                reasons[row] = "has no year of its own, and does not follow on from a year above it"
            stamp = stamp._replace(year=year)
        if stamp:
            last[stamp.form] = stamp.month
        carried.append(stamp)
    return carried


def _settle_centuries(stamps: Stamps) -> Stamps:
    """Puts two-digit years in one span that ends by 2049: the one that they run through, or the shortest."""
    written = [stamp.year for stamp in stamps if stamp and stamp.year is not None and stamp.year < 100]
    if not written:
        return stamps
    short = sorted(set(written))
    last, _ = max(pairwise([*short, short[0] + 100]), key=lambda pair: pair[1] - pair[0])
    for years in (written, written[::-1]):
        steps = [(b - a) % 100 for a, b in pairwise(years)]
        if sum(steps) < 100 and max(steps, default=0) < 50:
            last = years[-1]
    end = LAST_TWO_DIGIT_YEAR - (LAST_TWO_DIGIT_YEAR - last) % 100
    full: dict[int | None, int] = {year: end - (end - year) % 100 for year in short}
    return [
        stamp._replace(year=full[stamp.year]) if stamp and stamp.year in full else stamp for stamp in stamps
    ]


def _settle_order(stamps: Stamps, cells: Sequence[Cell], order: str | None) -> Stamps:
    open_rows = {row: stamp for row, stamp in enumerate(stamps) if stamp and stamp.form is Form.EITHER_ORDER}
    if not open_rows:
        return stamps
    day_first = order == "day-first" if order else _is_day_first(open_rows, cells)
    settled = list(stamps)
    for row, (_, year, first, second) in open_rows.items():
        settled[row] = Stamp(Form.DAY, year, *((second, first) if day_first else (first, second)))
    if not order:
        _refuse_year_first({row: settled[row] for row in open_rows}, cells)
    return settled


def _is_day_first(stamps: dict[int, Stamp], cells: Sequence[Cell]) -> bool:
    _, years, firsts, seconds = zip(*stamps.values(), strict=True)
    if max(firsts) > 12 or max(seconds) > 12:
        return sum(n > 12 for n in firsts) >= sum(n > 12 for n in seconds)
    if firsts == seconds:
        return True
    # Month starts over several years: read the other way, they would be a few days of each January.
    fixed, varied = sorted((set(firsts), set(seconds)), key=len)
    if fixed == {1} and len(varied) > 2 and len(set(years)) > 1:
        return set(firsts) == fixed
    row = next(row for row, stamp in stamps.items() if stamp.month != stamp.day)
    raise UnclearDates(
        row,
        f"{quoted(cells[row])} could have the day or the month first, and no other date settles it.",
        'Set date_order = "day-first" or date_order = "month-first".',
    )


def _settle_numbered(stamps: Stamps, cells: Sequence[Cell]) -> Stamps:
    """EViews writes quarters as 2005:1 and months as 2005:01."""
    rows = {row: stamp for row, stamp in enumerate(stamps) if stamp and stamp.form is Form.NUMBERED}
    monthly = any(stamp.month > 4 or ":0" in text_of(cells[row]) for row, stamp in rows.items())
    settled = list(stamps)
    for row, (_, year, n, _) in rows.items():
        settled[row] = Stamp(Form.MONTH, year, n) if monthly else Stamp(Form.QUARTER, year, 3 * n - 2)
    return settled


def _in_order(keys: Sequence[tuple]) -> bool:
    return all(a <= b for a, b in pairwise(keys)) or all(a >= b for a, b in pairwise(keys))


def _refuse_financial_years(stamps: Stamps, cells: Sequence[Cell]) -> None:
    months = {row: s for row, s in enumerate(stamps) if s and s.year and s.form is Form.MONTH}
    if len(months) > 1 and all(
        re.match(rf"{stamp.year}[-/]{((stamp.year or 0) + 1) % 100:02}", text_of(cells[row]))
        for row, stamp in months.items()
    ):
        row = min(months)
        message = f"{quoted(cells[row])} looks like a financial year, which spans two calendar years."
        raise UnclearDates(row, message, "Date each row by the calendar year in which it should count.")


def _refuse_one_to_four(cells: Sequence[Cell], prefix: str) -> None:
    """Parts of a year that are numbered no higher than 4."""
    if any(cells) and all(re.fullmatch(f"{prefix}[1-4]", text_of(cell)) for cell in cells if cell):
        row = next(row for row, cell in enumerate(cells) if cell)
        message = f"{quoted(cells[row])} could be a quarter or a month."
        raise UnclearDates(row, message, "Write quarters as Q1 to Q4, or months as 01 to 12.")


def _refuse_year_first(stamps: dict[int, Stamp | None], cells: Sequence[Cell]) -> None:
    """24-01-31 would otherwise read as 24 January 2031."""
    written = [tuple(map(int, re.findall(r"[0-9]+", text_of(cells[row]))[:3])) for row in stamps]
    if not all(len(numbers) == 3 and numbers[1] <= 12 and 1 <= numbers[2] <= 31 for numbers in written):
        return
    as_read = [stamp[1:] for stamp in stamps.values() if stamp]
    one_odd_day = (
        len(written) > 1 and len(firsts := {n[0] for n in written}) == 1 and not firsts & {1, 30, 31}
    )
    if _turns(written) < _turns(as_read) + one_odd_day:
        row = min(stamps)
        message = f"{quoted(cells[row])} could have the year first."
        raise UnclearDates(row, message, 'Write years with four digits, or set "date_order".')


def _refuse_swapped(stamps: Stamps, cells: Sequence[Cell]) -> None:
    """Excel converts the dates that fit its own order, swapping day and month. The rest stay text."""
    days = {row: stamp for row, stamp in enumerate(stamps) if stamp and stamp.form is Form.DAY}
    converted = [row for row in days if isinstance(cells[row], date)]
    if not 0 < len(converted) < len(days) or any(days[row].day > 12 for row in converted):
        return
    swapped = {row: stamp[1:] for row, stamp in days.items()}
    swapped |= {row: (days[row].year, days[row].day, days[row].month) for row in converted}
    if _turns(list(swapped.values())) < _turns([stamp[1:] for stamp in days.values()]):
        raise UnclearDates(
            next(row for row in converted if days[row].day != days[row].month),
            "Some dates are text and the rest are out of order: Excel seems to have swapped days and months.",
            "Use the original file, or import it again with the right date order.",
        )


def _turns(keys: Sequence[tuple]) -> int:
    """How many steps run against the general direction."""
    return min(sum(a < b for a, b in pairwise(keys)), sum(a > b for a, b in pairwise(keys)))


def _refuse_years_as_days(stamps: Stamps, cells: Sequence[Cell]) -> None:
    """Excel takes a typed Jan-20 for 20 January of this year. Equally, Jan-20 in a text file may be a day."""
    dated = {row: stamp for row, stamp in enumerate(stamps) if stamp and stamp.year}
    if len(dated) < 3:
        return
    (form, *others), row = {stamp.form for stamp in dated.values()}, min(dated)
    if form is Form.DAY and len({stamp.year for stamp in dated.values()}) == 1:
        other_way = [(stamp.day, stamp.month) for stamp in dated.values()]
        message = "The dates run month by month within one year, as when Excel takes Jan-20 for 20 January."
    elif form is Form.MONTH and re.fullmatch(r"\D+\d\d", text_of(cells[row])):
        other_way = [(stamp.month, stamp.year or 0) for stamp in dated.values()]
        message = f"{quoted(cells[row])} and the dates after it look like days with no year."
    else:
        return
    if not others and _in_order(other_way) and not _in_order([stamp[1:] for stamp in dated.values()]):
        raise UnclearDates(row, message, "Write the dates again with four-digit years.")
