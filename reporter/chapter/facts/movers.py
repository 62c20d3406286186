"""What moved most unusually among all the definition's series, and whether the economy is shrinking."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.facts.caveats import rescaled
from reporter.chapter.facts.markets import OF_A_PRICE, month_ends
from reporter.chapter.facts.plots import recent
from reporter.chapter.facts.quantities import (
    Quantity,
    has_unit,
    is_money,
    is_rate,
    move,
    relative,
    unit_beside,
)
from reporter.chapter.facts.readings import Measure
from reporter.chapter.facts.sources import series_behind, series_label
from reporter.errors import NotAvailable
from reporter.indices.description import Input
from reporter.inputs.formulas.parser import Call
from reporter.toolkit.once import once
from reporter.toolkit.periods import PER_YEAR, frequency

_YEAR, _YEARS_NEEDED, _YEARS_COMPARED = 4, 3, 15
_UNUSUAL = 3
"""Multiples of the mean distance of a series' changes from their median."""
_LARGE_IN_A_LEVEL, _LARGE_IN_A_RATE = 8, 0.5
"""Per cent, and percentage points."""
_DEEP, _MOST = 2, 0.6
_NO_RATE = 100
"""A series with no unit that is usually above this is an amount."""
_FOR_NEWS = 1.25
"""A move over the quarter counts for this much more than one over the year."""


@dataclass(frozen=True)
class Mover:
    """A move over the year or, if not `yearly`, the quarter. `oddity` says how unusual it is.

    `month` is given if most of it came in one, as it would at a break in the series.
    """

    measure: Measure
    yearly: bool
    oddity: float
    month: pd.Period | None


@dataclass(frozen=True)
class Contraction:
    """Real GDP's falls to `period`, with no sign. Either is None where it did not fall, or is not known."""

    period: pd.Period
    yearly: Quantity | None
    quarterly: Quantity | None

    @property
    def deep(self) -> bool:
        """Whether it is news before any other move."""
        return any(fall and fall.value >= _DEEP for fall in (self.yearly, self.quarterly))


def movers(a: Analysis, ratios: Iterable[Input] = ()) -> list[Mover]:
    """The large and unusual moves, the most unusual first. `ratios` are weighed beside the series."""
    formulas = a.definition.all_formulas().values()
    calls = [node for text in formulas for node in a.data.nodes(text) if isinstance(node, Call)]
    prices = {name for call in calls if call.function in OF_A_PRICE for name in a.data.inputs(call.text)}
    found = [_mover(a, e.key, e.settings.label, e.settings.unit, e.values, False, [_YEAR]) for e in ratios]
    quoted = {each.measure.move.now.value for each in found if each}
    output = ("real_gdp", *series_behind(a, "models.growth")) if contraction(a) else ()
    for name, series in a.definition.series.items():
        values = a.data.series(name)
        if values.ndim > 1 or values.empty or series.forecast or name in output or values.iloc[-1] in quoted:
            continue
        values = month_ends(values, a.quarter) if frequency(values) == "D" else values
        is_level = not is_rate(series.unit) if series.unit else name in prices or values.median() > _NO_RATE
        level = bool(is_level and values.min() > 0)
        found.append(_mover(a, name, series_label(a, name), series.unit, values, level, [1, _YEAR]))
    return sorted((each for each in found if each), key=lambda each: -each.oddity)


@once
def contraction(a: Analysis) -> Contraction | None:
    """None unless GDP's latest figure, of the last year or so, shows a fall."""
    yearly, quarterly = a.policy.growth, None
    if (
        yearly is None
        and "real_gdp" in a.definition.series
        and (level := a.data.series("real_gdp")).ndim == 1
    ):
        yearly = 100 * level.pct_change().dropna() if len(level) and frequency(level) == "Y" else None
    if yearly is None or yearly.empty or (period := yearly.index[-1]).asfreq("Q") < a.quarter - _YEAR:
        return None
    with suppress(NotAvailable):
        if formula := a.definition.models.growth:
            quarterly = a.data.evaluate(formula).get(period)
    falls = [
        Quantity(-growth, 1, "%") if growth is not None and round(growth, 1) < 0 else None
        for growth in (yearly.iloc[-1], quarterly)
    ]
    return Contraction(period, *falls) if any(falls) else None


def _mover(
    a: Analysis, key: str, label: str, unit: str, values: pd.Series, is_level: bool, spans: list[int]
) -> Mover | None:
    """A level moves in per cent. One that always grows is not unusual for growing, so its drift comes off,
    and its records are not told. A series with no number that a reader could follow is passed over.
    """
    values, found = values.dropna(), []
    if (
        not (is_level or has_unit(unit))
        or values.empty
        or len(values) <= _YEARS_NEEDED * PER_YEAR[frequency(values)]
    ):
        return None
    scaled, late = 100 * np.log(values) if is_level else values, (a.quarter - values.index[-1].asfreq("Q")).n
    for quarters in spans:
        made = move(values, quarters, unit_beside(label, unit))
        if made is None or made.then == made.period or late > (0 if quarters == 1 else 1):
            continue
        changes = (scaled - scaled.set_axis(scaled.index + (made.period - made.then).n)).dropna()
        changes = recent(changes, _YEARS_COMPARED)
        change, beyond = changes.iloc[-1], changes - changes.median()
        least = (
            _LARGE_IN_A_LEVEL if is_level else _LARGE_IN_A_RATE if is_rate(unit) else values.abs().max() / 4
        )
        oddity = np.sign(change) * beyond.iloc[-1] / (beyond.abs().mean() or np.inf)
        if (
            abs(change) >= least
            and oddity >= _UNUSUAL
            and made.way != "flat"
            and not rescaled(values, made.then.asfreq("Q"))
        ):
            made = replace(made, size="sharp", rank=None if is_level and change > 0 else made.rank)
            in_per_cent = is_level and not (is_money(unit) and relative(made).value > 100)
            measure = Measure(
                key, label, made, "flat", has_unit(unit), False, relative(made) if in_per_cent else None
            )
            steps = scaled.loc[made.then :].diff() / change
            month = steps.idxmax() if frequency(values) == "M" and steps.max() >= _MOST else None
            found.append(
                Mover(measure, quarters > 1, float(oddity * (_FOR_NEWS if quarters == 1 else 1)), month)
            )
    return max(found, key=lambda each: each.oddity, default=None)
