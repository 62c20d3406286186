"""The site: Markdown pages built by MkDocs from the report's `mkdocs.yml`, and past editions."""

import json
import os
import re
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, TemplateError

from reporter.document.blocks import Document
from reporter.document.escaping import as_markdown_text
from reporter.document.text import Target
from reporter.errors import Problem, UserError
from reporter.folder import Folder
from reporter.outputs.logs import logged_errors
from reporter.outputs.pages import context_of, markdown_of
from reporter.outputs.templates import Compiled, Templates
from reporter.storage.archive import Edition
from reporter.storage.disk import read_files, write_files
from reporter.toolkit.bundle import bundled

_THEME = Compiled()
_EDITIONS_PAGE = "99-editions"
_EDITIONS_MARK = b"<!--editions-->"


def site_sources(document: Document, templates: Templates, has_pdf: bool) -> dict[str, bytes]:
    """The Markdown, and the assets that the PDF has no use for."""
    names, context = document.chapter.pages, context_of(document)

    def address(target: Target) -> str:
        return f"{names[target.section]}.html" + (f"#{target.anchor}" if target.count else "")

    banner = templates.render(
        "banner.md.j2", has_pdf=has_pdf, has_annex="annex" in document.volumes(), **context
    )
    files: dict[str, str] = {}
    for page in document.pages:
        name, text = (
            f"{names[page.section.id]}.md",
            document.linked(markdown_of(document, page, templates), address),
        )
        if name in files:
            files[name] += "\n\n" + re.sub(r"(?m)^#", "##", text)
        else:
            # The page starts with a banner, so MkDocs would not find its title by itself.
            title = as_markdown_text(
                f"{page.number}: {page.section.title}" if page.section.annex else page.section.title
            )
            files[name] = f"---\ntitle: {json.dumps(str(title), ensure_ascii=False)}\n---\n\n{banner}\n{text}"
    editions = templates.render("editions.md.j2", **context)
    heading = json.dumps(editions.partition("\n")[0].lstrip("# "), ensure_ascii=False)
    files[f"{_EDITIONS_PAGE}.md"] = f"---\ntitle: {heading}\n---\n\n{banner}\n{editions}"
    files["assets/site.css"] = templates.render("styles/site.css.j2", **context)
    files["assets/site.js"] = templates.text("site.js")
    return {name: text.encode("utf-8") for name, text in files.items()}


def build_site(folder: Folder, sources: Mapping[str, bytes]) -> dict[str, bytes]:
    """Runs MkDocs. The sources stay in the work folder, where `mkdocs` or `zensical` can build them too."""
    os.environ.setdefault("NO_MKDOCS_2_WARNING", "1")
    from mkdocs.commands.build import build
    from mkdocs.config import load_config
    from mkdocs.exceptions import MkDocsException

    shutil.rmtree(folder.pages, ignore_errors=True)
    write_files(folder.pages, sources)
    path = folder.site_config if folder.site_config.is_file() else bundled() / "mkdocs.yml"
    with logged_errors("mkdocs") as errors, tempfile.TemporaryDirectory(dir=folder.work) as built:
        try:
            config = load_config(
                str(path),
                docs_dir=str(folder.pages.resolve()),
                site_dir=str(Path(built).resolve()),
                use_directory_urls=False,
            )
            if "assets/chapter.css" not in config.extra_css:
                raise MkDocsException(
                    "It lacks the report’s styles; start from the one that fsr init writes."
                )
            _keep_compiled(config.theme)
            config.plugins.on_startup(command="build", dirty=False)
            build(config)
            config.plugins.on_shutdown()
        except (MkDocsException, TemplateError) as error:
            message = " ".join(" ".join(errors or [str(error)]).split())
            raise UserError(
                Problem("mkdocs.yml", "", message, "Mend it, or delete it to use the packaged one.")
            ) from None
        files = read_files(Path(built))
    english = config.theme.get("language", "en") == "en"
    return {name: content for name, content in files.items() if _needed(name, english)}


def with_editions(
    front: Mapping[str, bytes], published: Mapping[str, Mapping[str, bytes]], templates: Templates
) -> dict[str, bytes]:
    """`front` opens the site, and the rest go under `editions/`. Only their lists of editions change."""
    files = {}
    for prefix, site in {
        "": front,
        **{f"editions/{quarter}/": site for quarter, site in published.items()},
    }.items():
        links = templates.render(
            "edition_list.html.j2", quarters=sorted(published, reverse=True), root="../../" if prefix else ""
        )
        for name, content in site.items():
            files[prefix + name] = (
                content.replace(_EDITIONS_MARK, links.encode("utf-8"))
                if name == f"{_EDITIONS_PAGE}.html"
                else content
            )
    return files


def published_site(edition: Edition) -> dict[str, bytes]:
    """Raises `UserError` if a page is not as it was published."""
    names = [name for name in edition.manifest.files if name.startswith("site/")]
    return {name.removeprefix("site/"): edition.read(name) for name in names}


def _keep_compiled(theme: Any) -> None:
    """MkDocs compiles its theme afresh for every build, which would be half of a preview's wait."""

    def environment() -> Environment:
        made = afresh()
        made.bytecode_cache = _THEME
        return made

    afresh, theme.get_env = theme.get_env, environment


def _needed(name: str, english: bool) -> bool:
    """Every edition keeps a copy of the site, so it is worth leaving out what no reader loads."""
    return not (name.endswith((".map", ".gz")) or name == "404.html" or (english and "/lunr/" in name))
