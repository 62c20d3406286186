"""Samuels' error-correction models of a measure of banks' health and the composites."""

from collections.abc import Callable
from functools import partial

import pandas as pd

from reporter.definition.models import VecmSettings
from reporter.econometrics.least_squares import latest_run, on_calendar
from reporter.econometrics.vecm import Vecm, fit_levels
from reporter.models.feed import Feed, without


def plan(settings: VecmSettings, feed: Feed, place: str) -> Callable[[], Vecm]:
    composites = [feed.index(name) for name in settings.composites]
    first = max(composite.index[0] for composite in composites)
    health = feed.series(settings.formula, place, "Q", first).rename(settings.label)
    data = on_calendar(without(latest_run(pd.concat([health, *composites], axis=1)), feed.excluded))
    return partial(fit_levels, data, settings.rank, settings.lagged_differences)
