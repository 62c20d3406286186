"""The glossary, which spells out each index's short name beside its own terms."""

from dataclasses import dataclass

from reporter.analysis import Analysis
from reporter.indices.description import Indicator


@dataclass(frozen=True)
class Glossary:
    indices: list[Indicator]


def facts(a: Analysis) -> Glossary:
    return Glossary([indicator for indicator in a.indicators.values() if indicator.short_name])
