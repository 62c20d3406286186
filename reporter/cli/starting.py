"""The commands that make a report folder."""

from pathlib import Path
from typing import Annotated

import typer

from reporter.cli.terminal import say


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to make it.")],
    example: Annotated[str, typer.Option(help="jamaica (simulated) or united-states (real).")] = "jamaica",
    blank: Annotated[bool, typer.Option("--blank", help="An empty workbook in place of the data.")] = False,
) -> None:
    """Make a report folder. Never overwrites."""
    from reporter.commands.init import init

    init(folder, example, blank)
    step = (
        f"Fill in {folder / 'data' / 'inputs.xlsx'}, then run: fsr check" if blank else "Next, run: fsr build"
    )
    say(f'Made {folder}. {step} "{folder}"')
