"""Common exposure: the absorption ratios."""

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.readings import Reading
from reporter.chapter import phrases
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.exhibits import figure, shading, source_of, stand_ins
from reporter.chapter.parts import Cell, Figure, Part, Section, Table, ref
from reporter.chapter.words import (
    direction,
    inside,
    listing,
    moved,
    noun,
    number,
    opening,
    per_cent,
    sentences,
    span,
)
from reporter.definition.indices import AbsorptionSettings
from reporter.indices.absorption import Absorption

_RANKED, _EPISODES_SHOWN = 3, 4


def section(a: Analysis) -> Section | None:
    if not a.definition.absorption:
        return None
    text = [_paragraph(a, name, settings) for name, settings in a.definition.absorption.items()]
    parts = [
        Part(
            id="absorption",
            title="Absorption ratios",
            text=[*text, stand_ins(a, "absorption")],
            exhibits=_figures(a),
        )
    ]
    return Section(
        id="common-exposure",
        title="Common exposure",
        lead=[fragility_sentence(a)],
        parts=parts + _episodes(a),
    )


def member_labels(settings: AbsorptionSettings) -> dict[str, str]:
    """Empty for a panel of banks, whose columns are their names or aliases already."""
    return {name: item.label for name, item in settings.series.items()}


def is_fragile(reading: Reading) -> bool:
    return reading.value > (reading.indicator.threshold or 0)


def fragility_sentence(a: Analysis) -> str:
    shifts = {
        inside(panel.name) + ("" if reading.period == a.quarter else f" (as of {reading.period})"): reading
        for name, panel in a.definition.absorption.items()
        if (reading := a.readings.get(f"absorption_{name}"))
    }
    if fragile := [name for name, reading in shifts.items() if is_fragile(reading)]:
        return (
            f"The absorption shift signals fragility in {listing(fragile)}: one common factor has gained"
            " weight unusually fast."
        )
    return f"The absorption shift gives no signal of fragility in {listing(shifts, 'or')}." if shifts else ""


def _paragraph(a: Analysis, name: str, settings: AbsorptionSettings) -> str:
    key, result = f"absorption_{name}", a.indices.absorption.get(name)
    if result is None:
        return f"The ratio for {inside(settings.name)} is not yet available. {a.why_unavailable(key)}"
    table = result.table
    first = (
        f"One factor explains {per_cent(table['ratio_1'].iloc[-1])} of the variance in"
        f" {inside(settings.name)} over the {settings.window} quarters to {table.index[-1]}, and two explain"
        f" {per_cent(table['ratio_2'].iloc[-1])}."
    )
    if (reading := a.readings.get(key)) is None:
        return f"{first} Its shift is not yet available. {a.why_unavailable(key)}"
    dated = "" if reading.period == table.index[-1] else f" in {reading.period}"
    stale = phrases.STALE if reading.stale else ""
    fast = "The ratio’s latest growth was above its 90th percentile, which is the paper’s other warning sign."
    return sentences(
        first,
        f"The shift {moved(reading.value, reading.previous_value)}{dated}, "
        f"{'above' if is_fragile(reading) else 'not above'} the threshold of {settings.threshold:g}{stale}.",
        phrases.grade(reading),
        fast if result.fast_growth().iloc[-1] else "",
    )


def _figures(a: Analysis) -> list[Figure | Table]:
    results = {
        a.definition.absorption[name].name: (a.definition.absorption[name], r)
        for name, r in a.indices.absorption.items()
    }
    if not results:
        return []
    source, components = source_of(a, "absorption"), ["First component", "First two components"]
    ratios, shifts, correlations = {}, {}, {}
    for name, (settings, result) in results.items():
        ratios[name] = Lines(
            100 * result.table[["ratio_1", "ratio_2"]].set_axis(components, axis=1), 0, episodes=a.episodes
        )
        if len(shift := result.table[["shift_1", "shift_2"]].dropna(subset="shift_1")):
            shifts[name] = Lines(
                shift.set_axis(components, axis=1),
                levels={"Threshold": settings.threshold},
                episodes=a.episodes,
            )
        if len(pairs := result.windows.correlations().dropna()):
            correlations[name] = Lines(
                pairs[["mean"]].set_axis(["Mean"], axis=1),
                ranges={"Middle half of the pairs": pairs},
                episodes=a.episodes,
            )

    def highest(panels: dict[str, Lines], what: str, alone: str) -> str:
        latest = {name: chart.lines.iloc[-1, 0] for name, chart in panels.items()}
        top = max(latest, key=lambda name: latest[name])
        if len(panels) > 1:
            return f"{what} is highest for {inside(top)}"
        values, digits = panels[top].lines.iloc[:, 0], panels[top].digits
        way = direction(values.iloc[-1], values.iloc[-2], digits) if len(values) > 1 else None
        verb = {1: "rose to", -1: "fell to", 0: "was unchanged at", None: "stood at"}[way]
        return f"{what} {verb} {number(values.iloc[-1], digits)}{alone} in {values.index[-1]}"

    note = shading(a, next(iter(results.values()))[1].table)
    charts = [
        ("ratios", ratios, "The absorption ratio", "%", "Share of variance explained, per cent"),
        (
            "shifts",
            shifts,
            "The shift",
            "",
            "The ratio’s recent mean less its longer mean, in standard deviations",
        ),
        (
            "correlations",
            correlations,
            "The mean correlation",
            "",
            "Between pairs of members, in the same windows",
        ),
    ]
    return [
        figure(
            f"absorption_{key}", highest(panels, what, sign), unit, Panels(panels), source, note, wide=True
        )
        for key, panels, what, sign, unit in charts
        if panels
    ]


def _episodes(a: Analysis) -> list[Part]:
    rows: list[list[Cell]] = []
    latest = None
    for name, result in a.indices.absorption.items():
        settings = a.definition.absorption[name]
        ranked = _ranked(settings, result)[-_EPISODES_SHOWN:]
        rows += [[settings.name]] if ranked else []
        for quarters, members in reversed(ranked):
            cells = [f"{label} ({number(score)})" for label, score in members]
            rows.append([span(quarters), *cells, *[""] * (_RANKED - len(cells))])
            if latest is None or quarters[-1] > latest[0][-1]:
                latest = quarters, settings.name, members[0][0] if settings.panel else noun(members[0][0])
    if latest is None:
        return []
    quarters, panel, member = latest
    table = Table(
        name="fragile_episodes",
        title=f"{opening(member)} was the most central in the latest episode",
        unit=(
            f"The members with the highest centrality scores; up to {_EPISODES_SHOWN} episodes for each panel"
        ),
        header=["Episode", "First", "Second", "Third"],
        rows=rows,
        align="llll",
        source=source_of(a, "absorption"),
    )
    text = (
        f"The latest fragile episode was in {inside(panel)}, {'in' if len(quarters) == 1 else 'from'}"
        f" {span(quarters)}. {opening(member)} was most closely tied to the common factor"
        f" ({ref('fragile_episodes')})."
    )
    return [Part(id="fragility", title="Fragile episodes", text=[text], exhibits=[table])]


def _ranked(
    settings: AbsorptionSettings, result: Absorption
) -> list[tuple[pd.PeriodIndex, list[tuple[str, float]]]]:
    episodes = result.episodes(settings.threshold, settings.centrality_components)
    return [
        (e.quarters, list(e.centrality.rename(member_labels(settings)).head(_RANKED).items()))
        for e in episodes
    ]
