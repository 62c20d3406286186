"""Each model's words, on data with a planted positive effect, a negative one, and none."""

import numpy as np
import pandas as pd
import pytest

from reporter.chapter import findings
from reporter.chapter.sections.real_economy import threshold_text
from reporter.econometrics.forecast import Driver
from reporter.econometrics.kim import switching_var
from reporter.econometrics.markov import markov_regression
from reporter.econometrics.ols import fit_ols
from reporter.econometrics.quantiles import growth_at_risk
from reporter.econometrics.vecm import fit_vecm
from reporter.errors import NotEstimated
from reporter.models.absorption_leads import absorption_leads
from reporter.models.feed import attempt
from reporter.models.forecasts import index_forecast
from reporter.models.growth_regression import growth_regression
from reporter.models.regimes import stress_vars
from tests.econometrics.support import autoregression, dated, markov_chain

NONE = "no statistically significant"
signs = pytest.mark.parametrize("sign", [1, -1, 0])


def says(text, sign, up=" higher", down=" lower"):
    text = text.replace("higher-stress", "").replace("lower-stress", "").replace("deviation higher in", "")
    assert [up in text, down in text, NONE in text] == [sign > 0, sign < 0, sign == 0], text


def economy(sign, freq="M", n=180, rough=False):
    rng = np.random.default_rng(11)
    stress = dated(0.4 + 0.08 * autoregression(rng, n, 0.6), freq).rename("CISS")
    scale = np.where(markov_chain(rng, n, 0.95, 0.92), 0.9, 0.25) if rough else 0.3
    return (8 * sign * (stress.shift(fill_value=0.4) - 0.4) + scale * rng.standard_normal(n)).rename(
        "Growth"
    ), stress


@signs
def test_growth_regression(sign):
    rng = np.random.default_rng(1)
    episode = dated(markov_chain(rng, 200, 0.9, 0.8))
    growth = (sign * episode.shift(3, fill_value=0) + rng.normal(0, 0.5, 200)).rename("Growth")
    says(findings.growth_regression(growth_regression(growth, episode, [], [1], 3)), sign)


@signs
def test_threshold_var_and_the_split_by_date(sign):
    text = threshold_text(stress_vars(*economy(sign), split="2006-12"))
    says(text, sign)
    assert "Before January 2007" in text


@signs
def test_markov_switching(sign):
    says(findings.markov(markov_regression(*economy(sign, rough=True)), "CISS"), sign)


@signs
def test_state_space_switching(sign):
    says(findings.state_space(switching_var(*economy(sign, rough=True)), "CISS"), sign)


@signs
@pytest.mark.parametrize("label", ["NPL ratio", "Z-score"])
def test_vecms(sign, label):
    rng = np.random.default_rng(2)
    exposure = dated(rng.standard_normal(120).cumsum(), "Q")
    data = pd.DataFrame(
        {label: sign * exposure.shift(fill_value=0) + autoregression(rng, 120, 0.5), "CHS": exposure}
    )
    text = findings.vecm(fit_vecm(data))
    says(text, sign)
    assert label in text


@signs
def test_absorption_lead_lag(sign):
    growth, ratio = economy(sign, "Q", 100)
    result = absorption_leads({"Banks": (ratio, 10 * ratio - 4)}, {"Output": (100 + growth.cumsum(), growth)})
    says(findings.absorption_leads(result), sign, "faster", "slower")


@signs
@pytest.mark.parametrize(("name", "freq", "horizon"), [("CISS", "M", 12), ("AFSI", "Q", 4)])
def test_forecasts(sign, name, freq, horizon):
    rng = np.random.default_rng(3)
    driver = dated(rng.standard_normal(70), freq).rename("Money")
    index = dated(0.5 + 0.02 * autoregression(rng, 70, 0.3), freq).rename(name)
    index.iloc[-1] = 0.5 - 0.15 * sign
    result = index_forecast(index, [1], [Driver(driver, (1,))], horizon)
    says(findings.forecast(result), sign, "to rise", "to fall")
    assert ("no track record yet" in findings.forecast_record(result)) == (freq == "M")


@signs
def test_growth_at_risk(sign):
    says(findings.growth_at_risk(growth_at_risk(*economy(sign, "Q"), 1), "CISS"), sign)


def test_a_failed_diagnostic_is_named_and_a_sound_equation_needs_no_caveat():
    rng = np.random.default_rng(0)
    x = dated(rng.standard_normal((150, 1)))
    sound = [fit_ols(x["a"].rename("y") + rng.standard_normal(150), x) for _ in range(30)]
    assert np.mean([findings.diagnostics(fit) == "" for fit in sound]) > 0.6
    assert "serial correlation" in findings.diagnostics(fit_ols(dated(autoregression(rng, 150, 0.7)), x))


def test_only_a_want_of_data_counts_as_not_estimated():
    def fail(error):
        raise error

    assert attempt(lambda: fail(NotEstimated("Too short."))).reason == "Too short."
    for bug in (KeyError("x"), ValueError("x"), np.linalg.LinAlgError("x")):
        with pytest.raises(type(bug)):
            attempt(lambda bug=bug: fail(bug))
