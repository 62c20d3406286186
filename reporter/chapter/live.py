"""The figures that commentary can quote, such as `{{ verdicts.stress.grade }}`."""

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.readings import Reading
from reporter.chapter.facts.quantities import move, way_of
from reporter.chapter.words import digits_for, number, signed, when
from reporter.toolkit.terms import term


def live_figures(a: Analysis) -> dict[str, dict[str, object]]:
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
    for model, result in a.fitted():
        for key, each in model.figures(result).items():
            found.setdefault(model.id, {})[key] = (
                when(each) if isinstance(each, pd.Period) else _quote(each, 2)
            )
    return found


def _quote(value: float, digits: int) -> dict[str, object]:
    return {"value": float(value), "text": number(value, digits)}


def _moved(reading: Reading) -> dict[str, object]:
    """The facts for the phrase that takes their place. It is flat whenever the chapter would say so."""
    digits = reading.indicator.digits
    made = move(reading.gauge.values, digits=digits)
    before = number(made.before.value if made else None, digits)
    return {"way": made.way if made else None, "now": number(reading.value, digits), "before": before}


def _reading(reading: Reading) -> dict[str, object]:
    digits, before = reading.indicator.digits, reading.previous_value
    found: dict[str, object] = {"period": when(reading.period)}
    if pd.notna(reading.value):  # A grade that a floor alone sets has no value.
        found |= {
            "value": _quote(reading.value, digits),
            "peak": _quote(reading.gauge.values[reading.peak_period], digits),
            "moved": _moved(reading),
        }
    if before is not None:
        change = reading.value - before if way_of(reading.value, before, digits) != "flat" else 0.0
        found |= {
            "previous": _quote(before, digits),
            "change": {"value": change, "text": signed(change, digits)},
        }
    for key, grade in (("grade", reading.grade), ("previous_grade", reading.previous_grade)):
        if grade:
            found |= {key: grade, f"{key}_name": term(f"grades.{grade}").lower()}
    return found
