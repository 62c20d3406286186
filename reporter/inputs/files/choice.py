"""Finds the one table, among those of a file, that a source means."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from reporter.definition.source import Source
from reporter.errors import UserError, did_you_mean
from reporter.inputs.files.assembly import has_repeats
from reporter.inputs.files.dates import read_stamp
from reporter.inputs.files.grid import refusal
from reporter.inputs.files.headers import key
from reporter.inputs.files.layout import NoTable
from reporter.inputs.files.selection import select
from reporter.inputs.files.sheet import Sheet, SheetPart
from reporter.inputs.files.spacing import FREQUENCIES, spacing
from reporter.inputs.files.table import SheetTable

Found = tuple[Sheet, SheetPart]


def named_parts(sheets: Sequence[Sheet], source: Source) -> list[Found]:
    """Every table, or those that `table` names: by number, by a whole title, or else by words of one."""
    found = [(sheet, part) for sheet in sheets for part in sheet.parts]
    if source.table is None:
        return found
    wanted = key(str(source.table))
    titled = [(one, [key(title) for title in one[1].titles]) for one in found]
    for matching in (
        [one for one, titles in titled if isinstance(source.table, str) and wanted in titles[:1]],
        [one for one, titles in titled if isinstance(source.table, str) and wanted in titles],
        [one for one in found if wanted == str(one[1].number)],
        [one for one, titles in titled if not wanted.isdigit() and any(wanted in title for title in titles)],
    ):
        if matching:
            return matching
    hint = did_you_mean(str(source.table), [str(table_setting(*one)) for one in found])
    raise refusal(source.file, "", f'There is no table "{source.table}".', hint)


def table_setting(sheet: Sheet, part: SheetPart) -> str | int:
    """The `table` that picks a part: its title if no other on the sheet has it, or else its number."""
    others = {key(title) for other in sheet.parts if other is not part for title in other.titles}
    certain = (title for title in part.titles if part.grid.doubtful.isdisjoint(title))
    return next((title for title in certain if key(title) not in others), part.number)


def choose(sheets: Sequence[Sheet], source: Source) -> SheetTable:
    """The only table there is, or the only one that has the named columns."""
    found = named_parts(sheets, source)
    names = source.columns if isinstance(source.columns, list) else [*filter(None, [source.column])]
    if len(found) == 1:
        return table_of(found[0][1], source, names)
    fitting = _fitting(found, source, names)
    if source.table is None and len({id(sheet) for sheet, _ in fitting}) <= 1 and len(fitting) != 1:
        for sheet in [sheet for sheet, _ in fitting[:1]] or sheets:
            if table := _joined(sheet, source, names):
                return table
    if len(fitting) == 1:
        return table_of(fitting[0][1], source, names)
    if fitting:
        raise _ambiguous(fitting, source)
    raise _not_found(found, source, names)


def table_of(part: SheetPart, source: Source, names: Sequence[str]) -> SheetTable:
    """A matrix is read unfolded, unless the source asks for its columns as they stand."""
    if part.table is None:
        raise part.error or AssertionError
    if part.folded and not (names and all(map(part.table.header.find, names))):
        by_year = all(map(part.folded.header.find, names)) if names else source.frequency == "annual"
        return part.folded if by_year else part.table
    return part.table


def _fitting(found: Sequence[Found], source: Source, names: Sequence[str]) -> list[Found]:
    """The tables that could hold the series. One that cannot be read counts if it has the names."""

    def has(part: SheetPart, find: Callable[[SheetTable, str], list[int]]) -> bool:
        return any(all(find(table, name) for name in names) for table in (part.table, part.folded) if table)

    unread = [
        one for one in found if one[1].error and one[1].has_figures and {*map(key, names)} <= one[1].texts
    ]
    fitting = [one for one in found if has(one[1], lambda table, name: table.header.find(name))]
    fitting = fitting or [one for one in found if has(one[1], SheetTable.find)]
    doubtful = [
        one for one in unread if not isinstance(one[1].error, NoTable) and not is_index(one[1], found)
    ]
    fitting = [one for one in found if one in fitting or one in doubtful] or unread
    for test in (_has_values, _is_more_than_a_caption, _is_dated, _has_rows, _has_frequency):
        if len(fitting) > 1:
            fitting = [one for one in fitting if test(one[1], source, names)] or fitting
    return fitting


def is_index(part: SheetPart, found: Sequence[Found]) -> bool:
    """Whether a table lists the file's sheets or series. Its only numbers are a few counts or pages."""
    others = [one for one in found if one[0].grid.sheet != part.grid.sheet]
    known = {key(sheet.grid.sheet or "") for sheet, _ in others}
    for table in (other.table for _, other in others if other.table):
        known |= {key(text) for texts in table.header.rows.values() for text in texts if len(text) > 3}
    rows = [row for row in part.grid.rows if any(isinstance(cell, float) for cell in row)]
    figures = [[cell for cell in row if isinstance(cell, float)] for row in rows]
    if not rows or any(len(own) > 3 or any(cell % 1 for cell in own) for own in figures):
        return False
    return sum(any(isinstance(c, str) and key(c) in known for c in row) for row in rows) > len(rows) / 2


