"""The methods annex: the settings and the samples that this edition really used."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.verdicts.credit import YARDSTICKS, CrisisRecord
from reporter.chapter.facts.sources import stand_ins
from reporter.definition.basics import Formula
from reporter.indices.description import Indicator, group_name


@dataclass(frozen=True)
class Variable:
    key: str
    group: str
    settings: Formula


@dataclass(frozen=True)
class Method:
    """`settings` is the index's table in the definition, and `method` what the index says of itself."""

    indicator: Indicator
    settings: object
    method: object
    periods: pd.PeriodIndex | None
    reference: list[pd.Period] | None
    variables: list[Variable]
    group_names: dict[str, str]


@dataclass(frozen=True)
class Methods:
    """`indices` are by family, and `verdicts` has each one's pieces of evidence."""

    indices: dict[str, list[Method]]
    verdicts: dict[str, list[str]]
    yardsticks: dict[str, tuple[float, float]]
    record: CrisisRecord
    stand_ins: dict[str, str]


def facts(a: Analysis) -> Methods:
    indices: dict[str, list[Method]] = {}
    for index, result in a.computed():
        values, reference = index.values(result), getattr(index.settings, "reference_period", None)
        made = Method(
            indicator=index.indicator,
            settings=index.settings,
            method=index.method(result),
            periods=values.index if len(values) else None,
            reference=[pd.Period(end) for end in reference] if reference else None,
            variables=[
                Variable(each.key, group_name(each.group), each.settings) for each in index.inputs(result)
            ],
            group_names={key: group_name(key) for key in getattr(index.settings, "markets", ())},
        )
        indices.setdefault(index.family, []).append(made)
    evidence = {name: list(verdict.parts) for name, verdict in a.evidence.items()}
    return Methods(indices, evidence, YARDSTICKS, CrisisRecord(), stand_ins(a))
