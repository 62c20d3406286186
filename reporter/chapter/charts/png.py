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
    picture = Image.frombuffer("RGBA", size, renderer.buffer_rgba()).convert("RGB")
    picture.save(file, "png", dpi=(DPI, DPI), compress_level=2)
    return file.getvalue()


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
