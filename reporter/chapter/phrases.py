"""The sentences that any indicator needs: its change, grade, drivers and place in history."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import pandas as pd

from reporter.assessment.gauges import FEWEST_FOR_A_GRADE, Indicator
from reporter.assessment.readings import Reading
from reporter.chapter.parts import ref
from reporter.chapter.words import (
    direction,
    inside,
    listing,
    noun,
    number,
    opening,
    per_cent,
    period_word,
    sentences,
    signed,
    when,
)
from reporter.design.scale import GRADE_NAMES, grade_in_words
from reporter.toolkit.periods import PER_YEAR, frequency

STALE = "; with no later data, the reading is stale"
_YEARS_WORTH_A_MENTION = 2


def the(indicator: Indicator, full: bool = False) -> str:
    """ "the CISS" or, in full, "the composite indicator of systemic stress (CISS)"."""
    if indicator.id.startswith("absorption_"):
        return f"the absorption shift for {inside(indicator.name.partition(': ')[2])}"
    if indicator.short_name and not full:
        return f"the {indicator.short_name}"
    name = inside(indicator.name)
    if indicator.short_name and not any(word in name.lower() for word in ("index", "indicator", "composite")):
        name += " composite"
    return f"the {name} ({indicator.short_name})" if indicator.short_name else f"the {name}"


def movement(reading: Reading) -> int:
    """1 if the value rose since the previous quarter, -1 if it fell, and 0 otherwise."""
    before = reading.previous_value
    return 0 if before is None else direction(reading.value, before, reading.indicator.digits)


def finding(reading: Reading) -> str:
    """A chart's title."""
    grade = f", {grade_in_words(reading.computed_grade)}" if reading.computed_grade else ""
    return _latest(reading, full=False) + grade


def change(reading: Reading, full: bool = False) -> str:
    """ "The JFSI rose to 0.42 in September 2026, from 0.31 in June." """
    text = _latest(reading, full)
    if movement(reading) and (before := reading.previous_period) is not None:
        text += f", from {number(reading.previous_value, reading.indicator.digits)}"
        if frequency(reading.gauge.values) == "M":
            text += f" in {when(before).removesuffix(f' {reading.period.year}')}"
    return f"{text}{STALE if reading.stale else ''}."


def _latest(reading: Reading, full: bool) -> str:
    verb = {1: "rose to", -1: "fell to", 0: "was unchanged at"}[movement(reading)]
    verb = "stood at" if reading.previous_value is None else verb
    value = number(reading.value, reading.indicator.digits)
    return f"{opening(the(reading.indicator, full))} {verb} {value} in {when(reading.period)}"


def grade_change(reading: Reading) -> str:
    """ "up from grade 2 (low)", "unchanged", or nothing where there is no grade to compare."""
    if not reading.grade or not (before := reading.previous_grade):
        return ""
    if before == reading.grade:
        return "unchanged"
    return f"{'up' if reading.grade > before else 'down'} from {grade_in_words(before)}"


def last_time(reading: Reading) -> str:
    """When the previous grade is from."""
    return "in the last edition" if reading.published else "a quarter earlier"


def grade(reading: Reading) -> str:
    if reading.grade is None:
        return f"It has no grade yet, as that needs {FEWEST_FOR_A_GRADE} readings."
    compared = grade_change(reading).replace("unchanged", f"the same as {last_time(reading)}")
    subject = "The analyst sets it at" if reading.override else "That is"
    return sentences(
        f"{subject} {grade_in_words(reading.grade)}{f', {compared}' if compared else ''}.",
        grade_caveats(reading),
    )


def grade_caveats(reading: Reading) -> str:
    """An override, and a published previous grade that today's history would not give."""
    notes = []
    if reading.override:
        computed = grade_in_words(reading.computed_grade) if reading.computed_grade else "no grade"
        notes.append(
            f"The calculation gives {computed}; the analyst’s reason is: “{reading.override.reason}”"
        )
    if reading.repeated:
        notes.append("There is no newer reading than the last edition’s.")
    elif (published := reading.published) and published.period:
        recomputed = reading.gauge.grade_at(pd.Period(published.period))
        if recomputed and recomputed != published.grade:
            notes.append(
                "The earlier grade is the published one; today’s calculation puts"
                f" {when(pd.Period(published.period))} at grade {recomputed}."
            )
    return sentences(*notes)


