"""How a forecast's drivers move: seasonal means, AR(1) persistence, fitted shocks and a Gaussian copula."""

from dataclasses import dataclass

import numpy as np
from scipy.stats import rankdata

from reporter.econometrics.distributions import Distribution, fit_distributions
from reporter.econometrics.least_squares import NEGLIGIBLE
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

MAX_PERSISTENCE = 0.99


@dataclass(frozen=True)
class DriverProcess:
    """x(t) = intercepts[season of t] + persistence x(t - 1) + a shock, in the driver's units.

    Season 0 is January or the first quarter. `candidates` are the fits to the shocks, the best first.
    """

    intercepts: tuple[float, ...]
    persistence: float
    candidates: tuple[Distribution, ...]

    @property
    def distribution(self) -> Distribution:
        return self.candidates[0]


def fit_process(
    name: str, values: np.ndarray, seasons: np.ndarray, earlier: DriverProcess | None = None
) -> tuple[DriverProcess, np.ndarray]:
    """The process of (n,) values, and its (n,) shocks, which are NaN where a value or its lag is.

    The shocks are scaled up for the coefficients estimated, which would otherwise narrow the forecast.
    An `earlier` process lends its distributions, which are the slow part.
    """
    rows = np.flatnonzero(~np.isnan(values[1:] + values[:-1])) + 1
    counts = np.bincount(seasons[rows], minlength=seasons.max() + 1)
    if counts.min() < 2:
        raise NotEstimated(term("reasons.short_driver", name=name))
    now_means, before_means = (np.bincount(seasons[rows], values[rows - lag]) / counts for lag in (0, 1))
    now, before = values[rows] - now_means[seasons[rows]], values[rows - 1] - before_means[seasons[rows]]
    if min(now.std(), before.std()) <= NEGLIGIBLE * np.abs(values[rows]).max():
        raise NotEstimated(term("reasons.constant_driver", name=name))
    persistence = float(np.clip(now @ before / (before @ before), -MAX_PERSISTENCE, MAX_PERSISTENCE))
    shocks = np.full(len(values), np.nan)
    shocks[rows] = (now - persistence * before) * np.sqrt(len(rows) / (len(rows) - len(counts) - 1))
    intercepts = tuple(map(float, now_means - persistence * before_means))
    candidates = earlier.candidates if earlier else fit_distributions(shocks[rows])
    return DriverProcess(intercepts, persistence, candidates), shocks


def rank_correlation(shocks: np.ndarray) -> np.ndarray:
    """Spearman's (k, k) correlation of (n, k) shocks, over the rows that have them all."""
    complete = shocks[~np.isnan(shocks).any(axis=1)]
    if shocks.shape[1] < 2:
        return np.eye(shocks.shape[1])
    if len(complete) < 3 or not np.ptp(complete, axis=0).all():
        raise NotEstimated(term("reasons.drivers_apart"))
    return np.corrcoef(rankdata(complete, axis=0), rowvar=False)


def copula_scores(spearman: np.ndarray, steps: int, paths: int, rng: np.random.Generator) -> np.ndarray:
    """(steps, k, paths) standard normal scores with the given (k, k) rank correlation."""
    variances, vectors = np.linalg.eigh(2 * np.sin(np.pi * spearman / 6))
    # The symmetric root, because the signs of eigenvectors differ between machines.
    root = vectors * np.sqrt(np.maximum(variances, 0)) @ vectors.T
    root /= np.linalg.norm(root, axis=1, keepdims=True)
    return root @ rng.standard_normal((steps, len(root), paths))
