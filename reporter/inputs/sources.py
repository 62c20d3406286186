"""Reads every series that the definition names."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.errors import Problem, Problems, did_you_mean
from reporter.folder import Materials
from reporter.inputs.aliases import make_aliases
from reporter.inputs.files import FileReader
from reporter.inputs.formulas.registry import Values
from reporter.toolkit.names import fold
from reporter.toolkit.periods import starting, trim, up_to


@dataclass(frozen=True)
class Sources:
    """The series by name, with banks under their aliases, and the mergers in the same terms."""

    values: dict[str, Values]
    mergers: dict[str, str]
    aliases: dict[str, str]


def read_series(materials: Materials, problems: Problems) -> dict[str, Values]:
    """Each series as its file has it. One that cannot be read is left out, with its problems added."""
    reader, values = FileReader(), {}
    for name, series in materials.definition.series.items():
        with problems.collect():
            values[name] = reader.read(materials.files[series.file], series)
    return values


def prepare(definition: Definition, raw: Mapping[str, Values], problems: Problems) -> Sources:
    """Applies each series' start and end, gives a unit one spelling in all panels, and puts aliases on."""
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
        for bank in {*definition.mergers, *definition.mergers.values()}:
            if fold(bank) not in spelling:
                hint = did_you_mean(bank, spelling.values())
                problems.add(Problem(DEFINITION_FILE, "mergers", f'No panel has "{bank}".', hint))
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
