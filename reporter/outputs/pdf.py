"""The chapter as one HTML file, and that file as a PDF."""

import io
import os
import sys
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any

from markdown import Markdown
from markdown.extensions.toc import slugify
from markupsafe import Markup

from reporter.design.fonts import font_files
from reporter.errors import Problem, UserError
from reporter.outputs.content_types import content_type
from reporter.outputs.logs import logged_errors
from reporter.outputs.pages import Pages
from reporter.outputs.templates import Templates

_BASE = "file:///report/"
_LONG = 25_000
"""Characters of annex, about five pages, after which the next starts a new page. See `printing`."""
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


@dataclass(frozen=True)
class Pdf:
    """`anchors` has the ids on each page."""

    content: bytes
    warnings: list[str]
    anchors: list[list[str]] = field(default_factory=list)


def report_files(pages: Pages, templates: Templates) -> dict[str, bytes]:
    """`report.html` and what it needs besides the shared assets and the charts."""
    sections: list[dict[str, Any]] = []
    since_a_new_page, in_annex = 0, False
    for page in pages.pages:
        ids = {"slugify": lambda text, separator, own=page.section.id: f"{own}-{slugify(text, separator)}"}
        markdown: Any = Markdown(
            extensions=["tables", "def_list", "toc"], extension_configs={"toc": ids}, output_format="html"
        )
        html = markdown.convert(
            pages.resolve(page.markdown, lambda target: f"#{target.anchor or target.section}")
        )
        headings = [
            (child["id"], Markup(child["name"])) for top in markdown.toc_tokens for child in top["children"]
        ]
        new_page = not sections or (page.section.annex and (not in_annex or since_a_new_page > _LONG))
        since_a_new_page, in_annex = len(html) + (0 if new_page else since_a_new_page), page.section.annex
        sections.append({"page": page, "html": Markup(html), "headings": headings, "new_page": new_page})
    logo = pages.context["report"].logo
    html = templates.render(
        "report.html.j2",
        sections=sections,
        logo=logo and f"assets/institution{PurePosixPath(logo).suffix.lower()}",
        **pages.context,
    )
    files = {f"assets/{name}": path.read_bytes() for name, path in font_files("serif").items()}
    style = templates.render("styles/print.css.j2", **pages.context)
    return files | {"report.html": html.encode("utf-8"), "assets/print.css": style.encode("utf-8")}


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


def to_pdf(files: Mapping[str, bytes]) -> Pdf:
    """Lays out `report.html`. It can load `files`, and nothing from the disk or the network."""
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
    with logged_errors("weasyprint") as complaints:
        source = HTML(
            string=files["report.html"].decode("utf-8"),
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
                Problem("report.pdf", "", f'It refers to "{url}", which is not one of its files.', fix)
                for url in refused
            )
        )
    if failures := [
        Problem("report.pdf", "", f"{message.replace(_BASE, '')}.", fix)
        for message in complaints
        for word, fix in _FAILURES.items()
        if word in message.lower()
    ]:
        raise UserError(*failures)
    # A section's anchor is on every page that it covers.
    overview = [page for page in document.pages if "overview" in page.anchors]
    spills = any("overview-end" in page.anchors for page in overview[1:])
    return Pdf(
        content,
        ["The overview runs past one page. Shorten its commentary or key messages."] if spills else [],
        [list(page.anchors) for page in document.pages],
    )
