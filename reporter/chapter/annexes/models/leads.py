"""Whether the absorption ratio leads activity."""

from dataclasses import dataclass

import pandas as pd

from reporter.chapter.annexes.models.regressions import (
    Coefficient,
    Fit,
    Result,
    Rows,
    fit_of,
    reasons,
    result_of,
    rows,
)
from reporter.econometrics.lead_lag import LeadLag
from reporter.models.absorption_leads import AbsorptionLeads


@dataclass(frozen=True)
class LeadRegression:
    """`own` and `ratio` are the coefficients by lag. `direction` has the sum of the ratio's, and its test."""

    fit: Fit
    growth_differenced: bool
    ratio_differenced: bool
    constant: Coefficient
    own: dict[int, Coefficient]
    ratio: dict[int, Coefficient]
    direction: Result
    joint: Result
    leads: Result
    follows: Result


@dataclass(frozen=True)
class PairingDetail:
    activity: str
    after_shifts: Rows
    regression: LeadRegression | None


@dataclass(frozen=True)
class Turns:
    down: list[pd.Period]
    up: list[pd.Period]


@dataclass(frozen=True)
class LeadTables:
    """Growth was `weaker` after a fragile shift than after its opposite in so many of the `comparisons`.

    `own_lags` and `ratio_lags` are those that any regression has.
    """

    panels: dict[str, list[PairingDetail]]
    turns: dict[str, Turns]
    weaker: int
    comparisons: int
    own_lags: list[int]
    ratio_lags: list[int]
    tested: int
    untested: list[str]


def facts(result: AbsorptionLeads) -> LeadTables:
    panels: dict[str, list[PairingDetail]] = {}
    for each in result.pairings:
        regression = _regression(each.test) if isinstance(each.test, LeadLag) else None
        panels.setdefault(each.panel, []).append(
            PairingDetail(each.activity, rows(each.after_shifts), regression)
        )
    tests = [each.test for each in result.pairings if isinstance(each.test, LeadLag)]
    gaps = pd.concat([each.after_shifts["difference"] for each in result.pairings]).dropna()
    return LeadTables(
        panels=panels,
        turns={
            label: Turns(list(points.index[points < 0]), list(points.index[points > 0]))
            for label, points in result.turning_points.items()
        },
        weaker=int((gaps > 0).sum()),
        comparisons=len(gaps),
        own_lags=list(range(1, 1 + max(test.own_lags for test in tests))),
        ratio_lags=list(range(1, 1 + max(test.indicator_lags for test in tests))),
        tested=len(tests),
        untested=reasons(each.test for each in result.pairings),
    )


def _regression(test: LeadLag) -> LeadRegression:
    fit = fit_of(test.fit)
    constant, *slopes = fit.coefficients.values()
    return LeadRegression(
        fit=fit,
        growth_differenced=test.activity_differenced,
        ratio_differenced=test.indicator_differenced,
        constant=constant,
        own=dict(enumerate(slopes[: test.own_lags], 1)),
        ratio=dict(enumerate(slopes[test.own_lags :], 1)),
        direction=Result(test.coefficient_sum, test.direction.p_value),
        joint=result_of(test.joint_test),
        leads=result_of(test.leads.f),
        follows=result_of(test.follows.f),
    )
