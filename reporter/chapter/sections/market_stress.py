"""Market stress: the JFSI and the CISS."""

from collections.abc import Iterable

import pandas as pd

from reporter.analysis import Analysis
from reporter.assessment.readings import Reading
from reporter.chapter import phrases
from reporter.chapter.charts.kinds import Bars, Lines
from reporter.chapter.exhibits import figure, index_figure, source_of, stand_ins
from reporter.chapter.parts import Figure, Part, Section, Table
from reporter.chapter.words import (
    count,
    direction,
    group_name,
    inside,
    listing,
    moved,
    noun,
    number,
    opening,
    sentences,
    span,
    when,
)
from reporter.definition.indices import CissSettings, JfsiSettings, flatten
from reporter.design.scale import GRADE_NAMES
from reporter.econometrics.threshold import StressLine
from reporter.errors import BadData, NotAvailable
from reporter.indices.checks import group_of
from reporter.indices.ciss import Ciss, ciss
from reporter.indices.jfsi import Jfsi, jfsi_grades
from reporter.inputs.formulas.parser import Call, Constant

WEIGHTINGS = {"equal": "Equal weights", "pca": "Principal-component weights", "market": "Market weights"}
BETA_CAVEAT = "That beta rises in rallies as well as in sell-offs, so it is weak evidence of stress."
_RECENT = 60


def section(a: Analysis) -> Section | None:
    d, parts = a.definition, []
    if d.jfsi:
        parts.append(_jfsi(a, d.jfsi, a.indices.jfsi) if a.indices.jfsi else _missing(a, "jfsi"))
    if d.ciss:
        parts.append(_ciss(a, d.ciss, a.indices.ciss) if a.indices.ciss else _missing(a, "ciss"))
    return Section(id="market-stress", title="Market stress", lead=_lead(a), parts=parts) if parts else None


def jfsi_drivers(a: Analysis) -> str:
    """What moved the JFSI over the quarter."""
    reading, result = a.readings["jfsi"], a.indices.results["jfsi"]
    if reading.previous_period is None:
        return ""
    changes = result.contributions.iloc[-1] - result.contributions.loc[reading.previous_period]
    found = phrases.drivers(changes, reading, labels_of(a, "jfsi"), 2)
    return sentences(found.text, beta_caveat(a, found.named))


def labels_of(a: Analysis, index: str) -> dict[str, str]:
    return {name: item.label for name, item in flatten(getattr(a.definition, index).markets).items()}


def beta_caveat(a: Analysis, named: Iterable[str], index: str = "jfsi") -> str:
    """The caveat, if one of the named variables is the paper's beta and not the usual one."""
    variables = flatten(getattr(a.definition, index).markets)
    nodes = (node for name in named for node in a.data.nodes(variables[name].formula))
    betas = [node for node in nodes if isinstance(node, Call) and node.function == "beta"]
    return BETA_CAVEAT if any(Constant("variance") not in beta.arguments for beta in betas) else ""


def scale_note(a: Analysis) -> str:
    """Said where the JFSI is 1 by construction in this quarter, or is clipped."""
    result, reading = a.indices.results["jfsi"], a.readings["jfsi"]
    if result.scale_month.asfreq("Q") == reading.period.asfreq("Q"):
        month = "This month" if result.scale_month == reading.period else when(result.scale_month)
        return f"{month} sets the index’s scale: any record high reads 1.00 and grade 5, however mild."
    if abs(reading.value) == 1:
        return (
            "The index is clipped at the limit of its scale, so it cannot show how far beyond that it lies."
        )
    return ""


def _lead(a: Analysis) -> list[str]:
    graded = [r for r in a.readings.values() if r.indicator.kind == "stress" and r.grade]
    if not graded:
        return []
    dated, period = len({r.period for r in graded}) > 1, when(graded[0].period)
    levels = [GRADE_NAMES[r.grade or 0].lower() for r in graded]
    views = [
        f"{level} on {phrases.the(r.indicator)}{f' in {when(r.period)}' * dated}"
        for r, level in zip(graded, levels, strict=True)
    ]
    if len(graded) > 1 and len(set(levels)) == 1 and not dated:
        views = [f"{levels[0]} on both measures"]
    text = f"{'Stress' if dated else f'In {period} stress'} in financial markets was {listing(views)}."
    return [sentences(text, phrases.by_analyst(graded))]


def _missing(a: Analysis, name: str) -> Part:
    indicator = a.indicators[name]
    return Part(
        id=name, title=indicator.label, text=[phrases.unavailable(indicator, a.why_unavailable(name))]
    )


def _summary(reading: Reading) -> str:
    return sentences(phrases.change(reading), phrases.grade(reading))


