"""Conditional volatility: GARCH(1,1), or an exponentially weighted average where that fails."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
from arch.univariate import GARCH, ConstantMean

EWMA_DECAY = 0.94
_FEWEST_FOR_GARCH = 24
_SMALLEST_RESPONSE = 1e-3
"""A fit that ignores shocks gives a flat or merely drifting sd, which standardising would blow up."""


@dataclass(frozen=True)
class Volatility:
    """`sd` is in the units of the changes. It is the EWMA unless GARCH `converged` on a usable fit."""

    sd: pd.Series
    converged: bool


def conditional_volatility(changes: pd.Series, updated: bool = False) -> Volatility:
    """The sd of each period's change given the earlier ones. `changes` has no missing values.

    An `updated` sd takes in the period's own change too, and so is the forecast for the period after.
    """
    values = changes.to_numpy(dtype=float)
    if len(values) < 2 or np.ptp(values) == 0:
        return Volatility(changes * 0.0, converged=False)
    if len(values) >= _FEWEST_FOR_GARCH:
        # Fitting at unit variance makes the result independent of the data's units.
        scale = values.std(ddof=1)
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            model = ConstantMean(values / scale, volatility=GARCH(1, 0, 1), rescale=False)
            fit = model.fit(disp="off", show_warning=False)
        responds = fit.params["alpha[1]"] >= _SMALLEST_RESPONSE
        if fit.convergence_flag == 0 and responds and np.isfinite(fit.conditional_volatility).all():
            sd = fit.conditional_volatility
            if updated:
                _, omega, alpha, beta = fit.params
                sd = np.sqrt(omega + alpha * fit.resid**2 + beta * sd**2)
            return Volatility(pd.Series(sd * scale, changes.index), converged=True)
    sd = ewma_volatility(changes)
    if updated:
        sd = np.sqrt(EWMA_DECAY * sd**2 + (1 - EWMA_DECAY) * (changes - changes.mean()) ** 2)
    return Volatility(sd, converged=False)


def ewma_volatility(changes: pd.Series) -> pd.Series:
    """Starts at the sample variance and, like GARCH, responds to a shock in the period after it."""
    surprises = ((changes - changes.mean()) ** 2).shift(fill_value=changes.var())
    return np.sqrt(surprises.ewm(alpha=1 - EWMA_DECAY, adjust=False).mean())
