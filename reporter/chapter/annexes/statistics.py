"""Tables that several models share."""

from collections.abc import Mapping

import pandas as pd

from reporter.chapter.parts import Cell, Table
from reporter.chapter.words import NO_VALUE, digits_for, number, p_value, rounded, sentences, span
from reporter.econometrics.least_squares import NotComputed, Statistic
from reporter.econometrics.ols import OlsFit
from reporter.econometrics.unit_roots import UnitRoots, UnitRootTest

NOT_COMPUTED = "Not computed"


def result_of(test: Statistic | UnitRootTest | NotComputed) -> str:
    """ "3.21 (0.073)": a statistic and its p-value."""
    if isinstance(test, NotComputed):
        return NOT_COMPUTED
    return (
        f"{number(test.value if isinstance(test, Statistic) else test.statistic)} ({p_value(test.p_value)})"
    )


def reasons(*tests: object) -> str:
    """Why any of the tests was not computed."""
    return sentences(
        *dict.fromkeys(
            f"{NOT_COMPUTED}: {t.reason[0].lower()}{t.reason[1:]}"
            for t in tests
            if isinstance(t, NotComputed)
        )
    )


def coefficient_rows(table: pd.DataFrame, labels: Mapping[str, str] | None = None) -> list[list[Cell]]:
    """Rows for the header COEFFICIENTS."""
    rows: list[list[Cell]] = []
    for term, row in table.iterrows():
        digits = max(digits_for(row["standard_error"], figures=2), 3)
        rows.append(
            [
                (labels or {}).get(term, term),
                number(row["estimate"], digits),
                number(row["standard_error"], digits),
                number(row["t"]),
                p_value(row["p_value"]),
            ]
        )
    return rows


COEFFICIENTS = ["Term", "Coefficient", "Standard error", "t", "p"]


def residual_tests(fit: OlsFit) -> dict[str, Statistic | NotComputed]:
    checks = fit.diagnostics
    return {
        "F, all slopes": fit.f,
        "Breusch-Godfrey, 2 lags": checks.breusch_godfrey,
        "Breusch-Pagan-Godfrey": checks.breusch_pagan,
        "White": checks.white,
        "RESET": checks.reset,
        "Jarque-Bera": checks.jarque_bera,
    }


def ols_tables(name: str, title: str, fit: OlsFit) -> list[Table]:
    """Coefficients, diagnostics, and each variable's description and unit-root tests."""
    rows = [[*row, number(fit.diagnostics.vif.get(row[0]), 1)] for row in coefficient_rows(fit.coefficients)]
    errors = "White’s (HC1)" if fit.robust else "ordinary"
    tests = residual_tests(fit)
    return [
        Table(
            name=f"{name}_coefficients",
            title=f"{title}: coefficients",
            unit=(
                f"{fit.name}, {span(fit.residuals.index)}; {fit.observations} observations; {errors} standard"
                " errors"
            ),
            header=[*COEFFICIENTS, "VIF"],
            rows=rows,
        ),
        Table(
            name=f"{name}_diagnostics",
            title=f"{title}: fit and diagnostics",
            unit="p-values in brackets",
            header=["Adjusted R²", "Durbin-Watson", *tests],
            rows=[
                [
                    number(fit.adjusted_r_squared),
                    number(fit.diagnostics.durbin_watson),
                    *map(result_of, tests.values()),
                ]
            ],
            align="r" * 8,
            note=reasons(*tests.values()),
        ),
        variables_table(f"{name}_variables", f"{title}: the variables", fit),
    ]


def root_cells(roots: UnitRoots) -> list[Cell]:
    return [
        NO_VALUE if isinstance(test, NotComputed) else result_of(test)
        for test in (roots.adf, roots.phillips_perron, roots.kpss)
    ]


def variables_table(name: str, title: str, fit: OlsFit) -> Table:
    rows: list[list[Cell]] = []
    for label, row in fit.descriptives.iterrows():
        digits = digits_for(row["maximum"], row["minimum"])
        sizes = [number(row[column], digits) for column in ("mean", "sd", "minimum", "maximum")]
        rows.append(
            [
                label,
                *sizes,
                number(row["skewness"], 1),
                number(row["kurtosis"], 1),
                *root_cells(fit.unit_roots[label]),
            ]
        )
    rows.append(
        [
            "Residuals",
            NO_VALUE,
            rounded(fit.residual_sd),
            *[NO_VALUE] * 4,
            *root_cells(fit.residual_unit_roots),
        ]
    )
    tests = [test for roots in fit.unit_roots.values() for test in vars(roots).values()]
    return Table(
        name=name,
        title=title,
        unit="Descriptive statistics, and unit-root tests with their p-values",
        header=["Variable", "Mean", "SD", "Min.", "Max.", "Skew", "Kurt.", "ADF", "Phillips-Perron", "KPSS"],
        rows=rows,
        note=reasons(*tests),
    )
