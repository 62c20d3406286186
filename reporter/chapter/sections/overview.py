"""One page for the policymaker: the headline, the key messages, the grades and the data cut-off."""

from reporter.analysis import Analysis
from reporter.assessment.gauges import Indicator
from reporter.assessment.readings import Reading
from reporter.chapter import phrases
from reporter.chapter.parts import Cell, GradeCell, GradeRow, Headline, Part, Section, Table
from reporter.chapter.sections import common_exposure, early_warning, market_stress, outlook
from reporter.chapter.sections.dashboard import KINDS
from reporter.chapter.words import (
    NO_VALUE,
    direction,
    inside,
    listing,
    noun,
    number,
    opening,
    sentences,
    when,
)
from reporter.design.scale import GRADE_NAMES, grade_in_words
from reporter.econometrics.threshold import StressLine

_FEWEST_MESSAGES, _MOST_MESSAGES = 3, 5


def section(a: Analysis) -> Section:
    rows: list[list[Cell]] = []
    for kind, heading in KINDS.items():
        own = [row for row in grade_rows(a) if row.kind == kind]
        rows += [[heading]] if own else []
        for row in own:
            grade = GradeCell(grade=row.grade, text=row.grade_text) if row.grade else row.grade_text
            rows.append([row.name, row.period, row.value, row.previous, grade, row.change, row.signal])
    lead = a.headline
    overrides = [
        f"{opening(phrases.the(r.indicator))} is graded by the analyst: “{r.override.reason}”"
        for r in a.readings.values()
        if r.override and r is not lead
    ]
    scale = (
        "Each grade ranks"
        if "jfsi" not in a.indicators
        else f"Only {phrases.the(a.indicators['jfsi'])} has published grades. Every other grade ranks"
    )
    table = Table(
        name="grades",
        title="Grades at a glance",
        header=["Indicator", "Period", "Value", "Previous", "Grade", "Change", "Own signal"],
        rows=rows,
        align="llrrlll",
        style="grades",
        note=sentences(
            f"{scale} the latest value in the indicator’s own history, which is this report’s convention; the"
            " last column gives the signal that the method’s author uses. “Previous” is a quarter earlier.",
            "Changes are from the last edition’s grades."
            if any(r.published for r in a.readings.values())
            else "",
            *overrides,
        ),
    )
    return Section(
        id="overview", title="Overview", parts=[Part(id="grade-table", title="", exhibits=[table])]
    )


def grade_rows(a: Analysis) -> list[GradeRow]:
    return [_row(a, indicator, a.readings.get(name)) for name, indicator in a.indicators.items()]


def headline(a: Analysis) -> Headline | None:
    if (reading := a.headline) is None or reading.grade is None:
        return None
    indicator = reading.indicator
    subject = "Financial stress" if indicator.kind == "stress" else f"Risk on {phrases.the(indicator)}"
    current = reading.period.asfreq("Q") == a.quarter
    level = (
        f"{'is' if current else 'was'}"
        f" {GRADE_NAMES[reading.grade].lower()}{'' if current else f' in {when(reading.period)}'}"
    )
    compared = phrases.grade_change(reading)
    if compared:
        compared = f", {'the same as' if compared == 'unchanged' else compared} {phrases.last_time(reading)}"
    peak = reading.gauge.grade_at(reading.peak_period) or 0
    subject_of_grade = (
        "The analyst sets" if reading.override else f"{opening(phrases.the(indicator, full=True))} gives"
    )
    detail = sentences(
        f"{subject_of_grade} grade {reading.grade} of 5{compared}.",
        phrases.grade_caveats(reading),
        phrases.quarter_peak(reading) if peak > (reading.computed_grade or 0) else "",
        market_stress.scale_note(a) if indicator.id == "jfsi" else "",
    )
    return Headline(
        id=indicator.id,
        subject=subject,
        grade=reading.grade,
        statement=f"{subject} {level}",
        detail=[detail, robustness_sentence(a)],
    )


def robustness_sentence(a: Analysis) -> str:
    result, reading = a.robustness, a.headline
    if result is None or reading is None or result.base.grade is None or result.decisive is None:
        return ""
    name, without = result.decisive
    label = noun(market_stress.labels_of(a, reading.indicator.id)[name])
    caveat = market_stress.beta_caveat(a, [name], reading.indicator.id)
    grade = "The calculated grade" if reading.override else "The grade"
    if result.holds:
        ways = "under each weighting and without" if result.weightings else "without"
        text = f"{grade} holds {ways} any one variable"
        if not direction(without.value, result.base.value, 2):
            return f"{text}."
        return sentences(
            f"{text}; the index depends most on {label}, without which it would be {number(without.value)}.",
            caveat,
        )
    others = [
        f"{variant.grade} with {inside(market_stress.WEIGHTINGS[key])}"
        for key, variant in result.weightings.items()
        if variant.grade != result.base.grade
    ]
    if without.grade == result.base.grade:
        text = (
            f"{grade} holds without any one variable, even {label}, on which the index depends most, but it"
            f" would be {listing(others)}."
        )
    else:
        text = f"{grade} is not robust: it would be {listing([f'{without.grade} without {label}', *others])}."
    return sentences(text, caveat)


