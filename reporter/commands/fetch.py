"""Downloads the series that have a `from`, and says what has changed in each."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from reporter.definition.lines import with_lines
from reporter.definition.links import fetched_name_problems
from reporter.definition.origin import record_file, saved_file
from reporter.definition.report import DEFINITION_FILE
from reporter.errors import Problem, Problems, UserError
from reporter.folder import Folder
from reporter.inputs.fetched.failures import FetchFailure, NoData
from reporter.inputs.fetched.saved import read_record, read_values, saved_files
from reporter.inputs.fetched.services import Download, Downloader
from reporter.pipeline import Progress, silent
from reporter.storage.disk import disk_errors, working_in, write_whole

_LEAST_KEPT = 0.9
"""Some series have a moving start, but a reply with less than this share of the saved values is a part."""


@dataclass(frozen=True)
class Update:
    """`revised` gives each period's old and new value. `first` is true where none had been saved."""

    name: str
    origin: str
    first: bool
    latest: str
    new: list[str]
    revised: dict[str, tuple[float, float]]
    removed: list[str]


@dataclass(frozen=True)
class Fetched:
    """`absent` names the optional series of which the service has nothing."""

    updates: list[Update]
    absent: list[str]
    problems: list[Problem]


def fetch(root: Path | str, progress: Progress = silent) -> Fetched:
    """A series that fails keeps its saved file, and is among the `problems`. The others are still fetched."""
    folder, problems = Folder(Path(root)), Problems()
    definition, data = folder.materials().definition, folder.definition_file.parent
    if unusable := fetched_name_problems(definition):
        raise UserError(*with_lines(unusable, folder.definition_file))
    wanted, updates, absent = definition.fetched(), [], []
    with working_in(folder, progress), Downloader(progress) as downloader:
        for number, (name, origin) in enumerate(wanted.items(), 1):
            progress(f"Fetching {name} from {origin} ({number} of {len(wanted)})")
            is_saved = (data / saved_file(name)).exists()
            try:
                with problems.collect(), disk_errors():
                    updates.append(_save(data, name, downloader.download(origin)))
            except FetchFailure as failure:
                if isinstance(failure, NoData) and definition.series[name].optional and not is_saved:
                    absent.append(name)
                    continue
                message = f"{origin}: {failure.message}{' The saved file is kept.' if is_saved else ''}"
                problems.add(Problem(DEFINITION_FILE, f"series.{name}", message, failure.fix))
    return Fetched(updates, absent, with_lines(problems.found, folder.definition_file))


def _save(data: Path, name: str, download: Download) -> Update:
    record, new = read_record(data / record_file(name)), download.values
    same_key = record is None or record.origin == download.origin
    old = (read_values(data / saved_file(name)) if same_key else None) or {}
    if record and old:
        _refuse_a_part(name, old, new)
    # The values go first: under an older record they show as edited or as another key's, never as sound.
    for file, content in saved_files(name, download.origin, download.url, new).items():
        write_whole(data / file, content)
    return Update(
        name,
        download.origin,
        first=not old,
        latest=max(new),
        new=[period for period in new if period not in old],
        revised={period: (old[period], now) for period, now in new.items() if old.get(period, now) != now},
        removed=[period for period in old if period not in new],
    )


def _refuse_a_part(name: str, old: Mapping[str, float], new: Mapping[str, float]) -> None:
    """A table that is cut at the end of a row looks whole, except beside the saved one."""
    if max(new) < max(old) or len(new) < _LEAST_KEPT * len(old):
        raise FetchFailure(
            f"The reply seems cut short: it has {len(new)} values up to {max(new)}, and the saved file "
            f"{len(old)} up to {max(old)}.",
            f"If the service has withdrawn the rest, delete data/{saved_file(name)} and fetch again.",
        )
