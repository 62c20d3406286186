"""Makes Word files and house templates, and reads them back without the writer's help."""

import io
import re
import shutil
import subprocess
import zipfile

import docx
import pytest
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml.ns import nsdecls, nsmap
from docx.oxml.parser import parse_xml
from docx.shared import Inches, Pt, RGBColor
from lxml import etree

from reporter.definition.report import ReportSettings
from reporter.outputs.word.job import WordJob
from tests.support import pdf_pages

SECRET = "Minutes of the last meeting"


def word_file(html, house=None, files=(), draft=True, **settings):
    report = ReportSettings(country="Testland", word_template=house and "house.dotx", **settings)
    return WordJob(report, "2020Q4", draft, {}, house).run({"report.html": html.encode(), **dict(files)})


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


def part(content, name="document"):
    return etree.fromstring(members(content)[f"word/{name}.xml"])


def select(element, path):
    return element.xpath(path, namespaces=nsmap)


def shown(element):
    """The text that Word shows, with a space for a tab or a break."""
    pieces = select(element, ".//w:t|.//w:r/w:tab|.//w:br")
    return " ".join("".join((each.text or "") if each.tag.endswith("}t") else " " for each in pieces).split())


def styled(content):
    """Each paragraph's style, by name, and its text."""
    styles = select(part(content, "styles"), "w:style")
    names = {select(style, "@w:styleId")[0]: select(style, "w:name/@w:val")[0] for style in styles}
    return [(names[select(p, "w:pPr/w:pStyle/@w:val")[0]], shown(p)) for p in select(part(content), "//w:p")]


def fields(element):
    """The code and the stored result of each field, as they end."""
    found, begun = [], []
    for each in select(element, ".//w:fldChar/@w:fldCharType|.//w:instrText|.//w:t"):
        if each == "begin":
            begun.append(["", ""])
        elif each == "end":
            found.append(tuple(text.strip() for text in begun.pop()))
        elif each != "separate" and begun:
            begun[-1][each.tag.endswith("}t")] += each.text or ""
    assert not begun
    return found


def schema_errors(content, folder):
    """By openxml-audit, which has the schema of Microsoft's Open XML SDK."""
    from openxml_audit import OpenXmlValidator

    (path := folder / "checked.docx").write_bytes(content)
    return [f"{error.part_uri}: {error.description}" for error in OpenXmlValidator().validate(path).errors]


def through_libreoffice(content, folder):
    """The text of each page."""
    if not shutil.which("soffice"):
        pytest.skip("needs LibreOffice")
    (path := folder / "shown.docx").write_bytes(content)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, path]
    subprocess.run(command, capture_output=True, check=True, timeout=300)
    return pdf_pages(path.with_suffix(".pdf"))


def house_template(body="Times New Roman", headings="Arial"):
    """A .dotx as a Spanish Word would save it, on Letter paper, with numbered headings and few styles."""
    document = docx.Document()
    styles, page = document.styles, document.sections[0]
    kept = {
        "Normal",
        "Heading 1",
        "Heading 2",
        "Title",
        "Caption",
        "Body Text",
        "List Bullet",
        "Normal Table",
    }
    for style in list(styles):
        if style.name not in kept:
            style.delete()
    for link in select(etree.ElementTree(styles.element), "//w:link"):
        link.getparent().remove(link)
    styles.add_style("Table Text", WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
    sizes = {"Normal": 11, "Heading 1": 16, "Heading 2": 13, "Title": 30, "Caption": 10, "Table Text": 8.5}
    for name, size in sizes.items():
        font = styles[name].font
        font.element.get_or_add_rPr()._remove_rFonts()
        font.name, font.size = body if name == "Normal" else headings, Pt(size)
        if name not in ("Normal", "Table Text"):
            font.color.rgb = RGBColor(0x00, 0x5A, 0x3C)
    styles["Heading 1"].font.all_caps = True
    styles["Body Text"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.JUSTIFY
    styles["Table Text"].paragraph_format.space_after = 0
    levels = "".join(
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
        f'<w:pStyle w:val="Heading{depth + 1}"/><w:lvlText w:val="{text}"/>'
        '<w:pPr><w:ind w:left="576" w:hanging="576"/></w:pPr></w:lvl>'
        for depth, text in enumerate(["%1", "%1.%2"])
    )
    lists = document.part.numbering_part.element
    lists.insert(0, parse_xml(f'<w:abstractNum {nsdecls("w")} w:abstractNumId="90">{levels}</w:abstractNum>'))
    list_id = lists.add_num(90).numId
    for depth in range(2):
        listed = styles[f"Heading {depth + 1}"].element.get_or_add_pPr().get_or_add_numPr()
        listed.get_or_add_ilvl().val, listed.get_or_add_numId().val = depth, list_id
    page.left_margin = page.right_margin = Inches(1.1)
    document.add_paragraph(SECRET)
    page.header.paragraphs[0].text = document.core_properties.subject = SECRET
    document.save(file := io.BytesIO())
    files = members(file.getvalue())
    for name in ("word/styles.xml", "word/numbering.xml"):
        files[name] = re.sub(rb'"Heading(\d)"', rb'"Ttulo\1"', files[name])
    types = "[Content_Types].xml"
    return zipped(files | {types: files[types].replace(b"document.main", b"template.main")})
