"""Each number is read under its true period, or reported. No two numbers of a generated sheet are equal."""

import csv
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import count, zip_longest
from random import Random

import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from reporter.definition.source import Source
from reporter.errors import UserError
from reporter.inputs.files import FileReader
from reporter.inputs.files.catalogue import list_contents
from tests.inputs.files.support import values, write_book
from tests.inputs.files.test_properties import quick

SEEDS = st.integers(0, 2**32).map(Random)
SUBJECTS = ["Banks", "Insurers", "Funds", "Dealers"]
ITEMS = ["loans", "deposits", "capital"]
STYLES = {
    "Y": ["%Y", "%Yp", "Annual %Y"],
    "Q": ["%YQ%q", "Q%q %Y", "%b-%y"],
    "M": ["%Y-%m", "%b-%y", "%YM%m"],
    "D": ["%Y-%m-%d", "%d %b %Y"],
    "Y-MAR": ["{}/{:02}", "{}-{:02}", "FY{}/{:02}"],
}
UNKNOWN_DATES = ["Week {}", "H1 20{}", "'{}"]


@dataclass
class Drawn:
    """`truth` gives each number its series and its period."""

    rows: list[list]
    truth: dict[float, tuple[str, str]]
    is_legible: bool = True


def irregular_days(random, length):
    day = date(random.randint(1990, 2015), random.randint(1, 12), random.randint(1, 28))
    longest = random.choice([30, 90, 200, 700])
    while True:
        days = [day := day + timedelta(random.randint(1, longest)) for _ in range(length)]
        # One date in each of some successive months is a monthly series, and so is one at each month's edge.
        months = {12 * day.year + day.month for day in days}
        inside = {day.day for day in days if 9 < day.day < 20}
        skips = len(months) < length or max(months) - min(months) > 2 * length
        if len(inside) > 2 and skips and days[-1].year < 2040:
            return pd.PeriodIndex(days, freq="D")
        day = days[0].replace(year=2001, day=1)


def dated(random):
    """Periods, and a label for each."""
    kind = random.choice(list(STYLES))
    first = pd.Period(date(random.randint(1995, 2018), random.randint(1, 12), 1), kind)
    length, style = random.randint(3, 8), random.choice(STYLES[kind])
    periods = irregular_days(random, length + 2) if kind == "D" else pd.period_range(first, periods=length)
    if kind == "Y-MAR":
        return periods, [style.format(period.year - 1, period.year % 100) for period in periods]
    return periods, [int(text) if text.isdigit() else text for text in periods.strftime(style)]


def table(random, subject, numbers):
    periods, labels = dated(random)
    names = [f"{subject} {item}" for item in ITEMS[: random.randint(1, 3)]]
    if not (is_legible := random.random() > 0.15):
        labels = [UNKNOWN_DATES[len(periods) % 3].format(n + 10) for n in range(len(periods))]
    body = [[label, *(next(numbers) for _ in names)] for label in labels]
    truth = {
        number: (name, str(period))
        for period, row in zip(periods, body, strict=True)
        for name, number in zip(names, row[1:], strict=True)
    }
    rows = [[random.choice(["Period", "Date", None]), *names], *body[:: random.choice([1, 1, -1])]]
    if random.random() < 0.5:
        rows = [list(row) for row in zip(*rows, strict=True)]
        rows[0][0] = random.choice(["Item", subject, None])
    title = random.choice([[], [[f"Table of {subject}"]], [[f"Table of {subject}"], ["(J$ million)"], []]])
    return Drawn(title + rows + random.choice([[], [["Source: a bank"]]]), truth, is_legible)


def matrix(random, subject, numbers):
    first, kind = random.randint(1995, 2018), random.choice("MQ")
    years = [pd.period_range(f"{year}-01", f"{year}-12", freq=kind) for year in range(first, first + 3)]
    cells = [{next(numbers): (subject, str(period)) for period in year} for year in years]
    rows = [["Year", *years[0].strftime("%b" if kind == "M" else "Q%q")]]
    rows += [[first + n, *own] for n, own in enumerate(cells)]
    rows = rows if random.random() < 0.5 else [list(row) for row in zip(*rows, strict=True)]
    return Drawn([[subject], *rows], {number: truth for own in cells for number, truth in own.items()})


def sheet(random):
    """Two to four tables, under one another or side by side."""
    numbers = count(random.choice([0.25, 100.5, 1990.25, 30000.5]))
    tables = [
        random.choice([table, table, table, matrix])(random, subject, numbers)
        for subject in SUBJECTS[: random.randint(2, 4)]
    ]
    rows = tables[0].rows
    beside = random.random() < 0.25
    for own in tables[1:]:
        if beside:
            width = max(map(len, rows)) + 1
            pairs = zip_longest(rows, own.rows, fillvalue=[])
            rows = [[*left, *[None] * (width - len(left)), *right] for left, right in pairs]
        else:
            rows = rows + [[]] * random.randint(1, 2) + own.rows
    return rows, tables


def write(folder, rows, random):
    if random.random() < 0.3:
        return write_book(folder, rows)
    width = max(map(len, rows))
    with (folder / "data.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([*row, *[None] * (width - len(row))] for row in rows)
    return folder / "data.csv"


@settings(quick, max_examples=200)
@given(SEEDS)
def test_each_number_of_several_tables_has_its_true_period_or_is_reported(tmp_path, random):
    rows, tables = sheet(random)
    path, start = write(tmp_path, rows, random), random.choice([4, 4, None])
    try:
        contents = list_contents(path, Source(file=path.name, financial_year_start=start))
    except UserError:
        assert not any(own.is_legible for own in tables)
        return
    entries = [entry for own in contents for entry in own.entries]
    found = {
        number: (entry.name, str(period))
        for entry in entries
        for period, number in entry.values.dropna().items()
    }
    truth = {number: place for own in tables for number, place in own.truth.items()}
    assert found.items() <= truth.items()
    assert found == truth or any(own.problems for own in contents)
    if start:
        assert all(own.truth.items() <= found.items() for own in tables if own.is_legible)
    reader = FileReader()
    for entry in entries:
        by_name = Source(file=path.name, column=entry.name, financial_year_start=start)
        assert reader.read(path, by_name).equals(entry.values)


@quick
@given(SEEDS)
def test_irregular_days_keep_their_days(tmp_path, random):
    days = irregular_days(random, random.randint(4, 40))
    style = random.choice(["%Y-%m-%d", "%d %b %Y", "%B %d, %Y", "%Y|%b|%d", "%d|%B|%Y"])
    rows = [[*day.strftime(style).split("|"), n + 0.5] for n, day in enumerate(days)]
    rows = [[*[None] * (len(rows[0]) - 1), "Rate"], *rows[:: random.choice([1, -1])]]
    assert values(write(tmp_path, rows, random)) == {str(day): n + 0.5 for n, day in enumerate(days)}
