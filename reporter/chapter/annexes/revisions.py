"""The annex on what has changed since the last published edition."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.revisions import CAUSES, Revision
from reporter.chapter.facts.sources import series_label
from reporter.indices.description import Indicator


@dataclass(frozen=True)
class Change:
    """One period, then and now.

    `cause` is the largest of the `causes`, or None if they cannot be separated.
    """

    period: pd.Period
    published: float
    now: float
    revision: float
    causes: dict[str, float]
    cause: str | None
    grade_published: float
    grade_now: float


@dataclass(frozen=True)
class Revised:
    """Of its `periods` in both editions, so many have `changed` at `digits` places, or been `regraded`.

    So many would be regraded `by_rule` alone, on the edition's own data.
    """

    indicator: Indicator
    digits: int
    periods: int
    changed: int
    regraded: int
    by_rule: int
    latest: Change
    largest: Change


@dataclass(frozen=True)
class RevisionsAnnex:
    """`edition` is None where there is no earlier one. `furthest` moved most against its own usual range.

    `inputs` counts the revised values by series. `tables` are the definition's that changed and are no
    index's.
    """

    edition: str | None
    indicators: list[Revised]
    changed: int
    regraded: int
    furthest: Revised | None
    causes: list[str]
    inseparable: bool
    inputs: dict[str, int]
    redefined: list[Indicator]
    tables: list[str]
    added: list[str]
    removed: list[str]


def facts(a: Analysis) -> RevisionsAnnex:
    if (found := a.revisions) is None:
        return RevisionsAnnex(None, [], 0, 0, None, [], False, {}, [], [], [], [])
    every = list(found.indicators.values())
    revised = [_revised(revision) for revision in every]
    sizes = [r.table["revision"].abs().max() / (r.gauge.values.std() or 1) for r in every]
    changed = [(size, each) for size, each in zip(sizes, revised, strict=True) if each.changed]
    return RevisionsAnnex(
        edition=found.quarter,
        indicators=revised,
        changed=len(changed),
        regraded=sum(each.regraded for each in revised),
        furthest=max(changed, key=lambda pair: pair[0])[1] if changed else None,
        causes=[c for c in CAUSES if c != "software" or any(r.table[c].abs().max() > 1e-6 for r in every)],
        inseparable=any(each.latest.cause is None for each in revised),
        inputs={series_label(a, name): count for name, count in found.revised_inputs.items()},
        redefined=[a.indicators[name] for name in found.changed_tables if name in a.indicators],
        tables=[name for name in found.changed_tables if name not in a.indicators],
        added=found.added,
        removed=found.removed,
    )


def _revised(revision: Revision) -> Revised:
    table, indicator = revision.table, revision.gauge.indicator
    grades, digits = table[["grade_published", "grade_now"]].dropna(), indicator.digits + 1
    return Revised(
        indicator=indicator,
        digits=digits,
        periods=len(table),
        changed=int((table["revision"].round(digits) != 0).sum()),
        regraded=int((grades["grade_published"] != grades["grade_now"]).sum()),
        by_rule=len(revision.by_rule),
        latest=_change(table.iloc[-1]),
        largest=_change(table.loc[table["revision"].abs().fillna(0).idxmax()]),
    )


def _change(row: pd.Series) -> Change:
    causes = row[CAUSES]
    cause = None if causes.isna().any() else causes.abs().idxmax()
    return Change(
        period=row.name,
        published=row["published"],
        now=row["now"],
        revision=row["revision"],
        causes=causes.to_dict(),
        cause=cause,
        grade_published=row["grade_published"],
        grade_now=row["grade_now"],
    )
