"""An error-correction model of a measure of banks' health."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.annexes.models.regressions import Result, Rows, reasons, result_of, rows
from reporter.chapter.annexes.models.thresholds import response_chart
from reporter.chapter.charts.kinds import Panels
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.sections.real_economy import Health, health
from reporter.econometrics.vecm import Vecm
from reporter.toolkit.terms import term

_QUARTERS_SHOWN = [1, 4, 8, 12]


@dataclass(frozen=True)
class ErrorCorrection:
    """`rank` is the one used, which the definition may have `fixed` at other than the `tested_rank`.

    `unit_roots` has each variable's tests in levels and in differences. `vectors` and `loadings` are by
    relation and variable, and `shares` of the measure's variance by quarter and shock.
    """

    health: Health
    form: Literal["differences", "levels", "error_correction"]
    rank: int
    tested_rank: int
    fixed: bool
    lagged_differences: int
    periods: pd.PeriodIndex
    moduli: list[float]
    unit_roots: dict[str, list[Result]]
    vectors: Rows
    loadings: Rows
    lags: Rows
    shares: Rows
    johansen: Rows
    scale: float
    lm_tests: dict[int, Result]
    untested: list[str]
    chart: Plot


def facts(a: Analysis, model: str, result: Vecm) -> ErrorCorrection:
    settings = getattr(a.definition.models, model)
    measure, *composites = result.covariance.columns
    related = 0 < result.rank <= len(composites)
    panels = {
        shock: response_chart(result.responses.of(measure, shock), term("labels.quarters_after_shock"))
        for shock in composites
    }
    places = f"models.{model}", *(f"composites.{name}" for name in settings.composites)
    return ErrorCorrection(
        health=health(a, model, result),
        form="error_correction" if related else "levels" if result.rank else "differences",
        rank=result.rank,
        tested_rank=result.johansen.rank,
        fixed=result.rank != result.johansen.rank,
        lagged_differences=result.lagged_differences,
        periods=result.residuals.index,
        moduli=result.roots["modulus"].tolist(),
        unit_roots={
            name: [result_of(t.level), result_of(t.difference)] for name, t in result.unit_roots.items()
        },
        vectors=rows(result.beta.T) if related else {},
        loadings=rows(result.alpha.T) if related else {},
        lags=rows(result.lag_table),
        shares=rows(result.decomposition[measure].loc[_QUARTERS_SHOWN]),
        johansen=rows(result.johansen.table),
        scale=result.johansen.scale,
        lm_tests={lag: result_of(test) for lag, test in result.lm_tests.items()},
        untested=reasons(result.lm_tests.values()),
        chart=plot(a, f"{model}_responses", Panels(panels), *places),
    )
