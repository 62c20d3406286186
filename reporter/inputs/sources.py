"""Reads every series that the definition names."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import pandas as pd

from reporter.definition.lines import lines_of
from reporter.definition.pruning import LeftOut
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.errors import Problem, Problems, UserError, did_you_mean
from reporter.folder import Materials
from reporter.inputs.aliases import make_aliases
from reporter.inputs.fetched.saved import Retrieval, retrieval
from reporter.inputs.files import FileReader, NoValues
from reporter.inputs.formulas.registry import Values
from reporter.toolkit.names import fold
from reporter.toolkit.periods import starting, trim, up_to

_NOT_FOUND = re.compile(r"(?:There is no|No sheet has a) (?:such )?(file|sheet|column|row)")


@dataclass(frozen=True)
class Sources:
    """The series by name, with banks under their aliases, and the mergers in the same terms.

    `fetched` is by series, and `default_dates` holds the dates that were chosen from the data, by place.
    """

    values: dict[str, Values]
    mergers: dict[str, str]
    aliases: dict[str, str]
    left_out: LeftOut = field(default_factory=LeftOut)
    fetched: dict[str, Retrieval] = field(default_factory=dict)
    default_dates: dict[str, str] = field(default_factory=dict)


def read_series(materials: Materials, problems: Problems) -> dict[str, Values]:
    """Each series as its file has it. One that cannot be read is left out, with its problems added.

    An optional series that has no value, or has yet to be fetched, is empty.
    """
    reader, values = FileReader(), {}
    first_met: dict[Problem, str] = {}
    for name, series in materials.definition.series.items():
        try:
            if series.file not in materials.files:
                message = "It has not been fetched."
                raise NoValues(Problem(DEFINITION_FILE, f"series.{name}", message, 'Run "fsr fetch".'))
            values[name] = reader.read(materials.files[series.file], series)
        except UserError as error:
            if series.optional and isinstance(error, NoValues):
                values[name] = pd.Series(index=pd.PeriodIndex([], freq="M"), dtype=float)
            else:
                first_met |= {problem: name for problem in error.problems if problem not in first_met}
    lines = lines_of(materials.definition_file) if first_met else {}
    problems.found += [_with_origin(problem, name, lines) for problem, name in first_met.items()]
    return values


def _with_origin(problem: Problem, name: str, lines: Mapping[str, int]) -> Problem:
    """Where a file, sheet or column is not found, the mistake may as well be in the definition."""
    if not (found := _NOT_FOUND.match(problem.message)) or f"series.{name}" not in lines:
        return problem
    line = lines.get(f"series.{name}.{found[1]}", lines[f"series.{name}"])
    return replace(problem, fix=f"{problem.fix} It is named in {DEFINITION_FILE}, line {line}.".strip())


def retrievals(materials: Materials, problems: Problems) -> dict[str, Retrieval]:
    """Where and when each saved series was fetched, for those that have a record."""
    found = {}
    for name in materials.definition.fetched():
        with problems.collect():
            if materials.definition.series[name].file in materials.files and (
                record := retrieval(materials, name)
            ):
                found[name] = record
    return found


def prepare(definition: Definition, raw: Mapping[str, Values], problems: Problems) -> Sources:
    """Applies each series' start and end, gives a unit one spelling in all panels, and puts aliases on."""
    raw = {name: data for name, data in raw.items() if name in definition.series}
    panels = {name: data for name, data in raw.items() if isinstance(data, pd.DataFrame)}
    spelling: dict[str, str] = {}
    for unit in (unit for panel in panels.values() for unit in panel):
        spelling.setdefault(fold(unit), " ".join(unit.split()))
    banks = {
        spelling[fold(unit)]
        for name, panel in panels.items()
        if not definition.series[name].public
        for unit in panel
    }
    aliases: dict[str, str] = {}
    if len(raw) == len(definition.series):
        for old, new in definition.mergers.items():
            for bank in (bank for bank in (old, new) if fold(bank) not in spelling):
                hint = did_you_mean(bank, spelling.values())
                problems.add(Problem(DEFINITION_FILE, f"mergers.{old}", f'No panel has "{bank}".', hint))
        with problems.collect():
            aliases = make_aliases(banks, definition.confidentiality)

    def shown(unit: str) -> str:
        spelt = spelling.get(fold(unit), unit)
        return aliases.get(spelt, spelt)

    values = {}
    for name, data in raw.items():
        series = definition.series[name]
        data = trim(starting(up_to(data, series.end) if series.end else data, series.start))
        values[name] = data.rename(columns=shown).sort_index(axis=1) if name in panels else data
    return Sources(values, {shown(old): shown(new) for old, new in definition.mergers.items()}, aliases)
