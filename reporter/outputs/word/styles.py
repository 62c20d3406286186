"""The styles part: the template's styles, and the default of each that it lacks."""

from dataclasses import replace
from typing import Any

from docx.oxml.ns import qn
from docx.oxml.parser import parse_xml

from reporter.outputs.word.design import Border, Design
from reporter.outputs.word.ooxml import group, root, setting, shading, sizes, tag, twips


class Styles:
    """Styles are matched by name, since Word translates their ids. `ids` has the id for each design."""

    def __init__(self, designs: dict[str, Design], template: Any | None) -> None:
        self.root = parse_xml(root("styles", _defaults(designs["Normal"]))) if template is None else template
        self.by_id = {style.get(qn("w:styleId")): style for style in self.root.iterchildren(qn("w:style"))}
        for unnamed in self.by_id.keys() & {None, ""}:
            del self.by_id[unnamed]
        names = {
            (alias.strip().casefold(), style.get(qn("w:type"), "paragraph")): style_id
            for style_id, style in self.by_id.items()
            for alias in (value_of(style, "name") or "").split(",")
        }
        self.ids: dict[str, str] = {}
        self.added = [name for name, design in designs.items() if (name.casefold(), design.kind) not in names]
        for name, design in designs.items():
            self.ids[name] = names.get((name.casefold(), design.kind)) or self._free_id(name)
        taken = {name for name, _ in names}
        made = []
        for name in self.added:
            design = designs[name] if template is None else replace(designs[name], font="")
            if name == "Normal":
                design = Design(base="", built_in=True)
            # Two kinds of style cannot share a name.
            made.append(self._style(name, f"{name} (report)" if name.casefold() in taken else name, design))
        for style in list(parse_xml(root("styles", *made))):
            self.root.append(style)
            self.by_id[style.get(qn("w:styleId"))] = style

    def __getitem__(self, name: str) -> Any:
        return self.by_id[self.ids[name]]

    def lineage(self, name: str) -> list[Any]:
        """A style, and then those that it is based on."""
        found, style = [], self[name]
        while style is not None and style not in found:
            found.append(style)
            style = self.by_id.get(value_of(style, "basedOn") or "")
        return found

    def inherited(self, name: str, path: str, attribute: str = "val") -> str | None:
        """The nearest value of an attribute, by a path such as "pPr/spacing"."""
        values = (value_of(style, path, attribute) for style in self.lineage(name))
        return next((value for value in values if value is not None), None)

    def _free_id(self, name: str) -> str:
        style_id = "".join(word[0].upper() + word[1:] for word in name.replace("toc", "TOC").split())
        while style_id in self.by_id:
            style_id += "0"
        return style_id

    def _style(self, name: str, shown: str, design: Design) -> str:
        is_default = name in ("Normal", "Normal Table") and not any(
            (style.get(qn("w:type")), style.get(qn("w:default"))) == (design.kind, "1")
            for style in self.by_id.values()
        )
        return tag(
            "style",
            setting("name", shown),
            setting("basedOn", design.base and self.ids[design.base]),
            setting("next", name.lower().startswith("heading") and self.ids["Body Text"]),
            setting("qFormat", design.kind != "table"),
            _table(design) if design.kind == "table" else _paragraph(design) + _letters(design),
            type=design.kind,
            default=1 if is_default else None,
            customStyle=None if design.built_in else 1,
            styleId=self.ids[name],
        )


def find(element: Any, path: str) -> Any | None:
    return element.find("/".join(qn(f"w:{step}") for step in path.split("/")))


def value_of(element: Any, path: str, attribute: str = "val") -> str | None:
    """A switch that is present with no value reads as "1"."""
    found = find(element, path)
    return None if found is None else found.get(qn(f"w:{attribute}"), "1" if attribute == "val" else None)


def borders(name: str, *sides: Border) -> str:
    lines = (
        tag(side.side, val=side.line, sz=round(8 * side.width), space=round(side.gap), color=side.colour)
        for side in sides
    )
    return group(name, *lines)


def _defaults(normal: Design) -> str:
    letters = _letters(normal, tag("lang", val="en-GB"))
    layout = tag("pPr", tag("widowControl"), tag("spacing", after=0, line=240, lineRule="auto"))
    return tag("docDefaults", tag("rPrDefault", letters), tag("pPrDefault", layout))


def _paragraph(design: Design) -> str:
    layout = ""
    if design.spacing:
        (before, after), (left, first) = map(twips, design.spacing), map(twips, design.indent)
        if design.size or design.align != "left" or not after:
            layout = tag("spacing", before=before, after=after, line=240, lineRule="auto")
            right = left if any(border.side == "right" for border in design.borders) else None
            layout += tag("ind", left=left, right=right, firstLine=0) + setting("jc", design.align)
        else:
            # Running text keeps the leading and alignment of the template's Normal.
            layout = tag("spacing", before=before, after=after)
            layout += tag("ind", left=left, hanging=-first) if left else ""
    return group(
        "pPr",
        setting("keepNext", design.keep_next),
        setting("keepLines", design.keep_next),
        borders("pBdr", *design.borders),
        layout,
        setting("outlineLvl", design.outline),
    )


def _letters(design: Design, language: str = "") -> str:
    return group(
        "rPr",
        tag("rFonts", ascii=design.font, hAnsi=design.font) if design.font else "",
        setting("b", design.bold),
        setting("i", design.italic),
        setting("color", design.colour),
        sizes(design.size),
        setting("u", design.underline and "single"),
        shading(design.fill),
        language,
    )


def _table(design: Design) -> str:
    upright, sideways = map(twips, design.padding)
    sides = {"top": upright, "left": sideways, "bottom": upright, "right": sideways}
    margins = tag("tblCellMar", *(tag(side, w=width, type="dxa") for side, width in sides.items()))
    made = tag("tblPr", tag("tblInd", w=0, type="dxa"), borders("tblBorders", *design.borders), margins)
    made += group("tcPr", shading(design.fill))
    if design.heading_rule:
        rule = borders("tcBorders", Border("bottom", 0.75, design.heading_rule))
        made += tag("tblStylePr", tag("tcPr", rule), type="firstRow")
    return made
