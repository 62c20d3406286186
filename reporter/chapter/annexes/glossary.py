"""The glossary, which explains only the terms that this report uses."""

from dataclasses import dataclass

from reporter.analysis import Analysis
from reporter.indices.description import Indicator


@dataclass(frozen=True)
class Glossary:
    indices: list[Indicator]
    families: list[str]
    has_accounts: bool


def facts(a: Analysis) -> Glossary:
    abbreviated = [indicator for indicator in a.indicators.values() if indicator.short_name]
    return Glossary(abbreviated, [index.family for index in a.described.values()], a.resilience is not None)
