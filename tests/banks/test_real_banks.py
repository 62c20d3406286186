"""The real US panel, whose file mixes dollars with thousands of dollars."""

import pandas as pd
from pytest import approx

from tests.shared import SHARED_DATA, needs_shared_data
from tests.validation.banks import us_banks


@needs_shared_data
def test_the_2007_ratios_are_those_that_the_banks_reported():
    then, _ = us_banks()
    rows = pd.read_csv(SHARED_DATA / "united-states/bank_panel_fdic_13banks.csv").query(
        "date == '2007-12-31'"
    )
    assert sorted(then.test.start.banks["before"]) == approx(sorted(rows["tier1_ratio"]), abs=0.006)
    assert sorted(then.ratios["bad_loans"].banks.iloc[-1]) == approx(sorted(rows["npl_ratio"]))
    loss = 0.025 * (rows["net_loans"] / 1000 - rows["noncurrent_loans"]).sum()
    after = 100 * (rows["tier1_capital"].sum() - loss) / (rows["rwa"].sum() - loss)
    assert then.test.outcomes["credit"].after == approx(after) and then.warnings() == []
