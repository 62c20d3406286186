"""The models' sentences against their numbers, on seeded economies with effects of either sign and none."""

import re
from dataclasses import replace
from functools import cache
from unittest import mock

import numpy as np
import pandas as pd
import pytest

from reporter.analysis import analyse
from reporter.chapter import compose
from reporter.econometrics.forecast import Driver
from reporter.econometrics.kim import switching_var
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.markov import markov_regression
from reporter.econometrics.vecm import fit_vecm
from reporter.models.absorption_leads import absorption_leads
from reporter.models.at_risk import at_risk
from reporter.models.forecasts import index_forecast
from reporter.models.growth_regression import growth_regression
from reporter.models.regimes import stress_vars
from tests import small_report
from tests.econometrics.support import autoregression, dated, markov_chain
from tests.models.support import economy, finding, two_regimes
from tests.support import checked, worded, words_of

pytestmark = pytest.mark.usefixtures("no_replay")

DEFINITION = """
[models]
growth = "npl"
exclude = ["2013Q1", "2030"]
growth_regression = {}
threshold_var = {}
markov_switching = {}
state_space_switching = {}
ciss_forecast = {}
afsi_forecast = {}
growth_at_risk = {}
vecm_npl = { formula = "npl", label = "Bad-loan ratio", unit = "per cent", composites = ["own"] }
absorption_lead_lag.activity.output = { formula = "capital", label = "Output" }

[composites.own]
name = "Household exposure"
smoothing = 1600
rise = "risk"
components.npl = { formula = "npl", label = "Bad loans" }
"""
OF_THE_PAST = {"growth_regression", "threshold_var", "markov_switching", "state_space_switching", "vecm_npl"}
SIGNS = (-1, 0, 1)
PACES = {-1: "slower", 0: "none", 1: "faster"}


@pytest.fixture(scope="module")
def say(tmp_path_factory):
    """The chapter of one small report, with these models' results in place of its own."""
    root = small_report.make(
        tmp_path_factory.mktemp("models") / "report", ["jfsi", "ciss", "afsi", "absorption"]
    )
    with (root / "data/report.toml").open("a", encoding="utf-8") as file:
        file.write(DEFINITION)
    analysis = replace(analyse(replace(checked(root), model_jobs={})), records={}, verdict_records={})

    def chapter(**models):
        shown = ["real-economy", "outlook", "models"] + ["overview"] * bool(models.keys() - OF_THE_PAST)
        with mock.patch.object(compose, "SECTIONS", [plan for plan in compose.SECTIONS if plan.id in shown]):
            return worded(replace(analysis, models=models))

    return chapter


def part(chapter, name):
    return " ".join(next(p for section in chapter.sections for p in section.parts if p.id == name).text)


def lead(chapter, name):
    return " ".join(next(section for section in chapter.sections if section.id == name).lead)


def ways(text):
    """The signs of the directions that a text states."""
    down, up = (
        rf"points {level}|{pace} growth" for level, pace in (("lower", "slower"), ("higher", "faster"))
    )
    return {sign for sign, pattern in ((-1, down), (1, up)) if re.search(pattern, text)}


def number(pattern, text):
    return float(re.search(pattern.replace("#", r"(−?\d+(?:\.\d+)?)"), text)[1].replace("−", "-"))


def until(series, last):
    return series.set_axis(pd.period_range(end=last, periods=len(series), freq=series.index.freq))


@cache
def planted(model, sign):
    rng = np.random.default_rng(2)
    if model == "growth_regression":
        episode = dated(markov_chain(rng, 200, 0.9, 0.8))
        growth = (sign * episode.shift(3, fill_value=0) + rng.normal(0, 0.5, 200)).rename("Growth")
        return growth_regression(growth, episode, [], [1], 3)
    if model == "threshold_var":
        return stress_vars(*economy(sign), split="2006-12")
    if model == "markov_switching":
        return markov_regression(*two_regimes(sign, 0.2))
    if model == "state_space_switching":
        return switching_var(*economy(sign))
    if model == "vecm_npl":
        exposure = dated(rng.standard_normal(120).cumsum(), "Q")
        health = sign * exposure.shift(fill_value=0) + autoregression(rng, 120, 0.5)
        return fit_vecm(pd.DataFrame({"Bad-loan ratio": health, "Exposure": exposure}))
    growth, stress = (until(each, "2020Q4") for each in economy(sign, "Q", 120))
    if model == "growth_at_risk":
        return at_risk(growth, stress, [1])
    return absorption_leads({"Profits": (stress, 10 * stress - 4)}, {"Output": (growth.cumsum(), growth)})


