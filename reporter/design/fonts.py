"""The report's typefaces. They come from PyPI, so they are the same on every machine."""

import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

SANS, SERIF = "Source Sans Pro", "Source Serif Pro"
CHART_FAMILY = "Report Sans"
"""What the stylesheets call it, so that the PDF sets the charts' labels in the font that it already has."""

_FACES = {"sans": ("Regular", "Semibold", "It"), "serif": ("Regular", "Semibold")}


@cache
def font_files(family: Literal["sans", "serif"]) -> dict[str, Path]:
    """By file name."""
    package = find_spec(f"font_source_{family}_pro")
    if package is None or package.origin is None:
        raise ModuleNotFoundError(f"font-source-{family}-pro is not installed. Install fsr again.")
    names = [f"Source{family.capitalize()}Pro-{face}.ttf" for face in _FACES[family]]
    return {name: Path(package.origin).parent / "files" / name for name in names}


@cache
def word_faces() -> dict[str, dict[tuple[bool, bool], Path]]:
    """Each family's files, by whether they are bold and italic. Word knows no semibold."""
    sans, serif = (next(iter(font_files(family).values())).parent for family in ("sans", "serif"))
    faces = {(False, False): "Regular", (True, False): "Bold", (False, True): "It", (True, True): "BoldIt"}
    return {
        SANS: {style: sans / f"SourceSansPro-{face}.ttf" for style, face in faces.items()},
        SERIF: {style: serif / f"SourceSerifPro-{face}.ttf" for style, face in faces.items()},
    }


def installed_fonts() -> list[str]:
    """Charts may borrow from these, so the cache depends on them."""
    return [path.name for path in installed_font_files()]


def installed_font_files() -> list[Path]:
    """The files in the usual folders for fonts."""
    home, setting = os.path.expanduser("~"), os.environ.get  # noqa: PTH111 (Path.home fails without a home)
    folders = (
        Path(setting("WINDIR", "C:/Windows"), "Fonts"),
        Path(setting("LOCALAPPDATA", home), "Microsoft/Windows/Fonts"),
        Path(setting("XDG_DATA_HOME") or Path(home, ".local/share"), "fonts"),
        *(Path(home, name) for name in (".fonts", "Library/Fonts")),
        *map(Path, ("/Library/Fonts", "/System/Library/Fonts")),
        Path("/Applications/Microsoft Word.app/Contents/Resources/DFonts"),
        *map(Path, ("/usr/share/fonts", "/usr/local/share/fonts")),
    )
    return sorted(Path(place, name) for top in folders for place, _, names in os.walk(top) for name in names)
