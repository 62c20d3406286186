"""What a file says of a table and its series, besides their names: titles, codes and units."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from reporter.inputs.files.grid import Grid, text_of
from reporter.inputs.files.headers import JOINER, NOTE, key, role_of
from reporter.inputs.files.layout import Layout
from reporter.inputs.files.numbers import is_no_value, is_number

Legend = Mapping[str, str]

_NUMBERED_TITLE = re.compile(r"(?:table|tableau|cuadro|tabla|tabelle|tabela)\b", re.IGNORECASE)
_UNIT_LINE = re.compile(
    r"\(.*\)$|(?:in |en )?(?:[A-Z]{0,3}[$€£¥] ?)?"
    r"(?:millions?|billions?|thousands?|per ?cent|%)(?: of [\w$ ]+)?$"
    r"|[A-Z]{0,3}[$€£¥] ?'?(?:m|mn|bn|000)$|units?:",
    re.IGNORECASE,
)
_LEGEND_ROWS = 3000


def titles_of(layout: Layout) -> list[str]:
    """The lines of text above a table, with the one that best names it first."""
    grid, header = layout.grid, layout.header
    titles: list[str] = []
    below: list[str] = []
    for row, texts in _rows_above(layout):
        if not grid.turned and row == header.name_row:
            continue
        if len(texts) == 1 and not is_number(texts[0]) and not NOTE.match(texts[0]):
            is_under = not grid.turned and header.name_row is not None and row > header.name_row
            in_corner = is_under and any(text_of(grid.columns[n][row]) for n in layout.axes[0].columns)
            if is_under and not in_corner and len(header.names) == 2:
                continue
            (below if in_corner and not texts[0].endswith(":") else titles).append(texts[0])
        elif len(texts) == 2 and role_of(texts[0]) == "title":
            titles.append(texts[1])
    titles.reverse()
    titles.sort(key=lambda text: (bool(_UNIT_LINE.match(text)), not _NUMBERED_TITLE.match(text)))
    return [*below[::-1], *titles]


def single_name(layout: Layout) -> str:
    """The title that a block of labelled lines gives to the only series under it."""
    return _facts_above(layout).get("title", "")


def _rows_above(layout: Layout) -> list[tuple[int, list[str]]]:
    """The texts in each of the file's rows above the data or, if dates run across, above the dates."""
    grid = layout.grid
    stop = min(min(axis.columns) for axis in layout.axes) if grid.turned else layout.start
    rows = enumerate((grid.columns if grid.turned else grid.rows)[:stop])
    return [(n, texts) for n, row in rows if (texts := [text for cell in row if (text := text_of(cell))])]


def _facts_above(layout: Layout) -> dict[str, str]:
    """The title, code and unit that stand once above the table, and so hold for all of it."""
    facts: dict[str, str] = {}
    for row, texts in _rows_above(layout):
        if not layout.grid.turned and row in layout.header.rows:
            continue
        if len(texts) == 2 and (role := role_of(texts[0])):
            facts.setdefault(role, texts[1])
        elif len(texts) == 1 and _UNIT_LINE.match(texts[0]):
            facts.setdefault("unit", texts[0].strip("()").split(":")[-1].strip())
    return facts


def read_legend(grids: Iterable[Grid]) -> Legend:
    """Codes with their titles, from rows of words that hold one and then the other, anywhere in a file."""
    legend: dict[str, str] = {}
    for grid in grids:
        for row in grid.rows[:_LEGEND_ROWS] if len(grid.rows) > 1 else ():
            cells = [cell for cell in row[:8] if cell != ""]
            if len(cells) < 2 or not isinstance(cells[0], str) or any(map(is_number, cells[1:3])):
                continue
            one, other = (text_of(cell) for cell in cells[:2])
            if isinstance(cells[1], str) and not is_no_value(other) and not (" " in one and " " in other):
                legend.setdefault(key(one), other)
    return legend


