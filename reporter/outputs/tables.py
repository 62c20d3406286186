"""The results as tables of numbers by period, for `tables/*.csv` and the workbook."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.verdicts.catalogue import VERDICTS
from reporter.chapter.sections.dashboard import grade_history
from reporter.chapter.words import opening
from reporter.definition.report import INDEX_TABLES
from reporter.indices.catalogue import KINDS
from reporter.indices.description import DataTable, group_labels
from reporter.toolkit.names import renamer, unused
from reporter.toolkit.terms import term, title_and_unit

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def data_tables(a: Analysis) -> list[DataTable]:
    """Banks named in a key of the definition get their aliases here, where keys become column names."""
    rename = renamer(a.data.sources.aliases)
    tables = [
        *_verdicts(a),
        *_indices(a),
        *_banks(a),
        *(table for model, result in a.fitted() for table in model.tables(model.id, result)),
        *_assessment(a),
    ]
    # Where ids such as "roa" and "roa_inputs" give two tables one name, editions have the later under it.
    taken: list[str] = []
    names = [unused(rename(t.name), taken) for t in reversed(tables)][::-1]
    return [
        replace(
            t,
            name=name,
            frame=t.frame.rename(columns=rename).rename_axis("period"),
            labels={rename(key): label for key, label in t.labels.items()},
        )
        for name, t in zip(names, tables, strict=True)
    ]


def to_csv(frame: pd.DataFrame) -> bytes:
    """UTF-8 at full precision. Text that a spreadsheet would run as a formula gets an apostrophe first."""

    def as_text(label: object) -> object:
        return f"'{label}" if isinstance(label, str) and label.startswith(_FORMULA_STARTS) else label

    frame = frame.rename(columns=as_text)
    for position in (n for n, kind in enumerate(frame.dtypes) if pd.api.types.is_string_dtype(kind)):
        frame.isetitem(position, frame.iloc[:, position].map(as_text))
    if not isinstance(frame.index, pd.PeriodIndex):
        frame = frame.rename(index=as_text)
    return frame.to_csv(lineterminator="\n").encode("utf-8")


def _indices(a: Analysis) -> Iterator[DataTable]:
    for kind in KINDS:
        if own := [(index, result) for index, result in a.computed() if isinstance(index, kind)]:
            yield from kind.joint_tables(own)
            for index, result in own:
                yield from index.tables(result)


def _verdicts(a: Analysis) -> Iterator[DataTable]:
    columns: dict[str, pd.Series] = {}
    labels, places = dict[str, str](), (*INDEX_TABLES, "banks")
    for name in (rule.id for rule in VERDICTS):
        record = a.verdict_records.get(name)
        table = record.table if record else pd.DataFrame(columns=["value", "grade"], dtype=float)
        columns |= {name: table["value"], f"{name}_grade": table["grade"].astype("Int64")}
        labels |= {name: opening(name), f"{name}_grade": term("columns.grade_of", name=opening(name))}
    if a.verdict_records:
        first = min(record.table.index[0] for record in a.verdict_records.values())
        quarters = pd.period_range(first, a.quarter)
        table = pd.DataFrame({key: column.reindex(quarters) for key, column in columns.items()})
        yield DataTable("verdicts", table, *title_and_unit("verdicts"), places, labels)
    for key, verdict in a.evidence.items():
        if verdict.parts.size:
            words = title_and_unit("evidence", name=verdict.gauge.indicator.name)
            yield DataTable(f"verdict_{key}", verdict.parts, *words, places)


def _banks(a: Analysis) -> Iterator[DataTable]:
    if found := a.resilience:
        ratios = pd.DataFrame({name: ratio.system for name, ratio in found.ratios.items()}).sort_index()
        for name, table in {"bank_ratios": ratios, "stress_test": found.results()}.items():
            yield DataTable(name, table, *title_and_unit(name), ("banks",), group_labels(table))


def _assessment(a: Analysis) -> Iterator[DataTable]:
    labels = {name: indicator.label for name, indicator in a.indicators.items()}
    if (grades := grade_history(a)).shape[1]:
        yield DataTable("grade_history", grades, *title_and_unit("grade_history"), INDEX_TABLES, labels)
    if a.records:
        table = pd.DataFrame({name: record.table["value"] for name, record in a.records.items()}).sort_index()
        for name, record in a.records.items():
            table[f"{name}_grade"] = record.table["grade"].astype("Int64")
            table[f"{name}_period"] = record.table["period"].astype(str)
            labels[f"{name}_grade"] = term("columns.grade_of", name=labels[name])
            labels[f"{name}_period"] = term("columns.period_read", name=labels[name])
        yield DataTable("track_record", table, *title_and_unit("track_record"), INDEX_TABLES, labels)
    for name, revision in (a.revisions.indicators if a.revisions else {}).items():
        labels = {key: opening(key.replace("_", " ")) for key in revision.table}
        words = title_and_unit("revisions", name=revision.gauge.indicator.label)
        yield DataTable(f"revisions_{name.replace('.', '_')}", revision.table, *words, INDEX_TABLES, labels)
