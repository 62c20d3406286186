"""Lists every series in a file, each with the source that would read it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from reporter.definition.source import Source
from reporter.errors import Problem, UserError
from reporter.inputs.files.assembly import assemble, points_of
from reporter.inputs.files.grid import text_of
from reporter.inputs.files.headers import JOINER
from reporter.inputs.files.reader import FileReader
from reporter.inputs.files.selection import Strand, filter_rows
from reporter.inputs.files.spacing import FREQUENCIES
from reporter.inputs.files.table import Table

_IDENTIFIER = re.compile(r"(?:.*[ _])?(?:id|code)", re.IGNORECASE)


@dataclass(frozen=True)
class Entry:
    name: str
    source: Source
    values: pd.Series


@dataclass(frozen=True)
class Contents:
    """One table. `labels` are the columns that tell apart the series of a long layout."""

    sheet: str | None
    entries: list[Entry]
    problems: list[Problem]
    labels: list[str]
    empty: list[str]
    text: list[str]


def list_contents(path: Path, source: Source) -> list[Contents]:
    return [_contents(table, source) for table in FileReader().tables(path, source)]


def _contents(table: Table, source: Source) -> Contents:
    source = source.model_copy(update={"sheet": table.grid.sheet})
    content = {column: table.content(column) for column in table.other_columns}
    labels = _label_columns(table, content)
    columns = [column for column in content if content[column] == "numbers" and column not in labels]
    if labels:
        columns = [column for column in columns if not _IDENTIFIER.fullmatch(table.names[column])]
    if source.column is not None:
        columns = [table.column(source.column)]
    groups = _groups(table, labels)
    table.grid.require_certain([*(table.names[n] for n in columns + labels), *map(" ".join, groups)])
    entries: list[Entry] = []
    problems: list[Problem] = []
    for column in columns:
        for group, rows in groups.items():
            where = {table.names[label]: text for label, text in zip(labels, group, strict=True)}
            parts = [f"{title} {text}" if text.isdigit() else text for title, text in where.items() if text]
            name = JOINER.join([*parts, table.names[column]])
            own = source.model_copy(update={"column": table.names[column], "where": where})
            try:
                filter_rows(table, dict(zip(labels, group, strict=True)), column)
                entries.extend(_entries(table, Strand(name, column, rows), own))
            except UserError as error:
                problems.extend(error.problems)

    def names(*kinds: str) -> list[str]:
        return [table.names[n] for n in content if content[n] in kinds and n not in labels]

    return Contents(
        table.grid.sheet,
        entries,
        list(dict.fromkeys(problems)),
        [table.names[label] for label in labels],
        names("marks") if table.grid.turned else names("marks", "nothing"),
        names("text"),
    )


def _entries(table: Table, strand: Strand, source: Source) -> Iterator[Entry]:
    """One entry for each frequency at which the cells have values."""
    points = points_of(table, strand)
    kinds = set(points.kinds[points.filled])
    if not kinds and source.where and table.numbers(strand.column).faults.keys().isdisjoint(strand.rows):
        return
    choices = [source.frequency]
    if len(kinds) > 1 and source.frequency is None:
        choices = [name for name, kind in FREQUENCIES.items() if kind in kinds]  # type: ignore[misc]
    for frequency in choices:
        own = source.model_copy(update={"frequency": frequency})
        yield Entry(strand.name, own, assemble(table, [strand], own))


def _label_columns(table: Table, content: dict[int, str]) -> list[int]:
    """The fewest columns of names or whole numbers that tell apart rows with the same date."""
    if not content:
        return []
    timeline = table.timeline(table.axis_of(max(content)))
    dated = timeline.dated
    keys = pd.factorize(timeline.days[dated].astype(np.int64) * 256 + timeline.kinds[dated].view(np.uint32))[
        0
    ]
    if len(set(keys)) == len(keys):
        return []
    codes = {}
    for column in sorted(content, key=lambda n: (content[n] != "text", _is_identifier(table, n))):
        own, labels = pd.factorize(table.labels(column)[dated])
        whole = all(label.isdigit() for label in labels) and len(set(keys)) < 0.9 * len(keys)
        if (content[column] == "text" or whole) and 1 < len(labels) <= (len(keys) + 1) / 2:
            codes[column] = own
    chosen: list[int] = []
    while codes:
        joint = {column: pd.factorize(keys * len(keys) + own)[0] for column, own in codes.items()}
        best = max(joint, key=lambda column: (joint[column].max(), -codes[column].max()))
        # A few repeated rows are a mistake to report, not a second series.
        if joint[best].max() - keys.max() < max(2, codes[best].max()):
            break
        keys = joint[best]
        chosen.append(best)
        del codes[best]
    return sorted(chosen)


def _is_identifier(table: Table, column: int) -> bool:
    return bool(_IDENTIFIER.fullmatch(table.names[column]))


def _groups(table: Table, labels: list[int]) -> dict[tuple[str, ...], np.ndarray]:
    """The rows of each combination of labels, under its first spelling."""
    if not labels:
        return {(): np.arange(table.height)}
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, group in enumerate(zip(*map(table.labels, labels), strict=True)):
        groups.setdefault(group, []).append(row)
    return {
        tuple(text_of(table.cell(rows[0], n)) for n in labels): np.array(rows) for rows in groups.values()
    }
