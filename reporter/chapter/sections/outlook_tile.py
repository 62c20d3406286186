"""What the overview may say of the outlook."""

from dataclasses import dataclass

from reporter.analysis import Analysis


@dataclass(frozen=True)
class Outlook:
    """`trend` is the tile's small chart: values from 0 to 1, oldest first, higher being worse."""

    has_models: bool
    trend: list[float]


def facts(a: Analysis) -> Outlook:
    return Outlook(bool(a.models), [])
