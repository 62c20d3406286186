"""Names a table's columns from a header of any number of rows, and finds a column by name."""

import re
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
SUMMARY = re.compile(
    r"\b(?:(?:sub)?totals?|sum|average|avg|mean|median|min(?:imum)?|max(?:imum)?|count|std|annual"
    r"|change|growth|ytd|year to date|m13)\b",
    re.IGNORECASE,
)
NOTE = re.compile(
    r"[*†#]+ ?[a-z]+:? |\d/ |(?:sources?|notes?|(?:last )?updated|copyright)\b|©", re.IGNORECASE
)
ABOUT_THE_SERIES = re.compile(
    r"\b(?:weights?|codes?|id|multiplier|scale|units?|base|obs|observations|count|decimals)\b"
    r"|\b(?:no\.?|number) of\b|:$|^n$",
    re.IGNORECASE,
)
FLAG_HEADINGS = {"flag", "flags", "status", "note", "notes", "symbol", "footnote", "footnotes"}
_ROLES = {
    role: re.compile(rf"(?:(?:series|indicator|variable|table|data item|item) )?(?:{words})")
    for role, words in (
        ("code", r"(?:unique )?identifier|id|cdid|code|key|mnemonic|ticker|reference|ref\.?|código|symbol"),
        ("unit", r"units?(?: of measure(?:ment)?)?|unit measure|measure|unidad(?:es)?|unité|einheit"),
        ("title", r"title|name|description|label|título|titre|titel|nombre"),
    )
}
TABLE_TITLE = re.compile(r"(?:table|tableau|cuadro|tabla|tabelle|tabela) \w*\d", re.IGNORECASE)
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


def role_of(label: str) -> str | None:
    """ "title", "code" or "unit", if that is what a label such as "Series ID:" stands beside."""
    text = key(label).replace("_", " ").rstrip(": ")
    return next((role for role, words in _ROLES.items() if words.fullmatch(text)), None)


def counts_columns(texts: Sequence[str]) -> bool:
    """Whether cells only number their columns: 1, 2, 3 or, counting the dates, (2), (3), (4)."""
    numbers = [text.strip("()[]").removesuffix(".0") for text in texts]
    return any(numbers == [str(n + first) for n in range(len(numbers))] for first in (1, 2))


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

    def words(row: int) -> set[str]:
        cells = [text for column in others if (text := texts[row][column])]
        if len(cells) == 1 and TABLE_TITLE.match(cells[0]):
            return set()
        if counts_columns(cells) and all(
            any(texts[other][n] for other in filled if other != row) for n in others if texts[row][n]
        ):
            return set()
        return {text for text in cells if named(row) or not is_number(text)}

    def named(row: int) -> bool:
        labels = [texts[row][column] for column in date_columns]
        # EViews heads its dates "obs". Beside nothing but numbers, that counts the observations.
        counts = all(is_number(text) for column in others if (text := texts[row][column]))
        return any(is_date_word(text) and not (counts and key(text) == "obs") for text in labels)

    counts = {row: len(words(row)) for row in filled}
    name_row = max(filled, key=lambda row: (counts[row], named(row), block[row], -row))
    if not named(name_row) and not grid.turned:
        equals = {row: texts[row][date_columns[0]] for row in filled if counts[row] == counts[name_row]}
        name_row = _titled_row(equals, name_row, counts[name_row])
    rows = {row: texts[row] for row in filled if given or grid.turned or row >= block[name_row]}
    titles = {row: title for row in rows if (title := rows[row][date_columns[0]].rstrip(":"))}
    return Header(_names(grid, rows, name_row, dated), rows, name_row, titles)


def _titled_row(labels: dict[int, str], row: int, series: int) -> int:
    """Where each row of a header says what it holds, the titles name the series better than their units."""
    role = role_of(labels[row])
    if not labels[row] or role == "title" or (role == "code" and series > 1):
        return row
    titled = [other for other, label in labels.items() if role_of(label) == "title"]
    titled = [other for other in titled if not key(labels[other]).startswith("table")]
    if titled and (role or max(labels) > row):
        return titled[0]
    return next((other for other in labels if labels[other] and role == "unit"), row)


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
