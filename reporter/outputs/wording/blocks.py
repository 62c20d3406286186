"""Reads what a wording template writes: headings, paragraphs, lists, notes and exhibits.

docs/templates.md gives the format. Values arrive escaped, so none can be taken for a part of it.
"""

import html
import re
from dataclasses import dataclass, field
from typing import Any, TypeVar

from jinja2.ext import Extension
from markupsafe import Markup

from reporter.chapter.words import NO_VALUE
from reporter.document.escaping import as_markdown_text
from reporter.document.parts import Cell, GradeCell
from reporter.document.text import Span, Words

NOTHING = "\u2060"
"""Stands for an empty value, so that a line which has one is not taken for the end of a paragraph."""
_GRADE = re.compile(r"\s*<grade (\d)>")
Text = TypeVar("Text", bound=str)
_TAGS = re.compile(r"\{%.*?%\}|\{#.*?#\}")
_STARTS = {"#": "section", "##": "part", "-": "point", ">": "about", ":::": "exhibit"}
_KEY = re.compile(r"(title|unit|note|source|topic|grade|change|statement|text|link|subject|cut-off):")


@dataclass
class Block:
    """`fields` has the words of its first line, or of the whole of it, under "". `rows` are a table's."""

    kind: str
    fields: dict[str, str]
    rows: list[str] = field(default_factory=list)

    def text(self, key: str = "") -> Words:
        return as_text(self.fields.get(key, ""))

    def cells(self) -> list[list[Cell]]:
        return [
            [_cell(cell) for cell in stripped(row).removeprefix("|").removesuffix("|").split("|")]
            for row in self.rows
        ]


class KeptLines(Extension):
    """Only a line of nothing but tags vanishes.

    One with text in it keeps its end, and never ends a paragraph.
    """

    def preprocess(self, source: str, name: str | None, filename: str | None = None) -> str:
        def marked(line: str) -> str:
            has_text = "{%" in line and _TAGS.sub("", line).strip()
            return line.rstrip() + NOTHING if has_text and line.rstrip().endswith("%}") else line.rstrip()

        return "\n".join(map(marked, source.split("\n")))


def stripped(text: Text) -> Text:
    return text.strip(f" \t\r\n{NOTHING}")  # type: ignore[return-value]


def as_value(value: Any) -> Markup:
    """What `{{ }}` writes.

    It never ends a paragraph: it has no empty line, and leaves a mark if it is empty.
    """
    if isinstance(value, Markup):
        return Markup(re.sub(r"\n\s*\n", "\n", stripped(value)) or NOTHING)
    text = (
        str(as_markdown_text(NO_VALUE if value is None else value)).replace("\n", " ").replace(":", "&#58;")
    )
    return Markup(text if text.strip() else text + NOTHING)


def grade_cell(grade: int | None, text: Any = None) -> Markup:
    """A table's cell in the colour of a grade. Its text is the grade, unless another is given."""
    shown = as_value(grade if text is None else text)
    return Markup(f"<grade {int(grade)}>{shown}") if grade else shown


def ref(name: str) -> Markup:
    """Stands in for "Figure 3.1" or "Annex B" until everything has its number."""
    return Markup(f"<ref {as_value(name)}>")


def as_text(written: str) -> Words:
    text = re.sub(r"[ \t\r\n]+", " ", written.replace(NOTHING, "")).strip()
    text = re.sub(r" (?=[.,;)](?:[ .,]|\*\*|$))", "", _GRADE.sub("", text).strip())
    return Words(
        Span(html.unescape(piece), bool(bold % 2), html.unescape(piece) if refers % 2 else "")
        for bold, stretch in enumerate(re.split(r"\*\*(.+?)\*\*", text))
        for refers, piece in enumerate(re.split(r"<ref ([^>]*)>", stretch))
        if piece
    )


def blocks(written: str) -> list[Block]:
    """A block runs to an empty line or to the next block's sign."""
    found: list[Block] = []
    block, key = None, ""
    for line in map(str.strip, written.splitlines()):
        sign, _, rest = line.partition(" ")
        sign = sign.rstrip(NOTHING)
        if not line:
            block = None
        elif sign in _STARTS and not (sign == ">" and block and block.kind == "about"):
            found.append(block := Block(_STARTS[sign], {(key := ""): rest}))
            block = None if sign[0] == "#" else block
        elif block is None:
            found.append(block := Block("paragraph", {(key := ""): line}))
        elif block.kind == "exhibit" and _starts_a_row(line, block.rows if key == "|" else []):
            block.rows.append(line)
            key = "|"
        elif key == "|" and not _KEY.match(line):
            block.rows[-1] += f" {line}"
        elif block.kind == "exhibit" and (start := _KEY.match(line)):
            block.fields[key := start[1]] = line[start.end() :]
        else:
            block.fields[key] += f" {rest if sign == '>' else line}"
    return [block for block in found if block.text()]


def _starts_a_row(line: str, rows: list[str]) -> bool:
    """A row may run over several lines, so a bar starts one only when the last has been closed."""
    return line[0] == "|" and stripped(line) != "|" and (not rows or stripped(rows[-1])[-1] == "|")


def _cell(written: str) -> Cell:
    graded = _GRADE.match(written.replace(NOTHING, ""))
    return GradeCell(grade=int(graded[1]), text=as_text(written)) if graded else as_text(written)
