"""Reads the analyst's Markdown for one quarter, and fills in the live figures that it quotes."""

import re
import traceback
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import StrictUndefined, TemplateError, TemplateSyntaxError, Undefined
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import escape

from reporter.definition.basics import one_line
from reporter.definition.toml_file import read_text
from reporter.document.parts import Chapter
from reporter.document.safe_markdown import UnsafeMarkdown, to_html
from reporter.document.text import Target, reference
from reporter.errors import Problem, Problems, UserError, did_you_mean
from reporter.toolkit.names import renamer

KEY_MESSAGES = "key-messages"
_REFERENCE = re.compile(r"⟦((?:[0-9a-f]{2})+)⟧")
"""Holds a name in hexadecimal, which neither Markdown nor an alias can alter."""
_FRONT_MATTER = re.compile(r"\A\s*---[ \t]*\n(.*?)\n---[ \t]*(?:\n|\Z)", re.DOTALL)


@dataclass(frozen=True)
class Passage:
    """`blocks` are its list items and paragraphs, as HTML, and `lines` keep the items' marks.

    A box has a `title` and a `section` id.
    """

    name: str
    html: str
    blocks: list[str]
    replaces: bool = False
    title: str = ""
    section: str = ""
    lines: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Commentary:
    """`passages` is keyed by the id of a section or a part. `images` is keyed by path in the outputs."""

    passages: dict[str, Passage] = field(default_factory=dict)
    boxes: list[Passage] = field(default_factory=list)
    images: dict[str, bytes] = field(default_factory=dict)

    def resolved(self, targets: Mapping[str, Target]) -> "Commentary":
        def label(found: re.Match[str]) -> str:
            words = reference(bytes.fromhex(found[1]).decode(errors="replace")).resolved(targets)
            before = found.string[: found.start()]
            unlinked = before.rfind("<") > before.rfind(">") or before.rfind("<a ") > before.rfind("</a>")
            return escape(str(words) if unlinked else words)

        fill = partial(_REFERENCE.sub, label)

        def filled(it: Passage) -> Passage:
            return replace(
                it, html=fill(it.html), blocks=[*map(fill, it.blocks)], lines=[*map(fill, it.lines)]
            )

        passages = {name: filled(each) for name, each in self.passages.items()}
        return Commentary(passages, [*map(filled, self.boxes)], self.images)


def read_commentary(content: Path, chapter: Chapter) -> Commentary:
    """Raises `UserError` with the first mistake in each file."""
    folder, found, problems = content / chapter.quarter, Commentary(), Problems()
    problems.found += misnamed_folders(content, chapter.quarter)
    files = (path for path in sorted(folder.glob("*")) if path.name[0] not in ".~#")
    paths = [path for path in files if path.name.lower().endswith((".md", ".md.txt"))]
    sections = [section.id for section in chapter.sections]
    places = [KEY_MESSAGES, *sections, *(part.id for section in chapter.sections for part in section.parts)]
    prompted = [part.id for section in chapter.sections for part in section.parts if part.prompt]
    boxes = [path.stem for path in paths if path.stem.startswith("box-")]
    names = _names(chapter, [*chapter.exhibits(), *sections, *boxes])
    for path in paths:
        shown = f"content/{chapter.quarter}/{path.name}"
        with problems.collect():
            if path.suffix.lower() == ".txt":
                raise UserError(Problem(shown, "", "Its editor added .txt to the name.", "Take that off."))
            if path.stem not in places + boxes or not re.fullmatch(r"[\w-]+", path.stem):
                hint = did_you_mean(path.stem, places)
                raise UserError(
                    Problem(
                        shown,
                        "",
                        "No section of this report has this name.",
                        f"{hint} A box is named like box-housing.md.",
                    )
                )
            passage = _passage(path, shown, chapter, names, found.images)
            if path.stem not in boxes:
                # An empty file is one not yet written, unless it is there to remove the computed text.
                if passage.html.strip() or (passage.replaces and path.stem not in prompted):
                    found.passages[path.stem] = passage
            elif not passage.title or passage.section not in sections:
                fix = (
                    'Start the file with ---, "title: ...", "section: ..." and ---, a line each.'
                    f" {did_you_mean(passage.section, sections)}"
                )
                raise UserError(
                    Problem(shown, "line 1", "A box needs a title and a section of this report.", fix)
                )
            else:
                found.boxes.append(passage)
    problems.raise_if_any()
    return found


def misnamed_folders(content: Path, quarter: str) -> list[Problem]:
    """Folders such as "2026-Q3", whose commentary would otherwise be left out without a word."""
    right = content / quarter
    return [
        Problem(f"content/{other.name}", "", "This folder would be ignored.", f"Name it {quarter}.")
        for other in (content.iterdir() if content.is_dir() else [])
        if re.sub(r"[\W_]", "", other.name).upper() == quarter
        and not (right.exists() and right.samefile(other))
    ]


