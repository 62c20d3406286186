"""Says what each row of a sheet is, before any table is known: words, a heading of dates, or data."""

import re
from calendar import monthrange
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import islice, pairwise

from reporter.inputs.files.axis import is_date_word
from reporter.inputs.files.dates import Form, Stamp, read_serial, read_stamp, read_vouched
from reporter.inputs.files.doubts import in_order
from reporter.inputs.files.grid import Cell, Grid, text_of
from reporter.inputs.files.headers import ABOUT_THE_SERIES, FLAG_HEADINGS, NOTE, counts_columns, key
from reporter.inputs.files.numbers import is_broken, is_flag, is_no_value, is_number

_CELLS_SEEN = 40
_SHORT_YEAR = re.compile(r"['’][0-9]{2}")
_ABOUT_THE_SPAN = re.compile(
    r"\b(?:start(?:s|ing)?|first|last|latest|from|to|until|range|updated?|released?|published)\b"
    r"|\b(?:series|data|sample) ends?\b|^ends?$",
    re.IGNORECASE,
)
_AN_EVENT = re.compile(r"\b(?:dates?|day|matur\w+|issued?|settled?|settlement|auction)\b", re.IGNORECASE)


class Kind(Enum):
    BLANK = auto()
    WORDS = auto()  # a title, a header or a note
    DATES = auto()  # the head of a table whose dates run across
    EVENTS = auto()  # a series of days in such a table, as of auctions, which dates nothing else
    DATED = auto()  # data with a date of its own
    FIGURES = auto()  # data with none


@dataclass
class SheetRow:
    """Cells are held by column. A year is both a stamp and a number. `dated_at` is a dated row's date."""

    index: int
    kind: Kind = Kind.BLANK
    texts: dict[int, str] = field(default_factory=dict)
    words: list[int] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    stamps: dict[int, Stamp] = field(default_factory=dict)
    dated_at: int | None = None
    caption: str = ""

    @property
    def values(self) -> list[int]:
        return [column for column in self.numbers if column != self.dated_at]

    @property
    def label(self) -> str:
        return next(iter(self.texts.values()), "")

    @property
    def corner(self) -> str:
        """What stands to the left of a heading's dates."""
        first = min(self.stamps, default=0)
        return key(" ".join(text for column, text in self.texts.items() if column < first))

    @property
    def is_data(self) -> bool:
        return self.kind in (Kind.DATED, Kind.FIGURES)


def read_rows(grid: Grid) -> list[SheetRow]:
    """Only an upright grid has rows of dates. In a turned one, they would be the labels."""
    rows = [_read_row(index, cells) for index, cells in enumerate(grid.rows)]
    filled = [row for row in rows if row.kind is not Kind.BLANK]
    heading: SheetRow | None = None
    for n, row in enumerate(filled):
        before = filled[n - 1] if n else None
        if not grid.turned and _may_head(row, before):
            after = filled[n + 1 : n + 12]
            if _heads(row, before, after, heading):
                heading = heading if heading and not _has_data(filled, heading, n) else row
                row.kind, row.dated_at = Kind.DATES, None
            elif not row.numbers and row.dated_at != min(row.texts):
                is_series = heading is not None and _tells_of_events(row, heading) and len(row.stamps) > 1
                row.kind, row.dated_at = Kind.EVENTS if is_series else Kind.WORDS, None
        if heading and before and row.kind is Kind.DATED and _starts_with_a_value(row, heading):
            is_header = before.kind is Kind.WORDS and any(map(is_date_word, before.texts.values()))
            if before.kind is not Kind.DATED and not is_header:
                row.kind, row.dated_at = Kind.FIGURES, None
        if grid.turned and row.kind is Kind.WORDS and _holds_flags(row, before):
            row.kind = Kind.FIGURES
        if row.kind is Kind.FIGURES and _is_in_header(row, before, filled[n + 1 : n + 8], heading):
            row.kind = Kind.WORDS
        if heading and row.kind is Kind.FIGURES and _is_like_a_heading(row, before, heading):
            row.kind = Kind.WORDS
        if row.kind is Kind.DATED and not row.values and not _stands_with_data(row, before):
            row.kind, row.dated_at = Kind.WORDS, None
    return rows


