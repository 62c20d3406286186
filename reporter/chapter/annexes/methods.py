"""The methods annex: the settings and the samples that this edition really used."""

from collections.abc import Mapping

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.parts import Cell, Part, Section, Table
from reporter.chapter.sections.common_exposure import member_labels
from reporter.chapter.sections.market_stress import WEIGHTINGS
from reporter.chapter.words import (
    count,
    group_name,
    inside,
    listing,
    number,
    opening,
    per_cent,
    sentences,
    span,
    when,
)
from reporter.definition.indices import AbsorptionSettings, AfsiSettings, CissSettings, JfsiSettings, flatten
from reporter.indices.absorption import Absorption
from reporter.indices.afsi import Afsi
from reporter.indices.ciss import Ciss
from reporter.indices.jfsi import Jfsi


def section(a: Analysis) -> Section:
    d, found, parts = a.definition, a.indices, [Part(id="method-grades", title="Grades")]
    if d.jfsi and found.jfsi:
        parts.append(_jfsi(d.jfsi, found.jfsi))
    if d.ciss and found.ciss:
        parts.append(_ciss(d.ciss, found.ciss))
    if d.afsi and found.afsi:
        parts.append(_afsi(d.afsi, found.afsi))
    if found.composites:
        parts.append(_composites(a))
    if d.credit_gap and found.credit_gap:
        text = (
            f"The gap is {inside(d.credit_gap.label)} less its one-sided trend, with a smoothing of"
            f" {d.credit_gap.smoothing:,.0f}, on data from {found.credit_gap.ratio.index[0]}. The buffer"
            f" guide rises in a straight line from 0 at a gap of {d.credit_gap.threshold:g} points to 2.5%"
            " at 10."
        )
        parts.append(Part(id="method-credit-gap", title="Credit-to-GDP gap", text=[text]))
    if found.absorption:
        text_by_panel = [_absorption(d.absorption[name], result) for name, result in found.absorption.items()]
        parts.append(Part(id="method-absorption", title="Absorption ratio", text=text_by_panel))
    if any(a.estimated(model) is not None for model in a.models):
        parts.append(Part(id="method-models", title="Models"))
    return Section(id="methods", title="Methods", parts=parts + _stand_ins(a), annex=True)


def _scale(period: tuple[str, str] | None) -> str:
    if period is None:
        return "the whole sample, so new data revises the past"
    return (
        f"the reference period, {' to '.join(when(pd.Period(end)) for end in period)}, and later values are"
        " clipped to the scale"
    )


def _jfsi(settings: JfsiSettings, result: Jfsi) -> Part:
    rows: list[list[Cell]] = [
        [
            item.label,
            opening(group_name(name.partition(".")[0])),
            *(number(weight, 3) for weight in result.weights.loc[name]),
        ]
        for name, item in flatten(settings.markets).items()
    ]
    text = (
        f"The index covers {span(result.index.index)} and has {count(len(rows), 'variable')}. The headline"
        f" uses {inside(WEIGHTINGS[result.weighting])}. Means, deviations, loadings and the maximum"
        f" ({when(result.scale_month)}) come from {_scale(settings.reference_period)}. An episode is"
        f" {count(settings.episode_months, 'month')} or more in a row above zero"
        + (
            f": {listing(span(months, short=True) for months in result.episodes)}."
            if result.episodes
            else "."
        )
    )
    eigenvalues = result.components.eigenvalues
    table = Table(
        name="jfsi_weights",
        title=f"Weights in the {settings.short_name}",
        header=["Variable", "Market", "Equal", "Principal component", "By market"],
        rows=rows,
        align="llrrr",
        note=f"The first component explains {per_cent(eigenvalues[0] / eigenvalues.sum())} of the variance.",
    )
    return Part(id="method-jfsi", title=settings.name, text=[text], exhibits=[table])


