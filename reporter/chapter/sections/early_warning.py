"""Credit, its gap from trend, and the early-warning composites."""

from dataclasses import dataclass
from typing import Any

from reporter.analysis import Analysis
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.facts.credit import Credit, credit
from reporter.chapter.facts.plots import Plot, data_panels, plot
from reporter.chapter.facts.quantities import Quantity, Way, way_of
from reporter.chapter.facts.readings import Graded, Measure, Unavailable, cause, graded, unavailable
from reporter.chapter.facts.sources import Credits, inputs_of, sources
from reporter.chapter.facts.warnings import against_banks
from reporter.indices.composites import CompositeIndex
from reporter.indices.description import Index
from reporter.toolkit.terms import term

THEME = "early-warning"
_MOST_TOLD = 3


@dataclass(frozen=True)
class CompositeReading:
    """`driver` is the component that did most to move it this quarter.

    If it worsened, that component's own move is given over the year as `yearly`, or else as `quarterly`,
    where it is large and went the same way. `banks_grade` is that verdict's, where the two rest on the same
    data and are far apart.
    """

    now: Graded
    driver: str | None
    yearly: Measure | None
    quarterly: Measure | None
    banks_grade: int | None


@dataclass(frozen=True)
class OwnGap:
    """A composite against its own trend. `size` has no sign."""

    now: Graded
    side: Way
    size: Quantity
    chart: Plot


@dataclass(frozen=True)
class EarlyWarning:
    """`high` has the composites at grade 4 or 5, the worst first, and `told` those that get a sentence.

    `worsened` and `improved` count the moves in each one's latest quarter.
    """

    credit: Credit | None
    credit_chart: Plot | None
    gap_chart: Plot | None
    gap_unavailable: list[Unavailable]
    own_gaps: list[OwnGap]
    composites: list[CompositeReading]
    graded: int
    high: list[CompositeReading]
    told: list[CompositeReading]
    worsened: int
    improved: int
    chart: Plot | None
    unavailable: list[Unavailable]
    sources: Credits


def facts(a: Analysis) -> EarlyWarning | None:
    if not any(indicator.theme in (THEME, "credit") for indicator in a.indicators.values()):
        return None
    lending = credit(a)
    computed = [(index, result) for index, result in a.computed(THEME) if index.indicator.id in a.readings]
    composites = [_signal(a, index) for index, _ in computed]
    high = sorted((w for w in composites if w.now.level == "high"), key=lambda w: -(w.now.grade or 0))
    own_gaps = [gap for index, result in computed if (gap := _own_gap(a, index, result))]
    places, gap_chart, credit_chart = [index.place for index, _ in computed], None, None
    if lending and lending.series:
        credit_chart = plot(a, "credit_data", data_panels(a, lending.series), "credit_gap")
    if lending and lending.gap:
        gap = a.readings[lending.gap.now.indicator.id].gauge.values.to_frame(term("labels.gap"))
        chart = Lines(gap, 1, levels={term("labels.threshold"): lending.gap.threshold}, episodes=a.episodes)
        gap_chart = plot(a, "credit_gap", chart, "credit_gap", wide=not own_gaps)
    return EarlyWarning(
        credit=lending,
        credit_chart=credit_chart,
        gap_chart=gap_chart,
        gap_unavailable=unavailable(a, "credit"),
        own_gaps=own_gaps,
        composites=composites,
        graded=sum(bool(each.now.grade) for each in composites),
        high=high,
        told=high[:_MOST_TOLD],
        worsened=sum(each.now.risk == "worse" for each in composites),
        improved=sum(each.now.risk == "better" for each in composites),
        chart=plot(a, "composites", _panels(a, computed), *places) if computed else None,
        unavailable=unavailable(a, THEME),
        sources=sources(a, *places),
    )


def _signal(a: Analysis, index: Index[Any]) -> CompositeReading:
    now, inputs = graded(a.readings[index.indicator.id]), inputs_of(a, index)
    sign = {"up": 1, "down": -1}.get(now.move.way, 0) if now.move else 0
    pushes = {each.settings.label: sign * each.pushes.iloc[-1] for each in inputs if each.pushes is not None}
    driver = max(pushes, key=pushes.__getitem__) if sign and pushes else None
    own = [e for e in inputs if e.settings.label == driver and now.risk == "worse" and now.change != "down"]
    yearly, quarterly = (cause(own, index.indicator.worse, "worse", quarters) for quarters in (4, 1))
    return CompositeReading(now, driver, yearly, quarterly, against_banks(a, index))


def _own_gap(a: Analysis, index: Index[Any], result: Any) -> OwnGap | None:
    if not isinstance(index, CompositeIndex) or (gap := index.gap(result)) is None:
        return None
    name, lines = index.indicator.id, Lines(gap.to_frame(term("labels.gap")), 1, episodes=a.episodes)
    chart = plot(a, f"{name}_gap", lines, index.place, wide=a.indices.credit_gap is None)
    return OwnGap(graded(a.readings[name]), way_of(gap.iloc[-1], 0, 1), Quantity(abs(gap.iloc[-1]), 1), chart)


def _panels(a: Analysis, computed: list[tuple[Index[Any], Any]]) -> Panels:
    gauges = [a.readings[index.indicator.id].gauge for index, _ in computed]
    panels = {
        each.indicator.name: Lines(
            each.values.to_frame(term("labels.index")), edges=each.edges(), episodes=a.episodes
        )
        for each in gauges
    }
    return Panels(panels, 4 if len(panels) > 6 else min(len(panels), 3))
