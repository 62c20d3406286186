"""What the two stress indices are made of: the JFSI's contributions, and the CISS's markets."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.charts.kinds import Bars, Lines
from reporter.chapter.facts.markets import is_weak_beta
from reporter.chapter.facts.plots import Plot, plot, recent
from reporter.chapter.facts.quantities import Move, Quantity, Way, move, way_of
from reporter.chapter.facts.readings import Graded, graded
from reporter.chapter.words import opening, when
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.threshold import StressLine
from reporter.indices.description import group_name
from reporter.indices.jfsi import jfsi_grades
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class Push:
    """`weak` marks the paper's beta, which rises in rallies as well as in sell-offs."""

    label: str
    size: Quantity
    way: Way
    weak: bool = False


@dataclass(frozen=True)
class Averaged:
    """`largest` is the longest bar, on either side. `up` and `down` pushed furthest over the quarter.

    `grades` are the distinct ones that the weightings give. `fallbacks` are inputs with no GARCH fit.
    """

    now: Graded
    largest: Push
    up: Push | None
    down: Push | None
    grades: list[int]
    fallbacks: list[str]
    contributions: Plot
    weightings: Plot


@dataclass(frozen=True)
class Ranked:
    """`top` is the market that ranks highest. `side` is the index's, of its high-stress `line`.

    `without` names the market that `method.without` leaves out, and `absent` those that have yet to join.
    """

    now: Graded
    method: object
    top: str
    up: Push | None
    down: Push | None
    line: Quantity | None
    side: Way | None
    line_reached: bool
    no_line: str | None
    without: str | None
    absent: list[str]
    correlation: Move | None
    contributions: Plot
    correlations: Plot | None


def averaged(a: Analysis) -> Averaged | None:
    if (result := a.indices.jfsi) is None:
        return None
    index, reading = a.described["jfsi"], a.readings["jfsi"]
    inputs = index.inputs(result)
    labels = {each.key: each.settings.label for each in inputs}
    weak = {each.key for each in inputs if is_weak_beta(a, each)}
    shown = [period for period in (reading.period, reading.previous_period) if period is not None]
    shares = result.contributions.loc[shown].T.sort_values(reading.period, ascending=False)
    top = shares[reading.period].abs().idxmax()
    size = shares.loc[top, reading.period]
    versions = pd.DataFrame(index.versions(result))
    bars = Bars(shares.rename(index=labels, columns=when))
    return Averaged(
        graded(reading),
        Push(labels[top], Quantity(size, 2), way_of(size, 0, 2), top in weak),
        *_pushes(result.contributions, reading.previous_period, labels, weak),
        grades=sorted(set(jfsi_grades(versions.iloc[-1]))),
        fallbacks=[
            each.settings.label
            for each in inputs
            if any(note.kind == "fallback" for note in a.data.notes(each.settings.formula))
        ],
        contributions=plot(a, "jfsi_contributions", bars, index.place, wide=False),
        weightings=plot(a, "jfsi_weightings", Lines(versions.iloc[-60:]), index.place, wide=False),
    )


def ranked(a: Analysis) -> Ranked | None:
    if (result := a.indices.ciss) is None:
        return None
    index, reading = a.described["ciss"], a.readings["ciss"]
    names = {key: group_name(key) for key in result.markets}
    line = a.stress_line.value if isinstance(a.stress_line, StressLine) else None
    pairs, correlations = result.correlations.dropna(how="all"), None
    if len(pairs):
        spread = pd.DataFrame({"lower": pairs.min(axis=1), "upper": pairs.max(axis=1)})
        chart = Lines(
            pairs.mean(axis=1).to_frame(term("labels.average")),
            ranges={term("labels.range_across_pairs"): spread},
        )
        correlations = plot(a, "ciss_correlations", chart, index.place, wide=False)
    shown = recent(result.index, 3).to_frame(index.indicator.short_name)
    bars = result.contributions.loc[shown.index].rename(columns=lambda key: opening(group_name(key)))
    # The correlation term grows with the level of stress, so its change says little about correlation.
    up, down = _pushes(result.contributions[list(names)], reading.previous_period, names, set())
    return Ranked(
        now=graded(reading),
        method=index.method(result),
        top=names[result.markets.iloc[-1].idxmax()],
        up=up,
        down=down,
        line=None if line is None else Quantity(line, 2),
        side=None if line is None else way_of(reading.value, line, 2),
        line_reached=bool(line is not None and result.index.max() >= line),
        no_line=a.stress_line.reason if isinstance(a.stress_line, NotComputed) else None,
        without=names.get(index.settings.without),
        absent=[name for key, name in names.items() if pd.isna(result.markets[key].iloc[-1])],
        correlation=move(pairs.mean(axis=1), digits=2) if len(pairs) else None,
        contributions=plot(
            a, "ciss_contributions", Lines(shown, bars=bars), index.place, wide=not len(pairs)
        ),
        correlations=correlations,
    )


def _pushes(
    contributions: pd.DataFrame, before: pd.Period | None, labels: dict[str, str], weak: set[str]
) -> tuple[Push | None, Push | None]:
    if before is None or (changes := (contributions.iloc[-1] - contributions.loc[before]).dropna()).empty:
        return None, None

    def push(key: str, way: Way) -> Push | None:
        made = Push(labels[key], Quantity(abs(changes[key]), 2), way, key in weak)
        return made if way_of(changes[key], 0, 2) == way else None

    return push(changes.idxmax(), "up"), push(changes.idxmin(), "down")
