"""Which periods inform a model: `exclude`, and the recent window of the VAR on forecasts."""

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from reporter.analysis import check
from reporter.definition.models import Exclusion
from reporter.folder import Folder
from reporter.models.feed import monthly
from reporter.models.forecasts import GrowthPath, index_forecast
from tests.econometrics.support import dated
from tests.models.support import economy
from tests.small_report import QUARTERS

MODELS = """
[series.growth]
file = "growth.csv"
column = "growth"

[models]
growth = "growth"
exclude = [{exclude}]
growth_regression = {{}}
threshold_var = {{}}
markov_switching = {{}}
vecm_npl = {{ formula = "growth", label = "Health", composites = ["own"] }}
absorption_lead_lag.activity.output = {{ formula = "100 + growth", label = "Output" }}

[composites.own]
name = "Own composite"
smoothing = 1600
rise = "risk"
components.npl = {{ formula = "npl", label = "Bad loans" }}
components.capital = {{ formula = "capital", label = "Capital" }}
"""


def estimates(root, base, exclude, shock):
    growth = pd.Series(np.random.default_rng(0).normal(0.5, 0.4, len(QUARTERS)), QUARTERS, name="growth")
    growth[pd.Period("2017Q2")] -= shock
    growth.rename_axis("period").to_csv(root / "data/growth.csv")
    (root / "data/report.toml").write_text(base + MODELS.format(exclude=exclude), encoding="utf-8")
    models = {name: job() for name, job in check(Folder(root).materials()).model_jobs.items()}
    return [
        models["growth_regression"].fit.coefficients,
        models["threshold_var"].model.var.coefficients,
        models["markov_switching"].slopes,
        models["vecm_npl"].coefficients,
        models["absorption_lead_lag"].pairings[0].after_shifts,
    ]


@pytest.mark.parametrize(("exclude", "informs"), [('"2017"', False), ('"2013Q1"', True)])
def test_a_crash_in_an_excluded_period_changes_no_estimate(small, exclude, informs):
    base = (small / "data/report.toml").read_text(encoding="utf-8")
    calm, crash = (estimates(small, base, exclude, shock) for shock in (0, 1))
    changed = [not first.equals(second) for first, second in zip(calm, crash, strict=True)]
    assert changed[:4] == [informs] * 4 and (informs or not changed[4])


def test_an_exclusion_covers_whole_quarters():
    spans = ["2020", "2020Q2", "2020-04", {"start": "2008-12", "end": "2009"}]
    assert [(span.first, span.last) for span in map(Exclusion.model_validate, spans)] == [
        ("2020Q1", "2020Q4"),
        ("2020Q2", "2020Q2"),
        ("2020Q2", "2020Q2"),
        ("2008Q4", "2009Q4"),
    ]
    with pytest.raises(ValidationError, match="Swap the two"):
        Exclusion(start="2021", end="2020")


def test_each_side_of_an_exclusion_keeps_its_quarterly_averages():
    growth = dated([1, 2, 4, 3, -30, 5, 6], "Q")
    months = monthly(growth, growth.index[4:5])
    np.testing.assert_allclose(months.groupby(months.index.asfreq("Q")).mean(), [1, 2, 4, 3, np.nan, 5, 6])


def test_a_forecast_starts_from_an_excluded_period_but_learns_nothing_from_it():
    index = economy(0, "Q", 40)[1]
    spiked = index.mask(index.index == index.index[-1], 0.95)
    calm, high = (index_forecast(each, [1], [], 1, excluded=index.index[-1:]) for each in (index, spiked))
    assert calm.forecast.fit.coefficients.equals(high.forecast.fit.coefficients)
    assert high.forecast.paths.mean(axis=None) > calm.forecast.paths.mean(axis=None) + 0.1


def test_the_var_on_forecasts_uses_only_the_recent_past():
    stress, growth = economy(0, n=60)[1], economy(0, "Q", 24)[0]
    var = index_forecast(stress, [1], [], 12, GrowthPath(growth[:20], growth[20:], 30)).var
    assert var.residuals.index[0] == stress.index[-30] + var.lags
    assert var.residuals.index[-1] == stress.index[-1] + 12
