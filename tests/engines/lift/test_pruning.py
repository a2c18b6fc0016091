"""Cases in which low-rank equations prune nearly all of a walk, and leave it small leaves.

At length 54 these are the cases of 33 dimensions or more. Most share a factor of degree 9 with
z^54 + 1, and then nine equations hold only 18 linear forms.
"""

import random
from functools import cache

from cgolay_hpc.engines.interface import Residue
from cgolay_hpc.engines.lift import cuts, kernel, planting
from cgolay_hpc.engines.lift.bits import Case, u_values
from cgolay_hpc.engines.lift.kernel import Path
from cgolay_hpc.engines.lift.plan import LargeCase
from tests.lifting import plan_of, random_point

LENGTH, DIMENSION = 54, 33
PIECE_DIMENSION = 23  # too few for the kernel to look for low-rank equations


@cache
def cases():
    rows = kernel.sized_cases(LENGTH, random.Random(0).choices(u_values(LENGTH), k=10_000))
    return [Case(d, u, r) for d, u, r, dimension in rows.tolist() if d and dimension == DIMENSION]


def test_plants_come_out_of_leaves_that_were_shrunk_to_keep_the_pruning(instruction_set):
    rng, solved = random.Random(instruction_set), []
    for case in cases()[:20]:
        base, *directions = kernel.step3(LENGTH, case)
        bits = random_point(rng, base, directions) ^ planting.random_bits(LENGTH, rng, "w")
        bits = cuts.made_kept(LENGTH, bits)
        [trail] = planting.plant(plan_of(LENGTH), bits, spare=DIMENSION).trails
        if Path.LOW_RANK in trail.paths and Path.ABANDONED_WALK not in trail.paths:
            solved.append(trail.solved)
    # 14 coordinates are left, of which a leaf guesses 9.
    assert solved.count(5) > 10


def test_a_pruned_walk_has_the_near_misses_of_the_pieces_of_its_case(instruction_set):
    total = Residue()
    for case in cases()[:3]:
        divided = LargeCase(LENGTH, case, DIMENSION - PIECE_DIMENSION)
        pieces = (kernel.search(LENGTH, divided.unit(k)).residue for k in range(divided.units))
        whole = kernel.search(LENGTH, LargeCase(LENGTH, case, 0).unit(0)).residue
        assert sum(pieces, Residue()) == whole
        total += whole
    assert total.count > 100
