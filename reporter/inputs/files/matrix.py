"""Unfolds a table with years along one side and months or quarters along the other into dated rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from reporter.inputs.files.axis import Axis, names_financial_years, part_named
from reporter.inputs.files.captions import single_name, titles_of
from reporter.inputs.files.dates import YEAR_FORMS, Form, Stamp, read_stamp
from reporter.inputs.files.grid import Cell, Grid, text_of
from reporter.inputs.files.headers import JOINER, SUMMARY, Header
from reporter.inputs.files.layout import Layout
from reporter.inputs.files.numbers import is_broken, is_no_value, is_number

_NUMBERED = re.compile(r"m?0?([0-9]{1,2})", re.IGNORECASE)
_MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_FIFTHS = {"v", "q5"}

Parts = dict[int, tuple[str, Stamp]]
Origins = list[list[tuple[int, int]]]


class _Line(NamedTuple):
    """A row of the matrix, with its year and the `item` that it is of, if that stands under the year."""

    row: int
    year: Cell
    item: str


@dataclass(frozen=True, eq=False)
class _Unfolded(Grid):
    """`origins` gives each cell's row and column in the `matrix`, so that messages point to the file."""

    matrix: Grid | None = None
    origins: Origins = field(default_factory=list)

    def place(self, row: int, column: int, name: str = "") -> str:
        return (self.matrix or self).place(*self.origins[row][column])


@dataclass(frozen=True)
class Matrix:
    """`others` are the columns of the table as it stands that hold no month, such as the year's average."""

    layout: Layout
    others: list[int]


def unfold(layout: Layout) -> Matrix | None:
    """None unless the header names the parts of the dates: months or quarters of years, or days of months."""
    grid, header = layout.grid, layout.header
    year, *again = (column for axis in layout.axes for column in axis.columns)
    # A wide table may repeat its years after its last column.
    if again and (again[0] < len(grid.columns) - 1 or len(layout.axes) == 1):
        return None
    stamps = [read_stamp(grid.columns[year][row]) for row in layout.axes[0].rows]
    if not all(stamp and stamp.form in YEAR_FORMS and not stamp.within for stamp in stamps):
        return _unfold_days(layout) if all(stamp and stamp.year for stamp in stamps) else None
    at, parts = max(
        ((row, _parts(header, row, year)) for row in header.rows),
        key=lambda one: len(one[1]),
        default=(0, {}),
    )
    groups = _groups(parts)
    if not groups or not _fill_a_year(parts, groups, header.rows[at]):
        return None
    parts = _with_columns_under(layout, at, parts)
    groups = _by_name_under(header, at, parts) or _groups(parts)
    others = [n for n in range(len(grid.columns)) if n != year and n not in parts]
    labels = [n for n in others if n < min(parts) and _holds_labels(layout, n)]
    order = list(dict.fromkeys(parts[n][1] for group in sorted(groups, key=len, reverse=True) for n in group))
    if len(order) > max(map(len, groups)):
        order.sort(key=lambda stamp: stamp.month)
    # Months that run on past December belong to a year that is not the calendar's.
    wraps = len({b.month > a.month for a, b in pairwise(order)}) > 1
    financial = wraps or names_financial_years(grid.columns[year][: layout.start])
    lines = list(_lines(layout, parts, labels))
    item = ["Item"] if any(line.item for line in lines) else []
    top = ["Financial year" if financial else "Year", "Month", *item, *(header.names[n] for n in labels)]
    top += _names(layout, at, groups)
    rows: list[list[Cell]] = [list(top)]
    leading = [year] * len(item) + labels
    origins = [[(at, n) for n in (year, min(parts), *leading, *(group[0] for group in groups))]]
    places = [{parts[n][1]: n for n in group} for group in groups]
    for line in lines:
        for stamp in order:
            own = [place.get(stamp) for place in places]
            first = next(n for n in own if n is not None)
            cells = ["" if n is None else grid.columns[n][line.row] for n in (*labels, *own)]
            # Written once, a year's months must follow on from the first month that the source gives.
            stated = "" if wraps and stamp != order[0] and read_stamp(line.year) else line.year
            rows.append([stated, parts[first][0], *[line.item] * len(item), *cells])
            origins.append([(line.row, n) for n in (year, first, *leading, *(n or first for n in own))])
    return Matrix(_unfolded(grid, rows, origins, (0, 1)), [n for n in others if n not in labels + again])


