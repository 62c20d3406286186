"""The stress indices against those that others publish."""

import pytest

from tests.shared import needs_shared_data
from tests.validation import indices

pytestmark = needs_shared_data


def test_the_aggregation_reproduces_the_ecb_authors_index_for_27_countries():
    errors = indices.clifs_errors()
    assert len(errors) == 27
    assert (errors < 1e-6).all()


@pytest.mark.parametrize(("change", "indicators"), [(str, 13), (indices.thin, 8)], ids=["rich", "thin"])
def test_with_daily_us_indicators_both_indices_track_the_official_ones(change, indicators):
    found = indices.stress_indices(change(indices.real_definition("united-states-rich")), "2021Q4")
    assert found.jfsi.inputs.shape == found.ciss.inputs.shape == (22 * 12, indicators)
    assert indices.correlation(found.jfsi.index, indices.kansas_city()) >= 0.90
    assert indices.correlation(found.ciss.index, indices.ecb()) >= 0.90
