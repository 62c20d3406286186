"""Fills `results.json`."""

import math
from typing import Any

from reporter.analysis import Analysis
from reporter.assessment.gauges import FEWEST_FOR_A_GRADE, Gauge
from reporter.assessment.readings import Reading
from reporter.econometrics.least_squares import NotComputed
from reporter.indices.description import Indicator
from reporter.models.catalogue import MODELS
from reporter.models.description import Model
from reporter.storage.results import GradeRecord, History, ModelRecord, Results, VerdictRecord
from reporter.toolkit.terms import term


def results(a: Analysis) -> Results:
    return Results(
        quarter=str(a.quarter),
        simulated=a.definition.report.simulated,
        headline=a.headline.indicator.id if a.headline else None,
        grades=[_grade(a, indicator) for indicator in a.indicators.values()],
        models={each.id: _model(each, a.models.get(each.id)) for each in MODELS},
        history={name: _history(reading.gauge) for name, reading in a.readings.items()},
        verdicts=[_verdict(reading) for reading in a.verdicts.values()],
        verdict_history={name: _history(reading.gauge) for name, reading in a.verdicts.items()},
    )


def _verdict(reading: Reading) -> VerdictRecord:
    found = {key: getattr(reading, key) for key in ("grade", "previous_grade", "computed_grade")}
    value = None if math.isnan(reading.value) else reading.value
    return VerdictRecord(id=reading.indicator.id, period=str(reading.period), value=value, **found)


def _grade(a: Analysis, indicator: Indicator) -> GradeRecord:
    named = GradeRecord(id=indicator.id, name=indicator.label, kind=indicator.kind)
    if (reading := a.readings.get(indicator.id)) is None:
        note = term("reasons.not_yet_available", why=a.why_unavailable(indicator.id))
        return named.model_copy(update={"note": note})
    short = term("reasons.too_short_to_grade", needed=FEWEST_FOR_A_GRADE)
    found = {
        "period": str(reading.period),
        "value": reading.value,
        "grade": reading.grade,
        "previous_grade": reading.previous_grade,
        "computed_grade": reading.computed_grade,
        "override_reason": reading.override.reason if reading.override else None,
        "stale": reading.stale,
        "note": None if reading.computed_grade else short,
    }
    return GradeRecord.model_validate(named.model_dump() | found)


def _model(model: Model[Any], result: object) -> ModelRecord:
    if result is None or isinstance(result, NotComputed):
        reason = result.reason if result else term("reasons.undefined")
        return ModelRecord(status="not_estimated", reason=reason, finding="none" if model.effect else None)
    return ModelRecord(
        status="estimated", reason=None, finding=model.effect(result).finding if model.effect else None
    )


def _history(gauge: Gauge) -> History:
    values = gauge.values.dropna()
    grades = gauge.grades.to_dict()
    return History(
        periods=list(map(str, values.index)),
        values=values.tolist(),
        grades=[grades.get(period) for period in values.index],
    )
