"""The early-warning composites and the credit-to-GDP gap."""

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter import phrases
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.exhibits import figure, grade_cell, shading, source_of, stand_ins
from reporter.chapter.parts import Cell, Figure, Part, Section, Table, ref
from reporter.chapter.words import (
    NO_VALUE,
    count,
    direction,
    in_words,
    inside,
    listing,
    number,
    opening,
    sentences,
)
from reporter.definition.indices import PAPER_LEADS, CreditGapSettings
from reporter.econometrics.trend import one_sided_trend
from reporter.indices.composites import Leads, leads
from reporter.indices.credit_gap import BASEL_THRESHOLD


def section(a: Analysis) -> Section | None:
    parts = []
    if a.definition.composites:
        parts += [_composites(a), *_leads(a)]
    if a.definition.credit_gap or "cfi" in a.indices.composites:
        parts.append(_gaps(a))
    return (
        Section(id="early-warning", title="Early-warning composites", lead=_lead(a), parts=parts)
        if parts
        else None
    )


def composite_series(a: Analysis) -> dict[str, pd.Series]:
    """Each composite and, with the CFM, the CFMI."""
    series = {name: result.index for name, result in a.indices.composites.items()}
    return series | ({"cfmi": a.indices.composites["cfm"].inverse} if "cfm" in series else {})


def cfi_gap(a: Analysis) -> pd.Series:
    index = a.indices.composites["cfi"].index
    return index - one_sided_trend(index, a.definition.composites["cfi"].smoothing)


def lead_tables(a: Analysis) -> dict[tuple[str, str], Leads]:
    settings, series = a.definition.early_warning, composite_series(a)
    pairs = [
        pair
        for pair in (PAPER_LEADS if settings.pairs is None else settings.pairs)
        if set(pair) <= set(series)
    ]
    found = {(one, other): leads(series[one], series[other], settings.max_lead) for one, other in pairs}
    return {pair: result for pair, result in found.items() if len(result.table)}


def credit_gap_sentence(a: Analysis) -> str:
    reading, result = a.readings["credit_gap"], a.indices.results["credit_gap"]
    threshold = reading.indicator.threshold or 0
    digits = 1 if direction(reading.value, threshold, 1) else 2
    text = f"The credit-to-GDP gap was {number(reading.value, digits)} percentage points in {reading.period}"
    if reading.value <= threshold:
        return (
            f"{text}, not above the threshold of {threshold:g} at which a capital buffer would be indicated."
        )
    guide = "the Basel guide" if threshold == BASEL_THRESHOLD else "the Basel guide, moved to that threshold,"
    return (
        f"{text}, above the threshold of {threshold:g}; {guide} gives a capital buffer of"
        f" {number(result.buffer.iloc[-1])}% of risk-weighted assets."
    )


def tools_sentence(a: Analysis) -> str:
    if not (driven := [a.readings[name] for name in a.policy.credit_driven]):
        return ""
    return (
        f"Credit has also driven {listing(phrases.the(r.indicator, full=True) for r in driven)} to grade 4 or"
        " 5, so limits on loan-to-value and debt-to-income ratios are tools to consider."
    )


def _lead(a: Analysis) -> list[str]:
    graded = [a.readings[name] for name in a.indices.composites if a.readings[name].grade]
    if not graded:
        return []
    high = phrases.at_high_grades(graded, a.quarter)
    text = f"Risk is graded {high}." if high else "No graded composite is at grade 4 or 5."
    return [sentences(text, phrases.by_analyst(graded))]


def _composites(a: Analysis) -> Part:
    readings = {name: a.readings[name] for name in a.indices.composites}
    missing = [
        phrases.unavailable(a.indicators[n], a.why_unavailable(n))
        for n in a.definition.composites
        if n not in readings
    ]
    if not readings:
        return Part(id="composites", title="The composites", text=missing)
    rows: list[list[Cell]] = []
    causes = {}
    for name, reading in readings.items():
        labels = {key: part.label for key, part in a.definition.composites[name].components.items()}
        among = (
            "its components, against their trends"
            if a.definition.composites[name].detrend
            else "its components"
        )
        causes[name] = phrases.drivers(
            a.indices.composites[name].contributions.iloc[-1], reading, labels, 2, among
        )
        rows.append(
            [
                reading.indicator.label,
                "Riskier" if reading.indicator.worse > 0 else "Safer",
                str(reading.period),
                number(reading.previous_value),
                number(reading.value),
                grade_cell(reading.grade),
                labels[causes[name].named[0]] if causes[name].named else NO_VALUE,
            ]
        )
    ways = [phrases.movement(reading) * reading.indicator.worse for reading in readings.values()]
    worst = sorted(readings.values(), key=lambda r: -r.gauge.percentile_of(r.gauge.values.to_numpy()[-1:])[0])
    text = [
        sentences(
            phrases.change(r, full=True),
            phrases.grade(r),
            phrases.place_in_history(r),
            causes[r.indicator.id].text,
        )
        for r in worst[:2]
    ]
    source = source_of(a, "composites")
    table = Table(
        name="composites_table",
        title=(
            f"In their latest quarter, {count(ways.count(1), 'composite')} moved towards risk and"
            f" {in_words(ways.count(-1)).replace('no', 'none')} away from it"
        ),
        unit="Indices, each 100 at its start",
        header=["Composite", "A rise is", "Period", "Previous", "Latest", "Grade", "Main driver"],
        rows=rows,
        align="lllrrll",
        source=source,
    )
    panels = {
        r.indicator.label: Lines(r.gauge.values.to_frame("Index"), edges=r.gauge.edges(), episodes=a.episodes)
        for r in readings.values()
    }
    chart = figure(
        "composites",
        (
            f"Against its own history, {phrases.the(worst[0].indicator)} ranks worst"
            if len(worst) > 1
            else phrases.finding(worst[0])
        ),
        "Indices, each 100 at its start",
        Panels(panels, 4 if len(panels) > 6 else 3),
        source,
        sentences("The strips show the grades, where there are any.", shading(a, worst[0].gauge.values)),
        wide=True,
    )
    text.append(sentences(*missing, stand_ins(a, "composites")))
    return Part(id="composites", title="The composites", text=text, exhibits=[chart, table])


