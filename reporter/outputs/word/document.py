"""Makes a Word file of paragraphs and tables: its pages, contents, styles and package."""

from collections.abc import Callable, Mapping

import docx
from docx.opc.constants import CONTENT_TYPE as CT
from docx.opc.constants import RELATIONSHIP_TYPE as RT
from docx.oxml.parser import parse_xml

from reporter.definition.report import ReportSettings
from reporter.outputs.word.blocks import Block, Look, Paragraph, Text, paragraphs
from reporter.outputs.word.contents import fill_contents
from reporter.outputs.word.design import designs
from reporter.outputs.word.fitting import fit
from reporter.outputs.word.formats import Formats
from reporter.outputs.word.markup import Markup
from reporter.outputs.word.numbering import Numbering
from reporter.outputs.word.ooxml import root, setting, tag, twips
from reporter.outputs.word.package import Package
from reporter.outputs.word.pages import height_of
from reporter.outputs.word.pictures import Pictures
from reporter.outputs.word.styles import Styles
from reporter.outputs.word.template import PAPERS, Paper, Template, damaged, read_template
from reporter.outputs.word.typefaces import face
from reporter.outputs.written import Written
from reporter.toolkit.terms import term

_SETTINGS = root(
    "settings",
    tag("embedTrueTypeFonts"),
    setting("defaultTabStop", 720),
    tag(
        "compat",
        tag(
            "compatSetting", name="compatibilityMode", uri="http://schemas.microsoft.com/office/word", val=15
        ),
    ),
)


def to_word(
    body: Callable[[Numbering, Pictures], list[Block]],
    files: Mapping[str, bytes],
    report: ReportSettings,
    quarter: str,
    draft: bool,
    house: bytes | None,
) -> Written:
    """`files` holds the pictures, and `house` is the content of the report's `word_template`."""
    paper = PAPERS[report.paper]
    template = None if house is None else read_template(report.word_template or "", house, paper)
    paper, formats, pictures = (
        template.paper if template else paper,
        _formats(report, template),
        Pictures(files),
    )
    blocks = body(formats.numbering, pictures) or [Paragraph("Normal")]
    margins = _margins(report, quarter, draft, paper, formats)
    top = max(paper.top, paper.header + height_of([margins["header"]], formats, paper.measure))
    bottom = max(paper.bottom, paper.footer + height_of([margins["footer"]], formats, paper.measure))
    fit(blocks, formats, paper.measure, paper.height - top - bottom)
    fill_contents(blocks, formats, paper.measure, paper.height - top - bottom)

    package = Package()
    markup = Markup(
        formats.styles.ids, lambda name: package.add_picture(pictures.loaded[name]), package.add_link
    )
    text = tag("body", markup.blocks(blocks), _section(package, markup, paper, margins))
    package.add("styles", CT.WML_STYLES, RT.STYLES, formats.styles.root)
    package.add("numbering", CT.WML_NUMBERING, RT.NUMBERING, formats.numbering.root)
    package.add("settings", CT.WML_SETTINGS, RT.SETTINGS, parse_xml(_SETTINGS))
    theme = (template and template.theme) or docx.Document().part.part_related_by(RT.THEME)
    package.document.relate_to(theme, RT.THEME)
    fonts = sorted({formats.of[paragraph.style].font for paragraph in paragraphs(blocks)})
    package.embed_fonts(fonts)
    title = f"{report.title}: {report.country}, {quarter}"
    package.describe(term("marks.draft_title", title=title) if draft else title, report.institution)
    unmeasured = [
        f'The font "{font}" of data/{report.word_template} is not on this computer, so the page numbers'
        " in the contents of report.docx may be out. Install it, or press Ctrl+A and then F9 in Word."
        for font in fonts
        if face(font, False, False).stands_in
    ]
    content = package.saved(parse_xml(root("document", text)))
    return Written(content, [*dict.fromkeys(pictures.warnings), *unmeasured])


def _formats(report: ReportSettings, template: Template | None) -> Formats:
    try:
        styles = Styles(designs(report, template.colour if template else None), template and template.styles)
        return Formats(styles, Numbering(styles, template and template.numbering), template)
    except (ValueError, TypeError, IndexError):
        if template is None:
            raise
        raise damaged(template.name) from None


def _margins(
    report: ReportSettings, quarter: str, draft: bool, paper: Paper, formats: Formats
) -> dict[str, Block]:
    """The header and footer of the pages, and the cover's. Every footer has the marks."""

    def line(style: str, *texts: Text) -> Paragraph:
        stops = dict.fromkeys(formats.tab_stops(style), "clear")
        stops |= {paper.measure / 2: "center", paper.measure: "right"}
        return Paragraph(
            style, [*texts], tabs=tuple((stops[place], place, "none") for place in sorted(stops))
        )

    marks = " · ".join(
        term(f"marks.{mark}") for mark, shown in (("draft", draft), ("simulated", report.simulated)) if shown
    )
    status, edition = Text(f"\t{marks}", Look("Status")), Text(f"{report.country} · {quarter}")
    return {
        "header": line("header", Text(f"{report.title} · {report.chapter}")),
        "footer": line("footer", edition, status, Text("\t"), Text("2", field="PAGE")),
        "first-header": line("header"),
        "first-footer": line("footer", status),
    }


def _section(package: Package, markup: Markup, paper: Paper, margins: Mapping[str, Block]) -> str:
    parts = {"header": ("hdr", CT.WML_HEADER, RT.HEADER), "footer": ("ftr", CT.WML_FOOTER, RT.FOOTER)}
    references = []
    for number, (name, block) in enumerate(margins.items()):
        pages, _, kind = name.rpartition("-")
        element, content_type, relationship = parts[kind]
        part = parse_xml(root(element, markup.blocks([block])))
        key = package.add(f"{kind}{number // 2 + 1}", content_type, relationship, part)
        references.append(f'<w:{kind}Reference w:type="{pages or "default"}" r:id="{key}"/>')
    lengths = {name: twips(length) for name, length in vars(paper).items()}
    width, height = lengths.pop("width"), lengths.pop("height")
    size = tag("pgSz", w=width, h=height, orient="landscape" if width > height else None)
    return tag("sectPr", *references, size, tag("pgMar", **lengths, gutter=0), tag("titlePg"))
