"""Breaks a paragraph into lines as Word does: greedily, at spaces and after hyphens."""

import re
from dataclasses import dataclass
from math import ceil

from reporter.outputs.word.blocks import Paragraph, Picture, Text
from reporter.outputs.word.formats import Format
from reporter.outputs.word.typefaces import face

_PIECES = re.compile(r"\n|[^\n \t–—-]*(?:[–—]|-)+(?!\d)[ \t]*|[^\n \t]+[ \t]*|[ \t]+")


@dataclass
class Word:
    """What stays on one line. `space` follows it, `picture` is a picture's height, and `last` ends a line."""

    width: float = 0
    space: float = 0
    picture: float = 0
    last: bool = False


def words(paragraph: Paragraph, form: Format) -> list[Word]:
    size, found = paragraph.size or form.size, [Word()]
    for inline in (
        [Text(f"{paragraph.number} "), *paragraph.inlines] if paragraph.number else paragraph.inlines
    ):
        if isinstance(inline, Picture):
            found += [Word(inline.width, picture=inline.height), Word()]
        elif isinstance(inline, Text):
            look = inline.look
            italic = look.italic or form.italic != (look.style == "Emphasis")
            width = face(form.font, form.bold != (look.style == "Strong"), italic).width
            for piece in _PIECES.findall(inline.text.upper() if form.capitals else inline.text):
                word, letters = found[-1], piece.rstrip(" \t\n")
                word.width += width(letters) * size * (0.65 if look.shift else 1)
                word.space, word.last = width(" ") * size * (len(piece) - len(letters)), piece == "\n"
                if piece[-1] in " \t\n–—-":
                    found.append(Word())
    return found


def line_heights(paragraph: Paragraph, form: Format, width: float) -> list[float]:
    room = max(width - form.left - form.right, 1)
    pictures, used = [0.0], 0 if paragraph.style.startswith("List") else form.first
    for word in words(paragraph, form):
        if word.width and used > max(form.first, 0) and used + word.width > room + 0.01:
            pictures, used = [*pictures, 0], 0
        pictures[-1] = max(pictures[-1], word.picture)
        spilt = 0 if word.picture else max(ceil((word.width - 0.01) / room) - 1, 0)
        pictures += [0] * (spilt + word.last)
        used = 0 if word.last else used + word.width - spilt * room + word.space
    return [_height(form, paragraph.size or form.size, picture, bool(paragraph.text)) for picture in pictures]


def _height(form: Format, size: float, picture: float, has_text: bool) -> float:
    font = face(form.font, form.bold, form.italic)
    text = font.height * size
    natural = max(text, picture + font.descent * size * has_text)
    if form.rule == "auto":
        return natural + (form.line - 1) * text
    return form.line if form.rule == "exact" else max(natural, form.line)
