"""Reads a whole column of dates: day or month first, the century, and years written once for many rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import pairwise

import numpy as np

from reporter.definition.source import Source
from reporter.inputs.files import doubts
from reporter.inputs.files.dates import (
    FINANCIAL_FORMS,
    YEAR_FORMS,
    YEARS,
    Form,
    Stamp,
    Stamps,
    numbered,
    read_dotted,
    read_month_and_day,
    read_packed_quarters,
    read_serial,
    read_stamp,
)
from reporter.inputs.files.doubts import UnclearDates, in_order
from reporter.inputs.files.financial import find_financial_years, place_in_financial_years, run_past_december
from reporter.inputs.files.grid import Cell, quoted, text_of

LAST_TWO_DIGIT_YEAR = 2049
_KINDS = {
    Form.DAY: "D",
    Form.MONTH: "M",
    Form.QUARTER: "Q",
    Form.NAMED_QUARTER: "Q",
    Form.YEAR: "Y",
    Form.FINANCIAL: "F",
}
_ISO_LINES = re.compile(r"(?:(?:1[6-9]|2[01])[0-9]{2}-[0-9]{2}-[0-9]{2}\n)*")
_YEAR_THEN_DAY = re.compile(r"[0-9]{4}[ ,:]+[^\W\d]+\.? [0-9]{1,2}")
_EPOCH = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Timeline:
    """Each row's first day, and how its date is written: "D", "M", "Q", "Y", "F", or "" if it has none.

    `reasons` explains those undated rows whose cell looks like a date. `unplaced` gives the rows that
    belong to a financial year whose first month is not known, each with the row that names that year.
    """

    days: np.ndarray
    kinds: np.ndarray
    reasons: dict[int, str]
    unplaced: dict[int, int] = field(default_factory=dict)

    @cached_property
    def dated(self) -> np.ndarray:
        return self.kinds != ""


def read_timeline(
    parts: Sequence[Sequence[Cell]], source: Source, epoch: date, within: str | None, financial: bool
) -> Timeline:
    """Reads one column of dates, or columns of years, months (or quarters) and perhaps days.

    `within` is "month" or "quarter" if the second column's header says which it holds, and `financial`
    whether the first column's header calls its years financial ones.
    """
    cells = parts[0]
    if len(parts) == 1 and (quick := _read_iso(cells)):
        return quick
    known = _read_cells(cells, epoch)
    stamps = _settle_centuries([known[cell] for cell in cells])
    reasons: dict[int, str] = {}
    if len(parts) > 1:
        read_part = numbered(Form.QUARTER if within == "quarter" else Form.MONTH)
        financial = financial or run_past_december(stamps, _join(stamps, parts, read_part))
        years = find_financial_years(stamps, source, financial, only_years=True)
        stamps = _settle_brief_years(_join(years, parts, read_part))
        if within is None:
            doubts.refuse_one_to_four(parts[1], "")
    else:
        written = [stamp for stamp in known.values() if stamp]
        if len({s.year for s in written}) > 1 and any(s.form is not Form.EITHER_YEAR for s in written):
            doubts.refuse_one_to_four([cell if known[cell] else "" for cell in cells], r"[0-9]{4}[-/]")
        stamps = _days_under_years(_settle_brief_years(stamps), cells)
        stamps = find_financial_years(stamps, source, financial, only_years=False)
        years = stamps = _settle_numbered(_settle_order(stamps, cells, source.date_order), cells)
    stamps, unplaced = place_in_financial_years(stamps, years, source, reasons)
    stamps = _carry_years(stamps, years, reasons)
    if len(parts) == 1:
        doubts.refuse_swapped(stamps, cells)
        doubts.refuse_years_as_days(stamps, cells)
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
    return Timeline(np.array(days, dtype="datetime64[D]"), np.array(kinds, dtype="U1"), reasons, unplaced)


def _read_cells(cells: Sequence[Cell], epoch: date) -> dict[Cell, Stamp | None]:
    """Each distinct cell. Among plain years, a longer number is a slip and not a date."""
    known = {cell: read_stamp(cell) for cell in set(cells)}
    if any(stamp and stamp.form is Form.YEAR for stamp in known.values()):
        return known
    known |= read_packed_quarters([cell for cell, stamp in known.items() if not stamp])
    return {cell: stamp or read_serial(cell, epoch) or read_dotted(cell) for cell, stamp in known.items()}


def _read_iso(cells: Sequence[Cell]) -> Timeline | None:
    """The quick way, for a column of nothing but dates such as 2008-10-31."""
    try:
        text = "\n".join(cells) + "\n"  # type: ignore[arg-type]
        if len(text) != 11 * len(cells) or not _ISO_LINES.fullmatch(text):
            return None
        return Timeline(np.array(cells, dtype="datetime64[D]"), np.full(len(cells), "D"), {})
    except (TypeError, ValueError):
        return None


def _join(
    years: Stamps, parts: Sequence[Sequence[Cell]], read_part: Callable[[Cell], Stamp | None]
) -> Stamps:
    """The months, quarters or days beside a column of years. A month written once serves the days below."""
    stamps: Stamps = []
    month: Stamp | None = None
    for year, cells in zip(years, zip(*parts, strict=True), strict=True):
        stamp = read_part(cells[1]) if text_of(cells[1]) else year
        if len(cells) == 2 and (day := read_month_and_day(cells[1])):
            stamp = day
        if text_of(cells[0]) and not (year and year.form in YEAR_FORMS):
            stamp = None
        if len(cells) == 3:
            if text_of(cells[0]) or text_of(cells[1]):
                month = stamp if text_of(cells[1]) else None
            number = re.fullmatch(r"(\d\d?)(?:st|nd|rd|th|\.0)?", text_of(cells[2]))
            stamp = month._replace(form=Form.DAY, day=int(number[1])) if month and number else None
        stamps.append(stamp)
    return stamps


def _days_under_years(stamps: Stamps, cells: Sequence[Cell]) -> Stamps:
    """After 2019 Mar 5, Apr 19 is a day. So it is under a bare year, unless such cells run as months."""
    first = next((cell for cell, stamp in zip(cells, stamps, strict=True) if stamp), "")
    is_led = bool(_YEAR_THEN_DAY.fullmatch(text_of(first)))
    if not is_led and not any(stamp and stamp.form is Form.YEAR for stamp in stamps):
        return stamps
    days = {row: day for row, cell in enumerate(cells) if (day := read_month_and_day(cell))}
    if is_led:
        return [days.get(row, stamp) for row, stamp in enumerate(stamps)]
    months = [stamp for row in days if (stamp := stamps[row])]
    if len(months) == len(days) and in_order([(stamp.year, stamp.month) for stamp in months]):
        return stamps
    if (
        any(a.year == b.year and b.month - a.month in (1, 3) for a, b in pairwise(months))
        and len({stamp.year for stamp in months}) <= len(days) / 2
    ):
        return stamps
    return [days.get(row, stamp) for row, stamp in enumerate(stamps)]


def _settle_brief_years(stamps: Stamps) -> Stamps:
    """ "Annual 2016" is a date among other years. Beside shorter periods it is a total, which has none."""
    if not any(stamp and stamp.form is Form.YEAR_IN_BRIEF for stamp in stamps):
        return stamps
    finer = any(stamp and stamp.form not in (Form.YEAR, Form.YEAR_IN_BRIEF) for stamp in stamps)
    plain = {stamp.year for stamp in stamps if stamp and stamp.form is Form.YEAR}

    def settle(stamp: Stamp) -> Stamp | None:
        return None if finer or stamp.year in plain else Stamp(Form.YEAR, stamp.year)

    return [settle(stamp) if stamp and stamp.form is Form.YEAR_IN_BRIEF else stamp for stamp in stamps]


def _carry_years(stamps: Stamps, years: Stamps, reasons: dict[int, str]) -> Stamps:
    """Gives a bare month or quarter the last year above it, as long as the months keep their direction."""
    if all(stamp is None or stamp.year is not None for stamp in stamps):
        return stamps
    within = [stamp for stamp in stamps if stamp and stamp.form not in YEAR_FORMS]
    steps = [np.sign(b.month - a.month) for a, b in pairwise(within) if a.form is b.form]
    direction = -1 if sum(steps) < 0 and len(steps) > 1 else 1
    carried: Stamps = []
    year: int | None = None
    last: dict[Form, int] = {}
    for row, (stamp, stated) in enumerate(zip(stamps, years, strict=True)):
        if stated and stated.year is not None:
            year, last = None if stated.form in FINANCIAL_FORMS else stated.year, {}
        if stamp and stamp.year is None:
            if (stamp.month - last.get(stamp.form, stamp.month)) * direction < 0:
                year = None
            if year is None:
                reasons.setdefault(row, "has no year of its own, and does not follow on from a year above it")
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
    for row, (_, year, first, second, _) in open_rows.items():
        settled[row] = Stamp(Form.DAY, year, *((second, first) if day_first else (first, second)))
    if not order:
        doubts.refuse_year_first({row: settled[row] for row in open_rows}, cells)
    return settled


def _is_day_first(stamps: dict[int, Stamp], cells: Sequence[Cell]) -> bool:
    _, years, firsts, seconds, _ = zip(*stamps.values(), strict=True)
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
    """EViews writes quarters as 2005:1 and months as 2005:01. As a number, October is 2005.1."""
    rows = {row: stamp for row, stamp in enumerate(stamps) if stamp and stamp.form is Form.NUMBERED}
    texts = {row: text_of(cells[row]) for row in rows}
    padded = any(":0" in text or ".0" in text for text in texts.values())
    monthly = padded or any(stamp.month > 4 for stamp in rows.values())
    dotted = {row: stamp.month for row, stamp in rows.items() if "." in texts[row]}
    # Without a zero in front, .1 is January, unless it stands next to September or November.
    octobers = {
        row
        for row in dotted
        if texts[row].endswith(".1")
        and (
            padded
            or {dotted.get(row - 1), dotted.get(row + 1)} & {9, 11}
            or set(dotted.values()) <= {1, 11, 12}
        )
    }
    if dotted and not monthly and not {3, 4} <= set(dotted.values()):
        row = min(dotted)
        message = f"{quoted(cells[row])} could be a quarter, a month or a fraction of a year."
        raise UnclearDates(row, message, "Write quarters as 2005Q1, or months as 2005-01.")
    settled = list(stamps)
    for row, (_, year, n, _, _) in rows.items():
        month = 10 if row in octobers else n
        settled[row] = Stamp(Form.MONTH, year, month) if monthly else Stamp(Form.QUARTER, year, 3 * n - 2)
    return settled