class Captions:
    """`whole` is the table as the file lays it out, which for a matrix is not the one that is read."""

    def __init__(self, layout: Layout, whole: Layout, legend: Callable[[], Legend]) -> None:
        self._layout, self.whole, self._legend = layout, whole, legend

    @cached_property
    def titles(self) -> list[str]:
        return titles_of(self.whole)

    def find(self, name: str) -> list[int]:
        """The columns that this is a title or a code of."""
        return self._index.get(key(name), [])

    def of(self, column: int) -> dict[str, str]:
        """By "title", "code", "unit", "section" or "also", what is said of a column besides its name."""
        header, name = self._layout.header, self._layout.header.names[column]
        said: dict[str, str] = {}
        also = []
        for row, texts in header.rows.items():
            label = header.titles.get(row, "")
            if not (text := texts[column]) or text in name.split(JOINER) or name.startswith(f"{text} ("):
                continue
            if role := role_of(label) or ("unit" if _UNIT_LINE.match(text) else None):
                said.setdefault(role, text)
            elif not is_number(text) and (not label or row == header.name_row):
                also.append(text)
        for row in self._earlier:
            text, label = text_of(self._layout.grid.columns[column][row]), self._label(row)
            if text and (role := role_of(label)):
                said.setdefault(role, text)
            elif text and not label and not is_number(text):
                also.append(text)
        if title := self._from_legend(column):
            said.setdefault("title" if " " in title or " " not in name else "code", title)
        for role, text in self._facts.items():
            if role == "unit" or len(self._columns) == 1:
                said.setdefault(role, text)
        said |= {"section": self._sections[column]} if column in self._sections else {}
        said |= {"also": ", ".join(dict.fromkeys(also))} if also else {}
        return {role: text for role, text in said.items() if text != name}

    def _label(self, row: int) -> str:
        return text_of(self._layout.grid.columns[self._layout.axes[0].columns[0]][row])

    def _from_legend(self, column: int) -> str:
        header = self._layout.header
        title = self._legend().get(key(header.names[column]), "")
        return "" if header.find(title) or role_of(header.names[column]) else title

    @cached_property
    def _facts(self) -> dict[str, str]:
        return _facts_above(self.whole)

    @cached_property
    def _columns(self) -> list[int]:
        dated = {column for axis in self._layout.axes for column in axis.columns}
        header = self._layout.header
        return [n for n in range(len(header.names)) if n not in dated and header.is_headed(n)]

    @cached_property
    def _earlier(self) -> list[int]:
        """Rows above the header, and apart from it, that still have a text for most columns."""
        grid, header = self._layout.grid, self._layout.header
        rows = [row for row in range(self._layout.start) if row not in header.rows]
        return [
            row
            for row in rows
            if sum(text_of(grid.columns[n][row]) != "" for n in self._columns) > len(self._columns) / 2
        ]

    @cached_property
    def _sections(self) -> dict[int, str]:
        """The heading that each row stands under, or the title of each of the tables side by side."""
        layout, sections, heading = self._layout, {}, ""
        if not layout.grid.turned:
            return self._titles_side_by_side()
        first = max(layout.axes[0].columns)
        for column in (n for n in self._columns if n > first):
            if any(cell != "" for cell in layout.grid.columns[column][layout.start :]):
                sections[column] = heading
            elif not layout.header.names[column].endswith(f"({layout.grid.column_label(column)})"):
                heading = layout.header.names[column]
        return {n: text for n, text in sections.items() if text} if len({*sections.values()}) > 1 else {}

    def _titles_side_by_side(self) -> dict[int, str]:
        layout, titles = self._layout, {}
        for column in (axis.columns[0] for axis in layout.axes):
            above = map(text_of, layout.grid.columns[column][: layout.header.name_row or 0])
            titles[column] = next(
                (text for text in reversed([*above]) if text and not _UNIT_LINE.match(text)), ""
            )
        if len({*titles.values()} - {""}) < 2:
            return {}
        nearest = {n: max((own for own in titles if own < n), default=min(titles)) for n in self._columns}
        return {n: titles[own] for n, own in nearest.items() if titles[own]}

    @cached_property
    def _index(self) -> dict[str, list[int]]:
        grid, header = self._layout.grid, self._layout.header
        index: dict[str, list[int]] = {}
        for column in self._columns:
            said = self.of(column)
            own = header.rows[header.name_row][column] if header.name_row is not None else ""
            spellings = [said.get("title"), said.get("code"), f"{own} ({grid.column_label(column)})"]
            spellings += [f"{header.names[column]} ({grid.column_label(column)})"]
            spellings += [text_of(grid.columns[column][row]) for row in self._earlier]
            spellings += [f"{group}{JOINER}{own}" for group in (said.get("section"), *self.titles) if group]
            spellings += self.titles if len(self._columns) == 1 else []
            # Eurostat writes a series' codes in one cell: M,YLD,XA.
            spellings += own.split(",") if "," in own and " " not in own else []
            for spelling in {key(spelling) for spelling in spellings if spelling}:
                index.setdefault(spelling, []).append(column)
        return index
