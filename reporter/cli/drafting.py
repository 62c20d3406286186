"""The commands that make a draft."""

from pathlib import Path
from typing import Annotated

import typer

from reporter.cli.options import Directory, Jobs, Quarter, worker_count
from reporter.cli.terminal import progress, say, show_files, show_grades, warn


def build(folder: Directory = Path(), quarter: Quarter = None, jobs: Jobs = None) -> None:
    """Build the draft PDF, site, email and workbook."""
    from reporter.pipeline import build

    with progress() as step:
        built = build(folder, quarter, worker_count(jobs), step)
    show_grades(built.chapter)
    show_files(built.output, built.site)
    warn(built.warnings)


def serve(
    folder: Directory = Path(),
    quarter: Quarter = None,
    port: Annotated[int, typer.Option(help="0 picks a free one.")] = 8000,
    jobs: Jobs = None,
) -> None:
    """Preview the site on this computer, refreshed on save."""
    from reporter.commands.serve import Preview

    preview = Preview(folder, quarter, port, worker_count(jobs), say)
    say(f"Open {preview.url} in a browser. Press Ctrl-C to stop.")
    try:
        preview.run()
    except KeyboardInterrupt:
        say("Stopped.")


def template(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Without one, they are listed.")
    ] = None,
    folder: Directory = Path(),
) -> None:
    """Copy a template into the report's folder, to change its words or design."""
    from reporter.commands.template import copy_template, packaged_templates

    if name:
        say(f"Edit {copy_template(folder, name)}. It now takes the place of the packaged one.")
        return
    for short, path in packaged_templates().items():
        say(f"{short:<28}templates/{path}")
    say("\nThose in chapter/ hold the words. To copy one: fsr template overview")
