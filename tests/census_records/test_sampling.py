import shutil
from random import Random
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from cgolay_hpc import witness
from cgolay_hpc.census_records import coverage, records, residues, sampling
from cgolay_hpc.census_records.__main__ import sample
from cgolay_hpc.engines.lift import cuts, kernel
from cgolay_hpc.engines.lift.auditor import LiftAuditor
from cgolay_hpc.golay.alphabets import BINARY
from tests.store.released import STORED_2


@pytest.fixture
def record_file(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "DATA", tmp_path)
    monkeypatch.setattr(sampling, "_FRUITLESS_DRAWS", 3)
    records.path_of(12).parent.mkdir()
    shutil.copy(STORED_2 / "census-12.residues", residues.path_of(12))
    return shutil.copy(STORED_2 / "census-12.txt", records.path_of(12))


def run(*words, status=0):
    outcome = CliRunner().invoke(sample, ["12", "--seed=1", *words], catch_exceptions=False)
    assert outcome.exit_code == status, outcome.output
    return outcome


def test_a_sample_is_recorded_once_and_as_a_part(record_file):
    run("--contributor", "somebody")
    record = records.read_record(12)
    part = record.searches[-1]
    assert (part.share, part.contributors, len(record.confirmations)) == (1, ("somebody",), 2)
    assert coverage.summary(record) == f"join, lift, witness 100% and {len(part.pieces)} pieces"
    run()
    assert records.read_record(12) == record


@pytest.mark.parametrize(
    ("arguments", "spoil", "message"),
    [
        (2, lambda answer: answer._replace(residue=(1, 1)), "is recorded with"),
        (2, lambda answer: answer._replace(pairs=answer.pairs[:0]), "did not give the class"),
        (2, lambda answer: answer._replace(pairs=answer.pairs & 1), "lacks the class"),
        (9, lambda answer: answer._replace(residue=(1, 1)), "on the piece"),
        (9, lambda answer: answer._replace(pairs=records.read_pairs(12)), "on the piece"),
    ],
)
def test_a_disagreement_is_named_and_not_recorded(
    record_file, monkeypatch, arguments, spoil, message
):
    sound, before = witness.ask, record_file.read_bytes()

    def ask(engine, length, numbers, seconds):
        answer = sound(engine, length, numbers, seconds)
        return spoil(answer) if len(numbers) == arguments else answer

    monkeypatch.setattr(witness, "ask", ask)
    assert message in run(status=1).stderr
    assert record_file.read_bytes() == before


def test_a_sample_that_compared_nothing_fails(record_file, monkeypatch):
    monkeypatch.setattr(witness, "ask", lambda *_: None)
    assert "give it longer" in run(status=1).stderr


@pytest.mark.parametrize(("minutes", "least_share"), [(1, 0), (10, 0), (20, 0.3)])
def test_a_witness_far_slower_than_foreseen_still_covers_stretches(minutes, least_share):
    """A simulated witness takes eight minutes for most stretches, and the cheapest misleads."""
    stretches, pairs = residues.read_stretches(136, BINARY), records.read_pairs(136, BINARY)
    by_start = {stretch.indices.start: stretch for stretch in stretches}

    def ask(numbers, seconds):
        stretch = by_start[numbers[0]]
        needed = (250 if stretch.seconds > 0.1 else 5) * stretch.seconds
        program.spent += min(needed, seconds)
        answer = SimpleNamespace(residue=stretch.residue, pairs=pairs, seconds=needed)
        return answer if needed <= seconds else None

    program, seconds = SimpleNamespace(ask=ask, spent=0), 60 * minutes
    order, auditor = Random(1).sample(stretches, len(stretches)), residues.auditor_of(136, BINARY)
    covered = sampling._compare_stretches(program, auditor, pairs, order, seconds)
    assert 250 * sum(stretch.seconds for stretch in covered) > least_share * seconds
    assert program.spent <= seconds


@pytest.mark.parametrize("length", [1, 2, 8, 13])
def test_the_kept_forms_of_a_class_have_its_index(length):
    pairs = records.read_pairs(length)[:6]
    for pair, u in zip(pairs, LiftAuditor(length).index_of(pairs).tolist(), strict=True):
        assert {form.u for form in cuts.kept_forms(pair)} == {u}


@pytest.mark.slow
def test_the_witness_repeats_a_piece_of_a_large_case():
    _, piece, *_ = LiftAuditor(48).pieces(Random(1))
    assert len(kernel.step3(48, cuts.Case(*piece.numbers[:3]))) > 40
    assert piece.residue.count > 0
    assert witness.ask("lift", 48, piece.numbers).residue == piece.residue