def _ciss(settings: CissSettings, result: Ciss) -> Part:
    total = sum(settings.weights.values())
    weights = listing(
        f"{group_name(key)} {per_cent(weight / total)}" for key, weight in settings.weights.items()
    )
    text = sentences(
        f"The index covers {span(result.index.index)}, with a warm-up to"
        f" {when(pd.Period(settings.warm_up_end))}.",
        f"The markets’ weights are {weights or 'equal'}. Correlations decay by {settings.decay:g} a month and"
        f" are centred on {'the warm-up mean' if settings.centre == 'warm-up mean' else '0.5'}; the square"
        f" root is {'' if settings.square_root else 'not '}taken.",
    )
    rows: list[list[Cell]] = []
    for market, items in settings.markets.items():
        first = result.markets[market].first_valid_index()
        labels = opening(listing(inside(item.label) for item in items.values()))
        rows.append(
            [
                opening(group_name(market)),
                labels,
                when(first) if first else "Not yet",
                number(result.markets[market].iloc[-1]),
            ]
        )
    table = Table(
        name="ciss_markets",
        title=f"Markets in the {settings.short_name}",
        header=["Market", "Indicators", "Included from", "Latest sub-index"],
        rows=rows,
        align="lllr",
        style="prose",
    )
    return Part(id="method-ciss", title=settings.name, text=[text], exhibits=[table])


def _afsi(settings: AfsiSettings, result: Afsi) -> Part:
    groups = listing(f"{group_name(group)} ({len(items)})" for group, items in settings.groups.items())
    text = (
        f"The index covers {span(result.index.index)} and averages"
        f" {count(result.scaled.shape[1], 'indicator')}, grouped as {groups}. Each one’s minimum and maximum"
        f" come from {_scale(settings.reference_period)}."
    )
    return Part(id="method-afsi", title=settings.name, text=[text])


def _composites(a: Analysis) -> Part:
    rows: list[list[Cell]] = []
    for name, result in a.indices.composites.items():
        settings = a.definition.composites[name]
        trend = f"smoothing {settings.smoothing:,.0f}" if settings.detrend else "not detrended"
        rows.append([f"{a.indicators[name].label}: {span(result.index.index)}; {trend}"])
        rows += [
            [
                part.label,
                "+" if part.direction > 0 else "−",
                opening(part.kind),
                number(result.weights[key]),
                result.methods[key],
            ]
            for key, part in settings.components.items()
        ]
    table = Table(
        name="composite_components",
        title="Components of the composites",
        header=["Component", "Sign", "Treated as", "Weight", "Seasonal adjustment"],
        rows=rows,
        align="lllrl",
    )
    return Part(id="method-composites", title="Early-warning composites", exhibits=[table])


def _absorption(settings: AbsorptionSettings, result: Absorption) -> str:
    inputs, labels = result.inputs, {key: inside(label) for key, label in member_labels(settings).items()}
    extreme = inputs.outliers.dropna(axis=1, how="all")
    outliers = "; ".join(
        f"{labels.get(unit, unit)} in {listing(map(str, scores.dropna().index))}"
        for unit, scores in extreme.items()
    )
    treatment = f"clipped to {settings.outlier_limit:g}" if settings.outliers == "clip" else "set to 0"
    return sentences(
        f"{settings.name}: {count(inputs.panel.shape[1], 'member')}, {span(inputs.panel.index)},"
        f" {'weighted by size, ' if settings.weights else ''}in windows of {settings.window} quarters. The"
        f" shift compares {settings.short_window} quarters with {settings.long_window}, and centrality uses"
        f" {count(settings.centrality_components, 'component')}.",
        f"Differenced for a unit root: {_members(inputs.differenced, labels)}." if inputs.differenced else "",
        (
            f"Left out for having less than a window of data: {_members(inputs.too_short, labels)}."
            if inputs.too_short
            else ""
        ),
        (
            f"Beyond {settings.outlier_limit:g} standard deviations, and {treatment}: {outliers}."
            if outliers
            else ""
        ),
    )


def _members(units: list[str], labels: Mapping[str, str]) -> str:
    return listing(labels.get(unit, unit) for unit in units)


def _stand_ins(a: Analysis) -> list[Part]:
    items = [(item.label, item.stand_in) for item in a.definition.indicators().values()]
    items += [(panel.name, panel.stand_in) for panel in a.definition.absorption.values()]
    rows: list[list[Cell]] = [
        [label, opening(original)] for label, original in dict.fromkeys(items) if original
    ]
    table = Table(
        name="stand_ins",
        title="Indicators that stand in for the papers’ own",
        header=["This report uses", "In place of"],
        rows=rows,
        align="ll",
        style="prose",
    )
    return [Part(id="method-stand-ins", title="Stand-ins", exhibits=[table])] if rows else []
