"""Lays a section out with the templates that decide for themselves which of its parts to show."""

from collections.abc import Mapping

from reporter.document.blocks import Page
from reporter.document.parts import Part, Section, rows_of
from reporter.outputs.templates import Templates

_SHARED = ("section.md.j2", "parts.md.j2", "macros.md.j2")
_ADDED_PARTS = ("risks", "response", "market-data", "bank-data", "credit", "method-verdicts", "data-absent")
"""A layout from version 0.1 cannot know of these, so they follow whatever it shows."""


class _Parts(dict[str, Part]):
    """A section's parts, which know whether a layout has read them."""

    def __init__(self, section: Section) -> None:
        super().__init__((part.id, part) for part in section.parts)
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> Part:
        self.read.add(name)
        return super().__getitem__(name)


def has_old_layouts(templates: Templates) -> bool:
    return any(map(templates.is_copied, _SHARED)) or any(templates.folders[0].glob("sections/*.md.j2"))


def has_own_layout(templates: Templates, section: str) -> bool:
    return templates.is_copied(f"sections/{section}.md.j2")


def laid_out(page: Page, templates: Templates, context: Mapping[str, object]) -> str:
    own, parts = f"sections/{page.section.id}.md.j2", _Parts(page.section)
    context = {**context, "section": page.section, "number": page.number, "parts": parts, "rows_of": rows_of}
    text = templates.render(own if templates.has(own) else "section.md.j2", **context)
    if templates.is_copied(own) and (rest := [n for n in parts if n in _ADDED_PARTS and n not in parts.read]):
        text += "\n\n" + templates.render("parts.md.j2", shown=rest, **context)
    return text


def order_shown(page: Page, templates: Templates, context: Mapping[str, object]) -> list[str]:
    """The exhibits and boxes whose captions the layout asks for."""
    names: list[str] = []
    laid_out(page, templates, {**context, "caption": names.append})
    return list(dict.fromkeys(names))
