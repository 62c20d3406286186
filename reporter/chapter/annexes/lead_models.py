"""Tables of whether the absorption ratio leads activity."""

from collections.abc import Callable
from itertools import groupby

from reporter.chapter.annexes.statistics import residual_tests, result_of
from reporter.chapter.parts import Cell, Table
from reporter.chapter.words import NO_VALUE, number, p_value, rounded
from reporter.econometrics.lead_lag import LeadLag
from reporter.econometrics.least_squares import NotComputed
from reporter.models.absorption_leads import AbsorptionLeads, Pairing


def lead_tables(result: AbsorptionLeads) -> list[Table]:
    def rows(cells: Callable[[Pairing], list[str]]) -> list[list[Cell]]:
        found: list[list[Cell]] = []
        for panel, pairings in groupby(result.pairings, key=lambda pairing: pairing.panel):
            found.append([panel])
            found += [[pairing.activity, *cells(pairing)] for pairing in pairings]
        return found

    turns: list[list[Cell]] = [
        [label, *(", ".join(map(str, points.index[points == way])) or "None" for way in (-1, 1))]
        for label, points in result.turning_points.items()
    ]
    failures = dict.fromkeys(p.test.reason for p in result.pairings if isinstance(p.test, NotComputed))
    tables = [
        Table(
            name="turning_points",
            title="Turning points in activity",
            unit="Changes in the direction of the two-quarter average that last a year or more",
            header=["Activity", "Downturns", "Upturns"],
            rows=turns,
            align="lll",
            style="prose",
        ),
        Table(
            name="after_shifts",
            title="Growth after shifts in the absorption ratio",
            unit=(
                "Mean quarterly growth in per cent, so many quarters after a fragile shift and after its"
                " opposite; cases in brackets"
            ),
            header=[
                "Activity",
                *(f"{kind}, {quarters}" for quarters in (1, 2, 4) for kind in ("Fragile", "Opposite")),
            ],
            rows=rows(_after_shifts),
        ),
        Table(
            name="lead_lag",
            title="Lead-lag regressions and Granger tests",
            unit="F tests with p-values in brackets, before any allowance for their number",
            header=[
                "Growth in",
                "Quarters",
                "Differenced",
                "Own lags",
                "Sum on ratio",
                "Ratio’s lags",
                "Ratio leads",
                "Ratio follows",
            ],
            rows=rows(_regression),
            align="lrlrrrrr",
            note=" ".join(f"A dash: {reason[0].lower()}{reason[1:]}" for reason in failures),
        ),
        Table(
            name="lead_lag_diagnostics",
            title="Lead-lag regressions: diagnostics",
            unit="The tests are given as p-values; the last three are unit-root tests of the residuals",
            header=[
                "Growth in",
                "Adj. R²",
                "DW",
                "Top VIF",
                "F",
                "BG",
                "BPG",
                "White",
                "RESET",
                "JB",
                "ADF",
                "PP",
                "KPSS",
            ],
            rows=rows(_diagnostics),
            note=(
                "DW is Durbin-Watson, BG Breusch-Godfrey, BPG Breusch-Pagan-Godfrey, JB Jarque-Bera and PP"
                " Phillips-Perron. A dash marks a test that the sample cannot support."
            ),
        ),
    ]
    return [table for table in tables if table.rows]


def _after_shifts(pairing: Pairing) -> list[str]:
    return [
        f"{number(row[f'after_{side}'], 1)} ({int(row[f'{side}_count'])})"
        for _, row in pairing.after_shifts.iterrows()
        for side in ("above", "below")
    ]


def _regression(pairing: Pairing) -> list[str]:
    if not isinstance(test := pairing.test, LeadLag):
        return [NO_VALUE] * 7
    differenced = ["Neither", "Growth", "Ratio", "Both"][
        test.activity_differenced + 2 * test.indicator_differenced
    ]
    tests = map(result_of, (test.joint_test, test.leads.f, test.follows.f))
    return [
        str(test.fit.observations),
        differenced,
        str(test.own_lags),
        rounded(test.coefficient_sum),
        *tests,
    ]


def _diagnostics(pairing: Pairing) -> list[str]:
    if not isinstance(pairing.test, LeadLag):
        return [NO_VALUE] * 12
    fit = pairing.test.fit
    tests = [*residual_tests(fit).values(), *vars(fit.residual_unit_roots).values()]
    return [
        number(fit.adjusted_r_squared),
        number(fit.diagnostics.durbin_watson),
        number(fit.diagnostics.vif.max(), 1),
        *(NO_VALUE if isinstance(test, NotComputed) else p_value(test.p_value) for test in tests),
    ]