def _unfolded(grid: Grid, rows: list[list[Cell]], origins: Origins, dates: tuple[int, ...]) -> Layout:
    unfolded = _Unfolded(
        grid.file,
        rows,
        grid.sheet,
        doubtful=grid.doubtful,
        likely_encoding=grid.likely_encoding,
        delimiter=grid.delimiter,
        matrix=grid,
        origins=origins,
    )
    top = list(map(text_of, rows[0]))
    axis = Axis(dates, tuple(range(1, len(rows))), len(rows), named=True)
    return Layout(unfolded, [axis], 1, Header(top, {0: top}, 0, {}))


def _lines(layout: Layout, parts: Parts, labels: list[int]) -> Iterator[_Line]:
    """A year serves the rows below it if they have labels of their own, beside it or under it."""
    columns, at = layout.grid.columns, layout.axes[0].columns[0]
    year: Cell = ""
    is_heading = False
    for row in range(layout.start, len(layout.grid.rows)):
        cell, text = columns[at][row], text_of(columns[at][row])
        has_values = any(is_number(columns[n][row]) or is_broken(columns[n][row]) for n in parts)
        if read_stamp(cell):
            year, is_heading = cell, not has_values
            yield _Line(row, cell, "")
        elif not has_values:
            continue
        elif is_heading and text and not any(map(str.isdigit, text)) and not SUMMARY.search(text):
            yield _Line(row, year, text)
        elif not text and year and any(text_of(columns[n][row]) for n in labels):
            yield _Line(row, year, "")
        else:
            yield _Line(row, cell or "(no year)", "")


def _holds_labels(layout: Layout, column: int) -> bool:
    cells = [cell for cell in layout.grid.columns[column][layout.start :] if not is_no_value(cell)]
    if not layout.grid.turned:
        is_figures = SUMMARY.search(layout.header.names[column]) and any(map(is_number, cells))
        return layout.header.is_headed(column) and not is_figures
    return column > layout.axes[0].columns[0] and len(set(cells)) > 1 and not any(map(is_number, cells))


def _with_columns_under(layout: Layout, at: int, parts: Parts) -> Parts:
    """A month may stand over several columns of numbers, such as a buying and a selling rate."""
    spread: Parts = {}
    for column in range(min(parts), len(layout.grid.columns)):
        if column in parts:
            spread[column] = parts[column]
        elif column - 1 in spread and not layout.header.rows[at][column]:
            named = any(texts[column] for row, texts in layout.header.rows.items() if row > at)
            if named and any(map(is_number, layout.grid.columns[column][layout.start :])):
                spread[column] = spread[column - 1]
    return spread


def _by_name_under(header: Header, at: int, parts: Parts) -> list[list[int]]:
    """The columns of each series, if neighbours have the same month and a lower row tells them apart."""
    if not any(parts[a][1] == parts[b][1] for a, b in pairwise(parts)):
        return []
    groups: dict[tuple[str, ...], list[int]] = {}
    for column in parts:
        name = tuple(texts[column] for row, texts in header.rows.items() if row > at)
        groups.setdefault(name, []).append(column)
    is_clear = all(len({parts[n][1] for n in group}) == len(group) for group in groups.values())
    return list(groups.values()) if is_clear else []


def _unfold_days(layout: Layout) -> Matrix | None:
    """Months along one side, and the days from 1 along the other."""
    grid, header, at = layout.grid, layout.header, layout.axes[0].columns[0]
    found = [(row, days) for row, texts in header.rows.items() if (days := _days(texts, at))]
    if not found:
        return None
    row, days = found[0]
    rows: list[list[Cell]] = [["Date", single_name(layout) or next(iter(titles_of(layout)), "Value")]]
    origins = [[(row, at), (row, min(days))]]
    for line in range(layout.start, len(grid.rows)):
        month = read_stamp(label := grid.columns[at][line])
        if month and (month.form not in (Form.MONTH, Form.EITHER_YEAR, Form.DAY) or month.day > 1):
            return None
        for column, day in days.items():
            if not is_no_value(cell := grid.columns[column][line]):
                dated = (
                    month
                    and month.year is not None
                    and f"{day} {_MONTH_NAMES[month.month - 1]} {month.year:02}"
                )
                rows.append([dated or label, cell])
                origins.append([(line, at), (line, column)])
    others = [n for n in range(len(grid.columns)) if n != at and n not in days]
    return Matrix(_unfolded(grid, rows, origins, (0,)), others)


def _days(texts: list[str], corner: int) -> dict[int, int]:
    days = {n: int(text) for n, text in enumerate(texts) if n != corner and text.isdecimal()}
    called_days = part_named([texts[corner]]) == "day" or len(days) == 31
    count_up = 1 < len(days) <= 31 and list(days.values()) == list(range(1, len(days) + 1))
    return days if called_days and count_up else {}


