"""Stress and the real economy: what the models find."""

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter import findings
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.exhibits import figure, shading, source_of, stand_ins
from reporter.chapter.model_names import failures
from reporter.chapter.parts import Figure, Part, Section, Table, ref
from reporter.chapter.words import (
    chance,
    count,
    digits_for,
    in_words,
    inside,
    listing,
    number,
    opening,
    sentences,
    when,
)
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.threshold import DateSplit, ThresholdVar
from reporter.econometrics.var import Var
from reporter.econometrics.vecm import Vecm
from reporter.models.regimes import StressVars

_TITLES = {-1: "lowers growth", 1: "raises growth"}


def section(a: Analysis) -> Section | None:
    builders = [
        (("growth_regression", "threshold_var"), _growth),
        (("markov_switching", "state_space_switching"), _regimes),
        (("vecm_npl", "vecm_zscore"), _banks),
        (("absorption_lead_lag",), _absorption),
    ]
    parts = []
    for models, build in builders:
        if any(model in a.models for model in models):
            part = build(a)
            part.text += failures(a, *models)
            parts.append(part)
    return (
        Section(id="real-economy", title="Stress and the real economy", lead=_lead(a), parts=parts)
        if parts
        else None
    )


def regime_vars(result: StressVars) -> dict[str, Var]:
    """Each VAR that the report shows, by its heading."""
    model, split = result.model, result.split
    found = (
        {"Low stress": model.low, "High stress": model.high}
        if isinstance(model, ThresholdVar)
        else {"Whole sample": model.var}
    )
    if isinstance(split, DateSplit):
        found |= {f"Before {when(split.date + 1)}": split.before, f"After {when(split.date)}": split.after}
    return found


def response_chart(path: pd.DataFrame, steps: str) -> Lines:
    """Counts from 0, the impact."""
    path = path.set_axis(path.index - 1)
    digits = digits_for(*path["estimate"], figures=2)
    return Lines(
        path[["estimate"]].set_axis(["Response"], axis=1), digits, ranges={"95% band": path}, steps=steps
    )


def response_title(models: list[Var]) -> str:
    """What the stable models find. An unstable one finds nothing, not even the absence of an effect."""
    ways = [findings.var_response(var)[0] for var in models if var.stable]
    if not ways:
        return "The model is unstable, so these responses should not be relied on"
    where = "" if len(ways) == len(models) else " where the model is stable"
    if len(set(ways)) == 1:
        return f"A shock to stress {_TITLES.get(ways[0], 'has no significant effect on growth')}{where}"
    found = [f"{verb} in {in_words(ways.count(way))}" for way, verb in _TITLES.items() if way in ways]
    return f"A shock to stress {listing(found)} of {count(len(models), 'sample')}"


def threshold_text(result: StressVars) -> str:
    model, split = result.model, result.split
    if isinstance(model, ThresholdVar):
        text = (
            f"The data support two regimes, parted by a {model.var.coefficients.columns[1]} of"
            f" {number(model.threshold)} {count(model.delay, 'month')} earlier. In high stress,"
            f" {findings.var_effect(model.high)}. In low stress, {findings.var_effect(model.low)}."
        )
    else:
        text = f"{model.reason} In one VAR for the whole sample, {findings.var_effect(model.var)}."
    if isinstance(split, DateSplit):
        text += (
            f" Before {when(split.date + 1)}, {findings.var_effect(split.before)}; after that,"
            f" {findings.var_effect(split.after)}."
        )
    elif isinstance(split, NotComputed):
        text += f" The split by date was not estimated. {split.reason}"
    return text


def _lead(a: Analysis) -> list[str]:
    """Counts the models by what they find where stress is high, or on the whole sample."""
    ways = []
    if regression := a.estimated("growth_regression"):
        ways.append(findings.sign_of(regression.effect))
    if result := a.estimated("threshold_var"):
        var = result.model.high if isinstance(result.model, ThresholdVar) else result.model.var
        ways += [findings.var_response(var)[0]] if var.stable else []
    if markov := a.estimated("markov_switching"):
        ways.append(findings.sign_of(markov.slopes.loc["high"]))
    if drifting := a.estimated("state_space_switching"):
        ways.append(findings.sign_of(drifting.stress_effect.iloc[-1]))
    if len(ways) < 2:
        return []
    verdicts = {
        -1: "that higher stress is followed by slower growth",
        1: "that higher stress is followed by faster growth",
        0: "no significant effect",
    }
    found = [
        f"{in_words(n)} find{'s' if n == 1 else ''} {verdict}"
        for way, verdict in verdicts.items()
        if (n := ways.count(way))
    ]
    return [
        f"Of {count(len(ways), 'model')} of growth,"
        f" {listing(found) if len(found) > 1 else 'each finds ' + verdicts[ways[0]]}."
    ]


