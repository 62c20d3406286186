"""Made-up economies in which the effect of stress on growth is known."""

import numpy as np

from reporter.models.catalogue import MODELS
from reporter.outputs import summary
from tests.econometrics.support import autoregression, dated, markov_chain

BY_ID = {each.id: each for each in MODELS}


def economy(sign, freq="M", n=180, seed=11):
    """Growth moves by 8 times `sign` for each unit of last period's stress."""
    rng = np.random.default_rng(seed)
    stress = dated(0.4 + 0.08 * autoregression(rng, n, 0.6), freq).rename("Stress")
    growth = 8 * sign * (stress.shift(fill_value=0.4) - 0.4) + 0.3 * rng.standard_normal(n)
    return growth.rename("Growth"), stress


def two_regimes(sign, gap, n=300, seed=0):
    """In the rougher regime, stress is higher by `gap` and has an effect."""
    rng = np.random.default_rng(seed)
    rough = markov_chain(rng, n, 0.97, 0.95)
    own = dated(0.08 * autoregression(rng, n, 0.5))
    shocks = rng.standard_normal(n)
    growth = np.where(rough, 8 * sign * own.shift(fill_value=0) + shocks - 2, 0.3 * shocks)
    return dated(growth).rename("Growth"), (0.3 + gap * rough + own).rename("Stress")


def effect(name, result):
    return BY_ID[name].effect(result)


def finding(name, result):
    """As results.json gives it."""
    return summary._model(BY_ID[name], result).finding
