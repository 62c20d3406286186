"""Lays a computed chapter out, with the analyst's commentary, as a PDF, a Word file, a site and an email."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from reporter.document.blocks import Document
from reporter.document.commentary import read_commentary
from reporter.document.parts import Chapter
from reporter.folder import Folder, Materials
from reporter.outputs.assets import shared_assets
from reporter.outputs.email import summary_email
from reporter.outputs.legacy.layouts import has_old_layouts
from reporter.outputs.pages import make_document
from reporter.outputs.pdf import missing_pango, report_files, to_pdf
from reporter.outputs.site import build_site, site_sources
from reporter.outputs.templates import Templates
from reporter.outputs.word.job import WordJob, house_template
from reporter.outputs.wording.chapter import word_chapter
from reporter.outputs.written import Written
from reporter.storage.cache import CHAPTER, DRAWN, EMAIL_CHART
from reporter.storage.disk import write_files
from reporter.storage.steps import Store, forget_oldest, kept
from reporter.toolkit.names import renamer
from reporter.toolkit.workers import Workers


@dataclass(frozen=True)
class LaidOut:
    """`shared` holds the files that both the output folder and the site have, by path."""

    document: Document
    templates: Templates
    shared: dict[str, bytes]
    word: WordJob

    def report(self) -> dict[str, bytes]:
        return self.shared | report_files(self.document, self.templates)

    def site_sources(self, has_pdf: bool) -> dict[str, bytes]:
        return self.shared | site_sources(self.document, self.templates, has_pdf)

    def downloads(self, files: Mapping[str, bytes], store: Store) -> dict[str, Callable[[], Written]]:
        """The jobs that write each volume from the `report`'s files. Without Pango, there is no PDF."""
        jobs = {}
        for name in self.document.volumes() if missing_pango() is None else []:
            html = files[f"{name}.html"]
            used = {n: each for n, each in files.items() if n.startswith("assets/") or n.encode() in html}
            jobs[f"{name}.pdf"] = kept(store, partial(to_pdf, used | {f"{name}.html": html}, name), Written)
        return jobs | {
            f"{name}.docx": partial(self.word.run, files, name) for name in self.document.volumes()
        }


@dataclass(frozen=True)
class Documents:
    """The files of `output/<quarter>/` and of the site, by path."""

    chapter: Chapter
    output: dict[str, bytes]
    site: dict[str, bytes]
    warnings: list[str]


def lay_out(
    computed: Mapping[str, bytes], materials: Materials, folder: Folder, draft: bool, correction: str = ""
) -> LaidOut:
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
    document = make_document(chapter, commentary, templates, draft, renamer(chapter.aliases)(correction))
    by_layout = has_old_layouts(templates) or templates.is_copied("report.html.j2")
    word = WordJob(
        chapter.report,
        chapter.quarter,
        draft,
        drawn,
        house_template(materials),
        None if by_layout else document,
    )
    return LaidOut(document, templates, shared, word)


def documents(computed: Mapping[str, bytes], layout: LaidOut, folder: Folder, workers: Workers) -> Documents:
    output, chapter = layout.report(), layout.document.chapter
    jobs: dict[str, Callable[[], Any]] = {**layout.downloads(output, Store(folder.steps))}
    made = workers.run(
        jobs | {"site": partial(build_site, folder, layout.site_sources("report.pdf" in jobs))}
    )
    forget_oldest(folder.steps)
    downloads = {name: made[name].content for name in jobs}
    output = {**computed, **output, **downloads}
    output["summary.eml"] = summary_email(layout.document, layout.templates, output)
    for name in (CHAPTER, EMAIL_CHART, *layout.word.drawn):
        output.pop(name, None)
    write_files(folder.pages, downloads)
    warnings = [*dict.fromkeys(warning for name in jobs for warning in made[name].warnings)]
    return Documents(chapter, output, made["site"] | downloads, chapter.warnings + warnings)
