"""The figures that commentary can quote, such as `{{ jfsi.value }}`."""

from typing import Any

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.readings import Reading
from reporter.chapter.parts import Quote
from reporter.chapter.sections.outlook import at_risk_fits
from reporter.chapter.words import digits_for, direction, moved, number, signed, when
from reporter.design.scale import GRADE_NAMES


def live_figures(a: Analysis) -> dict[str, dict[str, Any]]:
    """A figure that this edition lacks is left out, so that quoting it is an error and never a blank."""
    found = {name: _reading(reading) for name, reading in a.readings.items()}
    found["verdicts"] = found.get("verdicts", {}) | {
        name: _reading(reading) for name, reading in a.verdicts.items()
    }
    found["series"] = {}
    for name, series in a.definition.series.items():
        if isinstance(values := a.data.series(name), pd.Series) and len(values) and not series.forecast:
            latest = values.iloc[-1]
            found["series"][name] = {
                "value": _quote(latest, digits_for(latest)),
                "period": when(values.index[-1]),
            }
    for model in ("ciss_forecast", "afsi_forecast"):
        if result := a.estimated(model):
            last = result.forecast.quantiles().iloc[-1]
            found[model] = {
                key: _quote(last[level], 2)
                for key, level in (("lower", 0.05), ("median", 0.5), ("upper", 0.95))
            }
            found[model]["period"] = when(last.name)
    if fits := at_risk_fits(a):
        found["growth_at_risk"] = {
            f"q{horizon}": _quote(fit.quantiles[0.05].iloc[-1], 2) for horizon, fit in fits.items()
        }
    return found


def _quote(value: float, digits: int) -> dict[str, Any]:
    return Quote(value=value, text=number(value, digits)).model_dump()


def _reading(reading: Reading) -> dict[str, Any]:
    digits, before = reading.indicator.digits, reading.previous_value
    found: dict[str, Any] = {
        "value": _quote(reading.value, digits),
        "peak": _quote(reading.gauge.values[reading.peak_period], digits),
        "period": when(reading.period),
        "moved": moved(reading.value, before, digits),
    }
    if before is not None:
        change = reading.value - before if direction(reading.value, before, digits) else 0.0
        found |= {
            "previous": _quote(before, digits),
            "change": Quote(value=change, text=signed(change, digits)).model_dump(),
        }
    for key, grade in (("grade", reading.grade), ("previous_grade", reading.previous_grade)):
        if grade:
            found |= {key: grade, f"{key}_name": GRADE_NAMES[grade].lower()}
    return found