def _jfsi(a: Analysis, settings: JfsiSettings, result: Jfsi) -> Part:
    reading, labels, source = a.readings["jfsi"], labels_of(a, "jfsi"), source_of(a, "jfsi")
    fallbacks = [
        inside(item.label)
        for item in flatten(settings.markets).values()
        if any(note.kind == "fallback" for note in a.data.notes(item.formula))
    ]
    text = [
        sentences(_summary(reading), _history(reading, "jfsi"), scale_note(a)),
        sentences(
            jfsi_drivers(a),
            _episode_sentence(result, settings.episode_months),
            (
                f"GARCH found no usable fit for {listing(fallbacks)}, so a weighted average stands in."
                if fallbacks
                else ""
            ),
            stand_ins(a, "jfsi"),
        ),
    ]
    shown = [period for period in (reading.period, reading.previous_period) if period is not None]
    shares = result.contributions.loc[shown].T.sort_values(reading.period, ascending=False)
    top = shares.index[0]
    adds = round(shares.iloc[0, 0], 2) > 0
    versions = result.versions[[result.weighting, *(key for key in WEIGHTINGS if key != result.weighting)]]
    grades = jfsi_grades(versions.iloc[-1])
    agree = grades.nunique() == 1
    exhibits: list[Figure | Table] = [
        index_figure(a, reading, "Index from −1 to 1; above 0, stress is above its average"),
        figure(
            "jfsi_contributions",
            f"The largest contribution is from {noun(labels[top])}" if adds else "No variable adds to stress",
            "Contributions to the index",
            Bars(shares.rename(index=labels, columns=when)),
            source,
            beta_caveat(a, [top] if adds else []),
        ),
        figure(
            "jfsi_weightings",
            (
                f"All three weightings give grade {grades.min()}"
                if agree
                else f"The weightings give grades {grades.min()} to {grades.max()}"
            ),
            "Index, recent years",
            Lines(versions.iloc[-_RECENT:].rename(columns=WEIGHTINGS)),
            source,
        ),
    ]
    return Part(id="jfsi", title=reading.indicator.label, text=text, exhibits=exhibits)


def _history(reading: Reading, name: str) -> str:
    return sentences(phrases.place_in_history(reading, name), phrases.quarter_peak(reading))


def _episode_sentence(result: Jfsi, months: int) -> str:
    last = result.episodes[-1] if result.episodes else None
    if last is not None and last[-1] == result.index.index[-1]:
        return f"A stress episode is under way: the index has been above zero since {when(last[0])}."
    run = int((result.index.iloc[::-1] > 0).cumprod().sum())
    status = "No stress episode is under way"
    if run:
        status = (
            f"The index has been above zero for {count(run, 'month')}, short of the {count(months, 'month')}"
            " that make an episode"
        )
    return f"{status}; " + (
        f"the last ran from {span(last)}." if last is not None else "there has been none so far."
    )


def _ciss(a: Analysis, settings: CissSettings, result: Ciss) -> Part:
    reading, source = a.readings["ciss"], source_of(a, "ciss")
    names = {key: f"the {group_name(key)} market" for key in result.markets}
    moves = ""
    if reading.previous_period is not None:
        changes = result.contributions.iloc[-1] - result.contributions.loc[reading.previous_period]
        # The correlation term grows with the level of stress, so its change says little about correlation.
        moves = phrases.drivers(changes.drop("correlation"), reading, names, 2, "the markets").text
    levels, line = {}, ""
    if isinstance(a.stress_line, StressLine):
        levels = {"High-stress line": a.stress_line.value}
        side = {1: "above", 0: "at", -1: "below"}[direction(reading.value, a.stress_line.value, 2)]
        unmet = ", which it has never reached" if a.stress_line.value > result.index.max() else ""
        line = f"The index is {side} its high-stress line of {number(a.stress_line.value)}{unmet}."
    elif a.stress_line:
        line = f"It has no high-stress line. {a.stress_line.reason}"
    absent = [names[key] for key in result.markets if pd.isna(result.markets[key].iloc[-1])]
    text = [
        sentences(_summary(reading), _history(reading, "ciss"), line),
        sentences(
            moves,
            _versions(settings, result),
            f"It does not yet cover {listing(absent)}." if absent else "",
            stand_ins(a, "ciss"),
        ),
    ]
    top = result.markets.iloc[-1].idxmax()
    parts = result.contributions.iloc[-36:].rename(columns=lambda key: opening(group_name(key)))
    exhibits: list[Figure | Table] = [
        index_figure(a, reading, "Index from 0 to 1", levels),
        figure(
            "ciss_contributions",
            f"Stress ranks highest in {names[top]}",
            "Contributions to the index, recent years",
            Lines(result.index.iloc[-36:].to_frame(settings.short_name), bars=parts),
            source,
            "The correlation term is further below zero the less the markets move together.",
        ),
    ]
    if len(pairs := result.correlations.dropna(how="all")):
        mean = pairs.mean(axis=1)
        spread = pd.DataFrame({"lower": pairs.min(axis=1), "upper": pairs.max(axis=1)})
        before = mean.get(reading.previous_period) if reading.previous_period is not None else None
        chart = Lines(mean.to_frame("Average"), ranges={"Range across pairs": spread})
        title = f"The average correlation {moved(mean.iloc[-1], before)}"
        exhibits.append(
            figure(
                "ciss_correlations", title, "Correlation of stress between pairs of markets", chart, source
            )
        )
    return Part(id="ciss", title=reading.indicator.label, text=text, exhibits=exhibits)


def _versions(settings: CissSettings, result: Ciss) -> str:
    full = ciss_version(settings, result.inputs, full_sample=True).index.iloc[-1]
    text = f"With every month ranked in the full sample, the index would be {number(full)}"
    if settings.without:
        rest = ciss_without(settings, result)
        text += f"; without the {group_name(settings.without)} market"
        text += " it cannot be computed" if rest is None else f", {number(rest.iloc[-1])}"
    return f"{text}."


def ciss_without(settings: CissSettings, result: Ciss) -> pd.Series | None:
    """None where the other markets have too little data of their own."""
    try:
        return ciss_version(settings, result.inputs, without=settings.without).index
    except (BadData, NotAvailable):
        return None


def ciss_version(
    settings: CissSettings, inputs: pd.DataFrame, full_sample: bool = False, without: str | None = None
) -> Ciss:
    kept = inputs[[column for column in inputs if group_of(column) != without]]
    warm_up_end = None if full_sample else settings.warm_up_end
    return ciss(kept, warm_up_end, settings.decay, settings.centre, settings.square_root, settings.weights)
