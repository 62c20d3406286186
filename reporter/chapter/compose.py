"""Gathers every section's facts, and the charts that they hold."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.verdicts.catalogue import VERDICTS
from reporter.chapter.annexes import (
    data_sources,
    details,
    glossary,
    methods,
    models,
    papers,
    revisions,
    track_record,
)
from reporter.chapter.charts.kinds import Lines
from reporter.chapter.contents import Contents, Entry
from reporter.chapter.encoding import Encoder
from reporter.chapter.facts.caveats import caveats
from reporter.chapter.facts.plots import Plot, trend
from reporter.chapter.live import live_figures
from reporter.chapter.sections import (
    banking,
    common_exposure,
    dashboard,
    early_warning,
    market_stress,
    outlook,
    outlook_tile,
    overview,
    real_economy,
    resilience,
)


@dataclass(frozen=True)
class Plan:
    """`facts` gives None where a report has nothing for the section. Its words are in `chapter/<id>.md.j2`.

    A `page` keeps its address on the site whichever other sections there are, and its number orders the menu.
    """

    id: str
    page: str
    facts: Callable[[Analysis], object]
    annex: bool = False
    technical: bool = False


SECTIONS = [
    Plan("overview", "index", overview.facts),
    Plan("dashboard", "index", dashboard.facts),
    Plan("market-stress", "01-market-stress", market_stress.facts),
    Plan("banking", "02-banking", banking.facts),
    Plan("resilience", "02b-resilience", resilience.facts),
    Plan("early-warning", "03-early-warning", early_warning.facts),
    Plan("common-exposure", "04-common-exposure", common_exposure.facts),
    Plan("real-economy", "05-real-economy", real_economy.facts),
    Plan("outlook", "06-outlook", outlook.facts),
    Plan("details", "06b-details", details.facts, annex=True, technical=True),
    Plan("models", "07-models", models.facts, annex=True, technical=True),
    Plan("papers", "07b-papers", papers.facts, annex=True, technical=True),
    Plan("track-record", "08-track-record", track_record.facts, annex=True, technical=True),
    Plan("revisions", "09-revisions", revisions.facts, annex=True),
    Plan("methods", "10-methods", methods.facts, annex=True),
    Plan("data", "11-data", data_sources.facts, annex=True),
    Plan("glossary", "12-glossary", glossary.facts, annex=True),
]


@dataclass(frozen=True)
class Composed:
    contents: Contents
    plots: dict[str, Plot]


def compose(a: Analysis) -> Composed:
    encoder, entries = Encoder(), []
    for plan in SECTIONS:
        if found := plan.facts(a):
            placing = {key: getattr(plan, key) for key in ("id", "annex", "technical", "page")}
            entries.append(Entry(**placing, facts=encoder.fields(found)))
    plots = dict(encoder.plots)
    charts = {name: each.chart for name, each in plots.items() if isinstance(each.chart, Lines)}
    live = {name: chart.live() for name, chart in charts.items() if chart.grades is not None}
    trends = {name: trend(reading) for name, reading in a.verdicts.items()}
    contents = Contents(
        report=a.definition.report,
        email=a.definition.email,
        quarter=str(a.quarter),
        period=encoder.encode(a.quarter),
        sections=entries,
        plots={name: encoder.fields(each) | {"episodes": _shaded(a, each)} for name, each in plots.items()},
        interactive=live,
        email_chart=next(iter(live), None),
        trends=trends | {"outlook": outlook_tile.facts(a).trend},
        grades=encoder.encode(dashboard.index_rows(a)),
        caveats={rule.id: encoder.encode(caveats(a, rule.id)) for rule in VERDICTS},
        live=live_figures(a),
        terms=_terms(a),
        aliases=a.data.sources.aliases,
        compared_with=a.revisions.quarter if a.revisions else None,
        warnings=a.warnings,
    )
    return Composed(contents, plots)


def _shaded(a: Analysis, plot: Plot) -> list[str]:
    episodes = sorted(a.definition.episodes, key=lambda each: each.start)
    return [each.label for each in episodes if pd.Period(each.start, "M") in plot.shading()]


def _terms(a: Analysis) -> dict[str, object]:
    return {
        "short": {name: indicator.short_name for name, indicator in a.indicators.items()},
        "names": {name: indicator.name for name, indicator in a.indicators.items()},
        "composites": {
            name: [part.label for part in table.components.values()]
            for name, table in a.definition.composites.items()
        },
        "absorption": bool(a.definition.absorption),
        "models": [model.id for model, _ in a.fitted()],
    }
