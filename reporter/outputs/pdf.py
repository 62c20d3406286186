"""The document as HTML for printing, and that as a PDF."""

import io
import os
import sys
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from pathlib import Path
from typing import Any

from markdown import Markdown
from markdown.extensions.toc import slugify
from markupsafe import Markup

from reporter.design.fonts import font_files
from reporter.document.blocks import Document
from reporter.errors import Problem, UserError
from reporter.outputs.assets import logo_address
from reporter.outputs.chart_text import whole_labels, without_chart_fonts
from reporter.outputs.content_types import content_type
from reporter.outputs.logs import logged_errors
from reporter.outputs.pages import context_of, markdown_of
from reporter.outputs.templates import Templates
from reporter.outputs.written import Written

_BASE = "file:///report/"
_INSTALL = {
    "linux": (
        "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 (on Fedora: sudo dnf"
        " install pango)"
    ),
    "darwin": "brew install pango",
    "win32": "pacman -S mingw-w64-ucrt-x86_64-pango (in the UCRT64 shell of MSYS2, from msys2.org)",
}
_FAILURES = {
    "stylesheet": "Mend the link in your copy of the template, or delete it to use the packaged one.",
    "image": "Save the logo or picture again.",
}
"""WeasyPrint goes on without these, and says so only in its log."""


def report_files(document: Document, templates: Templates) -> dict[str, bytes]:
    """Each volume's HTML, and what they need besides the shared assets and the charts."""
    files = {f"assets/{name}": path.read_bytes() for name, path in font_files("serif").items()}
    texts = {f"{name}.html": _volume(document, name, templates) for name in document.volumes()}
    texts["assets/print.css"] = templates.render("styles/print.css.j2", **context_of(document))
    return files | {name: text.encode("utf-8") for name, text in texts.items()}


def _volume(document: Document, name: str, templates: Templates) -> str:
    pages, sections = document.volumes()[name], []
    here = {page.section.id for page in pages}
    for before, page in zip([None, *pages], pages, strict=False):
        ids = {"slugify": lambda text, separator, own=page.section.id: f"{own}-{slugify(text, separator)}"}
        markdown: Any = Markdown(
            extensions=["tables", "def_list", "toc"], extension_configs={"toc": ids}, output_format="html"
        )
        text = markdown_of(document, page, templates)
        html = markdown.convert(
            document.linked(text, lambda to: f"#{to.anchor}" if to.section in here else None)
        )
        headings = [
            (each["id"], Markup(each["name"])) for top in markdown.toc_tokens for each in top["children"]
        ]
        new_page = before is None or before.section.annex != page.section.annex
        sections.append({"page": page, "html": Markup(html), "headings": headings, "new_page": new_page})
    return templates.render(
        "report.html.j2",
        sections=sections,
        volume=name,
        elsewhere=document.elsewhere(name),
        logo=logo_address(document.chapter.report),
        **context_of(document),
    )


@cache
def missing_pango() -> Problem | None:
    """WeasyPrint needs a system library that pip does not install."""
    _extend_library_path()
    try:
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            import weasyprint  # noqa: F401
    except OSError:
        command = _INSTALL.get(sys.platform, _INSTALL["linux"])
        return Problem(
            "report.pdf",
            "",
            "The PDF needs the Pango library, which is not installed.",
            f"Install it with: {command}",
        )
    return None


def _extend_library_path() -> None:
    """Adds the places where Pango is usually installed, after any that the user has named."""
    if sys.platform == "darwin":
        # The loader read this at start-up, but WeasyPrint falls back on ctypes, which reads it afresh.
        homebrew = os.environ.get("HOMEBREW_PREFIX") or "/opt/homebrew"
        prefixes = (homebrew, "/usr/local", "/opt/local", Path.home(), "/usr")
        _append("DYLD_FALLBACK_LIBRARY_PATH", ":", [f"{prefix}/lib" for prefix in prefixes])
    elif sys.platform == "win32" and "WEASYPRINT_DLL_DIRECTORIES" in os.environ:
        # WeasyPrint looks here by itself unless the variable is set, as it may be for an earlier install.
        _append("WEASYPRINT_DLL_DIRECTORIES", ";", [r"C:\msys64\ucrt64\bin"])


def _append(variable: str, separator: str, folders: list[str]) -> None:
    named = filter(None, os.environ.get(variable, "").split(separator))
    os.environ[variable] = separator.join(dict.fromkeys([*named, *folders]))


def to_pdf(files: Mapping[str, bytes], volume: str = "report") -> Written:
    """Lays out the volume's HTML. It can load `files`, and nothing from the disk or the network."""
    files = without_chart_fonts(files)
    _extend_library_path()
    from weasyprint import HTML
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class Fetcher(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
            if url.startswith("data:"):
                return super().fetch(url, headers)
            if not url.startswith(_BASE) or (name := url.removeprefix(_BASE)) not in files:
                refused.append(url.removeprefix(_BASE))
                raise FileNotFoundError(url)
            return URLFetcherResponse(url, files[name], {"Content-Type": content_type(name)})

    refused: list[str] = []
    with logged_errors("weasyprint") as complaints, whole_labels():
        source = HTML(
            string=files[f"{volume}.html"].decode("utf-8"),
            base_url=_BASE,
            url_fetcher=Fetcher(allowed_protocols=["data"]),
        )
        document = source.render(pdf_tags=True)
        content = document.write_pdf(pdf_tags=True)
    if refused:
        fix = (
            "The PDF loads nothing from outside the report. Remove the reference from the template or"
            " picture."
        )
        raise UserError(
            *(
                Problem(f"{volume}.pdf", "", f'It refers to "{url}", which is not one of its files.', fix)
                for url in refused
            )
        )
    if failures := [
        Problem(f"{volume}.pdf", "", f"{message.replace(_BASE, '')}.", fix)
        for message in complaints
        for word, fix in _FAILURES.items()
        if word in message.lower()
    ]:
        raise UserError(*failures)
    # A section's anchor is on every page that it covers.
    overview = [page for page in document.pages if "overview" in page.anchors]
    spills = any("overview-end" in page.anchors for page in overview[1:])
    warning = "The overview runs past one page. Shorten its commentary or key messages."
    return Written(content=content, warnings=[warning] if spills else [])
