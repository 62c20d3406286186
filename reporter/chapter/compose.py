"""Puts the chapter together from its sections."""

from reporter.analysis import Analysis
from reporter.chapter.annexes import data_sources, methods, models, revisions, track_record
from reporter.chapter.live import live_figures
from reporter.chapter.parts import Chapter, Section, rows_of
from reporter.chapter.sections import (
    banking,
    common_exposure,
    dashboard,
    early_warning,
    market_stress,
    outlook,
    overview,
    real_economy,
)

_SECTIONS = (
    overview,
    dashboard,
    market_stress,
    banking,
    early_warning,
    common_exposure,
    real_economy,
    outlook,
    models,
    track_record,
    revisions,
    methods,
    data_sources,
)


def compose(a: Analysis) -> Chapter:
    sections = [made for module in _SECTIONS if (made := module.section(a))]
    sections.append(Section(id="glossary", title="Glossary", annex=True))
    for part in (part for section in sections for part in section.parts):
        for row in rows_of(part.exhibits):
            row[0].wide = len(row) == 1
    return Chapter(
        report=a.definition.report,
        email=a.definition.email,
        quarter=str(a.quarter),
        quarter_in_words=(
            f"{('First', 'Second', 'Third', 'Fourth')[a.quarter.quarter - 1]} quarter of {a.quarter.year}"
        ),
        headline=overview.headline(a),
        key_messages=overview.key_messages(a),
        grades=overview.grade_rows(a),
        cut_off=overview.cut_off(a),
        sections=sections,
        live=live_figures(a),
        terms={
            "short": {name: indicator.short_name for name, indicator in a.indicators.items()},
            "names": {name: indicator.name for name, indicator in a.indicators.items()},
            "composites": {
                name: [part.label for part in table.components.values()]
                for name, table in a.definition.composites.items()
            },
            "absorption": bool(a.definition.absorption),
            "models": [model for model in a.models if a.estimated(model) is not None],
        },
        warnings=a.warnings,
        aliases=a.data.sources.aliases,
        compared_with=a.revisions.quarter if a.revisions else None,
    )
