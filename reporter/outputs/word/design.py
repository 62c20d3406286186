"""The styles that the Word file uses, as they are where no template has them."""

from dataclasses import dataclass, replace

from reporter.definition.report import ReportSettings
from reporter.design.colours import readable
from reporter.design.fonts import SANS, SERIF
from reporter.design.scale import GRADE_FILLS, GRADE_INKS

_INK, _MUTED, _RULE, _TINT, _RED, _WHITE = "1C2733", "55616E", "D9DEE4", "F1F4F7", "9B1C24", "FFFFFF"
LIST_DEPTH = 3


@dataclass(frozen=True)
class Border:
    side: str
    width: float
    colour: str
    gap: float = 0
    line: str = "single"


@dataclass(frozen=True)
class Design:
    """A style, in points. A paragraph style without `spacing`, before and after, inherits its layout."""

    kind: str = "paragraph"
    base: str = "Normal"
    font: str = ""
    size: float = 0
    bold: bool = False
    italic: bool = False
    underline: bool = False
    colour: str = ""
    fill: str = ""
    spacing: tuple[float, float] | None = None
    indent: tuple[float, float] = (0, 0)
    align: str = "left"
    keep_next: bool = False
    outline: int | None = None
    borders: tuple[Border, ...] = ()
    padding: tuple[float, float] = (0, 0)
    """Of a table's cells: above and below, and at the sides."""
    heading_rule: str = ""
    built_in: bool = False


def hex_of(colour: str) -> str:
    return colour.removeprefix("#").upper()


def nested(style: str, depth: int) -> str:
    """Word's name for a list's style at a depth, counted from 0."""
    return f"{style} {depth + 1}" if depth else style


def designs(report: ReportSettings, house_colour: str | None = None) -> dict[str, Design]:
    """By name. Word's own styles have the names that it stores, whatever its language."""
    brand, accent = hex_of(readable(house_colour or report.colour)), hex_of(report.accent)
    own = {name: replace(style, built_in=True) for name, style in _words(brand, accent).items()}
    return own | _exhibits(brand) | _prose(brand)


def _words(brand: str, accent: str) -> dict[str, Design]:
    def heading(level: int, size: float, spacing: tuple[float, float], font: str = "") -> Design:
        rule = () if level else (Border("bottom", 1, accent, 4),)
        return Design(
            font=font,
            size=size,
            bold=True,
            colour=brand,
            spacing=spacing,
            keep_next=True,
            outline=level,
            borders=rule,
        )

    lists = {
        nested(style, depth): Design(
            spacing=(0, 3.5), indent=(14 * (depth + 1), 0 if "Con" in style else -14)
        )
        for style in ("List Bullet", "List Number", "List Continue")
        for depth in range(LIST_DEPTH)
    }
    rule = (Border("bottom", 1.5, accent, 14),)
    return lists | {
        "Normal": Design(base="", font=SANS, size=10, colour=_INK),
        "Body Text": Design(spacing=(0, 6)),
        "heading 1": heading(0, 19, (20, 10), SERIF),
        "heading 2": heading(1, 12, (13, 4)),
        **{f"heading {level}": heading(level - 1, 10, (8, 3)) for level in range(3, 7)},
        "Title": Design(font=SERIF, size=40, bold=True, colour=brand, spacing=(0, 18), borders=rule),
        "Subtitle": Design(size=17, spacing=(0, 8)),
        "TOC Heading": Design(base="heading 1", outline=9),
        "toc 1": Design(size=10.5, bold=True, spacing=(6, 0)),
        "toc 2": Design(size=9.5, spacing=(0, 0), indent=(20, 0)),
        "caption": Design(size=9, bold=True, colour=brand, spacing=(9, 2), keep_next=True),
        "Quote": Design(italic=True, spacing=(0, 6), indent=(20, 0)),
        "header": Design(size=8, colour=_MUTED, spacing=(0, 0)),
        "footer": Design(size=8, colour=_MUTED, spacing=(0, 0)),
        "Strong": Design("character", "", bold=True),
        "Emphasis": Design("character", "", italic=True),
        "Hyperlink": Design("character", "", colour=brand, underline=True),
        "Normal Table": Design("table", "", padding=(0, 5.4)),
    }


