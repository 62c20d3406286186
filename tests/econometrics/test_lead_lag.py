import numpy as np
import pandas as pd
import pytest

from reporter.econometrics.lead_lag import growth_after_shifts, lead_lag, turning_points
from reporter.errors import NotEstimated
from tests.econometrics.support import autoregression, dated, measured

pytestmark = pytest.mark.filterwarnings("error")


def test_hand_worked_turning_points():
    # The moving average rises to 2001Q1, falls for five quarters, rises for five, then falls for three.
    level = dated([0, 2, 4, 6, 8, 5, 3, 1, 0, -1, 2, 4, 6, 8, 9, 5, 4, 3], "Q")
    assert turning_points(level).to_dict() == {pd.Period("2001Q2"): -1, pd.Period("2002Q3"): 1}
    assert turning_points(level.drop(pd.Period("2001Q3"))).to_dict() == {pd.Period("2002Q3"): 1}
    assert turning_points(dated([0, 1, 2, 3, 3, 3, 4, 5, 6, 7, 8], "Q")).empty


def test_hand_worked_growth_after_shifts():
    table = growth_after_shifts(dated([1.2, 1.0, -1.1, 1.3, np.nan], "Q"), dated([0, 1, 2, 3, 4, 5], "Q"))
    expected = [[2.5, 2, 3, 1, 0.5], [3.5, 2, 4, 1, 0.5], [4, 1, np.nan, 0, np.nan]]
    np.testing.assert_allclose(table.loc[[1, 2, 4]], expected)


def test_a_planted_lead_is_found_in_the_right_direction():
    rng = np.random.default_rng(0)
    changes = dated(autoregression(rng, 200, [[0.4, -0.7], [0, 0.3]]), "Q")
    result = lead_lag((1 + changes["a"]).cumsum().rename("Credit"), changes["b"].cumsum().rename("Ratio"))
    assert result.activity_differenced and result.indicator_differenced
    assert result.joint_test.rejects and result.leads.f.rejects and not result.follows.f.rejects
    assert (result.leads.cause, result.indicator_lags, result.var_lags) == ("Ratio", 4, 1)
    assert result.fit.coefficients.loc["Ratio (lag 1)", "estimate"] == pytest.approx(-0.7, abs=0.15)
    assert result.coefficient_sum < 0
    assert not lead_lag(changes["a"], changes["b"]).activity_differenced


def test_the_joint_test_holds_its_size():
    rng = np.random.default_rng(1)
    samples = (dated(autoregression(rng, 40, [[0.3, 0], [0, 0.9]]), "Q") for _ in range(80))
    size = np.mean([lead_lag(data["a"], data["b"]).joint_test.rejects for data in samples])
    assert measured("Lead-lag size, 40", size) < 0.1


def test_a_short_sample_takes_fewer_lags_or_is_not_estimated():
    data = dated(np.random.default_rng(2).standard_normal((18, 2)), "Q")
    assert lead_lag(data["a"], data["b"]).indicator_lags == 2
    with pytest.raises(NotEstimated, match="at least 13"):
        lead_lag(data["a"][:12], data["b"])