def _passage(
    path: Path, shown: str, chapter: Chapter, names: Mapping[str, Any], images: dict[str, bytes]
) -> Passage:
    text, rename = read_text(path, shown), renamer(chapter.aliases)
    settings = {}
    if front := _FRONT_MATTER.match(text):
        settings = _settings(
            front, shown, ("title", "section") if path.stem.startswith("box-") else ("mode",)
        )
        text = "\n" * front.group().count("\n") + text[front.end() :]
    try:
        filled = _Sandbox(names).from_string(text).render(names)
    except (TemplateError, ArithmeticError, TypeError, ValueError, LookupError, RecursionError) as error:
        message = str(getattr(error, "message", None) or error)
        ending = "" if message.endswith((".", "?")) else "."
        raise UserError(
            Problem(shown, f"line {line_of(error, '<template>')}", message[:1].upper() + message[1:] + ending)
        ) from None
    try:
        made = to_html(rename(filled), path.parent)
    except UnsafeMarkdown as error:
        line = text[: max(text.find(error.address), 0)].count("\n") + 1
        raise UserError(Problem(shown, f"line {line}", error.message, error.fix)) from None
    images |= made.images
    title = rename(one_line(settings.get("title", "")))
    return Passage(
        path.stem,
        made.html,
        made.blocks,
        settings.get("mode") == "replace",
        title,
        settings.get("section", ""),
        made.lines,
    )


def _settings(front: re.Match[str], shown: str, known: Collection[str]) -> dict[str, str]:
    settings, first = {}, front.string.count("\n", 0, front.start(1)) + 1
    for number, line in enumerate(front.group(1).split("\n"), first):
        key, _, value = (part.strip() for part in line.partition(":"))
        if not key:
            continue
        if key not in known:
            raise UserError(
                Problem(shown, f"line {number}", f'There is no setting "{key}".', did_you_mean(key, known))
            )
        settings[key] = (
            value[1:-1] if len(value) > 1 and value[0] == value[-1] and value[0] in "\"'" else value
        )
        if key == "mode" and settings[key] not in ("add", "replace"):
            raise UserError(
                Problem(shown, f"line {number}", f'There is no mode "{value}".', 'Write "add" or "replace".')
            )
    return settings


class _Number(float):
    """Prints as the report prints it, and still compares and adds as a number."""

    text: str

    def __str__(self) -> str:
        return self.text


class _Group:
    """Holds live figures and nothing else, so that a misspelling cannot hit a method."""

    def __init__(self, name: str, members: Mapping[str, Any]) -> None:
        self.name, self.members = name, {key: _live(f"{name}.{key}", value) for key, value in members.items()}

    def member(self, key: str) -> Any:
        if key not in self.members:
            raise TemplateError(
                f'There is no "{self.name}.{key}" in this report. {did_you_mean(str(key), self.members)}'
            )
        return self.members[key]


def _live(name: str, value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    if set(value) != {"value", "text"}:
        return _Group(name, value)
    number = _Number(value["value"])
    number.text = value["text"]
    return number


def _names(chapter: Chapter, targets: Collection[str]) -> dict[str, Any]:
    def refer(name: str) -> str:
        if name not in targets:
            raise TemplateError(
                f'This report has no figure, table, box or section "{name}".'
                f" {did_you_mean(str(name), targets)}"
            )
        return f"⟦{name.encode().hex()}⟧"

    return {name: _Group(name, members) for name, members in chapter.live.items()} | {
        "quarter": chapter.quarter,
        "ref": refer,
    }


class _Sandbox(ImmutableSandboxedEnvironment):
    intercepted_binops = frozenset(["*", "**"])

    def __init__(self, names: Collection[str]) -> None:
        class Misspelt(StrictUndefined):
            @property
            def _undefined_message(self) -> str:
                name = str(self._undefined_name)
                return (
                    self._undefined_hint
                    or f'There is no "{name}" in this report. {did_you_mean(name, names)}'
                )

        super().__init__(undefined=Misspelt, finalize=_printable)
        self.globals.clear()

    def getattr(self, obj: Any, attribute: str) -> Any:
        return obj.member(attribute) if isinstance(obj, _Group) else super().getattr(obj, attribute)

    def getitem(self, obj: Any, argument: Any) -> Any:
        return obj.member(argument) if isinstance(obj, _Group) else super().getitem(obj, argument)

    def call_binop(self, context: Any, operator: str, left: Any, right: Any) -> Any:
        if not isinstance(left, int | float) or not isinstance(right, int | float):
            raise TemplateError("Only numbers can be multiplied.")
        return float(left) ** right if operator == "**" else float(left) * right


def _printable(value: Any) -> Any:
    if isinstance(value, _Group):
        raise TemplateError(
            f'"{value.name}" holds several figures. Add one of:'
            f" {', '.join(f'.{key}' for key in value.members)}."
        )
    if callable(value) and not isinstance(value, Undefined):
        raise TemplateError('This is a function. Write it with brackets, as in ref("grades").')
    return f"{value:z,.6g}".replace("-", "−") if type(value) is float else value


def line_of(error: Exception, filename: str) -> int:
    """The line of a template at which it failed."""
    if isinstance(error, TemplateSyntaxError):
        return error.lineno
    lines = [
        frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == filename
    ]
    return (lines[-1] if lines else None) or 1