def _exhibits(brand: str) -> dict[str, Design]:
    def table(padding: tuple[float, float], *borders: Border, fill: str = "", rule: str = "") -> Design:
        return Design("table", "Normal Table", padding=padding, borders=borders, fill=fill, heading_rule=rule)

    grades = {
        f"Grade {grade}": Design("character", "", colour=hex_of(GRADE_INKS[grade]), fill=hex_of(fill))
        for grade, fill in GRADE_FILLS.items()
    }
    return grades | {
        "Caption Unit": Design(size=8, colour=_MUTED, spacing=(0, 3), keep_next=True),
        "Figure": Design(spacing=(0, 0)),
        "Source": Design(size=7.5, colour=_MUTED, spacing=(3, 8)),
        "Table Text": Design(size=8, spacing=(0, 0)),
        "Table Number": Design(base="Table Text", spacing=(0, 0), align="right"),
        "Table Heading": Design(base="Table Text", bold=True),
        "Table Group": Design(base="Table Text", bold=True, colour=brand, spacing=(2, 0)),
        "Heat Map Text": Design(base="Table Text", size=7),
        "After Table": Design(size=5, spacing=(0, 0)),
        "Report Table": table(
            (1.5, 3), Border("bottom", 0.5, _RULE), Border("insideH", 0.5, _RULE), rule=brand
        ),
        "Heat Map": table(
            (1, 0.5), Border("insideH", 0.5, _WHITE), Border("insideV", 0.5, _WHITE), rule=brand
        ),
        "Side by Side": table((0, 0)),
        "Tiles": table((5, 7), Border("insideH", 4, _WHITE), Border("insideV", 4, _WHITE), fill=_TINT),
        "Box": table((6, 10), Border("top", 1.5, brand), fill=_TINT),
    }


def _prose(brand: str) -> dict[str, Design]:
    dashes = tuple(Border(side, 0.75, _MUTED, 4, "dashed") for side in ("top", "left", "bottom", "right"))
    side_rule = (Border("left", 1.5, _RULE, 7),)
    return {
        "Heading 2 Annex": Design(base="heading 2"),
        "Lead": Design(font=SERIF, size=11.5, spacing=(0, 7), keep_next=True),
        "Explanation": Design(size=8.5, colour=_MUTED, spacing=(3, 7), indent=(9, 0), borders=side_rule),
        "Note": Design(size=8.5, spacing=(3, 6)),
        "Placeholder": Design(
            size=9, italic=True, colour=_MUTED, spacing=(8, 8), indent=(5, 0), borders=dashes
        ),
        # Were it kept with the next paragraph, a box of any length would move whole to a new page.
        "Box Title": Design(size=10, bold=True, colour=brand, spacing=(0, 4)),
        "Statement": Design(font=SERIF, size=15, bold=True, colour=brand, spacing=(0, 3)),
        "Score": Design(size=11, bold=True, spacing=(0, 3)),
        "Tile Topic": Design(size=12, bold=True, colour=brand, spacing=(0, 1)),
        "Tile Text": Design(size=9, spacing=(0, 2)),
        "Definition Term": Design(size=9, bold=True, spacing=(0, 0), keep_next=True),
        "Definition": Design(size=9, spacing=(0, 3), indent=(14, 0)),
        "Cover Issuer": Design(size=15, bold=True, colour=brand, spacing=(0, 6)),
        "Cover Status": Design(size=13, bold=True, colour=_RED, spacing=(0, 4)),
        "Status": Design("character", "", bold=True, colour=_RED),
    }
