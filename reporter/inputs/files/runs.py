"""Groups a sheet's rows into runs of data, each with the titles and header that lead to it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from reporter.inputs.files.axis import is_date_word
from reporter.inputs.files.headers import NOTE, key
from reporter.inputs.files.rows import Kind, SheetRow


@dataclass
class Run:
    """Rows of data with nothing between them, and the rows since the run before."""

    lead: list[SheetRow]
    body: list[SheetRow]
    keys: set[tuple] = field(default_factory=set)

    @cached_property
    def columns(self) -> set[int]:
        """Where the values stand."""
        found = {column for row in self.body[:30] for column in row.values}
        return found or {n for row in self.body[:30] for n in row.texts if n != min(row.texts)}

    @cached_property
    def dated(self) -> list[SheetRow]:
        return [row for row in self.body if row.kind is Kind.DATED]

    @cached_property
    def dates(self) -> list[SheetRow]:
        return [row for row in self.lead if row.kind is Kind.DATES]

    @cached_property
    def header(self) -> list[SheetRow]:
        """The rows of the lead that name the values' columns. One text among many columns is a title."""
        return [row for row in self.lead if row.kind is Kind.WORDS and self._names_columns(row)]

    def _names_columns(self, row: SheetRow) -> bool:
        over = len(self.columns & row.texts.keys())
        enough = over >= min(2, len(self.columns)) or (over and is_date_word(row.label))
        return bool(over and enough) and not (NOTE.match(row.label) and min(row.texts) not in self.columns)

    @cached_property
    def head(self) -> list[SheetRow]:
        """The lead without what belongs to the table above: its notes, and rows that touch its data."""
        lead = self.lead
        marks = self.dates or self.header or [row for row in lead if _may_be_title(row)][-1:]
        at = start = marks[-1].index - lead[0].index if marks else len(lead)
        while not marks and start and lead[start - 1].kind is Kind.DATED:
            at = start = start - 1
        touching = next((n for n, row in enumerate(lead) if row.kind is Kind.BLANK), len(lead))
        for n in range(at - 1, -1, -1):
            row = lead[n]
            if row.is_data or n < touching < at or (NOTE.match(row.label) and row not in self.header):
                break
            start = n if row.kind is not Kind.BLANK else start
        return lead[start:]

    @cached_property
    def titles(self) -> list[str]:
        last = self.dates[0].index if self.dates else self.body[0].index
        rows = [row for row in self.head if row.index < last and row not in self.header]
        return [" ".join(row.texts.values()) for row in rows if _may_be_title(row)]

    @property
    def apart(self) -> bool:
        return bool(self.titles) or any(row.kind is Kind.BLANK for row in self.lead)

    def names(self, columns: set[int]) -> list[tuple[str, ...]]:
        """Each row of the header, over the given columns."""
        rows = [row for row in self.head if row in self.header]
        return [tuple(key(row.texts.get(n, "")) for n in sorted(columns)) for row in rows]


def find_runs(rows: Sequence[SheetRow]) -> Iterator[Run]:
    """Dates with no values make a run only under a header, as a table of revision marks does."""
    start = at = 0
    year: int | None = None
    leads = False
    while at < len(rows):
        stop = at
        while stop < len(rows) and rows[stop].is_data and (stop == at or not rows[stop].caption):
            stop += 1
        if stop == at:
            at += 1
            continue
        run = Run(list(rows[start:at]), list(rows[at:stop]))
        for row in run.dated:
            # A year may stand just after its month. Further on, it is a value that looks like one.
            last = (row.dated_at or 0) + (not leads)
            if stated := [n for n, stamp in row.stamps.items() if stamp.year is not None and n <= last]:
                year, leads = row.stamps[stated[0]].year, stated[0] <= (row.dated_at or 0)
            if row.values or row.words:
                run.keys.add(_key(row, year, run))
        if any(row.values for row in run.body) or (run.keys and run.header):
            yield run
            start = stop
        at = stop


def _key(row: SheetRow, year: int | None, run: Run) -> tuple:
    """What a dated row is about: its date, and the labels that a long layout gives it."""
    at = row.dated_at or 0
    first = min((n for n in run.columns if n > at), default=at + 1)
    return year, *(text for n, text in row.texts.items() if n < first or (n in row.words and len(text) > 3))


def _may_be_title(row: SheetRow) -> bool:
    return row.kind is Kind.WORDS and not NOTE.match(row.label)
