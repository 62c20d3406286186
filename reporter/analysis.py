"""From files to everything that the chapter says: series, indices, models and their assessment."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from typing import Any

import pandas as pd

from reporter.assessment.gauges import Gauge, gauges
from reporter.assessment.readings import Reading, headline, readings
from reporter.assessment.replay import Record, records, replay_jobs
from reporter.assessment.revisions import Revisions, revisions
from reporter.assessment.robustness import Robustness, robustness
from reporter.assessment.signals import Signal, known_episodes, score
from reporter.definition.overrides import Override, load_overrides
from reporter.definition.report import Definition
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.threshold import StressLine, stress_line
from reporter.errors import Problem, Problems, UserError
from reporter.folder import Materials
from reporter.indices.catalogue import Indices, defined
from reporter.indices.compute import compute_indices
from reporter.indices.description import Index, Indicator
from reporter.inputs.dataset import Dataset
from reporter.inputs.formulas.registry import Values
from reporter.inputs.loading import load
from reporter.models.compute import plan_models
from reporter.models.feed import Feed, Job, attempt
from reporter.storage.archive import Edition
from reporter.toolkit.names import renamer
from reporter.toolkit.workers import Workers


@dataclass(frozen=True)
class Checked:
    """Input with no mistake in it: the indices, and the models ready to be estimated."""

    raw: dict[str, Values]
    data: Dataset
    quarter: pd.Period
    indices: Indices
    gauges: dict[str, Gauge]
    overrides: dict[str, Override]
    model_jobs: dict[str, Job]


@dataclass(frozen=True)
class Analysis:
    """`models` holds each defined model's result, or `NotComputed`. `episodes` are the definition's."""

    data: Dataset
    quarter: pd.Period
    indices: Indices
    readings: dict[str, Reading]
    models: dict[str, Any]
    stress_line: StressLine | NotComputed | None
    robustness: Robustness | None
    episodes: list[pd.PeriodIndex]
    records: dict[str, Record]
    signals: dict[str, Signal | NotComputed]
    revisions: Revisions | None

    @property
    def definition(self) -> Definition:
        return self.data.definition

    @cached_property
    def described(self) -> dict[str, Index[Any]]:
        return defined(self.definition)

    @property
    def indicators(self) -> dict[str, Indicator]:
        return {name: index.indicator for name, index in self.described.items()}

    def computed(self, theme: str | None = None) -> list[tuple[Index[Any], Any]]:
        """Each index that has a result, with it. A `theme` picks those of one section."""
        found = [(self.described[name], result) for name, result in self.indices.results.items()]
        return [(index, result) for index, result in found if theme in (None, index.indicator.theme)]

    @property
    def headline(self) -> Reading | None:
        return headline(self.readings)

    def estimated(self, model: str) -> Any:
        """A model's result, or None."""
        result = self.models.get(model)
        return None if isinstance(result, NotComputed) else result

    def why_unavailable(self, name: str) -> str:
        return self.indices.unavailable.get(name) or self.described[name].why_empty()


def check(materials: Materials, quarter: str | None = None) -> Checked:
    """Reads the data and computes the indices. Raises `UserError` with every mistake that can be found."""
    problems = Problems()
    loaded = load(materials, quarter, problems)
    data, sources = loaded.data, loaded.data.sources
    indices = compute_indices(data, problems=problems)
    today, jobs, overrides = gauges(defined(data.definition), indices), {}, {}
    with problems.collect():
        jobs = plan_models(Feed(data, indices))
    with problems.collect():
        names = defined(data.definition) if problems.found else today
        overrides = load_overrides(materials.content, str(data.quarter), names, renamer(sources.aliases))
    if problems.found:
        raise UserError(*_with_real_names(problems.found, sources.aliases))
    return Checked(loaded.raw, data, data.quarter, indices, today, overrides, jobs)


def analyse(
    checked: Checked,
    previous: Edition | None = None,
    workers: Workers | None = None,
    progress: Callable[[str], None] = lambda step: None,
) -> Analysis:
    """Estimates the models, replays the past, and compares with the `previous` edition."""
    data, quarter, today = checked.data, checked.quarter, checked.gauges
    progress("Estimating the models and replaying past quarters")
    replays = dict(enumerate(replay_jobs(data, today)))
    jobs: dict[str | int, Job] = {}
    if previous:
        jobs["revisions"] = partial(revisions, previous, data, checked.raw, today)
    jobs.update(chain(replays.items(), checked.model_jobs.items()))
    done = (workers or Workers()).run(jobs)

    now = readings(today, quarter, checked.overrides, previous.results() if previous else None)
    lead, bounded = headline(now), next((g for g in today.values() if g.indicator.ceiling), None)
    past = records(today, chain.from_iterable(done[number] for number in replays))
    episodes = known_episodes(data.definition.episodes, quarter)
    return Analysis(
        data=data,
        quarter=quarter,
        indices=checked.indices,
        readings=now,
        models={name: done[name] for name in checked.model_jobs},
        stress_line=attempt(partial(stress_line, bounded.values, bounded.indicator.ceiling or 1))
        if bounded
        else None,
        robustness=robustness(
            defined(data.definition)[lead.indicator.id], checked.indices.results[lead.indicator.id]
        )
        if lead
        else None,
        episodes=episodes,
        records=past,
        signals={name: attempt(partial(score, past[name], episodes, quarter)) for name in past if episodes},
        revisions=done.get("revisions"),
    )


def _with_real_names(problems: list[Problem], aliases: dict[str, str]) -> list[Problem]:
    """The analyst has to find the bank in a file, and messages reach no output."""
    if not aliases:
        return problems
    real = {alias: name for name, alias in aliases.items()}
    pattern = re.compile(rf"\b(?:{'|'.join(map(re.escape, sorted(real, key=len, reverse=True)))})(?!\w)")
    return [replace(p, message=pattern.sub(lambda found: real[found.group()], p.message)) for p in problems]
