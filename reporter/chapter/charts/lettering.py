"""Which fonts a label needs, and how wide it is. What the report's font lacks comes from the system's."""

import logging
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font, LoadFlags, StyleFlags
from matplotlib.textpath import text_to_path

from reporter.chapter.charts.style import FONT_SIZE, POINTS
from reporter.design.fonts import SANS, font_files

# matplotlib would print a notice for each borrowed font that has no semibold face.
logging.getLogger("matplotlib.font_manager").addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Borrowed:
    """The system's font families that a label needs, and the characters that no font has."""

    families: tuple[str, ...]
    missing: tuple[str, ...]


def own_font(bold: bool) -> Path:
    return font_files("sans")["SourceSansPro-Semibold.ttf" if bold else "SourceSansPro-Regular.ttf"]


def printable(text: str) -> str:
    """On one line, and without the control characters that XML forbids."""
    return "".join(
        " " if unicodedata.category(sign) in ("Cc", "Cs") or sign in "\ufffe\uffff" else sign for sign in text
    ).strip()


@cache
def borrowed(text: str) -> Borrowed:
    visible = (sign for sign in printable(text) if unicodedata.category(sign) not in ("Cf", "Zs"))
    lacking = [sign for sign in dict.fromkeys(visible) if _advance(sign, False) is None]
    families = []
    while lacking:
        # One font for as much of the label as possible, so that a word keeps its shaping.
        fonts = {path: [sign for sign in lacking if ord(sign) in signs] for path, signs in _system().items()}
        best = max(fonts, key=lambda path: len(fonts[path]), default=None)
        if best is None or not fonts[best]:
            break
        families.append(_register(best))
        lacking = [sign for sign in lacking if sign not in fonts[best]]
    return Borrowed(tuple(families), tuple(lacking))


def font_for(text: str, size: float, bold: bool) -> FontProperties:
    if families := borrowed(text).families:
        _register(str(own_font(bold)))
        return FontProperties(family=[SANS, *families], size=size, weight=600 if bold else 400)
    return FontProperties(fname=own_font(bold), size=size)


@cache
def width_of(text: str, size: float = FONT_SIZE, bold: bool = False) -> float:
    """In inches."""
    advances = [_advance(sign, bold) for sign in text]
    if None not in advances:
        return sum(filter(None, advances)) * size / POINTS
    with boxes_allowed():
        font = font_for(text, size, bold)
        return text_to_path.get_text_width_height_descent(printable(text), font, ismath=False)[0] / POINTS


def cut(text: str, room: float, bold: bool = False) -> str:
    """With an ellipsis, if it is wider than `room`."""
    while width_of(text, bold=bold) > room and len(text) > 2:
        text = f"{text[: min(len(text) - 2, 150)].rstrip()}…"
    return text


def wrapped(text: str, room: float, most: int = 2, bold: bool = False) -> list[str]:
    """At `most` so many lines. It breaks at a space or, in a script that has none, where the line is full."""
    if most == 1 or width_of(text, bold=bold) <= room:
        return [cut(text, room, bold)]
    fits = len(cut(text, room, bold)) - 1
    end = space if (space := text.rfind(" ", 0, fits + 2)) > 0 else fits
    while end > 1 and unicodedata.category(text[end]).startswith("M"):
        end -= 1
    return [text[:end], *wrapped(text[end:].lstrip(), room, most - 1, bold)]


@contextmanager
def boxes_allowed() -> Iterator[None]:
    """matplotlib's warning names no label, so `drawing.unprintable` gives a better one."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font|Matplotlib currently does not support")
        yield


@cache
def _advance(sign: str, bold: bool) -> float | None:
    """As a share of the type's size, if the report's font has the character."""
    font = _own(bold)
    if not font.get_char_index(ord(sign)):
        return None
    return font.load_char(ord(sign), LoadFlags.NO_SCALE).horiAdvance / font.units_per_EM


@cache
def _own(bold: bool) -> FT2Font:
    return FT2Font(str(own_font(bold)))


@cache
def _system() -> dict[str, frozenset[int]]:
    """Each installed font's characters, plain sans-serif faces first.

    The folders are read afresh, since matplotlib's own list misses a font that was installed after it.
    """
    found = []
    for path in font_manager.findSystemFonts():
        with suppress(OSError, RuntimeError):
            font = FT2Font(path)
            name = font.family_name.lower().replace(" ", "")
            # A last-resort font claims every character, and draws a box for each.
            if font.scalable and not any(word in name for word in ("lastresort", "coloremoji")):
                rank = font.style_flags != StyleFlags.NORMAL, "mono" in name, "sans" not in name, name, path
                found.append((rank, frozenset(font.get_charmap())))
    return {rank[-1]: signs for rank, signs in sorted(found)}


@cache
def _register(path: str) -> str:
    """Makes a font known to matplotlib, and returns its family."""
    font_manager.fontManager.addfont(path)
    return FT2Font(path).family_name
