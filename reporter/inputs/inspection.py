"""What `fsr inspect` prints: the series in a file, and how to name them in the definition."""

import csv
import io
import json
import re
import unicodedata
import warnings
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from reporter.definition.source import Source
from reporter.errors import Problem, UserError
from reporter.inputs.files.catalogue import FileContents, FileEntry, list_contents
from reporter.inputs.files.spacing import is_irregular
from reporter.toolkit.periods import FREQUENCY_NAMES, frequency, list_periods

LONG_DAILY_GAP = 10
MOST_NAMES = 12
IRREGULAR = "on irregular days"


def describe_file(path: Path, sheet: str | None = None, *, find: str = "", **overrides: Any) -> str:
    """Each series with its frequency, span and gaps, then TOML for the first series of each table.

    A series or table that cannot be read is listed with its problems. If none can, they are raised.
    With `find`, only the series are listed that have all its words in their name, title, code or unit.
    """
    tables = _list(path, sheet, find, overrides)
    if not any(table.entries for table in tables):
        _raise_problems(path.name, tables)
    sections = [_describe(path.name, table) for table in tables]
    if snippets := _snippets(tables):
        advice = '# To use a series, paste this into the definition. Change "column" for another one.'
        sections.append("\n\n".join([advice, *snippets]))
    return "\n\n".join(sections) + "\n"


@dataclass(frozen=True)
class Listing:
    """The values that could be read, as CSV, and why any others could not."""

    text: str
    problems: list[Problem]
    has_whole_table: bool


def values_csv(path: Path, sheet: str | None = None, **overrides: Any) -> str:
    """Every value as `series,period,value`. Problems are raised unless some table is free of them."""
    listing = list_values(path, sheet, **overrides)
    if not listing.has_whole_table:
        raise UserError(*listing.problems)
    for problem in listing.problems:
        warnings.warn(f"Not read: {problem}", stacklevel=2)
    return listing.text


def list_values(path: Path, sheet: str | None = None, *, find: str = "", **overrides: Any) -> Listing:
    """A name that two sheets or tables share gets its sheet or table in front."""
    tables = _list(path, sheet, find, overrides)
    if not any(table.entries for table in tables):
        _raise_problems(path.name, tables)
        raise UserError(Problem(path.name, "", "There are dates, but no values beside them."))
    places = [(table.sheet, name) for table in tables for name in {entry.name for entry in table.entries}]
    with_sheet = len({name for _, name in places}) < len(set(places))
    shared = {sheet for (sheet, _), count in Counter(places).items() if count > 1}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["series", "period", "value"])
    for table in tables:
        for entry in table.entries:
            name = f"{_table_name(table)} / {entry.name}" if table.sheet in shared else entry.name
            name = f"{table.sheet} / {name}" if with_sheet else name
            name = f"'{name}" if name.startswith(("=", "+", "-", "@")) else name
            values = entry.values.dropna()
            writer.writerows(
                (name, period, repr(value + 0.0).removesuffix(".0"))
                for period, value in zip(values.index.astype(str), values.tolist(), strict=True)
            )
    problems = [problem for table in tables for problem in table.problems]
    return Listing(text.getvalue(), problems, any(table.entries and not table.problems for table in tables))


def _list(path: Path, sheet: str | None, find: str, overrides: dict[str, Any]) -> list[FileContents]:
    tables = list_contents(path, _source(path, sheet, overrides), find.split())
    if not find.split():
        return tables
    if not any(table.entries for table in tables):
        missing = Problem(
            path.name, "", f'No series has "{find}" in its name, title or code.', "Try fewer words."
        )
        raise UserError(missing, *(problem for table in tables for problem in table.problems))
    return [table for table in tables if table.entries or table.problems]


def _table_name(table: FileContents) -> str:
    return f"table {table.table}" if isinstance(table.table, int) else str(table.table)


def _source(path: Path, sheet: str | None, overrides: dict[str, Any]) -> Source:
    given = {name: value for name, value in overrides.items() if value is not None}
    try:
        return Source(**{"file": path.name, "sheet": sheet, **given})
    except ValidationError as error:
        problems = [
            Problem("", "".join(map(str, one["loc"][:1])), one["msg"].removeprefix("Value error, ") + ".")
            for one in error.errors()
        ]
        raise UserError(*problems) from None


