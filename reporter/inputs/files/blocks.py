"""Cuts a sheet into its tables.

A table is a head and the runs of data under it. The next one begins at a run that has a head of its own,
with other dates or other names, or whose dates start again. A head that is only printed again, as at the
top of a page, begins nothing.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from reporter.inputs.files.axis import is_date_word
from reporter.inputs.files.grid import Grid
from reporter.inputs.files.headers import ABOUT_THE_SERIES, SUMMARY, TABLE_TITLE, key
from reporter.inputs.files.rows import Kind, SheetRow, is_footnote, read_rows
from reporter.inputs.files.runs import Run, find_runs

_YEAR = re.compile(r"(?<![0-9])(?:19|20)[0-9]{2}(?![0-9])")
_CONTINUED = re.compile(r"\b(?:cont(?:'?d|inued|inuación)?|concluded|suite|fortsetzung|page)\b")
_NOT_THE_SUBJECT = re.compile(r"\b(?:annual|yearly|quarterly|monthly|daily|data|figures)\b|\b\d{4}\b|[\W_]")


@dataclass(frozen=True)
class Blocks:
    """`joined` is all of them as one, if they have the same head and so may be parts of one panel."""

    grids: list[Grid]
    joined: Grid | None


@dataclass
class _Block:
    first: Run
    rows: list[SheetRow]
    keys: set[tuple]
    header: list[SheetRow]

    @property
    def across(self) -> bool:
        return bool(self.first.dates)


def split(grid: Grid, captions: Sequence[str] = ()) -> Blocks:
    """The tables under one another in a grid. One that has no header of its own takes the one above.

    `captions` are the titles that stand outside a turned grid, one for each of its rows.
    """
    rows = read_rows(grid)
    for row, caption in zip(rows, captions, strict=False):
        row.caption = caption
    blocks: list[_Block] = []
    alike = True
    for run in find_runs(rows):
        if not blocks:
            blocks.append(_Block(run, [*run.lead, *run.body], set(run.keys), run.header))
            continue
        block = blocks[-1]
        if not _begins_table(run, block):
            block.rows += [
                row for row in (*run.lead, *run.body) if row.kind is not Kind.DATES or not block.across
            ]
            block.keys |= run.keys
            continue
        alike = alike and _same_head(run, block)
        block.rows += run.lead[: len(run.lead) - len(run.head)]
        header = [row for row in run.head if row in run.header]
        borrowed = [] if run.dates or _has_names(run) else block.header
        blocks.append(_Block(run, [*borrowed, *run.head, *run.body], set(run.keys), borrowed or header))
    if not blocks:
        return Blocks([grid], None)
    below = rows[blocks[-1].rows[-1].index + 1 :]
    # A footnote's number would stand among the dates of a table whose dates run down.
    blocks[-1].rows += [row for row in below if blocks[-1].across or grid.turned or not is_footnote(row)]
    places = [_rows_to_read(block) for block in blocks]
    grids = [grid if own == list(range(len(rows))) else grid.part(own) for own in places]
    if len(blocks) == 1 or not alike:
        return Blocks(grids, None)
    top = blocks[0].first.body[0].index
    return Blocks(grids, grid.part([r.index for r in rows if r.kind is not Kind.DATES or r.index < top]))


def _rows_to_read(block: _Block) -> list[int]:
    """A year that stands above the header of some months or quarters is moved down to them."""
    places = [row.index for row in block.rows if not (block.across and row.kind is Kind.EVENTS)]
    run, first = block.first, block.first.body[0]
    if first.dated_at is None or any(stamp.year for stamp in first.stamps.values()) or not run.header:
        return places
    years = [
        row
        for row in run.lead
        if row.index in places and row.texts.keys() == row.stamps.keys() == {first.dated_at}
    ]
    if years and years[-1].index < run.header[-1].index:
        places.remove(years[-1].index)
        places.insert(places.index(first.index), years[-1].index)
    return places


def _begins_table(run: Run, block: _Block) -> bool:
    if run.dates:
        if not block.across:
            return _is_table(block)
        corners = {run.dates[-1].corner, block.first.dates[-1].corner} - {""}
        return not _same_head(run, block) or len(corners) > 1 or _is_retitled(run, block)
    if block.across:
        return _leaves_the_dates_above(run, block)
    if not block.keys:
        return _is_table(block) and run.apart and _has_names(run) and bool(run.dated)
    repeated = len(run.keys & block.keys)
    again = repeated > 0 and repeated >= min(len(run.keys), len(block.keys)) / 2
    if not _has_names(run):
        if again:
            return repeated > 1 or bool(run.titles or run.header or run.body[0].caption)
        return _is_numbered_anew(run, block) or _is_undated_aside(run, block)
    if _same_head(run, block):
        return bool(run.dated) and (again or _is_retitled(run, block))
    if not run.dated and all(SUMMARY.search(row.label) for row in run.body):
        return False
    return again or _is_a_new_header(run, block)


def _is_table(block: _Block) -> bool:
    """Whether rows are more than a title with a number in it, such as a base year or some weights."""
    data = [
        row for row in block.rows if row.is_data and row.values and not ABOUT_THE_SERIES.search(row.label)
    ]
    return len(data) > 1 or (bool(block.first.header) and any(len(row.values) > 1 for row in data))


def _has_names(run: Run) -> bool:
    """The same word over every column is a unit or a heading, and names none of them."""
    return any(len(set(names)) > 1 or len(names) == 1 for names in run.names(run.columns))


def _same_head(run: Run, block: _Block) -> bool:
    if run.dates or block.across:
        return [row.stamps for row in run.dates] == [row.stamps for row in block.first.dates]
    columns = sorted(run.columns | block.first.columns)
    above = {tuple(key(row.texts.get(n, "")) for n in columns) for row in block.header}
    return not _has_names(run) or set(run.names(set(columns))) <= above


def _is_retitled(run: Run, block: _Block) -> bool:
    """Whether a title says more than which years or which page follow."""

    def subjects(titles: Sequence[str]) -> set[str]:
        return {_NOT_THE_SUBJECT.sub("", key(title)) for title in titles} - {""}

    if any(_CONTINUED.search(key(title)) for title in run.titles):
        return False
    above = [" ".join(row.texts.values()) for row in block.first.lead if row.kind is Kind.WORDS]
    above += [row.caption for row in block.first.lead]
    return bool(subjects([*run.titles, *(row.caption for row in run.header)]) - subjects(above))


def _is_numbered_anew(run: Run, block: _Block) -> bool:
    """Whether a title such as "Table 2: Deposits" names another subject."""
    subjects = [title[found.end() :] for title in run.titles if (found := TABLE_TITLE.match(title))]
    above = _NOT_THE_SUBJECT.sub("", key(" ".join(block.first.titles)))
    is_new = any(_NOT_THE_SUBJECT.sub("", key(subject)) not in above for subject in subjects)
    return is_new and _is_retitled(run, block)


def _is_undated_aside(run: Run, block: _Block) -> bool:
    """Whether a title after an empty row heads figures by name, such as weights, that no date could be."""
    if run.dated or len(run.body) < 2 or not run.titles or all(r.kind is not Kind.BLANK for r in run.lead):
        return False
    if any(stamp.year is None for row in block.first.dated for stamp in row.stamps.values()):
        return False
    named = not any(char.isdigit() for text in (*run.titles, *(r.label for r in run.body)) for char in text)
    return named and not all(SUMMARY.search(row.label) for row in run.body)


def _is_a_new_header(run: Run, block: _Block) -> bool:
    """Whether words among dated rows head another table, and are not a remark on the rows that follow."""
    row = [row for row in run.head if row in run.header][-1]
    corners = {
        key(text) for above in block.header for n, text in above.texts.items() if n not in block.first.columns
    }
    own = {key(text) for head in run.header for n, text in head.texts.items() if n not in run.columns}
    if own & corners or any(map(is_date_word, own)):
        return True
    if not run.apart or not run.columns <= row.texts.keys():
        return False
    return (
        bool(run.titles)
        or len(run.columns) > 1
        or not (own or corners)
        or _dating(run) != _dating(block.first)
    )


def _dating(run: Run) -> tuple | None:
    """The column and the form of most of a run's dates."""
    found = Counter(
        (row.dated_at, row.stamps[row.dated_at].form) for row in run.dated if row.dated_at is not None
    )
    return found.most_common(1)[0][0] if found else None


