"""`make mutants` is too slow for CI, so this keeps its faults from falling behind the code."""

from pathlib import Path

from tests.mutants.faults import FAULTS

ROOT = Path(__file__).parents[2]


def test_each_fault_has_one_place_in_the_code_and_tests_that_exist():
    for fault in FAULTS:
        for edit in fault.edits:
            assert (ROOT / "cgolay_hpc" / edit.path).read_text().count(edit.old) == 1, fault.name
        assert all((ROOT / tests.partition("::")[0]).exists() for tests in fault.tests.split())
