"""The analyst's Markdown as HTML. Tags stay text, and links and pictures are checked."""

import hashlib
import html
import re
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from markdown import Markdown
from markdown.treeprocessors import Treeprocessor
from markdown.util import AMP_SUBSTITUTE

# Python-Markdown starts a list only after an empty line, which few writers expect.
_LIST_AFTER_TEXT = re.compile(r"(?m)^(?![-*+] |\d+\. )\S.*\n(?=[-*+] |1\. )")
_PICTURES = (".png", ".jpg", ".jpeg", ".svg")


class UnsafeMarkdown(Exception):
    def __init__(self, address: str, message: str, fix: str) -> None:
        self.address, self.message, self.fix = address, message, fix


@dataclass(frozen=True)
class Html:
    """`blocks` are the top-level paragraphs and list items, and `lines` the same with the items' marks.

    `images` holds the pictures, by path.
    """

    html: str
    blocks: list[str]
    images: dict[str, bytes]
    lines: list[str]


def to_html(text: str, folder: Path) -> Html:
    """Pictures are looked for in `folder`. The HTML is one line, so later Markdown passes leave it alone."""
    markdown = Markdown(extensions=["tables", "sane_lists", "fenced_code"], output_format="html")
    markdown.preprocessors.deregister("html_block")
    markdown.inlinePatterns.deregister("html")
    checker = _Checker(markdown, folder)
    markdown.treeprocessors.register(checker, "checker", -10)
    made = (
        markdown.convert(_LIST_AFTER_TEXT.sub("\\g<0>\n", text))
        .replace("<table>", '<div class="scroll" tabindex="0"><table>')
        .replace("</table>", "</table></div>")
    )
    blocks = [_inner_html(markdown, element) for _, element in checker.blocks]
    lines = [mark + block for (mark, _), block in zip(checker.blocks, blocks, strict=True)]
    return Html(made.replace(">\n<", "><").replace("\n", "&#10;"), blocks, checker.images, lines)


def plain_text(markup: str) -> str:
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


class _Checker(Treeprocessor):
    def __init__(self, markdown: Markdown, folder: Path) -> None:
        super().__init__(markdown)
        self.folder = folder
        self.images: dict[str, bytes] = {}
        self.blocks: list[tuple[str, Element]] = []

    def run(self, root: Element) -> None:
        for element in root.iter():
            if element.tag in ("h1", "h2"):
                element.tag = "h3"
            elif element.tag == "img":
                element.set("src", self._picture(element.get("src", "")))
            elif element.tag == "a":
                address = html.unescape(element.get("href", "").replace(AMP_SUBSTITUTE, "&"))
                if not re.match(r"https?://|mailto:", address, re.IGNORECASE):
                    fix = (
                        'Link to an https:// or mailto: address, or refer to a chart with {{ ref("name") }}.'
                    )
                    raise UnsafeMarkdown(address, f'The link to "{address}" is not allowed.', fix)
        for child in root:
            items = enumerate(child, int(child.get("start", 1)))
            marked = [("• " if child.tag == "ul" else f"{number}. ", item) for number, item in items]
            self.blocks += marked if child.tag in ("ul", "ol") else [("", child)]

    def _picture(self, address: str) -> str:
        path = (
            (self.folder / unquote(address).replace("\0", "")).resolve()
            if "//" not in address.replace("\\", "/")
            else None
        )
        if not (
            path
            and path.is_relative_to(self.folder.resolve())
            and path.suffix.lower() in _PICTURES
            and path.is_file()
        ):
            fix = "Put a PNG, JPEG or SVG file beside the commentary, and give its name."
            raise UnsafeMarkdown(address, f'There is no picture "{address}" in this quarter’s folder.', fix)
        content = path.read_bytes()
        name = f"images/{hashlib.sha256(content).hexdigest()[:16]}{path.suffix.lower()}"
        self.images[name] = content
        return name


def _inner_html(markdown: Markdown, element: Element) -> str:
    text = markdown.serializer(element).strip()
    for step in markdown.postprocessors:
        text = step.run(text)
    return " ".join(re.sub(r"</?(li|p|h\d)>", " ", text).split())
