"""Reads a house template. Only its design is taken, so none of its text, comments or macros can leak."""

import io
import re
import zlib
from dataclasses import dataclass
from typing import Any
from zipfile import BadZipFile

from docx.opc.constants import RELATIONSHIP_TYPE as RT
from docx.opc.exceptions import OpcError
from docx.opc.package import OpcPackage
from docx.opc.part import Part
from docx.oxml.ns import nsmap, qn
from docx.oxml.parser import parse_xml
from lxml.etree import LxmlError, XPath

from reporter.errors import Problem, UserError
from reporter.outputs.word.ooxml import root

_MM = 72 / 25.4
_DAMAGE = (BadZipFile, zlib.error, OpcError, LxmlError, KeyError, ValueError, AttributeError, EOFError)
_UNREADABLE = (*_DAMAGE, RuntimeError, OSError)
"""zipfile raises these for a password, a method that it lacks, or an offset beyond the file."""


@dataclass(frozen=True)
class Paper:
    """In points. `header` and `footer` are their distances from the edge."""

    width: float
    height: float
    top: float = 21 * _MM
    right: float = 20 * _MM
    bottom: float = 19 * _MM
    left: float = 20 * _MM
    header: float = 11 * _MM
    footer: float = 9 * _MM

    @property
    def measure(self) -> float:
        """The width of the text."""
        return self.width - self.left - self.right


PAPERS = {"A4": Paper(595.3, 841.9), "Letter": Paper(612, 792, left=22.9 * _MM, right=22.9 * _MM)}


@dataclass(frozen=True)
class Template:
    """`styles` and `numbering` are the roots of those parts."""

    name: str
    styles: Any
    numbering: Any | None
    theme: Part | None
    paper: Paper

    @property
    def colour(self) -> str | None:
        """That of its main headings, if they have one."""
        path = "w:style[w:name/@w:val='heading 1' or w:name/@w:val='Heading 1']/w:rPr/w:color/@w:val"
        given = XPath(path, namespaces=nsmap)(self.styles)
        return next((f"#{value}" for value in given if re.fullmatch("[0-9A-Fa-f]{6}", value)), None)


def read_template(name: str, content: bytes, paper: Paper) -> Template:
    """`paper` serves for whatever the template does not say of its page."""
    try:
        main = OpcPackage.open(io.BytesIO(content)).main_document_part
        parts = {rel.reltype: rel.target_part for rel in main.rels.values() if not rel.is_external}
        body = parse_xml(main.blob).find(qn("w:body"))
        paper = _paper(body.find(qn("w:sectPr")), paper)
        numbering = parse_xml(parts[RT.NUMBERING].blob) if RT.NUMBERING in parts else None
        styles = parse_xml(parts[RT.STYLES].blob if RT.STYLES in parts else root("styles"))
        if theme := parts.get(RT.THEME):
            parse_xml(theme.blob)
    except _UNREADABLE:
        raise damaged(name) from None
    if paper.measure < 250 or paper.height - paper.top - paper.bottom < 250:
        message, fix = (
            "Its page leaves too little room for the text.",
            "Give it a larger page or smaller margins.",
        )
        raise UserError(Problem(f"data/{name}", "", message, fix))
    return Template(name, styles, numbering, theme, paper)


def damaged(name: str) -> UserError:
    message = "This template is damaged, has a password, or is not a Word file."
    fix = "Save it again from Word as a .docx or .dotx, or take word_template out of the definition."
    return UserError(Problem(f"data/{name}", "", message, fix))


def points(length: str) -> float:
    """A length as Word stores it: in twentieths of a point, unless it names a unit."""
    units = {"pt": 1, "in": 72, "mm": _MM, "cm": 10 * _MM, "pc": 12, "pi": 12}
    return float(length[:-2]) * units[length[-2:]] if length[-2:] in units else float(length) / 20


def _paper(section: Any | None, usual: Paper) -> Paper:
    settings = [] if section is None else section.iterchildren(qn("w:pgSz"), qn("w:pgMar"))
    given = {key.rpartition("}")[2]: value for each in settings for key, value in each.attrib.items()}
    stored = {"width": "w", "height": "h"}
    lengths = {name: given.get(stored.get(name, name)) for name in vars(usual)}
    return Paper(**vars(usual) | {name: abs(points(length)) for name, length in lengths.items() if length})
