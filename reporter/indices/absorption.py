"""The absorption ratio of Gordon (2015): how much of a panel's variance one or two factors explain."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.econometrics.rolling import Windows, rolling_windows
from reporter.econometrics.unit_roots import adf_p_value
from reporter.errors import BadData, NotAvailable, NotEstimated
from reporter.indices.checks import require_history, require_variation
from reporter.toolkit.periods import list_periods, runs, trim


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
        raise NotAvailable(f"No two of its members share a window of {window} quarters.")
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
        raise NotAvailable(f"Fewer than two of its members have {window} quarters of data.")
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
