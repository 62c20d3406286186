"""The outlook: forecasts of the two indices, and growth-at-risk."""

import numpy as np
import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter import findings
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.exhibits import figure, grade_cell, shading, source_of, stand_ins
from reporter.chapter.model_names import failures
from reporter.chapter.parts import Cell, Figure, Part, Section, Table
from reporter.chapter.sections.real_economy import response_chart, response_title
from reporter.chapter.words import chance, count, listing, moved, number, opening, sentences, when
from reporter.design.scale import GRADE_NAMES
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.quantiles import GrowthAtRisk
from reporter.econometrics.var import Var
from reporter.models.forecasts import IndexForecast
from reporter.toolkit.periods import PER_YEAR, frequency

_FORECASTS = {"ciss": "ciss_forecast", "afsi": "afsi_forecast"}
_YEARS_SHOWN = 5


def section(a: Analysis) -> Section | None:
    parts = []
    if any(model in a.models for model in _FORECASTS.values()):
        parts.append(_forecasts(a))
    if "growth_at_risk" in a.models:
        parts.append(_at_risk(a))
    return Section(id="outlook", title="Outlook", lead=[key_message(a)], parts=parts) if parts else None


def grade_chances(a: Analysis) -> dict[str, np.ndarray]:
    """For each graded index with a forecast, the chances of grades 1 to 5 at the horizon."""
    found = {}
    for name, result in _estimated(a).items():
        if (gauge := a.readings[name].gauge).graded:
            grades = gauge.grade_of(result.forecast.paths.iloc[-1].to_numpy())
            found[name] = np.bincount(grades, minlength=6)[1:] / len(grades)
    return found


def key_message(a: Analysis) -> str:
    results = _estimated(a)
    risks = [
        f"{chance(chances[3:].sum())} for the {results[name].history.name} in"
        f" {when(results[name].forecast.paths.index[-1])}"
        for name, chances in grade_chances(a).items()
    ]
    tail = ""
    if fits := {h: fit for h, fit in at_risk_fits(a).items() if fit.quantiles.index[-1] + h > a.quarter}:
        fit = fits[max(fits)]
        now = fit.quantiles[0.05]
        tail = (
            f"There is a one-in-twenty chance that quarterly growth averages below {number(now.iloc[-1])}% in"
            f" the {count(fit.horizon, 'quarter').removeprefix('one ')} after {now.index[-1]}."
        )
    return sentences(f"The forecast chance of grade 4 or 5 is {listing(risks)}." if risks else "", tail)


def at_risk_fits(a: Analysis) -> dict[int, GrowthAtRisk]:
    result = a.estimated("growth_at_risk")
    return {h: fit for h, fit in result.horizons.items() if isinstance(fit, GrowthAtRisk)} if result else {}


def _estimated(a: Analysis) -> dict[str, IndexForecast]:
    return {name: result for name, model in _FORECASTS.items() if (result := a.estimated(model))}


def _forecasts(a: Analysis) -> Part:
    part, results = Part(id="forecasts", title="Forecasts of the indices"), _estimated(a)
    for name, result in results.items():
        part.text.append(
            sentences(
                findings.forecast(result),
                findings.forecast_record(result),
                findings.diagnostics(result.forecast.fit),
                stand_ins(a, f"models.{name}_forecast"),
            )
        )
        part.exhibits.append(_fan(a, name, result))
    if chances := grade_chances(a):
        rows: list[list[Cell]] = [
            [grade_cell(grade), *(chance(values[grade - 1]) for values in chances.values())]
            for grade in GRADE_NAMES
        ]
        horizons = [
            f"{results[name].history.name}, {when(results[name].forecast.paths.index[-1], short=True)}"
            for name in chances
        ]
        likeliest = [
            f"{values.argmax() + 1} for the {results[name].history.name}" for name, values in chances.items()
        ]
        part.exhibits.append(
            Table(
                name="grade_chances",
                title=f"The likeliest grade is {listing(likeliest)}",
                unit="Share of the simulated paths in each grade at the horizon, each rounded",
                header=["Grade", *horizons],
                rows=rows,
                wide=False,
                source=source_of(a, *chances),
            )
        )
    var = results["ciss"].var if "ciss" in results else None
    if isinstance(var, Var):
        growth, stress = var.coefficients.columns
        part.text.append(
            f"With the forecasts of GDP and of the {stress} added to their history,"
            f" {findings.var_effect(var)}."
        )
        title = response_title([var])
        chart = response_chart(var.responses.of(growth, stress), "Months after the shock")
        source = source_of(a, "ciss", "models.growth", "models.ciss_forecast")
        part.exhibits.append(
            figure(
                "forecast_response",
                title,
                "Response of growth on history and forecasts, percentage points",
                chart,
                source,
            )
        )
    elif isinstance(var, NotComputed):
        part.text.append(findings.not_estimated("the VAR on forecast values", var.reason))
    part.text += failures(a, *_FORECASTS.values())
    return part


def _fan(a: Analysis, name: str, result: IndexForecast) -> Figure:
    history = result.history.iloc[-_YEARS_SHOWN * PER_YEAR[frequency(result.history)] :]
    bands = result.forecast.quantiles()
    bands = pd.concat([pd.DataFrame(history.iloc[-1], history.index[-1:], bands.columns), bands])
    ranges = {
        label: bands[list(ends)].set_axis(["lower", "upper"], axis=1)
        for label, ends in (("90% band", (0.05, 0.95)), ("50% band", (0.25, 0.75)))
    }
    chart = Lines(
        pd.DataFrame({str(history.name): history, "Median": bands[0.5]}),
        ranges=ranges,
        edges=a.readings[name].gauge.edges(),
    )
    title = (
        f"The {history.name}’s median forecast for {when(bands.index[-1])} is {number(bands[0.5].iloc[-1])}"
    )
    unit = f"Index from 0 to 1; higher is {'safer' if name == 'afsi' else 'more stressed'}"
    return figure(f"{name}_forecast", title, unit, chart, source_of(a, name, f"models.{name}_forecast"))


def _at_risk(a: Analysis) -> Part:
    part = Part(id="growth-at-risk", title="Growth-at-risk", text=failures(a, "growth_at_risk"))
    if not (result := a.estimated("growth_at_risk")):
        return part
    panels = {}
    for horizon, fit in result.horizons.items():
        if isinstance(fit, NotComputed):
            part.text.append(
                findings.not_estimated(f"growth-at-risk over {count(horizon, 'quarter')}", fit.reason)
            )
            continue
        part.text.append(findings.growth_at_risk(fit, str(result.stress.name)))
        lines = fit.quantiles[[0.05, 0.5]].set_axis(["5th percentile", "Median"], axis=1)
        panels[opening(f"{count(horizon, 'quarter')} ahead")] = Lines(lines, episodes=a.episodes)
    fit = at_risk_fits(a)[max(at_risk_fits(a))]
    tail = fit.quantiles[0.05]
    title = (
        f"The 5th percentile of growth {count(fit.horizon, 'quarter')} ahead"
        f" {moved(tail.iloc[-1], tail.iloc[-2])}"
    )
    stress = a.definition.models.growth_at_risk.stress if a.definition.models.growth_at_risk else ""
    note = sentences("Past values use coefficients from the whole sample.", shading(a, tail))
    unit = "Average quarterly real GDP growth, per cent, by the quarter that it is seen from"
    part.exhibits.append(
        figure(
            "growth_at_risk",
            title,
            unit,
            Panels(panels),
            source_of(a, stress, "models.growth"),
            note,
            wide=True,
        )
    )
    return part
