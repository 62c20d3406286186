"""Saves a canvas as a small SVG whose labels are text."""

import base64
import io
import string
from functools import cache
from html import escape

import numpy as np
from fontTools import subset
from fontTools.ttLib import TTFont

from reporter.chapter.charts.canvas import Canvas, Label, Shape
from reporter.chapter.charts.lettering import borrowed, own_font
from reporter.chapter.charts.style import FONT_SIZE, POINTS
from reporter.design.fonts import CHART_FAMILY, SANS

_USUAL = frozenset(f"{string.ascii_letters}{string.digits}{string.punctuation} −–’…")
"""Charts that keep to these characters share one cut of the font."""


def to_svg(canvas: Canvas) -> bytes:
    width, height = round(canvas.width * POINTS, 2), round(canvas.height * POINTS, 2)
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}pt" height="{height:g}pt"'
        f' viewBox="0 0 {width:g} {height:g}" font-family="{_families(())}" font-size="{FONT_SIZE}"'
        ' stroke-linejoin="round" text-rendering="geometricPrecision">',
        f'<rect width="{width:g}" height="{height:g}" fill="#fff"/>',
        *(_shape(shape, canvas.height) for shape in canvas.shapes),
        *(_label(label, canvas.height) for label in canvas.labels),
        f"<style>{_font_faces(canvas.labels)}</style>",
        "</svg>\n",
    ]
    return "\n".join(lines).encode("utf-8")


def _shape(shape: Shape, height: float) -> str:
    paint, close = shape.paint, "Z" if shape.paint.fill else ""
    steps = "".join(f"M{_points(run, height)}{close}" for run in shape.runs)
    look = f'fill="{paint.fill or "none"}"'
    if paint.opacity < 1:
        look += f' fill-opacity="{paint.opacity:g}"'
    if paint.line:
        look += f' stroke="{paint.line}" stroke-width="{paint.width:g}"'
    if paint.dashes:
        look += f' stroke-dasharray="{" ".join(f"{dash * paint.width:g}" for dash in paint.dashes)}"'
    return f'<path {look} d="{steps}"/>'


def _points(run: np.ndarray, height: float) -> str:
    """To a twentieth of a point, less those in the middle of a level stretch."""
    points = np.round(np.column_stack([run[:, 0], height - run[:, 1]]) * POINTS * 20) / 20
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    across, up = np.diff(points, axis=0).T
    idle = (up[:-1] == 0) & (up[1:] == 0) & (across[:-1] * across[1:] > 0)
    kept = np.delete(points, 1 + np.flatnonzero(idle), axis=0)
    return " ".join(f"{value:g}" for value in kept.ravel().tolist())


def _label(label: Label, height: float) -> str:
    x, look = label.x, f'fill="{label.colour}"'
    if label.size != FONT_SIZE:
        look += f' font-size="{label.size:g}"'
    if label.bold:
        look += ' font-weight="600"'
    if any((fonts := borrowed(label.text)).families + fonts.missing):
        look += f' font-family="{_families(fonts.families)}" text-anchor="{label.align}"'
    else:
        # The width is known, and WeasyPrint makes a separate PDF object of each label that it has to align.
        x = label.left
    place = f'x="{x * POINTS:.2f}" y="{(height - label.baseline) * POINTS:.2f}"'
    return f"<text {place} {look}>{escape(label.text, quote=False)}</text>"


def _families(others: tuple[str, ...]) -> str:
    return ",".join([*(f"'{escape(name)}'" for name in (CHART_FAMILY, SANS, *others)), "sans-serif"])


def _font_faces(labels: list[Label]) -> str:
    """An SVG that a page shows as a picture can load nothing, so it carries its own font."""
    faces = []
    for bold in sorted({label.bold for label in labels}):
        signs = _USUAL.union(*(label.text for label in labels if label.bold == bold))
        faces.append(
            f'@font-face{{font-family:"{CHART_FAMILY}";font-weight:{600 if bold else 400};'
            f"src:url(data:font/woff;base64,{_cut_font(bold, signs)})}}"
        )
    return "".join(faces)


@cache
def _cut_font(bold: bool, signs: frozenset[str]) -> str:
    options = subset.Options(hinting=False, notdef_outline=True)
    options.drop_tables += ["BASE", "GDEF", "GPOS", "GSUB"]
    cutter, file = subset.Subsetter(options), io.BytesIO()
    cutter.populate(unicodes=map(ord, signs))
    with TTFont(own_font(bold), recalcTimestamp=False, recalcBBoxes=False, lazy=True) as font:
        cutter.subset(font)
        font.flavor = "woff"
        font.save(file)
    return base64.b64encode(file.getvalue()).decode()
