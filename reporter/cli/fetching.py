"""`fsr fetch`."""

from pathlib import Path
from typing import TYPE_CHECKING

from reporter.cli.options import Directory
from reporter.cli.terminal import progress, say
from reporter.errors import UserError

if TYPE_CHECKING:
    from reporter.commands.fetch import Update

_MOST_LISTED = 5


def fetch(folder: Directory = Path()) -> None:
    """Download the series that come from public data services."""
    from reporter.commands.fetch import fetch

    with progress() as step:
        result = fetch(folder, step)
    for update in result.updates:
        _show(update)
    for name in result.absent:
        say(f"{name}: the service has no data. It is optional, so whatever needs it is left out.", "yellow")
    if result.problems:
        raise UserError(*result.problems)
    if not result.updates and not result.absent:
        say('No series is fetched. To add one, write under [series]: oil = { from = "fred:DCOILWTICO" }')


def _show(update: "Update") -> None:
    from reporter.inputs.fetched.saved import as_text

    changes = [
        *([_periods(update.new, "" if update.first else "new ")] if update.new else []),
        *([_count(len(update.revised), "revised value")] if update.revised else []),
        *([_periods(update.removed, "withdrawn ")] if update.removed else []),
    ]
    say(f"{update.name}: {'; '.join(changes) or f'unchanged, up to {update.latest}'}.")
    for period, (old, new) in list(update.revised.items())[-_MOST_LISTED:]:
        say(f"  {period}: was {as_text(old)}, now {as_text(new)}")
    if len(update.revised) > _MOST_LISTED:
        say(f"  and {len(update.revised) - _MOST_LISTED} earlier, back to {next(iter(update.revised))}")


def _periods(periods: list[str], kind: str) -> str:
    which = ", ".join(periods) if len(periods) <= _MOST_LISTED else f"{periods[0]} to {periods[-1]}"
    return f"{_count(len(periods), f'{kind}period')} ({which})"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
