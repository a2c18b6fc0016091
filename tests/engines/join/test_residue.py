from collections import Counter

import numpy as np
import pytest

from cgolay_hpc.engines.join import JoinEngine, plan
from cgolay_hpc.engines.join.residue import residue
from tests.joining import all_candidates, plan_of


def split_mix_64(seed):
    word = (seed + 0x9E3779B97F4A7C15) % 2**64
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
    return word ^ word >> 31


def total(search):
    tallies = Counter()
    for unit in range(search.units):
        tallies.update(search.run(unit).tallies)
    return dict(tallies)


@pytest.mark.parametrize("length", [1, 13, 32])
def test_the_checksum_is_the_documented_one(length):
    assert split_mix_64(0) == 0xE220A8397B1DCDAF
    candidates = np.random.default_rng(length).integers(0, 4, (500, length), dtype=np.uint8)
    seeds = [sum(entry << 2 * k for k, entry in enumerate(a)) for a in candidates.tolist()]
    checksum = sum(split_mix_64(seed) >> 40 for seed in seeds)
    assert residue(candidates) == {"candidates": 500, "checksum": checksum}
    assert residue(candidates[:0]) == {"candidates": 0, "checksum": 0}


@pytest.mark.parametrize(
    ("length", "paper", "candidates", "checksum"),
    [(17, False, 1006, 8709374915), (19, False, 1727, 14382317156), (11, True, 99, 849874331)],
)
def test_version_1_of_the_residue_stays_what_run_folders_hold(
    length, paper, candidates, checksum, instruction_set
):
    assert JoinEngine.residue_version == 1
    assert total(plan_of(length, paper)) == {"candidates": candidates, "checksum": checksum}


def test_the_total_does_not_depend_on_the_units(monkeypatch):
    usual = plan_of(17)
    monkeypatch.setattr(plan, "_FEWEST_UNITS", 5)
    coarse = plan_of(17)
    assert coarse.units < usual.units
    assert total(coarse) == total(usual) == residue(all_candidates(usual))
