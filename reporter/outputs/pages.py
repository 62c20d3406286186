"""The chapter as Markdown, a page for each section, with its figures, tables and boxes numbered."""

import html
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

from markupsafe import Markup

from reporter.document.commentary import KEY_MESSAGES, Commentary
from reporter.document.parts import (
    BOLD_END,
    BOLD_START,
    REFERENCE_END,
    REFERENCE_START,
    Chapter,
    Part,
    Section,
    rows_of,
)
from reporter.errors import Problem, UserError
from reporter.outputs.templates import Templates

_CAPTION = "\ue002"
_MARK = re.compile(f"([{REFERENCE_START}{_CAPTION}])(.*?){REFERENCE_END}")
_ADDED_PARTS = ("risks", "response", "market-data", "bank-data", "credit", "method-verdicts", "data-absent")
"""A layout that was copied from format 1 cannot know of these, so they follow whatever it shows."""


@dataclass(frozen=True)
class Page:
    """`number` is "3" or "Annex B". `markdown` holds marks for references, which `Pages.resolve` fills."""

    section: Section
    number: str
    markdown: str


@dataclass(frozen=True)
class Target:
    label: str
    section: str
    anchor: str


@dataclass(frozen=True)
class Pages:
    """`context` is what every template can use."""

    pages: list[Page]
    targets: dict[str, Target]
    context: dict[str, Any]

    def resolve(self, text: str, address: Callable[[Target], str] | None = None) -> str:
        """Fills in each number. With an `address`, a reference becomes a link."""

        def fill(mark: re.Match[str]) -> str:
            if (target := self.targets.get(name := html.unescape(mark.group(2)))) is None:
                message = f'The text refers to "{name}", which no template shows.'
                raise UserError(Problem("templates", "", message, "Show it, or replace the text."))
            if mark.group(1) == _CAPTION or address is None:
                return target.label
            return f'<a class="reference" href="{address(target)}">{target.label}</a>'

        return _MARK.sub(fill, text).replace(BOLD_START, "<b>").replace(BOLD_END, "</b>")


class _Parts(dict[str, Part]):
    """A section's parts, which know whether a layout has read them."""

    def __init__(self, section: Section) -> None:
        super().__init__((part.id, part) for part in section.parts)
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> Part:
        self.read.add(name)
        return super().__getitem__(name)


def make_pages(
    chapter: Chapter, commentary: Commentary, templates: Templates, draft: bool, correction: str
) -> Pages:
    passage = commentary.passages.get(KEY_MESSAGES)
    added = [Markup(block) for block in passage.blocks] if passage else []
    context = {
        "chapter": chapter,
        "report": chapter.report,
        "terms": chapter.terms,
        "draft": draft,
        "correction": correction,
        "commentary": commentary,
        "key_messages": added if passage and passage.replaces else [*added, *chapter.messages],
        "caption": lambda name: Markup(f"{_CAPTION}{name}{REFERENCE_END}"),
        "rows_of": rows_of,
    }
    pages: list[Page] = []
    targets, boxes, exhibits = {}, 0, chapter.exhibits()
    for section in _findings_first(chapter.sections, commentary, templates):
        place = sum(page.section.annex == section.annex for page in pages)
        short = ascii_uppercase[place] if section.annex else str(place + 1)
        number = f"Annex {short}" if section.annex else short
        text = _laid_out(section, templates, context | {"section": section, "number": number})
        pages.append(Page(section, number, text))
        targets[section.id] = Target(number if section.annex else f"Section {number}", section.id, "")
        counts: Counter[str] = Counter()
        for name in (name for kind, name in _MARK.findall(text) if kind == _CAPTION):
            if exhibit := exhibits.get(name):
                kind = "Figure" if exhibit.kind == "figure" or exhibit.style == "heatmap" else "Table"
                counts[kind] += 1
                targets[name] = Target(f"{kind}\u00a0{short}.{counts[kind]}", section.id, f"exhibit-{name}")
            else:
                boxes += 1
                targets[name] = Target(f"Box\u00a0{boxes}", section.id, f"exhibit-{name}")
    return Pages(pages, targets, context)


def _findings_first(sections: list[Section], commentary: Commentary, templates: Templates) -> list[Section]:
    """Moves the parts that have no finding to their annexes. A copied layout may expect them in place."""
    parts = {each.id: list(each.parts) for each in sections}
    movable = {name for name in parts if not templates.is_copied(f"sections/{name}.md.j2")}
    for section in sections:
        for part in section.parts:
            if {section.id, part.annex} <= movable and part.id not in commentary.passages:
                parts[section.id].remove(part)
                parts[part.annex].append(part)
    return [each.model_copy(update={"parts": parts[each.id]}) for each in sections]


def _laid_out(section: Section, templates: Templates, context: dict[str, Any]) -> str:
    own, parts = f"sections/{section.id}.md.j2", _Parts(section)
    text = templates.render(own if templates.has(own) else "section.md.j2", parts=parts, **context)
    if templates.is_copied(own) and (rest := [n for n in parts if n in _ADDED_PARTS and n not in parts.read]):
        text += "\n\n" + templates.render("parts.md.j2", parts=parts, shown=rest, **context)
    return text
