"""Stage 2 of the paper: a programmatic SAT solver lists the partners of a candidate.

Variable 2k + 1 says that b_k is imaginary, and variable 2k + 2 that it is -1 or -i.
The propagator, kernels/join/propagator.hpp, is native because it is called at every assignment.
"""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from pysat.solvers import Cadical195

from cgolay_hpc import kernels
from cgolay_hpc.errors import CgolayError
from cgolay_hpc.golay.sequences import Exponents

Result = TypeVar("Result")


def off_main_thread(work: Callable[[], Result]) -> Result:
    """On the main thread python-sat answers Ctrl-C with a long jump, which crashes a propagator."""
    if threading.current_thread() is not threading.main_thread():
        return work()
    with ThreadPoolExecutor(max_workers=1) as pool:
        return pool.submit(work).result()


def solve_partners(candidate: Exponents) -> Exponents:
    """Every B with b0 = 1 that makes a pair with the candidate, sorted."""
    return off_main_thread(lambda: _solve(candidate))


def _solve(candidate: Exponents) -> Exponents:
    """The solver lives and dies on one thread: deleted during a solve, it aborts the process."""
    conditions = kernels.load("join").Propagator(candidate)
    with Cadical195(bootstrap_with=_clauses(candidate)) as solver:
        solver.connect_propagator(conditions)
        for variable in range(1, 2 * len(candidate) + 1):
            solver.observe(variable)
        # The propagator records each partner and then forbids it, so one call lists them all.
        if solver.solve():
            raise CgolayError("the SAT solver stopped before it had listed every partner")
    return np.asarray(conditions.partners()).reshape(-1, len(candidate))


def _clauses(candidate: Exponents) -> list[list[int]]:
    """b0 = 1, and an even number of a_k, a_k', b_k, b_k' are real, where k' = n - 1 - k."""
    a, last = candidate.tolist(), len(candidate) - 1
    clauses = [[-1], [-2]]
    for k in range(len(a) // 2):
        low, high = 2 * k + 1, 2 * (last - k) + 1
        if (a[k] + a[last - k]) % 2 == 0:
            high = -high
        clauses += [[low, high], [-low, -high]]
    return clauses
