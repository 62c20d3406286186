"""The VARs of growth and stress: on the whole sample, by regime, and on each side of a date."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.annexes.models.regressions import Result, result_of
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.facts.estimates import Claim, claim, index_of
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.words import digits_for, when
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.threshold import DateSplit, ThresholdVar, TsayTest
from reporter.econometrics.var import Var
from reporter.models import findings
from reporter.models.regimes import StressVars
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class VarSummary:
    """`leads` and `follows` are Granger's tests from stress and to it. `direction` tests the lags' sum.

    `growth_shares` are of growth's variance that is due to stress, by month, and `stress_share` the reverse
    at month 12.
    """

    periods: pd.PeriodIndex
    lags: int
    mean_stress: float
    mean_growth: float
    correlation: float
    leads: Result
    follows: Result
    direction: Result
    growth_shares: dict[int, float]
    stress_share: float
    largest_root: float
    stable: bool


@dataclass(frozen=True)
class VarSample:
    """`claim` is of growth's average response in the year after a shock to stress."""

    heading: str
    var: VarSummary
    on_quarters: Result
    claim: Claim


@dataclass(frozen=True)
class Threshold:
    """`samples` are keyed whole, low, high, before or after.

    With one regime there is no `level` or `delay`, but a reason, `why_one`. The chart leaves out
    unstable samples, unless none is stable.
    """

    stress: str
    level: float | None
    delay: int | None
    why_one: str
    why_no_split: str
    tests: tuple[TsayTest, ...]
    samples: dict[str, VarSample]
    chart: Plot


def threshold(a: Analysis, result: StressVars) -> Threshold:
    index = index_of(a, "threshold_var")
    model, split, effects = result.model, result.split, findings.var_effects(result)
    headings = {key: term(f"labels.{key}") for key in ("whole", "low", "high")}
    if isinstance(split, DateSplit):
        headings["before"] = term("labels.before", date=when(split.date + 1))
        headings["after"] = term("labels.after", date=when(split.date))
    drawn = {key: var for key, var in result.samples.items() if var.stable} or {"whole": model.var}
    panels = {headings[key]: growth_response(var) for key, var in drawn.items()}
    columns = len(panels) if len(panels) < 5 else 3
    two = model if isinstance(model, ThresholdVar) else None
    return Threshold(
        stress=index.brief,
        level=two.threshold if two else None,
        delay=two.delay if two else None,
        why_one="" if isinstance(model, ThresholdVar) else model.reason,
        why_no_split=split.reason if isinstance(split, NotComputed) else "",
        tests=model.tests,
        samples={
            key: VarSample(
                headings[key], summary(var), result_of(result.on_quarters(var)), claim(effects[key])
            )
            for key, var in result.samples.items()
        },
        chart=plot(a, "growth_responses", Panels(panels, columns), index.id, "models.growth"),
    )


def summary(var: Var) -> VarSummary:
    growth, stress = var.coefficients.columns
    test, shares = var.granger[stress, growth], var.decomposition
    return VarSummary(
        periods=var.residuals.index,
        lags=var.lags,
        mean_stress=var.means[stress],
        mean_growth=var.means[growth],
        correlation=var.correlation.iloc[0, 1],
        leads=result_of(test.chi_square),
        follows=result_of(var.granger[growth, stress].chi_square),
        direction=Result(test.coefficient_sum, test.direction.p_value),
        growth_shares={month: shares[growth, stress][month] for month in (3, 12, 24)},
        stress_share=shares[stress, growth][12],
        largest_root=var.roots["modulus"].max(),
        stable=var.stable,
    )


def growth_response(var: Var) -> Lines:
    return response_chart(var.responses.of(*var.coefficients.columns), term("labels.months_after_shock"))


def response_chart(path: pd.DataFrame, steps: str) -> Lines:
    """Counts from 0, the impact."""
    path = path.set_axis(path.index - 1)
    line = path["estimate"].to_frame(term("labels.response"))
    digits = digits_for(*path["estimate"], figures=2)
    return Lines(line, digits, ranges={term("labels.band_95"): path}, steps=steps)