def _has_values(part: SheetPart, source: Source, names: Sequence[str]) -> bool:
    """A table of revision marks, or of contents, does not compete with one of numbers."""
    return part.has_figures


def _is_more_than_a_caption(part: SheetPart, source: Source, names: Sequence[str]) -> bool:
    """A date and a number in a title or a note make no table, unless the source names what stands there."""
    if names or not _shares_sheet(part):
        return True
    if part.table:
        return part.table.axes[0].variety > 1 or part.table.axes[0].named
    return len({stamp for row in part.grid.rows for cell in row if (stamp := read_stamp(cell))}) > 2


def _is_dated(part: SheetPart, source: Source, names: Sequence[str]) -> bool:
    """Financial years on another sheet do not compete until the source says how to read them."""
    if part.table is None or source.sheet is not None or part.grid.sheet is None:
        return True
    with suppress(UserError):
        timeline = part.table.timeline(part.table.axes[0])
        return len(timeline.unplaced) < timeline.dated.sum() or _shares_sheet(part)
    return True


def _shares_sheet(part: SheetPart) -> bool:
    return bool(part.grid.lines or part.grid.places)


def _has_rows(part: SheetPart, source: Source, names: Sequence[str]) -> bool:
    if part.table is None or not source.where or not _shares_sheet(part):
        return True
    wanted = {key(str(label)) for label in source.where.values()}
    return wanted <= part.texts


def _has_frequency(part: SheetPart, source: Source, names: Sequence[str]) -> bool:
    if part.table is None or source.frequency is None or not _shares_sheet(part):
        return True
    with suppress(UserError):
        timeline = part.table.timeline(part.table.axes[0])
        kinds = {*timeline.kinds.tolist(), spacing(timeline.days[timeline.dated])}
        return FREQUENCIES[source.frequency] in kinds
    return True


def _joined(sheet: Sheet, source: Source, names: Sequence[str]) -> SheetTable | None:
    """Tables with the same head read as one if the source tells their rows apart, or spans them."""
    if not (part := sheet.joined) or not (table := part.table):
        return None
    if not (table.grid.turned or source.by or source.where or source.frequency or source.date_column):
        return None
    with suppress(UserError):
        if not any(has_repeats(table, strand) for strand in select(table, source)):
            return table
    return None


def _ambiguous(fitting: Sequence[Found], source: Source) -> UserError:
    sheets = list(dict.fromkeys(part.grid.sheet for _, part in fitting))
    if len(sheets) > 1:
        choices = " or ".join(f'"{sheet}"' for sheet in sheets)
        return refusal(
            source.file, "", "The series could be on more than one sheet.", f"Set sheet to {choices}."
        )
    settings = [table_setting(*one) for one in fitting]
    choices = " or ".join(f'"{name}"' if isinstance(name, str) else str(name) for name in settings[:8])
    starts = ", ".join(part.start for _, part in fitting[:8])
    message = f"The series could be in any of {len(fitting)} tables, which start at {starts}."
    return fitting[0][0].grid.refusal(message, f"Set table to {choices}.")


def _not_found(found: Sequence[Found], source: Source, names: Sequence[str]) -> UserError:
    tables = [part.table for _, part in found if part.table]
    if not tables:
        errors = [part.error for _, part in found if part.error and part.has_figures]
        problems = [problem for error in errors for problem in error.problems]
        fix = 'Set "sheet" to learn what is amiss in one of them.'
        nothing = refusal(source.file, "", "No visible sheet has a column or row of dates.", fix)
        return UserError(*problems) if problems else nothing
    absent = [name for name in names if not any(table.find(name) for table in tables)]
    if not absent:
        return refusal(source.file, "", 'No one table has all of "columns".', "Make a series of each table.")
    for table in tables if not absent[0].isascii() else ():
        table.grid.require_certain(table.names)
    known = [table.names[column] for table in tables for column in table.other_columns]
    word = "sheet" if len({id(sheet) for sheet, _ in found}) > 1 else "table"
    return refusal(source.file, "", f'No {word} has a column "{absent[0]}".', did_you_mean(absent[0], known))