def _leaves_the_dates_above(run: Run, block: _Block) -> bool:
    """Whether rows under a heading of dates have other columns, or dates of their own."""
    under = {column for row in block.first.dates for column in row.stamps}
    own = [
        row for row in run.dated if (row.dated_at or 0) <= min(under) and row.stamps[row.dated_at or 0].year
    ]
    own = [row for row in own if row.dated_at == min(row.texts) or row.dated_at not in row.numbers]
    if len(own) > len(run.body) / 2 and not any(
        row.stamps[row.dated_at or 0].year for row in block.first.dated
    ):
        return bool(run.header) or (run.apart and len(run.columns) < len(block.first.columns))
    for row in (row for row in run.head if row in run.header):
        texts = [text for n, text in row.texts.items() if n in run.columns]
        like_periods = all(any(map(str.isdigit, text)) for text in texts) or row.stamps
        familiar = key(row.label) == block.first.dates[-1].corner or min(row.texts) in run.columns
        if len(texts) == len(set(texts)) and run.columns <= row.texts.keys():
            with_years = all(_YEAR.search(text) for text in texts)
            if (run.apart or familiar or with_years) and (
                like_periods or len(texts) > 1 or len(block.first.columns) > 2 or is_date_word(row.label)
            ):
                return True
        elif len(set(texts)) > 1 and like_periods and run.apart:
            return True
    return False
