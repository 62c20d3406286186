"""Banking stability: the AFSI."""

from reporter.analysis import Analysis
from reporter.chapter import phrases
from reporter.chapter.charts.kinds import Bars, Lines
from reporter.chapter.exhibits import figure, index_figure, source_of, stand_ins
from reporter.chapter.parts import Cell, Part, Section, Table
from reporter.chapter.words import (
    count,
    digits_for,
    group_name,
    inside,
    listing,
    noun,
    number,
    opening,
    sentences,
    signed,
)
from reporter.definition.indices import AfsiSettings, flatten
from reporter.design.scale import GRADE_NAMES
from reporter.indices.afsi import Afsi

_TITLE = "Banking stability"


def section(a: Analysis) -> Section | None:
    settings, result = a.definition.afsi, a.indices.afsi
    if settings is None:
        return None
    if result is None:
        return Section(
            id="banking",
            title=_TITLE,
            lead=[phrases.unavailable(a.indicators["afsi"], a.why_unavailable("afsi"))],
        )
    reading, source = a.readings["afsi"], source_of(a, "afsi")
    labels = {name: item.label for name, item in flatten(settings.groups).items()}
    changes, way = result.contributions.diff().iloc[-1], phrases.movement(reading)
    groups = result.groups.rename(columns=lambda key: opening(group_name(key)))
    weakest = result.scaled.iloc[-1].nsmallest(2)
    text = [
        sentences(phrases.change(reading), phrases.grade(reading), phrases.place_in_history(reading, "afsi")),
        sentences(
            phrases.drivers(changes, reading, labels, 3).text,
            f"The lowest score{'s are' if len(weakest) > 1 else ' is'} for "
            f"{listing(f'{noun(labels[name])} ({number(score)})' for name, score in weakest.items())}.",
            _clipped(settings, result),
            stand_ins(a, "afsi"),
        ),
    ]
    movers = changes[changes.abs().nlargest(7).index].sort_values(ascending=False)
    top = changes.abs().idxmax()
    title = "No indicator moved the index"
    if round(changes[top], 3):
        title = f"The score for {noun(labels[top])} {'rose' if changes[top] > 0 else 'fell'} most"
    part = Part(
        id="afsi",
        title=reading.indicator.label,
        text=text,
        exhibits=[
            index_figure(a, reading, "Index from 0 to 1; higher is safer"),
            figure(
                "afsi_movers",
                title,
                f"Largest contributions to the change in {reading.period}",
                Bars(movers.rename(labels).to_frame("Contribution"), 3),
                source,
            ),
            figure(
                "afsi_groups",
                f"The {inside(groups.iloc[-1].idxmin())} group scores lowest",
                "Group scores from 0 to 1; higher is safer",
                Lines(groups[groups.iloc[-1].sort_values().index]),
                source,
            ),
            _table(settings, result, source),
        ],
    )
    verb = {1: "improved", -1: "weakened", 0: "was unchanged"}[way]
    risk = (
        ", and the risk to it is graded"
        f" {GRADE_NAMES[reading.grade].lower()}{' by the analyst' * bool(reading.override)}"
        if reading.grade
        else ""
    )
    return Section(
        id="banking",
        title=_TITLE,
        lead=[f"The stability of the banking system {verb} in {reading.period}{risk}."],
        parts=[part],
    )


def _clipped(settings: AfsiSettings, result: Afsi) -> str:
    if not settings.reference_period:
        return ""
    reference, now = result.inputs.loc[slice(*settings.reference_period)], result.inputs.iloc[-1]
    beyond = int(((now < reference.min()) | (now > reference.max())).sum())
    return (
        f"The score is held at the limit of the reference period’s range for {count(beyond, 'indicator')}."
        if beyond
        else ""
    )


def _table(settings: AfsiSettings, result: Afsi, source: str) -> Table:
    rows: list[list[Cell]] = []
    for group, items in settings.groups.items():
        rows.append([opening(group_name(group))])
        for name, item in items.items():
            before, now = result.inputs[f"{group}.{name}"].iloc[-2:]
            scores, digits = result.scaled[f"{group}.{name}"], digits_for(before, now, most=3)
            better = "Higher" if item.direction > 0 else "Lower"
            rows.append(
                [
                    item.label,
                    better,
                    number(before, digits),
                    number(now, digits),
                    number(scores.iloc[-1]),
                    signed(scores.diff().iloc[-1]),
                ]
            )
    moves = result.scaled.diff().iloc[-1].round(2)
    return Table(
        name="afsi_indicators",
        title=(
            f"Of {count(len(moves), 'indicator')}, {(moves > 0).sum()} improved and {(moves < 0).sum()}"
            " weakened"
        ),
        unit="Each indicator in its own units, and its score from 0 (worst) to 1 (best)",
        header=["Indicator", "Safer when", *map(str, result.index.index[-2:]), "Score", "Change in score"],
        rows=rows,
        align="llrrrr",
        source=source,
    )
