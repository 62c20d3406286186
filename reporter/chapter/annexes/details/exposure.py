"""The absorption ratios' shifts, correlations and fragile episodes."""

from dataclasses import dataclass

import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.facts.quantities import Move, move
from reporter.chapter.facts.sources import Credits, sources
from reporter.chapter.sections.common_exposure import absorption_results, by_component
from reporter.toolkit.terms import term

_RANKED, _EPISODES_SHOWN = 3, 4


@dataclass(frozen=True)
class FragileSpell:
    """`members` are the most central, with their scores. They are banks, or else markets."""

    group: str
    quarters: pd.PeriodIndex
    members: dict[str, float]
    of_banks: bool


@dataclass(frozen=True)
class Exposure:
    """`above` names the groups whose shift is above its threshold. `episodes` are by group, the latest first.

    `correlation` is the move over the year of the group, `correlated`, whose mean correlation moved most.
    """

    shifts: Plot | None
    above: list[str]
    correlations: Plot | None
    correlated: str | None
    correlation: Move | None
    episodes: dict[str, list[FragileSpell]]
    latest: FragileSpell | None
    most_shown: int
    sources: Credits


def exposure(a: Analysis) -> Exposure | None:
    if not (computed := absorption_results(a)):
        return None
    shifts, correlations, episodes, above = {}, {}, {}, []
    for index, result in computed:
        settings, name = index.settings, index.settings.name
        if len(shift := result.table[["shift_1", "shift_2"]].dropna(subset="shift_1")):
            levels = {term("labels.threshold"): settings.threshold}
            shifts[name] = Lines(by_component(shift), levels=levels, episodes=a.episodes)
            above += [name] if index.alarm(result) else []
        if len(pairs := result.windows.correlations().dropna()):
            ranges = {term("labels.middle_half_pairs"): pairs}
            mean = pairs["mean"].to_frame(term("labels.mean"))
            correlations[name] = Lines(mean, ranges=ranges, episodes=a.episodes)
        if found := result.episodes(settings.threshold, settings.centrality_components)[-_EPISODES_SHOWN:]:
            episodes[name] = [
                FragileSpell(
                    name,
                    e.quarters,
                    dict(e.centrality.head(_RANKED).rename(index.member)),
                    bool(settings.panel),
                )
                for e in reversed(found)
            ]
    moves = {name: made for name, it in correlations.items() if (made := move(it.lines.iloc[:, 0], 4, "", 2))}
    correlated = max(moves, key=lambda name: moves[name].change.value, default=None)

    def drawn(name: str, panels: dict[str, Lines]) -> Plot | None:
        return plot(a, name, Panels(panels, min(len(panels), 3)), "absorption") if panels else None

    return Exposure(
        shifts=drawn("absorption_shifts", shifts),
        above=above,
        correlations=drawn("absorption_correlations", correlations),
        correlated=correlated,
        correlation=moves.get(correlated or ""),
        episodes=episodes,
        latest=max((own[0] for own in episodes.values()), key=lambda e: e.quarters[-1], default=None),
        most_shown=_EPISODES_SHOWN,
        sources=sources(a, "absorption"),
    )
