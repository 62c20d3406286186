"""Freezes an edition, and copies the published site to where readers are."""

import hashlib
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from reporter.commands.corrections import CORRECTIONS
from reporter.commands.deploy import check_destination, deploy
from reporter.commands.settle import settle_dates
from reporter.definition.basics import one_line
from reporter.definition.load import load_definition
from reporter.document.commentary import misnamed_folders
from reporter.document.parts import Chapter
from reporter.errors import Problem, UserError
from reporter.folder import Folder, Materials
from reporter.outputs.assets import logo_path
from reporter.outputs.documents import documents, lay_out
from reporter.outputs.pdf import missing_pango
from reporter.outputs.site import published_site, with_editions
from reporter.outputs.templates import Templates
from reporter.pipeline import Progress, compute, latest_quarter, parse_quarter, silent
from reporter.storage import cache
from reporter.storage.archive import GIT_RULES, MANIFEST, SUPERSEDED, Edition, Manifest, Version, editions
from reporter.storage.disk import read_files, replace_folders, reporting, working_in, write_files
from reporter.storage.listing import LISTING
from reporter.storage.results import Results
from reporter.toolkit.workers import Workers

_FIGURES_DIFFER = (
    "Some figures differ from the earlier version’s, as the data, the definition or a rule has changed."
)
_KEEP_LINE_ENDS = b"# These files are checked against their hashes, so Git must not convert them.\n* -text\n"


@dataclass(frozen=True)
class Published:
    """`chapter` is None where the edition existed already and only the site was copied."""

    edition: Edition
    chapter: Chapter | None
    warnings: list[str]


def publish(
    root: Path | str,
    quarter: str | None = None,
    to: Path | str | None = None,
    correction: str | None = None,
    workers: int = 1,
    progress: Progress = silent,
) -> Published:
    """Freezes the quarter under `data/editions/`, makes its outputs final, and copies the site `to` a folder.

    A published quarter is replaced only with the reason for a `correction`, and the earlier version is kept.
    """
    folder, quarter = Folder(Path(root)), parse_quarter(quarter)
    folder.require_definition()
    if correction is not None and not (correction := one_line(correction)):
        raise UserError(Problem("--correct", "", "The reason is empty.", "Say what the correction mends."))
    if to is not None:
        check_destination(folder, Path(to))
    with working_in(folder, progress), Workers(workers) as pool:
        chosen = quarter or latest_quarter(folder, pool, progress)
        edition = editions(folder.editions).get(chosen)
        if correction and not edition:
            raise UserError(Problem("--correct", "", f"{chosen} has not been published.", "Leave it out."))
        if correction or not edition:
            result = _freeze(folder, quarter, chosen, correction or "", pool, progress)
        elif to is not None:
            result = Published(
                edition, None, [f"{chosen} was copied as published. Later edits need --correct."]
            )
        else:
            fix = 'To replace it and keep the earlier one, add --correct "why". To copy the site, add --to.'
            raise UserError(Problem(f"data/editions/{chosen}", "", f"{chosen} is already published.", fix))
        if to is not None:
            progress("Copying the site")
            with reporting(result.warnings):
                deploy(public_site(folder), Path(to))
    return result


def public_site(folder: Folder, new: Mapping[str, Mapping[str, bytes]] | None = None) -> dict[str, bytes]:
    """The published editions alone, opening on the latest. `new` holds any that are not yet on disk."""
    sites = {
        name: published_site(edition)
        for name, edition in editions(folder.editions).items()
        if name not in (new or {})
    }
    every = {**sites, **(new or {})}
    return with_editions(every[max(every)], every, Templates(folder.templates))


