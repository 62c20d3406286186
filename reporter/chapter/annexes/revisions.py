"""The annex on what has changed since the last published edition."""

from reporter.analysis import Analysis
from reporter.assessment.revisions import CAUSES, Revision, Revisions
from reporter.chapter import phrases
from reporter.chapter.parts import Cell, Part, Section, Table, ref
from reporter.chapter.words import NO_VALUE, count, inside, listing, number, opening, sentences, signed, when

CAUSE_NAMES = {
    "software": "a change in the software",
    "data": "revised data",
    "definition": "a changed definition",
    "sample": "re-estimation on a longer sample",
}
_HEADINGS = {"software": "Software", "data": "Data", "definition": "Definition", "sample": "Longer sample"}
_SHARED_TABLES = {"series": "the list of series", "formulas": "the shared formulas", "mergers": "the mergers"}


def section(a: Analysis) -> Section:
    made = Section(id="revisions", title="Revisions", annex=True)
    if (found := a.revisions) is None:
        made.lead = ["No earlier edition has been published, so there is nothing to revise."]
        return made
    regraded = sum(_regraded(revision) for revision in found.indicators.values())
    revised = [revision for revision in found.indicators.values() if _changed(revision)]
    made.lead = [
        f"Since the edition for {found.quarter}, past values have changed for"
        f" {count(len(revised), 'indicator')}, and {count(regraded, 'past grade')}"
        f" {'has' if regraded < 2 else 'have'} changed."
        if revised or regraded
        else f"No past value or grade has changed since the edition for {found.quarter}."
    ]
    part = Part(id="revision-causes", title="", text=[_largest(revised), _inputs(a, found)])
    if found.indicators:
        part.exhibits = [_latest_table(found), _history_table(found)]
    made.parts = [part]
    return made


def _digits(revision: Revision) -> int:
    return revision.gauge.indicator.digits + 1


def _changed(revision: Revision) -> int:
    """Counts the periods whose revision shows at the printed precision."""
    return int((revision.table["revision"].round(_digits(revision)) != 0).sum())


def _regraded(revision: Revision) -> int:
    both = revision.table[["grade_published", "grade_now"]].dropna()
    return int((both["grade_published"] != both["grade_now"]).sum())


def _cause(revision: Revision, period: object) -> str:
    shares = revision.table.loc[period, CAUSES]
    return "causes that cannot be separated" if shares.isna().any() else CAUSE_NAMES[shares.abs().idxmax()]


def _largest(revised: list[Revision]) -> str:
    if not revised:
        return ""
    revision = max(revised, key=lambda r: r.table["revision"].abs().max() / (r.gauge.values.std() or 1))
    period = revision.table["revision"].abs().idxmax()
    row, digits = revision.table.loc[period], _digits(revision)
    return (
        "The largest revision, relative to the indicator’s usual range, is to"
        f" {phrases.the(revision.gauge.indicator)} for {when(period)}: from"
        f" {number(row['published'], digits)} to {number(row['now'], digits)}, mainly through"
        f" {_cause(revision, period)} ({ref('revised_history')})."
    )


def _inputs(a: Analysis, found: Revisions) -> str:
    series = [
        f"{inside(a.definition.series[name].label or name)} ({count(n, 'value')})"
        for name, n in found.revised_inputs.items()
    ]
    names = _SHARED_TABLES | {name: phrases.the(indicator) for name, indicator in a.indicators.items()}
    tables = [names[table] for table in found.changed_tables if table in names]
    return sentences(
        (
            f"The data was revised for {listing(series, most=8)}."
            if series
            else "No input that the last edition used has been revised."
        ),
        f"The definition changed for {listing(tables)}." if tables else "",
        f"New in this edition: {listing(map(inside, found.added))}." if found.added else "",
        f"No longer shown: {listing(map(inside, found.removed))}." if found.removed else "",
    )


def _latest_table(found: Revisions) -> Table:
    causes = [
        c
        for c in CAUSES
        if c != "software" or any(r.table[c].abs().max() > 1e-6 for r in found.indicators.values())
    ]
    rows: list[list[Cell]] = []
    for revision in found.indicators.values():
        row, digits = revision.table.iloc[-1], _digits(revision)
        grades = f"{number(row['grade_published'], 0)} → {number(row['grade_now'], 0)}"
        grades = "None" if row[["grade_published", "grade_now"]].isna().all() else grades
        values = [number(row[key], digits) for key in ("published", "now")]
        rows.append(
            [
                revision.gauge.indicator.label,
                when(row.name, short=True),
                *values,
                *(signed(row[key], digits) for key in causes),
                grades,
            ]
        )
    return Table(
        name="revised_readings",
        title=f"The readings of {found.quarter}, then and now",
        unit="The causes sum to the revision, apart from rounding; grades are as calculated",
        header=["Indicator", "Period", "Published", "Now", *(_HEADINGS[cause] for cause in causes), "Grade"],
        rows=rows,
        note="A dash marks a cause that cannot be separated." if any(NO_VALUE in row for row in rows) else "",
    )


def _history_table(found: Revisions) -> Table:
    rows: list[list[Cell]] = []
    for revision in found.indicators.values():
        table, changed = revision.table, _changed(revision)
        period = table["revision"].abs().idxmax()
        largest = [
            signed(table["revision"][period], _digits(revision)),
            when(period, short=True),
            opening(_cause(revision, period).removeprefix("a ")),
        ]
        rows.append(
            [
                revision.gauge.indicator.label,
                f"{changed} of {len(table)}",
                str(_regraded(revision)),
                *(largest if changed else [NO_VALUE] * 3),
            ]
        )
    header = ["Indicator", "Values changed", "Grades changed", "Largest", "In", "Its main cause"]
    return Table(
        name="revised_history",
        title="Revisions to the whole history",
        header=header,
        rows=rows,
        align="lrrrll",
        note="The workbook has every period.",
    )