def place_in_history(reading: Reading, figure: str = "") -> str:
    """With the name of a `figure`, the sentence refers to it."""
    text = _place(reading)
    return text and f"{text}{f' ({ref(figure)})' if figure else ''}."


def _place(reading: Reading) -> str:
    past, value = reading.gauge.values.iloc[:-1], reading.value
    if len(past) < 4:
        return ""
    long_ago = _YEARS_WORTH_A_MENTION * PER_YEAR[frequency(past)]
    for word, beyond in (("highest", past >= value), ("lowest", past <= value)):
        if not beyond.any():
            return f"It is the {word} reading since the series began in {when(past.index[0])}"
        if (reading.period - (last := past.index[beyond][-1])).n >= long_ago:
            return f"It is the {word} reading since {when(last)}"
    if value in (past.max(), past.min()):
        return f"It equals the {'highest' if value == past.max() else 'lowest'} reading on record"
    above, below = (past < value).mean(), (past > value).mean()
    side, share = ("higher", above) if above >= below else ("lower", below)
    return f"It is {side} than in {per_cent(share)} of the {period_word(past)}s since {when(past.index[0])}"


def quarter_peak(reading: Reading) -> str:
    peak, digits = reading.peak_period, reading.indicator.digits
    value = reading.gauge.values[peak]
    if not direction(value, reading.value, digits):
        return "No month in the quarter was higher."
    grade = reading.gauge.grade_at(peak)
    graded = f", at {grade_in_words(grade)}" if grade and grade != reading.computed_grade else ""
    return f"The quarter’s peak was {number(value, digits)}, in {when(peak)}{graded}."


@dataclass(frozen=True)
class Drivers:
    """`named` holds the keys of the contributions that `text` mentions."""

    text: str
    named: tuple[str, ...] = ()


def drivers(
    changes: pd.Series,
    reading: Reading,
    labels: Mapping[str, str],
    digits: int,
    among: str = "",
) -> Drivers:
    """What pushed an index furthest the way that it moved, and what pulled hardest against that.

    Each is given with its direction: "share price decline" alone would be false where a rally lowered stress.
    """
    way = movement(reading)
    pushes = (way * changes).sort_values(ascending=False, kind="stable")
    if not way or len(changes) < 2 or round(pushes.iloc[0], digits) <= 0:
        return Drivers("")

    def cause(key: str) -> str:
        worse = changes[key] * reading.indicator.worse > 0
        if reading.indicator.kind == "stress":
            words = "more stress from" if worse else "less stress from"
        else:
            words = "a worse reading on" if worse else "a better reading on"
        return f"{words} {noun(labels[key])} ({signed(changes[key], digits)})"

    first, last = pushes.index[0], pushes.index[-1]
    along, against = ("up", "down")[::way]
    text = opening(f"{among and f'among {among}, '}the largest push {along} was {cause(first)}")
    if round(pushes[last], digits) < 0:
        return Drivers(f"{text}, and the largest push {against} was {cause(last)}.", (first, last))
    return Drivers(f"{text}.", (first,))


def by_analyst(readings: Iterable[Reading]) -> str:
    """A sentence to follow any summary of grades of which some are overrides."""
    names = [the(reading.indicator) for reading in readings if reading.override]
    return f"The grade of {listing(names)} is the analyst’s, not the calculated one." if names else ""


def at_high_grades(readings: Iterable[Reading], quarter: pd.Period) -> str:
    """ "significant on X, and high on Y and Z", or nothing. An earlier reading is given with its period."""
    readings, found = list(readings), []
    for level in (5, 4):
        names = [
            the(r.indicator, full=True) + ("" if r.period == quarter else f" as of {r.period}")
            for r in readings
            if r.grade == level
        ]
        if names:
            found.append(f"{GRADE_NAMES[level].lower()} on {listing(names, most=2)}")
    return ", and ".join(found)


def unavailable(indicator: Indicator, reason: str) -> str:
    return f"{opening(the(indicator, full=True))} is not yet available. {reason}"
