"""Whether an indicator leads real activity: the checks of Gordon's (2015) Appendix 3.

Series are quarterly, with a PeriodIndex, and are labelled by their names.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from reporter.econometrics.least_squares import LEVEL, NotComputed, Statistic, on_calendar
from reporter.econometrics.ols import OlsFit, fit_ols, lag_label
from reporter.econometrics.unit_roots import adf_p_value
from reporter.econometrics.var import Granger, granger_tests, lag_table, schwarz_lags
from reporter.toolkit.terms import term

TURN_QUARTERS = 4


@dataclass(frozen=True)
class LeadLag:
    """Activity on its own lags and the indicator's, after differencing whichever has a unit root.

    `joint_test` asks whether the indicator's lags are all 0, and `direction` whether `coefficient_sum` is.
    `leads` (indicator to activity) and `follows` (the reverse) come from a VAR with `var_lags` lags.
    """

    activity_differenced: bool
    indicator_differenced: bool
    own_lags: int
    indicator_lags: int
    fit: OlsFit
    joint_test: Statistic | NotComputed
    coefficient_sum: float
    var_lags: int
    leads: Granger
    follows: Granger
    direction: Statistic


def turning_points(level: pd.Series) -> pd.Series:
    """+1 for each upturn and -1 for each downturn, indexed by the first quarter of the new direction.

    A turn is a change in the direction of the two-quarter moving average that lasts four quarters or more.
    A flat quarter keeps the direction before it. No turn is dated across a missing value.
    """
    level = on_calendar(level.to_frame()).iloc[:, 0]
    turns, direction, start = {}, 0.0, None
    # The moving average's change is half the change over two quarters.
    for period, sign in np.sign(level.diff(2).where(level.shift().notna())).items():
        if np.isnan(sign):
            direction, start = 0.0, None
        elif sign not in (0, direction):
            direction, start = sign, period if direction else None
        if start is not None and period == start + (TURN_QUARTERS - 1):
            turns[start] = int(direction)
    index = pd.PeriodIndex(list(turns), freq=level.index.freq)
    return pd.Series(list(turns.values()), index=index, dtype=int, name=level.name)


def growth_after_shifts(
    shift: pd.Series, growth: pd.Series, horizons: Sequence[int] = (1, 2, 4)
) -> pd.DataFrame:
    """Mean growth in the single quarter that comes each horizon after a shift above 1, and below -1.

    There is a row for each horizon, with the columns after_above, above_count, after_below, below_count and
    difference (below less above). A count is of quarters whose outcome is known; a mean of none is NaN.
    """
    rows = []
    for horizon in horizons:
        later = growth.reindex(shift.index + horizon).set_axis(shift.index).astype(float)
        above, below = later[shift > 1], later[shift < -1]
        rows.append([above.mean(), above.count(), below.mean(), below.count(), below.mean() - above.mean()])
    columns = ["after_above", "above_count", "after_below", "below_count", "difference"]
    return pd.DataFrame(rows, pd.Index(horizons, name="quarters"), columns)


def lead_lag(activity: pd.Series, indicator: pd.Series, max_lags: int = 4) -> LeadLag:
    """The lead-lag regression and Granger tests. No lag reaches across a missing value.

    Schwarz picks activity's own lags. The indicator gets `max_lags`, or as many as a short sample allows:
    choosing them by fit would favour finding a lead.
    """
    y, z = str(activity.name or "Activity"), str(indicator.name or term("labels.indicator"))
    data = on_calendar(pd.concat([activity, indicator], axis=1).set_axis([y, z], axis=1))
    differenced = {name: adf_p_value(data[name]) >= LEVEL for name in (y, z)}
    data = pd.DataFrame({name: data[name].diff() if differenced[name] else data[name] for name in (y, z)})

    table = lag_table(data, max_lags)
    indicator_lags, var_lags = int(table.index[-1]), schwarz_lags(table)
    own_lags = schwarz_lags(lag_table(data[[y]], indicator_lags))
    terms = {
        lag_label(name, lag): data[name].shift(lag)
        for name, lags in ((y, own_lags), (z, indicator_lags))
        for lag in range(1, lags + 1)
    }
    fit, tested = fit_ols(data[y], pd.DataFrame(terms)), list(terms)[own_lags:]
    granger = granger_tests(data, var_lags)
    return LeadLag(
        activity_differenced=differenced[y],
        indicator_differenced=differenced[z],
        own_lags=own_lags,
        indicator_lags=indicator_lags,
        fit=fit,
        joint_test=fit.joint_test(tested),
        coefficient_sum=float(fit.coefficients.loc[tested, "estimate"].sum()),
        var_lags=var_lags,
        leads=granger[z, y],
        follows=granger[y, z],
        direction=fit.sum_test(tested),
    )
