"""From files to everything that the chapter says: series, indices, models and their assessment."""

import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain
from typing import Any, TypeVar

import pandas as pd

from reporter.assessment.gauges import Gauge, gauges
from reporter.assessment.policy import Policy, policy, yearly_growth
from reporter.assessment.readings import Reading, headline, lapsed, readings, unfinished
from reporter.assessment.replay import Record, records, replay_jobs
from reporter.assessment.revisions import Revisions, revisions
from reporter.assessment.robustness import Robustness, robustness
from reporter.assessment.signals import Signal, known_episodes, score
from reporter.assessment.verdicts.catalogue import VERDICTS, keyed, verdicts
from reporter.assessment.verdicts.verdict import Verdict
from reporter.banks.resilience import Resilience, resilience
from reporter.definition.lines import with_lines
from reporter.definition.overrides import Override, load_overrides, verdict_key
from reporter.definition.report import Definition
from reporter.econometrics.least_squares import NotComputed
from reporter.econometrics.threshold import StressLine, stress_line
from reporter.errors import NotAvailable, Problem, Problems, UserError
from reporter.folder import Materials
from reporter.indices.catalogue import Indices, defined
from reporter.indices.compute import compute_indices
from reporter.indices.description import Index, Indicator
from reporter.inputs.dataset import Dataset
from reporter.inputs.doubts import held_back, slips_in_files, source_doubts, unnamed
from reporter.inputs.formulas.registry import Values
from reporter.inputs.loading import load
from reporter.models.catalogue import MODELS, plan_models
from reporter.models.description import Model
from reporter.models.feed import Feed, attempt
from reporter.storage.archive import Edition
from reporter.storage.steps import Store
from reporter.toolkit.names import renamer
from reporter.toolkit.terms import own_terms, use_terms
from reporter.toolkit.workers import Workers

T = TypeVar("T")


@dataclass(frozen=True)
class Checked:
    """Input with no mistake in it: the indices, and the models ready to be estimated.

    `warnings` are likely slips and gaps. `overrides` are by an index's id or a verdict's key.
    """

    raw: dict[str, Values]
    data: Dataset
    quarter: pd.Period
    indices: Indices
    gauges: dict[str, Gauge]
    overrides: dict[str, Override]
    model_jobs: dict[str, Callable[[], object]]
    verdicts: dict[str, Verdict]
    resilience: Resilience | None
    warnings: list[Problem]
    terms: Mapping[str, str] = field(default_factory=own_terms)

    def readings(self, previous: Edition | None) -> dict[str, Reading]:
        """The indices by id and the verdicts by their keys, each beside the `previous` edition's."""
        today = self.gauges | keyed(self.verdicts)
        return readings(today, self.quarter, self.overrides, previous.results() if previous else None)


@dataclass(frozen=True)
class Analysis:
    """`models` holds each defined model's result, or `NotComputed`. `episodes` are the definition's.

    `readings`, `records` and `signals` are the indices'. The verdicts have their own, and their `evidence`.
    """

    data: Dataset
    quarter: pd.Period
    indices: Indices
    readings: dict[str, Reading]
    models: dict[str, object]
    stress_line: StressLine | NotComputed | None
    robustness: Robustness | None
    episodes: list[pd.PeriodIndex]
    records: dict[str, Record]
    signals: dict[str, Signal | NotComputed]
    revisions: Revisions | None
    verdicts: dict[str, Reading]
    evidence: dict[str, Verdict]
    verdict_records: dict[str, Record]
    verdict_signals: dict[str, Signal | NotComputed]
    policy: Policy
    resilience: Resilience | None
    warnings: list[str]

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

    def results(self, kind: type[T]) -> dict[str, T]:
        """The estimated models whose results are of this kind, by id."""
        return {name: result for name, result in self.models.items() if isinstance(result, kind)}

    def result(self, kind: type[T]) -> T | None:
        """That of the only model of its kind, if it was estimated."""
        return next(iter(self.results(kind).values()), None)

    def fitted(self) -> list[tuple[Model[Any], object]]:
        """Each model that was estimated, with its result."""
        done = self.models.keys() - self.results(NotComputed)
        return [(each, self.models[each.id]) for each in MODELS if each.id in done]

    def why_unavailable(self, name: str) -> str:
        return self.indices.unavailable.get(name) or self.described[name].why_empty()


