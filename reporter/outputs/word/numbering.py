"""The numbering part: bullets, numbered lists, and the numbers of sections and annexes."""

import re
from typing import Any

from docx.oxml.ns import qn
from docx.oxml.parser import parse_xml

from reporter.outputs.word.design import LIST_DEPTH, nested
from reporter.outputs.word.ooxml import root, setting, tag, twips
from reporter.outputs.word.styles import Styles, find, value_of
from reporter.toolkit.terms import term

UNLISTED = (0, 0)


class Numbering:
    """Keeps the template's lists, and gives one to each style that needs it."""

    def __init__(self, styles: Styles, template: Any | None) -> None:
        self.styles, self.root = styles, parse_xml(root("numbering")) if template is None else template
        # A picture used as a bullet is a part of its own, which stays behind. Its fallback character shows.
        unwanted = map(qn, ("w:numPicBullet", "w:lvlPicBulletId", "w:numIdMacAtCleanup"))
        for element in list(self.root.iter(*unwanted)):
            element.getparent().remove(element)
        for depth in range(LIST_DEPTH):
            for name, form, text in (
                ("List Bullet", "bullet", "•–·"[depth]),
                ("List Number", "decimal", "%1."),
            ):
                if (style := nested(name, depth)) in styles.added or self.level(style) is None:
                    self._attach(style, self._define(form, text, 14 * (depth + 1), 14, styles.ids[style]))
        if not all(map(self._counts_plainly, ("heading 1", "heading 2"))) or self.level("heading 1") is None:
            for level in range(2, 7):
                self._attach(f"heading {level}", 0)
            self._attach("heading 1", self._define("decimal", "%1", 0, 0, styles.ids["heading 1"]))
        for style in ("TOC Heading", "Heading 2 Annex"):
            self._attach(style, 0)

    def level(self, style: str) -> Any | None:
        """The definition of the list level that a style has."""
        list_id, depth = self._place(style)
        abstract = self._abstract(list_id)
        levels = [] if abstract is None else abstract.iterchildren(qn("w:lvl"))
        return next((level for level in levels if level.get(qn("w:ilvl")) == str(depth)), None)

    def label(self, style: str, *counts: int) -> str:
        """What Word puts before a heading, given the counts of its section and of itself."""
        pattern = "" if (level := self.level(style)) is None else value_of(level, "lvlText") or ""
        return re.sub(r"%(\d)", lambda place: str(counts[min(int(place[1]), len(counts)) - 1]), pattern)

    def annexes(self, first: str) -> tuple[int, int]:
        """A list that letters the annexes, from that letter."""
        text = f"{term('numbering.annex')}\u00a0%1"
        return self._define("upperLetter", text, 0, 0, start=ord(first) - ord("A") + 1), 0

    def restart(self, style: str, start: int) -> tuple[int, int]:
        """A new list that looks like the style's."""
        list_id, depth = self._place(style)
        abstract: Any = self._abstract(list_id)
        override = tag("lvlOverride", setting("startOverride", start), ilvl=depth)
        return self._list(abstract.get(qn("w:abstractNumId")), override), depth

    def _counts_plainly(self, style: str) -> bool:
        """Captions and references count sections 1, 2, 3, so a template's headings must too."""
        level = self.level(style)
        return level is None or (value_of(level, "numFmt"), value_of(level, "start")) == ("decimal", "1")

    def _place(self, style: str) -> tuple[str | None, int]:
        inherited = self.styles.inherited
        return inherited(style, "pPr/numPr/numId"), int(inherited(style, "pPr/numPr/ilvl") or 0)

    def _abstract(self, list_id: str | None) -> Any | None:
        lists = self._by_id("num", "numId")
        if list_id not in lists:
            return None
        abstracts = self._by_id("abstractNum", "abstractNumId")
        abstract = abstracts.get(value_of(lists[list_id], "abstractNumId"))
        if abstract is not None and (link := value_of(abstract, "numStyleLink")):
            return next((each for each in abstracts.values() if value_of(each, "styleLink") == link), None)
        return abstract

    def _by_id(self, name: str, key: str) -> dict[Any, Any]:
        return {each.get(qn(f"w:{key}")): each for each in self.root.iterchildren(qn(f"w:{name}"))}

    def _define(
        self, form: str, text: str, left: float, hanging: float, style_id: str = "", start: int = 1
    ) -> int:
        for link in list(self.root.iter(qn("w:pStyle"))):
            if link.get(qn("w:val")) == style_id:
                link.getparent().remove(link)
        abstracts = self._by_id("abstractNum", "abstractNumId")
        abstract_id = max(map(int, abstracts), default=0) + 1
        level = tag(
            "lvl",
            setting("start", start),
            setting("numFmt", form),
            setting("pStyle", style_id),
            setting("suff", not hanging and "space"),
            setting("lvlText", text),
            setting("lvlJc", "left"),
            tag("pPr", tag("ind", left=twips(left), hanging=twips(hanging))),
            ilvl=0,
        )
        made = tag("abstractNum", setting("multiLevelType", "singleLevel"), level, abstractNumId=abstract_id)
        self.root.insert(len(abstracts), parse_xml(root("numbering", made))[0])
        return self._list(abstract_id)

    def _list(self, abstract_id: object, override: str = "") -> int:
        list_id = max(map(int, self._by_id("num", "numId")), default=0) + 1
        made = tag("num", setting("abstractNumId", abstract_id), override, numId=list_id)
        self.root.append(parse_xml(root("numbering", made))[0])
        return list_id

    def _attach(self, style: str, list_id: int) -> None:
        if list_id or self.level(style) is not None:
            if (old := find(self.styles[style], "pPr/numPr")) is not None:
                old.getparent().remove(old)
            self.styles[style].get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = list_id
