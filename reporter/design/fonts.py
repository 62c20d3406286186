"""The report's typefaces. They come from PyPI, so they are the same on every machine."""

from importlib.util import find_spec
from pathlib import Path
from typing import Literal

_FACES = {"sans": ("Regular", "Semibold", "It"), "serif": ("Regular", "Semibold")}


def font_files(family: Literal["sans", "serif"]) -> dict[str, Path]:
    """By file name."""
    package = find_spec(f"font_source_{family}_pro")
    if package is None or package.origin is None:
        raise ModuleNotFoundError(f"font-source-{family}-pro is not installed. Install fsr again.")
    names = [f"Source{family.capitalize()}Pro-{face}.ttf" for face in _FACES[family]]
    return {name: Path(package.origin).parent / "files" / name for name in names}
