import numpy as np
import pytest

from cgolay_hpc import kernels
from cgolay_hpc.chains.closure import constructed_classes
from cgolay_hpc.engines.join.solver import solve_partners
from cgolay_hpc.golay.autocorrelation import is_golay
from cgolay_hpc.golay.partners import partners
from cgolay_hpc.golay.sequences import from_symbols, to_symbols
from tests.brute_force import brute_force_pairs
from tests.joining import all_candidates, classes_of, every_sequence, plan_of
from tests.running import PYTHON, cgolay


@pytest.mark.parametrize("length", range(1, 6))
def test_the_solver_lists_the_partners_of_every_short_sequence(length):
    pairs = brute_force_pairs(length)
    pairs = pairs[pairs[:, 1, 0] == 0]
    for a in every_sequence(length)[: 4**4]:
        expected = sorted(pairs[(pairs[:, 0] == a).all(axis=1), 1].tolist())
        assert solve_partners(a).tolist() == expected


@pytest.mark.parametrize("length", [8, 11, 13, 16, 17])
def test_the_solver_agrees_with_plain_backtracking(length):
    members = classes_of(length).reshape(-1, length)[:34]
    for a in np.concatenate((members, all_candidates(plan_of(length))[:30])):
        expected = partners(a)
        assert np.array_equal(solve_partners(a), expected[expected[:, 0] == 0])


@pytest.mark.parametrize("length", [20, 22, 24, 26, 32])
def test_the_solver_lists_the_partners_of_long_members(length, instruction_set):
    pairs = constructed_classes(length)
    for a, b in pairs[:: len(pairs) // 6 + 1]:
        found = solve_partners(a)
        assert b.tolist() in found.tolist()
        assert is_golay(np.stack(np.broadcast_arrays(a, found), axis=1)).all()
        assert len(found) == kernels.load("join").count_partners(a[None].copy())[0]


def test_the_papers_example():
    assert list(map(to_symbols, solve_partners(from_symbols("++-")))) == ["+i+", "+j+"]


INTERRUPTED = """
import os, signal
from cgolay_hpc import kernels
from cgolay_hpc.engines.join import solver
from cgolay_hpc.golay.sequences import from_symbols

kernel = kernels.load("join")
plain = kernel.Propagator

class Interrupting(plain):
    def decide(self):
        if kernel.Propagator is not plain:
            kernel.Propagator = plain
            os.kill(os.getpid(), signal.SIGINT)
        return 0

kernel.Propagator = Interrupting
a = from_symbols("+++-++-++++---+-")
try:
    while True:
        solver.solve_partners(a)
except KeyboardInterrupt:
    print(len(solver.solve_partners(a)))
"""


def test_ctrl_c_during_a_solve_is_an_ordinary_interrupt():
    ended = cgolay(INTERRUPTED, program=PYTHON)
    assert int(ended.stdout) == len(partners(from_symbols("+++-++-++++---+-"))) // 4 > 0
