"""The table of contents: a field whose stored result is what Word would make of it."""

from reporter.outputs.word.blocks import Block, Edge, Look, Paragraph, Text
from reporter.outputs.word.formats import Formats
from reporter.outputs.word.pages import page_numbers

CONTENTS = "toc 1"
"""An empty paragraph in this style stands where the contents go."""
_FIELD = 'TOC \\o "1-2" \\h \\z'
_ENTRIES = {"heading 1": "toc 1", "heading 2": "toc 2"}


def fill_contents(blocks: list[Block], formats: Formats, width: float, height: float) -> None:
    """Puts an entry for each section and part in the place kept for them."""
    top = {place: block for place, block in enumerate(blocks) if isinstance(block, Paragraph)}
    places = [place for place, block in top.items() if block.style == CONTENTS]
    headings = [block for block in top.values() if block.style in _ENTRIES]
    if not (places and headings):
        return
    entries, numbers = [], []
    for order, heading in enumerate(headings):
        bookmark = f"_Toc{800_000_000 + order}"
        look = Look(link=f"#{bookmark}")
        heading.mark(bookmark)
        numbers.append(Text("00", look, f"PAGEREF {bookmark} \\h"))
        title = Text(f"{heading.number} {' '.join(heading.text.split())}\t".lstrip(), look)
        entries.append(
            Paragraph(_ENTRIES[heading.style], [title, numbers[-1]], tabs=(("right", width, "dot"),))
        )
    entries[0].inlines.insert(0, Edge(_FIELD, True, is_field=True))
    entries[-1].inlines.append(Edge(_FIELD, False, is_field=True))
    blocks[places[0] : places[0] + 1] = entries
    pages = page_numbers(blocks, formats, width, height)
    for heading, number in zip(headings, numbers, strict=True):
        number.text = str(pages[id(heading)])