def _parts(header: Header, row: int, year: int) -> Parts:
    """The months or quarters that a row of the header names, each with a spelling that reads as one."""
    texts = {n: text for n, text in enumerate(header.rows[row]) if text and n != year}
    numbers = {n: int(found[1]) for n, text in texts.items() if (found := _NUMBERED.fullmatch(text))}
    numbers = {n: number for n, number in numbers.items() if texts[n].upper() != "M13"}
    called = part_named([header.rows[row][year]])
    if "".join(initials := [text.upper() for text in texts.values() if len(text) == 1]) == "JFMAMJJASOND":
        numbers = dict(
            zip((n for n in texts if len(texts[n]) == 1), range(1, len(initials) + 1), strict=True)
        )
    if (row == header.name_row or called == "month") and list(numbers.values()) == list(range(1, 13)):
        return {n: _month(month) for n, month in numbers.items()}
    if list(numbers.values()) == [1, 2, 3, 4] and _is_over_quarters(header, min(numbers), row, called):
        texts = {n: f"Q{number}" for n, number in numbers.items()}
    parts = {n: (text, stamp) for n, text in texts.items() if (stamp := read_stamp(text)) and not stamp.year}
    months = {n: part for n, part in parts.items() if part[1].form in (Form.MONTH, Form.DAY)}
    parts = _with_months_between(months, texts) if len(months) > 1 else parts
    # Columns that are numbered I to IV and have names as well are not quarters.
    numbering = row != header.name_row and all(
        text.isupper() and text[0] == "I" for text, _ in parts.values()
    )
    return {} if numbering and not _is_grouped(parts) else parts


def _with_months_between(months: Parts, texts: dict[int, str]) -> Parts:
    """A misspelt or foreign name is a month too, if the known months around it leave it just that place."""
    offsets = {column - stamp.month for column, (_, stamp) in months.items()}
    if len(offsets) > 1 or len(months) > max(months) - min(months):
        return months
    offset = offsets.pop()
    year = range(offset + 1, offset + 13)
    named = [n for n in year if n in texts and not SUMMARY.search(texts[n])]
    columns = named if len(named) == 12 else [n for n in named if min(months) <= n <= max(months)]
    return {n: months.get(n) or _month(n - offset) for n in columns}


def _month(number: int) -> tuple[str, Stamp]:
    return _MONTH_NAMES[number - 1], Stamp(Form.MONTH, None, number)


def _is_over_quarters(header: Header, column: int, row: int, called: str | None) -> bool:
    return "quarter" in (called, part_named([texts[column] for n, texts in header.rows.items() if n < row]))


def _is_grouped(parts: Parts) -> bool:
    return len({stamp for _, stamp in parts.values()}) < len(parts)


def _groups(parts: Parts) -> list[list[int]]:
    """The columns of each series. A month that comes again starts the next."""
    groups: list[list[int]] = []
    for column, (_, stamp) in parts.items():
        if not groups or any(parts[n][1] == stamp for n in groups[-1]):
            groups.append([])
        groups[-1].append(column)
    return groups


def _fill_a_year(parts: Parts, groups: list[list[int]], texts: list[str]) -> bool:
    stamps = {stamp for _, stamp in parts.values()}
    rest = [text for n, text in enumerate(texts) if text and n > min(parts) and n not in parts]
    if any(stamp.form is Form.QUARTER for stamp in stamps):
        unrelated = [text for text in rest if not SUMMARY.search(text)]
        fifths = any(text.casefold() in _FIFTHS for text in rest)
        return len(stamps) == 4 and not fifths and len(unrelated) <= len(parts)
    return len(stamps) >= 3 or (len(stamps) == 2 and not rest)


def _names(layout: Layout, at: int, groups: list[list[int]]) -> list[str]:
    """A group is named by the header above its first month, or by a heading that stands before it."""
    header, grid = layout.header, layout.grid
    names = []
    for group in groups:
        first = group[0]
        above = [
            texts[first] for row, texts in header.rows.items() if row != at and not is_no_value(texts[first])
        ]
        if not above and len(groups) > 1:
            above = [
                text for row, texts in header.rows.items() if row != at for n in group if (text := texts[n])
            ][:1]
        before = range(first - 1, layout.axes[0].columns[0], -1) if grid.turned else range(0)
        for column in before if not above else ():
            if any(map(text_of, grid.columns[column][layout.start :])):
                break
            above = above or [texts[column] for texts in header.rows.values() if texts[column]]
        names.append(JOINER.join(above))
    if len(groups) == 1:
        return [single_name(layout) or names[0] or next(iter(titles_of(layout)), "Value")]
    return [
        name if name and names.count(name) == 1 else f"{name} ({grid.column_label(group[0])})".lstrip()
        for name, group in zip(names, groups, strict=True)
    ]
