"""The measurements of the fonts that the Word file names."""

import shutil
import subprocess
import unicodedata
from contextlib import suppress
from functools import cache
from pathlib import Path

from PIL import ImageFont

from reporter.design.fonts import installed_font_files, word_faces

_EM = 2048
_SAME_WIDTHS = {
    **{"arial": "liberation sans", "helvetica": "liberation sans", "times new roman": "liberation serif"},
    **{"calibri": "carlito", "cambria": "caladea", "georgia": "gelasio", "courier new": "liberation mono"},
}


class Face:
    """Lengths are shares of the type's size. `stands_in` says that the font asked for is not installed."""

    def __init__(self, path: Path, index: int = 0, stands_in: bool = False) -> None:
        self._font = ImageFont.truetype(path, _EM, index, layout_engine=ImageFont.Layout.BASIC)
        self.height, self.descent = self._font.font.height / _EM, self._font.font.descent / _EM
        self.stands_in = stands_in
        self._widths: dict[str, float] = {}

    def width(self, text: str) -> float:
        """Without kerning, which Word leaves off."""
        if text not in self._widths:
            if len(text) != 1:
                self._widths[text] = sum(map(self.width, text))
            elif unicodedata.east_asian_width(text) in "WF":
                self._widths[text] = 1
            else:
                self._widths[text] = (
                    0 if unicodedata.category(text) == "Mn" else self._font.getlength(text) / _EM
                )
        return self._widths[text]


@cache
def face(family: str, bold: bool, italic: bool) -> Face:
    """The font itself, or one with the same widths, or else what this computer would show in its place."""
    if own := word_faces().get(family):
        return Face(own[bold, italic])
    for name in (family.lower(), _SAME_WIDTHS.get(family.lower(), "")):
        for style in ((bold, italic), (bold, False), (False, False)):
            if found := _installed().get((name, *style)):
                return Face(*found)
    if finder := shutil.which("fc-match"):
        pattern = "".join(sign for sign in family if sign.isalnum() or sign == " ") + (
            ":bold" if bold else ""
        )
        with suppress(OSError, subprocess.SubprocessError):
            answer = subprocess.run([finder, "--format=%{file}", pattern], capture_output=True, timeout=20)
            return Face(Path(answer.stdout.decode("utf-8", "replace")), stands_in=True)
    return Face(next(iter(word_faces().values()))[bold, italic], stands_in=True)


@cache
def _installed() -> dict[tuple[str, bool, bool], tuple[Path, int]]:
    """Each font's file and its place there, by its family as Word names it, and whether bold and italic."""
    found: dict[tuple[str, bool, bool], tuple[Path, int]] = {}
    for path in installed_font_files():
        for index in range({".ttf": 1, ".otf": 1, ".ttc": 16}.get(path.suffix.lower(), 0)):
            try:
                family, style = ImageFont.FreeTypeFont(path, 10, index).getname()
            except OSError:
                break
            words = (style or "").lower().replace("oblique", "italic").split()
            rest = [word for word in words if word not in ("bold", "italic", "regular", "book", "roman")]
            name = " ".join([(family or "").lower(), *rest])
            found.setdefault((name, "bold" in words, "italic" in words), (path, index))
    return found
