"""From a report's files to its data, cut at the report's quarter."""

from dataclasses import dataclass

import pandas as pd

from reporter.definition.load import cross_check
from reporter.errors import Problems
from reporter.folder import Materials
from reporter.inputs.aliases import without_names
from reporter.inputs.dataset import Dataset, formula_problems
from reporter.inputs.formulas.registry import Values
from reporter.inputs.quarter import default_quarter, require_data_for
from reporter.inputs.sources import prepare, read_series


@dataclass(frozen=True)
class Loaded:
    """`raw` holds the series as their files have them."""

    raw: dict[str, Values]
    data: Dataset


def load(materials: Materials, quarter: str | None, problems: Problems) -> Loaded:
    """Reads all that can be read, and adds every mistake to `problems`."""
    problems.found += cross_check(materials.definition) + formula_problems(materials.definition)
    raw = read_series(materials, problems)
    sources = prepare(materials.definition, raw, problems)
    data = Dataset(without_names(materials.definition, sources.aliases), sources)
    with problems.collect():
        if quarter:
            if len(raw) == len(materials.definition.series):
                require_data_for(data, pd.Period(quarter, "Q"))
            data = Dataset(data.definition, sources, pd.Period(quarter, "Q"))
        elif raw:
            data = Dataset(data.definition, sources, default_quarter(data))
    return Loaded(raw, data)
