"""Tells financial years from months, and puts them and their months and quarters on the calendar."""

from itertools import groupby, pairwise

from reporter.definition.source import Source
from reporter.inputs.files.dates import FINANCIAL_FORMS, Form, Stamp, Stamps
from reporter.inputs.files.doubts import in_order


def find_financial_years(stamps: Stamps, source: Source, headed: bool, only_years: bool) -> Stamps:
    """Settles each 2009-10 as a month or a year. In a column of `only_years`, it cannot be a month.

    Plain years are financial ones under a header that says so, if the difference matters: they have months
    or quarters to place, or the first month is set.
    """
    forms = {stamp.form for stamp in stamps if stamp}
    if headed and (only_years or source.financial_year_start or any(s and s.year is None for s in stamps)):
        stamps = [s._replace(form=Form.FINANCIAL_NAMED) if s and s.form is Form.YEAR else s for s in stamps]
    if Form.EITHER_YEAR not in forms:
        return stamps
    years = (
        None if only_years else _years_among([stamp for stamp, _ in groupby(filter(None, stamps))], headed)
    )

    def settle(stamp: Stamp) -> Stamp:
        is_year = years is None or stamp in years
        return Stamp(Form.FINANCIAL, stamp.year) if is_year else stamp._replace(form=Form.MONTH)

    return [settle(stamp) if stamp and stamp.form is Form.EITHER_YEAR else stamp for stamp in stamps]


def run_past_december(years: Stamps, parts: Stamps) -> bool:
    """Whether the months beside a repeated year go on from December to January, as a financial year's do."""
    written = [
        (year.year, part.month)
        for year, part in zip(years, parts, strict=True)
        if year and year.form is Form.YEAR and part and part.year is None and part.form is not Form.QUARTER
    ]
    if len(written) < 3 or in_order(written):
        return False
    # Years that run down the table while their months run up, or the reverse, are calendar years.
    if in_order([(-(year or 0), month) for year, month in written]):
        return False
    return any(in_order([(year, (month - first) % 12) for year, month in written]) for first in range(2, 13))


def _years_among(stamps: list[Stamp], headed: bool) -> set[Stamp]:
    """Those that head months or quarters, or that keep company with years and not with months."""
    months = {12 * s.year + s.month for s in stamps if s.year and s.form in (Form.MONTH, Form.DAY)}
    spans = {s.year for s in stamps if s.form in (Form.EITHER_YEAR, Form.FINANCIAL)}

    def among_months(stamp: Stamp) -> bool:
        return any(12 * (stamp.year or 0) + stamp.month + step in months for step in (-3, -1, 1, 3))

    years = set()
    for stamp in stamps:
        if stamp.form is Form.EITHER_YEAR and not among_months(stamp):
            others = spans - {stamp.year}
            beside = {(stamp.year or 0) - 1, (stamp.year or 0) + 1} & others
            finer = any(s.form is Form.QUARTER for s in stamps)
            if beside or (not months and (others or headed or finer)):
                years.add(stamp)
    for a, b in pairwise(stamps):
        if a.form is Form.EITHER_YEAR and b.year is None and not _follows(a, b):
            years.add(a)
    for a, b in [*pairwise(stamps), *pairwise(stamps[::-1])]:
        if b.form is Form.EITHER_YEAR and (a in years or a.form is Form.FINANCIAL):
            years |= {b} if abs((a.year or 0) - (b.year or 0)) == 1 else set()
    return years


def _follows(month: Stamp, following: Stamp) -> bool:
    """Whether "2009-10, Nov" may be two months. Few financial years start in November or December."""
    return following.form is Form.MONTH and following.month == month.month + 1 > 10


def place_in_financial_years(
    stamps: Stamps, years: Stamps, source: Source, reasons: dict[int, str]
) -> tuple[Stamps, dict[int, int]]:
    """Dates each financial year by its first month, and the months and quarters under it by the calendar.

    `years` is what each row says of its year. Without the first month, the rows are dated as if it were
    January and also returned, each with the row that names its year, so that using one is an error.
    """
    if not any(year and year.form in FINANCIAL_FORMS for year in years):
        return stamps, {}
    first = source.financial_year_start or 1
    parts = [stamp for stamp in stamps if stamp and stamp.year is None]
    steps = [_position(b, first) - _position(a, first) for a, b in pairwise(parts) if a.form is b.form]
    backwards = len(steps) > 1 and sum(step < 0 for step in steps) > sum(step > 0 for step in steps)
    placed, unplaced = list(stamps), {}
    year: int | None = None
    heading = 0
    last: dict[Form, int] = {}
    for row, (stamp, stated) in enumerate(zip(stamps, years, strict=True)):
        if stated and stated.year is not None:
            year, heading, last = _first_year(stated, source), row, {}
        if year is None or stamp is None or (stamp.year is not None and stamp.form not in FINANCIAL_FORMS):
            continue
        if source.financial_year_start is None:
            unplaced[row] = heading
        if stamp.form in FINANCIAL_FORMS and stamp.within is None:
            placed[row] = Stamp(Form.FINANCIAL, year, first)
            continue
        part = stamp._replace(form=stamp.within or stamp.form, within=None)
        position = _position(part, first)
        step = position - last.get(part.form, position)
        last[part.form] = position
        if row not in unplaced and (step > 0 if backwards else step < 0):
            reasons[row] = f"does not follow on within a financial year that starts in month {first}"
            placed[row] = year = None
        elif part.form in (Form.QUARTER, Form.NAMED_QUARTER) and first % 3 != 1:
            reasons[row] = f"is not a calendar quarter, in a financial year that starts in month {first}"
            placed[row] = None
        else:
            later, month = divmod(first - 1 + position, 12)
            placed[row] = part._replace(year=year + later, month=month + 1)
    return placed, unplaced


def _first_year(stamp: Stamp, source: Source) -> int | None:
    """The calendar year in which a financial year starts, or None for any other date."""
    if stamp.year is None or stamp.form not in FINANCIAL_FORMS:
        return None
    by_its_end = stamp.form is Form.FINANCIAL_NAMED and source.financial_year_named == "end"
    return stamp.year - (by_its_end and source.financial_year_start != 1)


def _position(part: Stamp, first: int) -> int:
    """How many months into the financial year a month or quarter starts. Q1 is the year's own first."""
    return part.month - 1 if part.form is Form.QUARTER else (part.month - first) % 12
