"""Checks a published edition: its files against their hashes, and its numbers against a new computation."""

import io
import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from reporter.analysis import analyse, check
from reporter.commands.corrections import CORRECTIONS
from reporter.definition.own_terms import read_terms
from reporter.errors import Problem, UserError, did_you_mean
from reporter.folder import Folder
from reporter.outputs.computed import number_files
from reporter.outputs.summary import results
from reporter.outputs.tables import data_tables
from reporter.pipeline import Progress, parse_quarter, silent
from reporter.storage import cache
from reporter.storage.archive import GIT_RULES, MANIFEST, RESTORE, SUPERSEDED, Edition, editions
from reporter.storage.disk import files_in, working_in
from reporter.storage.listing import LISTING
from reporter.toolkit.terms import use_terms
from reporter.toolkit.workers import Workers

TOLERANCE = 1e-6
"""Another processor rounds differently, and an optimiser carries that into about the seventh digit."""


@dataclass(frozen=True)
class Verified:
    """`corrected` are the rules, corrected since, by which some of its numbers would now differ."""

    edition: Edition
    corrected: list[str]


def verify(
    root: Path | str, quarter: str | None = None, workers: int = 1, progress: Progress = silent
) -> Edition:
    """The edition, by default the latest, if it holds. Otherwise raises `UserError` with every difference."""
    return verification(root, quarter, workers, progress).edition


def verification(root: Path | str, quarter: str | None, workers: int, progress: Progress) -> Verified:
    folder, quarter = Folder(Path(root)), parse_quarter(quarter)
    folder.require_definition()
    with working_in(folder, progress), Workers(workers) as pool:
        published = editions(folder.editions)
        if (edition := published.get(quarter or max(published, default=""))) is None:
            fix = did_you_mean(quarter or "", published) or 'Publish one with "fsr publish".'
            raise UserError(
                Problem(
                    "data/editions", "", f"There is no edition{f' for {quarter}' if quarter else ''}.", fix
                )
            )
        problems = [
            problem for version in edition.versions() for problem in (*version.damage(), *_strays(version))
        ]
        use_terms(read_terms(edition.path / "source/templates"))
        pool.start(["reporter.analysis"])
        progress(f"Recomputing {edition.quarter} from its stored inputs")
        try:
            analysis = analyse(
                check(edition.materials(), edition.quarter),
                _compared_with(edition, published),
                pool,
                progress,
            )
        except UserError as error:
            raise UserError(*problems, *error.problems) from None
        since, corrected = [each for each in CORRECTIONS if each.name not in edition.manifest.rules], []
        for name, content in number_files(results(analysis), data_tables(analysis)).items():
            if name in edition.manifest.files and (edition.path / name).is_file():
                wrong = []
                for place, message in _differences(name, (edition.path / name).read_bytes(), content):
                    if rule := next((c.rule for c in since if c.explains(analysis, name, place)), None):
                        corrected.append(rule)
                    else:
                        wrong.append((place, message))
                if wrong:
                    more = f" {len(wrong) - 1} more values differ." if wrong[1:] else ""
                    place, message = wrong[0]
                    problems.append(Problem(edition.shown(name), place, message + more, _advice(edition)))
    if problems:
        raise UserError(*problems)
    return Verified(edition, list(dict.fromkeys(corrected)))


def _strays(edition: Edition) -> Iterator[Problem]:
    for name in files_in(edition.path):
        known = (
            name in edition.manifest.files
            or name in (MANIFEST, LISTING, GIT_RULES)
            or name.startswith(f"{SUPERSEDED}/")
        )
        if not known:
            yield Problem(
                edition.shown(name), "", "The file was not part of the edition.", "Move it elsewhere."
            )


def _compared_with(edition: Edition, published: dict[str, Edition]) -> Edition | None:
    """The version that this edition was compared with, though it may since have been corrected."""
    if (wanted := edition.manifest.compared_with) is None:
        return None
    versions = published[wanted.quarter].versions() if wanted.quarter in published else []
    if len(versions) < wanted.version:
        message = f"{edition.quarter} was compared with this edition, which is missing."
        raise UserError(Problem(f"data/editions/{wanted.quarter}", "", message, RESTORE))
    return versions[wanted.version - 1]


def _advice(edition: Edition) -> str:
    now = cache.package_versions()
    changed = [
        f"{name} {version}" for name, version in edition.manifest.packages.items() if now.get(name) != version
    ]
    return (
        f"It was published with {', '.join(changed)}; install those and verify again." if changed else RESTORE
    )


def _differences(name: str, stored: bytes, fresh: bytes) -> Iterator[tuple[str, str]]:
    """Whatever a later version adds is no difference."""
    try:
        if name.endswith(".json"):
            found = list(_compare(json.loads(stored), json.loads(fresh), ""))
        else:
            found = list(_compare(_cells(stored), _cells(fresh), ""))
    except (ValueError, KeyError):
        yield "", "The file cannot be read."
        return
    for place, was, now in found:
        yield place.strip(" ."), f"It holds {was}, but recomputing gives {now}."


def _cells(content: bytes) -> dict[Any, Any]:
    """By column and then by period. Rows that share a period are told apart by their order."""
    table = pd.read_csv(io.BytesIO(content), index_col=0)
    earlier = table.groupby(level=0, dropna=False).cumcount()
    rows = [f"{period} (row {n + 1})" if n else str(period) for period, n in earlier.items()]
    return table.set_axis(rows).to_dict()


def _compare(was: Any, now: Any, place: str) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(was, dict) and isinstance(now, dict):
        for key in (
            was.keys() - {"reason", "note", "name"} if place.startswith((".grades", ".models")) else was
        ):
            yield from _compare(was[key], now.get(key), f"{place}.{key}")
    elif isinstance(was, list) and isinstance(now, list) and all(isinstance(row, dict) for row in was + now):
        yield from _compare({row["id"]: row for row in was}, {row["id"]: row for row in now}, place)
    elif isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        yield from _compare(dict(enumerate(was)), dict(enumerate(now)), place)
    elif isinstance(was, int | float) and isinstance(now, int | float):
        if not np.isclose(was, now, rtol=TOLERANCE, atol=TOLERANCE, equal_nan=True):
            yield place, was, now
    elif was != now:
        yield place, str(was)[:60], str(now)[:60]
