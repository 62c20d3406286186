"""Cuts `report.html` where it starts a new page, so that the parts can be printed apart.

A volume cannot know its page numbers, and the contents cannot know its pages. So the volumes are printed
without numbers, and then a frame is printed: the cover, the contents, and a numbered leaf for each of the
volumes' pages, which is empty but for that page's anchors.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

ELSEWHERE = "volume:"
"""The scheme of a link whose target is in another volume."""

_WORTH_CUTTING = 120_000
"""Characters, or about twenty pages."""
_CUT = re.compile(r'(?m)^(?=<section id="[\w-]+" class="\w+ new-page">)')
_BODY = re.compile(r"<body[^>]*>")
_UNNUMBERED = "<style>@page { @bottom-right { content: none; } }</style>"
_LEAVES = """<style>.leaf { page: leaf; break-before: page; height: 1mm; }
.leaf div { break-before: auto !important; break-after: auto !important; } @page leaf {
@top-left { content: none; } @top-right { content: none; }
@bottom-left { content: none; } @bottom-center { content: none; } }</style>"""
"""An anchor has its section's id, and must not take that section's page breaks with it."""


@dataclass(frozen=True)
class Cut:
    """`head` runs to the body's opening tag, and `front` holds the cover and the contents."""

    head: str
    front: str
    parts: list[str]

    def volumes(self) -> list[str]:
        return [self._page(_UNNUMBERED, _linked_out(part)) for part in self.parts]

    def frame(self, pages: Iterable[Sequence[str]]) -> str:
        """`pages` has the anchors on each page of the volumes."""
        wanted = set(re.findall(r'href="#([^"]*)"', self.front))
        marks = ("".join(f'<div id="{escape(n)}"></div>' for n in names if n in wanted) for names in pages)
        return self._page(_LEAVES, self.front + "".join(f'<div class="leaf">{each}</div>' for each in marks))

    def _page(self, style: str, body: str) -> str:
        return f"{self.head.replace('</head>', f'{style}</head>')}{body}</body></html>"


def cut(html: str) -> Cut | None:
    """None for a chapter too short to gain by it."""
    opening, *parts = _CUT.split(html.rpartition("</body>")[0])
    if len(html) < _WORTH_CUTTING or not parts or not (body := _BODY.search(opening)):
        return None
    return Cut(opening[: body.end()], opening[body.end() :], parts)


def _linked_out(part: str) -> str:
    """WeasyPrint would drop a link to an anchor that it cannot find."""
    here = set(re.findall(r' id="([^"]*)"', part))
    return re.sub(
        r'href="#([^"]*)"', lambda link: link[0] if link[1] in here else f'href="{ELSEWHERE}{link[1]}"', part
    )
