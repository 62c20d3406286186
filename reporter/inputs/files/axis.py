"""Finds the columns of a grid that hold dates, and whether the dates run down or across."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from reporter.inputs.files.dates import Form, Stamp, read_serial, read_stamp
from reporter.inputs.files.grid import Cell, Grid, text_of
from reporter.inputs.files.numbers import is_no_value, is_number

SEARCHED_ROWS = 250
_DATE_WORD = re.compile(
    r"(?:(?:observation|obs|end|end of|time|ref|as of|as at|report|reporting|trade) ?)?"
    r"(?:dates?|period|time|year|month|quarter|day|week|obs|fecha|datum|sasdate|dateid|yyyymm(?:dd)?)"
    r"(?: ?(?:end|ended|ending))?"
)
_PART_WORDS = {
    "year": {"year", "yr", "años", "año", "année", "jahr"},
    "month": {"month", "mon", "mth", "mo", "mes", "mois", "monat"},
    "quarter": {"quarter", "qtr", "q", "trimestre", "quartal"},
    "day": {"day", "día", "dia", "jour", "tag"},
}


@dataclass(frozen=True)
class Axis:
    """One column of dates, or columns of years, months or quarters, and days.

    `rows` are the dated rows near the top, and `variety` the number of different dates among them.
    An axis is `named` if a header calls it a date, and `bare` if its dates could pass for numbers.
    """

    columns: tuple[int, ...]
    rows: tuple[int, ...]
    variety: int
    named: bool = False
    bare: bool = False


def is_date_word(cell: Cell) -> bool:
    return bool(_DATE_WORD.fullmatch(text_of(cell).lower().replace("_", " ").replace("-", " ")))


def part_named(cells: Sequence[Cell]) -> str | None:
    """ "year", "month", "quarter" or "day", if one of the header cells says so."""
    texts = {text_of(cell).casefold() for cell in cells}
    return next((part for part, words in _PART_WORDS.items() if texts & words), None)


def find_axes(grid: Grid, top: int = 0) -> list[Axis]:
    """Every plausible source of dates from row `top` down, from left to right."""
    columns = [cells[: top + SEARCHED_ROWS] for cells in grid.columns]
    found = [axis for n, cells in enumerate(columns) if (axis := _as_axis(n, cells, top))]
    joined = [_join_parts(axis, columns, top) for axis in found]
    used = {column for axis in joined for column in axis.columns[1:]}
    axes = [axis for axis in joined if axis.columns[0] not in used]
    axes = [axis for axis in axes if not axis.bare or axis.named or _counts_up(axis, columns)]
    axes = [axis for axis in axes if _has_year(axis, columns)]
    axes = [axis for axis in axes if axis.variety > 1] or axes
    axes = [axis for axis in axes if not any(_is_in_title(axis, other, grid.turned) for other in axes)]
    # Values may pass for years, so numbers with no header to vouch for them are the last resort.
    return [axis for axis in axes if not axis.bare or axis.named] or axes[:1]


def _is_in_title(axis: Axis, other: Axis, turned: bool) -> bool:
    """Whether an axis is only a pair of dates above the table, such as its first and last."""
    above = axis.columns[0] < other.columns[0] if turned else axis.rows[-1] < other.rows[0]
    return above and len(axis.rows) <= 2 < len(other.rows)


def given_axis(grid: Grid, columns: Sequence[int], top: int) -> Axis:
    """The axis that the user named."""
    cells = grid.columns[columns[0]][: top + SEARCHED_ROWS]
    rows = [row for row in range(top, len(cells)) if read_stamp(cells[row]) or read_serial(cells[row])]
    return Axis(tuple(columns), tuple(rows), len(rows), named=True)


def _as_axis(column: int, cells: Sequence[Cell], top: int) -> Axis | None:
    stamps: dict[int, Stamp] = {}
    numbers = words = 0
    named = False
    for row, cell in enumerate(cells):
        if cell == "":
            continue
        if row >= top and (stamp := read_stamp(cell) or (read_serial(cell) if named else None)):
            stamps[row] = stamp
        elif is_number(cell):
            numbers += row >= top
            if numbers > len(stamps) + 4:
                return None
        elif is_date_word(cell):
            named = True
        elif not is_no_value(cell):
            words += 1
            if words > len(stamps) + 120:
                return None
    if len(stamps) <= numbers:
        return None
    between = sum(text_of(cell) != "" for cell in cells[min(stamps) : max(stamps) + 1])
    if len(stamps) < between / 2 and len(stamps) < 6:
        return None
    bare = all(is_number(cells[row]) for row in stamps)
    return Axis((column,), tuple(stamps), len(set(stamps.values())), named, bare)


def _stamps(axis: Axis, columns: Sequence[Sequence[Cell]]) -> list[Stamp]:
    cells = columns[axis.columns[0]]
    return [stamp for row in axis.rows if (stamp := read_stamp(cells[row]) or read_serial(cells[row]))]


def _has_year(axis: Axis, columns: Sequence[Sequence[Cell]]) -> bool:
    return any(stamp.year is not None for stamp in _stamps(axis, columns))


def _counts_up(axis: Axis, columns: Sequence[Sequence[Cell]]) -> bool:
    """Whether bare numbers with no header move as dates do: mostly a year, or less, at a step."""
    stamps = list(dict.fromkeys(_stamps(axis, columns)))
    steps = [abs((b.year or 0) - (a.year or 0)) for a, b in pairwise(stamps)]
    return bool(steps) and sum(step <= 1 for step in steps) > 0.6 * len(steps)


def _join_parts(axis: Axis, columns: Sequence[Sequence[Cell]], top: int) -> Axis:
    """A column of years together with its months or quarters, and days, if they stand beside it."""
    if any(stamp.form is not Form.YEAR for stamp in _stamps(axis, columns)):
        return axis
    year, first = axis.columns[0], axis.rows[0]
    beside = [n for n in (year + 1, year - 1, year + 2, year - 2) if 0 <= n < len(columns)]
    parts: dict[str | None, int] = {}
    for column in beside:
        cells = [cell for cell in columns[column][first:] if not is_no_value(cell)]
        stamps = [stamp for cell in cells if (stamp := read_stamp(cell)) and stamp.year is None]
        small = [cell for cell in cells if re.fullmatch(r"[0-9]{1,2}", text_of(cell))]
        if len(stamps) > len(cells) / 2:
            parts.setdefault("quarter" if stamps[0].form is Form.QUARTER else "month", column)
        elif len(small) > len(cells) / 2:
            parts.setdefault(part_named(columns[column][:first]), column)
    if (within := parts.get("month", parts.get("quarter"))) is None:
        return axis
    joined = (year, within, *([parts["day"]] if "day" in parts and "month" in parts else []))
    rows = {*axis.rows, *(n for n in range(top, len(columns[within])) if read_stamp(columns[within][n]))}
    dates = {tuple(columns[column][row] for column in joined) for row in rows}
    return Axis(joined, tuple(sorted(rows)), len(dates), axis.named)