PARTS = {
    "growth_regression": "growth",
    "threshold_var": "growth",
    "markov_switching": "growth",
    "state_space_switching": "growth",
    "vecm_npl": "bank-health",
    "absorption_lead_lag": "absorption-leads",
    "growth_at_risk": "growth-at-risk",
}


@pytest.mark.parametrize("sign", SIGNS)
@pytest.mark.parametrize("model", PARTS)
def test_the_body_states_the_planted_direction_and_no_other(say, model, sign):
    chapter = say(**{model: planted(model, sign)})
    assert (
        ways(words_of(chapter, "real-economy", "outlook"))
        == ways(part(chapter, PARTS[model]))
        == {sign} - {0}
    )
    assert ways(words_of(chapter, "models")) <= {sign}
    assert finding(model, planted(model, sign)) in (PACES[sign], None)


@pytest.mark.parametrize("seed", range(14))
def test_the_lead_counts_the_models_that_agree(say, seed):
    rng = np.random.default_rng(seed)
    signs = {model: rng.choice([-1, -1, 0, 0, 1, None]) for model in list(PARTS)[:4]}
    chapter = say(**{m: NotComputed("Too short.") if s is None else planted(m, s) for m, s in signs.items()})
    made = [sign for sign in signs.values() if sign is not None]
    text, found = lead(chapter, "real-economy"), [sign for sign in made if sign]
    assert ways(text) == ways(part(chapter, "growth")) == set(found)
    names = ["no", "one", "two", "three", "four"]
    if len(set(found)) == 2:
        assert (
            f"slower growth in {names[found.count(-1)]}, and faster growth in {names[found.count(1)]}" in text
        )
    elif 0 < len(found) < len(made):
        assert f"{names[len(found)]} of {names[len(made)]} models" in text
        assert ("some evidence" in text) == (2 * len(found) <= len(made))
    failed = lead(chapter, "models").partition("2013Q1.")[2]
    assert len(re.findall("regression|VAR", failed)) == 4 - len(made)
    assert failed.count("not estimated. Too short.") == bool(failed)
    assert text.endswith("The models leave out 2013Q1.")


def test_the_sizes_in_the_body_are_the_estimates(say):
    regression, vars_, vecm = (planted(m, -1) for m in ("growth_regression", "threshold_var", "vecm_npl"))
    chapter = say(growth_regression=regression, threshold_var=vars_, vecm_npl=vecm)
    year = vars_.model.var.responses.of("Growth", "Stress")["estimate"].iloc[1:13].mean()
    for name, pattern, estimate in (
        ("growth", "by quarterly growth # percentage", regression.effect["estimate"]),
        ("growth", "has averaged # percentage", year),
        (
            "bank-health",
            "has been # percentage",
            vecm.responses.estimate.iloc[4]["Bad-loan ratio", "Exposure"],
        ),
    ):
        assert number(pattern, part(chapter, name)) == pytest.approx(-estimate, rel=0.05)
    assert "by construction" in part(chapter, "bank-health")


def test_a_regimes_chance_is_in_the_body_only_if_the_regime_is_real(say):
    real, unrelated = planted("markov_switching", -1), markov_regression(*two_regimes(-1, 0))
    assert "%" in part(say(markov_switching=real), "regimes")
    chapter = say(markov_switching=unrelated)
    assert "%" not in part(chapter, "regimes") and not ways(words_of(chapter, "real-economy"))
    assert "fail their tests" in chapter.exhibits()["regime_chances"].title


