"""Writes the document as Word's paragraphs and tables."""

from collections import Counter
from dataclasses import replace

from reporter.document import blocks as content
from reporter.document import parts
from reporter.document.blocks import Document, Page
from reporter.document.text import bold, joined, reference, spans_of
from reporter.outputs.assets import logo_address
from reporter.outputs.word.blocks import Block, Cell, Edge, Inline, Look, Paragraph, Row, Text
from reporter.outputs.word.contents import CONTENTS
from reporter.outputs.word.design import nested
from reporter.outputs.word.inlines import Inlines, caption_number, section_reference
from reporter.outputs.word.numbering import Numbering
from reporter.outputs.word.ooxml import legal
from reporter.outputs.word.pictures import Pictures
from reporter.outputs.word.reading import Setting, TreeReader, parsed
from reporter.outputs.word.tables import (
    box,
    cover,
    fill_of,
    hold_together,
    report_table,
    side_by_side,
    spaced,
    tiles,
)
from reporter.toolkit.terms import term

STYLES = {"lead": "Lead", "about": "Explanation", "no-finding": "Explanation", "cut-off": "Note"}
STYLES |= {"placeholder": "Placeholder"}
_PLAIN = Look()


def write(document: Document, volume: str, numbering: Numbering, pictures: Pictures) -> list[Block]:
    pages = document.volumes()[volume]
    writer = _WordWriter(document, pages, numbering, pictures)
    return spaced([*writer.front(volume), *(block for page in pages for block in writer.page(page))])


