"""Which vulnerabilities are unusual enough for the overview."""

from dataclasses import dataclass
from typing import Any

from reporter.analysis import Analysis
from reporter.assessment.readings import Reading
from reporter.chapter.facts.readings import Graded, Measure, cause, graded, level_of
from reporter.chapter.facts.sources import inputs_of, series_behind, soundness_places
from reporter.indices.description import Index

_YEAR, _WORST_GRADE, _RARE = 4, 5, 0.9


@dataclass(frozen=True)
class Unusual:
    """`name` is the plain one from the definition. `cause` did most to worsen it over the year.

    `series` are those behind the cause. `banks_grade` is as `against_banks` gives it.
    """

    now: Graded
    name: str
    cause: Measure | None
    series: tuple[str, ...]
    banks_grade: int | None


def unusual(a: Analysis) -> list[Unusual]:
    """The indices that no verdict speaks for, and that `is_unusual` picks."""
    found = []
    for name, reading in a.readings.items():
        if (index := a.described[name]).verdict is None and is_unusual(reading):
            inputs = {each.key: each for each in inputs_of(a, index)}
            why = cause(inputs.values(), index.indicator.worse, "worse", _YEAR)
            series = a.data.inputs(formula) if why and (formula := inputs[why.key].settings.formula) else ()
            plain = getattr(index.settings, "name", index.indicator.name)
            found.append(Unusual(graded(reading), plain, why, series, against_banks(a, index)))
    return found


def against_banks(a: Analysis, index: Index[Any]) -> int | None:
    """The banks' grade, if it is low while an index that draws on their ratios' data is high."""
    verdict, grade = a.verdicts.get("banks"), a.readings[index.indicator.id].grade
    if verdict is None or level_of(verdict.grade) != "low" or level_of(grade) != "high":
        return None
    own = series_behind(a, index.place)
    shared = set(own) & set(series_behind(a, *soundness_places(a)))
    return verdict.grade if 2 * len(shared) >= len(own) else None


def is_unusual(reading: Reading) -> bool:
    """Grade 5 alone is common, since an index that drifts is often at its own record.

    So it must also have worsened more over the year than in nine years out of ten, and be past any threshold.
    """
    indicator, values = reading.indicator, reading.gauge.values
    if reading.stale or reading.grade != _WORST_GRADE or reading.computed_grade != _WORST_GRADE:
        return False
    if (before := reading.earlier(_YEAR)) is None:
        return False
    changes = indicator.worse * values.diff((reading.period - before).n).dropna()
    past_threshold = indicator.threshold is None or reading.value > indicator.threshold
    return bool(past_threshold and changes.iloc[-1] > max(changes.quantile(_RARE), 0))
