"""How well a score separates the periods of an event from the rest: the area under the ROC curve.

`score` and `event` (true or 1 in the event) are aligned on their index, and a period that lacks either
is left out. A higher score is taken to signal the event.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit
from scipy.stats import rankdata

from reporter.econometrics.bootstrap import DRAWS, block_rows
from reporter.econometrics.least_squares import LEVEL
from reporter.errors import NotEstimated
from reporter.toolkit.terms import term


@dataclass(frozen=True)
class Auroc:
    """The area with a 95% interval. `events` counts periods, and `episodes` unbroken runs of them.

    A score that separates the periods perfectly does so in every draw, so its interval has no width.
    """

    value: float
    lower: float
    upper: float
    observations: int
    events: int
    episodes: int
    block: int


def auroc(score: pd.Series, event: pd.Series) -> float:
    """The chance that a period in the event outscores one outside it, with ties counting half."""
    return float(_area(*_aligned(score, event)))


def auroc_interval(score: pd.Series, event: pd.Series, block: int | None = None, seed: int = 0) -> Auroc:
    """The area and its moving-block-bootstrap interval, by default in blocks of sqrt(n) periods.

    The interval is the bootstrap's standard error on the arcsine scale, times Student's t with a degree of
    freedom for each episode: the draws' own percentiles are far too close when episodes are few.
    A draw that holds only one kind of period has no area, and is replaced.
    """
    scores, events = _aligned(score, event)
    n = len(scores)
    block = min(block or round(n**0.5), max(n // 2, 1))
    rng = np.random.default_rng(seed)
    rows = np.empty((0, n), dtype=int)
    while len(rows) < DRAWS:
        drawn = block_rows(n, block, DRAWS, rng)
        rows = np.vstack([rows, drawn[events[drawn].any(axis=1) & ~events[drawn].all(axis=1)]])[:DRAWS]
    episodes = int((np.diff(events.astype(int), prepend=0) == 1).sum())
    value = float(_area(scores, events))
    margin = stdtrit(episodes, 1 - LEVEL / 2) * np.arcsin(np.sqrt(_area(scores[rows], events[rows]))).std()
    lower, upper = np.sin(np.clip(np.arcsin(np.sqrt(value)) + np.array([-margin, margin]), 0, np.pi / 2)) ** 2
    return Auroc(value, float(lower), float(upper), n, int(events.sum()), episodes, block)


def _aligned(score: pd.Series, event: pd.Series) -> tuple[np.ndarray, np.ndarray]:
    both = pd.DataFrame({"score": score, "event": event}).dropna().sort_index()
    events = both["event"].to_numpy(dtype=bool)
    if events.all() or not events.any():
        raise NotEstimated(term("reasons.unscored"))
    return both["score"].to_numpy(dtype=float), events


def _area(scores: np.ndarray, events: np.ndarray) -> np.ndarray:
    """Mann and Whitney's U over the number of pairs, along the last axis."""
    count = events.sum(axis=-1)
    wins = (rankdata(scores, axis=-1) * events).sum(axis=-1) - count * (count + 1) / 2
    return wins / (count * (events.shape[-1] - count))
