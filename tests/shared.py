"""Real data that may not be committed lives beside the checkout."""

from pathlib import Path

import pytest

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
SHARED_CASES = SHARED_DATA.parent / "cases"

needs_shared_data = pytest.mark.skipif(
    not SHARED_DATA.is_dir(), reason="needs the real data in ../shared/data, which may not be committed"
)

needs_cases = pytest.mark.skipif(not SHARED_CASES.is_dir(), reason="needs the folders in ../shared/cases")
