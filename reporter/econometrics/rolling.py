"""Covariance matrices and their eigenvalues in rolling windows, all windows at once."""

from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Windows:
    """One covariance matrix for each window, dated by its last period.

    A unit is `present` in a window if it has a value throughout. Other units' rows and columns are zero.
    """

    covariances: np.ndarray
    present: pd.DataFrame

    def variance_shares(self) -> pd.DataFrame:
        """The share of variance in the first 1, 2, ... eigenvalues. NaN with fewer than two units."""
        values = np.linalg.eigvalsh(self.covariances)[:, ::-1].clip(0).cumsum(axis=1)
        shares = values / np.where(self._usable(), values[:, -1], np.nan)[:, None]
        return pd.DataFrame(shares, self.present.index, range(1, shares.shape[1] + 1))

    def centrality(self, components: int = 1) -> pd.DataFrame:
        """Each unit's share of the leading eigenvectors' absolute loadings, weighted by their variances."""
        values, vectors = np.linalg.eigh(self.covariances)
        values, loadings = values[:, -components:].clip(0), np.abs(vectors[:, :, -components:])
        scores = np.einsum("tuc,tc->tu", loadings / loadings.sum(axis=1, keepdims=True), values)
        scores /= np.where(self._usable(), values.sum(axis=1), np.nan)[:, None]
        return pd.DataFrame(scores, self.present.index, self.present.columns).where(self.present)

    def correlations(self) -> pd.DataFrame:
        """The mean and the quartiles of the pairwise correlations among the units present."""
        sd = np.sqrt(np.einsum("tii->ti", self.covariances).clip(0))
        sd[sd < 1e-6] = np.nan
        rows, columns = np.triu_indices(sd.shape[1], 1)
        pairs = pd.DataFrame(self.covariances[:, rows, columns] / (sd[:, rows] * sd[:, columns]))
        quartiles = pairs.T.quantile([0.25, 0.5, 0.75]).T.set_axis(["lower", "median", "upper"], axis=1)
        return quartiles.assign(mean=pairs.mean(axis=1)).set_axis(self.present.index)

    def _usable(self) -> np.ndarray:
        return (self.present.to_numpy().sum(axis=1) >= 2) & (np.einsum("tii->t", self.covariances) > 0)


def rolling_windows(panel: pd.DataFrame, window: int) -> Windows:
    """`panel` has a column for each unit, NaN where it is absent, and at least `window` rows."""

    def window_sums(values: np.ndarray) -> np.ndarray:
        """Overwrites `values` with their running totals."""
        totals = np.cumsum(values, axis=0, out=values)
        sums = totals[window - 1 :].copy()
        sums[1:] -= totals[:-window]
        return sums

    centred = (panel - panel.mean()).to_numpy()
    present = window_sums((~np.isnan(centred)).astype(int)) == window
    centred = np.ascontiguousarray(np.nan_to_num(centred))
    scratch = centred[:, :, None] * centred[:, None, :]
    products, sums = window_sums(scratch), window_sums(centred)
    products -= np.multiply(sums[:, :, None], sums[:, None, :] / window, out=scratch[: len(sums)])
    products *= present[:, :, None] / (window - 1)
    products *= present[:, None, :]
    return Windows(products, pd.DataFrame(present, panel.index[window - 1 :], panel.columns))
