"""Each model's result in plain words. An effect gets a direction only where it is significant at 5%."""

import pandas as pd

from reporter.chapter.words import (
    chance,
    count,
    digits_for,
    inside,
    listing,
    number,
    opening,
    p_clause,
    per_cent,
    sentences,
    when,
)
from reporter.econometrics.kim import SwitchingVar
from reporter.econometrics.lead_lag import LeadLag
from reporter.econometrics.least_squares import LEVEL, NotComputed, Statistic
from reporter.econometrics.markov import MarkovRegression
from reporter.econometrics.ols import OlsFit
from reporter.econometrics.quantiles import GrowthAtRisk
from reporter.econometrics.regimes import Regimes
from reporter.econometrics.unit_roots import UnitRootTest
from reporter.econometrics.var import Var
from reporter.econometrics.vecm import Vecm
from reporter.models.absorption_leads import AbsorptionLeads
from reporter.models.forecasts import IndexForecast
from reporter.models.growth_regression import GrowthRegression

INSIGNIFICANT = "no statistically significant"
VECM_STEP = 5
"""A year after the impact. Picking the largest response instead would find effects that are not there."""
_COLLINEAR_VIF = 10
_DISTINCT_STRESS = 0.1


def sign_of(interval: pd.Series) -> int:
    """1 or -1 where the interval from lower to upper lies on one side of zero, and otherwise 0."""
    return int(interval["lower"] > 0) - int(interval["upper"] < 0)


def points(value: float, unit: str = " percentage points") -> str:
    """ "0.21 percentage points lower", with enough digits that an effect never reads as zero."""
    size = number(abs(value), max(digits_for(value, figures=2), 2 if abs(value) < 10 else 0))
    return f"{size}{unit} {'higher' if value > 0 else 'lower'}"


def interval(row: pd.Series, scale: float = 1) -> str:
    low, high = scale * row["lower"], scale * row["upper"]
    digits = max(digits_for(low, high, figures=2), 2)
    return f"95% interval {number(low, digits)} to {number(high, digits)}"


def failed_tests(fit: OlsFit) -> list[str]:
    checks, root = fit.diagnostics, fit.residual_unit_roots.adf

    def rejects(*tests: object) -> bool:
        return any(isinstance(test, Statistic) and test.rejects for test in tests)

    faults = {
        "serial correlation": rejects(checks.breusch_godfrey),
        "uneven variance": rejects(checks.breusch_pagan, checks.white),
        "a wrong functional form": rejects(checks.reset),
        "non-normal errors": rejects(checks.jarque_bera),
        "a unit root in the errors": isinstance(root, UnitRootTest) and not root.stationary,
        "collinearity": checks.vif.max() > _COLLINEAR_VIF,
    }
    return [name for name, failed in faults.items() if failed]


def diagnostics(fit: OlsFit) -> str:
    if not (failed := failed_tests(fit)):
        return ""
    return f"Diagnostics point to {listing(failed)}, so the result may be less precise than it looks."


def growth_regression(result: GrowthRegression) -> str:
    effect, lag = result.effect, result.episode_lag
    timing = f"{count(lag, 'month')} later" if lag else "in the same month"
    if sign_of(effect):
        text = (
            f"A month in a stress episode goes with quarterly growth {points(effect['estimate'])} {timing},"
            f" other things equal ({interval(effect)})."
        )
    else:
        text = (
            f"Stress episodes have {INSIGNIFICANT} effect on quarterly growth {timing} ({interval(effect)}"
            " percentage points)."
        )
    return sentences(text, diagnostics(result.fit))


def var_response(var: Var) -> tuple[int, pd.Series]:
    """The direction and the row of growth's largest response to stress. Granger's test must agree."""
    growth, stress = var.coefficients.columns
    path = var.responses.of(growth, stress)
    peak = path.loc[path["estimate"].abs().idxmax()]
    return (sign_of(peak) if var.granger[stress, growth].chi_square.rejects else 0), peak


