"""The annex of the papers' descriptive tables: statistics, correlations, pairs of composites and episodes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.analysis import Analysis
from reporter.chapter.charts.kinds import Lines, Panels
from reporter.chapter.facts.plots import Plot, plot
from reporter.chapter.facts.quantities import Quantity
from reporter.chapter.facts.sources import Credits, sources
from reporter.chapter.sections.common_exposure import absorption_results
from reporter.chapter.words import digits_for, listing
from reporter.econometrics.diagnostics import describe
from reporter.econometrics.vecm import Vecm
from reporter.indices.absorption import Absorption, AbsorptionIndex
from reporter.indices.composites import lead_tables, with_inverse
from reporter.indices.description import Indicator
from reporter.models.growth_regression import GrowthRegression
from reporter.toolkit.periods import runs
from reporter.toolkit.terms import term

MOST_IN_A_MATRIX = 14
_FEWEST_IN_COMMON, _EIGENVALUES = 12, 4
_SIZES = ["mean", "median", "maximum", "minimum", "sd"]


@dataclass(frozen=True)
class Summary:
    """`sizes` are the mean, median, maximum, minimum and standard deviation. The test is Jarque-Bera's."""

    label: str
    sizes: list[Quantity]
    skewness: float
    kurtosis: float
    normality: float
    p_value: float


@dataclass(frozen=True)
class Correlations:
    """Each row has its correlations with the rows above it. With too many to print, there are no rows."""

    name: str
    periods: pd.PeriodIndex
    members: int
    rows: list[tuple[str, list[float]]]
    mean: float
    lowest: float
    highest: float


@dataclass(frozen=True)
class Variables:
    summaries: list[Summary]
    matrix: Correlations


@dataclass(frozen=True)
class Fragility:
    """The runs of quarters with the shift above its threshold, on one component and on two."""

    name: str
    one: list[pd.PeriodIndex]
    two: list[pd.PeriodIndex]


@dataclass(frozen=True)
class Papers:
    """`stress` describes `indicator`, and `eigenvalues` are the largest of its principal components.

    `health` has each model of banks' health, and `members` each group of the absorption ratio.
    """

    indicator: Indicator | None
    stress: Variables | None
    eigenvalues: list[float]
    regression: Correlations | None
    pairs: Plot | None
    health: list[Variables]
    members: list[Correlations]
    fragility: list[Fragility]
    sources: dict[str, Credits]


def facts(a: Analysis) -> Papers | None:
    groups, regression = absorption_results(a), a.result(GrowthRegression)
    health = {f"models.{name}": fit.data for name, fit in a.results(Vecm).items()}
    places = {
        "stress": ["jfsi"],
        "regression": ["jfsi", "models.growth", "models.growth_regression"],
        "health": ["composites", *health],
        "members": ["absorption"],
    }
    found = Papers(
        indicator=a.indicators.get("jfsi"),
        stress=_stress(a),
        eigenvalues=list(a.indices.jfsi.components.eigenvalues[:_EIGENVALUES]) if a.indices.jfsi else [],
        regression=matrix("", regression.variables) if regression else None,
        pairs=_pairs(a),
        health=[variables(data.columns[0], data.dropna()) for data in health.values()],
        members=[matrix(index.settings.name, _members(a, index, result)) for index, result in groups],
        fragility=[_fragility(*each) for each in groups if each[1].table["shift_1"].notna().any()],
        sources={key: sources(a, *each) for key, each in places.items()},
    )
    return found if found.stress or found.pairs or found.health or found.members else None


def matrix(name: str, data: pd.DataFrame) -> Correlations:
    """Each pair is taken over the periods that it shares."""
    values, size = data.corr(min_periods=_FEWEST_IN_COMMON).to_numpy(), data.shape[1]
    rows = [(str(label), values[row, :row].tolist()) for row, label in enumerate(data)]
    pairs = pd.Series(values[np.tril_indices(size, -1)])
    shown = rows if size <= MOST_IN_A_MATRIX else []
    return Correlations(name, data.index, size, shown, pairs.mean(), pairs.min(), pairs.max())


def variables(name: str, data: pd.DataFrame) -> Variables:
    summaries = []
    for label, row in describe(data).iterrows():
        digits = digits_for(row["sd"], figures=2)
        sizes = [Quantity(row[key], digits) for key in _SIZES]
        shape = row[["skewness", "kurtosis", "jarque_bera", "jarque_bera_p"]]
        summaries.append(Summary(str(label), sizes, *shape))
    return Variables(summaries, matrix(name, data))


def _stress(a: Analysis) -> Variables | None:
    if (result := a.indices.jfsi) is None:
        return None
    index = a.described["jfsi"]
    columns = [values.rename(label) for label, values in index.versions(result).items()]
    columns += [each.values.rename(each.settings.label) for each in index.inputs(result)]
    return variables("", pd.concat(columns, axis=1))


def _pairs(a: Analysis) -> Plot | None:
    series, panels = with_inverse(a.indices.composites), {}
    labels = term("labels.first_named"), term("labels.second_named")
    for pair in lead_tables(a.definition, a.indices.composites):
        both = pd.DataFrame(dict(zip(labels, (series[key] for key in pair), strict=True))).dropna()
        if len(both) >= _FEWEST_IN_COMMON:
            names = [a.indicators[key].brief if key != "cfmi" else term("names.cfmi_short") for key in pair]
            panels[listing(names)] = Lines((both - both.mean()) / both.std(), 1, episodes=a.episodes)
    return plot(a, "composite_pairs", Panels(panels, min(len(panels), 4)), "composites") if panels else None


def _members(a: Analysis, index: AbsorptionIndex, result: Absorption) -> pd.DataFrame:
    """As the definition gives them, before they are differenced, weighted or clipped."""
    settings = index.settings
    given = {key: a.data.evaluate(item.formula) for key, item in settings.series.items()}
    panel = a.data.evaluate(settings.panel) if settings.panel else pd.DataFrame(given)
    return panel.reindex_like(result.inputs.panel).rename(columns=index.member)


def _fragility(index: AbsorptionIndex, result: Absorption) -> Fragility:
    one, two = (runs(result.table[key] > index.settings.threshold) for key in ("shift_1", "shift_2"))
    return Fragility(index.settings.name, one, two)