def _freeze(
    folder: Folder, asked: str | None, quarter: str, correction: str, pool: Workers, progress: Progress
) -> Published:
    if problem := missing_pango():
        raise UserError(problem)
    earlier = editions(folder.editions).get(quarter)
    if earlier and (damage := earlier.damage()):
        raise UserError(*damage)
    settled = settle_dates(folder, quarter)
    source, inputs = _source_files(folder, quarter)
    with tempfile.TemporaryDirectory(dir=folder.work) as name:
        # The edition is computed from its own copies, so a file that is saved meanwhile cannot part the two.
        copy = Path(name)
        write_files(copy, source)
        definition_file = copy / "source/report.toml"
        stored = Materials(
            load_definition(definition_file),
            definition_file,
            {n: copy / path for n, path in inputs.items()},
            copy / "source/content",
        )
        computed = compute(folder, lambda: stored, asked, pool, progress)[1]
        now = Results.model_validate_json(computed["results.json"]).histories()
        recomputed = earlier and any(
            now.get(key) != was for key, was in earlier.results().histories().items()
        )
        correction += f" {_FIGURES_DIFFER}" if recomputed else ""
        progress("Laying out the final PDF, site and email")
        made = documents(
            computed, lay_out(computed, stored, folder, draft=False, correction=correction), folder, pool
        )
    if made.chapter.quarter != quarter:
        raise UserError(
            Problem("data", "", "The data changed while it was being published.", "Publish again.")
        )

    files = source | made.output | {f"site/{name}": content for name, content in made.site.items()}
    files[GIT_RULES] = _KEEP_LINE_ENDS
    previous = editions(folder.editions).get(made.chapter.compared_with or "")
    manifest = Manifest(
        quarter=quarter,
        version=earlier.manifest.version + 1 if earlier else 1,
        published=datetime.now(UTC).isoformat(timespec="seconds"),
        correction=correction,
        compared_with=(
            Version(quarter=previous.quarter, version=previous.manifest.version) if previous else None
        ),
        packages=cache.package_versions(),
        inputs=inputs,
        files={name: hashlib.sha256(content).hexdigest() for name, content in sorted(files.items())},
        rules=[each.name for each in CORRECTIONS],
    )
    files[MANIFEST] = manifest.model_dump_json(indent=1).encode("utf-8")
    files |= _superseded(earlier) if earlier else {}
    path = folder.editions / quarter
    # The edition goes last: if a locked file stops the swap, nothing is published.
    kept = replace_folders(
        {
            folder.output / quarter: made.output,
            folder.site: public_site(folder, {quarter: made.site}),
            path: files,
        },
        complete=[path],
    )
    return Published(
        Edition(path),
        made.chapter,
        made.warnings + settled + kept + ([_FIGURES_DIFFER] if recomputed else []),
    )


def _superseded(edition: Edition) -> dict[str, bytes]:
    """An edition's files at the paths that they have once it is corrected."""
    own = f"{SUPERSEDED}/{edition.manifest.version}/"
    files = {name: content for name, content in read_files(edition.path).items() if name != LISTING}
    return {name if name.startswith(f"{SUPERSEDED}/") else own + name: files[name] for name in files}


def _source_files(folder: Folder, quarter: str) -> tuple[dict[str, bytes], dict[str, str]]:
    """The definition, inputs, commentary and templates by path in the edition, and where each input went."""
    materials = folder.materials()
    if misnamed := misnamed_folders(materials.content, quarter):
        raise UserError(*misnamed)
    if materials.definition.report.logo:
        logo_path(materials, folder)
    files, inputs = {"source/report.toml": materials.definition_file.read_bytes()}, {}
    for number, (name, path) in enumerate(materials.files.items(), 1):
        copy = f"source/inputs/{path.name}"
        inputs[name] = (
            f"source/inputs/{number}/{path.name}" if copy.casefold() in map(str.casefold, files) else copy
        )
        if path.is_file():  # The computation reports a missing one, with any other mistakes.
            files[inputs[name]] = path.read_bytes()
    for origin, place in (
        (materials.content / quarter, f"content/{quarter}"),
        (folder.templates, "templates"),
    ):
        files |= {f"source/{place}/{name}": content for name, content in read_files(origin).items()}
    if folder.site_config.is_file():
        files["source/mkdocs.yml"] = folder.site_config.read_bytes()
    return files, inputs
