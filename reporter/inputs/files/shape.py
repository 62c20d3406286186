"""Checks that no row of a table is shifted sideways or mistaken for a part of its header."""

import re
from collections import Counter
from itertools import pairwise

from reporter.definition.source import Source
from reporter.errors import Problem, UserError
from reporter.inputs.files.axis import is_date_word
from reporter.inputs.files.dates import read_stamp
from reporter.inputs.files.grid import Grid, NoValues, capped, quoted, text_of
from reporter.inputs.files.headers import ABOUT_THE_SERIES, counts_columns, key
from reporter.inputs.files.numbers import is_broken, is_no_value, is_number
from reporter.inputs.files.table import SheetTable

_TALLEST_BARE_HEADER = 8
_A_STATISTIC = re.compile(
    r"(?:series |data )?(?:start|end|first|last)(?: year| period)?|mean|average|median|min(?:imum)?"
    r"|max(?:imum)?|std\.? ?dev\.?",
    re.IGNORECASE,
)
_CODE = re.compile(r"[0-9]|10+")


def check_shape(table: SheetTable, grid: Grid, source: Source) -> None:
    problems = _overlong_lines(table, grid) if grid.delimiter else []
    if source.header_rows is None:
        problems += _data_in_header(table)
    if problems:
        raise UserError(*problems)


def refuse_bare_header(grid: Grid, source: Source) -> None:
    """Raises `NoValues` if the grid is a header that has the source's names, with no row of data."""
    rows = [row for row in grid.rows if any(map(text_of, row))]
    cells = [cell for row in rows for cell in row]
    if len(rows) > _TALLEST_BARE_HEADER or any(is_number(c) or is_broken(c) or read_stamp(c) for c in cells):
        return
    listed = source.columns if isinstance(source.columns, list) else []
    names = [*listed, *filter(None, [source.column, source.by]), *source.where]
    is_meant = names or source.sheet is not None or grid.sheet is None
    if rows and is_meant and set(map(key, names)) <= {key(text_of(cell)) for cell in cells}:
        error = grid.refusal("There is a header, but it has no values under it.", "Add dated rows.")
        raise NoValues(*error.problems)


def _overlong_lines(table: SheetTable, grid: Grid) -> list[Problem]:
    """A delimiter inside a number, as in 1,234 without quotes, pushes every later cell to the right."""
    rows, turned = grid.rows, table.grid.turned
    heads = [column for axis in table.axes for column in axis.columns] if turned else list(table.header.rows)
    first = max(heads) + 1 if turned else table.start
    lengths = Counter(map(len, rows[first:]))
    usual = lengths.most_common(1)[0][0] if lengths else 0
    width = max((len(rows[row]) for row in heads), default=usual)
    if max(lengths, default=0) <= width:
        return []
    long = [
        row
        for row, cells in enumerate(rows[first:], first)
        if len(cells) > width
        and (len(cells) > usual or any(map(text_of, cells[width:])))
        and any(map(is_number, cells[1:]))
        and (turned or any(table.timeline(axis).kinds[row - first] for axis in table.axes))
    ]

    def describe(row: int) -> Problem:
        message = f"The line has {len(rows[row])} cells, but the header has {width}."
        fix = f'Put quotes around any cell that contains "{grid.delimiter}", or give the column a header.'
        return Problem(grid.file, f"line {grid.row_number(row)}", message, fix)

    return capped(long, describe)


def _data_in_header(table: SheetTable) -> list[Problem]:
    """A first row whose date is mistyped must not pass for a row of codes, such as "Transform: 5"."""
    header, column = table.header, table.axes[0].columns[0]
    if header.name_row is None:
        return []

    def describe(row: int) -> Problem:
        label = header.rows[row][column]
        fault = f"{quoted(label)} is not a date" if label else "there is no date"
        fix = 'Correct the date, or list the rows of the header in "header_rows".'
        return table.problem(row - table.start, column, f"There are values here, but {fault}.", fix)

    return capped([row for row in header.rows if row >= header.name_row and _is_data(table, row)], describe)


def _describes(table: SheetTable, row: int) -> bool:
    """Whether whole numbers describe the series: the header goes on below, or they count the values."""
    rows = table.header.rows
    numbers = {n: rows[row][n] for n in table.other_columns if is_number(rows[row][n])}
    if not all(map(str.isdigit, numbers.values())):
        return False
    later = (texts for other, texts in rows.items() if other > row)
    if any(
        all(texts[n] and not is_number(texts[n]) and not is_no_value(texts[n]) for n in numbers)
        for texts in later
    ):
        return True
    return all(int(text) == sum(map(is_number, table.cells(n))) for n, text in numbers.items())


def _run_on(numbers: list[str]) -> bool:
    """Whether columns are numbered on from an earlier page: 7, 8, 9."""
    texts = [text.strip("()[]") for text in numbers]
    if len(texts) < 3 or not all(map(str.isdecimal, texts)):
        return False
    return int(texts[0]) < 100 and all(int(b) == int(a) + 1 for a, b in pairwise(texts))


def _is_data(table: SheetTable, row: int) -> bool:
    texts = table.header.rows[row]
    label = texts[table.axes[0].columns[0]]
    numbers = [texts[column] for column in table.other_columns if is_number(texts[column])]
    if not numbers:
        return False
    words = [n for n in table.other_columns if not is_no_value(texts[n]) and not is_number(texts[n])]
    like_a_date = any(map(str.isdigit, label)) or is_broken(label)
    if row == table.header.name_row:
        return like_a_date and not words
    numbering = len(numbers) > 1 or is_date_word(label) or numbers[0].startswith("(")
    if ABOUT_THE_SERIES.search(label) or (numbering and counts_columns(numbers) and not like_a_date):
        return False
    if counts_columns([label, *numbers]) or (not label and _run_on(numbers)):
        return False
    if label and not like_a_date and (_A_STATISTIC.fullmatch(label) or _describes(table, row)):
        return False
    if like_a_date:
        return True
    if label and (table.grid.turned or all(map(_CODE.fullmatch, numbers))):
        return False
    return not any(table.content(column) == "numbers" for column in words)
