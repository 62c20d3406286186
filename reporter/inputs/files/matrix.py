"""Unfolds a table with years along one side and months or quarters along the other into dated rows."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from reporter.inputs.files.axis import Axis, names_financial_years
from reporter.inputs.files.captions import single_name, titles_of
from reporter.inputs.files.dates import YEAR_FORMS, Form, Stamp, read_stamp
from reporter.inputs.files.grid import Cell, Grid, text_of
from reporter.inputs.files.headers import JOINER, SUMMARY, Header
from reporter.inputs.files.layout import Layout
from reporter.inputs.files.numbers import is_number

_NUMBERED = re.compile(r"m?0?([0-9]{1,2})", re.IGNORECASE)
_MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_FIFTHS = {"v", "q5"}

Parts = dict[int, tuple[str, Stamp]]


@dataclass(frozen=True, eq=False)
class _Unfolded(Grid):
    """`origins` gives each cell's row and column in the `matrix`, so that messages point to the file."""

    matrix: Grid | None = None
    origins: list[list[tuple[int, int]]] = field(default_factory=list)

    def place(self, row: int, column: int, name: str = "") -> str:
        return (self.matrix or self).place(*self.origins[row][column])


@dataclass(frozen=True)
class Matrix:
    """`others` are the columns of the table as it stands that hold no month, such as the year's average."""

    layout: Layout
    others: list[int]


def unfold(layout: Layout) -> Matrix | None:
    """None unless the dates are all years, and a row of the header names the parts of a year."""
    grid, header = layout.grid, layout.header
    if len(layout.axes) > 1 or len(layout.axes[0].columns) > 1:
        return None
    year = layout.axes[0].columns[0]
    stamps = [read_stamp(grid.columns[year][row]) for row in layout.axes[0].rows]
    if not all(stamp and stamp.form in YEAR_FORMS and not stamp.within for stamp in stamps):
        return None
    at, parts = max(
        ((row, _parts(header, row, year)) for row in header.rows),
        key=lambda one: len(one[1]),
        default=(0, {}),
    )
    groups = _groups(parts)
    if not groups or not _fill_a_year(parts, groups, header.rows[at]):
        return None
    others = [n for n in range(len(grid.columns)) if n != year and n not in parts]
    labels = [] if grid.turned else [n for n in others if n < min(parts) and header.is_headed(n)]
    names = _names(layout, at, groups)
    order = list(dict.fromkeys(parts[n][1] for group in sorted(groups, key=len, reverse=True) for n in group))
    if len(order) > max(map(len, groups)):
        order.sort(key=lambda stamp: stamp.month)
    # Months that run on past December belong to a year that is not the calendar's.
    wraps = len({b.month > a.month for a, b in pairwise(order)}) > 1
    financial = wraps or names_financial_years(grid.columns[year][: layout.start])
    top = ["Financial year" if financial else "Year", "Month", *(header.names[n] for n in labels), *names]
    rows: list[list[Cell]] = [list(top)]
    origins = [[(at, n) for n in (year, min(parts), *labels, *(group[0] for group in groups))]]
    places = [{parts[n][1]: n for n in group} for group in groups]
    for row in range(layout.start, len(grid.rows)):
        if not read_stamp(grid.columns[year][row]) and not any(
            is_number(grid.columns[n][row]) for n in parts
        ):
            continue
        for stamp in order:
            own = [place.get(stamp) for place in places]
            first = next(n for n in own if n is not None)
            cells = ["" if n is None else grid.columns[n][row] for n in (*labels, *own)]
            rows.append([grid.columns[year][row] or "(no year)", parts[first][0], *cells])
            origins.append(
                [(row, n) for n in (year, first, *labels, *(first if n is None else n for n in own))]
            )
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
    axis = Axis((0, 1), tuple(range(1, len(rows))), len(rows), named=True)
    return Matrix(
        Layout(unfolded, [axis], 1, Header(top, {0: top}, 0, {})), [n for n in others if n not in labels]
    )


def _parts(header: Header, row: int, year: int) -> Parts:
    """The months or quarters that a row of the header names, each with a spelling that reads as one."""
    texts = {n: text for n, text in enumerate(header.rows[row]) if text and n != year}
    numbers = {n: int(found[1]) for n, text in texts.items() if (found := _NUMBERED.fullmatch(text))}
    if row == header.name_row and list(numbers.values()) == list(range(1, 13)):
        return {n: (_MONTH_NAMES[month - 1], Stamp(Form.MONTH, None, month)) for n, month in numbers.items()}
    parts = {n: (text, stamp) for n, text in texts.items() if (stamp := read_stamp(text)) and not stamp.year}
    months = {n: part for n, part in parts.items() if part[1].form in (Form.MONTH, Form.DAY)}
    parts = months if len(months) > 1 else parts
    # Columns that are numbered I to IV and have names as well are not quarters.
    numbering = row != header.name_row and all(
        text.isupper() and text[0] == "I" for text, _ in parts.values()
    )
    return {} if numbering and not _is_grouped(parts) else parts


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
        above = [texts[first] for row, texts in header.rows.items() if row != at and texts[first]]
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
