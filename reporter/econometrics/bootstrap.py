"""What the bootstraps share: the number of draws, blocks for dependent data, and the interval."""

import numpy as np

from reporter.econometrics.least_squares import LEVEL

DRAWS = 500


def block_rows(n: int, block: int, draws: int, rng: np.random.Generator) -> np.ndarray:
    """(draws, n) row numbers in moving blocks, which wrap around so that the ends are drawn as often."""
    starts = rng.integers(n, size=(draws, -(-n // block), 1))
    return (starts + np.arange(block)).reshape(draws, -1)[:, :n] % n


def percentile_interval(draws: np.ndarray) -> np.ndarray:
    """The lower and upper ends of the 95% interval, over the first axis."""
    return np.quantile(draws, [LEVEL / 2, 1 - LEVEL / 2], axis=0)
