"""Gathers a wording template's blocks into a section."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from pydantic import ValidationError

from reporter.chapter.contents import Entry
from reporter.document.parts import Cell, Figure, GradeCell, Part, Section, Table, Tile
from reporter.document.text import Span, Title, joined
from reporter.errors import did_you_mean
from reporter.outputs.wording.blocks import Block, as_text
from reporter.toolkit.names import unused

Phrase = Callable[..., str]


class Miswritten(Exception):
    """A template wrote something that is not in the format."""


class SectionReader:
    """`tiles`, `messages` and `summary` are what the overview writes besides its section."""

    def __init__(self, plots: Mapping[str, Any], interactive: Mapping[str, Any], phrase: Phrase) -> None:
        self.plots, self.interactive, self.phrase = plots, interactive, phrase
        self.tiles: list[Tile] = []
        self.messages: list[str] = []
        self.summary: dict[str, str] = {}
        self.names = [name.casefold() for name in plots]

    def read(self, entry: Entry, blocks: list[Block]) -> Section:
        if not blocks or blocks[0].kind != "section":
            raise Miswritten('It must start with its title, as in "# Market stress".')
        title = Title(blocks[0].text().spans)
        section = Section(id=entry.id, title=title, annex=entry.annex, technical=entry.technical)
        for block in blocks[1:]:
            part = section.parts[-1] if section.parts else None
            if block.kind == "part":
                section.parts.append(_part(block))
            elif block.kind == "paragraph":
                (part.text if part else section.lead).append(block.text())
            elif block.kind == "point" and (part or entry.id == "overview"):
                (part.points if part else self.messages).append(block.text())
            elif block.kind == "about" and part:
                part.about.append(block.text())
            elif block.kind == "exhibit":
                self._exhibit(block, part)
            else:
                raise Miswritten(f'"{block.text()[:40]}" needs a heading such as "## Title [id]" above it.')
        return section

    def _exhibit(self, block: Block, part: Part | None) -> None:
        kind, name, *options = [*block.text().split(), ""]
        try:
            if kind == "tile":
                fields = {key: block.text(key) for key in block.fields if key and block.text(key)}
                self.tiles.append(Tile.model_validate({"id": name, "brief": "brief" in options, **fields}))
            elif kind == "summary":
                self.summary = {key: block.text(key) for key in block.fields}
            elif part is None or kind not in ("figure", "table", "placeholder", "annex"):
                raise Miswritten(
                    f'"::: {kind}" must be a figure, table, placeholder or annex, under a "##" heading.'
                )
            elif kind == "annex":
                part.annex = name
            elif kind == "placeholder":
                part.prompt = block.text("text")
            else:
                part.exhibits.append(
                    self._figure(block, name)
                    if kind == "figure"
                    else _table(block, unused(name, self.names), options)
                )
        except ValidationError as error:
            detail = error.errors()[0]
            raise Miswritten(f'In "{kind} {name}", {detail["loc"][0]}: {detail["msg"].lower()}.') from None

    def _figure(self, block: Block, name: str) -> Figure:
        if (plot := self.plots.get(name)) is None:
            raise Miswritten(f'This report has no chart "{name}". {did_you_mean(name, self.plots)}')
        title = Title(block.text("title").spans)
        return Figure(
            name=name,
            title=title,
            unit=block.text("unit"),
            note=joined(block.text("note"), self.phrase("shading", plot)),
            source=block.text("source") or self.phrase("source", plot.sources),
            alt=Title([*title.spans, Span(f". {self.phrase('description', plot.gist)}")]),
            wide=plot.wide,
            interactive=self.interactive.get(name),
        )


def _part(block: Block) -> Part:
    if not (heading := re.fullmatch(r"(.*)\[([\w-]+)\]\s*", block.fields[""])):
        raise Miswritten(f'The heading "{block.text()}" needs an id at its end, as in "## Title [id]".')
    return Part(id=heading[2], title=Title(as_text(heading[1]).spans))


def _table(block: Block, name: str, options: list[str]) -> Table:
    """The second row gives each column's side, as in Markdown. A column ruled ":-:" is one of past grades."""
    header, rules, *rows = [*block.cells(), [], []][: max(len(block.rows), 2)]
    if not rules or not all(isinstance(rule, str) and re.fullmatch(r":?-+:?", rule) for rule in rules):
        raise Miswritten(f'The table "{name}" needs a row of headings, and then one such as "|---|--:|".')
    if odd := next((row for row in [header, *rows] if len(row) not in (1, len(rules))), None):
        raise Miswritten(f'The row "{odd[0]}" of the table "{name}" does not have {len(rules)} cells.')
    width = sum(not re.fullmatch(r":-+:", str(rule)) for rule in rules)
    return Table.model_validate(
        {
            "name": name,
            "title": Title(block.text("title").spans),
            **{key: block.text(key) for key in ("unit", "note", "source")},
            "header": header[:width],
            "rows": [row[:width] for row in rows],
            "align": "".join("r" if str(rule).endswith(":") else "l" for rule in rules[:width]),
            "style": next((word for word in options if word not in ("narrow", "")), "plain"),
            "wide": "narrow" not in options,
            "past_header": header[width:],
            "past": [[_grade(cell) for cell in row[width:]] for row in rows],
        }
    )


def _grade(cell: Cell) -> int | None:
    return cell.grade if isinstance(cell, GradeCell) else None