class _WordWriter:
    def __init__(
        self, document: Document, pages: list[Page], numbering: Numbering, pictures: Pictures
    ) -> None:
        here = {page.section.id for page in pages}
        self.document, self.numbering = document, numbering
        self.annexes: tuple[int, int] | None = None
        self.targets = {each.anchor: each for each in document.targets.values() if each.section in here}
        self.bookmarks = {name: f"_Ref{700_000_000 + order}" for order, name in enumerate(self.targets)}
        self.reader = TreeReader(Inlines(pictures, self.bookmarks, self._reference), numbering)
        self.counts: Counter[str] = Counter()

    def front(self, volume: str) -> list[Block]:
        """The cover and the contents."""
        document, report = self.document, self.document.chapter.report
        logo = logo_address(report)
        alt = term("marks.logo", institution=report.institution or report.country)
        title = [report.chapter, *([term("marks.technical_annex").lower()] if volume == "annex" else [])]
        lines = [
            ("Cover Issuer", report.institution),
            ("Subtitle", report.title),
            ("Title", ": ".join(title)),
            ("Subtitle", f"{report.country}\n{document.chapter.quarter_in_words}"),
            ("Cover Status", document.draft and term("marks.draft")),
            ("Cover Status", report.simulated and term("marks.simulated")),
            ("Body Text", document.correction and term("marks.corrects", reason=document.correction)),
            ("Body Text", report.note),
        ]
        made: list[Block] = (
            [Paragraph("Cover Issuer", self.reader.inlines.picture(logo, alt, _PLAIN, "logo"))]
            if logo
            else []
        )
        made = cover(made + [self._line(style, text) for style, text in lines if text])
        made += [Paragraph("TOC Heading", [Text(term("marks.contents"))], new_page=True), Paragraph(CONTENTS)]
        return made + [self._line("Explanation", text) for text in [document.elsewhere(volume)] if text]

    def page(self, page: Page) -> list[Block]:
        section, number = page.section, self.targets[page.section.id].number
        # The overview has a page to itself, and the annexes start on a new one.
        heading = self._line("heading 1", section.title)
        heading.new_page = not self.annexes if section.annex else number in ("1", "2")
        if section.annex:
            self.annexes = heading.listed = self.annexes or self.numbering.annexes(number)
        heading.number = (
            "\u00a0".join(page.number.split())
            if section.annex
            else self.numbering.label("heading 1", int(number))
        )
        heading.mark(self.bookmarks[section.id])
        made: list[Block] = [heading, *(block for each in page.blocks for block in self._block(each))]
        for count, part in enumerate(
            (b for b in made if isinstance(b, Paragraph) and b.style == "heading 2"), 1
        ):
            if section.annex:
                part.style = "Heading 2 Annex"
            else:
                part.number = self.numbering.label("heading 2", int(number), count)
        return made

    def _block(self, block: content.Content) -> list[Block]:
        match block:
            case content.Line(kind, text, note):
                style = "heading 2" if kind == "heading" else STYLES.get(kind, "Body Text")
                return [self._line(style, joined(bold(text), note) if kind == "cut-off" else text)]
            case content.Bullets(_, items, own):
                written = self._own(f"<ul>{''.join(f'<li>{item}</li>' for item in own)}</ul>") if own else []
                return [*written, *(self._line(nested("List Bullet", 0), item) for item in items)]
            case content.Tiles(shown):
                return [tiles([self._tile(tile) for tile in shown])]
            case content.Exhibits(items):
                made = [self._exhibit(item) for item in items]
                paired = len(items) == 2 and all(item.kind == "figure" for item in items)
                return [side_by_side(made)] if paired else [block for each in made for block in each]
        passage = block.passage
        if block.kind == "box":
            return [box([self._caption("Box Title", passage.name, passage.title), *self._own(passage.html)])]
        return self._own(passage.html)

    def _own(self, html: str) -> list[Block]:
        return self.reader.inside(parsed(html), Setting())

    def _line(self, style: str, text: str, look: Look = _PLAIN) -> Paragraph:
        inlines: list[Inline] = []
        for span in spans_of(text):
            own = replace(look, style="Strong") if span.bold and not look.style else look
            inlines += (span.target and self._reference(span.target.anchor, span.text, own)) or [
                Text(legal(span.text), own)
            ]
        return Paragraph(style, [each for each in inlines if not isinstance(each, Text) or each.text])

    def _reference(self, anchor: str, text: str, look: Look) -> list[Inline] | None:
        """None for what is in another file."""
        if (target := self.targets.get(anchor)) is None:
            return None
        if target.count:
            return [Text(text, look, f"REF {self.bookmarks[anchor]} \\h")]
        return section_reference(
            text, text if target.kind == "annex" else target.number, self.bookmarks[anchor], look
        )

    def _tile(self, tile: parts.Tile) -> list[Block]:
        score = (
            f"{tile.grade} {term(f'grades.{tile.grade}')}" if tile.grade else f"– {term('marks.no_grade')}"
        )
        graded = self._line("Score", score, Look(f"Grade {tile.grade}") if tile.grade else _PLAIN)
        graded.fill = fill_of(tile.grade) if tile.grade else ""
        link = (
            reference(tile.link).resolved(self.document.targets)
            if tile.link in self.document.chapter.pages
            else ""
        )
        lines = [joined(tile.change, link, between=" · "), joined(bold(tile.statement), tile.text)]
        return [
            graded,
            self._line("Tile Topic", tile.topic),
            *(self._line("Tile Text", text) for text in lines if text),
        ]

    def _caption(self, style: str, name: str, title: str) -> Paragraph:
        target, caption = self.document.targets[name], self._line(style, joined("", title))
        word, mark = term(f"numbering.{target.kind}"), self.bookmarks[target.anchor]
        number = caption_number(word, target.number, target.count, target.count == self.counts[word] + 1)
        self.counts[word] = target.count
        caption.inlines[:0] = [Edge(mark, True), *number, Edge(mark, False), Text(" ")]
        return caption

    def _exhibit(self, item: parts.Figure | parts.Table) -> list[Block]:
        made: list[Block] = [self._caption("caption", item.name, item.title)]
        made += [self._line("Caption Unit", item.unit)] if item.unit else []
        if isinstance(item, parts.Figure):
            made.append(
                Paragraph(
                    "Figure",
                    self.reader.inlines.picture(f"charts/{item.name}.svg", item.alt, _PLAIN, "chart"),
                )
            )
        else:
            made += report_table(self._rows(item), item.style == "heatmap")
        made += [self._line("Source", text) for text in [joined(item.note, item.source)] if text]
        hold_together(made, not item.long)
        return made

    def _rows(self, table: parts.Table) -> list[Row]:
        heat, past = table.style == "heatmap", table.past_header
        sides = ["right" if side == "r" and not heat else "" for side in table.align]
        headings = [(text, side, 1) for text, side in zip(table.header, sides, strict=True)]
        if heat:
            headings[1:] = [(year, "", count) for year, count in table.years()]
        headings += [(term("grammar.span", first=past[0], last=past[-1]), "", len(past))] if past else []
        header = [
            Cell([replace(self._line("Table Heading", text), align=side)], span, valign="bottom")
            for text, side, span in headings
        ]
        rows = [Row(header, header=True, keep_next=True)]
        for cells, grades in zip(table.rows, table.past, strict=True):
            if len(cells) == 1:
                group = Cell(
                    [self._line("Table Group", str(cells[0]))],
                    len(sides) + len(past),
                    valign="center" if heat or table.style == "grades" else "",
                )
                rows.append(Row([group], keep_next=True))
                continue
            # A row with no name, such as one of standard errors, belongs to the row above.
            rows[-1].keep_next |= not cells[0]
            earlier = [parts.GradeCell(grade=grade, text=str(grade)) if grade else "–" for grade in grades]
            rows.append(
                Row([self._cell(table, place, cell) for place, cell in enumerate([*cells, *earlier])])
            )
        return rows

    def _cell(self, table: parts.Table, place: int, cell: parts.Cell) -> Cell:
        grade, text = (0, cell) if isinstance(cell, str) else (cell.grade, cell.text)
        is_past, is_grades = place >= len(table.header), table.style == "grades"
        heat, right = table.style == "heatmap" or is_past, table.align[place : place + 1] == "r"
        style = "Heat Map Text" if heat else "Table Number" if right else "Table Text"
        line = self._line(style, text, Look(f"Grade {grade}") if grade else _PLAIN)
        line.align = "center" if heat and place else ""
        return Cell(
            [line],
            fill=fill_of(grade) if grade else "",
            valign="center" if heat or is_grades else "",
            unbroken=bool(grade or (right and not heat) or (is_grades and place)),
            parted=is_past or (heat and place % 4 == 1),
        )
