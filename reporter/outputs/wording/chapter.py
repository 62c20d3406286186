"""Words every section, and gathers what the cover, the email and the terminal take from them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from reporter.chapter.contents import Contents
from reporter.chapter.words import NO_VALUE, opening
from reporter.definition.overrides import OVERRIDES_FILE
from reporter.document.parts import Chapter, GradeRow, Headline, Tile
from reporter.document.text import joined
from reporter.errors import Problem, Problems, UserError
from reporter.outputs.templates import WORDING, Templates
from reporter.outputs.wording.blocks import as_text, blocks
from reporter.outputs.wording.facts import decode
from reporter.outputs.wording.sections import Miswritten, Phrase, SectionReader

PHRASES, CAVEATS = "chapter/phrases.md.j2", "chapter/caveats.md.j2"


def word_chapter(stored: bytes, templates: Templates) -> Chapter:
    """`stored` is the cached `Contents`."""
    contents = Contents.model_validate_json(stored)
    shared = {"report": contents.report, "quarter": decode(contents.period), "terms": contents.terms}
    say = templates.macros(PHRASES, **shared)

    def phrase(name: str, *facts: Any) -> str:
        with templates.blamed(PHRASES):
            return as_text(str(getattr(say, name)(*facts)))

    def used(words: list[str]) -> bool:
        """Whether an earlier section has one of these, as it is or with a capital."""
        return any(form in text for text in so_far for word in words for form in (word, opening(word)))

    so_far: list[str] = []
    problems = Problems()
    plots = {name: decode(each) for name, each in contents.plots.items()}
    reader, sections = SectionReader(plots, contents.interactive, phrase), []
    for entry in contents.sections:
        name = f"chapter/{entry.id}.md.j2"
        with problems.collect(), _blamed_for_the_format(name, templates):
            so_far.append(templates.render(name, say=say, used=used, **shared, **vars(decode(entry.facts))))
            sections.append(reader.read(entry, blocks(so_far[-1])))
    problems.raise_if_any()
    live = contents.live
    for figures in (each for each in [*live.values(), *live["verdicts"].values()] if isinstance(each, dict)):
        if isinstance(figures.get("moved"), dict) and "way" in figures["moved"]:
            figures["moved"] = phrase("moved", decode(figures["moved"]))
    caveat, warnings = templates.macros(CAVEATS, say=say, **shared).caveat, []
    for tile in reader.tiles:
        with templates.blamed(CAVEATS):
            told = {each: as_text(str(caveat(each))) for each in decode(contents.caveats.get(tile.id, []))}
        tile.trend, tile.caveat = contents.trends.get(tile.id, []), joined(*told.values())
        first = any(each.doubts for each in told)
        tile.text = joined(tile.caveat, tile.text) if first else joined(tile.text, tile.caveat)
        for section in (each for each in sections if each.id == tile.link and tile.caveat):
            section.lead.append(tile.caveat)
        warnings += [
            f"{tile.statement} {text} If the grade is wrong, override it in"
            f" content/{contents.quarter}/{OVERRIDES_FILE}."
            for each, text in told.items()
            if each.unwarned
        ]
    return Chapter(
        report=contents.report,
        email=contents.email,
        quarter=contents.quarter,
        quarter_in_words=phrase("cover_quarter"),
        subject=reader.summary.get("subject", ""),
        headline=_headline(reader.tiles),
        tiles=reader.tiles,
        messages=reader.messages,
        key_messages=reader.messages,
        grades=[_grade_row(row, phrase) for row in decode(contents.grades)],
        cut_off=reader.summary.get("cut-off", ""),
        sections=sections,
        pages={entry.id: entry.page for entry in contents.sections},
        email_chart=contents.email_chart,
        live=live,
        terms=contents.terms,
        aliases=contents.aliases,
        compared_with=contents.compared_with,
        warnings=warnings + contents.warnings,
    )


@contextmanager
def _blamed_for_the_format(name: str, templates: Templates) -> Iterator[None]:
    """The mistake may be in a template that this one includes. With none copied, it is a bug."""
    try:
        yield
    except Miswritten as error:
        if not any((templates.folders[0] / WORDING).glob("*.j2")):
            raise
        place = f"templates/{name if templates.is_copied(name) else WORDING}"
        raise UserError(
            Problem(place, "", str(error), "Mend it, or delete it to use the packaged one.")
        ) from None


def _headline(tiles: list[Tile]) -> Headline | None:
    """The first verdict that has a grade, with what every tile says as its detail."""
    if (first := next((tile for tile in tiles if tile.grade), None)) is None or first.grade is None:
        return None
    detail = [f"{tile.statement} {tile.text}".strip() for tile in tiles]
    return Headline(id=first.id, subject=first.topic, grade=first.grade, statement=first.title, detail=detail)


def _grade_row(row: Any, phrase: Phrase) -> GradeRow:
    indicator, now = row.indicator, row.now
    return GradeRow(
        id=indicator.id,
        name=indicator.label,
        kind=indicator.kind,
        period=phrase("period_cell", now),
        value=str(now.value) if now else NO_VALUE,
        previous=str(now.move.before if now.move else NO_VALUE) if now else "",
        grade=now.grade if now else None,
        grade_text=phrase("grade_text", now),
        change=phrase("change_cell", now),
        signal=phrase("signal_cell", row),
    )
