"""Random series in random layouts come back as they went in, and damage only ever gives a `UserError`."""

import csv
import io
import zipfile
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from reporter.errors import UserError
from reporter.inputs.inspection import describe_file
from tests.inputs.files.support import read, write_book

quick = settings(
    max_examples=120, deadline=None, derandomize=True, database=None, suppress_health_check=list(HealthCheck)
)

DATE_STYLES = {
    "D": ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%y", "%B %d, %Y", None],
    "M": ["%Y-%m", "%b-%y", "%YM%m", "%Y%b", "%Y-%m-%d", "%d.%m.%Y", None],
    "Q": ["%YQ%q", "Q%q %Y", "%Y-Q%q", "%b-%y", "%m/%d/%Y", None],
    "Y": ["%Y", "%Y [YR%Y]", "%Y-%m-%d", None],
}
NUMBER_STYLES = [
    float,
    "{:,.2f}".format,
    "{:.2f}%".format,
    lambda value: f"{value:,.2f}*".translate(str.maketrans(",.-", ".,−")),
    lambda value: f"({-value:.2f})" if value < 0 else f"{value:.2f}",
]


@st.composite
def frames(draw):
    frequency, length = draw(st.sampled_from("DMQY")), draw(st.integers(14, 24))
    start = pd.Period(draw(st.dates(pd.Timestamp("1960").date(), pd.Timestamp("2020").date())), frequency)
    random = np.random.default_rng(draw(st.integers(0, 2**16)))
    data = (random.normal(size=(length, 2)) * 10 ** draw(st.integers(0, 6))).round(2)
    data[random.integers(3, length - 1, 2), [0, 1]] = np.nan
    return pd.DataFrame(data, pd.period_range(start, periods=length), ["Crédit", "Net, flow"])


@st.composite
def layouts(draw, frame):
    """The rows of a file, and the settings that read it as a panel."""
    style = draw(st.sampled_from(DATE_STYLES[frame.index.freqstr[0]]))
    number, mark = draw(st.sampled_from(NUMBER_STYLES)), draw(st.sampled_from([None, "..", "n/a", "-"]))
    rows = [
        [period.strftime(style) if style else period.end_time.date()]
        + [mark if np.isnan(value) else number(value) for value in row]
        for period, row in zip(frame.index, frame.to_numpy().tolist(), strict=True)
    ][:: draw(st.sampled_from([1, -1]))]
    shape, source = draw(st.sampled_from(["down", "across", "long"])), {"columns": "all"}
    if shape == "long":
        rows = [[name, row[0], row[n]] for row in rows for n, name in enumerate(frame, 1)]
        rows, source = [["Bank", "Date", "Value"], *rows], {"by": "bank"}
    else:
        rows = [[draw(st.sampled_from(["Date", None])), *frame], *rows]
    if shape == "across":
        rows = [list(row) for row in zip(*rows, strict=True)]
    title = draw(st.sampled_from([[], [["Table 1"], []], [["Updated", "2024-05-01"], ["Units", "J$"], []]]))
    notes = draw(st.sampled_from([[], [[], ["Source: a bank"], ["* revised"]]]))
    margin = [None] * draw(st.integers(0, 2))
    return [margin + row for row in title + rows + notes], source


@quick
@given(st.data())
def test_any_layout_reads_back(tmp_path, data):
    frame = data.draw(frames())
    rows, source = data.draw(layouts(frame))
    kind = data.draw(st.sampled_from(["xlsx", "xls", "ods", ",", ";", "\t"]))
    if kind.isalpha():
        path = write_book(tmp_path, rows, kind)
    else:
        path, encoding = tmp_path / "data.csv", data.draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
        with path.open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=kind).writerows(rows)
    expected = frame.dropna(how="all") if frame.index.freqstr == "D" else frame
    pd.testing.assert_frame_equal(read(path, **source), expected, check_exact=True)


def try_everything(path):
    for source in ({}, {"column": "x"}, {"by": "Bank"}, {"columns": "all"}, {"where": {"Bank": "A"}}):
        with suppress(UserError):
            read(path, **source)
    with suppress(UserError):
        describe_file(path)


DATES = "2020 2021 2020-01 2020-02-30 2020-02-03 01/02/20 13/02/2020 Jan Q1 2020Q1 2005:1 40000"
OTHERS = 'Date Year Month Bank A x Total 1 12 1.234 1,5 .. #N/A " é ²'
CELLS = st.sampled_from([*DATES.split(), *OTHERS.split(), *[""] * 4])


@quick
@given(st.lists(st.lists(CELLS, max_size=5), max_size=7), st.sampled_from(",;"), st.binary(max_size=2))
def test_a_jumble_of_cells_raises_nothing_but_user_error(tmp_path, rows, delimiter, tail):
    path = tmp_path / "data.csv"
    path.write_bytes("\n".join(map(delimiter.join, rows)).encode("utf-8") + tail)
    try_everything(path)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_damaged_workbook_raises_nothing_but_user_error(tmp_path, kind):
    path = write_book(tmp_path, [["Year", "x"], [2001, 1.5], [2002, "2.5*"]], kind)
    whole = path.read_bytes()

    @settings(quick, max_examples=40)
    @given(st.integers(0, 2**16), st.binary(max_size=3), st.booleans())
    def check(seed, junk, inside):
        random = np.random.default_rng(seed)

        def damage(data):
            at = random.integers(len(data) + 1)
            return data[:at] + junk + (data[at + len(junk) :] if junk else b"")

        if inside and kind != "xls":
            with zipfile.ZipFile(io.BytesIO(whole)) as old, zipfile.ZipFile(path, "w") as new:
                for name in old.namelist():
                    new.writestr(name, damage(old.read(name)) if random.random() < 0.3 else old.read(name))
        else:
            path.write_bytes(damage(whole))
        try_everything(path)

    check()
