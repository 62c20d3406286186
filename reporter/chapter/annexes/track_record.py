"""The annex on how far each signal can be trusted."""

from statistics import median

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.robustness import Robustness, Variant
from reporter.assessment.signals import FEWEST_FOR_CONFIDENCE, Signal
from reporter.chapter import phrases
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.exhibits import figure, grade_cell, shading, source_of
from reporter.chapter.parts import Cell, Part, Section, Table, ref
from reporter.chapter.sections.dashboard import KINDS
from reporter.chapter.sections.market_stress import WEIGHTINGS, labels_of
from reporter.chapter.sections.overview import robustness_sentence
from reporter.chapter.words import (
    NO_VALUE,
    count,
    in_words,
    listing,
    noun,
    number,
    opening,
    per_cent,
    sentences,
    span,
)
from reporter.econometrics.forecast_record import ForecastRecord
from reporter.econometrics.least_squares import NotComputed
from reporter.toolkit.periods import list_periods


def section(a: Analysis) -> Section | None:
    parts = [_replay(a), _signals(a)] if a.records else []
    if a.robustness:
        parts.append(_robustness(a, a.robustness))
    parts += _forecasts(a)
    return Section(id="track-record", title="Track record", parts=parts, annex=True) if parts else None


def _replay(a: Analysis) -> Part:
    rows: list[list[Cell]] = []
    panels, shares = {}, {}
    for record in a.records.values():
        indicator, table, regraded = record.gauge.indicator, record.table, record.regraded
        gap = (table["value"] - table["value_today"]).abs().mean()
        rows.append(
            [
                indicator.label,
                str(table.index[0]),
                str(len(regraded)),
                str(regraded.sum()),
                per_cent(regraded.mean()),
                number(gap, indicator.digits),
            ]
        )
        if len(regraded):
            shares[phrases.the(indicator)] = regraded.mean()
        lines = table[["value", "value_today"]].set_axis(["At the time", "Today"], axis=1)
        lines = lines.reindex(pd.period_range(lines.index[0], lines.index[-1]))
        panels[indicator.brief] = Lines(lines, indicator.digits, episodes=a.episodes)
    title = "No past grade has changed" if shares else "No past quarter had a grade at the time"
    if any(shares.values()):
        most = max(shares, key=lambda name: shares[name])
        title = f"The grade of {most} later changed in {per_cent(shares[most])} of quarters"
        title += ", the most of any" if len(shares) > 1 else ""
    regraded = pd.concat([record.regraded for record in a.records.values()])
    overall = (
        f"Of {count(len(regraded), 'grade')} given at the time,"
        f" {in_words(int(regraded.sum())) if regraded.any() else 'none'} would be different today"
        if shares
        else title
    )
    refused = [
        f"The data up to {list_periods(pd.PeriodIndex(record.refused))} cannot give"
        f" {phrases.the(record.gauge.indicator)}, so the replay leaves that out."
        for record in a.records.values()
        if record.refused
    ]
    source = source_of(a, "jfsi", "ciss", "afsi", "credit_gap", "absorption")
    longest = max((chart.lines for chart in panels.values()), key=len)
    header = [
        "Indicator",
        "Replayed from",
        "Graded at the time",
        "Regraded since",
        "Share",
        "Mean absolute revision",
    ]
    return Part(
        id="replay",
        title="At the time and today",
        text=[sentences(f"{overall} ({ref('regrading')}).", *refused)],
        exhibits=[
            figure(
                "replay",
                title,
                "Each index as estimated on the data up to each quarter, and as it is today",
                Panels(panels, 4 if len(panels) > 6 else 3),
                source,
                shading(a, longest),
                wide=True,
            ),
            Table(
                name="regrading",
                title="How often the grade later changed",
                unit="Quarters",
                header=header,
                rows=rows,
                source=source,
            ),
        ],
    )


