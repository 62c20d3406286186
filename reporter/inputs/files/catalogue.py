"""Lists every series in a file, each with the source that would read it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from reporter.definition.source import Source
from reporter.errors import Problem, UserError
from reporter.inputs.files.assembly import assemble, points_of
from reporter.inputs.files.choice import is_index, named_parts, table_of, table_setting
from reporter.inputs.files.grid import text_of
from reporter.inputs.files.headers import JOINER, key, role_of
from reporter.inputs.files.reader import FileReader
from reporter.inputs.files.selection import Strand, filter_rows, select
from reporter.inputs.files.sheet import SheetPart
from reporter.inputs.files.spacing import FREQUENCIES
from reporter.inputs.files.table import SheetTable

_IDENTIFIER = re.compile(r"(?:.*[ _])?(?:id|code)", re.IGNORECASE)


@dataclass(frozen=True)
class FileEntry:
    """`about` is what else the file says of the series, by "title", "code", "unit", "section" or "also"."""

    name: str
    source: Source
    values: pd.Series
    about: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class FileContents:
    """One table, or with a `remark` a sheet that has none.

    `table` is its setting, if the sheet has several. `labels` are the columns that tell apart the series of
    a long layout, and `yearly` those of a year-by-month matrix that hold a figure for the whole year.
    """

    sheet: str | None
    entries: list[FileEntry] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    empty: list[str] = field(default_factory=list)
    text: list[str] = field(default_factory=list)
    table: str | int | None = None
    yearly: list[str] = field(default_factory=list)
    remark: str = ""


def list_contents(path: Path, source: Source, words: Sequence[str] = ()) -> list[FileContents]:
    """Every table of every sheet, with only the series whose names or captions have all the `words`."""
    reader = FileReader()
    sheets, unopened = reader.sheets(path, source)
    found = named_parts(sheets, source)
    if source.column is not None:
        having = [one for one in found if _has_column(one[1], source.column)]
        if not having:
            reader.read(path, source)
        found = having or found
    contents = []
    for sheet, part in found:
        setting = table_setting(sheet, part) if len(sheet.parts) > 1 else None
        own = source.model_copy(update={"sheet": sheet.grid.sheet, "table": setting})
        try:
            listed = _contents(part, own, [key(word) for word in words])
        except UserError as error:
            listed = FileContents(own.sheet, table=setting, problems=list(error.problems))
        if (
            len(found) > 1
            and not listed.entries
            and (listed.text or listed.problems)
            and not part.has_figures
        ):
            listed = FileContents(own.sheet, table=setting, remark="no numbers")
        elif len(found) > 1 and listed.problems and is_index(part, found):
            listed = FileContents(own.sheet, table=setting, remark="a list of contents")
        contents.append(listed)
    contents += [FileContents(None, problems=list(error.problems)) for error in unopened]
    hidden = reader.hidden_sheets(path, source) if source.sheet is None else []
    return contents + [FileContents(name, remark="hidden, and read only if it is named") for name in hidden]


def _has_column(part: SheetPart, name: str) -> bool:
    return any(table.find(name) for table in (part.table, part.folded) if table)


def _contents(part: SheetPart, source: Source, words: Sequence[str]) -> FileContents:
    table = table_of(part, source, [*filter(None, [source.column])])
    if source.by is not None or source.where:
        return FileContents(source.sheet, list(_chosen(table, source)), table=source.table)
    content = {column: table.content(column) for column in table.other_columns}
    labels = _label_columns(table, content)
    columns = [column for column in content if content[column] == "numbers" and column not in labels]
    if labels:
        columns = [column for column in columns if not _IDENTIFIER.fullmatch(table.names[column])]
    if source.column is not None:
        columns = [table.column(source.column)]
    groups = _groups(table, labels)
    table.grid.require_certain([*(table.names[n] for n in columns + labels), *map(" ".join, groups)])
    roles = {n: role for n in content if content[n] == "text" and (role := role_of(table.names[n]))}
    entries: list[FileEntry] = []
    problems: list[Problem] = []
    for column in columns:
        captions = table.captions.of(column)
        header = [texts[column] for texts in table.header.rows.values()]
        for group, rows in groups.items():
            where = {table.names[label]: text for label, text in zip(labels, group, strict=True)}
            parts = [f"{title} {text}" if text.isdigit() else text for title, text in where.items() if text]
            name = JOINER.join([*parts, table.names[column]])
            about = captions | {
                r: text for n, r in roles.items() if n not in labels and (text := _only(table, n, rows))
            }
            if words:
                texts = [_only(table, n, rows) for n in content if content[n] == "text"]
                said = key(" ".join([name, *about.values(), *header, *texts, str(source.table or "")]))
                if not all(word in said for word in words):
                    continue
            own = source.model_copy(update={"column": table.names[column], "where": where})
            try:
                filter_rows(table, dict(zip(labels, group, strict=True)), column)
                entries.extend(_entries(table, Strand(name, column, rows), own, about))
            except UserError as error:
                problems.extend(error.problems)

    def names(*kinds: str) -> list[str]:
        return [table.names[n] for n in content if content[n] in kinds and n not in labels and not words]

    folded = part.folded if table is not part.folded else None
    return FileContents(
        source.sheet,
        entries,
        list(dict.fromkeys(problems)),
        [table.names[label] for label in labels],
        names("marks") if table.grid.turned else names("marks", "nothing"),
        names("text"),
        source.table,
        [folded.names[n] for n in part.others if folded.content(n) == "numbers"] if folded else [],
    )


def _only(table: SheetTable, column: int, rows: np.ndarray) -> str:
    """A column's text, if it is the same in all these rows."""
    with suppress(UserError):
        rows = rows[table.timeline(table.axis_of(column)).dated[rows]]
    return text_of(table.cell(rows[0], column)) if len(set(table.labels(column)[rows])) == 1 else ""


def _chosen(table: SheetTable, source: Source) -> Iterator[FileEntry]:
    """The series that `where` and `by` pick."""
    for strand in select(table, source):
        where = {**source.where, source.by: strand.name} if source.by else source.where
        own = source.model_copy(update={"by": None, "where": where})
        yield from _entries(table, strand, own, table.captions.of(strand.column))


def _entries(table: SheetTable, strand: Strand, source: Source, about: dict[str, str]) -> Iterator[FileEntry]:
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
        yield FileEntry(strand.name, own, assemble(table, [strand], own), about)


def _label_columns(table: SheetTable, content: dict[int, str]) -> list[int]:
    """The fewest columns of names or whole numbers that tell apart rows with the same date."""
    if not content:
        return []
    try:
        timeline = table.timeline(table.axis_of(max(content)))
    except UserError:
        return []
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


def _is_identifier(table: SheetTable, column: int) -> bool:
    return bool(_IDENTIFIER.fullmatch(table.names[column]))


def _groups(table: SheetTable, labels: list[int]) -> dict[tuple[str, ...], np.ndarray]:
    """The rows of each combination of labels, under its first spelling."""
    if not labels:
        return {(): np.arange(table.height)}
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, group in enumerate(zip(*map(table.labels, labels), strict=True)):
        groups.setdefault(group, []).append(row)
    return {
        tuple(text_of(table.cell(rows[0], n)) for n in labels): np.array(rows) for rows in groups.values()
    }
