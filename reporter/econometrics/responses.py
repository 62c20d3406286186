"""The dynamics of a VAR in levels: impulse responses, variance decomposition and roots.

`coefficients` is (..., 1 + k lags, k): a column an equation, with the constant first and then each lag's
k rows. `covariance` is (..., k, k). Leading axes hold bootstrap draws.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.econometrics.bootstrap import percentile_interval


@dataclass(frozen=True)
class Responses:
    """Responses to shocks of one standard deviation, in each variable's units, with pointwise 95% bands.

    Each frame has a row for each step, where step 1 is the impact, and (response, shock) columns.
    `errors` are the bootstrap's standard errors.
    """

    estimate: pd.DataFrame
    lower: pd.DataFrame
    upper: pd.DataFrame
    errors: pd.DataFrame

    def of(self, response: str, shock: str) -> pd.DataFrame:
        """One response by step, with the columns estimate, lower and upper."""
        frames = {"estimate": self.estimate, "lower": self.lower, "upper": self.upper}
        return pd.DataFrame({name: frame[response, shock] for name, frame in frames.items()})


def cholesky_responses(coefficients: np.ndarray, covariance: np.ndarray, steps: int) -> np.ndarray:
    """(..., steps, response, shock). A variable does not react on impact to those ordered after it."""
    return _propagate(coefficients, np.linalg.cholesky(covariance), steps)


def generalised_responses(coefficients: np.ndarray, covariance: np.ndarray, steps: int) -> np.ndarray:
    """(..., steps, response, shock), after Pesaran and Shin (1998). The ordering does not matter."""
    sd = np.sqrt(np.diagonal(covariance, axis1=-2, axis2=-1))
    return _propagate(coefficients, covariance / sd[..., None, :], steps)


def with_bands(estimate: np.ndarray, draws: np.ndarray, names: pd.Index) -> Responses:
    frames = estimate, *percentile_interval(draws), draws.std(axis=0)
    return Responses(*(_by_step(frame, names) for frame in frames))


def variance_decomposition(cholesky: np.ndarray, names: pd.Index) -> pd.DataFrame:
    """Shares of forecast-error variance, from 0 to 1, by step and (response, shock)."""
    variance = (cholesky**2).cumsum(axis=0)
    return _by_step(variance / variance.sum(axis=2, keepdims=True), names)


def inverse_roots(coefficients: np.ndarray) -> pd.DataFrame:
    """The companion matrix's eigenvalues, largest first, with the columns real, imaginary and modulus."""
    size, k = coefficients[1:].shape
    roots = np.linalg.eigvals(np.vstack([coefficients[1:].T, np.eye(size - k, size)]))
    table = pd.DataFrame({"real": roots.real, "imaginary": roots.imag, "modulus": np.abs(roots)})
    return table.sort_values(["modulus", "imaginary"], ascending=False, ignore_index=True)


def _propagate(coefficients: np.ndarray, impact: np.ndarray, steps: int) -> np.ndarray:
    k = impact.shape[-1]
    slopes = np.swapaxes(coefficients[..., 1:, :], -1, -2)
    recent = np.zeros_like(coefficients[..., 1:, :])
    responses = [impact]
    for _ in range(steps - 1):
        recent = np.concatenate([responses[-1], recent[..., :-k, :]], axis=-2)
        responses.append(slopes @ recent)
    return np.stack(responses, axis=-3)


def _by_step(values: np.ndarray, names: pd.Index) -> pd.DataFrame:
    columns = pd.MultiIndex.from_product([names, names], names=["response", "shock"])
    steps = pd.RangeIndex(1, len(values) + 1, name="step")
    return pd.DataFrame(values.reshape(len(values), -1), steps, columns)
