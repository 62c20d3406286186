"""Common exposure: how far groups of banks and of markets move as one."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.gauges import FEWEST_FOR_A_GRADE
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.facts.quantities import Move, Quantity, move
from reporter.chapter.facts.readings import Graded, Unavailable, graded, unavailable
from reporter.indices.absorption import Absorption, AbsorptionIndex, chance_fragility
from reporter.toolkit.terms import term

THEME = "common-exposure"
_NEAR = 0.9


@dataclass(frozen=True)
class Group:
    """`share` is what one factor explains, and `yearly` its move. `shift` is None until it has a value.

    `by_chance` is the share of quarters in which as many unrelated members would be called fragile.
    """

    name: str
    members: int
    window: int
    period: pd.Period
    share: Quantity
    yearly: Move | None
    shift: Graded | None
    fragile: bool
    near: bool
    fast: bool
    by_chance: float


@dataclass(frozen=True)
class CommonExposure:
    """`featured` is the group whose share moved most over the year."""

    groups: list[Group]
    featured: Group | None
    chart: Plot | None
    unavailable: list[Unavailable]


def facts(a: Analysis) -> CommonExposure | None:
    if not any(indicator.theme == THEME for indicator in a.indicators.values()):
        return None
    computed = absorption_results(a)
    groups = [_group(a, index, result) for index, result in computed]
    shares = {index.settings.name: 100 * result.table[["ratio_1", "ratio_2"]] for index, result in computed}
    panels = {name: Lines(by_component(each), 0, episodes=a.episodes) for name, each in shares.items()}
    return CommonExposure(
        groups=groups,
        featured=max(
            groups, key=lambda group: group.yearly.change.value if group.yearly else -1, default=None
        ),
        chart=plot(a, "absorption_ratios", Panels(panels, min(len(panels), 3)), "absorption")
        if panels
        else None,
        unavailable=unavailable(a, THEME),
    )


def by_component(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_axis([term("labels.first_component"), term("labels.first_two_components")], axis=1)


def absorption_results(a: Analysis) -> list[tuple[AbsorptionIndex, Absorption]]:
    return [(index, result) for index, result in a.computed() if isinstance(index, AbsorptionIndex)]


def _group(a: Analysis, index: AbsorptionIndex, result: Absorption) -> Group:
    settings, shares = index.settings, 100 * result.table["ratio_1"]
    reading, members = a.readings.get(index.indicator.id), max(int(result.inputs.panel.iloc[-1].count()), 2)
    windows = settings.window, settings.short_window, settings.long_window
    return Group(
        name=settings.name,
        members=members,
        window=settings.window,
        period=shares.index[-1],
        share=Quantity(shares.iloc[-1], 0, "%"),
        yearly=move(shares, 4, "%", 0),
        shift=graded(reading) if reading else None,
        fragile=bool(reading and index.alarm(result)),
        near=bool(reading and _NEAR * settings.threshold <= reading.value <= settings.threshold),
        fast=len(shares) >= FEWEST_FOR_A_GRADE and bool(result.fast_growth().iloc[-1]),
        by_chance=chance_fragility(members, *windows, settings.threshold),
    )
