"""Growth-at-risk (Adrian, Boyarchenko and Giannone 2019): quantiles of future growth, given stress."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.stats import binomtest

from reporter.econometrics.bootstrap import DRAWS, block_rows, percentile_interval
from reporter.econometrics.least_squares import on_calendar, require_observations, solve
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

LEVELS = (0.05, 0.25, 0.5, 0.75, 0.95)
TERMS = ["constant", "growth", "stress"]
MIN_OBSERVATIONS = 40
"""With fewer, under two outcomes are expected below the 5th percentile."""


@dataclass(frozen=True)
class TailEffect:
    """The change in the 5th percentile for one unit of stress, with a 95% block-bootstrap interval."""

    estimate: float
    lower: float
    upper: float
    block: int
    p_value: float

    @property
    def significant(self) -> bool:
        return self.lower > 0 or self.upper < 0


@dataclass(frozen=True)
class GrowthAtRisk:
    """Quantiles of average growth over the next `horizon` quarters, in the units of growth.

    `quantiles` has a column for each of LEVELS and a row for each quarter that they are seen from, up to
    the latest; all use the whole sample's coefficients. `rearranged` are the quarters in which the fitted
    lines crossed and were sorted. `outcomes` is what followed each quarter in the regression.
    `coefficients` has a row for each of TERMS and a column for each level. `regressors` go with `outcomes`.
    """

    horizon: int
    quantiles: pd.DataFrame
    rearranged: pd.PeriodIndex
    outcomes: pd.Series
    coefficients: pd.DataFrame
    stress_effect: TailEffect
    regressors: np.ndarray

    @property
    def observations(self) -> int:
        return len(self.outcomes)

    @cached_property
    def breached(self) -> pd.Series:
        """Whether each outcome fell below the 5th percentile, as estimated on the outcomes known by then."""
        y, x, periods = self.outcomes.to_numpy(), self.regressors, self.outcomes.index
        known = periods.searchsorted(periods - self.horizon, side="right")
        tested = known >= MIN_OBSERVATIONS
        rows = np.where(np.arange(len(y)) < known[tested, None], np.arange(len(y)), -1)
        lines = [(quantile_regression(y, x, level, rows) * x[tested]).sum(axis=1) for level in LEVELS]
        return pd.Series(y[tested] < np.min(lines, axis=0), periods[tested])

    @property
    def breaches_p(self) -> float:
        """The exact binomial test that the breaches come one time in twenty. NaN with no record."""
        n = len(self.breached)
        return float(binomtest(int(self.breached.sum()), n, LEVELS[0]).pvalue) if n else np.nan


def growth_at_risk(growth: pd.Series, stress: pd.Series, horizon: int, seed: int = 0) -> GrowthAtRisk:
    """Regress future growth on current growth and stress. A quarter that lacks either has no quantiles."""
    if horizon < 1:
        raise ValueError("The horizon starts at 1.")
    now = on_calendar(pd.DataFrame({"constant": 1.0, "growth": growth, "stress": stress})).dropna()
    future = np.mean([growth.reindex(now.index + 1 + step).astype(float) for step in range(horizon)], axis=0)
    known = np.isfinite(future)
    y, x = future[known], now.to_numpy()[known]
    require_observations(len(y), MIN_OBSERVATIONS)
    solve(y, x)

    coefficients = np.column_stack([quantile_regression(y, x, level)[0] for level in LEVELS])
    fitted = now.to_numpy() @ coefficients
    # A block is long enough to hold outcomes that share quarters.
    block = max(2 * horizon, round(len(y) ** (1 / 3)))
    rows = block_rows(len(y), block, DRAWS, np.random.default_rng(seed))
    draws = quantile_regression(y, x, LEVELS[0], rows)[:, 2]
    lower, upper = map(float, percentile_interval(draws))
    p_value = 2 * float(min(np.mean(draws <= 0), np.mean(draws >= 0)))
    return GrowthAtRisk(
        horizon=horizon,
        quantiles=pd.DataFrame(np.sort(fitted), now.index, list(LEVELS)),
        rearranged=now.index[(np.diff(fitted) < -1e-6 * y.std()).any(axis=1)],
        outcomes=pd.Series(y, now.index[known]),
        coefficients=pd.DataFrame(coefficients, TERMS, list(LEVELS)),
        stress_effect=TailEffect(float(coefficients[2, 0]), lower, upper, block, p_value),
        regressors=x,
    )


def quantile_regression(
    y: np.ndarray, x: np.ndarray, level: float, rows: np.ndarray | None = None
) -> np.ndarray:
    """(draws, m) coefficients of (n,) y on (n, m) x, for each of (draws, n) samples of rows, or for all rows.

    A primal-dual interior-point method solves every sample's linear programme at once. `above` and `below`
    are the residuals' two parts, and the dual variable `score` ends at 1 above the line and 0 below.
    Row -1 is a blank, to fill out a shorter sample.
    """
    rows = np.arange(len(y))[None] if rows is None else rows
    basis, triangle = np.linalg.qr(x)
    centre, scale = basis.T @ y, (y - basis @ (basis.T @ y)).std()
    design, target = basis[rows] * (rows >= 0)[..., None], ((y - basis @ centre) / scale)[rows] * (rows >= 0)
    slopes = np.zeros((len(rows), x.shape[1]))
    score = np.full(rows.shape, 1 - level)
    above, below = np.maximum(target, 0) + 0.1, np.maximum(-target, 0) + 0.1
    result, active = slopes.copy(), np.arange(len(rows))
    for _ in range(200):
        gap = (score * below + (1 - score) * above).mean(axis=1, keepdims=True)
        result[active] = slopes
        if not (going := gap[:, 0] > 1e-9).any():
            return np.linalg.solve(triangle, (centre + scale * result).T).T
        if not going.all():
            active, design, slopes, score, above, below, gap = (
                each[going] for each in (active, design, slopes, score, above, below, gap)
            )
        aim, rest = gap / 10, 1 - score
        weights = 1 / (below / score + above / rest)
        pull = above - below + aim / score - aim / rest
        weighted = design.mT * weights[:, None]
        normal = weighted @ design
        normal += 1e-14 * np.trace(normal, axis1=1, axis2=2)[:, None, None] * np.eye(x.shape[1])
        move = np.linalg.solve(normal, weighted @ pull[..., None])
        d_score = weights * (pull - (design @ move)[..., 0])
        d_below, d_above = (aim - below * d_score) / score - below, (aim + above * d_score) / rest - above
        score = score + _step(-d_score / score, d_score / rest) * d_score
        length = _step(-d_below / below, -d_above / above)
        slopes = slopes + length * move[..., 0]
        below, above = below + length * d_below, above + length * d_above
    raise NotEstimated(term("reasons.no_quantiles"))


def _step(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The longest step, up to 1, that stays inside bounds which a full step would use these shares of."""
    return 0.95 / np.maximum(np.maximum(first, second).max(axis=1, keepdims=True), 0.95)
