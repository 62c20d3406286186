"""Works out the page that each heading falls on, so that the contents are right without being updated."""

from dataclasses import dataclass, replace
from math import ceil

from reporter.outputs.word.blocks import Block, Paragraph, Row, WordTable
from reporter.outputs.word.formats import Formats
from reporter.outputs.word.lines import line_heights

_DOUBT = 6.0
"""Points by which two programs may differ over the height of a page's contents."""


@dataclass
class Slice:
    """What no page break can part: a line, or a row. `gap` is the space above it, except atop a page.

    `repeated` is the height of the table's header, which goes above it there.
    """

    height: float
    gap: float = 0
    keep_next: bool = False
    repeated: float = 0
    opens: Paragraph | None = None


def page_numbers(blocks: list[Block], formats: Formats, width: float, height: float) -> dict[int, int]:
    """The page on which each paragraph starts, by its `id`. Those in rows that cannot split are left out."""
    slices = _slices(blocks, formats, width)
    pages, page, start = dict[int, int](), 0, 0
    while start < len(slices):
        page, end = page + 1, _settled_end(slices, start, height)
        pages |= {id(each.opens): page for each in slices[start:end] if each.opens}
        start = end
    return pages


def height_of(blocks: list[Block], formats: Formats, width: float) -> float:
    """Of a cell's contents, with the space above and below them."""
    last = blocks[-1]
    after = formats.of[last.style].after if isinstance(last, Paragraph) else 0
    return after + sum(each.gap + each.height for each in _slices(blocks, formats, width))


def cell_widths(table: WordTable, row: Row, formats: Formats) -> list[float]:
    """The room for text in each cell."""
    frame, column, widths = formats.frames[table.style], 0, []
    for cell in row.cells:
        widths.append(sum(table.widths[column : column + cell.span]) - frame.left - frame.right)
        column += cell.span
    return widths


def _settled_end(slices: list[Slice], start: int, height: float) -> int:
    """What would barely fit, or barely not, gets more space above it, so that every program turns the page.

    A page break would do the same, but would be in the way once the text is edited.
    """
    early, late = (_page_end(slices, start, height + doubt) for doubt in (-_DOUBT, _DOUBT))
    if early != late and (paragraph := slices[early].opens):
        paragraph.before = slices[early].gap + 2 * _DOUBT
        return early
    return _page_end(slices, start, height)


def _page_end(slices: list[Slice], start: int, height: float) -> int:
    """The first slice of the next page."""
    top = slices[start]
    used = top.repeated + top.height + (top.gap if not start or (top.opens and top.opens.new_page) else 0)
    for place in range(start + 1, len(slices)):
        each = slices[place]
        if each.opens and each.opens.new_page:
            return place
        used += each.gap + each.height
        if used > height:
            breaks = (end for end in range(place, start, -1) if not slices[end - 1].keep_next)
            return next(breaks, place)
    return len(slices)


def _slices(blocks: list[Block], formats: Formats, width: float) -> list[Slice]:
    slices: list[Slice] = []
    after, previous = 0.0, ""
    for block in blocks:
        if isinstance(block, WordTable):
            made = _rows(block, formats)
            made[0].gap, after, previous = after, 0, ""
        else:
            form, made = formats.of[block.style], _lines(block, formats, width)
            before = form.before if block.before is None else block.before
            if block.style != previous or not form.runs_on:
                made[0].gap = before if block.new_page else max(before, after)
            if block.style == previous:
                # Neighbours of one style share their border.
                made[0].height -= form.above + form.below
            after, previous = form.after, block.style
        slices += made
    return slices


def _lines(paragraph: Paragraph, formats: Formats, width: float) -> list[Slice]:
    form = formats.of[paragraph.style]
    if paragraph.holds_picture:
        form = replace(form, rule="auto", line=1)
    lines = [Slice(height, keep_next=form.keep_lines) for height in line_heights(paragraph, form, width)]
    for line in [lines[0], *lines[-2:-1]] if form.no_widows else []:
        line.keep_next = True
    lines[-1].keep_next = form.keep_next or paragraph.keep_next
    lines[0].opens = paragraph
    lines[0].height += form.above
    lines[-1].height += form.below
    return lines


def _rows(table: WordTable, formats: Formats) -> list[Slice]:
    frame, slices, header = formats.frames[table.style], list[Slice](), 0.0
    for row in table.rows:
        around = frame.top + frame.bottom + (frame.inner_rule if slices else frame.first_rule)
        if row.splits and len(row.cells) == 1:
            made = _slices(row.cells[0].blocks, formats, cell_widths(table, row, formats)[0])
            made[-1].height += row.height - sum(each.gap + each.height for each in made)
            made[0].height += made[0].gap + around
            for each in made[1:]:
                each.repeated += around
        else:
            count = ceil(row.height / 12) if row.splits else 1
            made = [Slice((row.height + around) / count) for _ in range(count)]
        made[0].gap, made[-1].keep_next = 0, row.keep_next
        for each in made:
            each.repeated += header
        header += row.height + around if row.header else 0
        slices += made
    slices[-1].height += frame.last_rule
    return slices
