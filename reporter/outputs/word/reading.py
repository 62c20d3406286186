"""Turns the PDF's HTML into paragraphs and tables. Markup that it does not know is read for its text."""

from dataclasses import dataclass, field, replace
from string import ascii_uppercase
from typing import Any

import lxml.html

from reporter.outputs.word.blocks import Block, Edge, Inline, Look, Paragraph, Picture, Text, paragraphs
from reporter.outputs.word.design import LIST_DEPTH, nested
from reporter.outputs.word.inlines import Inlines, classes, drop_unprinted, grade_of, trimmed, words_of
from reporter.outputs.word.numbering import UNLISTED, Numbering
from reporter.outputs.word.ooxml import legal
from reporter.outputs.word.pictures import Pictures
from reporter.outputs.word.tables import box, data_table, fill_of, headline, side_by_side, spaced, tiles

CONTENTS = "toc 1"
"""An empty paragraph in this style stands where the contents go."""

_BY_TAG = {
    **{f"h{level}": f"heading {level}" for level in range(1, 7)},
    **{"figcaption": "caption", "caption": "caption", "blockquote": "Quote"},
    **{"dt": "Definition Term", "dd": "Definition"},
}
_BY_CLASS = {
    **{
        "lead": "Lead",
        "about": "Explanation",
        "cut-off": "Note",
        "no-finding": "Explanation",
        "placeholder": "Placeholder",
    },
    **{"unit": "Caption Unit", "chart": "Figure", "source": "Source", "box-title": "Box Title"},
    **{"statement": "Statement", "score": "Score", "topic": "Tile Topic", "tile": "Tile Text"},
}
_ON_COVER = {"issuer": "Cover Issuer", "series": "Subtitle", "chapter": "Title", "edition": "Subtitle"}
_ON_COVER |= {"status": "Cover Status"}
_BLOCKS = {
    *_BY_TAG,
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


def read_html(html: str, numbering: Numbering, pictures: Pictures) -> list[Block]:
    parser = lxml.html.HTMLParser(encoding="utf-8", huge_tree=True)
    tree = lxml.html.document_fromstring(legal(f"{html}<p></p>").encode("utf-8"), parser)
    drop_unprinted(tree)
    return spaced(_Reader(Inlines(tree, pictures), numbering).inside(tree, Setting()))


class _Reader:
    def __init__(self, inlines: Inlines, numbering: Numbering) -> None:
        self.inlines, self.numbering = inlines, numbering
        self.sections = self.subsections = self.annexes = 0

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
        """With the element's bookmark, unless its caption has that."""
        name = element.get("id")
        if name not in self.inlines.bookmarks or self.inlines.targets[name] is not element:
            return pieces
        bookmark = self.inlines.bookmarks[name]
        if name in self.inlines.labels.values():
            return pieces
        if found := paragraphs([piece for piece in pieces if isinstance(piece, Block)]):
            found[0].mark(bookmark)
            return pieces
        return [Edge(bookmark, True), Edge(bookmark, False), *pieces]

    def _block(self, element: Any, setting: Setting) -> list[Block]:
        tag, names = element.tag, classes(element)
        by_class = _ON_COVER if setting.on_cover else _BY_CLASS
        style = next((by_class[name] for name in names if name in by_class), _BY_TAG.get(tag, setting.style))
        setting = replace(setting, style=style, as_typed=setting.as_typed or tag == "pre")
        if grade := grade_of(element):
            setting = replace(setting, look=Look(f"Grade {grade}"), fill=fill_of(grade))
        if tag == "table":
            return self._table(element)
        if tag in ("ul", "ol"):
            return self._list(element, setting)
        if tag == "h1" and not setting.on_cover:
            return self._section_heading(element, setting)
        if tag == "h2":
            return self._subheading(element, setting)
        if "cover" in names:
            return _cover(self.inside(element, replace(setting, on_cover=True)))
        if "contents" in names:
            title = [Text(words_of(heading)) for heading in element.xpath("h1|h2")[:1]]
            return [Paragraph("TOC Heading", [*title], new_page=True), Paragraph(CONTENTS)]
        if arranged := self._arranged(element, names, setting):
            return arranged
        blocks = self.inside(element, setting)
        if tag == "figure":
            _hold_together(blocks, "long" not in names)
        return [box(blocks)] if "box" in names else blocks

    def _arranged(self, element: Any, names: list[str], setting: Setting) -> list[Block]:
        """Children that stand beside one another. Tables are not among them, so that none is nested."""
        is_pair = "pair" in names and len(element) == 2 and element.find(".//table") is None
        arrange = side_by_side if is_pair else tiles if "tiles" in names else "headline" in names and headline
        if not arrange or not len(element) or "".join(element.xpath("text()")).strip():
            return []
        return [arrange([self._marked(child, self._block(child, setting)) for child in element])]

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

    def _section_heading(self, element: Any, setting: Setting) -> list[Block]:
        """Word numbers it, provided that it would count as the PDF does."""
        span = next(iter(element.xpath("span[@class='number']")), None)
        number = "" if span is None else words_of(span)
        # The overview has a page to itself, and the annexes start on a new one.
        new_page = number.split() in (["1"], ["2"], ["Annex", "A"]) or not (self.sections or self.annexes)
        heading = Paragraph("heading 1", new_page=new_page, listed=UNLISTED)
        self.inlines.section, self.subsections = "", 0
        if number == str(self.sections + 1):
            self.sections += 1
            heading.listed, heading.number = None, self.numbering.label("heading 1", self.sections)
        elif number.split() == ["Annex", ascii_uppercase[self.annexes % 26]]:
            self.annexes += 1
            heading.listed, heading.number = self.numbering.annexes, "\u00a0".join(number.split())
        pieces = self._pieces(element, setting)
        if heading.number:
            self.inlines.section = number.split()[-1]
            pieces.remove(next(piece for piece in pieces if isinstance(piece, Text) and piece.text.strip()))
        heading.inlines = trimmed([piece for piece in pieces if isinstance(piece, Text | Picture | Edge)])
        return [heading, *(piece for piece in pieces if isinstance(piece, Block))]

    def _subheading(self, element: Any, setting: Setting) -> list[Block]:
        if self.inlines.section.isalpha():
            return self.inside(element, replace(setting, style="Heading 2 Annex"))
        self.subsections += 1
        blocks = self.inside(element, setting)
        for heading in paragraphs(blocks)[:1]:
            heading.number = self.numbering.label("heading 2", self.sections, self.subsections)
        return blocks


def _cover(blocks: list[Block]) -> list[Block]:
    """The title stands clear of the issuer above it and the imprint below."""
    lines = paragraphs(blocks)
    if titles := [place for place, line in enumerate(lines) if line.style in ("Title", "Subtitle")]:
        for place in (titles[0], titles[-1] + 1):
            for line in lines[place : place + 1]:
                line.before = 130
    return blocks


def _hold_together(blocks: list[Block], whole: bool) -> None:
    """Keeps an exhibit on one page or, if it is long, its caption and its source with their rows."""
    for block in blocks:
        is_last = block is blocks[-1]
        if isinstance(block, Paragraph):
            block.keep_next = not is_last
        else:
            block.title = paragraphs(blocks)[0].text if isinstance(blocks[0], Paragraph) else ""
            block.whole, block.rows[-1].keep_next = whole, not is_last