def check(materials: Materials, quarter: str | None = None) -> Checked:
    """Reads the data and computes the indices. Raises `UserError` with every mistake that can be found."""
    use_terms(materials.terms)
    problems = Problems()
    loaded = load(materials, quarter, problems)
    data, sources = loaded.data, loaded.data.sources
    indices = compute_indices(data, problems=problems)
    described = defined(data.definition)
    today, made = gauges(described, indices), verdicts(data, described, indices.results, problems)
    banks, overrides = None, {}
    with problems.collect(), suppress(NotAvailable):
        banks = resilience(data, data.definition.banks) if data.definition.banks else None
    jobs = plan_models(Feed(data, indices), problems)
    with problems.collect():
        yearly_growth(data)
    with problems.collect():
        names = (
            [*described, *(verdict_key(rule.id) for rule in VERDICTS)]
            if problems.found
            else [*today, *keyed(made)]
        )
        overrides = load_overrides(materials.content, str(data.quarter), names, renamer(sources.aliases))
    if problems.found:
        raise UserError(
            *with_lines(_with_real_names(problems.found, sources.aliases), materials.definition_file)
        )
    warnings = [Problem("", "", text) for text in unfinished(today, data.quarter)]
    warnings += [
        p for name, index in described.items() for p in index.warnings(data, indices.results.get(name))
    ]
    warnings += _with_real_names(banks.warnings(), sources.aliases) if banks else []
    real = {alias: name for name, alias in sources.aliases.items()}
    told = [real.get(each.bank, each.bank) for each in (banks.absent if banks else [])]
    warnings += [*unnamed(data.definition), *source_doubts(data), *(() if quarter else held_back(data))]
    warnings += slips_in_files(data.definition, loaded.raw, data.quarter, told)
    warnings += [
        Problem("", "", f"{name} is not yet available. {why}") for name, why in indices.unavailable.items()
    ]
    warnings = with_lines(warnings, materials.definition_file)
    return Checked(loaded.raw, data, data.quarter, indices, today, overrides, jobs, made, banks, warnings)


def analyse(
    checked: Checked,
    previous: Edition | None = None,
    workers: Workers | None = None,
    progress: Callable[[str], None] = lambda step: None,
    store: Store | None = None,
) -> Analysis:
    """Estimates the models, replays the past, and compares with the `previous` edition.

    A replay is kept in the `store`, and used again unless the numbers that it reads have changed.
    """
    use_terms(checked.terms)
    data, quarter, today = checked.data, checked.quarter, checked.gauges | keyed(checked.verdicts)
    progress("Estimating the models and replaying past quarters")
    replays = dict(enumerate(replay_jobs(data, today, store)))
    jobs: dict[str | int, Callable[[], object]] = {}
    if previous:
        jobs["revisions"] = partial(revisions, previous, data, checked.raw, today)
    jobs.update(chain(replays.items(), checked.model_jobs.items()))
    done = (workers or Workers()).run(jobs)

    every = checked.readings(previous)
    episodes = known_episodes(data.definition.episodes, quarter)
    past = records(today, chain.from_iterable(done[number] for number in replays))
    signals = {name: attempt(partial(score, past[name], episodes, quarter)) for name in past if episodes}
    now, concluded = _apart(every)
    (index_records, verdict_records), (index_signals, verdict_signals) = _apart(past), _apart(signals)
    lead = found.indicator.id if (found := headline(now)) else None
    line = next(
        (partial(stress_line, g.values, top) for g in today.values() if (top := g.indicator.ceiling)), None
    )
    return Analysis(
        data=data,
        quarter=quarter,
        indices=checked.indices,
        readings=now,
        models={each.id: done[each.id] for each in MODELS if each.id in checked.model_jobs},
        stress_line=attempt(line) if line else None,
        robustness=robustness(defined(data.definition)[lead], checked.indices.results[lead])
        if lead
        else None,
        episodes=episodes,
        records=index_records,
        signals=index_signals,
        revisions=done.get("revisions"),
        verdicts=concluded,
        evidence=checked.verdicts,
        verdict_records=verdict_records,
        verdict_signals=verdict_signals,
        policy=policy(data, checked.indices, now, concluded.get("stress"), verdict_records.get("stress")),
        resilience=checked.resilience,
        warnings=[*map(str, checked.warnings), *lapsed(every)],
    )


def _apart(both: Mapping[str, T]) -> tuple[dict[str, T], dict[str, T]]:
    """What belongs to the indices and what to the verdicts, each by id."""
    ids = {verdict_key(rule.id): rule.id for rule in VERDICTS}
    indices = {key: each for key, each in both.items() if key not in ids}
    return indices, {ids[key]: each for key, each in both.items() if key in ids}


def _with_real_names(problems: list[Problem], aliases: dict[str, str]) -> list[Problem]:
    """The analyst has to find the bank in a file, and messages reach no output."""
    if not aliases:
        return problems
    real = {alias: name for name, alias in aliases.items()}
    pattern = re.compile(rf"\b(?:{'|'.join(map(re.escape, sorted(real, key=len, reverse=True)))})(?!\w)")
    return [replace(p, message=pattern.sub(lambda found: real[found.group()], p.message)) for p in problems]
