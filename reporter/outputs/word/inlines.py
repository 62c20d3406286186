"""What stands within a paragraph of the HTML: text, links, references and pictures."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from reporter.outputs.word.blocks import Inline, Look, Picture, Text
from reporter.outputs.word.pictures import Pictures

_SPACES = re.compile(r"[ \t\r\n\f]+")
_GRADE = re.compile(r"\bg([1-5])\b")
Refer = Callable[[str, str, Look], list[Inline] | None]


def classes(element: Any) -> list[str]:
    return element.get("class", "").split()


def grade_of(element: Any) -> int | None:
    found = _GRADE.search(element.get("class", ""))
    return int(found[1]) if found else None


def words_of(element: Any) -> str:
    return _SPACES.sub(" ", "".join(element.itertext())).strip(" ")


def trimmed(inlines: list[Inline]) -> list[Inline]:
    """Without the spaces that a browser would not show: at the ends of lines, and after another."""
    last: Text | None = None
    after_space = True
    for inline in inlines:
        if isinstance(inline, Picture):
            last, after_space = None, False
        elif isinstance(inline, Text):
            inline.text = inline.text.lstrip(" ") if after_space else inline.text
            if inline.text:
                last, after_space = inline, inline.text[-1] in " \n"
    if last:
        last.text = last.text.rstrip(" \n")
    return [inline for inline in inlines if not isinstance(inline, Text) or inline.text]


class Inlines:
    """`bookmarks` are by anchor, and `refer` writes a reference to one."""

    def __init__(self, pictures: Pictures, bookmarks: Mapping[str, str], refer: Refer) -> None:
        self.pictures, self.bookmarks, self.refer = pictures, bookmarks, refer

    def text(self, text: str | None, look: Look, as_typed: bool = False) -> list[Inline]:
        if not text:
            return []
        if as_typed:
            return [Text(re.sub(r"(?m)^ +", lambda spaces: "\u00a0" * len(spaces[0]), text), look)]
        return [Text(_SPACES.sub(" ", text), look)]

    def whole(self, element: Any, look: Look) -> list[Inline] | None:
        """An element that is not read through its children, or None for one that is."""
        if element.tag == "br":
            return [Text("\n", look)]
        if element.tag == "img":
            return self._picture(element, look)
        if element.tag == "a" and "reference" in classes(element):
            return self.refer(element.get("href", "")[1:], words_of(element), look)
        return None

    def look_of(self, element: Any, look: Look) -> Look:
        if grade := grade_of(element):
            return replace(look, style=f"Grade {grade}")
        if element.tag in ("b", "strong") and look.style in ("", "Emphasis"):
            return replace(look, style="Strong", italic=look.italic or look.style == "Emphasis")
        if element.tag in ("i", "em", "cite"):
            return replace(look, italic=True) if look.style else replace(look, style="Emphasis")
        if element.tag in ("sup", "sub"):
            return replace(look, shift="superscript" if element.tag == "sup" else "subscript")
        if element.tag == "a":
            address = element.get("href", "").strip()
            if address.startswith("#") and address[1:] in self.bookmarks:
                return replace(look, link=f"#{self.bookmarks[address[1:]]}")
            if re.match(r"https?://|mailto:", address, re.IGNORECASE):
                return replace(look, style="Hyperlink", link=address)
        return look

    def _picture(self, element: Any, look: Look) -> list[Inline]:
        return self.picture(element.get("src", ""), element.get("alt", ""), look)

    def picture(self, address: str, alt: str, look: Look, role: str = "", pixels: int = 0) -> list[Inline]:
        """A "logo" is kept small, and a "chart" fills its room."""
        if (bitmap := self.pictures.load(address)) is None:
            return [Text(alt, look)]
        fitted = min(1, 198 / bitmap.width, 57 / bitmap.height) if role == "logo" else 1
        scale, fills = 0.75 * pixels / bitmap.width or fitted, role == "chart" and bitmap.width > 300
        return [Picture(address, scale * bitmap.width, scale * bitmap.height, alt, fills, look)]


def caption_number(word: str, section: str, count: int, follows: bool, numbered: bool = True) -> list[Inline]:
    """Such as "Figure 3.1", as Word's Insert Caption makes it. It `follows` the last of its kind, or not."""
    # LibreOffice does not start again at a heading, so the first of a section says so itself.
    code = f"SEQ {word} \\* ARABIC" + (f" \\r {count}" if not follows else " \\s 1" if section else "")
    before = [Text(section, field="STYLEREF 1 \\s" if numbered else ""), Text(".")] if section else []
    return [Text(f"{word}\u00a0"), *before, Text(str(count), field=code)]


def section_reference(text: str, number: str, bookmark: str, look: Look) -> list[Inline]:
    code = f"REF {bookmark} \\r \\h" + (" \\t" if number.isdigit() else "")
    return [Text(text.removesuffix(number), look), Text(number, look, code)]
