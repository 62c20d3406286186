"""Tries the starter series for a country, and keeps those that are long and recent."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Literal

import pandas as pd
from pydantic import Field

from reporter.definition.basics import Settings
from reporter.definition.origin import SERVICES, split_origin
from reporter.examples.starter.countries import Country
from reporter.inputs.fetched.failures import FetchFailure, NoData
from reporter.inputs.fetched.observations import read_period
from reporter.inputs.fetched.services import Download, Downloader
from reporter.toolkit.periods import FREQUENCY_NAMES, PER_YEAR, runs, starting

# Months by which a series may trail the country's newest data, and by which that may trail today.
_LAG_OF_A_MARKET, _LAG, _LAG_OF_ALL = 9, 18, 36
_LONGEST_FILLED_GAP = {"M": 2, "Q": 1}
_FLAT_YEARS = 5


class Candidate(Settings):
    """A series to try. It must have `years` of data since `earliest`, and is not tried if `unless` was kept.

    A `market` series may set the report's quarter, so it must be more recent. The `widespread` ones show how
    recent a country's data can be. An `amount` is in millions at the World Bank, and in units at the IMF.
    """

    label: str
    unit: str
    origins: list[str] = Field(alias="from")
    frequency: Literal["M", "Q"] = "M"
    years: int = 8
    earliest: str = "1995"
    positive: bool = True
    market: bool = False
    widespread: bool = False
    amount: bool = False
    unless: str = ""
    publication_lag: int = 0


@dataclass(frozen=True)
class Found:
    """`usable` is the latest stretch with no long gap. It is NaN in short ones, which a formula must fill."""

    candidate: Candidate
    download: Download
    usable: pd.Series

    @property
    def source(self) -> str:
        return SERVICES[split_origin(self.download.origin)[0]].name

    @property
    def in_millions(self) -> bool:
        return self.candidate.amount and self.download.origin.startswith("worldbank:")

    @property
    def start(self) -> str | None:
        """Where the definition must start the series, if not at its first value."""
        first = str(self.usable.index[0])
        return None if first == next(iter(self.download.values)) else first

    @property
    def years(self) -> float:
        return len(self.usable) / PER_YEAR[self.candidate.frequency]


@dataclass
class Search:
    """`passed_over` has the reason for each series that is not kept. `failures` is by service's name."""

    found: dict[str, Found] = field(default_factory=dict)
    passed_over: dict[str, str] = field(default_factory=dict)
    failures: dict[str, FetchFailure] = field(default_factory=dict)
    answered: bool = False


class Unfit(Exception):
    """The message says why, as the end of a sentence about the series."""


def candidates() -> dict[str, Candidate]:
    tables = tomllib.loads(Path(__file__).with_name("series.toml").read_text(encoding="utf-8"))
    return {name: Candidate.model_validate(table) for name, table in tables.items()}


def search(country: Country, progress: Callable[[str], None]) -> Search:
    result, wanted = Search(), candidates()
    with Downloader(progress) as downloader:
        tries = _Tries(downloader, country, result)
        newest = pd.Period(date.today(), "M") - _LAG_OF_ALL
        for name, candidate in sorted(wanted.items(), key=lambda item: not item[1].widespread):
            if candidate.unless not in result.found:
                progress(f"Looking for: {candidate.label}")
                tries.choose(name, candidate, newest)
            if candidate.widespread and name in result.found:
                newest = max(newest, result.found[name].usable.index[-1])
        # Those that were chosen before the newest data was seen may be stale beside it.
        for name in [name for name in result.found if wanted[name].widespread]:
            tries.choose(name, wanted[name], newest)
    result.found = {name: result.found[name] for name in wanted if name in result.found}
    return result


class _Tries:
    """Asks for each key once."""

    def __init__(self, downloader: Downloader, country: Country, result: Search) -> None:
        self._downloader, self._country, self._result = downloader, country, result
        self._answers: dict[str, Download | FetchFailure] = {}

    def choose(self, name: str, candidate: Candidate, newest: pd.Period) -> None:
        self._result.found.pop(name, None)
        reasons = []
        for pattern in candidate.origins:
            origin = pattern.format(C=self._country.code, c=self._country.short_code)
            service, answer = SERVICES[split_origin(origin)[0]].name, self._answer(origin)
            self._result.answered |= isinstance(answer, Download | NoData)
            if isinstance(answer, Download):
                try:
                    self._result.found[name] = judged(candidate, answer, newest)
                    return
                except Unfit as why:
                    reasons.append(f"the {service}’s {why}")
            elif not isinstance(answer, NoData):
                self._result.failures.setdefault(service, answer)
                reasons.append(f"the request to the {service} failed")
        self._result.passed_over[name] = "; ".join(dict.fromkeys(reasons))

    def _answer(self, origin: str) -> Download | FetchFailure:
        if origin not in self._answers:
            try:
                self._answers[origin] = self._downloader.download(origin)
            except FetchFailure as failure:
                self._answers[origin] = failure
        return self._answers[origin]


def judged(candidate: Candidate, download: Download, newest: pd.Period) -> Found:
    code, periods = candidate.frequency, list(download.values)
    if read_period(periods[0])[0] != code:
        raise Unfit(f"is not {FREQUENCY_NAMES[code]}")
    values = pd.Series(list(download.values.values()), pd.PeriodIndex(periods, freq=code))
    if values.index[-1].asfreq("M") < newest - (_LAG_OF_A_MARKET if candidate.market else _LAG):
        raise Unfit(f"ends in {periods[-1]}")
    values = starting(values.reindex(pd.period_range(periods[0], periods[-1], freq=code)), candidate.earliest)
    breaks = [gap[-1] for gap in runs(values.isna(), _LONGEST_FILLED_GAP[code] + 1)]
    breaks += list(values.index[values <= 0]) if candidate.positive else []
    values = values[values.index > max(breaks)] if breaks else values
    found = Found(candidate, download, values.loc[values.first_valid_index() :])
    if found.years < candidate.years:
        raise Unfit(
            f"has under {candidate.years} years{f' since a break in {max(breaks)}' if breaks else ''}"
        )
    if values.tail(_FLAT_YEARS * PER_YEAR[code]).nunique() == 1:
        raise Unfit(f"has not moved for {_FLAT_YEARS} years")
    return found
