"""The annex of model tables and diagnostics."""

from typing import Any

from reporter.analysis import Analysis
from reporter.chapter.annexes.lead_models import lead_tables
from reporter.chapter.annexes.regime_models import (
    markov_tables,
    state_space_tables,
    threshold_tables,
    var_table,
)
from reporter.chapter.annexes.statistics import ols_tables
from reporter.chapter.annexes.vecm_models import vecm_summary, vecm_tables
from reporter.chapter.model_names import failures, model_names
from reporter.chapter.parts import Cell, Part, Section, Table
from reporter.chapter.sections.outlook import at_risk_fits
from reporter.chapter.words import count, number, opening, rounded, span
from reporter.econometrics.quantiles import LEVELS
from reporter.econometrics.var import Var
from reporter.models.forecasts import IndexForecast


def section(a: Analysis) -> Section | None:
    parts = []
    for model, name in model_names(a).items():
        if (result := a.estimated(model)) is not None:
            title = opening(name.removeprefix("the "))
            text = [vecm_summary(result)] if model.startswith("vecm") else []
            parts.append(
                Part(
                    id=f"model-{model.replace('_', '-')}",
                    title=title,
                    text=text,
                    exhibits=[*_tables(a, model, title, result)],
                )
            )
    if not a.models:
        return None
    return Section(
        id="models",
        title="Model tables and diagnostics",
        lead=failures(a, *model_names(a)),
        parts=parts,
        annex=True,
    )


def _tables(a: Analysis, model: str, title: str, result: Any) -> list[Table]:
    if model == "growth_regression":
        return ols_tables(model, title, result.fit)
    if model.endswith("_forecast"):
        return _forecast_tables(model, title, result)
    if model.startswith("vecm"):
        return vecm_tables(model, result)
    if model == "growth_at_risk":
        return [_quantile_table(a)]
    builders: dict[str, Any] = {
        "threshold_var": threshold_tables,
        "markov_switching": markov_tables,
        "state_space_switching": state_space_tables,
        "absorption_lead_lag": lead_tables,
    }
    return builders[model](result)


def _forecast_tables(model: str, title: str, result: IndexForecast) -> list[Table]:
    tables, drivers = ols_tables(model, title, result.forecast.fit), result.forecast.drivers
    if drivers:
        rows: list[list[Cell]] = [
            [
                label,
                opening(process.distribution.family),
                number(process.persistence),
                rounded(process.distribution.scale),
                *map(number, result.forecast.rank_correlation.loc[label]),
            ]
            for label, process in drivers.items()
        ]
        tables.append(
            Table(
                name=f"{model}_drivers",
                title=f"{title}: the simulated drivers",
                unit=(
                    f"{result.forecast.paths.shape[1]:,} paths; the last columns give the rank correlations"
                    " of the shocks"
                ),
                header=["Driver", "Shocks, by AIC", "Persistence", "Scale", *drivers],
                rows=rows,
                align="ll" + "r" * (2 + len(drivers)),
            )
        )
    if isinstance(result.var, Var):
        tables.append(
            var_table(
                "forecast_var", "VAR on history and forecasts", {span(result.var.residuals.index): result.var}
            )
        )
    return tables


def _quantile_table(a: Analysis) -> Table:
    rows: list[list[Cell]] = []
    for horizon, fit in at_risk_fits(a).items():
        crossed = (
            f"; the lines crossed in {count(len(fit.rearranged), 'quarter')}, where they are sorted"
            if len(fit.rearranged)
            else ""
        )
        rows.append([f"{opening(count(horizon, 'quarter'))} ahead: {fit.observations} observations{crossed}"])
        rows += [
            [opening(term), *(number(value, 3) for value in values)]
            for term, values in fit.coefficients.iterrows()
        ]
        rows.append(
            [f"Fitted growth from {fit.quantiles.index[-1]}, per cent", *map(number, fit.quantiles.iloc[-1])]
        )
    header = ["Term", *(f"{round(100 * level)}th percentile" for level in LEVELS)]
    return Table(
        name="quantile_regressions", title="Growth-at-risk: quantile regressions", header=header, rows=rows
    )
