"""Text with bold type and references in it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, Self

from markupsafe import Markup

from reporter.document.escaping import as_markdown_text
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class Target:
    """Something numbered. A figure or a table has its section's `number` and its own `count`."""

    kind: Literal["section", "annex", "figure", "table", "box"]
    section: str
    anchor: str
    number: str = ""
    count: int = 0

    @property
    def label(self) -> str:
        """Such as "Annex B", "Figure 3.1" or "Box 2"."""
        figures = ".".join(str(each) for each in (self.number, self.count) if each)
        return term(f"numbering.{self.kind}") + ("\u00a0" if self.count else " ") + figures


@dataclass(frozen=True)
class Span:
    """One that `refers` to something by name gets its `target` and label once all is numbered."""

    text: str
    bold: bool = False
    refers: str = ""
    target: Target | None = None

    def html(self) -> str:
        text = str(as_markdown_text(self.text))
        if self.refers:
            address = f"#{self.target.anchor}" if self.target else f"ref:{as_markdown_text(self.refers)}"
            text = f'<a class="reference" href="{address}">{text}</a>'
        return f"<b>{text}</b>" if self.bold else text


class Words(str):
    """A plain string to any program, which keeps its `spans` for the writers and prints as HTML."""

    spans: tuple[Span, ...]

    def __new__(cls, spans: Iterable[Span]) -> Self:
        spans = tuple(spans)
        made = super().__new__(cls, "".join(span.text for span in spans))
        made.spans = spans
        return made

    def __getnewargs__(self) -> tuple[tuple[Span, ...]]:  # type: ignore[override]
        return (self.spans,)

    def __html__(self) -> str:
        return Markup("".join(span.html() for span in self.spans))

    def resolved(self, targets: Mapping[str, Target]) -> str:
        return Words(
            replace(span, text=target.label, target=target) if (target := targets.get(span.refers)) else span
            for span in self.spans
        )


class Title(Words):
    """Its references become plain text, since it also stands in contents, bookmarks and attributes."""

    def resolved(self, targets: Mapping[str, Target]) -> str:
        return str(super().resolved(targets))


def spans_of(text: str) -> tuple[Span, ...]:
    return text.spans if isinstance(text, Words) else (Span(text),)


def reference(name: str) -> Words:
    return Words([Span(name, refers=name)])


def bold(text: str) -> Words:
    return Words(replace(span, bold=True) for span in spans_of(text))


def joined(*texts: str, between: str = " ") -> Words:
    """Those that are not empty."""
    return Words([span for text in texts if text for span in (Span(between), *spans_of(text))][1:])
