"""The cells of one sheet or text file, and the words that point a user to one of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import zip_longest
from typing import TypeVar

from reporter.errors import Problem, UserError

Cell = str | float | date
Item = TypeVar("Item")

# An error cell is held as its text, such as "#DIV/0!", and a formula that was never calculated as this.
UNSAVED_FORMULA = "#formula with no saved value"
MOST_REPEATS = 5
WINDOWS_EPOCH = date(1899, 12, 30)
MAC_EPOCH = date(1904, 1, 1)


class NoValues(UserError):
    """The series has its place in the file, but not one value yet."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Rows of cells, counted from 0, with "" for an empty cell. Rows may differ in length.

    A text file has a `delimiter` and the line on which each row starts. `doubtful` holds the characters
    that another code page would read differently. A `turned` grid has the file's columns as its rows.
    A part of a sheet has the file's own numbers for its rows in `lines`, and for its columns in `places`.
    `epoch` is the day from which the workbook counts its dates.
    """

    file: str
    rows: Sequence[Sequence[Cell]]
    sheet: str | None = None
    delimiter: str | None = None
    lines: Sequence[int] = ()
    doubtful: frozenset[str] = field(default_factory=frozenset)
    likely_encoding: str = ""
    turned: bool = False
    places: Sequence[int] = ()
    epoch: date = WINDOWS_EPOCH

    @cached_property
    def columns(self) -> list[tuple[Cell, ...]]:
        return list(zip_longest(*self.rows, fillvalue=""))

    @cached_property
    def is_ragged(self) -> bool:
        return len(set(map(len, self.rows))) > 1

    @cached_property
    def transposed(self) -> "Grid":
        return replace(self, rows=self.columns, turned=not self.turned)

    def part(self, rows: Sequence[int]) -> "Grid":
        """Some of the rows, whose cells keep their places in messages."""
        cells = [self.rows[row] for row in rows]
        if self.turned:
            return replace(self, rows=cells, places=[self.places[n] if self.places else n for n in rows])
        return replace(self, rows=cells, lines=[self.row_number(row) for row in rows])

    @property
    def upright(self) -> "Grid":
        return self.transposed if self.turned else self

    @property
    def column_word(self) -> str:
        return "row" if self.turned else "column"

    def row_number(self, row: int) -> int:
        """The number that the user sees beside a row of the file."""
        return self.lines[row] if self.lines else row + 1

    def column_letters(self, column: int) -> str:
        return letters(self.places[column] if self.places else column)

    def column_label(self, column: int) -> str:
        return f"row {self.row_number(column)}" if self.turned else f"column {self.column_letters(column)}"

    def place(self, row: int, column: int, name: str = "") -> str:
        """ "sheet Rates, cell C14" or "line 14, column Rate"."""
        if self.turned:
            row, column, name = column, row, ""
        if self.sheet is not None:
            return f"sheet {self.sheet}, cell {self.column_letters(column)}{self.row_number(row)}"
        return f"line {self.row_number(row)}, column {name or self.column_letters(column)}"

    def refusal(self, message: str, fix: str = "") -> UserError:
        """An error about the sheet or file as a whole."""
        return refusal(self.file, "" if self.sheet is None else f"sheet {self.sheet}", message, fix)

    def require_certain(self, names: Sequence[str]) -> None:
        """Stops if one of the names depends on a code page that the file does not state."""
        for name in names:
            if not self.doubtful.isdisjoint(name):
                raise self.refusal(
                    f'The file is not UTF-8, and "{name}" reads differently in each code page.',
                    f'Set the encoding, probably encoding = "{self.likely_encoding}", '
                    'or save the file as "CSV UTF-8".',
                )


def refusal(file: str, place: str, message: str, fix: str = "") -> UserError:
    return UserError(Problem(file, place, message, fix))


def capped(items: Sequence[Item], describe: Callable[[Item], Problem]) -> list[Problem]:
    """The problems of the first few items, the last of them with a count of the rest."""
    problems = [describe(item) for item in items[:MOST_REPEATS]]
    if (rest := len(items) - MOST_REPEATS) > 0:
        problems[-1] = replace(problems[-1], message=f"{problems[-1].message} ({rest:,} more like this.)")
    return problems


def letters(column: int) -> str:
    """A spreadsheet's name for a column: A for 0, AA for 26."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))


def text_of(cell: Cell) -> str:
    """A cell as text, without stray spaces or invisible characters."""
    if isinstance(cell, str):
        return " ".join((cell if cell.isascii() else cell.translate(_INVISIBLE)).split())
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    return repr(cell).removesuffix(".0")


def quoted(cell: Cell) -> str:
    """A cell for a message, cut short if it is long."""
    text = text_of(cell)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'
