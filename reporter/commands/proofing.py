"""The mistakes in a report's commentary, templates and `mkdocs.yml`, found without writing any output."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from jinja2 import Environment, TemplateSyntaxError

from reporter.definition.toml_file import read_text
from reporter.document.commentary import misnamed_folders
from reporter.errors import Problem, Problems, UserError
from reporter.folder import Folder, Materials
from reporter.outputs.documents import lay_out
from reporter.outputs.email import summary_email
from reporter.outputs.site import build_site
from reporter.pipeline import Progress, compute
from reporter.storage.disk import working_in
from reporter.toolkit.bundle import bundled
from reporter.toolkit.workers import Workers


@dataclass(frozen=True)
class _Scratch(Folder):
    """The report's folder with its work done elsewhere."""

    elsewhere: Path

    @property
    def work(self) -> Path:
        return self.elsewhere


def syntax_problems(folder: Folder, quarter: str | None) -> list[Problem]:
    """What can be told with no results. Without a `quarter`, the latest commentary is read."""
    problems, content = Problems(), folder.root / "content"
    quarter = quarter or max((path.name for path in content.glob("[12]???Q[1-4]")), default="")
    problems.found += misnamed_folders(content, quarter) if quarter else []
    for path in [
        *(_commentary(content, quarter) if quarter else []),
        *sorted(folder.templates.rglob("*.j2")),
    ]:
        with problems.collect():
            _parse(path, path.relative_to(folder.root).as_posix())
    config = folder.site_config
    if config.is_file() and config.read_bytes() != (bundled() / "mkdocs.yml").read_bytes():
        with problems.collect(), tempfile.TemporaryDirectory() as scratch:
            build_site(_Scratch(folder.root, Path(scratch)), {"index.md": b""})
    return problems.found


def layout_problems(
    folder: Folder, materials: Materials, asked: str | None, quarter: str, workers: int, progress: Progress
) -> list[Problem]:
    """Commentary and templates quote results, so these are computed. The next build finds them cached."""
    problems = Problems()
    if any(_commentary(materials.content, quarter)) or any(folder.templates.rglob("*.j2")):
        with problems.collect(), working_in(folder, progress), Workers(workers) as pool:
            computed = compute(folder, folder.materials, asked, pool, progress)[1]
            layout = lay_out(computed, materials, folder, draft=True)
            layout.site_sources(has_pdf=False)
            summary_email(layout.document, layout.templates, {**computed, **layout.report()})
    return problems.found


def _commentary(content: Path, quarter: str) -> Iterator[Path]:
    for path in sorted((content / quarter).glob("*")):
        if path.name[0] not in ".~#" and path.name.lower().endswith((".md", ".md.txt")):
            yield path


def _parse(path: Path, shown: str) -> None:
    try:
        Environment().parse(read_text(path, shown))
    except TemplateSyntaxError as error:
        message = (error.message or "").rstrip(".")
        fix = "Check the braces and the names inside them."
        raise UserError(
            Problem(shown, f"line {error.lineno}", f"{message[:1].upper()}{message[1:]}.", fix)
        ) from None
