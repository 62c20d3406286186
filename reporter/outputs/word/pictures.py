"""The report's pictures as PNG or JPEG, which every version of Word shows."""

import base64
import io
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath
from urllib.parse import unquote, unquote_to_bytes

from lxml import etree
from PIL import ExifTags, Image, ImageOps

from reporter.design.fonts import SANS, font_files
from reporter.storage.cache import DRAWN

_DPI, _MOST_PIXELS = 300, 2100
_UNITS = {"": 0.75, "px": 0.75, "pt": 1, "pc": 12, "in": 72, "mm": 72 / 25.4, "cm": 72 / 2.54}


@dataclass(frozen=True)
class Bitmap:
    """`kind` is "png" or "jpeg". Its natural size is in points."""

    content: bytes
    kind: str
    width: float
    height: float


class Pictures:
    """Loads from the report's files alone. `loaded` holds what was asked for, by address."""

    def __init__(self, files: Mapping[str, bytes]) -> None:
        self.files = files
        self.loaded: dict[str, Bitmap] = {}
        self.warnings: list[str] = []

    def load(self, address: str) -> Bitmap | None:
        """None, with a warning, if there is no such picture or it cannot be read."""
        if address not in self.loaded:
            try:
                self.loaded[address] = self._read(address)
            except (KeyError, ValueError, OSError, etree.LxmlError, Image.DecompressionBombError):
                self.warnings.append(
                    f'report.docx lacks the picture "{address[:80]}", which could not be read. Save it again'
                    " as a PNG file."
                )
        return self.loaded.get(address)

    def _read(self, address: str) -> Bitmap:
        if address.startswith("data:"):
            kind, _, data = address.partition(",")
            content = base64.b64decode(data) if kind.endswith(";base64") else unquote_to_bytes(data)
        else:
            path = PurePosixPath(unquote(address))
            if path.parent.name == "charts" and (drawn := self.files.get(f"{DRAWN}{path.stem}.png")):
                return _bitmap(drawn, _DPI)
            content = self.files[str(path)]
        return _bitmap(content, 96)


def _bitmap(content: bytes, dpi: float) -> Bitmap:
    try:
        picture = Image.open(io.BytesIO(content))
    except Image.UnidentifiedImageError:
        return _drawn(content)
    kind = (picture.format or "").lower()
    if kind == "png":
        picture.verify()
    elif kind != "jpeg" or picture.mode == "CMYK" or picture.getexif().get(ExifTags.Base.Orientation, 1) != 1:
        file, upright = io.BytesIO(), ImageOps.exif_transpose(picture)
        kind, mode = ("png", "RGBA") if upright.has_transparency_data else ("jpeg", "RGB")
        upright.convert(mode).save(file, kind, quality=95)
        return Bitmap(file.getvalue(), kind, upright.width * 72 / dpi, upright.height * 72 / dpi)
    return Bitmap(content, kind, picture.width * 72 / dpi, picture.height * 72 / dpi)


def _drawn(svg: bytes) -> Bitmap:
    from resvg_py import svg_to_bytes

    tree = etree.fromstring(svg, etree.XMLParser(resolve_entities="internal", huge_tree=True))
    for element in tree.iter("{*}image", "{*}feImage"):
        if any(key.endswith("href") and not to.startswith("data:") for key, to in element.attrib.items()):
            raise ValueError("It refers to a file outside the report.")
    if (given := re.fullmatch(r"([\d.]+)(\w*)", tree.get("width", "").strip())) and given[2] in _UNITS:
        width = float(given[1]) * _UNITS[given[2]]
    else:
        width = 0.75 * float([*tree.get("viewBox", "").replace(",", " ").split()[2:], 300][0])
    has_text = next(tree.iter("{*}text"), None) is not None
    content = svg_to_bytes(
        etree.tostring(tree, encoding="unicode"),
        width=max(1, min(round(width * _DPI / 72), _MOST_PIXELS)),
        dpi=96,
        skip_system_fonts=not has_text,
        font_files=[str(path) for path in font_files("sans").values()] if has_text else None,
        font_family=SANS,
        serif_family=SANS,
        sans_serif_family=SANS,
    )
    across, down = Image.open(io.BytesIO(content)).size
    return Bitmap(content, "png", width, width * down / across)
