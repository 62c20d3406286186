"""Has WeasyPrint set the charts' labels as it sets the rest of the text."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from reporter.design.fonts import CHART_FAMILY

_FONTS = re.compile(rb"<style>@font-face[^<]*</style>")


class _Whole(str):
    """Text that is not taken apart into letters."""

    def __iter__(self) -> Iterator[str]:
        yield str(self)


def without_chart_fonts(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Each chart carries a font for browsers. The PDF has it already, and would load every copy."""
    return {
        name: _FONTS.sub(b"", content) if name.startswith("charts/") and name.endswith(".svg") else content
        for name, content in files.items()
    }


@contextmanager
def whole_labels() -> Iterator[None]:
    """WeasyPrint lays SVG text out letter by letter, which is slow, and breaks scripts whose letters join."""
    from weasyprint.svg import Node

    def text(node: Any) -> str | None:
        content = by_letter.fget(node)
        return _Whole(content) if content and CHART_FAMILY in node.get("font-family", "") else content

    by_letter, Node.text = Node.text, property(text)
    try:
        yield
    finally:
        Node.text = by_letter