def var_effect(var: Var) -> str:
    """A clause on growth's response to stress, to follow words such as "In high stress,"."""
    growth, stress = var.coefficients.columns
    test, (way, peak) = var.granger[stress, growth].chi_square, var_response(var)
    if not var.stable:
        return "the model is unstable, so its responses should not be relied on"
    if way:
        timing = count(int(peak.name) - 1, "month")
        return (
            f"a typical shock to the {stress} leaves quarterly growth {points(peak['estimate'])} after"
            f" {timing}, its largest effect ({p_clause(test.p_value)})"
        )
    if test.rejects:
        return (
            f"the {stress} helps to predict growth ({p_clause(test.p_value)}), but a shock to it has"
            f" {INSIGNIFICANT} effect at its peak"
        )
    return f"a shock to the {stress} has {INSIGNIFICANT} effect on growth ({p_clause(test.p_value)})"


def markov(result: MarkovRegression, stress: str) -> str:
    effects = []
    for regime, name in (("high", "higher"), ("low", "lower")):
        slope = result.slopes.loc[regime]
        effect = (
            f"goes with growth {points(slope['estimate'] / 10)}"
            if sign_of(slope)
            else f"has {INSIGNIFICANT} effect"
        )
        effects.append(f"{effect} in the {name}-stress regime")
    floor = (
        "One regime’s variance sits on its floor, which weakens the result." if result.on_floor.any() else ""
    )
    differ = "differ significantly" if result.equal_slopes.rejects else "do not differ significantly"
    now = result.regimes.smoothed
    return sentences(
        f"In the switching regression, a rise of 0.1 in the {stress} {count(result.lag, 'month')} earlier"
        f" {', and '.join(effects)}.",
        f"The two slopes {differ}. The chance of the higher-stress regime in {when(now.index[-1])} is"
        f" {chance(now.iloc[-1])}.",
        _alike(result.regimes, stress),
        floor,
    )


def _alike(regimes: Regimes, stress: str) -> str:
    low, high = regimes.summary["mean_stress"]
    if regimes.summary["duration"].min() < 3:
        return "One regime lasts under a quarter, so it probably reflects the interpolation of GDP."
    if high - low >= _DISTINCT_STRESS:
        return ""
    return (
        f"Its regimes are not calm and crisis: the {stress} averages {number(low)} in one and {number(high)}"
        " in the other."
    )


def state_space(result: SwitchingVar, stress: str) -> str:
    effect, now = result.stress_effect.iloc[-1], result.regimes.smoothed
    if sign_of(effect):
        text = (
            f"a {stress} one standard deviation higher in the two previous months goes with growth"
            f" {points(effect['estimate'], ' standard deviations')} ({interval(effect)})"
        )
    else:
        text = f"the {stress} has {INSIGNIFICANT} effect on growth ({interval(effect)} standard deviations)"
    floor = (
        "A shock variance sits on its floor, which weakens the result."
        if result.on_floor.any(axis=None)
        else ""
    )
    return sentences(
        f"When the effect is allowed to drift, the estimate for {when(now.index[-1])} is that {text}.",
        f"This model puts the chance of its higher-stress regime at {chance(now.iloc[-1])}.",
        _alike(result.regimes, stress),
        floor,
    )


def vecm_responses(result: Vecm) -> dict[str, pd.Series]:
    health, *composites = result.covariance.columns
    return {shock: result.responses.of(health, shock).loc[VECM_STEP] for shock in composites}


def vecm(result: Vecm) -> str:
    health, responses = inside(result.covariance.columns[0]), vecm_responses(result)
    found = [
        f"{points(row['estimate'], ' points')} after one in the {shock}"
        for shock, row in responses.items()
        if sign_of(row)
    ]
    rest = listing((f"the {shock}" for shock, row in responses.items() if not sign_of(row)), "or")
    faults = [
        *(["its errors are serially correlated"] if result.serially_correlated else []),
        *([] if result.stable else ["it has an explosive root"]),
    ]
    return sentences(
        (
            f"A year on, the {health} is {listing(found)}.".replace(
                "after one in", "after a typical rise in", 1
            )
            if found
            else ""
        ),
        (
            f"A rise in {rest} has {INSIGNIFICANT} effect on {'it' if found else f'the {health} a year on'}."
            if rest
            else ""
        ),
        f"The model is weakened because {listing(faults)}." if faults else "",
    )