def _read_row(index: int, cells: Sequence[Cell]) -> SheetRow:
    row = SheetRow(index)
    filled = ((n, cell, text) for n, cell in enumerate(cells) if cell != "" and (text := text_of(cell)))
    vouched = True
    for column, cell, text in islice(filled, _CELLS_SEEN):
        row.texts[column] = text
        if stamp := read_vouched(cell) if vouched else read_stamp(cell):
            row.stamps[column] = stamp
        if len(row.texts) == 1 and _SHORT_YEAR.fullmatch(text):
            row.words.append(column)
        elif is_number(cell) or is_broken(cell):
            row.numbers.append(column)
        elif not stamp and not is_no_value(cell):
            row.words.append(column)
        vouched = len(row.texts) == len(row.stamps) + 1 and is_date_word(row.label)
    short = {text for n in row.numbers if _SHORT_YEAR.fullmatch(text := row.texts[n])}
    if not row.stamps and len(short) == len(row.numbers) > 1:
        row.words, row.numbers = row.words + row.numbers, []
    if len(row.numbers) > 2 and not row.stamps:
        row.stamps = _as_serials(row) or _as_spaced_years(row)
    written = [column for column in row.stamps if column not in row.numbers]
    row.dated_at = next(iter(written or [n for n in row.numbers[:1] if n in row.stamps]), None)
    if row.dated_at is not None:
        row.kind = Kind.DATED
    elif is_footnote(row):
        row.kind = Kind.WORDS
    elif row.numbers or len(row.texts) > 2 * len(row.words) or _is_label_and_marks(row):
        row.kind = Kind.FIGURES
    elif row.texts:
        row.kind = Kind.WORDS
    return row


def _as_serials(row: SheetRow) -> dict[int, Stamp]:
    """Numbers are unformatted dates if they are the first or last days of months, in order."""
    stamps = {}
    for column in row.numbers:
        text = row.texts[column]
        if not (text.isdecimal() and (stamp := read_serial(text))):
            return {}
        if stamp.day not in (1, monthrange(stamp.year or 0, stamp.month)[1]):
            return {}
        stamps[column] = stamp
    is_run = len(set(stamps.values())) == len(stamps) and in_order([s[1:4] for s in stamps.values()])
    return stamps if is_run else {}


def _as_spaced_years(row: SheetRow) -> dict[int, Stamp]:
    """Years that a number format has made into 2,017, 2,018 and 2,019."""
    if len(row.texts[row.numbers[0]]) != 5:
        return {}
    years = [re.sub(r"^([12])[,. ']", r"\1", row.texts[column]) for column in row.numbers]
    stamps = {n: stamp for n, year in zip(row.numbers, years, strict=True) if (stamp := read_stamp(year))}
    return stamps if len(stamps) == len(years) and _count_up(years) and "1950" < years[0] < "2050" else {}


def is_footnote(row: SheetRow) -> bool:
    """A number, and a phrase in the next cell."""
    is_numbered = row.numbers == list(row.texts)[:1] and len(row.label) <= 3
    if not is_numbered or len(row.texts) != 2 or not row.words:
        return False
    return " " in row.texts[row.words[0]] or not row.label.isdigit()


def _is_like_a_heading(row: SheetRow, before: SheetRow | None, heading: SheetRow) -> bool:
    """Whether numbers head the rows below in a form that is not read as dates, such as 18, 19, 20."""
    texts = [row.texts[column] for column in row.numbers]
    if len(texts) < 2:
        return False
    apart = before is None or not before.is_data or before.index < row.index - 1
    return apart and bool(heading.corner) and key(row.label) == heading.corner and _count_up(texts)


def _count_up(texts: Sequence[str]) -> bool:
    return all(map(str.isdecimal, texts)) and all(int(b) == int(a) + 1 for a, b in pairwise(texts))


def _holds_flags(row: SheetRow, before: SheetRow | None) -> bool:
    beside_data = before is not None and before.is_data and before.index == row.index - 1
    return beside_data and all(is_flag(text) or key(text) in FLAG_HEADINGS for text in row.texts.values())


def _is_label_and_marks(row: SheetRow) -> bool:
    return len(row.texts) > 1 and row.words == [min(row.texts)]


def _stands_with_data(row: SheetRow, before: SheetRow | None) -> bool:
    """Whether a date with no value is a row still to be filled, and not a part of a title or header."""
    if before and before.dated_at == row.dated_at:
        return True
    return row.dated_at == min(row.texts) and sum(s.year is None for s in row.stamps.values()) < 2


def _may_head(row: SheetRow, before: SheetRow | None) -> bool:
    """Whether a row has dates, and no other number but one that stands before them."""
    if not any(stamp.year is not None for stamp in row.stamps.values()):
        return False
    first = min(row.stamps)
    if first == min(row.texts) and (len(row.stamps) == 1 and not first):
        return False
    if before and before.kind is Kind.DATED and (before.dated_at in row.stamps or first in before.stamps):
        return False
    others = [column for column in row.numbers if column not in row.stamps]
    return len(others) < 2 and all(column < first for column in others)


