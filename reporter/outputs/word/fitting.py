"""Fits tables and pictures to the page. Columns are fixed, so that every program breaks lines alike."""

from reporter.outputs.word.blocks import Block, Cell, Paragraph, Picture, WordTable, paragraphs
from reporter.outputs.word.formats import Formats
from reporter.outputs.word.lines import words
from reporter.outputs.word.pages import cell_widths, height_of

_SLACK = 1.0
"""Points to spare in a column, since programs round a word's width differently."""
_SMALLEST, _UNDER_TABLE = 6.0, 9.0


def fit(blocks: list[Block], formats: Formats, width: float, page: float) -> None:
    """`page` is the height of a page's text."""
    for above, block in zip([None, *blocks], blocks, strict=False):
        if isinstance(block, Paragraph):
            form = formats.of[block.style]
            if isinstance(above, WordTable) and block.style == "caption" and form.before < _UNDER_TABLE:
                block.before = _UNDER_TABLE
            for picture in (inline for inline in block.inlines if isinstance(inline, Picture)):
                room = max(width - form.left - form.right - max(form.first, 0), 1)
                scale = min(room / picture.width, 0.8 * page / picture.height, 1.1 if picture.fills else 1)
                picture.width, picture.height = scale * picture.width, scale * picture.height
                block.holds_picture = form.rule == "exact"
            continue
        block.widths = [share * width for share in block.shares] or _columns(block, formats, width)
        for row in block.rows:
            rooms = cell_widths(block, row, formats)
            for cell, room in zip(row.cells, rooms, strict=True):
                fit(cell.blocks, formats, room, page)
            # Word would cut off a row that may not split and is taller than a page.
            row.height = max(
                height_of(cell.blocks, formats, room) for cell, room in zip(row.cells, rooms, strict=True)
            )
            row.splits |= row.height > 0.6 * page
        if block.whole and sum(row.height for row in block.rows) < 0.45 * page:
            for row in block.rows[:-1]:
                row.keep_next = True
        if block.style == "Side by Side":
            _level_pictures(block, formats)


def _columns(table: WordTable, formats: Formats, width: float) -> list[float]:
    """As a browser does: each has at least its longest word, and then a share of what it needs besides."""
    least, most = _needs(table, formats)
    # The rows' names get a fair share, even if the type must shrink for it.
    least[0] = max(least[0], min(most[0], 0.22 * width))
    if sum(least) > width:
        lines = paragraphs([table])
        size = max(line.size or formats.of[line.style].size for line in lines) - 0.5
        if size >= _SMALLEST:
            for line in lines:
                if formats.of[line.style].size > size:
                    line.size = size
            return _columns(table, formats, width)
        least, most = _needs(table, formats)
        if sum(least) > width:
            return [need * width / sum(least) for need in least]
    if table.style == "Heat Map" and len(least) > 1:
        label = min(most[0], max(width - max(least[1:]) * (len(least) - 1), least[0]))
        return [label, *[(width - label) / (len(least) - 1)] * (len(least) - 1)]
    if sum(most) <= width:
        return [need * width / sum(most) for need in most]
    share = (width - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]


def _needs(table: WordTable, formats: Formats) -> tuple[list[float], list[float]]:
    """The width that each column must have, and the width at which none of its lines would break."""
    frame, count = formats.frames[table.style], sum(cell.span for cell in table.rows[0].cells)
    least, most = [0.0] * count, [0.0] * count
    for row in table.rows:
        column = 0
        for cell in row.cells:
            if cell.span == 1 and not (row.header and column and table.style == "Heat Map"):
                low, high = _cell_needs(cell, formats)
                least[column], most[column] = max(least[column], low), max(most[column], high)
            column += cell.span
    padding = frame.left + frame.right + _SLACK
    return [need + padding for need in least], [need + padding for need in most]


def _cell_needs(cell: Cell, formats: Formats) -> tuple[float, float]:
    least = most = 0.0
    for paragraph in paragraphs(cell.blocks):
        form = formats.of[paragraph.style]
        found, indent = words(paragraph, form), form.left + form.right + max(form.first, 0)
        most = max(most, indent + sum(word.width + word.space for word in found))
        # A very long word, such as an address, is broken rather than squeeze the other columns.
        least = max(least, indent + min(max(word.width for word in found), 110))
    return max(least, min(most, 110)) if cell.unbroken else least, most


def _level_pictures(table: WordTable, formats: Formats) -> None:
    """Charts side by side start level, though one's caption is longer."""
    row, tops = table.rows[0], []
    for cell, room in zip(row.cells, cell_widths(table, row, formats), strict=True):
        for place, block in enumerate(cell.blocks):
            if isinstance(block, Paragraph) and block.style == "Figure" and place:
                above = cell.blocks[place - 1]
                gap = max(
                    formats.of["Figure"].before,
                    formats.of[above.style].after if isinstance(above, Paragraph) else 0,
                )
                tops.append((block, height_of(cell.blocks[:place], formats, room), gap, cell, room))
                break
    for picture, top, gap, cell, room in tops:
        if (short := max(each[1] for each in tops) - top) > 1:
            picture.before = gap + short
            row.height = max(row.height, height_of(cell.blocks, formats, room))
