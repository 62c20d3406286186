"""Signs that a column of dates does not mean what its cells say one by one."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from reporter.inputs.files.dates import Form, Stamp, Stamps
from reporter.inputs.files.grid import Cell, quoted, text_of


class UnclearDates(Exception):
    """The column as a whole cannot be trusted. `row` is an example."""

    def __init__(self, row: int, message: str, fix: str) -> None:
        super().__init__(message)
        self.row, self.message, self.fix = row, message, fix


def in_order(keys: Sequence[tuple]) -> bool:
    return all(a <= b for a, b in pairwise(keys)) or all(a >= b for a, b in pairwise(keys))


def refuse_one_to_four(cells: Sequence[Cell], prefix: str) -> None:
    """Parts of a year that are numbered no higher than 4."""
    if any(cells) and all(re.fullmatch(f"{prefix}[1-4]", text_of(cell)) for cell in cells if cell):
        row = next(row for row, cell in enumerate(cells) if cell)
        message = f"{quoted(cells[row])} could be a quarter or a month."
        raise UnclearDates(row, message, "Write quarters as Q1 to Q4, or months as 01 to 12.")


def refuse_year_first(stamps: dict[int, Stamp | None], cells: Sequence[Cell]) -> None:
    """24-01-31 would otherwise read as 24 January 2031."""
    written = [tuple(map(int, re.findall(r"[0-9]+", text_of(cells[row]))[:3])) for row in stamps]
    if not all(len(numbers) == 3 and numbers[1] <= 12 and 1 <= numbers[2] <= 31 for numbers in written):
        return
    as_read = [stamp[1:4] for stamp in stamps.values() if stamp]
    one_odd_day = (
        len(written) > 1 and len(firsts := {n[0] for n in written}) == 1 and not firsts & {1, 30, 31}
    )
    if _turns(written) < _turns(as_read) + one_odd_day:
        row = min(stamps)
        message = f"{quoted(cells[row])} could have the year first."
        raise UnclearDates(row, message, 'Write years with four digits, or set "date_order".')


def refuse_swapped(stamps: Stamps, cells: Sequence[Cell]) -> None:
    """Excel converts the dates that fit its own order, swapping day and month. The rest stay text."""
    days = {row: stamp for row, stamp in enumerate(stamps) if stamp and stamp.form is Form.DAY}
    converted = [row for row in days if isinstance(cells[row], date)]
    if not 0 < len(converted) < len(days) or any(days[row].day > 12 for row in converted):
        return
    swapped = {row: stamp[1:4] for row, stamp in days.items()}
    swapped |= {row: (days[row].year, days[row].day, days[row].month) for row in converted}
    if _turns(list(swapped.values())) < _turns([stamp[1:4] for stamp in days.values()]):
        raise UnclearDates(
            next(row for row in converted if days[row].day != days[row].month),
            "Some dates are text and the rest are out of order: Excel seems to have swapped days and months.",
            "Use the original file, or import it again with the right date order.",
        )


def _turns(keys: Sequence[tuple]) -> int:
    """How many steps run against the general direction."""
    return min(sum(a < b for a, b in pairwise(keys)), sum(a > b for a, b in pairwise(keys)))


def refuse_years_as_days(stamps: Stamps, cells: Sequence[Cell]) -> None:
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
    if not others and in_order(other_way) and not in_order([stamp[1:4] for stamp in dated.values()]):
        raise UnclearDates(row, message, "Write the dates again with four-digit years.")
