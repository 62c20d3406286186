"""Lays a computed chapter out, with the analyst's commentary, as a PDF, a Word file, a site and an email."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from reporter.document.commentary import read_commentary
from reporter.document.parts import Chapter
from reporter.folder import Folder, Materials
from reporter.outputs.assets import shared_assets
from reporter.outputs.email import summary_email
from reporter.outputs.pages import Pages, make_pages
from reporter.outputs.pdf import missing_pango, report_files
from reporter.outputs.printing.press import Press
from reporter.outputs.site import build_site, site_sources
from reporter.outputs.templates import Templates
from reporter.outputs.word.job import DRAWN, WordJob, house_template
from reporter.outputs.wording.chapter import word_chapter
from reporter.storage.cache import CHAPTER, EMAIL_CHART
from reporter.toolkit.names import renamer
from reporter.toolkit.workers import Workers


@dataclass(frozen=True)
class Layout:
    """`shared` holds the files that both the output folder and the site have, by path."""

    chapter: Chapter
    pages: Pages
    templates: Templates
    shared: dict[str, bytes]
    word: WordJob

    def report(self) -> dict[str, bytes]:
        return self.shared | report_files(self.pages, self.templates)

    def site_sources(self, has_pdf: bool) -> dict[str, bytes]:
        return self.shared | site_sources(self.pages, self.templates, has_pdf)


@dataclass(frozen=True)
class Documents:
    """The files of `output/<quarter>/` and of the site, by path."""

    chapter: Chapter
    output: dict[str, bytes]
    site: dict[str, bytes]
    warnings: list[str]


def lay_out(
    computed: Mapping[str, bytes], materials: Materials, folder: Folder, draft: bool, correction: str = ""
) -> Layout:
    templates = Templates(folder.templates)
    chapter = word_chapter(computed[CHAPTER], templates)
    commentary = read_commentary(materials.content, chapter)
    shared = {
        name: content
        for name, content in computed.items()
        if name.startswith("charts/") or name == "data.xlsx"
    }
    shared |= commentary.images | shared_assets(chapter, materials, folder, templates)
    drawn = {name: content for name, content in computed.items() if name.startswith(DRAWN)}
    return Layout(
        chapter,
        make_pages(chapter, commentary, templates, draft, renamer(chapter.aliases)(correction)),
        templates,
        shared,
        WordJob(chapter.report, chapter.quarter, draft, drawn, house_template(materials)),
    )


def documents(computed: Mapping[str, bytes], layout: Layout, folder: Folder, workers: Workers) -> Documents:
    """Without Pango, everything but the PDF."""
    output, has_pdf = layout.report(), missing_pango() is None
    press = Press(output, layout.templates, folder.printed) if has_pdf else None
    jobs: dict[str, Callable[[], Any]] = {**press.jobs()} if press else {}
    jobs["report.docx"] = partial(layout.word.run, output)
    made = workers.run(jobs | {"site": partial(build_site, folder, layout.site_sources(has_pdf))})
    files = ({"report.pdf": press.finish(made)} if press else {}) | {"report.docx": made["report.docx"]}
    downloads = {name: each.content for name, each in files.items()}
    output = {**computed, **output, **downloads}
    output["summary.eml"] = summary_email(layout.chapter, layout.pages, layout.templates, output)
    for name in (CHAPTER, EMAIL_CHART, *layout.word.drawn):
        output.pop(name, None)
    for name, content in downloads.items():
        (folder.pages / name).write_bytes(content)
    warnings = [warning for each in files.values() for warning in each.warnings]
    return Documents(layout.chapter, output, made["site"] | downloads, layout.chapter.warnings + warnings)
