"""`fsr check`."""

from collections import Counter
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reporter.cli.options import Directory, Jobs, Quarter, worker_count
from reporter.cli.terminal import progress, say, warn
from reporter.errors import UserError

if TYPE_CHECKING:
    from reporter.commands.contents import Addition, Prospect
    from reporter.definition.pruning import LeftOut
    from reporter.definition.report import SeriesSettings

_MOST_CAUSES, _MOST_NAMED = 4, 20
_COUNTED = {
    "indicator": "indicator",
    "model": "model",
    "driver": "model input",
    "formula": "optional formula",
}


def check(
    folder: Directory = Path(),
    quarter: Quarter = None,
    aliases: Annotated[bool, typer.Option("--aliases", help="List each bank's alias.")] = False,
    jobs: Jobs = None,
) -> None:
    """List every problem, and what the report will contain."""
    from reporter.commands.checkup import checkup

    with progress() as step:
        result = checkup(folder, quarter, worker_count(jobs), step)
    warn(result.warnings)
    if (checked := result.checked) is None or result.contents is None:
        raise UserError(*result.problems)
    for bank, alias in checked.data.sources.aliases.items() if aliases else []:
        say(f"{alias}: {bank}")
    _show_left_out(checked.data.left_out)
    for place, month in checked.data.sources.default_dates.items():
        say(f"{place} is {month}, by default. The first edition will keep it there.")
    say(f"No problems. {len(checked.raw)} series are ready for {checked.quarter}.")
    show_contents(result.contents)
    if best := result.contents.best:
        say(_advice(best, checked.data.left_out.series))


def show_contents(contents: "Prospect") -> None:
    say("\nThe report will contain:", "bold")
    lacking = f" (none on {_listing(contents.no_verdict, 'or')})" if contents.no_verdict else ""
    say(f"  Verdicts: {_listing(contents.verdicts)}{lacking}" if contents.verdicts else "  No verdict")
    say(f"  Indices: {'; '.join(contents.indices)}" if contents.indices else "  No index yet")
    if contents.stress_test:
        say("  A stress test of the banks")
    if contents.models:
        say(f"  Models, where the data supports them: {', '.join(contents.models)}")


def _show_left_out(left_out: "LeftOut") -> None:
    if not left_out.series:
        return
    if len(left_out.series) > _MOST_NAMED:
        say(f"{len(left_out.series)} optional series have no values.")
    else:
        say(f"Optional series with no values: {', '.join(left_out.series)}.")
    if unfetched := [name for name, series in left_out.series.items() if series.origin]:
        say(f'"fsr fetch" may bring {_listing(unfetched)}.')
    if left_out.places:
        say("Left out for want of them:", "bold")
    for each in left_out.outermost:
        more = len(each.lacks) - _MOST_CAUSES
        causes = _listing([*each.lacks[:_MOST_CAUSES], f"{more} more"] if more > 1 else each.lacks)
        label = "" if each.place.endswith(each.label) else f" ({each.label})"
        say(f"  {each.place}{label} lacks {causes}")


def _advice(best: "Addition", absent: Mapping[str, "SeriesSettings"]) -> str:
    names = [f"{name} ({absent[name].label})" if absent[name].label else name for name in best.series]
    gains = [f"a verdict on {name}" for name in best.verdicts]
    gains += [f"[{each.place}]" for each in best.places if each.kind in ("index", "table")]
    counts = Counter(_COUNTED[each.kind] for each in best.places if each.kind in _COUNTED)
    gains += [f"{count} {noun}{'s' if count > 1 else ''}" for noun, count in counts.items()]
    return f"{_listing(names)} would add most: {_listing(gains)}."


def _listing(items: Iterable[str], word: str = "and") -> str:
    *most, last = items
    return f"{', '.join(most)} {word} {last}" if most else last
