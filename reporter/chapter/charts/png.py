"""Saves a canvas as a PNG that is sharp in print, for Word and the email."""

import io

import matplotlib
import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image

from reporter.chapter.charts.canvas import Canvas, Label, Shape
from reporter.chapter.charts.lettering import boxes_allowed, font_for

DPI = 300


def to_png(canvas: Canvas) -> bytes:
    size = round(canvas.width * DPI), round(canvas.height * DPI)
    renderer = RendererAgg(*size, DPI)
    np.asarray(renderer.buffer_rgba()).fill(255)
    with matplotlib.rc_context({"text.hinting": "no_hinting", "path.simplify": False}), boxes_allowed():
        for shape in canvas.shapes:
            _draw_shape(renderer, shape)
        for label in canvas.labels:
            _draw_label(renderer, label)
    file = io.BytesIO()
    _indexed(np.asarray(renderer.buffer_rgba())).save(file, "png", dpi=(DPI, DPI), compress_level=3)
    return file.getvalue()


def _indexed(rgba: np.ndarray) -> Image.Image:
    """In 256 colours, which halves the file and the time to save it. Only the edges of shapes change.

    Pillow's quick method would merge the palest grade with the paper, and its others are slow.
    """
    pixels = rgba.view(np.uint32).ravel()
    starts = np.flatnonzero(np.append(True, pixels[1:] != pixels[:-1]))
    lengths = np.diff(starts, append=len(pixels))
    packed, runs = np.unique(pixels[starts], return_inverse=True)
    colours = packed.view(np.uint8).reshape(-1, 4)[:, :3].astype(np.float32)
    palette = colours[np.argsort(-np.bincount(runs, lengths), kind="stable")[:256]]
    nearest = ((palette**2).sum(axis=1) - 2 * colours @ palette.T).argmin(axis=1).astype(np.uint8)
    picture = Image.fromarray(nearest[runs].repeat(lengths).reshape(rgba.shape[:2]))
    picture.putpalette(palette.astype(np.uint8).tobytes())
    return picture


def _draw_shape(renderer: RendererAgg, shape: Shape) -> None:
    paint, pen = shape.paint, renderer.new_gc()
    pen.set_linewidth(paint.width if paint.line else 0)
    pen.set_foreground(paint.line or paint.fill)
    if paint.dashes:
        pen.set_dashes(0, [dash * paint.width for dash in paint.dashes])
    fill = to_rgba(paint.fill, paint.opacity) if paint.fill else None
    for run in shape.runs:
        path = Path(np.vstack([run, run[:1]]), closed=True) if fill else Path(run)
        renderer.draw_path(pen, path, Affine2D().scale(DPI), fill)


def _draw_label(renderer: RendererAgg, label: Label) -> None:
    pen = renderer.new_gc()
    pen.set_foreground(label.colour)
    font = font_for(label.text, label.size, label.bold)
    renderer.draw_text(pen, label.left * DPI, renderer.height - label.baseline * DPI, label.text, font, 0)
