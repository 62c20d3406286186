"""Reads the PDF's HTML for Word, by its classes, so that a copied layout's own words reach Word too."""

import re
from collections import Counter
from dataclasses import replace
from string import ascii_uppercase
from typing import Any

from reporter.outputs.word.blocks import Block, Edge, Inline, Look, Paragraph, Picture, Text, paragraphs
from reporter.outputs.word.contents import CONTENTS
from reporter.outputs.word.inlines import (
    Inlines,
    caption_number,
    classes,
    grade_of,
    section_reference,
    trimmed,
    words_of,
)
from reporter.outputs.word.numbering import UNLISTED, Numbering
from reporter.outputs.word.pictures import Pictures
from reporter.outputs.word.reading import BY_TAG, Setting, TreeReader, parsed
from reporter.outputs.word.tables import (
    box,
    cover,
    fill_of,
    headline,
    hold_together,
    side_by_side,
    spaced,
    tiles,
)
from reporter.outputs.word.writer import STYLES
from reporter.toolkit.terms import term

_BY_CLASS = STYLES | {"unit": "Caption Unit", "chart": "Figure", "source": "Source", "box-title": "Box Title"}
_BY_CLASS |= {"statement": "Statement", "score": "Score", "topic": "Tile Topic", "tile": "Tile Text"}
_ON_COVER = {"issuer": "Cover Issuer", "series": "Subtitle", "chapter": "Title", "edition": "Subtitle"}
_ON_COVER |= {"status": "Cover Status"}
_LABEL = re.compile(r"(\w+)\s(?:(\w+)\.)?(\d+)")
_UNPRINTED = "//comment()|//head|//script|//style|//template|//noscript|//*[@hidden]|" + "|".join(
    f"//{tag}[contains(concat(' ', @class, ' '), ' {name} ')]"
    for tag, name in (("*", "site-only"), ("a", "data"), ("p", "running"))
)


def read_html(html: bytes, numbering: Numbering, pictures: Pictures) -> list[Block]:
    tree = parsed(html.decode("utf-8"))
    for element in (each for each in tree.xpath(_UNPRINTED) if each.getparent() is not None):
        element.drop_tree()
    return spaced(_LayoutReader(_LayoutInlines(tree, pictures), numbering).inside(tree, Setting()))


class _LayoutInlines(Inlines):
    """`section` is the number of the section being read, if Word's own numbering gives it."""

    def __init__(self, html: Any, pictures: Pictures) -> None:
        self.section = ""
        self.counts: Counter[str] = Counter()
        self.targets = {element.get("id"): element for element in html.xpath("//*[@id]")}
        linked = {address[1:] for address in html.xpath("//a/@href") if address.startswith("#")}
        # An exhibit has a bookmark even if nothing refers to it yet.
        marked = [name for name in self.targets if name in linked or name.startswith("exhibit-")]
        super().__init__(
            pictures, {name: f"_Ref{700_000_000 + n}" for n, name in enumerate(marked)}, self._reference
        )
        self.labels = {
            label: name
            for name in marked
            if self.targets[name].tag in ("figure", "aside")
            for label in self.targets[name].find_class("label")[:1]
        }

    def whole(self, element: Any, look: Look) -> list[Inline] | None:
        if element not in self.labels:
            return super().whole(element, look)
        name, made = self.bookmarks[self.labels[element]], list[Inline]([Text(words_of(element))])
        if parts := _LABEL.fullmatch(words_of(element)):
            kind, section, count = parts[1], parts[2] or "", int(parts[3])
            made = caption_number(
                kind, section, count, count == self.counts[kind] + 1, section == self.section
            )
            self.counts[kind] = count
        return [Edge(name, True), *made, Edge(name, False)]

    def _reference(self, name: str, text: str, look: Look) -> list[Inline] | None:
        if name in self.labels.values():
            return [Text(text, look, f"REF {self.bookmarks[name]} \\h")]
        numbers = self.targets[name].xpath("h1/span[@class='number']") if name in self.targets else []
        if not (numbers and (number := words_of(numbers[0])) and text.endswith(number)):
            return None
        return section_reference(text, number, self.bookmarks[name], look)

    def _picture(self, element: Any, look: Look) -> list[Inline]:
        around, pixels = classes(element.getparent()), element.get("width", "")
        role = "logo" if "issuer" in around else "chart" if "chart" in around else ""
        return self.picture(
            element.get("src", ""),
            element.get("alt", ""),
            look,
            role,
            int(pixels) if pixels.isdecimal() else 0,
        )


class _LayoutReader(TreeReader):
    inlines: _LayoutInlines
    sections = subsections = 0
    annexes: tuple[int, int] | None = None
    letter = ""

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
        style = next((by_class[name] for name in names if name in by_class), BY_TAG.get(tag, setting.style))
        setting = replace(setting, style=style)
        if grade := grade_of(element):
            setting = replace(setting, look=Look(f"Grade {grade}"), fill=fill_of(grade))
        if tag == "h1" and not setting.on_cover:
            return self._section_heading(element, setting)
        if tag == "h2":
            return self._subheading(element, setting)
        if "cover" in names:
            return cover(self.inside(element, replace(setting, on_cover=True)))
        if "contents" in names:
            title = [Text(words_of(heading)) for heading in element.xpath("h1|h2")[:1]]
            return [Paragraph("TOC Heading", [*title], new_page=True), Paragraph(CONTENTS)]
        if arranged := self._arranged(element, names, setting):
            return arranged
        blocks = self._contents(element, setting)
        if tag == "figure":
            hold_together(blocks, "long" not in names)
        return [box(blocks)] if "box" in names else blocks

    def _arranged(self, element: Any, names: list[str], setting: Setting) -> list[Block]:
        """Children that stand beside one another. Tables are not among them, so that none is nested."""
        is_pair = "pair" in names and len(element) == 2 and element.find(".//table") is None
        arrange = side_by_side if is_pair else tiles if "tiles" in names else "headline" in names and headline
        if not arrange or not len(element) or "".join(element.xpath("text()")).strip():
            return []
        return [arrange([self._marked(child, self._block(child, setting)) for child in element])]

    def _section_heading(self, element: Any, setting: Setting) -> list[Block]:
        """Word numbers it, provided that it would count as the PDF does."""
        span = next(iter(element.xpath("span[@class='number']")), None)
        number = "" if span is None else words_of(span)
        # The overview has a page to itself, and the annexes start on a new one.
        new_page = number in ("1", "2") or not (self.sections or self.annexes)
        heading = Paragraph("heading 1", new_page=new_page, listed=UNLISTED)
        self.inlines.section, self.subsections = "", 0
        if number == str(self.sections + 1):
            self.sections += 1
            heading.listed, heading.number = None, self.numbering.label("heading 1", self.sections)
        elif lettered := re.fullmatch(rf"{re.escape(term('numbering.annex'))}\s([A-Z])", number):
            if not self.annexes or self.letter + lettered[1] not in ascii_uppercase:
                heading.new_page, self.annexes = not self.annexes, self.numbering.annexes(lettered[1])
            heading.listed, heading.number, self.letter = (
                self.annexes,
                "\u00a0".join(number.split()),
                lettered[1],
            )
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
