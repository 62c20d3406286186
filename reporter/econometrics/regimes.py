"""What the two switching models share: a two-state chain, floored variances, and tests of the regimes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.econometrics.least_squares import (
    complete_rows,
    lagged,
    on_calendar,
    require_observations,
    solve,
)
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

REGIMES = ["low", "high"]
VARIANCE_FLOOR = 0.01
"""In units of the variable's own variance."""

MIN_SHARE = 0.05
MIN_OBSERVATIONS = 48
_EDGE = 1e-6
_SUMMARY = ["share", "stay", "duration", "mean_growth", "mean_stress"]
_ALTERNATIVES, _NULL_DRAWS = 100, 199


@dataclass(frozen=True)
class Regimes:
    """Two regimes, "low" and "high" by their average stress.

    `smoothed` and `filtered` give each period's probability of the high regime, from the whole sample and
    from the data up to that period. `summary` has a row for each regime, with the columns share (of the
    periods), stay (the chance of lasting one more), duration (in periods), mean_growth and mean_stress.
    The p-values test one regime against two, and the same average stress in both.
    """

    smoothed: pd.Series
    filtered: pd.Series
    summary: pd.DataFrame
    one_regime_p: float
    same_stress_p: float


def switching_sample(data: pd.DataFrame, lags: int) -> tuple[pd.DataFrame, np.ndarray]:
    """The rows of (growth, stress), on a calendar, that have their lags; and a constant with those lags."""
    design = lagged(data.to_numpy(), lags)
    usable = complete_rows(design) & complete_rows(data.to_numpy())
    require_observations(usable.sum(), MIN_OBSERVATIONS)
    complete = data.dropna().to_numpy()
    solve(complete[:, 0], np.column_stack([np.ones(len(complete)), complete[:, 1]]))
    return data[usable], design[usable]


def to_variance(parameter: np.ndarray) -> np.ndarray:
    """The floor is reached at 0, smoothly, so that a search can converge on it."""
    return VARIANCE_FLOOR + np.sinh(parameter) ** 2


def from_variance(variance: np.ndarray) -> np.ndarray:
    return np.arcsinh(np.sqrt(np.maximum(variance - VARIANCE_FLOOR, VARIANCE_FLOOR / 4)))


def on_floor(variance: np.ndarray) -> np.ndarray:
    return variance < 1.01 * VARIANCE_FLOOR


def to_stay(parameter: np.ndarray) -> np.ndarray:
    return _EDGE + (1 - 2 * _EDGE) * np.sin(parameter) ** 2


def from_stay(stay: np.ndarray) -> np.ndarray:
    return np.arcsin(np.sqrt(stay))


def steady_state(stay: np.ndarray) -> np.ndarray:
    leave = 1 - stay[..., ::-1]
    return leave / leave.sum(axis=-1, keepdims=True)


def switching_densities(errors: np.ndarray, variances: np.ndarray, stay: np.ndarray) -> np.ndarray:
    """Hamilton's filter for a batch: (n, ...) log densities of (n, 2, ...) errors in each regime."""
    logs = errors**2 / (-2 * variances) - np.log(2 * np.pi * variances) / 2
    larger = logs.max(axis=1)
    arrive, persist, predicted = 1 - stay[:, 1], stay.sum(axis=1) - 1, steady_state(stay)[:, 0]
    totals = np.empty_like(larger)
    for t, (first, second) in enumerate(np.exp(logs - larger[:, None])):
        joint = predicted * first
        totals[t] = total = joint + (1 - predicted) * second
        predicted = arrive + persist * joint / total
    return np.log(totals) + larger


def one_regime_p(data: pd.DataFrame) -> float:
    """A Monte Carlo test that quarterly growth has one regime, given last quarter's growth and stress.

    The statistic is the mean likelihood ratio of many two-regime models, ranked among its values for normal
    errors. It uses quarters because months interpolated from them show regimes whatever the data.
    """
    quarters = data.groupby(data.index.asfreq("Q")).mean().to_numpy()
    rows = np.column_stack([lagged(quarters, 1), quarters[:, 0]])
    rows = rows[complete_rows(rows)]
    rng, stress = np.random.default_rng(0), (rows[:, 2] - rows[:, 2].mean()) / rows[:, 2].std()
    errors = np.column_stack([rows[:, 3], rng.standard_normal((len(rows), _NULL_DRAWS))])
    errors -= rows[:, :3] @ np.linalg.lstsq(rows[:, :3], errors)[0]
    # Each alternative's intercepts, slopes and variances give a mean of 0 and a variance of 1 overall.
    stay = rng.uniform(0.6, 0.98, (_ALTERNATIVES, 2))
    shares, (lines, variances) = (
        steady_state(stay).T,
        np.split(rng.standard_normal((3, 2, _ALTERNATIVES)), [2]),
    )
    lines, variances = lines - (shares * lines).sum(axis=1, keepdims=True), np.exp(variances[0])
    scale = np.sqrt((shares * ((lines**2).sum(axis=0) + variances)).sum(axis=0))
    means = (lines[0] + stress[:, None, None] * lines[1]) / scale
    fits = [
        switching_densities(each[:, None, :, None] - means[:, :, None], (variances / scale**2)[:, None], stay)
        for each in np.array_split(errors / errors.std(axis=0), 10, axis=1)
    ]
    ratios = np.logaddexp.reduce(np.concatenate([fit.sum(axis=0) for fit in fits]), axis=1)
    return float(np.mean(ratios >= ratios[0]))


def label_regimes(
    filtered: np.ndarray, smoothed: np.ndarray, stay: np.ndarray, data: pd.DataFrame
) -> tuple[Regimes, np.ndarray]:
    """The regimes from their (n, 2) probabilities, and the positions of the low and the high one.

    Raises NotEstimated when one regime holds under 5% of the periods.
    """
    shares = smoothed.mean(axis=0)
    if shares.min() < MIN_SHARE:
        rare = data.index[int(smoothed[:, shares.argmin()].argmax())]
        share = f"{np.floor(1000 * shares.min()) / 10:.1f}"
        raise NotEstimated(term("reasons.rare_regime", share=share, period=rare, needed=f"{MIN_SHARE:.0%}"))
    growth, stress = data[["growth", "stress"]].to_numpy().T @ smoothed / smoothed.sum(axis=0)
    order = np.argsort(stress)
    columns = [shares, stay, 1 / (1 - stay), growth, stress]
    # Turning stress round in time keeps the persistence of both series, and breaks any link between them.
    centred = (data["stress"] - data["stress"].mean()).to_numpy()
    gaps = np.abs([smoothed[:, 0] @ np.roll(centred, turn) for turn in range(len(data))])
    regimes = Regimes(
        smoothed=pd.Series(smoothed[:, order[1]].clip(0, 1), index=data.index),
        filtered=pd.Series(filtered[:, order[1]].clip(0, 1), index=data.index),
        summary=pd.DataFrame(np.array(columns).T[order], REGIMES, _SUMMARY),
        one_regime_p=one_regime_p(on_calendar(data)),
        same_stress_p=float(np.mean(gaps >= gaps[0])),
    )
    return regimes, order
