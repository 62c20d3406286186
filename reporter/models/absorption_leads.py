"""Gordon's Appendix 3: whether the absorption ratio leads real activity."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import pandas as pd

from reporter.definition.models import LeadLagSettings
from reporter.econometrics.lead_lag import LeadLag, growth_after_shifts, lead_lag, turning_points
from reporter.econometrics.least_squares import NotComputed, latest_run
from reporter.errors import NotEstimated
from reporter.models.feed import NO_QUARTERS, Feed, attempt, without
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class Pairing:
    """One panel's ratio and shifts against the growth of one measure of activity."""

    panel: str
    activity: str
    after_shifts: pd.DataFrame
    test: LeadLag | NotComputed


@dataclass(frozen=True)
class AbsorptionLeads:
    turning_points: dict[str, pd.Series]
    pairings: list[Pairing]


def plan(settings: LeadLagSettings, feed: Feed, place: str) -> Callable[[], AbsorptionLeads]:
    panels = {}
    for name, result in feed.indices.absorption.items():
        panel = feed.data.definition.absorption[name]
        panels[panel.name] = result.table["ratio_1"], result.table["shift_1"] / panel.threshold
    if not panels:
        raise NotEstimated(term("reasons.no_absorption_ratio"))
    first = min(ratio.index[0] for ratio, _ in panels.values()) - 1
    activity = {}
    for name, item in settings.activity.items():
        where = f"{place}.activity.{name}"
        level = feed.series(item.formula, where, "Q", first)
        activity[item.label] = level, feed.series(f"pct({item.formula})", where, "Q", first)
    return partial(absorption_leads, panels, activity, feed.excluded)


def absorption_leads(
    panels: dict[str, tuple[pd.Series, pd.Series]],
    activity: dict[str, tuple[pd.Series, pd.Series]],
    excluded: pd.PeriodIndex = NO_QUARTERS,
) -> AbsorptionLeads:
    """`panels` holds each ratio and its shift, and `activity` each level and its growth, by label."""
    pairings = [
        Pairing(
            panel,
            label,
            growth_after_shifts(without(shift, excluded), without(growth, excluded)),
            attempt(partial(_test, growth, ratio, excluded)),
        )
        for panel, (ratio, shift) in panels.items()
        for label, (_, growth) in activity.items()
    ]
    failures = [pairing.test for pairing in pairings if isinstance(pairing.test, NotComputed)]
    if len(failures) == len(pairings):
        raise NotEstimated(failures[-1].reason)
    turns = {label: turning_points(level) for label, (level, _) in activity.items() if len(level)}
    return AbsorptionLeads(turns, pairings)


def _test(growth: pd.Series, ratio: pd.Series, excluded: pd.PeriodIndex) -> LeadLag:
    data = without(latest_run(pd.DataFrame({"Growth": growth, "Absorption ratio": ratio})), excluded)
    return lead_lag(data["Growth"], data["Absorption ratio"])
