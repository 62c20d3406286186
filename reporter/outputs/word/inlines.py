"""What stands within a paragraph of the HTML: text, links, references, captions' numbers and pictures."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

from reporter.outputs.word.blocks import Edge, Inline, Look, Picture, Text
from reporter.outputs.word.pictures import Pictures

_SPACES = re.compile(r"[ \t\r\n\f]+")
_LABEL = re.compile(r"(\w+)(\s)(?:(\w+)\.)?(\d+)")
_GRADE = re.compile(r"\bg([1-5])\b")
_UNSEEN = {"head", "script", "style", "template", "noscript"}


def classes(element: Any) -> list[str]:
    return element.get("class", "").split()


def grade_of(element: Any) -> int | None:
    found = _GRADE.search(element.get("class", ""))
    return int(found[1]) if found else None


def words_of(element: Any) -> str:
    return _SPACES.sub(" ", "".join(element.itertext())).strip(" ")


def drop_unprinted(html: Any) -> None:
    """Removes what the PDF leaves out."""
    for element in html.xpath(
        f"//*[@class or @hidden]|//comment()|{'|'.join(f'//{tag}' for tag in _UNSEEN)}"
    ):
        is_marked = isinstance(element.tag, str) and element.tag not in _UNSEEN
        named = (
            {f"{tag}.{name}" for tag in (element.tag, "") for name in classes(element)}
            if is_marked
            else set()
        )
        unseen = not is_marked or "hidden" in element.attrib or named & {".site-only", "a.data", "p.running"}
        if unseen and element.getparent() is not None:
            element.drop_tree()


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
    """`section` is the number of the section being read, if Word's own numbering gives it."""

    def __init__(self, html: Any, pictures: Pictures) -> None:
        self.pictures, self.section = pictures, ""
        self.counts: Counter[str] = Counter()
        self.targets = {element.get("id"): element for element in html.xpath("//*[@id]")}
        linked = {address[1:] for address in html.xpath("//a/@href") if address.startswith("#")}
        # An exhibit has a bookmark even if nothing refers to it yet.
        marked = [name for name in self.targets if name in linked or name.startswith("exhibit-")]
        self.bookmarks = {name: f"_Ref{700_000_000 + order}" for order, name in enumerate(marked)}
        self.labels = {
            label: name
            for name in marked
            if self.targets[name].tag in ("figure", "aside")
            for label in self.targets[name].find_class("label")[:1]
        }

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
        if element in self.labels:
            name = self.bookmarks[self.labels[element]]
            return [Edge(name, True), *self._label(words_of(element)), Edge(name, False)]
        if element.tag == "a" and "reference" in classes(element):
            return self._reference(element.get("href", "")[1:], words_of(element), look)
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

    def _label(self, label: str) -> list[Inline]:
        """ "Figure 3.1", as the fields that Word's Insert Caption makes."""
        if not (parts := _LABEL.fullmatch(label)):
            return [Text(label)]
        kind, space, section, count = parts.groups()
        made: list[Inline] = [Text(kind + space)]
        code = f"SEQ {kind} \\* ARABIC"
        if section:
            made += [Text(section, field="STYLEREF 1 \\s" if section == self.section else ""), Text(".")]
        if int(count) != self.counts[kind] + 1:
            # LibreOffice does not start again at a heading, so the first of a section says so itself.
            code += f" \\r {count}"
        elif section:
            code += " \\s 1"
        self.counts[kind] = int(count)
        return [*made, Text(count, field=code)]

    def _reference(self, name: str, text: str, look: Look) -> list[Inline] | None:
        if name in self.labels.values():
            return [Text(text, look, f"REF {self.bookmarks[name]} \\h")]
        numbers = self.targets[name].xpath("h1/span[@class='number']") if name in self.targets else []
        if not (numbers and (number := words_of(numbers[0])) and text.endswith(number)):
            return None
        code = f"REF {self.bookmarks[name]} \\r \\h" + (" \\t" if number.isdigit() else "")
        return [Text(text.removesuffix(number), look), Text(number, look, code)]

    def _picture(self, element: Any, look: Look) -> list[Inline]:
        address, alt = element.get("src", ""), element.get("alt", "")
        if (bitmap := self.pictures.load(address)) is None:
            return [Text(alt, look)]
        scale = 1.0
        if (pixels := element.get("width", "")).isdecimal() and int(pixels):
            scale = 0.75 * int(pixels) / bitmap.width
        elif "issuer" in classes(element.getparent()):
            scale = min(1, 198 / bitmap.width, 57 / bitmap.height)
        fills = "chart" in classes(element.getparent()) and bitmap.width > 300
        return [Picture(address, scale * bitmap.width, scale * bitmap.height, alt, fills, look)]
