"""Turns the analyst's paragraphs, lists and tables into Word's. Other markup is read for its text."""

from dataclasses import dataclass, field, replace
from typing import Any

import lxml.html

from reporter.outputs.word.blocks import Block, Edge, Inline, Look, Paragraph, Picture, Text
from reporter.outputs.word.design import LIST_DEPTH, nested
from reporter.outputs.word.inlines import Inlines, classes, trimmed
from reporter.outputs.word.numbering import Numbering
from reporter.outputs.word.ooxml import legal
from reporter.outputs.word.tables import data_table

BY_TAG = {
    **{f"h{level}": f"heading {level}" for level in range(1, 7)},
    **{"figcaption": "caption", "caption": "caption", "blockquote": "Quote"},
    **{"dt": "Definition Term", "dd": "Definition"},
}
_BLOCKS = {
    *BY_TAG,
    *("p", "div", "section", "article", "aside", "nav", "header", "footer", "main", "figure", "hr", "pre"),
    *("ul", "ol", "li", "dl", "table", "tr", "td", "th", "details", "summary", "address", "center"),
}


@dataclass(frozen=True)
class Setting:
    """What an element inherits from those around it."""

    style: str = "Body Text"
    look: Look = field(default_factory=Look)
    fill: str = ""
    depth: int = 0
    as_typed: bool = False
    on_cover: bool = False


def parsed(html: str) -> Any:
    parser = lxml.html.HTMLParser(encoding="utf-8", huge_tree=True)
    return lxml.html.document_fromstring(legal(f"{html}<p></p>").encode("utf-8"), parser)


class TreeReader:
    def __init__(self, inlines: Inlines, numbering: Numbering) -> None:
        self.inlines, self.numbering = inlines, numbering

    def inside(self, element: Any, setting: Setting) -> list[Block]:
        """An element's children. Text between its blocks makes paragraphs of its own."""
        blocks: list[Block] = []
        line: list[Inline] = []
        for piece in [*self._pieces(element, setting), None]:
            if isinstance(piece, Text | Picture | Edge):
                line.append(piece)
                continue
            if line := trimmed(line):
                blocks.append(Paragraph(setting.style, line, fill=setting.fill))
            line = []
            if piece:
                blocks.append(piece)
        return blocks

    def _pieces(self, element: Any, setting: Setting) -> list[Inline | Block | None]:
        """None ends a paragraph."""
        pieces: list[Inline | Block | None] = [
            *self.inlines.text(element.text, setting.look, setting.as_typed)
        ]
        made: list[Any] | None
        for child in element:
            if child.tag in _BLOCKS or (element.tag == "figcaption" and "unit" in classes(child)):
                made = [None, *self._block(child, setting)]
            elif (made := self.inlines.whole(child, setting.look)) is None:
                made = self._pieces(child, replace(setting, look=self.inlines.look_of(child, setting.look)))
            pieces += self._marked(child, made)
            pieces += self.inlines.text(child.tail, setting.look, setting.as_typed)
        return pieces

    def _marked(self, element: Any, pieces: list[Any]) -> list[Any]:
        return pieces

    def _block(self, element: Any, setting: Setting) -> list[Block]:
        setting = replace(setting, style=BY_TAG.get(element.tag, setting.style))
        return self._contents(element, setting)

    def _contents(self, element: Any, setting: Setting) -> list[Block]:
        if element.tag in ("table", "ul", "ol"):
            return self._table(element) if element.tag == "table" else self._list(element, setting)
        return self.inside(element, replace(setting, as_typed=setting.as_typed or element.tag == "pre"))

    def _table(self, element: Any) -> list[Block]:
        def read(cell: Any, style: str, look: Look) -> list[Block]:
            if len(cell):
                return self.inside(cell, Setting(style, look))
            return [Paragraph(style, trimmed(self.inlines.text(cell.text, look)))]

        captions = [block for each in element.xpath("caption") for block in self._block(each, Setting())]
        return [*captions, *data_table(element, read)]

    def _list(self, element: Any, setting: Setting) -> list[Block]:
        depth, start = min(setting.depth, LIST_DEPTH - 1), element.get("start", "")
        style, listed = nested("List Bullet", depth), None
        if element.tag == "ol":
            style = nested("List Number", depth)
            listed = self.numbering.restart(style, int(start[:4]) if start.isdecimal() else 1)
        within = replace(setting, style=nested("List Continue", depth), depth=depth + 1)
        blocks: list[Block] = []
        for item in element:
            made = self._marked(item, self._block(item, within))
            if made and isinstance(made[0], Paragraph) and made[0].style == within.style:
                made[0].style, made[0].listed = style, listed
            blocks += [block for block in made if isinstance(block, Block)]
        return blocks or self.inside(element, setting)
