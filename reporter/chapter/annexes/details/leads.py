"""Which composites lead which."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.charts.kinds import Lines
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.facts.sources import Credits, sources
from reporter.indices.composites import lead_tables
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class Pair:
    """At its best `lead`, in quarters. A composite goes by its short name, or its name if it has none."""

    leader: str
    follower: str
    lead: int
    correlation: float
    observations: int


@dataclass(frozen=True)
class Leading:
    """`closest` is None where no pair moves together at any lead."""

    pairs: list[Pair]
    closest: Pair | None
    inverted: bool
    chart: Plot
    sources: Credits


def leading(a: Analysis) -> Leading | None:
    if not (tables := lead_tables(a.definition, a.indices.composites)):
        return None
    names = {"cfmi": term("names.cfmi_short")} | {
        name: indicator.brief for name, indicator in a.indicators.items()
    }
    pairs, curves = [], {}
    for (one, other), result in tables.items():
        best = result.table.loc[result.best]
        pairs.append(
            Pair(names[one], names[other], result.best, best["correlation"], int(best["observations"]))
        )
        curves[term("labels.ahead", one=names[one], other=names[other])] = result.table["correlation"]
    closest = max(pairs, key=lambda pair: pair.correlation)
    chart = Lines(pd.DataFrame(curves).sort_index(), steps=term("labels.lead_quarters"))
    return Leading(
        pairs=pairs,
        closest=closest if round(closest.correlation, 2) > 0 else None,
        inverted=any("cfmi" in pair for pair in tables),
        chart=plot(a, "leads", chart, "composites", wide=False),
        sources=sources(a, "composites"),
    )
