"""Fold's auditor passes a sound kernel, and each of its checks can fail."""

from random import Random

import pytest

import cgolay_hpc as golay
from cgolay_hpc import witness
from cgolay_hpc.chains.drawing import random_pairs
from cgolay_hpc.chains.kit import kit_of
from cgolay_hpc.engines.fold import comparison, kernel
from cgolay_hpc.engines.fold.auditor import FoldAuditor
from cgolay_hpc.engines.fold.plan import FoldPlan
from cgolay_hpc.engines.interface import Residue
from cgolay_hpc.errors import CgolayError
from cgolay_hpc.golay.alphabets import BINARY
from tests.invoking import invoke, objects

AMPLE = 600  # seconds


def spoil(monkeypatch, change):
    sound = kernel.search
    monkeypatch.setattr(kernel, "search", lambda *args, **kwargs: change(sound(*args, **kwargs)))


def lose_pairs(found):
    return found._replace(pairs=found.pairs[:0])


def test_a_run_passes_every_check(tmp_path):
    golay.search(40, binary=True, out=tmp_path)
    report = golay.audit(tmp_path, sample=0.3, seed=1)
    assert (report.passed, report.alphabet) == (True, "binary"), str(report)
    assert min(report.planted, report.compared, report.forms_found, report.units_rechecked) > 0


@pytest.mark.parametrize("length", [1, 2, 34])
def test_the_kernel_alone_passes(length):
    [report] = objects(
        invoke("audit", length, "--binary", "--kernel-only", "--sample=0.1s", "--json")
    )
    assert (report["passed"], report["engine"]) == (True, "fold")


def test_a_length_with_nothing_to_search_is_not_audited():
    options = ("--binary", "--kernel-only", "--sample=0.1s", "--json")
    assert "nothing to search at 7, since" in invoke("audit", 7, *options, status=2).stderr
    mixed = invoke("audit", "7-9", *options)
    assert [report["length"] for report in objects(mixed)] == [8]
    assert "nothing to search at 7, 9" in mixed.stderr


def test_a_kernel_that_never_answers_does_not_pass(monkeypatch):
    def hanging(*_, **__):
        raise kernel.OutOfTime

    monkeypatch.setattr(kernel, "search", hanging)
    [report] = objects(
        invoke("audit", 34, "--binary", "--kernel-only", "--sample=0.1s", "--json", status=1)
    )
    assert [each["check"] for each in report["findings"] if not each["passed"]] == ["kernel"]


@pytest.mark.parametrize("length", [10, 20, 26, 40, 52, 64, 100, 104, 160])
def test_constructed_pairs_are_found(length):
    auditor = FoldAuditor(length)
    for pair in random_pairs(length, 5, Random(1), kit_of(BINARY)):
        assert auditor.find(pair, AMPLE)[:3] == (1, 1, "")


def test_a_kernel_that_loses_pairs_fails_plants_and_forms(monkeypatch):
    auditor, [pair] = FoldAuditor(52), random_pairs(52, 1, Random(1), kit_of(BINARY))
    spoil(monkeypatch, lose_pairs)
    assert "no index gives" in auditor.find(pair, AMPLE).fault
    with pytest.raises(CgolayError, match="0 copies"):
        auditor.plant(Random(1), AMPLE)
    monkeypatch.setattr(kernel, "doubled", lambda *_: pair[None][:0])
    assert "doubling" in auditor.find(pair, AMPLE).fault


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lose_pairs, "other classes"),
        (lambda found: found._replace(supports=found.supports + 8), "supports"),
        (lambda found: found._replace(residue=found.residue + Residue(0, 1)), "checksum"),
    ],
)
def test_the_witness_shows_each_kind_of_difference(monkeypatch, change, fault):
    plan, answer = FoldPlan(40), witness.ask("fold", 40, ())
    assert comparison.compare(plan, range(plan.size), answer).near_misses > 0
    spoil(monkeypatch, change)
    assert fault in comparison.compare(plan, range(plan.size), answer).fault


def test_a_stretch_that_runs_out_of_time_says_so():
    with pytest.raises(TimeoutError):
        FoldAuditor(146).residue(range(10**10), 0.01)