def absorption_leads(result: AbsorptionLeads) -> str:
    """With several tests, one in twenty passes by luck, so each p-value is multiplied by their number."""
    tests = [
        (pairing, pairing.test, pairing.test.joint_test.p_value)
        for pairing in result.pairings
        if isinstance(pairing.test, LeadLag) and isinstance(pairing.test.joint_test, Statistic)
    ]
    allowance = f", allowing for the {count(len(tests), 'test')} made" if len(tests) > 1 else ""
    found = [
        sentences(
            f"A higher absorption ratio for {inside(pairing.panel)} is followed by"
            f" {'faster' if test.coefficient_sum > 0 else 'slower'} growth in {inside(pairing.activity)}"
            f" ({p_clause(p * len(tests))}{allowance}).",
            diagnostics(test.fit),
        )
        for pairing, test, p in tests
        if p * len(tests) < LEVEL
    ]
    activity = listing(dict.fromkeys(inside(pairing.activity) for pairing, _, _ in tests), "or") or "activity"
    if not found:
        return f"The absorption ratio has {INSIGNIFICANT} lead over growth in {activity}{allowance}."
    return sentences(*found, "The other pairings are not significant." if len(found) < len(tests) else "")


def forecast(result: IndexForecast) -> str:
    bands, now = result.forecast.quantiles().iloc[-1], result.history.iloc[-1]
    low, median, high = bands[[0.05, 0.5, 0.95]]
    name, band = result.history.name, f"{number(low)} to {number(high)}"
    if round(low, 2) <= round(now, 2) <= round(high, 2):
        return (
            f"The median forecast of the {name} for {when(bands.name)} is {number(median)}. Its 90% band,"
            f" {band}, includes the latest reading of {number(now)}, so the forecast shows {INSIGNIFICANT}"
            " change."
        )
    return (
        f"The {name} is forecast to {'rise' if median > now else 'fall'} from {number(now)} to"
        f" {number(median)} by {when(bands.name)}, with a 90% band of {band}."
    )


def forecast_record(result: IndexForecast) -> str:
    if isinstance(record := result.record, NotComputed):
        return f"The equation has no track record yet. {record.reason}"
    score = record.at_horizon
    gain = round(100 * (1 - score.rmse / score.no_change_rmse)) if score.no_change_rmse else 0
    verdict = (
        f"{abs(gain)}% {'smaller' if gain > 0 else 'larger'} than those of"
        if gain
        else "as large as those of"
    )
    return (
        f"In {len(score.table)} past forecasts at this horizon its errors were {verdict} assuming no change,"
        f" and the band held {per_cent(score.coverage)} of outcomes."
    )


def growth_at_risk(fit: GrowthAtRisk, stress: str) -> str:
    now, effect = fit.quantiles.iloc[-1], fit.stress_effect
    ahead = "the next quarter" if fit.horizon == 1 else f"the next {count(fit.horizon, 'quarter')}"
    growth = "growth in" if fit.horizon == 1 else "average quarterly growth over"
    row = pd.Series({"lower": effect.lower, "upper": effect.upper})
    if effect.significant:
        link = (
            f"A rise of 0.1 in the {stress} puts the first figure {points(effect.estimate / 10)}"
            f" ({interval(row, 0.1)})."
        )
    else:
        link = f"The {stress} has {INSIGNIFICANT} effect on the first figure."
    return (
        f"Seen from {now.name}, there is a one-in-twenty chance that {growth} {ahead} is below"
        f" {number(now[0.05])}%; the median is {number(now[0.5])}%. {link}"
    )


def not_estimated(model: str, reason: str) -> str:
    return f"{opening(model)} was not estimated. {reason}"
