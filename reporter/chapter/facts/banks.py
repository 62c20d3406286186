"""The banks verdict, with the ratios behind it."""

from dataclasses import dataclass, field

from reporter.analysis import Analysis
from reporter.assessment.gauges import Gauge
from reporter.banks.resilience import Resilience
from reporter.chapter.facts.readings import Graded, Measure, cause, graded, measures
from reporter.chapter.facts.sources import inputs_of
from reporter.definition.basics import Indicator as Formula
from reporter.indices.description import Input

_WEAK, _STRONG = 0.25, 0.75
_RATIOS = {
    "capital": ("Capital ratio", "per cent"),
    "bad_loans": ("Bad loans", "per cent of loans"),
    "return_on_assets": ("Return on assets", "per cent"),
    "liquidity": ("Liquid assets", "per cent of assets"),
    "loans_to_deposits": ("Loans", "per cent of deposits"),
}


@dataclass(frozen=True)
class Banks:
    """`cause` did most to move the verdict over the quarter, and `yearly` has every ratio's move over the
    year.

    `against` worsened notably though the verdict did not, and `offset` improved most over the year. `reason`
    is the weakest ratio where the grade is high, and the strongest where it is low. `despite` are ratios near
    their worst though the grade is not high. It is `floored` if a shortfall of capital set it.
    """

    now: Graded
    floored: bool
    cause: Measure | None
    against: Measure | None
    offset: Measure | None
    reason: Measure | None
    despite: list[Measure]
    yearly: list[Measure]
    inputs: list[Input] = field(metadata={"stored": False})


def banks(a: Analysis) -> Banks | None:
    if (reading := a.verdicts.get("banks")) is None:
        return None
    now, scores = graded(reading), a.evidence["banks"].parts
    own = [
        e
        for index, _ in a.computed()
        if index.verdict == "banks"
        for e in inputs_of(a, index)
        if e.key in scores
    ]
    inputs = own or [e for e in (ratio_inputs(a.resilience) if a.resilience else []) if e.key in scores]
    inputs = [
        Input(e.key, e.settings, e.values.loc[: now.period], e.worse, scores[e.key].diff(), scores[e.key])
        for e in inputs
    ]
    unfloored = Gauge(reading.indicator, reading.gauge.values.dropna()).grade_at(now.period)
    latest = scores.iloc[-1] if len(scores) else None
    quarterly, reason = measures(inputs), None
    if latest is not None and unfloored and unfloored != 3:
        telling = latest[latest <= _WEAK] if unfloored > 3 else -latest[latest >= _STRONG]
        by_key = {made.key: made for made in quarterly}
        found = [by_key[key] for key in telling.sort_values().index if key in by_key]
        reason = next((made for made in found if made.quotable), found[0] if found else None)
    moved = cause(inputs, reading.indicator.worse, now.trend)
    worse = [made for made in quarterly if made.quotable and made.risk == "worse"]
    notable = [
        made for made in worse if made.move.size == "sharp" or (made.move.size == "usual" and made.move.rank)
    ]
    yearly = measures(inputs, 4)
    return Banks(
        now=now,
        floored=unfloored != now.computed_grade,
        cause=moved,
        against=notable[0] if notable and now.trend != "worse" else None,
        offset=next((made for made in yearly if made.quotable and made.risk == "better"), None),
        reason=reason,
        despite=[made for made in quarterly if made.near_worst and now.level != "high"],
        yearly=yearly,
        inputs=inputs,
    )


def ratio_inputs(found: Resilience) -> list[Input]:
    """The system's soundness ratios, with their labels and units."""
    return [
        Input(
            key, Formula(formula="", label=_RATIOS[key][0], unit=_RATIOS[key][1]), ratio.system, ratio.worse
        )
        for key, ratio in found.ratios.items()
    ]
