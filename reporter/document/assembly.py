"""Joins the chapter and the commentary into one document, and numbers it."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from string import ascii_uppercase
from typing import Any

from pydantic import BaseModel

from reporter.document.blocks import Bullets, Content, Document, Exhibits, Line, LineKind, Own, Page, Tiles
from reporter.document.commentary import KEY_MESSAGES, Commentary
from reporter.document.parts import Chapter, Section, rows_of
from reporter.document.text import Target, Words, bold, joined
from reporter.toolkit.terms import term


def assemble(
    chapter: Chapter,
    commentary: Commentary,
    draft: bool,
    correction: str = "",
    order: Callable[[Document, Page], list[str]] | None = None,
) -> Document:
    """`order` gives a page's exhibits and boxes by name, for a layout that shows them in its own way."""
    unnumbered = Document(chapter, commentary, [], {}, draft, correction)
    targets = _targets(unnumbered, order or _in_order)
    document = Document(
        _resolved(chapter, targets), commentary.resolved(targets), [], targets, draft, correction
    )
    return replace(document, pages=_pages(document))


def findings_first(chapter: Chapter, commentary: Commentary, fixed: Callable[[str], bool]) -> Chapter:
    """Moves the parts that have no finding to their annexes, unless either section is `fixed`."""
    parts = {each.id: list(each.parts) for each in chapter.sections}
    for section in chapter.sections:
        for part in (part for part in section.parts if part.annex in parts):
            if not (fixed(section.id) or fixed(part.annex) or part.id in commentary.passages):
                parts[section.id].remove(part)
                parts[part.annex].append(part)
    sections = [each.model_copy(update={"parts": parts[each.id]}) for each in chapter.sections]
    return chapter.model_copy(update={"sections": sections})


def _targets(document: Document, order: Callable[[Document, Page], list[str]]) -> dict[str, Target]:
    """A section and an exhibit may share a name, which then refers to the exhibit."""
    sections, found, exhibits = {}, {}, document.chapter.exhibits()
    counts: Counter[object] = Counter()
    for page in _pages(document):
        name, annex = page.section.id, page.section.annex
        counts[annex] += 1
        number = ascii_uppercase[counts[annex] - 1] if annex else str(counts[annex])
        sections[name] = sections[f"section {name}"] = Target(
            "annex" if annex else "section", name, name, number
        )
        for each in (each for each in order(document, page) if each not in found):
            item = exhibits.get(each)
            kind = item.counted_as if item else "box"
            counts[series := (kind, item and name)] += 1
            found[each] = Target(kind, name, f"exhibit-{each}", number if item else "", counts[series])
    return sections | found


def _in_order(document: Document, page: Page) -> list[str]:
    shown = [item.name for block in page.blocks if isinstance(block, Exhibits) for item in block.items]
    return shown + [box.name for box in document.commentary.boxes if box.section == page.section.id]


def _resolved(item: Any, targets: Mapping[str, Target]) -> Any:
    if isinstance(item, BaseModel):
        return item.model_copy(update={name: _resolved(value, targets) for name, value in item})
    if isinstance(item, list):
        return [_resolved(each, targets) for each in item]
    return item.resolved(targets) if isinstance(item, Words) else item


def _pages(document: Document) -> list[Page]:
    pages = []
    for section in document.chapter.sections:
        target = document.targets.get(f"section {section.id}")
        number = "" if target is None else target.label if section.annex else target.number
        blocks = (
            _overview(document, section) if section.id == "overview" else _body(document, section, "lead")
        )
        boxes = [Own("box", box) for box in document.commentary.boxes if box.section == section.id]
        pages.append(Page(section, number, [*blocks, *boxes]))
    return pages


def _overview(document: Document, section: Section) -> Iterator[Content]:
    chapter, passages = document.chapter, document.commentary.passages
    tiles, own = chapter.tiles, passages.get(KEY_MESSAGES)
    if section.id in passages and passages[section.id].replaces:
        tiles = [tile.model_copy(update={"text": tile.caveat}) for tile in tiles]
    if full := [tile for tile in tiles if not tile.brief]:
        yield Tiles(full)
    for tile in (tile for tile in tiles if tile.brief):
        yield Line("no-finding", joined(bold(f"{tile.topic}."), tile.statement, tile.text))
    messages = Bullets(
        "messages", [] if own and own.replaces else chapter.messages, own.blocks if own else []
    )
    yield from _body(document, section, "text", messages)
    corrects = document.correction and term("marks.corrects", reason=document.correction)
    yield Line("cut-off", joined(chapter.cut_off, corrects), chapter.report.note)


def _body(document: Document, section: Section, lead: LineKind, *after_lead: Content) -> Iterator[Content]:
    passages = document.commentary.passages

    def words(name: str, paragraphs: list[str], kind: LineKind = "text") -> Iterator[Content]:
        """The computed paragraphs, unless the analyst replaces them, and then the analyst's own."""
        if not any(passages[each].replaces for each in (name, section.id) if each in passages):
            yield from (Line(kind, text) for text in paragraphs if text)
        yield from [Own("commentary", passages[name])] if name in passages else []

    yield from words(section.id, section.lead, lead)
    yield from after_lead
    for part in section.parts:
        if part.prompt and part.id not in passages:
            yield from (
                [Line("placeholder", joined(bold(f"{part.title}."), part.prompt))] if document.draft else []
            )
        else:
            yield from [Line("heading", part.title)] if part.title else []
            yield from words(part.id, part.text)
            if section.annex:
                yield from (Line("text", text) for text in part.about)
            elif part.about and (part.exhibits or part.text):
                yield Line("about", joined(*part.about))
            yield from map(Exhibits, rows_of(part.exhibits))
        yield from [Bullets("points", part.points, [])] if part.points else []
