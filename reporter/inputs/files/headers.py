"""Names a table's columns from a header of any number of rows, and finds a column by name."""

import unicodedata
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from reporter.inputs.files.axis import is_date_word
from reporter.inputs.files.grid import Grid, text_of
from reporter.inputs.files.numbers import is_number
from reporter.toolkit.names import fold

JOINER = " / "
_SAME_MARKS = str.maketrans("‘’“”–—", "''\"\"--")


@dataclass(frozen=True)
class Header:
    """`names` gives each column a name of its own; `rows` holds the header's text, by row and column.

    `name_row` is the row that names most columns. `titles` says what each row holds, such as "Country",
    where the cell above the dates tells.
    """

    names: list[str]
    rows: dict[int, list[str]]
    name_row: int | None
    titles: dict[int, str]

    def find(self, name: str) -> list[int]:
        """The columns with this name, or else with this text in the name row, or else in any header row."""
        return next((index[key(name)] for index in self._indexes if key(name) in index), [])

    def is_headed(self, column: int) -> bool:
        return any(texts[column] for texts in self.rows.values())

    @cached_property
    def _indexes(self) -> list[dict[str, list[int]]]:
        indexes: list[dict[str, list[int]]] = [{}, {}, {}]
        for column, name in enumerate(self.names):
            texts = [row[column] for row in self.rows.values() if row[column]]
            own = [] if self.name_row is None else [self.rows[self.name_row][column]]
            joined = [joiner.join(texts[:n]) for joiner in (" ", JOINER) for n in range(2, len(texts) + 1)]
            for index, spellings in zip(indexes, ([name], own, texts + joined), strict=True):
                for spelling in set(map(key, filter(None, spellings))):
                    index.setdefault(spelling, []).append(column)
        return indexes


def key(name: str) -> str:
    """A name as it is compared: without differences of case, spacing, or the way accents are stored."""
    if name.isascii():
        return fold(name)
    return fold(unicodedata.normalize("NFKC", text_of(name)).translate(_SAME_MARKS))


def read_header(
    grid: Grid, start: int, date_columns: Sequence[int], dated: Collection[int], given: list[int] | None
) -> Header:
    """Reads the rows above `start`, or the `given` ones. `dated` are all the columns that hold dates."""
    width = len(grid.columns)
    texts = {row: [text_of(cells[row]) for cells in grid.columns] for row in given or range(start)}
    left = date_columns[-1] if grid.turned else -1
    others = [column for column in range(left + 1, width) if column not in dated]
    filled = [row for row, cells in texts.items() if any(cells[column] for column in others)]
    if given == [] or not filled:
        return Header([grid.column_label(column) for column in range(width)], {}, None, {})
    block = {row: row for row in filled}
    for row in filled:
        block[row] = block.get(row - 1, row)

    def merit(row: int) -> tuple[int, bool, int, int]:
        named = any(is_date_word(texts[row][column]) for column in date_columns)
        words = {texts[row][column] for column in others} - {""}
        return sum(named or not is_number(word) for word in words), named, block[row], -row

    name_row = max(filled, key=merit)
    rows = {row: texts[row] for row in filled if given or grid.turned or row >= block[name_row]}
    titles = {row: title for row in rows if (title := rows[row][date_columns[0]].rstrip(":"))}
    return Header(_names(grid, rows, name_row, dated), rows, name_row, titles)


def _names(grid: Grid, rows: dict[int, list[str]], name_row: int, dated: Collection[int]) -> list[str]:
    """The name row's text, with as much of the other rows as it takes to tell columns apart."""
    parts = [{name_row: text} if text else {} for text in rows[name_row]]
    for row in sorted(rows.keys() - {name_row}, key=lambda row: (row > name_row, abs(row - name_row))):
        spread = _spread(rows[row], rows[name_row], dated) if row < name_row else rows[row]
        groups: dict[tuple[str, ...], list[int]] = {}
        for column, part in enumerate(parts):
            groups.setdefault(tuple(map(key, part.values())), []).append(column)
        for name, columns in groups.items():
            texts = spread if name else rows[row]
            if not name or len({key(texts[column]) for column in columns}) > 1:
                for column in columns:
                    parts[column] |= {row: texts[column]} if texts[column] else {}
    names = [JOINER.join(part[row] for row in sorted(part)) for part in parts]
    count = Counter(map(key, names))
    return [
        name if name and count[key(name)] == 1 else f"{name} ({label})" if name else label
        for name, label in zip(names, map(grid.column_label, range(len(names))), strict=True)
    ]


def _spread(texts: list[str], below: list[str], dated: Collection[int]) -> list[str]:
    """A group's heading stands over its first column only, and reaches to the next heading or gap."""
    spread, last = [], ""
    for column, (text, name) in enumerate(zip(texts, below, strict=True)):
        last = text or (last if name and column not in dated else "")
        spread.append(last)
    return spread
