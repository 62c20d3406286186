"""Tables of data, and the tables that set tiles, boxes and charts side by side."""

from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from reporter.design.scale import GRADE_FILLS
from reporter.outputs.word.blocks import Block, Cell, Look, Paragraph, Row, WordTable, paragraphs
from reporter.outputs.word.design import hex_of
from reporter.outputs.word.inlines import classes, grade_of, words_of

CellReader = Callable[[Any, str, Look], list[Block]]
"""Reads a cell of the HTML, given the style of its paragraphs and the look of its text."""

_MOST_COLUMNS = 63
"""Word opens no file with a wider table."""


def fill_of(grade: int) -> str:
    return hex_of(GRADE_FILLS[grade])


def data_table(element: Any, read: CellReader) -> list[Block]:
    """One table, or several if it has more columns than Word allows."""
    kinds = classes(element)
    rows: list[Row] = []
    reaching: dict[int, tuple[int, int]] = {}
    for line in element.xpath("tr|thead/tr|tbody/tr|tfoot/tr"):
        sources = line.xpath("td|th")
        is_group = "group" in classes(line)
        header = line.getparent().tag == "thead" or (not rows and not is_group and line.find("td") is None)
        cells: list[Cell] = []
        column = 0
        while sources or any(place >= column and last >= len(rows) for place, (last, _) in reaching.items()):
            last, span = reaching.get(column, (-1, 1))
            if last >= len(rows):
                cells.append(Cell(closed([]), span, merge="continue"))
            elif not sources:
                cells.append(Cell(closed([])))
            else:
                source = sources.pop(0)
                cells.append(_cell(source, read, header, is_group, kinds))
                if (down := _count(source, "rowspan")) > 1:
                    cells[-1].merge, reaching[column] = "restart", (len(rows) + down - 1, cells[-1].span)
            column += cells[-1].span
        if cells:
            if rows and not words_of(line[0]):
                # A row with no name, such as one of standard errors, belongs to the row above.
                rows[-1].keep_next = True
            rows.append(Row(cells, header, keep_next=header or is_group))
    return report_table(rows, "heatmap" in kinds)


def report_table(rows: list[Row], is_heat_map: bool) -> list[Block]:
    # Neither the first row nor the last is left alone on a page.
    body = [row for row in rows if not row.header]
    for row in [*body[:-1][:1], *body[-2:-1]]:
        row.keep_next = True
    return [WordTable("Heat Map" if is_heat_map else "Report Table", part) for part in _within_limit(rows)]


def side_by_side(exhibits: list[list[Block]]) -> WordTable:
    left, right = exhibits
    for paragraph in paragraphs(left + right):
        paragraph.keep_next = False
    cells = [Cell(closed(left)), Cell(closed([])), Cell(closed(right))]
    return WordTable("Side by Side", [Row(cells)], shares=(0.4835, 0.033, 0.4835))


def tiles(contents: list[list[Block]]) -> WordTable:
    """Two to a row. An odd one out takes the whole of its own."""
    cells = [Cell(closed(blocks)) for blocks in contents]
    cells[-1].span += len(cells) % 2
    rows = [
        Row(cells[first : first + 2], keep_next=first + 2 < len(cells)) for first in range(0, len(cells), 2)
    ]
    return WordTable("Tiles", rows, shares=(0.5, 0.5))


def headline(contents: list[list[Block]]) -> WordTable:
    """A grade, and beside it what it means."""
    score = paragraphs(contents[0])
    for paragraph in score:
        paragraph.align = "center"
    grade = Cell(closed(contents[0]), fill=score[0].fill if score else "", valign="center")
    rest = Cell(closed([block for blocks in contents[1:] for block in blocks]), valign="center")
    return WordTable("Tiles", [Row([grade, rest])], shares=(0.14, 0.86))


def box(blocks: list[Block]) -> WordTable:
    return WordTable("Box", [Row([Cell(closed(blocks))])], shares=(1,))