def _signals(a: Analysis) -> Part:
    part = Part(id="signals", title="Signals and episodes")
    if not a.episodes:
        part.text = [
            "The definition lists no episode of stress up to this quarter, so the signals are not scored."
        ]
        return part
    scored = {name: signal for name, signal in a.signals.items() if isinstance(signal, Signal)}
    better = [phrases.the(a.indicators[name]) for name, signal in scored.items() if signal.auroc.lower > 0.5]
    worse = [phrases.the(a.indicators[name]) for name, signal in scored.items() if signal.auroc.upper < 0.5]
    unscored = [
        phrases.the(a.indicators[name])
        for name, signal in a.signals.items()
        if isinstance(signal, NotComputed)
    ]
    title = (
        f"{opening(listing(better))} did significantly better than chance"
        if better
        else "No indicator did significantly better than chance"
    )
    most = max((signal.episodes for signal in scored.values()), default=0)
    thin = f"With no more than {count(max(most, 1), 'episode')} behind any score, the evidence is thin."
    lacking = "has no score, as its" if len(unscored) == 1 else "have no score, as their"
    part.text = [
        sentences(
            f"{title} ({ref('signal_quality')})." if scored else "",
            f"{opening(listing(worse))} did significantly worse than chance." if worse else "",
            thin if scored and most < FEWEST_FOR_CONFIDENCE else "",
            (
                f"{opening(listing(unscored))} {lacking} replay lacks either a calm period or one to be"
                " signalled."
                if unscored
                else ""
            ),
        )
    ]
    rows: list[list[Cell]] = []
    for kind, heading in KINDS.items():
        own = {name: signal for name, signal in scored.items() if a.indicators[name].kind == kind}
        timing = "during" if kind == "stress" else "one to eight quarters before"
        rows += [[f"{heading}: scored {timing} an episode"]] if own else []
        for name, signal in own.items():
            area, indicator = signal.auroc, a.indicators[name]
            rows.append(
                [
                    indicator.label,
                    "Grade 4 or 5" if indicator.threshold is None else f"Above {indicator.threshold:g}",
                    number(area.value),
                    f"{number(area.lower)} to {number(area.upper)}",
                    f"{signal.hits} of {signal.episodes}" if signal.episodes else "No grade yet",
                    f"{signal.false_alarms} of {signal.calm_quarters}",
                    number(median(signal.leads), 1) if signal.leads else NO_VALUE,
                ]
            )
    labels = {pd.Period(episode.start, "M"): episode.label for episode in a.definition.episodes}
    note = sentences(
        "The lead is the median number of quarters from the first alarm to the episode’s start.",
        f"Episodes: {'; '.join(f'{labels[months[0]]}, {span(months)}' for months in a.episodes)}.",
    )
    header = [
        "Indicator",
        "Alarm",
        "AUROC",
        "95% interval",
        "Episodes caught",
        "False alarms, quarters",
        "Lead",
    ]
    if rows:
        part.exhibits = [
            Table(
                name="signal_quality",
                title="Quality of the signals as they read at the time",
                header=header,
                rows=rows,
                align="llrrrrr",
                note=note,
            )
        ]
    return part


def _robustness(a: Analysis, result: Robustness) -> Part:
    def row(label: str, variant: Variant | None) -> list[Cell]:
        return (
            [label, number(variant.value), grade_cell(variant.grade)]
            if variant
            else [label, NO_VALUE, "Cannot be computed"]
        )

    labels = labels_of(a, "jfsi" if result.weightings else "ciss")
    rows = [
        row("As reported", result.base),
        *(row(WEIGHTINGS[key], variant) for key, variant in result.weightings.items()),
    ]
    rows += [row(f"Without {noun(labels[name])}", variant) for name, variant in result.without.items()]
    table = Table(
        name="robustness",
        title="The headline under other choices",
        header=["Version", "Value", "Grade"],
        rows=rows,
        align="lrl",
    )
    return Part(
        id="headline-robustness",
        title="Robustness of the headline",
        text=[robustness_sentence(a)],
        exhibits=[table],
    )


def _forecasts(a: Analysis) -> list[Part]:
    rows: list[list[Cell]] = []
    skipped = 0
    for model, unit in (("ciss_forecast", "month"), ("afsi_forecast", "quarter")):
        if (result := a.estimated(model)) and isinstance(record := result.record, ForecastRecord):
            skipped += len(record.skipped)
            for score in {score.ahead: score for score in (record.first_step, record.at_horizon)}.values():
                errors = [number(score.rmse, 3), number(score.no_change_rmse, 3)]
                rows.append(
                    [
                        str(result.history.name),
                        opening(count(score.ahead, unit)),
                        str(record.origins),
                        *errors,
                        per_cent(score.coverage),
                    ]
                )
    table = Table(
        name="forecast_record",
        title="Forecasts against assuming no change",
        unit="Root mean squared errors out of sample, in index points",
        header=["Index", "Ahead", "Forecasts", "Equation", "No change", "Inside the 90% band"],
        rows=rows,
        align="llrrrr",
        note=f"At {count(skipped, 'other origin')} the equation could not be estimated." if skipped else "",
    )
    return [Part(id="forecast-record", title="The forecasts’ record", exhibits=[table])] if rows else []