def _heads(
    row: SheetRow, before: SheetRow | None, after: Sequence[SheetRow], heading: SheetRow | None
) -> bool:
    """Whether the dates are those of the rows below."""
    first = min(row.stamps)
    data = next((other for other in after if _has_figures(other)), None)
    if data is None or _ABOUT_THE_SPAN.search(row.corner):
        return False
    is_dated = data.kind is Kind.DATED and any(n <= first and s.year for n, s in data.stamps.items())
    is_surely_dates = len(row.stamps) > 2 or len(row.stamps.keys() - set(row.numbers)) > 1
    if is_dated and not (is_surely_dates and _starts_with_a_value(data, row)):
        return False
    if (
        first not in row.numbers
        and after[0].dated_at == first
        and first not in after[0].numbers
        and after[0].values
    ):
        return False
    if len(after[0].stamps) > 1 and all(stamp.year is None for stamp in after[0].stamps.values()):
        return True
    if not row.stamps.keys() & set(data.texts) or first in data.words[:1] == [min(data.texts)]:
        return False
    if len(row.stamps) == 1 and (ABOUT_THE_SERIES.search(data.label) or NOTE.match(data.label)):
        return False
    familiar = not row.corner or is_date_word(row.corner) or bool(heading and row.corner == heading.corner)
    apart = before is None or not before.is_data or before.index < row.index - 1
    if len(row.stamps) == 1 and not (apart and len(data.numbers) == 1 and (familiar or heading)):
        return False
    if set(row.stamps) - set(row.numbers):
        return familiar or heading is None or not _tells_of_events(row, heading)
    stamps = list(row.stamps.values())
    if _count_as_dates(stamps, familiar or heading is None, apart):
        return True
    return heading is not None and _stand_out_as_years(stamps, heading, [before, data], apart)


def _starts_with_a_value(row: SheetRow, heading: SheetRow) -> bool:
    """Whether what looks like a row's year stands after its name and under one of the heading's dates."""
    return row.dated_at in row.numbers and row.dated_at in heading.stamps and min(row.texts) in row.words


def _stand_out_as_years(
    stamps: Sequence[Stamp], heading: SheetRow, neighbours: Sequence[SheetRow | None], apart: bool
) -> bool:
    """Whether a few or uneven years are near those of the heading above, among values of another size."""
    years = [stamp.year or 0 for stamp in stamps]
    latest = max(stamp.year or 0 for stamp in heading.stamps.values())
    if not (1950 <= min(years) < max(years) <= latest + 15 and in_order([(year,) for year in years])):
        return False
    if any(row and row.is_data and row.stamps.keys() & set(row.numbers) for row in neighbours):
        return False
    steps = {abs(b - a) for a, b in pairwise(years)}
    return steps == {1} or (len(years) > 2 and (steps <= {1, 2, 5, 10} or (apart and 0 not in steps)))


def _has_figures(row: SheetRow) -> bool:
    return row.is_data and any(column not in row.stamps for column in row.numbers)


def _count_as_dates(stamps: Sequence[Stamp], familiar: bool, apart: bool) -> bool:
    """Whether numbers that could be values are years, by their steps and by where they stand."""
    months = [12 * (stamp.year or 0) + stamp.month for stamp in stamps]
    steps = {abs(b - a) for a, b in pairwise(months)} - {0}
    if len(months) == 1:
        return familiar or months[0] < 12 * 2060
    if not steps or (stamps[0].form is not Form.NUMBERED and not in_order([(month,) for month in months])):
        return False
    if steps <= {1, 3, 12} and (len(set(months)) > 2 or apart):
        return True
    return familiar or (apart and steps <= {12, 24, 60, 120})


def _tells_of_events(row: SheetRow, heading: SheetRow) -> bool:
    """Whether a row of days is a series of its own, such as each month's date of auction."""
    if any(stamp.form is not Form.DAY for stamp in row.stamps.values()):
        return False
    return bool(_AN_EVENT.search(row.corner)) or all(
        (above := heading.stamps.get(column))
        and above.year == stamp.year
        and (above.form is not Form.MONTH or above.month == stamp.month)
        and above.form is not Form.DAY
        for column, stamp in row.stamps.items()
    )


def _has_data(filled: Sequence[SheetRow], heading: SheetRow, stop: int) -> bool:
    """Whether any data lies between a heading and the row at `stop`."""
    for n in range(stop - 1, -1, -1):
        if filled[n] is heading or filled[n].is_data:
            return filled[n] is not heading
    return False


def _is_in_header(
    row: SheetRow, before: SheetRow | None, after: Sequence[SheetRow], heading: SheetRow | None
) -> bool:
    """Whether numbers describe the columns, as their weights or counts do, between a header and its dates."""
    if before is None or before.kind is not Kind.WORDS or len(before.texts) < len(row.numbers):
        return False
    numbers = [row.texts[column] for column in row.numbers]
    describes = ABOUT_THE_SERIES.search(row.label) or counts_columns(numbers)
    dated = [other for other in after if other.kind is Kind.DATED and other.values]
    return bool(describes) and any(not (heading and _starts_with_a_value(other, heading)) for other in dated)