def spaced(blocks: list[Block]) -> list[Block]:
    """Word joins tables that touch, and has no space after one, nor can a cell or a file end with one."""
    made: list[Block] = []
    for block, following in zip_longest(blocks, blocks[1:]):
        made.append(block)
        if isinstance(block, WordTable):
            has_space = isinstance(following, Paragraph) and (
                following.new_page
                or following.style in ("Source", "caption")
                or block.style == "Side by Side"
            )
            made += [] if has_space else [Paragraph("After Table")]
    return made


def closed(blocks: list[Block]) -> list[Block]:
    """As the contents of a cell, which cannot be empty."""
    return spaced(blocks) or [Paragraph("Table Text")]


def _cell(source: Any, read: CellReader, header: bool, is_group: bool, kinds: list[str]) -> Cell:
    """`kinds` are the classes of its table."""
    names = classes(source)
    is_heat_map = "heatmap" in kinds or "past" in names
    declared = source.get("align", "") + source.get("style", "").partition("text-align")[2].partition(";")[0]
    align = "right" if "r" in names or "right" in declared else "center" if "center" in declared else ""
    if header or is_group:
        style = "Table Heading" if header else "Table Group"
    elif is_heat_map:
        style, align = "Heat Map Text", "center" if source.tag == "td" else ""
    else:
        style, align = ("Table Number", "") if align == "right" else ("Table Text", align)
    grade = grade_of(source)
    blocks = closed(read(source, style, Look(f"Grade {grade}") if grade else Look()))
    if len(source) == 1 and words_of(source) == words_of(source[0]):
        grade = grade or grade_of(source[0])
    for block in blocks:
        if isinstance(block, Paragraph):
            block.align = align
    is_short = "r" in names or ("grades" in kinds and source.getprevious() is not None)
    return Cell(
        blocks,
        _count(source, "colspan"),
        fill_of(grade) if grade else "",
        "bottom" if header else "center" if is_heat_map or "grades" in kinds else "",
        unbroken=not header and (is_short or bool(grade)),
        parted="year" in names or ("past" in names and not header),
    )


def _count(source: Any, attribute: str) -> int:
    given = source.get(attribute, "")
    return min(max(int(given[:4]), 1), 1000) if given.isdecimal() else 1


def _within_limit(rows: list[Row]) -> list[list[Row]]:
    """Fills short rows out, and cuts a table that is too wide into several, each with the first column."""
    count = max((sum(cell.span for cell in row.cells) for row in rows), default=0)
    for row in rows:
        row.cells += [Cell(closed([])) for _ in range(count - sum(cell.span for cell in row.cells))]
    if count <= _MOST_COLUMNS:
        return [rows] if rows else []
    step = _MOST_COLUMNS - 3
    return [[_cut(row, range(first, first + step)) for row in rows] for first in range(1, count, step)]


def _cut(row: Row, columns: range) -> Row:
    cells, start = [], 0
    for cell in row.cells:
        if span := sum(place == 0 or place in columns for place in range(start, start + cell.span)):
            cells.append(replace(cell, span=span))
        start += cell.span
    return replace(row, cells=cells)


def cover(blocks: list[Block]) -> list[Block]:
    """The title stands clear of the issuer above it and the imprint below."""
    lines = paragraphs(blocks)
    if titles := [place for place, line in enumerate(lines) if line.style in ("Title", "Subtitle")]:
        for place in (titles[0], titles[-1] + 1):
            for line in lines[place : place + 1]:
                line.before = 130
    return blocks


def hold_together(blocks: list[Block], whole: bool) -> None:
    """Keeps an exhibit on one page or, if it is long, its caption and its source with their rows."""
    for block in blocks:
        is_last = block is blocks[-1]
        if isinstance(block, Paragraph):
            block.keep_next = not is_last
        else:
            block.title = paragraphs(blocks)[0].text if isinstance(blocks[0], Paragraph) else ""
            block.whole, block.rows[-1].keep_next = whole, not is_last
