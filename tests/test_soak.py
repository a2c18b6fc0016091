import pytest

from tests.fixtures import namespaces  # noqa: F401
from tests.soak import SEARCHES, soak


@pytest.mark.slow
@pytest.mark.usefixtures("namespaces")
def test_a_short_soak():
    faults, outcomes = soak(seed=1, faults=20, searches=SEARCHES[:2])
    assert faults.total() >= 20
    assert any("right classes" in outcome for outcome in outcomes)
