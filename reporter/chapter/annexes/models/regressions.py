"""Tests, coefficients and least-squares fits, which the models' tables share; and the growth regression."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import pandas as pd

from reporter.chapter.facts.estimates import Claim, claim, small
from reporter.chapter.facts.quantities import Quantity
from reporter.chapter.words import digits_for
from reporter.econometrics.least_squares import NotComputed, Statistic
from reporter.econometrics.ols import OlsFit
from reporter.econometrics.unit_roots import UnitRoots, UnitRootTest
from reporter.models import findings
from reporter.models.growth_regression import GrowthRegression
from reporter.models.quarterly import QuarterlyCheck

Rows = dict[Hashable, dict[Hashable, float]]
"""A frame of numbers, by row and then by column."""

_COLLINEAR_VIF = 10


@dataclass(frozen=True)
class Result:
    """A test's statistic and p-value, or the `reason` why it has none."""

    value: float | None = None
    p_value: float | None = None
    reason: str = ""


@dataclass(frozen=True)
class Coefficient:
    """`lower` and `upper` are the ends of its 95% interval."""

    estimate: Quantity
    error: Quantity
    t: float
    p_value: float
    lower: Quantity
    upper: Quantity


@dataclass(frozen=True)
class TestedVariable:
    """`sizes` are its mean, sd, minimum and maximum, and `roots` its ADF, Phillips-Perron and KPSS tests."""

    sizes: list[Quantity]
    skewness: float
    kurtosis: float
    roots: list[Result]


@dataclass(frozen=True)
class Fit:
    """`tests` are F, Breusch-Godfrey, Breusch-Pagan-Godfrey, White, RESET and Jarque-Bera.

    `faults` has the keys of the assumptions that the diagnostics reject.
    """

    explained: str
    periods: pd.PeriodIndex
    robust: bool
    coefficients: dict[str, Coefficient]
    vif: dict[str, float]
    top_vif: float
    adjusted_r_squared: float
    durbin_watson: float
    tests: list[Result]
    residual_sd: float
    residual_roots: list[Result]
    faults: list[str]


@dataclass(frozen=True)
class EquationTable:
    """A fit with its variables. `untested` has the reasons why some have no unit-root test."""

    fit: Fit
    variables: dict[str, TestedVariable]
    untested: list[str]


@dataclass(frozen=True)
class Episodes:
    """The growth regression. `on_quarters` is its check on quarterly averages."""

    equation: EquationTable
    lag: int
    effect: Coefficient
    on_quarters: Result
    claim: Claim


def rows(frame: pd.DataFrame) -> Rows:
    return frame.to_dict("index")


def result_of(test: Statistic | UnitRootTest | QuarterlyCheck | NotComputed) -> Result:
    if isinstance(test, NotComputed):
        return Result(reason=test.reason)
    if isinstance(test, QuarterlyCheck):
        return Result(test.estimate, test.p_value)
    return Result(test.value if isinstance(test, Statistic) else test.statistic, test.p_value)


def reasons(tests: Iterable[object]) -> list[str]:
    return list(dict.fromkeys(test.reason for test in tests if isinstance(test, NotComputed)))


def coefficient(row: pd.Series) -> Coefficient:
    digits = max(digits_for(row["standard_error"], figures=2), 3 if row["standard_error"] < 1 else 1)
    estimate, error = Quantity(row["estimate"], digits), Quantity(row["standard_error"], digits)
    return Coefficient(estimate, error, row["t"], row["p_value"], small(row["lower"]), small(row["upper"]))


def coefficients(table: pd.DataFrame) -> dict[str, Coefficient]:
    return {str(term): coefficient(row) for term, row in table.iterrows()}


def fit_of(fit: OlsFit) -> Fit:
    checks = fit.diagnostics
    tests = (
        fit.f,
        checks.breusch_godfrey,
        checks.breusch_pagan,
        checks.white,
        checks.reset,
        checks.jarque_bera,
    )
    return Fit(
        explained=fit.name,
        periods=fit.residuals.index,
        robust=fit.robust,
        coefficients=coefficients(fit.coefficients),
        vif=checks.vif.to_dict(),
        top_vif=checks.vif.max(),
        adjusted_r_squared=fit.adjusted_r_squared,
        durbin_watson=checks.durbin_watson,
        tests=list(map(result_of, tests)),
        residual_sd=fit.residual_sd,
        residual_roots=_roots(fit.residual_unit_roots),
        faults=_faults(fit),
    )


def equation(fit: OlsFit) -> EquationTable:
    variables = {}
    for label, row in fit.descriptives.iterrows():
        digits = digits_for(row["maximum"], row["minimum"])
        sizes = [Quantity(row[column], digits) for column in ("mean", "sd", "minimum", "maximum")]
        variables[label] = TestedVariable(
            sizes, row["skewness"], row["kurtosis"], _roots(fit.unit_roots[label])
        )
    tests = (test for roots in fit.unit_roots.values() for test in vars(roots).values())
    return EquationTable(fit_of(fit), variables, reasons(tests))


def episodes(result: GrowthRegression) -> Episodes:
    effect, check = coefficient(result.effect), result_of(result.on_quarters)
    return Episodes(
        equation(result.fit), result.episode_lag, effect, check, claim(findings.episode_effect(result))
    )


def _roots(roots: UnitRoots) -> list[Result]:
    return [result_of(test) for test in (roots.adf, roots.phillips_perron, roots.kpss)]


def _faults(fit: OlsFit) -> list[str]:
    checks, root = fit.diagnostics, fit.residual_unit_roots.adf

    def rejects(*tests: Statistic | NotComputed) -> bool:
        return any(isinstance(test, Statistic) and test.rejects for test in tests)

    faults = {
        "serial": rejects(checks.breusch_godfrey),
        "variance": rejects(checks.breusch_pagan, checks.white),
        "form": rejects(checks.reset),
        "normality": rejects(checks.jarque_bera),
        "root": isinstance(root, UnitRootTest) and not root.stationary,
        "collinear": checks.vif.max() > _COLLINEAR_VIF,
    }
    return [name for name, failed in faults.items() if failed]
