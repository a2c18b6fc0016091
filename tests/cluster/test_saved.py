"""The unfinished searches in jobs/saved, which a change of the plan would make worthless."""

import pytest

from cgolay_hpc.census_records import records
from cgolay_hpc.golay.alphabets import ALPHABETS, BINARY
from tests.invoking import invoke, objects
from tests.running import ROOT


@pytest.mark.parametrize("folder", sorted(ROOT.glob("jobs/saved/*")), ids=lambda path: path.name)
def test_saved_work_is_of_an_open_length_and_lacks_nothing_but_units(folder):
    [report] = objects(invoke("audit", folder, "--sample=3s", "--seed=1", "--json", status=1))
    length, alphabet = report["length"], ALPHABETS[report["alphabet"]]
    assert folder.name == (f"binary-{length}" if alphabet == BINARY else str(length))
    assert length not in records.searched_lengths(alphabet)
    assert [each["check"] for each in report["findings"] if not each["passed"]] == ["coverage"]
    assert report["units_rechecked"] > 0
