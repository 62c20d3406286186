"""The warnings about a report's data files and settings, which `check` and `build` both give."""

from collections.abc import Collection, Iterator, Mapping

import pandas as pd

from reporter.definition.report import DEFINITION_FILE, UNNAMED_COUNTRY, Definition
from reporter.errors import Problem
from reporter.inputs.dataset import Dataset
from reporter.inputs.formulas.registry import Values
from reporter.inputs.quarter import holding_back
from reporter.inputs.slips import find_slips
from reporter.toolkit.names import fold
from reporter.toolkit.periods import starting, up_to


def slips_in_files(
    definition: Definition, raw: Mapping[str, Values], quarter: pd.Period | None, told: Collection[str] = ()
) -> Iterator[Problem]:
    """A unit that leaves its panels is named once, unless it has merged or is among those already `told`."""
    gone = {fold(unit) for unit in (*definition.mergers, *told)}
    for name, values in raw.items():
        series = definition.series[name]
        values = starting(up_to(values, series.end) if series.end else values, series.start)
        for slip in find_slips(values, None if series.end else quarter) if len(values) else []:
            if slip.kind == "left_behind":
                if fold(slip.unit) in gone:
                    continue
                gone.add(fold(slip.unit))
            yield Problem(series.file, f'column "{series.column or name}", {slip.place}', slip.message)


def unnamed(definition: Definition) -> Iterator[Problem]:
    if definition.report.country == UNNAMED_COUNTRY:
        yield Problem(DEFINITION_FILE, "report.country", "The report has no country’s name yet.", "Give it.")


def source_doubts(data: Dataset) -> Iterator[Problem]:
    sources, secrecy = data.sources, data.definition.confidentiality
    for name in (name for name, retrieval in sources.fetched.items() if retrieval.edited):
        fix = '"fsr fetch" will overwrite it. To keep your changes, move it and give the series a "file".'
        yield Problem(data.definition.series[name].file, "", "It has been changed since it was fetched.", fix)
    if not secrecy.key and set(sources.aliases.values()) - set(secrecy.names.values()):
        message = "With no key, anyone who has fsr can match an alias to a bank’s name."
        yield Problem(DEFINITION_FILE, "confidentiality.key", message, "Set it to a long secret phrase.")


def held_back(data: Dataset) -> Iterator[Problem]:
    for name, end in holding_back(data, data.quarter).items():
        message = f"It ends in {end}, which holds the report at {data.quarter}. Other series run later."
        yield Problem(DEFINITION_FILE, f"series.{name}", message, "Add its newer values, or do without it.")
