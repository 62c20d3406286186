"""Maximum likelihood from several starts at once.

A filter's loop over time costs little more for fifty parameter vectors than for one, so every start and
every finite difference goes through it together. SciPy's optimisers take one point at a time.
"""

from collections.abc import Callable

import numpy as np

from reporter.errors import NotEstimated
from reporter.toolkit.terms import term

LogDensities = Callable[[np.ndarray], np.ndarray]
"""Takes (batch, p) unconstrained parameters of order 1; gives each observation's log density, (batch, n)."""

MAX_ROUNDS = 200
TOLERANCE = 1e-5
"""A search has converged when it expects to gain less log-likelihood than this."""


def maximise(log_densities: LogDensities, starts: np.ndarray) -> np.ndarray:
    """The best of the BFGS searches from (starts, p). Raises NotEstimated if that one did not converge."""
    points = starts.copy()
    values, scores = _evaluate(log_densities, points)
    gradients, inverses = scores.sum(axis=2), _first_inverse(scores)
    lengths = np.ones(len(points))
    for _ in range(MAX_ROUNDS):
        directions = (inverses @ gradients[:, :, None])[:, :, 0]
        gains = (directions * gradients).sum(axis=1) / 2
        converged = gains < TOLERANCE
        # A search that is levelling off below a finished one cannot change the answer.
        beaten = (gains < 0.01) & (values < values[converged].max(initial=-np.inf))
        active = np.flatnonzero(~converged & ~beaten & (lengths > 1e-6) & np.isfinite(values))
        if not active.size:
            break
        steps = directions[active] / np.maximum(1, np.abs(directions[active]).max(axis=1, keepdims=True))
        steps *= lengths[active, None]
        trial_values, scores = _evaluate(log_densities, points[active] + steps)
        for i, step, value, gradient in zip(active, steps, trial_values, scores.sum(axis=2), strict=True):
            if value >= values[i] + 1e-4 * (step @ gradients[i]):
                inverses[i] = _updated(inverses[i], step, gradients[i] - gradient)
                points[i], values[i], gradients[i], lengths[i] = points[i] + step, value, gradient, 1
            else:
                lengths[i] /= 4
    best = np.flatnonzero(converged & np.isfinite(values) & (values >= values.max() - 1e-2))
    if not best.size:
        raise NotEstimated(term("reasons.no_convergence"))
    return points[best[values[best].argmax()]]


def _evaluate(log_densities: LogDensities, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Log-likelihoods, (batch,), and scores, (batch, p, n). A point that overflows gets minus infinity."""
    size = 1e-7
    batch, p = points.shape
    shifted = points[:, None] + size * np.eye(p + 1, p, -1)
    with np.errstate(all="ignore"):
        densities = log_densities(shifted.reshape(-1, p)).reshape(batch, p + 1, -1)
    finite = np.isfinite(densities).all(axis=(1, 2))
    densities[~finite] = 0
    scores = (densities[:, 1:] - densities[:, :1]) / size
    return np.where(finite, densities[:, 0].sum(axis=1), -np.inf), scores


def _first_inverse(scores: np.ndarray) -> np.ndarray:
    """The scores' outer product stands in for the curvature until BFGS has learnt it."""
    return np.linalg.inv(scores @ scores.mT + np.eye(scores.shape[1]))


def _updated(inverse: np.ndarray, step: np.ndarray, fall: np.ndarray) -> np.ndarray:
    """The BFGS update for a step over which the gradient fell by `fall`."""
    curvature = step @ fall
    if curvature <= 0:
        return 2 * inverse
    # Far from the optimum the outer product overstates the curvature, which BFGS is slow to unlearn.
    inverse = inverse * np.clip(curvature / (fall @ inverse @ fall), 1, 4)
    turn = np.eye(len(step)) - np.outer(step, fall) / curvature
    return turn @ inverse @ turn.T + np.outer(step, step) / curvature
