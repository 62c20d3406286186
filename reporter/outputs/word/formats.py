"""What a style comes to once all that it inherits is settled, as far as it affects the layout."""

from dataclasses import dataclass
from typing import Any

from docx.oxml.ns import qn
from docx.oxml.parser import parse_xml

from reporter.outputs.word.numbering import Numbering
from reporter.outputs.word.styles import Styles, find
from reporter.outputs.word.template import Template, points

_OFF = (None, "0", "false", "off")


@dataclass(frozen=True)
class Format:
    """In points, but `line` counts lines if `rule` is "auto". `above` and `below` are borders."""

    font: str
    size: float
    bold: bool
    italic: bool
    capitals: bool
    before: float
    after: float
    line: float
    rule: str
    left: float
    right: float
    first: float
    above: float
    below: float
    keep_next: bool
    keep_lines: bool
    no_widows: bool
    runs_on: bool
    """Whether it has no space beside another paragraph of its style."""

    def __post_init__(self) -> None:
        if not all(abs(value) <= 1638 for value in vars(self).values() if isinstance(value, float)):
            raise ValueError("Word allows no such length.")


@dataclass(frozen=True)
class Frame:
    """A table style's padding at each side of a cell, and the widths of its horizontal lines."""

    top: float
    left: float
    bottom: float
    right: float
    first_rule: float
    inner_rule: float
    last_rule: float


class Formats:
    def __init__(self, styles: Styles, numbering: Numbering, template: Template | None) -> None:
        self.styles, self.numbering = styles, numbering
        self.theme = parse_xml(template.theme.blob) if template and template.theme else None
        kinds = {name: styles[name].get(qn("w:type"), "paragraph") for name in styles.ids}
        self.of = {name: self._format(name) for name, kind in kinds.items() if kind == "paragraph"}
        self.frames = {name: self._frame(name) for name, kind in kinds.items() if kind == "table"}

    def tab_stops(self, name: str) -> list[float]:
        stops = (stop for style in self.styles.lineage(name) for stop in style.iter(qn("w:tab")))
        return [points(stop.get(qn("w:pos"), "0")) for stop in stops]

    def _format(self, name: str) -> Format:
        sources = self.styles.lineage(name)
        if (level := self.numbering.level(name)) is not None and (layout := find(level, "pPr")) is not None:
            sources.insert(1, layout)
        sources += self.styles.root.iter(qn("w:rPrDefault"), qn("w:pPrDefault"))
        settings: dict[str, str] = {}
        for source in reversed(sources):
            own = _flattened(source)
            for rivals in (("rFonts.ascii", "rFonts.asciiTheme"), ("ind.hanging", "ind.firstLine")):
                if own.keys() & rivals:
                    settings = {key: value for key, value in settings.items() if key not in rivals}
            settings |= own

        def length(key: str, otherwise: str = "0") -> float:
            return points(settings.get(key, otherwise))

        def border(side: str) -> float:
            if settings.get(f"{side}.val", "nil") in ("nil", "none"):
                return 0
            return float(settings.get(f"{side}.sz", 0)) / 8 + float(settings.get(f"{side}.space", 0))

        rule, size = settings.get("spacing.lineRule", "auto"), settings.get("sz.val", "20")
        return Format(
            font=self._theme_font(settings.get("rFonts.asciiTheme"))
            or settings.get("rFonts.ascii", "Times New Roman"),
            size=points(size) if size[-1].isalpha() else float(size) / 2,
            bold=settings.get("b.val") not in _OFF,
            italic=settings.get("i.val") not in _OFF,
            capitals=settings.get("caps.val") not in _OFF,
            before=length("spacing.before"),
            after=length("spacing.after"),
            line=length("spacing.line", "240") / (12 if rule == "auto" else 1),
            rule=rule,
            left=length("ind.left") or length("ind.start"),
            right=length("ind.right") or length("ind.end"),
            first=length("ind.firstLine") - length("ind.hanging"),
            above=border("top"),
            below=border("bottom"),
            keep_next=settings.get("keepNext.val") not in _OFF,
            keep_lines=settings.get("keepLines.val") not in _OFF,
            no_widows=settings.get("widowControl.val", "1") not in _OFF,
            runs_on=settings.get("contextualSpacing.val") not in _OFF,
        )

    def _theme_font(self, role: str | None) -> str | None:
        if role is None or self.theme is None:
            return None
        latin = self.theme.find(f".//{qn(f'a:{role[:5]}Font')}/{qn('a:latin')}")
        return None if latin is None else latin.get("typeface")

    def _frame(self, name: str) -> Frame:
        def padding(side: str) -> float:
            return points(self.styles.inherited(name, f"tblPr/tblCellMar/{side}", "w") or "0")

        def rule(side: str) -> float:
            return float(self.styles.inherited(name, f"tblPr/tblBorders/{side}", "sz") or 0) / 8

        return Frame(
            *map(padding, ("top", "left", "bottom", "right")), *map(rule, ("top", "insideH", "bottom"))
        )


def _flattened(source: Any) -> dict[str, str]:
    """Every setting under an element, by keys such as "spacing.after". A bare switch has the value "1"."""
    return {
        f"{element.tag.rpartition('}')[2]}.{key.rpartition('}')[2]}": value
        for element in source.iterdescendants(qn("w:*"))
        for key, value in (element.attrib or {"val": "1"}).items()
    }
