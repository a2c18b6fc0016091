"""Gives the witness a sample of a length that is too long for it, and records what it covered."""

import os
import time
from collections.abc import Iterable, Sequence
from random import Random

import numpy as np

from cgolay_hpc import witness
from cgolay_hpc.census_records import agreement, coverage, records, residues, searches
from cgolay_hpc.census_records.records import Record
from cgolay_hpc.census_records.residues import Stretch
from cgolay_hpc.census_records.searches import RecordedSearch
from cgolay_hpc.driver import provenance
from cgolay_hpc.engines.auditor import Auditor
from cgolay_hpc.engines.interface import Residue
from cgolay_hpc.errors import CgolayError
from cgolay_hpc.golay import equivalence
from cgolay_hpc.golay.alphabets import Alphabet
from cgolay_hpc.golay.sequences import Exponents

_SHARE_OF_PIECES = 1 / 3
# A stretch that is slower than foreseen must not use up the sample. It gets this share of it, or
# this multiple of its foreseen time if that is more.
_SHARE_OF_A_STRETCH, _MARGIN = 1 / 4, 2
_SECONDS_A_PIECE = 10
_MOST_SLOWDOWN = 4
_FRUITLESS_DRAWS = 20  # After so many in a row, the length is taken to have no further piece.
_FIRST_RATIO = 30  # The witness's time over the recorded time, until a stretch has measured it.


class _Witness:
    """Runs the witness on one length, and adds up its processor time."""

    def __init__(self, length: int, alphabet: Alphabet) -> None:
        self._engine, self._length = residues.recorded_engine(alphabet).name, length
        self._elapsed = self.spent = 0.0

    def ask(self, numbers: Iterable[int], seconds: float) -> witness.Answer | None:
        """The witness's limit is by the clock, so on a busy machine it is made that much longer."""
        slowdown = min(self._elapsed / self.spent, _MOST_SLOWDOWN) if self.spent else 1.0
        began, before = time.monotonic(), _seconds_of_children()
        answer = witness.ask(self._engine, self._length, numbers, seconds * max(1.0, slowdown))
        self._elapsed += time.monotonic() - began
        self.spent += _seconds_of_children() - before
        return answer


def _seconds_of_children() -> float:
    times = os.times()
    return times.children_user + times.children_system


def sample(
    length: int, alphabet: Alphabet, minutes: float, seed: int, contributors: Sequence[str] = ()
) -> Record:
    """Compare pieces and then stretches for that much processor time, and record them."""
    pairs, commit = records.read_pairs(length, alphabet), provenance.commit()
    stretches = residues.read_stretches(length, alphabet)
    auditor, program = residues.auditor_of(length, alphabet), _Witness(length, alphabet)
    seconds, name = 60 * minutes, f"{length} {seed}"
    pieces = _compare_pieces(program, auditor, Random(name), seconds * _SHARE_OF_PIECES)
    shuffled = Random(name).sample(stretches, len(stretches))
    covered = _compare_stretches(program, auditor, pairs, shuffled, seconds)
    if not (pieces or any(stretch.residue.count for stretch in covered)):
        raise CgolayError(f"the witness compared no near miss at length {length}; give it longer")
    search = RecordedSearch(
        residues.witness_engine(alphabet).name,
        f"python -m cgolay_hpc.census_records sample {length} --alphabet {alphabet.name} "
        f"--minutes {minutes:g} --seed {seed}",
        commit or "unknown",
        round(program.spent, 3),
        provenance.processor(),
        contributors=tuple(contributors),
        pieces=tuple(pieces),
        jobs=(f"seed {seed}",),
    )
    search = coverage.as_part(search, covered, stretches)
    record = records.read_record(length, alphabet)  # It may have gained a search meanwhile.
    if not searches.is_recorded(search, record.searches):
        record = record._replace(searches=(*record.searches, search))
        records.write_record(record, pairs)
    return record


def _compare_pieces(program: _Witness, auditor: Auditor, rng: Random, seconds: float) -> list[str]:
    """A piece has no recorded residue, so the witness is compared with the engine's kernel."""
    compared: list[str] = []
    fruitless = 0
    while program.spent < seconds and fruitless < _FRUITLESS_DRAWS:
        fruitless += 1
        for piece in auditor.pieces(rng):
            name = " ".join(map(str, piece.numbers))
            if name in compared or program.spent >= seconds:
                break
            if answer := program.ask(piece.numbers, min(_SECONDS_A_PIECE, seconds / 2)):
                ours, theirs = equivalence.classes(piece.pairs), equivalence.classes(answer.pairs)
                if answer.residue != piece.residue or not np.array_equal(ours, theirs):
                    raise CgolayError(
                        f"the witness and the kernel disagree at length {auditor.length}, on the "
                        f"piece {name}: they have {Residue(*answer.residue)} and {piece.residue}, "
                        f"with {len(theirs):,} and {len(ours):,} classes. Nothing of this is "
                        "recorded"
                    )
                compared.append(name)
                fruitless = 0
                break
    return compared


def _compare_stretches(
    program: _Witness, auditor: Auditor, pairs: Exponents, order: Sequence[Stretch], seconds: float
) -> list[Stretch]:
    """Go through the stretches in order, passing over those that would not end in time."""
    covered: list[Stretch] = []
    measured, recorded = _FIRST_RATIO / 100, 1 / 100
    cheapest = min(order, key=lambda stretch: (not stretch.residue.count, stretch.seconds))
    # The cheapest comes first and is always tried, so that a short sample has something too.
    for stretch in (cheapest, *(each for each in order if each != cheapest)):
        limit, foreseen = seconds - program.spent, stretch.seconds * measured / recorded
        if stretch != cheapest:
            if foreseen >= limit:
                continue
            limit = min(limit, max(seconds * _SHARE_OF_A_STRETCH, _MARGIN * foreseen))
        if answer := program.ask((stretch.indices.start, stretch.indices.stop), limit):
            agreement.compare_residue("the witness", auditor, [stretch], Residue(*answer.residue))
            agreement.compare_classes("the witness", auditor, pairs, [stretch], answer.pairs)
            covered.append(stretch)
        # A stretch that ran out of time took at least its limit, which corrects the ratio too.
        measured += answer.seconds if answer else limit
        recorded += stretch.seconds
    return covered
