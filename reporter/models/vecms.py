"""Samuels' error-correction models of a measure of banks' health and the composites."""

from functools import partial

import pandas as pd

from reporter.definition.models import VecmSettings
from reporter.econometrics.vecm import fit_vecm
from reporter.models.feed import Feed, Job


def plan(settings: VecmSettings, feed: Feed, place: str) -> Job:
    composites = [feed.index(name) for name in settings.composites]
    first = max(composite.index[0] for composite in composites)
    health = feed.series(settings.formula, place, "Q", first).rename(settings.label)
    data = pd.concat([health, *composites], axis=1)
    return partial(fit_vecm, data, settings.rank, settings.lagged_differences)
