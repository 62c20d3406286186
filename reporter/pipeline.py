"""A build, from the files to the outputs. The heavy libraries are imported only if the cache cannot serve."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from reporter.chapter.contents import Contents
from reporter.definition.basics import QUARTER_PATTERN
from reporter.definition.lines import definition_lines
from reporter.document.parts import Chapter
from reporter.errors import Problem, UserError
from reporter.folder import Folder, Materials
from reporter.outputs.documents import documents, lay_out
from reporter.outputs.pdf import missing_pango
from reporter.outputs.site import published_site, with_editions
from reporter.storage import cache
from reporter.storage.archive import edition_before, editions
from reporter.storage.disk import replace_folders, working_in
from reporter.storage.steps import Store
from reporter.toolkit.workers import Workers

Progress = Callable[[str], None]


def silent(step: str) -> None:
    """Shows no progress."""


@dataclass(frozen=True)
class Built:
    chapter: Chapter
    output: Path
    site: Path
    warnings: list[str]


def build(
    root: Path | str, quarter: str | None = None, workers: int = 1, progress: Progress = silent
) -> Built:
    """Writes the draft to `output/<quarter>/` and `site/`. On a `UserError`, earlier outputs are kept.

    The exception is a missing Pango, which is raised after everything but the PDF has been written.
    With more than one worker, call this under `if __name__ == "__main__":`.
    """
    folder, quarter = Folder(Path(root)), parse_quarter(quarter)
    folder.require_definition()
    with definition_lines(folder.definition_file), working_in(folder, progress), Workers(workers) as pool:
        materials, computed = compute(folder, folder.materials, quarter, pool, progress)
        progress("Laying out the PDF, the site and the email")
        pool.start(["mkdocs.commands.build", "reporter.outputs.site"])
        layout = lay_out(computed, materials, folder, draft=True)
        made = documents(computed, layout, folder, pool)
        published = {name: published_site(edition) for name, edition in editions(folder.editions).items()}
        output = folder.output / made.chapter.quarter
        kept = replace_folders(
            {output: made.output, folder.site: with_editions(made.site, published, layout.templates)}
        )
    if problem := missing_pango():
        raise UserError(Problem(str(output), "", "Everything but the PDF was written."), problem)
    warnings = made.warnings + kept
    if made.chapter.quarter in published:
        warnings.append(
            f"{made.chapter.quarter} is already published. This is a draft; the edition has not changed."
        )
    return Built(made.chapter, output, folder.site, warnings)


def compute(
    folder: Folder, read: Callable[[], Materials], quarter: str | None, pool: Workers, progress: Progress
) -> tuple[Materials, dict[str, bytes]]:
    """The numbers, the charts and the chapter's facts: from the cache, or computed and then stored in it."""
    materials = read()
    entry = cache.key(materials, quarter)
    if files := cache.load(folder, materials, entry):
        progress("The data and the definition are unchanged, so the results are reused")
        return materials, files

    progress("Reading the data and computing the indices")
    pool.start(["reporter.outputs.computed"])
    from reporter.analysis import analyse, check
    from reporter.outputs.computed import computed_files

    checked, store = check(materials, quarter), Store(folder.steps)
    rests_on = cache.context(folder, materials, str(checked.quarter))
    analysis = analyse(checked, edition_before(folder.editions, checked.quarter), pool, progress, store)
    progress("Drawing the charts")
    files = computed_files(analysis, pool, store)
    # A file that was saved meanwhile would leave results stored under the wrong key.
    if (now := read()).definition == materials.definition and cache.key(now, quarter) == entry:
        cache.store(folder, entry, str(checked.quarter), rests_on, files)
    return materials, files


def latest_quarter(folder: Folder, pool: Workers, progress: Progress) -> str:
    """The quarter that a build would choose."""
    computed = compute(folder, folder.materials, None, pool, progress)[1]
    return Contents.model_validate_json(computed[cache.CHAPTER]).quarter


def parse_quarter(text: str | None) -> str | None:
    if text is None:
        return None
    if not re.fullmatch(QUARTER_PATTERN, quarter := re.sub(r"[ -]", "", text).upper()):
        raise UserError(Problem("--quarter", "", f'"{text}" is not a quarter.', "Write it like 2026Q3."))
    return quarter
