"""What the two switching models share: a two-state chain, floored variances and the regimes' order."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.econometrics.least_squares import latest_run, require_observations, solve
from reporter.errors import NotEstimated

REGIMES = ["low", "high"]
VARIANCE_FLOOR = 0.01
"""In units of the variable's own variance."""

MIN_SHARE = 0.05
MIN_OBSERVATIONS = 48
_EDGE = 1e-6


@dataclass(frozen=True)
class Regimes:
    """Two regimes, "low" and "high" by their average stress.

    `smoothed` and `filtered` give each period's probability of the high regime, from the whole sample and
    from the data up to that period. `summary` has a row for each regime, with the columns share (of the
    periods), stay (the chance of lasting one more), duration (in periods), mean_growth and mean_stress.
    """

    smoothed: pd.Series
    filtered: pd.Series
    summary: pd.DataFrame


def switching_data(growth: pd.Series, stress: pd.Series, lags: int) -> pd.DataFrame:
    """The columns growth and stress since their last gap, checked to be long enough and to vary."""
    data = latest_run(pd.DataFrame({"growth": growth, "stress": stress}))
    require_observations(max(len(data) - lags, 0), MIN_OBSERVATIONS)
    solve(data["growth"].to_numpy(), np.column_stack([np.ones(len(data)), data["stress"]]))
    return data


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


def transition_matrix(stay: np.ndarray) -> np.ndarray:
    """(..., from, to) from the (..., 2) chances of staying."""
    return np.where(np.eye(2, dtype=bool), stay[..., None], 1 - stay[..., None])


def steady_state(stay: np.ndarray) -> np.ndarray:
    leave = 1 - stay[..., ::-1]
    return leave / leave.sum(axis=-1, keepdims=True)


def label_regimes(filtered: np.ndarray, stay: np.ndarray, data: pd.DataFrame) -> tuple[Regimes, np.ndarray]:
    """Smooth (n, 2) filtered probabilities, and give the positions of the low and the high regime.

    Raises NotEstimated when one regime holds under 5% of the periods.
    """
    transition = transition_matrix(stay)
    smoothed = filtered.copy()
    for t in reversed(range(len(filtered) - 1)):
        smoothed[t] *= transition @ (smoothed[t + 1] / (filtered[t] @ transition))
    shares = smoothed.mean(axis=0)
    if shares.min() < MIN_SHARE:
        rare = int(smoothed[:, shares.argmin()].argmax())
        raise NotEstimated(
            f"One of the two regimes holds only {np.floor(1000 * shares.min()) / 10:.1f}% of the periods "
            f"(most clearly {data.index[rare]}), and a regime needs {MIN_SHARE:.0%} to be measured."
        )
    growth, stress = data[["growth", "stress"]].to_numpy().T @ smoothed / smoothed.sum(axis=0)
    order = np.argsort(stress)
    columns = {
        "share": shares,
        "stay": stay,
        "duration": 1 / (1 - stay),
        "mean_growth": growth,
        "mean_stress": stress,
    }
    regimes = Regimes(
        smoothed=pd.Series(smoothed[:, order[1]].clip(0, 1), index=data.index),
        filtered=pd.Series(filtered[:, order[1]].clip(0, 1), index=data.index),
        summary=pd.DataFrame(columns).iloc[order].set_axis(REGIMES),
    )
    return regimes, order
