"""Writes blocks as WordprocessingML. It joins strings, as python-docx takes seconds over so many cells."""

from collections.abc import Callable, Mapping
from functools import cache
from html import escape
from itertools import count, groupby

from docx.oxml.shape import CT_Inline
from docx.shared import Pt
from lxml.etree import tostring

from reporter.design.scale import GRADE_INKS
from reporter.outputs.word.blocks import (
    Block,
    Cell,
    Edge,
    Inline,
    Look,
    Paragraph,
    Picture,
    Row,
    Text,
    WordTable,
)
from reporter.outputs.word.design import Border, hex_of
from reporter.outputs.word.ooxml import group, legal, setting, shading, sizes, tag, twips
from reporter.outputs.word.styles import borders

_BREAKS = {
    ord("\t"): '</w:t><w:tab/><w:t xml:space="preserve">',
    ord("\n"): '</w:t><w:br/><w:t xml:space="preserve">',
}
_PARTING = borders("tcBorders", Border("left", 2, "FFFFFF"))
_INKS = {f"Grade {grade}": setting("color", hex_of(ink)) for grade, ink in GRADE_INKS.items()}
"""In a table, LibreOffice would put the document's colour before the style's, and so black on dark red."""


class Markup:
    """`ids` are the styles' ids by name. `picture` and `link` give the id of a relationship to an address."""

    def __init__(
        self, ids: Mapping[str, str], picture: Callable[[str], str], link: Callable[[str], str]
    ) -> None:
        self.ids, self.picture, self.link = ids, cache(picture), cache(link)
        self._bookmarks: dict[str, int] = {}
        self._drawings = count(1)
        self._named = cache(lambda kind, style: setting(kind, style and ids[style]))

    def blocks(self, blocks: list[Block], keep_next: bool = False) -> str:
        return "".join(
            self._paragraph(block, keep_next) if isinstance(block, Paragraph) else self._table(block)
            for block in blocks
        )

    def _paragraph(self, paragraph: Paragraph, keep_next: bool) -> str:
        listed, spacing = paragraph.listed, dict[str, object]()
        if paragraph.before is not None:
            spacing["before"] = twips(paragraph.before)
        if paragraph.holds_picture:
            spacing |= {"line": 240, "lineRule": "auto"}
        stops = (
            tag("tab", val=kind, leader=leader, pos=twips(place)) for kind, place, leader in paragraph.tabs
        )
        properties = group(
            "pPr",
            self._named("pStyle", paragraph.style),
            setting("keepNext", keep_next or paragraph.keep_next),
            setting("pageBreakBefore", paragraph.new_page),
            tag("numPr", setting("ilvl", listed[1]), setting("numId", listed[0])) if listed else "",
            shading(paragraph.fill),
            group("tabs", *stops),
            tag("spacing", **spacing) if spacing else "",
            setting("jc", paragraph.align),
            group("rPr", sizes(paragraph.size)),
        )
        made = []
        for link, inlines in groupby(
            paragraph.inlines, lambda each: "" if isinstance(each, Edge) else each.look.link
        ):
            runs = "".join(self._inline(inline, paragraph.size) for inline in inlines)
            if link.startswith("#"):
                runs = tag("hyperlink", runs, anchor=link[1:])
            elif link:
                runs = f'<w:hyperlink r:id="{self.link(link)}">{runs}</w:hyperlink>'
            made.append(runs)
        return f"<w:p>{properties}{''.join(made)}</w:p>"

    def _inline(self, inline: Inline, size: float | None) -> str:
        if isinstance(inline, Picture):
            return self._drawing(inline)
        if isinstance(inline, Text):
            look = self._look(inline.look, size)
            text = escape(legal(inline.text), quote=False).translate(_BREAKS)
            run = f'<w:r>{look}<w:t xml:space="preserve">{text}</w:t></w:r>'
            return _field_start(inline.field, look) + run + _field_mark("end", look) if inline.field else run
        if inline.is_field:
            return _field_start(inline.name) if inline.starts else _field_mark("end")
        number = self._bookmarks.setdefault(inline.name, len(self._bookmarks))
        return (
            tag("bookmarkStart", id=number, name=inline.name)
            if inline.starts
            else tag("bookmarkEnd", id=number)
        )

    def _look(self, look: Look, size: float | None) -> str:
        style = self._named("rStyle", look.style)
        slant, shift = setting("i", look.italic), setting("vertAlign", look.shift)
        return group("rPr", style, slant, _INKS.get(look.style, ""), sizes(size), shift)

    def _drawing(self, picture: Picture) -> str:
        number, size = next(self._drawings), (Pt(picture.width), Pt(picture.height))
        inline = CT_Inline.new_pic_inline(number, self.picture(picture.name), f"Picture {number}", *size)
        inline.docPr.set("descr", legal(picture.alt))
        for side in "TBLR":
            inline.set(f"dist{side}", "0")
        return tag("r", tag("drawing", tostring(inline, encoding="unicode")))

    def _table(self, table: WordTable) -> str:
        widths, headed = [twips(width) for width in table.widths], table.rows[0].header
        properties = tag(
            "tblPr",
            self._named("tblStyle", table.style),
            tag("tblW", w=sum(widths), type="dxa"),
            tag("tblLayout", type="fixed"),
            tag("tblLook", val="0420" if headed else "0400", firstRow=int(headed), noHBand=0, noVBand=1),
            setting("tblCaption", legal(table.title)[:250]),
        )
        grid = tag("tblGrid", *(tag("gridCol", w=width) for width in widths))
        return tag("tbl", properties, grid, *(self._row(row, widths) for row in table.rows))

    def _row(self, row: Row, widths: list[int]) -> str:
        made, column = (
            [group("trPr", setting("cantSplit", not row.splits), setting("tblHeader", row.header))],
            0,
        )
        for cell in row.cells:
            made.append(self._cell(cell, sum(widths[column : column + cell.span]), row.keep_next))
            column += cell.span
        return tag("tr", *made)

    def _cell(self, cell: Cell, width: int, keep_next: bool) -> str:
        properties = group(
            "tcPr",
            f'<w:tcW w:w="{width}" w:type="dxa"/>',
            setting("gridSpan", cell.span > 1 and cell.span),
            setting("vMerge", cell.merge),
            _PARTING if cell.parted else "",
            shading(cell.fill),
            setting("vAlign", cell.valign),
        )
        return f"<w:tc>{properties}{self.blocks(cell.blocks, keep_next)}</w:tc>"


def _field_start(code: str, look: str = "") -> str:
    instruction = f'<w:r>{look}<w:instrText xml:space="preserve"> {escape(code)} </w:instrText></w:r>'
    return _field_mark("begin", look) + instruction + _field_mark("separate", look)


def _field_mark(kind: str, look: str = "") -> str:
    return tag("r", look, tag("fldChar", fldCharType=kind))
