"""The document: numbered pages, each a list of blocks."""

import html
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal

from reporter.chapter.words import listing
from reporter.document.commentary import Commentary, Passage
from reporter.document.parts import Chapter, Figure, Section, Table, Tile
from reporter.document.text import Target
from reporter.errors import Problem, UserError
from reporter.toolkit.terms import term

LineKind = Literal["heading", "text", "lead", "about", "placeholder", "no-finding", "cut-off"]


@dataclass(frozen=True)
class Line:
    """A heading or a paragraph. A "cut-off" ends the overview, with the report's `note`."""

    kind: LineKind
    text: str
    note: str = ""


@dataclass(frozen=True)
class Bullets:
    """A list. The analyst's own items, which are HTML, come before the computed ones."""

    kind: Literal["points", "messages"]
    items: list[str]
    own: list[str]


@dataclass(frozen=True)
class Tiles:
    kind: ClassVar[str] = "tiles"
    tiles: list[Tile]


@dataclass(frozen=True)
class Exhibits:
    """One figure or table, or two side by side."""

    kind: ClassVar[str] = "exhibits"
    items: list[Figure | Table]


@dataclass(frozen=True)
class Own:
    kind: Literal["commentary", "box"]
    passage: Passage


Content = Line | Bullets | Tiles | Exhibits | Own


@dataclass(frozen=True)
class Page:
    """A section as it is printed. `number` is "3" or "Annex B"."""

    section: Section
    number: str
    blocks: list[Content]


@dataclass(frozen=True)
class Document:
    """Every reference in the `chapter` and the `commentary` has been resolved. `targets` are by name."""

    chapter: Chapter
    commentary: Commentary
    pages: list[Page]
    targets: dict[str, Target]
    draft: bool
    correction: str

    def volumes(self) -> dict[str, list[Page]]:
        """The pages of each printed file, by its name without an ending."""
        apart = self.chapter.report.technical_annex == "separate"
        found: dict[str, list[Page]] = {}
        for page in self.pages:
            found.setdefault("annex" if apart and page.section.technical else "report", []).append(page)
        return found

    def elsewhere(self, volume: str) -> str:
        """What one volume says of the other, if there are two."""
        if volume == "annex":
            return term("marks.in_report")
        apart = [page.number for page in self.volumes().get("annex", [])]
        return term("marks.in_annex", annexes=listing(apart)) if apart else ""

    def linked(self, markup: str, address: Callable[[Target], str | None]) -> str:
        """With each reference leading to the `address` that one output has for it, if it has one."""
        anchors = {f"#{target.anchor}": target for target in self.targets.values()}

        def link(found: re.Match[str]) -> str:
            if (target := anchors.get(name := html.unescape(found[1]))) is None:
                message = f'The text refers to "{name.removeprefix("ref:")}", which no template shows.'
                raise UserError(Problem("templates", "", message, "Show it, or replace the text."))
            to = address(target)
            return f'<a class="reference" href="{to}">{found[2]}</a>' if to else found[2]

        return re.sub(r'<a class="reference" href="([^"]*)">(.*?)</a>', link, markup)