def key_messages(a: Analysis) -> list[str]:
    messages = []
    if jfsi := a.readings.get("jfsi"):
        messages.append(
            sentences(
                phrases.change(jfsi),
                market_stress.jfsi_drivers(a) or phrases.place_in_history(jfsi),
            )
        )
    if ciss := a.readings.get("ciss"):
        messages.append(sentences(phrases.change(ciss, full=True), _graded(ciss)))
    messages += [_vulnerabilities(a), _alarms(a), outlook.key_message(a)]
    messages = [message for message in messages if message]
    spare = [
        *(
            sentences(phrases.change(r, full=True), _graded(r))
            for r in a.readings.values()
            if r.indicator.kind != "stress"
        ),
        *(
            phrases.unavailable(i, a.why_unavailable(name))
            for name, i in a.indicators.items()
            if name not in a.readings
        ),
        *(
            phrases.place_in_history(r).replace(
                "It is", f"The latest value of {phrases.the(r.indicator)} is", 1
            )
            for r in a.readings.values()
        ),
        *(_year_earlier(r) for r in a.readings.values()),
    ]
    messages += [message for message in spare if message][: max(_FEWEST_MESSAGES - len(messages), 0)]
    return messages[:_MOST_MESSAGES]


def cut_off(a: Analysis) -> str:
    lagging = any(r.period.asfreq("D", "end") < a.quarter.asfreq("D", "end") for r in a.readings.values())
    note = "Some readings are earlier, as their periods show." if lagging else ""
    return sentences(f"Data cut-off: {when(a.quarter.asfreq('D', 'end'))}.", note)


def _graded(reading: Reading) -> str:
    if not reading.grade:
        return ""
    compared = phrases.grade_change(reading).replace("unchanged", "as before")
    by = "The analyst sets it at" if reading.override else "That is"
    return f"{by} {grade_in_words(reading.grade)}{f', {compared}' if compared else ''}."


def _year_earlier(reading: Reading) -> str:
    if (period := reading.earlier(4)) is None:
        return ""
    value = number(reading.gauge.values[period], reading.indicator.digits)
    return f"Back in {when(period)}, {phrases.the(reading.indicator)} stood at {value}."


def _vulnerabilities(a: Analysis) -> str:
    graded = [r for r in a.readings.values() if r.indicator.kind == "vulnerability" and r.grade]
    if not graded:
        return ""
    high = phrases.at_high_grades(graded, a.quarter)
    text = f"Vulnerability is {high}." if high else "No graded measure of vulnerability is at grade 4 or 5."
    return sentences(text, phrases.by_analyst(graded))


def _alarms(a: Analysis) -> str:
    gap = a.readings.get("credit_gap")
    fragile = any(
        common_exposure.is_fragile(r) for name, r in a.readings.items() if name.startswith("absorption_")
    )
    wide = gap is not None and gap.value > (gap.indicator.threshold or 0)
    return sentences(
        early_warning.credit_gap_sentence(a) if wide else "",
        early_warning.tools_sentence(a),
        common_exposure.fragility_sentence(a) if fragile else "",
    )


def _row(a: Analysis, indicator: Indicator, reading: Reading | None) -> GradeRow:
    named = {"id": indicator.id, "name": indicator.label, "kind": indicator.kind}
    if reading is None:
        return GradeRow.model_validate(
            named | {"period": NO_VALUE, "value": NO_VALUE, "grade_text": "Not yet available"}
        )
    grade, before, change = reading.grade, reading.previous_grade, NO_VALUE
    if grade and before:
        change = "Unchanged" if grade == before else f"{'▲ Up' if grade > before else '▼ Down'} from {before}"
        change = "No new data" if grade == before and reading.repeated else change
    text = f"{grade} {GRADE_NAMES[grade]}" if grade else "Too short to grade"
    if reading.override:
        text += f" (calculated: {reading.computed_grade or 'none'})"
    shown = {
        "period": when(reading.period, short=True) + (", stale" if reading.stale else ""),
        "value": number(reading.value, indicator.digits),
        "previous": number(reading.previous_value, indicator.digits),
    }
    return GradeRow.model_validate(
        named | shown | {"grade": grade, "grade_text": text, "change": change, "signal": _signal(a, reading)}
    )


def _signal(a: Analysis, reading: Reading) -> str:
    indicator = reading.indicator
    if indicator.id == "jfsi":
        return (
            "Episode"
            if any(reading.period in months for months in a.indices.results["jfsi"].episodes)
            else "No episode"
        )
    if indicator.id == "ciss" and isinstance(a.stress_line, StressLine):
        return "High stress" if reading.value > a.stress_line.value else "No alarm"
    if indicator.threshold is None:
        return NO_VALUE
    if reading.value <= indicator.threshold:
        return "No alarm"
    return f"Above {indicator.threshold:g}" if indicator.id == "credit_gap" else "Fragile"
