"""Writes the document's pages as the Markdown, mostly HTML, that the PDF and the site are made from."""

from typing import Any

from markupsafe import Markup

from reporter.document.assembly import assemble, findings_first
from reporter.document.blocks import Document, Page
from reporter.document.commentary import KEY_MESSAGES, Commentary
from reporter.document.parts import Chapter
from reporter.document.text import reference
from reporter.outputs.legacy import layouts
from reporter.outputs.templates import Templates


def make_document(
    chapter: Chapter, commentary: Commentary, templates: Templates, draft: bool, correction: str
) -> Document:
    def order(document: Document, page: Page) -> list[str]:
        return layouts.order_shown(page, templates, context_of(document))

    chapter = findings_first(chapter, commentary, lambda name: layouts.has_own_layout(templates, name))
    return assemble(
        chapter, commentary, draft, correction, order if layouts.has_old_layouts(templates) else None
    )


def markdown_of(document: Document, page: Page, templates: Templates) -> str:
    if layouts.has_old_layouts(templates):
        return layouts.laid_out(page, templates, context_of(document))
    return templates.render("page.md.j2", page=page, **context_of(document))


def context_of(document: Document) -> dict[str, Any]:
    """What every template that lays the document out can use."""
    chapter, own = document.chapter, document.commentary.passages.get(KEY_MESSAGES)
    added = [Markup(block) for block in own.blocks] if own else []
    return {
        "chapter": chapter,
        "report": chapter.report,
        "terms": chapter.terms,
        "draft": document.draft,
        "correction": document.correction,
        "commentary": document.commentary,
        "key_messages": added if own and own.replaces else [*added, *chapter.messages],
        "ref": lambda name: reference(name).resolved(document.targets),
        "caption": lambda name: document.targets[name].label,
    }
