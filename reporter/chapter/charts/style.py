"""The one style that every chart has. Lengths are in inches, as printed; type and pens are in points."""

from dataclasses import dataclass

WIDE, HALF, EMAIL = 6.7, 3.24, 4.4
INK, MUTED, RULE, SHADE = "#1c2733", "#55616e", "#d9dee4", "#e9ecf0"
DASHES: list[tuple[float, ...]] = [(), (4, 1.5), (1, 1.2), (5, 1.5, 1, 1.5)]
FONT_SIZE = 8
POINTS = 72
"""In an inch."""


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
