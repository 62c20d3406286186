"""The commands that freeze an edition and check it."""

from pathlib import Path
from typing import Annotated

import typer

from reporter.cli.options import Directory, Jobs, Quarter, worker_count
from reporter.cli.terminal import progress, say, show_files, show_grades, warn


def publish(
    folder: Directory = Path(),
    quarter: Quarter = None,
    to: Annotated[Path | None, typer.Option(metavar="PATH", help="Copy the published site here.")] = None,
    correct: Annotated[
        str | None,
        typer.Option(metavar="REASON", help="Replace a published edition, and keep the earlier one."),
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Freeze the quarter's edition."""
    from reporter.commands.publish import publish

    with progress() as step:
        result = publish(folder, quarter, to, correct, worker_count(jobs), step)
    if result.chapter:
        show_grades(result.chapter)
        show_files(result.edition.path, folder / "site")
    if to:
        say(f"The published site is in {to}.")
    warn(result.warnings)


def verify(
    folder: Directory = Path(),
    quarter: Annotated[
        str | None, typer.Option(metavar="2026Q3", help="By default, the latest edition.")
    ] = None,
    jobs: Jobs = None,
) -> None:
    """Recompute a published edition from its stored inputs."""
    from reporter.commands.verify import verification

    with progress() as step:
        found = verification(folder, quarter, worker_count(jobs), step)
    edition = found.edition
    ending = ", but for those set by a rule that has been corrected since:" if found.corrected else "."
    say(
        f"{edition.quarter} holds: its {len(edition.manifest.files)} files are as published, and recomputing"
        f" gives the same numbers{ending}"
    )
    for rule in found.corrected:
        say(f"  {rule}")
