"""Makes a report folder for a country from public data."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from reporter.analysis import Checked, check
from reporter.commands.contents import Prospect, contents
from reporter.commands.new_folder import refuse_to_overwrite, write_folder
from reporter.definition.report import DEFINITION_FILE
from reporter.errors import Problem, UserError
from reporter.examples.starter.countries import Country, find_country
from reporter.examples.starter.search import Search, search
from reporter.examples.starter.writing import starter_files
from reporter.folder import Folder
from reporter.inputs.fetched.failures import NoNetwork
from reporter.pipeline import Progress, silent
from reporter.storage.disk import write_files

_INSTEAD = 'To start from your own data, run "fsr init" with --blank.'


@dataclass(frozen=True)
class Started:
    country: Country
    files: list[str]
    search: Search
    quarter: str
    contents: Prospect


def start(root: Path | str, country: str, progress: Progress = silent) -> Started:
    """Writes nothing unless it has a definition that passes `fsr check` with at least one index."""
    root, chosen = Path(root), find_country(country)
    refuse_to_overwrite(root, [DEFINITION_FILE])
    result = search(chosen, progress)
    progress("Checking the definition")
    # A series can be long and recent, and still be one that an index cannot use.
    for unusable in (None, *reversed(result.found)) if result.found else ():
        found = {name: each for name, each in result.found.items() if name != unusable}
        files = starter_files(chosen, found)
        if checked := _tried(files):
            if unusable:
                result.passed_over[unusable] = "an index cannot be computed with it"
            result.found = found
            made = contents(checked, checked.data.definition)
            return Started(chosen, write_folder(root, files), result, str(checked.quarter), made)
    raise UserError(*_why_not(chosen, result))


def _tried(files: Mapping[str, bytes]) -> Checked | None:
    with tempfile.TemporaryDirectory() as scratch:
        write_files(Path(scratch), files)
        try:
            checked = check(Folder(Path(scratch)).materials())
        except UserError:
            return None
    return checked if checked.gauges else None


def _why_not(country: Country, result: Search) -> list[Problem]:
    failures = [Problem(service, "", each.message, each.fix) for service, each in result.failures.items()]
    if all(isinstance(each, NoNetwork) for each in result.failures.values()) and not result.answered:
        message = "There is no network connection to the data services, and nothing was written."
        return [Problem("--country", "", message, f"{failures[0].fix} {_INSTEAD}")]
    if not result.answered:
        message = "No data service gave a usable reply, and nothing was written."
    else:
        message = f"Too few long and recent series were found for {country.name}, and nothing was written."
    return [Problem("--country", "", message, _INSTEAD), *failures]
