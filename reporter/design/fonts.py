"""The report's typefaces. They come from PyPI, so they are the same on every machine."""

import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

SANS = "Source Sans Pro"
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


def installed_fonts() -> list[str]:
    """The files in the usual folders for fonts. Charts may borrow from them, so the cache depends on them."""
    home, setting = os.path.expanduser("~"), os.environ.get  # noqa: PTH111 (Path.home fails without a home)
    folders = (
        Path(setting("WINDIR", "C:/Windows"), "Fonts"),
        Path(setting("LOCALAPPDATA", home), "Microsoft/Windows/Fonts"),
        Path(setting("XDG_DATA_HOME") or Path(home, ".local/share"), "fonts"),
        *(Path(home, name) for name in (".fonts", "Library/Fonts")),
        *map(Path, ("/Library/Fonts", "/usr/share/fonts", "/usr/local/share/fonts")),
    )
    return sorted(name for folder in folders for _, _, names in os.walk(folder) for name in names)
