"""The results as tables of numbers by period, for `tables/*.csv` and the workbook."""

from collections.abc import Iterator

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.sections.dashboard import grade_history
from reporter.chapter.sections.outlook import at_risk_fits
from reporter.chapter.words import inside, opening
from reporter.definition.report import INDEX_TABLES
from reporter.indices.catalogue import KINDS
from reporter.indices.description import DataTable
from reporter.toolkit.names import renamer

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def data_tables(a: Analysis) -> list[DataTable]:
    """Banks named in a key of the definition get their aliases here, where keys become column names."""
    rename = renamer(a.data.sources.aliases)
    tables = [*_indices(a), *_outlook(a), *_assessment(a)]
    return [
        DataTable(
            rename(t.name),
            t.frame.rename(columns=rename).rename_axis("period"),
            t.title,
            t.unit,
            t.places,
            {rename(k): v for k, v in t.labels.items()},
        )
        for t in tables
    ]


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 at full precision. Text that a spreadsheet would run as a formula gets an apostrophe first."""

    def as_text(label: object) -> object:
        return f"'{label}" if isinstance(label, str) and label.startswith(_FORMULA_STARTS) else label

    frame = frame.rename(columns=as_text)
    if not isinstance(frame.index, pd.PeriodIndex):
        frame = frame.rename(index=as_text)
    return frame.to_csv(lineterminator="\n").encode("utf-8")


def _indices(a: Analysis) -> Iterator[DataTable]:
    for kind in KINDS:
        if own := [(index, result) for index, result in a.computed() if isinstance(index, kind)]:
            yield from kind.joint_tables(own)
            for index, result in own:
                yield from index.tables(result)


def _percentiles(name: str, frame: pd.DataFrame, title: str, unit: str, places: tuple[str, ...]) -> DataTable:
    table = frame.rename(columns=lambda level: f"p{round(100 * level):02d}")
    return DataTable(name, table, title, unit, places, {key: f"{int(key[1:])}th percentile" for key in table})


def _outlook(a: Analysis) -> Iterator[DataTable]:
    for index in ("ciss", "afsi"):
        if result := a.estimated(model := f"{index}_forecast"):
            yield _percentiles(
                model,
                result.forecast.quantiles(),
                f"{result.history.name}: forecast",
                "Index from 0 to 1",
                (index, f"models.{model}"),
            )
    for horizon, fit in at_risk_fits(a).items():
        unit = "Average quarterly real GDP growth in per cent, by the quarter that it is seen from"
        yield _percentiles(
            f"growth_at_risk_{horizon}",
            fit.quantiles,
            f"Growth-at-risk, {horizon}-quarter horizon",
            unit,
            ("models.growth",),
        )


def _assessment(a: Analysis) -> Iterator[DataTable]:
    labels = {name: indicator.label for name, indicator in a.indicators.items()}
    places = INDEX_TABLES
    if (grades := grade_history(a)).shape[1]:
        yield DataTable(
            "grade_history",
            grades,
            "Grades by quarter",
            "From 1 to 5, on this edition’s whole history",
            places,
            labels,
        )
    if a.records:
        table = pd.DataFrame({name: record.table["value"] for name, record in a.records.items()}).sort_index()
        for name, record in a.records.items():
            table[f"{name}_grade"], table[f"{name}_period"] = (
                record.table["grade"].astype("Int64"),
                record.table["period"].astype(str),
            )
            labels |= {
                f"{name}_grade": f"{labels[name]}: grade",
                f"{name}_period": f"{labels[name]}: period read",
            }
        yield DataTable(
            "track_record",
            table,
            "Track record",
            "Each index as it would have read in each quarter",
            places,
            labels,
        )
    for name, revision in (a.revisions.indicators if a.revisions else {}).items():
        words = {key: opening(key.replace("_", " ")) for key in revision.table}
        yield DataTable(
            f"revisions_{name}",
            revision.table,
            f"Revisions: {inside(labels[name])}",
            "The four causes sum to the revision",
            places,
            words,
        )