def forecast_of(name, seed, signal):
    """An index that follows its driver a year later. The driver's last values set where it is heading."""
    rng, (freq, year) = np.random.default_rng(seed), ("M", 12) if name == "ciss" else ("Q", 4)
    driver = until(dated(rng.standard_normal(11 * year), freq), "2020-12").rename("Money")
    index = (0.5 + signal * driver.shift(year, fill_value=0) + rng.normal(0, 0.02, len(driver))).rename(name)
    return index_forecast(index, [1], [Driver(driver, (year,))], year)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", ["ciss", "afsi"])
def test_a_proven_forecast_is_worded_as_its_paths_run(say, name, seed):
    result = forecast_of(name, seed, 0.1)
    chapter = say(**{f"{name}_forecast": result})
    text, tile = part(chapter, "forecasts"), chapter.tiles[-1]
    paths, now = result.forecast.paths.iloc[-1], result.history.iloc[-1]
    if way := re.search("forecast to (rise|fall)", text):
        assert ((paths > now) == (way[1] == "rise")).mean() > 0.95
        assert number("to # by", text) == pytest.approx(paths.median(), abs=0.005)
        assert ("▲" in tile.change) == ((way[1] == "rise") == (name == "ciss"))
    else:
        assert paths.quantile(0.05) - 0.01 < now < paths.quantile(0.95) + 0.01
        assert tile.change == "No clear direction"
    if tile.grade >= 4:
        assert "above its usual level" in tile.statement
    assert ("above its usual level" not in tile.statement) or tile.grade >= 3
    assert not re.search(r"CISS|AFSI|0\.\d\d|unchanged", f"{tile.title} {tile.statement} {tile.text}")


def test_an_unproven_forecast_stays_in_the_annex(say):
    chapter = say(afsi_forecast=forecast_of("afsi", 0, 0), growth_at_risk=planted("growth_at_risk", 0))
    tile, outlook = (
        chapter.tiles[-1],
        next(section for section in chapter.sections if section.id == "outlook"),
    )
    assert (tile.statement, tile.grade) == ("There is no reliable forecast.", None)
    assert not re.search(r"\d\.\d|%", words_of(chapter, "outlook"))
    assert not any(part.exhibits for part in outlook.parts)
    assert {
        "afsi_forecast",
        "growth_at_risk",
        "grade_chances",
        "forecast_record",
    } <= chapter.exhibits().keys()


def test_growth_at_risk_is_on_the_overview_only_for_quarters_to_come(say):
    result = planted("growth_at_risk", -1)
    statement = say(growth_at_risk=result).tiles[-1].statement
    line = result.fits[1].quantiles[0.05].iloc[-1]
    assert number("2021Q1 is below #%", statement) == pytest.approx(line, abs=0.05)
    stale = at_risk(*(until(each, "2020Q2") for each in economy(-1, "Q", 120)), [1])
    assert "ends too early" in say(growth_at_risk=stale).tiles[-1].text


def test_an_unstable_var_has_no_finding(say):
    growth, stress = economy(-1)
    chapter = say(threshold_var=stress_vars(growth + 1.04 ** np.arange(len(growth)), stress))
    assert not ways(words_of(chapter, "real-economy", "models"))
    assert "unstable" in chapter.exhibits()["growth_responses"].title


def test_the_lead_lag_table_has_every_coefficient(say):
    result = planted("absorption_lead_lag", -1)
    _, estimates, errors = say(absorption_lead_lag=result).exhibits()["lead_lag_coefficients"].rows
    printed = [[float(cell.strip("()").replace("−", "-")) for cell in row[1:]] for row in (estimates, errors)]
    table = result.pairings[0].test.fit.coefficients
    np.testing.assert_allclose(printed, table[["estimate", "standard_error"]].T, atol=0.005)


def test_the_annex_names_a_failed_diagnostic(say):
    rng = np.random.default_rng(0)
    episode, growth = (
        dated(markov_chain(rng, 200, 0.9, 0.8)),
        dated(autoregression(rng, 200, 0.8)).rename("G"),
    )
    text = part(
        say(growth_regression=growth_regression(growth, episode, [], [6], 3)), "model-growth-regression"
    )
    assert "serial correlation" in text
