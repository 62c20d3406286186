"""Feeds each index in the definition with its data."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from reporter.definition.indices import (
    AbsorptionSettings,
    AfsiSettings,
    CissSettings,
    CompositeSettings,
    CreditGapSettings,
    JfsiSettings,
    flatten,
)
from reporter.definition.report import DEFINITION_FILE, Definition
from reporter.errors import BadData, NotAvailable, Problem, Problems, UserError
from reporter.indices.absorption import Absorption, absorption, standardise
from reporter.indices.afsi import Afsi, afsi
from reporter.indices.checks import group_of
from reporter.indices.ciss import Ciss, ciss
from reporter.indices.composites import Composite, composite
from reporter.indices.credit_gap import CreditGap, credit_gap
from reporter.indices.jfsi import Jfsi, jfsi
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import common_sample, one_panel, staggered_sample


@dataclass(frozen=True)
class Indices:
    """Results by id, in the report's order, and the reason for each index that is not yet available."""

    results: dict[str, Any]
    unavailable: dict[str, str]

    @property
    def jfsi(self) -> Jfsi | None:
        return self.results.get("jfsi")

    @property
    def ciss(self) -> Ciss | None:
        return self.results.get("ciss")

    @property
    def afsi(self) -> Afsi | None:
        return self.results.get("afsi")

    @property
    def credit_gap(self) -> CreditGap | None:
        return self.results.get("credit_gap")

    @property
    def composites(self) -> dict[str, Composite]:
        return {name: result for name, result in self.results.items() if isinstance(result, Composite)}

    @property
    def absorption(self) -> dict[str, Absorption]:
        """By the panel's name in the definition."""
        return {
            name.removeprefix("absorption_"): result
            for name, result in self.results.items()
            if isinstance(result, Absorption)
        }


@dataclass(frozen=True)
class Recipe:
    """An index's table in the definition, and how to compute it."""

    place: str
    compute: Callable[[Dataset, str], Any]


def recipes(definition: Definition) -> dict[str, Recipe]:
    """Every index that the definition asks for, by id."""
    tables: list[tuple[str, str, Callable[..., Any], Any]] = [
        ("jfsi", "jfsi", _jfsi, definition.jfsi),
        ("ciss", "ciss", _ciss, definition.ciss),
        ("afsi", "afsi", _afsi, definition.afsi),
        *((name, f"composites.{name}", _composite, table) for name, table in definition.composites.items()),
        ("credit_gap", "credit_gap", _credit_gap, definition.credit_gap),
        *((f"absorption_{n}", f"absorption.{n}", _absorption, t) for n, t in definition.absorption.items()),
    ]
    return {name: Recipe(place, partial(run, table)) for name, place, run, table in tables if table}


def compute_indices(
    data: Dataset, only: Collection[str] | None = None, problems: Problems | None = None
) -> Indices:
    """Raises `UserError` with the mistakes of every index at once, unless `problems` takes them."""
    results, unavailable, failures = {}, {}, []
    for name, recipe in recipes(data.definition).items():
        if only is not None and name not in only:
            continue
        try:
            results[name] = recipe.compute(data, recipe.place)
        except NotAvailable as error:
            unavailable[name] = f"{error}{_shortest(data, recipe.place)}"
        except BadData as error:
            failures.append(UserError(Problem(DEFINITION_FILE, recipe.place, str(error))))
        except UserError as error:
            failures.append(error)
    found = [problem for failure in failures for problem in failure.problems]
    if problems is not None:
        problems.found += found
    elif failures:
        raise UserError(*found)
    return Indices(results, unavailable)


def ciss_version(
    settings: CissSettings, inputs: pd.DataFrame, full_sample: bool = False, without: str | None = None
) -> Ciss:
    """The CISS as the definition sets it, or its full-sample version, or the version without a market."""
    kept = inputs[[column for column in inputs if group_of(column) != without]]
    warm_up_end = None if full_sample else settings.warm_up_end
    return ciss(kept, warm_up_end, settings.decay, settings.centre, settings.square_root, settings.weights)


def _shortest(data: Dataset, place: str) -> str:
    """A sentence that names the indicator with the least data, if one has less than all the others."""
    lengths = {}
    for key, indicator in data.definition.indicators().items():
        if key.startswith(f"{place}."):
            try:
                lengths[indicator.label] = len(data.evaluate(indicator.formula))
            except (NotAvailable, UserError):
                return ""
    shortest = [label for label, length in lengths.items() if length == min(lengths.values())]
    return f" Its shortest series is “{shortest[0]}”." if len(shortest) == 1 < len(lengths) else ""


def _jfsi(settings: JfsiSettings, data: Dataset, place: str) -> Jfsi:
    inputs = common_sample(data, flatten(settings.markets), f"{place}.markets", "M", settings.start)
    return jfsi(inputs, settings.reference_period, settings.weighting, settings.episode_months)


def _ciss(settings: CissSettings, data: Dataset, place: str) -> Ciss:
    return ciss_version(
        settings, staggered_sample(data, settings.markets, f"{place}.markets", settings.start)
    )


def _afsi(settings: AfsiSettings, data: Dataset, place: str) -> Afsi:
    indicators = flatten(settings.groups)
    inputs = common_sample(data, indicators, f"{place}.groups", "Q", settings.start)
    return afsi(
        inputs, {name: item.direction for name, item in indicators.items()}, settings.reference_period
    )


def _composite(settings: CompositeSettings, data: Dataset, place: str) -> Composite:
    parts = settings.components
    return composite(
        common_sample(data, parts, f"{place}.components", "Q", settings.start),
        signs={name: part.direction for name, part in parts.items()},
        smoothing=settings.smoothing if settings.detrend else None,
        levels=[name for name, part in parts.items() if part.kind == "level"],
        adjusted=[name for name, part in parts.items() if part.seasonally_adjusted],
    )


def _credit_gap(settings: CreditGapSettings, data: Dataset, place: str) -> CreditGap:
    ratio = common_sample(data, {"formula": settings}, place, "Q", settings.start)["formula"]
    return credit_gap(ratio, settings.smoothing, settings.threshold)


def _absorption(settings: AbsorptionSettings, data: Dataset, place: str) -> Absorption:
    if settings.panel:
        panel = one_panel(data, settings.panel, f"{place}.panel", settings.start)
    else:
        panel = common_sample(data, settings.series, f"{place}.series", "Q", settings.start)
    sizes = (
        one_panel(data, settings.weights, f"{place}.weights", settings.start) if settings.weights else None
    )
    inputs = standardise(panel, sizes, settings.window, settings.outlier_limit, settings.outliers)
    return absorption(inputs, settings.window, settings.short_window, settings.long_window)