def _raise_problems(file: str, tables: list[FileContents]) -> None:
    if problems := [problem for table in tables for problem in table.problems]:
        raise UserError(*problems)
    if all(table.remark for table in tables):
        fix = 'Set "sheet" to learn what is amiss in one of them.'
        raise UserError(Problem(file, "", "No visible sheet has dated numbers.", fix))


def _describe(file: str, table: FileContents) -> str:
    title = file if table.sheet is None else f"{file}, sheet {table.sheet}"
    if table.table is not None:
        title += f", table {_toml(table.table)}"
    if table.remark:
        return f"{title}: {table.remark}"
    lines = [f"{title}: {len(table.entries)} series"]
    rows = [(entry.name, *_facts(entry)) for entry in table.entries]
    widths = [min(50, max(map(len, column))) for column in zip(*rows, strict=True)]
    for row, entry in zip(rows, table.entries, strict=True):
        lines.append("  " + "  ".join(map(str.ljust, row, widths)).rstrip())
        if entry.about:
            lines.append("      " + "; ".join(f"{role}: {text}" for role, text in entry.about.items()))
    for heading, names in (
        ("No values", table.empty),
        ("Text, not numbers", table.text),
        ('By year, if named in "column"', table.yearly),
    ):
        if names:
            more = f" and {len(names) - MOST_NAMES} more" if len(names) > MOST_NAMES else ""
            lines.append(f"  {heading}: {', '.join(names[:MOST_NAMES])}{more}")
    if any(row[-1] == IRREGULAR for row in rows):
        lines.append(
            "  For months from a rate that is listed only when it changes, use in_force() in a formula."
        )
    lines += [f"  Cannot be read: {problem}" for problem in table.problems]
    return "\n".join(lines)


def _facts(entry: FileEntry) -> tuple[str, str, str, str]:
    values, index = entry.values, entry.values.index
    count = f"{values.count():,} value{'s' * (int(values.count()) != 1)}"
    span = f"{index[0]} to {index[-1]}"
    if frequency(values) == "D" and is_irregular(index):
        return "daily", span, count, IRREGULAR
    if frequency(values) == "D":
        ends = (index.asi8[1:] - index.asi8[:-1] > LONG_DAILY_GAP).nonzero()[0]
        gaps = ", ".join(f"{index[n] + 1} to {index[n + 1] - 1}" for n in ends[:3])
        gaps += f" and {len(ends) - 3} more" if len(ends) > 3 else ""
    else:
        gaps = list_periods(index[values.isna()], most=3) if values.hasnans else ""
    kind = FREQUENCY_NAMES[frequency(values)]
    if kind == "annual" and index.freqstr != "Y-DEC":
        kind = f"years to {index.freqstr[2:].capitalize()}"
    return kind, span, count, f"gaps: {gaps}" if gaps else "no gaps"


def _snippets(tables: list[FileContents]) -> list[str]:
    """The first series of each table and, for a long layout, the panel to which it belongs."""
    snippets: dict[str, Source] = {}
    for table in (table for table in tables if table.entries):
        entry = table.entries[0]
        snippets[_identifier(entry.name, snippets)] = entry.source
        if table.labels:
            by = table.labels[0]
            where = {name: text for name, text in entry.source.where.items() if name != by}
            panel = entry.source.model_copy(update={"by": by, "where": where})
            snippets[_identifier(f"{entry.source.column} by {by}", snippets)] = panel
    return [
        "\n".join(
            [f"[series.{name}]"]
            + [f"{key} = {_toml(value)}" for key, value in source.model_dump(exclude_defaults=True).items()]
        )
        for name, source in snippets.items()
    ]


def _identifier(name: str, taken: dict[str, Source]) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode("ascii").lower()
    stem = "_".join(re.findall(r"[a-z0-9]+", letters)[:5])
    stem = stem if stem[:1].isalpha() else f"series_{stem}".rstrip("_")
    return next(new for n in range(len(taken) + 1) if (new := f"{stem}_{n + 1}" if n else stem) not in taken)


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
