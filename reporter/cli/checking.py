"""`fsr check`."""

from pathlib import Path
from typing import Annotated

import typer

from reporter.cli.options import Directory, Quarter
from reporter.cli.terminal import say, warn
from reporter.errors import UserError


def check(
    folder: Directory = Path(),
    quarter: Quarter = None,
    aliases: Annotated[bool, typer.Option("--aliases", help="List each bank's alias.")] = False,
) -> None:
    """List every problem in the definition and the data."""
    from reporter.commands.checkup import checkup

    result = checkup(folder, quarter)
    warn(result.warnings)
    if result.checked is None:
        raise UserError(*result.problems)
    warn(f"{name} is not yet available. {why}" for name, why in result.checked.indices.unavailable.items())
    for bank, alias in result.checked.data.sources.aliases.items() if aliases else []:
        say(f"{alias}: {bank}")
    say(f"No problems. {len(result.checked.raw)} series are ready for {result.checked.quarter}.")
