"""The absorption ratio of Gordon (2015): how much of a panel's variance one or two factors explain."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from reporter.definition.indices import AbsorptionSettings
from reporter.definition.report import Definition
from reporter.econometrics.rolling import Windows, rolling_windows
from reporter.econometrics.unit_roots import adf_p_value
from reporter.errors import BadData, NotAvailable, NotEstimated
from reporter.indices.checks import require_history, require_variation
from reporter.indices.description import DataTable, Index, Indicator, labels_of
from reporter.inputs.dataset import Dataset
from reporter.inputs.samples import common_sample, one_panel
from reporter.toolkit.periods import list_periods, runs, trim
from reporter.toolkit.terms import headings, term, title_and_unit

_BASELINE_QUARTERS = 3_000


@dataclass(frozen=True)
class Standardised:
    """A panel made stationary, weighted and standardised. `outliers` holds the scores before clipping."""

    panel: pd.DataFrame
    differenced: list[str]
    too_short: list[str]
    outliers: pd.DataFrame


@dataclass(frozen=True)
class FragileEpisode:
    """Successive quarters with the shift above its threshold, and mean centrality from the highest down."""

    quarters: pd.PeriodIndex
    centrality: pd.Series


@dataclass(frozen=True)
class Absorption:
    """`table` has the columns ratio_1, ratio_2, shift_1 and shift_2, for one and two components."""

    inputs: Standardised
    windows: Windows
    table: pd.DataFrame

    def episodes(self, threshold: float = 1.0, components: int = 1) -> list[FragileEpisode]:
        centrality = self.windows.centrality(components)
        return [
            FragileEpisode(quarters, centrality.loc[quarters].mean().dropna().sort_values(ascending=False))
            for quarters in runs(self.table["shift_1"] > threshold)
        ]

    def fast_growth(self) -> pd.Series:
        """The paper's other signal: true where the ratio's growth is above its 90th percentile."""
        growth = self.table["ratio_1"] / self.table["ratio_1"].shift()
        return growth > growth.quantile(0.9)


def absorption(inputs: Standardised, window: int = 20, short: int = 4, long: int = 12) -> Absorption:
    require_history(inputs.panel, window)
    windows = rolling_windows(inputs.panel, window)
    ratios = trim(windows.variance_shares()[[1, 2]])
    if ratios.empty:
        raise NotAvailable(term("reasons.no_shared_window", window=window))
    table = {f"ratio_{count}": ratios[count] for count in ratios}
    table |= {f"shift_{count}": shift(ratios[count], short, long) for count in ratios}
    return Absorption(inputs, windows, pd.DataFrame(table))


def standardise(
    panel: pd.DataFrame,
    sizes: pd.DataFrame | None = None,
    window: int = 20,
    limit: float = 3.0,
    outliers: str = "clip",
) -> Standardised:
    """`panel` is quarterly, with NaN only before a unit enters and after it leaves.

    Each unit is multiplied by its share of `sizes`, such as total assets, in that quarter. Units with less
    than one window of data are set aside.
    """
    panel = trim(panel)
    require_history(panel, window)
    if panel.shape[1] < 2:
        raise BadData(f"The panel has only {panel.columns[0]}. Add at least one more, or remove the panel.")
    too_short = list(panel.columns[panel.count() < window])
    panel = panel.drop(columns=too_short)
    if panel.shape[1] < 2:
        raise NotAvailable(term("reasons.few_members", window=window))
    require_variation(panel)
    differenced = [unit for unit in panel if _has_unit_root(panel[unit].dropna())]
    if differenced:
        values = np.where(panel.columns.isin(differenced), panel.diff(), panel)
        panel = pd.DataFrame(values, panel.index, panel.columns).iloc[1:]
    if sizes is not None:
        panel = panel * _shares(sizes, panel)
    require_variation(panel)
    scores = (panel - panel.mean()) / panel.std()
    extreme = scores.abs() > limit
    cleaned = scores.clip(-limit, limit) if outliers == "clip" else scores.mask(extreme, 0.0)
    return Standardised(cleaned, differenced, too_short, scores.where(extreme))


def shift(ratio: pd.Series, short: int = 4, long: int = 12) -> pd.Series:
    """(short mean - long mean) / long sd. NaN until a long window has passed, and where the ratio is flat."""
    result = np.full(len(ratio), np.nan)
    if len(ratio) >= long:
        recent = np.lib.stride_tricks.sliding_window_view(ratio.to_numpy(), long)
        sd = recent.std(axis=1, ddof=1)
        result[long - 1 :] = (recent[:, -short:].mean(axis=1) - recent.mean(axis=1)) / np.where(
            sd > 1e-10, sd, np.nan
        )
    return pd.Series(result, ratio.index)


def chance_fragility(
    members: int, window: int = 20, short: int = 4, long: int = 12, threshold: float = 1.0, seed: int = 0
) -> float:
    """The share of quarters in which independent normal series have a shift above the threshold."""
    noise = np.random.default_rng(seed).standard_normal((_BASELINE_QUARTERS + window, members))
    windows = np.lib.stride_tricks.sliding_window_view(noise, window, axis=0)
    centred = windows - windows.mean(axis=2, keepdims=True)
    # Either product has the same eigenvalues, so take the smaller.
    thin = centred if members < window else centred.transpose(0, 2, 1)
    eigenvalues = np.linalg.eigvalsh(thin @ thin.transpose(0, 2, 1))
    shifts = shift(pd.Series(eigenvalues[:, -1] / eigenvalues.sum(axis=1)), short, long).dropna()
    return float((shifts > threshold).mean())


def _has_unit_root(values: pd.Series) -> bool:
    """A series on which the test cannot be run has not rejected a unit root."""
    try:
        return adf_p_value(values) >= 0.05
    except NotEstimated:
        return True


def _shares(sizes: pd.DataFrame, panel: pd.DataFrame) -> pd.DataFrame:
    shares = sizes.div(sizes.sum(axis=1), axis=0).reindex(index=panel.index, columns=panel.columns)
    if (lacking := panel.notna() & ~(shares > 0)).any(axis=None):
        unit = lacking.any().idxmax()
        periods = list_periods(panel.index[lacking[unit]])
        raise BadData(f"The weight of {unit} is missing, zero or negative in {periods}. Correct the data.")
    return shares


@dataclass(frozen=True)
class AbsorptionMethod:
    """Members are given by label. `outliers` has the quarters in which each was beyond the limit."""

    members: int
    quarters: pd.PeriodIndex
    differenced: list[str]
    too_short: list[str]
    outliers: dict[str, list[pd.Period]]


class AbsorptionIndex(Index[Absorption]):
    family = "absorption"
    settings: AbsorptionSettings

    @classmethod
    def defined(cls, definition: Definition) -> Iterator[Self]:
        for key, table in definition.absorption.items():
            name, briefly = (term(f"names.{each}", group=table.name) for each in ("shift", "shift_short"))
            indicator = Indicator(
                f"absorption_{key}",
                name,
                threshold=table.threshold,
                theme="common-exposure",
                briefly=briefly,
                subject=table.name,
            )
            yield cls(indicator, table, f"absorption.{key}")

    def compute(self, data: Dataset) -> Absorption:
        table = self.settings
        if table.panel:
            panel = one_panel(data, table.panel, f"{self.place}.panel", table.start)
        else:
            panel = common_sample(data, table.series, f"{self.place}.series", "Q", table.start)
        sizes = (
            one_panel(data, table.weights, f"{self.place}.weights", table.start) if table.weights else None
        )
        inputs = standardise(panel, sizes, table.window, table.outlier_limit, table.outliers)
        return absorption(inputs, table.window, table.short_window, table.long_window)

    def values(self, result: Absorption) -> pd.Series:
        return result.table["shift_1"].dropna()

    def why_empty(self) -> str:
        return term("reasons.no_shift", long_window=self.settings.long_window)

    def member(self, key: str) -> str:
        """A member's label. A panel's columns are its banks' names or aliases already."""
        return self.settings.series[key].label if self.settings.series else key

    def method(self, result: Absorption) -> AbsorptionMethod:
        inputs, extreme = result.inputs, result.inputs.outliers.dropna(axis=1, how="all")
        return AbsorptionMethod(
            members=inputs.panel.shape[1],
            quarters=inputs.panel.index,
            differenced=list(map(self.member, inputs.differenced)),
            too_short=list(map(self.member, inputs.too_short)),
            outliers={self.member(key): list(scores.dropna().index) for key, scores in extreme.items()},
        )

    def tables(self, result: Absorption) -> Iterator[DataTable]:
        key, name, members = self.indicator.id, self.settings.name, labels_of(self.settings.series)
        columns = headings("ratio_1", "ratio_2", "shift_1", "shift_2")
        yield self.table(key, result.table, *title_and_unit("absorption", name=name), columns)
        yield self.table(f"{key}_inputs", result.inputs.panel, *title_and_unit("panel", name=name), members)
        centrality = result.windows.centrality(self.settings.centrality_components)
        yield self.table(f"{key}_centrality", centrality, *title_and_unit("centrality", name=name), members)
        pairs, words = result.windows.correlations(), title_and_unit("pair_correlations", name=name)
        yield self.table(f"{key}_correlations", pairs, *words, headings(*pairs))
