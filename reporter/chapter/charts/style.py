"""The one style that every chart has. Sizes are in inches, as the charts are printed."""

import logging
from dataclasses import dataclass
from functools import cache
from typing import Any

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from reporter.design.fonts import font_files

WIDE, HALF, EMAIL = 6.7, 3.24, 4.4
INK, MUTED, RULE, SHADE = "#1c2733", "#55616e", "#d9dee4", "#e9ecf0"
DASHES: list[Any] = ["solid", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.5, 1, 1.5))]
FONT_SIZE = 8


@dataclass(frozen=True)
class Style:
    colour: str
    simulated: bool

    @property
    def line_colours(self) -> list[str]:
        """Lines also differ in their dashes, so neither colour vision nor a colour printer is needed."""
        return [self.colour, "#c4650f", "#2f8fc4", "#6b7480"]

    @property
    def bar_colours(self) -> list[str]:
        """Neighbours differ in lightness."""
        return ["#27608f", "#f2c063", "#b5532a", "#a9d0ea", "#8a939e", "#e4e8ec", "#3c4652"]


@cache
def width_of(text: str) -> float:
    """In inches, at the charts' font and size."""
    font = FontProperties(fname=font_files("sans")["SourceSansPro-Semibold.ttf"], size=FONT_SIZE)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72


@cache
def settings() -> dict[str, Any]:
    # matplotlib would print a notice that its fallback font has no semibold face.
    logging.getLogger("matplotlib.font_manager").addHandler(logging.NullHandler())
    for path in font_files("sans").values():
        font_manager.fontManager.addfont(path)
    return {
        "font.family": ["Source Sans Pro", "DejaVu Sans"],
        "font.size": FONT_SIZE,
        "text.color": INK,
        "text.parse_math": False,
        "text.usetex": False,
        "svg.fonttype": "path",
        "svg.hashsalt": "fsr",
        "axes.spines.left": False,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.edgecolor": MUTED,
        "axes.linewidth": 0.5,
        "axes.labelcolor": MUTED,
        "xtick.color": MUTED,
        "xtick.major.size": 2.5,
        "xtick.major.width": 0.5,
        "xtick.major.pad": 2,
        "ytick.color": MUTED,
        "ytick.left": False,
        "ytick.major.pad": 0,
        "legend.frameon": False,
        "legend.borderpad": 0,
        "legend.borderaxespad": 0,
        "legend.handlelength": 1.8,
        "legend.handletextpad": 0.5,
        "legend.columnspacing": 1.2,
        "legend.labelspacing": 0.25,
    }
