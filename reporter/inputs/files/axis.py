"""Finds the columns of a grid that hold dates, and whether the dates run down or across."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise

from reporter.inputs.files.dates import (
    FINANCIAL_FORMS,
    YEAR_FORMS,
    Form,
    Stamp,
    read_dotted,
    read_month_and_day,
    read_serial,
    read_stamp,
    read_vouched,
)
from reporter.inputs.files.grid import Cell, Grid, text_of
from reporter.inputs.files.numbers import is_no_value, is_number

SEARCHED_ROWS = 250
_DATE_WORD = re.compile(
    r"(?:(?:observation|obs|end|end of|time|ref|as of|as at|report|reporting|trade) ?)?"
    r"(?:dates?|period|time|year|month|quarter|day|week|obs|fecha|datum|sasdate|dateid|yyyymm(?:dd)?)"
    r"(?: ?(?:end|ended|ending))?"
)
_FINANCIAL_HEADER = re.compile(
    r"(?:fiscal|financial|fin\.?|budget)[ _]?(?:year|yr)s?\b.*|f\.?y\.?|fiscal"
    r"|years? (?:end(?:ed|ing)|to) (?:\w+ )?(?:mar|jun|sep)\w*(?: [0-9]+)?"
)
_FINANCIAL_TITLE = re.compile(
    r"(?:^|[(,:] ?|\bby )(?:fiscal|financial) (?:year|quarter)s?\b(?! (?:ends|starts|begins|runs|is)\b)",
    re.IGNORECASE,
)
_ABOUT_FREQUENCY = re.compile(r"freq|periodicity|how often|interval|\bunits?\b|basis", re.IGNORECASE)
_SMALL = re.compile(r"([0-9]{1,2})(?:\.0)?")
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


def names_financial_years(cells: Sequence[Cell]) -> bool:
    """Whether the last of the header cells above some years calls them financial years."""
    texts = [text.casefold() for cell in cells if (text := text_of(cell))]
    return bool(texts and _FINANCIAL_HEADER.fullmatch(texts[-1]))


def tells_of_financial_years(titles: Sequence[str]) -> bool:
    return any(_FINANCIAL_TITLE.search(title) for title in titles)


def part_named(cells: Sequence[Cell]) -> str | None:
    """ "year", "month", "quarter" or "day", if one of the header cells says so."""
    texts = {text_of(cell).casefold() for cell in cells}
    return next((part for part, words in _PART_WORDS.items() if texts & words), None)


def find_axes(grid: Grid, top: int = 0) -> list[Axis]:
    """Every plausible source of dates from row `top` down, from left to right."""
    columns = [cells[: top + SEARCHED_ROWS] for cells in grid.columns]
    found = [axis for n in range(len(columns)) if (axis := _as_axis(n, columns, top))]
    joined = [_join_parts(axis, columns, top) for axis in found]
    # Values that pass for years do not take the months that belong to the true ones.
    for n, axis in enumerate(joined):
        rivals = [other for m, other in enumerate(joined) if m != n and (other.named or m < n)]
        if not axis.named and any(axis.columns[1:2] == other.columns[1:2] != () for other in rivals):
            joined[n] = found[n]
    used = {column for axis in joined for column in axis.columns[1:]}
    axes = [axis for axis in joined if axis.columns[0] not in used]
    axes = [axis for axis in axes if not axis.bare or axis.named or _counts_up(axis, columns)]
    axes = [axis for axis in axes if _has_year(axis, columns)]
    axes = [axis for axis in axes if axis.variety > 1] or axes
    axes = [axis for axis in axes if not _yields(axis, axes, columns)] or axes
    axes = [axis for axis in axes if not any(_is_in_title(axis, other, grid.turned) for other in axes)]
    # Values may pass for years, so numbers with no header to vouch for them are the last resort.
    return [axis for axis in axes if not axis.bare or axis.named] or axes[:1]


def _yields(axis: Axis, axes: Sequence[Axis], columns: Sequence[Sequence[Cell]]) -> bool:
    """Whether a column only passes for dates, or only groups the rows, in a table that has better ones."""
    others = [other for other in axes if other is not axis]
    if not others:
        return False
    column, first = axis.columns[0], axis.rows[0]
    if read_serial(columns[column][first]):
        heads = [
            {text_of(cell).casefold() for cell in columns[one.columns[0]][:first]} for one in (axis, *others)
        ]
        alike = any(heads[0] & own - {""} for own in heads[1:])
        return not alike and not any(word in text for text in heads[0] for word in ("dat", "fecha"))
    if len(axis.columns) > 1 or not any(s.form in FINANCIAL_FORMS for s in _stamps(axis, columns)):
        return False

    def has_values(start: int, stop: int) -> bool:
        return any(is_number(cells[row]) for cells in columns[start + 1 : stop] for row in axis.rows[:20])

    before = max((other.columns[0] for other in others if other.columns[0] < column), default=None)
    after = min((other.columns[0] for other in others if other.columns[0] > column), default=len(columns))
    is_own_table = has_values(column, after) and (before is None or has_values(before, column))
    return axis.variety < len(axis.rows) or not is_own_table


def _is_in_title(axis: Axis, other: Axis, turned: bool) -> bool:
    """Whether an axis is only a pair of dates above the table, such as its first and last."""
    above = axis.columns[0] < other.columns[0] if turned else axis.rows[-1] < other.rows[0]
    return above and len(axis.rows) <= 2 < len(other.rows)


def given_axis(grid: Grid, columns: Sequence[int], top: int) -> Axis:
    """The axis that the user named."""
    cells = grid.columns[columns[0]][: top + SEARCHED_ROWS]
    rows = [row for row in range(top, len(cells)) if read_vouched(cells[row])]
    return Axis(tuple(columns), tuple(rows), len(rows), named=True)


def _heads_dates(columns: Sequence[Sequence[Cell]], row: int, column: int) -> bool:
    """ "Month" may be the frequency of a series, as it is in a row that says the same of its neighbour."""
    if part_named([columns[column][row]]) is None:
        return True
    beside = [columns[n][row] for n in (column - 1, column + 1) if 0 <= n < len(columns)]
    label = next(text for cells in columns if (text := text_of(cells[row])))
    return columns[column][row] not in beside and not _ABOUT_FREQUENCY.search(label)


def _are_titles(rows: Collection[int], column: int, columns: Sequence[Sequence[Cell]]) -> bool:
    """Whether the dates above a header have nothing beside them."""
    beside = (cells[row] for n, cells in enumerate(columns) if n != column for row in rows)
    return len(rows) <= 2 and not any(map(text_of, beside))


def _as_axis(column: int, columns: Sequence[Sequence[Cell]], top: int) -> Axis | None:
    cells = columns[column]
    stamps: dict[int, Stamp] = {}
    numbers = words = 0
    named = False
    for row, cell in enumerate(cells):
        if cell == "":
            continue
        stamp = read_vouched(cell) if named else read_stamp(cell) or (None if column else read_dotted(cell))
        if row >= top and stamp:
            stamps[row] = stamp
        elif is_number(cell):
            numbers += row >= top
            if numbers > len(stamps) + 4:
                return None
        elif is_date_word(cell):
            if (
                not named
                and (named := _heads_dates(columns, row, column))
                and _are_titles(stamps, column, columns)
            ):
                stamps = {}
        elif not is_no_value(cell):
            words += 1
            if words > len(stamps) + 120:
                return None
    if len(stamps) <= numbers:
        return None
    between = sum(text_of(cell) != "" for cell in cells[min(stamps) : max(stamps) + 1])
    if len(stamps) < between / 2 and len(stamps) < 6:
        return None
    # One written date under many numbers belongs to a note.
    bare = all(is_number(cells[row]) for row in (list(stamps)[:-1] if len(stamps) > 3 and column else stamps))
    return Axis((column,), tuple(stamps), len(set(stamps.values())), named, bare)


def _stamps(axis: Axis, columns: Sequence[Sequence[Cell]]) -> list[Stamp]:
    cells = columns[axis.columns[0]]
    return [stamp for row in axis.rows if (stamp := read_vouched(cells[row]))]


def _has_year(axis: Axis, columns: Sequence[Sequence[Cell]]) -> bool:
    stamps = (read_vouched(columns[axis.columns[0]][row]) for row in axis.rows)
    return any(stamp and stamp.year is not None for stamp in stamps)


def _counts_up(axis: Axis, columns: Sequence[Sequence[Cell]]) -> bool:
    """Whether bare numbers with no header move as dates do: mostly a year at a step, or by fives or tens."""
    stamps = list(dict.fromkeys(_stamps(axis, columns)))
    steps = [abs((b.year or 0) - (a.year or 0)) for a, b in pairwise(stamps)]
    years = [stamp.year or 0 for stamp in stamps]
    if len(years) > 2 and years == sorted(years) and years[-1] <= 2060 and set(steps) <= {1, 2, 5, 10}:
        return True
    return bool(steps) and sum(step <= 1 for step in steps) > 0.6 * len(steps)


def _join_parts(axis: Axis, columns: Sequence[Sequence[Cell]], top: int) -> Axis:
    """A column of years together with its months or quarters, and days, if they stand beside it."""
    opening = read_vouched(columns[axis.columns[0]][axis.rows[0]])
    if opening and opening.form not in YEAR_FORMS:
        return axis
    years = _stamps(axis, columns)
    if any(stamp.form not in YEAR_FORMS or stamp.within for stamp in years):
        return axis
    year, first = axis.columns[0], axis.rows[0]
    parts: dict[str | None, int] = {}
    unnamed: dict[int, int] = {}
    for column in (n for n in (year + 1, year - 1, year + 2, year - 2) if 0 <= n < len(columns)):
        cells = [cell for cell in columns[column][first:] if not is_no_value(cell)]
        stamps = [stamp for cell in cells if (stamp := read_stamp(cell)) and stamp.year is None]
        small = [int(found[1]) for cell in cells if (found := _SMALL.fullmatch(text_of(cell)))]
        if column < year and not axis.named and _has_own_years(columns[column][top:]):
            continue
        if len(stamps) > len(cells) / 2:
            parts.setdefault("month" if stamps[0].form is Form.MONTH else "within", column)
        elif len(small) > len(cells) / 2:
            named = part_named(columns[column][:first])
            parts.setdefault("within" if named == "quarter" else named, column)
            if not _is_headed(columns[column], first) and 1 <= min(small) <= max(small) <= 31:
                unnamed[column] = max(small)
        elif _are_days(cells, {(stamp.year or 0) % 100 for stamp in years}):
            parts.setdefault("within", column)
    _add_unnamed(parts, unnamed, axis, columns)
    if (within := parts.get("month", parts.get("within"))) is None:
        return axis
    joined = (year, within, *([parts["day"]] if "day" in parts and "month" in parts else []))
    rows = {*axis.rows, *(n for n in range(top, len(columns[within])) if read_stamp(columns[within][n]))}
    dates = {tuple(columns[column][row] for column in joined) for row in rows}
    return Axis(joined, tuple(sorted(rows)), len(dates), axis.named)


def _has_own_years(cells: Sequence[Cell]) -> bool:
    """Whether a year heads the first of these months or quarters, so that none beside them is needed."""
    above = None
    for cell in filter(text_of, cells):
        if (stamp := read_stamp(cell)) and stamp.year is None:
            return above is not None and above.form in YEAR_FORMS
        above = stamp
    return False


def _is_headed(cells: Sequence[Cell], first: int) -> bool:
    return not all(map(is_no_value, cells[max(first - 2, 0) : first]))


def _are_days(cells: Sequence[Cell], years: set[int]) -> bool:
    """Whether cells such as Mar 15 are days, since their numbers are not the years beside them."""
    days = [stamp.day for cell in cells if (stamp := read_month_and_day(cell))]
    return len(days) > len(cells) / 2 and sum(day not in years for day in days) > len(days) / 2


def _add_unnamed(
    parts: dict[str | None, int], unnamed: dict[int, int], axis: Axis, columns: Sequence[Sequence[Cell]]
) -> None:
    """Takes small numbers with no header for the day, or the day and month, if values come after them.

    `unnamed` gives the largest number in each such column.
    """
    year, first = axis.columns[0], axis.rows[0]

    def stands_before_values(column: int) -> bool:
        later = [
            cells for cells in columns[max(column, year, parts.get("month", 0)) + 1 :] if any(cells[first:])
        ]
        headless = not any(_is_headed(cells, first) for cells in columns)
        return any(_is_headed(cells, first) for cells in later) or (
            headless and bool(later) and _repeats(axis)
        )

    if "month" not in parts and "within" not in parts and len(unnamed) == 2:
        month, day = sorted(unnamed, key=lambda column: unnamed[column])
        if unnamed[month] <= 12 < unnamed[day] and stands_before_values(max(month, day)):
            parts.update(month=month, day=day)
    elif "month" in parts and "day" not in parts:
        for column in (n for n in unnamed if abs(n - parts["month"]) == 1):
            if column < max(year, parts["month"]) and column > min(year, parts["month"]):
                parts["day"] = column
            elif stands_before_values(column) and (column > year or unnamed[column] > 12):
                parts.setdefault("day", column)


def _repeats(axis: Axis) -> bool:
    """Whether a year serves more than one row."""
    return axis.variety < axis.rows[-1] - axis.rows[0] + 1