def _leads(a: Analysis) -> list[Part]:
    if not (tables := lead_tables(a)):
        return []
    rows: list[list[Cell]] = []
    curves = {}
    for (leader, follower), result in tables.items():
        best = result.table.loc[result.best]
        pair = f"{leader.upper()} ahead of {follower.upper()}"
        curves[pair] = result.table["correlation"]
        rows.append([pair, str(result.best), number(best["correlation"]), number(best["observations"], 0)])
    (leader, follower), closest = max(tables.items(), key=lambda item: item[1].table["correlation"].max())
    strength = closest.table["correlation"].max()
    timing = f"{count(closest.best, 'quarter')} later" if closest.best else "in the same quarter"
    title = f"The {leader.upper()} and the {follower.upper()} are the most closely linked"
    text = (
        f"The highest correlation, {number(strength)}, is between the {leader.upper()} and the"
        f" {follower.upper()} {timing} ({ref('leads')})."
    )
    if round(strength, 2) <= 0:
        title = "No pair of composites moves together at any lead"
        text = f"{title} ({ref('leads')})."
    source = source_of(a, "composites")
    chart = Lines(pd.DataFrame(curves).sort_index(), steps="Lead, in quarters")
    table = Table(
        name="best_leads",
        title="Each pair at its best lead",
        unit="Leads in quarters",
        header=["Pair", "Lead", "Correlation", "Observations"],
        rows=rows,
        note=(
            "The best of many leads overstates a link, and these correlations are not tested for"
            " significance."
        ),
        source=source,
        wide=False,
    )
    exhibits = [figure("leads", title, "Correlation", chart, source), table]
    return [Part(id="leading", title="Which composites lead", text=[text], exhibits=exhibits)]


def _gaps(a: Analysis) -> Part:
    text: list[str] = []
    exhibits: list[Figure | Table] = []
    if (settings := a.definition.credit_gap) and a.indices.credit_gap:
        reading = a.readings["credit_gap"]
        text.append(
            sentences(
                credit_gap_sentence(a),
                phrases.grade(reading).replace("That is", "The gap is at", 1),
                phrases.place_in_history(reading),
                tools_sentence(a),
                stand_ins(a, "credit_gap"),
            )
        )
        exhibits.append(_credit_figure(a, settings))
    elif settings:
        text.append(phrases.unavailable(a.indicators["credit_gap"], a.why_unavailable("credit_gap")))
    if "cfi" in a.indices.composites:
        gap = cfi_gap(a)
        side = {1: "above", 0: "at", -1: "below"}[direction(gap.iloc[-1], 0, 1)]
        size = "" if side == "at" else f"{number(abs(gap.iloc[-1]), 1)} points "
        text.append(
            f"{opening(phrases.the(a.indicators['cfi'], full=True))} was {size}{side} its own trend in"
            f" {gap.index[-1]} ({ref('cfi_gap')})."
        )
        chart = Lines(gap.to_frame("Gap"), 1, episodes=a.episodes)
        exhibits.append(
            figure(
                "cfi_gap",
                f"The CFI is {side} its trend",
                "Index points from the one-sided trend",
                chart,
                source_of(a, "composites.cfi"),
                shading(a, gap),
            )
        )
    return Part(id="gaps", title="Gaps from trend", text=text, exhibits=exhibits)


def _credit_figure(a: Analysis, settings: CreditGapSettings) -> Figure:
    reading = a.readings["credit_gap"]
    gap = reading.gauge.values
    chart = Lines(gap.to_frame("Gap"), 1, levels={"Threshold": settings.threshold}, episodes=a.episodes)
    title = (
        f"The credit gap is {'above' if reading.value > settings.threshold else 'not above'} its threshold"
    )
    unit = f"{opening(inside(settings.label))} less its trend, percentage points"
    return figure("credit_gap", title, unit, chart, source_of(a, "credit_gap"), shading(a, gap))
