import numpy as np
import pandas as pd
import pytest

from reporter.definition.source import Source
from reporter.inputs.files.catalogue import list_contents
from tests.inputs.files.support import read
from tests.shared import SHARED_DATA, needs_shared_data

pytestmark = needs_shared_data


@pytest.mark.parametrize("path", sorted(SHARED_DATA.glob("*/*")), ids=lambda path: path.name)
def test_every_series_of_every_file_reads(path):
    tables = list_contents(path, Source(file=path.name))
    assert all(table.entries and not table.problems for table in tables)


@pytest.mark.parametrize(
    ("file", "column", "frequency", "dates", "form", "options"),
    [
        ("layouts/investing_com.csv", "Price", "D", "Date", "%m/%d/%Y", {"thousands": ","}),
        ("layouts/fred_old_DATE_dot_missing.csv", "DGS10", "D", "DATE", "%Y-%m-%d", {"na_values": "."}),
        ("layouts/sdmx_csv_eurostat.csv", "OBS_VALUE", "Y", "TIME_PERIOD", "%Y", {}),
        ("united-states/fred_md_2026-03.csv", "INDPRO", "M", "sasdate", "%m/%d/%Y", {"skiprows": [1]}),
        ("united-states/fred_qd_2026-02.csv", "GDPC1", "Q", "sasdate", "%m/%d/%Y", {"skiprows": [1, 2]}),
    ],
)
def test_values_agree_with_pandas_when_it_is_told_the_layout(file, column, frequency, dates, form, options):
    table = pd.read_csv(SHARED_DATA / file, dtype={dates: str}, **options)
    periods = pd.DatetimeIndex(pd.to_datetime(table[dates], format=form)).to_period(frequency)
    expected = table[column].set_axis(periods).dropna().sort_index()
    found = read(SHARED_DATA / file, column=column).dropna()
    assert found.index.equals(expected.index)
    np.testing.assert_allclose(found, expected, rtol=1e-14)