def _growth(a: Analysis) -> Part:
    part = Part(id="growth", title="The effect on growth")
    if regression := a.estimated("growth_regression"):
        part.text.append(
            sentences(findings.growth_regression(regression), stand_ins(a, "models.growth_regression"))
        )
    if result := a.estimated("threshold_var"):
        part.text.append(threshold_text(result))
        models = regime_vars(result)
        growth, stress = result.model.var.coefficients.columns
        panels = {
            name: response_chart(var.responses.of(growth, stress), "Months after the shock")
            for name, var in models.items()
        }
        title = response_title(list(models.values()))
        if isinstance(result.model, ThresholdVar) and result.model.low.stable and result.model.high.stable:
            low, high = (findings.var_response(var)[0] for var in (result.model.low, result.model.high))
            title = (
                f"A shock to stress {_TITLES[high]} when stress is already high"
                if high and not low
                else title
            )
        unit = (
            f"Response of quarterly growth to a rise of one standard deviation in the {stress}, percentage"
            " points"
        )
        part.exhibits.append(
            figure(
                "growth_responses",
                title,
                unit,
                Panels(panels, 4),
                source_of(a, "ciss", "models.growth"),
                wide=len(panels) > 1,
            )
        )
    return part


def _regimes(a: Analysis) -> Part:
    part, stress = Part(id="regimes", title="Regimes"), a.indicators["ciss"].short_name
    source, chances = source_of(a, "ciss", "models.growth"), {}
    if markov := a.estimated("markov_switching"):
        part.text.append(findings.markov(markov, stress))
        chances["Switching regression"] = markov.regimes.smoothed
    if drifting := a.estimated("state_space_switching"):
        part.text.append(findings.state_space(drifting, stress))
        chances["Switching VAR"] = drifting.regimes.smoothed
    if chances:
        latest = sorted(series.iloc[-1] for series in chances.values())
        title = f"The chance of the higher-stress regime is {' to '.join(dict.fromkeys(map(chance, latest)))}"
        panels = {
            name: Lines(100 * series.to_frame("Chance"), 0, episodes=a.episodes)
            for name, series in chances.items()
        }
        note = shading(a, next(iter(chances.values())))
        part.exhibits.append(
            figure(
                "regime_chances", title, "Per cent, using the whole sample", Panels(panels, 1), source, note
            )
        )
    if drifting:
        effect = drifting.stress_effect.iloc[12:]
        way = findings.sign_of(effect.iloc[-1])
        title = f"As of {when(effect.index[-1])}, stress {_TITLES.get(way, 'has no significant effect')}"
        chart = Lines(effect[["estimate"]].set_axis(["Effect"], axis=1), ranges={"95% band": effect})
        note = (
            "Each month uses the data up to it, so the estimate trails a steady change. The first year is"
            " left out."
        )
        part.exhibits.append(
            figure(
                "drifting_effect",
                title,
                f"Effect of the {stress} on growth, in standard deviations",
                chart,
                source,
                note,
            )
        )
    return part


def _banks(a: Analysis) -> Part:
    part = Part(id="bank-health", title="The composites and banks’ health")
    for model in ("vecm_npl", "vecm_zscore"):
        if result := a.estimated(model):
            part.text.append(sentences(findings.vecm(result), stand_ins(a, f"models.{model}")))
            part.exhibits.append(_vecm_figure(a, model, result))
    return part


def _vecm_figure(a: Analysis, model: str, result: Vecm) -> Figure | Table:
    health, *composites = result.covariance.columns
    panels = {
        f"Rise in the {shock}": response_chart(result.responses.of(health, shock), "Quarters after the shock")
        for shock in composites
    }
    movers = [
        f"the {shock}" for shock, row in findings.vecm_responses(result).items() if findings.sign_of(row)
    ]
    title = f"A year on, the {inside(health)} " + (
        f"responds to {listing(movers)}" if movers else "shows no significant response"
    )
    unit = f"{opening(health)}: generalised responses to a shock of one standard deviation, in its own units"
    places = [
        f"models.{model}",
        *(f"composites.{name}" for name in getattr(a.definition.models, model).composites),
    ]
    return figure(f"{model}_responses", title, unit, Panels(panels), source_of(a, *places), wide=True)


def _absorption(a: Analysis) -> Part:
    part = Part(id="absorption-leads", title="Does common exposure lead activity?")
    if result := a.estimated("absorption_lead_lag"):
        gaps = pd.concat([pairing.after_shifts["difference"] for pairing in result.pairings]).dropna()
        compared = ""
        if len(gaps):
            compared = (
                "Growth was weaker after a fragile shift than after the opposite shift in"
                f" {int((gaps > 0).sum())} of {len(gaps)} comparisons, which rest on few and overlapping"
                f" cases ({ref('after_shifts')})."
            )
        part.text.append(sentences(findings.absorption_leads(result), compared))
    return part
