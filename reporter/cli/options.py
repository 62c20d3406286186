"""The arguments that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

Directory = Annotated[
    Path, typer.Argument(metavar="[DIR]", help="The report's folder.", show_default="the current one")
]
Quarter = Annotated[
    str | None,
    typer.Option(metavar="2026Q3", help="By default, the last that the market data covers in full."),
]
Jobs = Annotated[
    int | None, typer.Option(min=1, max=32, help="Processes to use. By default, one for each core, up to 4.")
]


def worker_count(jobs: int | None) -> int:
    from reporter.toolkit.workers import available_cores, relax_garbage_collection

    relax_garbage_collection()
    return jobs or available_cores()
