"""The released lift kernel on single cases, divided as the released plan divided them."""

import json
import os
import signal
import subprocess
from functools import cache

import numpy as np

from cgolay_hpc import kernels
from cgolay_hpc.engines.lift.sampling import scattered, seconds_of
from tests.benchmarks.native import library
from tests.benchmarks.released import CACHE, released_python, released_source

PLANS = """
import json
from cgolay_hpc.engines.lift.plan import LiftPlan
plans = map(LiftPlan, range(1, 65))
print(json.dumps([(p.grain, p.unit(0).share_bits, p.unit(p.units - 1).share_bits) for p in plans]))
"""


@cache
def plans():
    plans = subprocess.check_output([released_python(), "-I", "-c", PLANS])
    return dict(enumerate(json.loads(plans), 1))


def limited(limit, work):
    """The seconds that `work` returns, in a child; None if it needs more than `limit` of them."""
    reader, writer = os.pipe()
    if (child := os.fork()) == 0:
        try:
            signal.setitimer(signal.ITIMER_PROF, limit)
            os.write(writer, repr(work()).encode())
        finally:
            os._exit(0)
    os.close(writer)
    with os.fdopen(reader) as pipe:
        answer = pipe.read()
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if status == -signal.SIGPROF:
        return None
    assert answer, f"the child ended with status {status}"
    return float(answer)


class ReleasedLift:
    def __init__(self, length):
        self.length, headers = length, released_source() / "cgolay_hpc/kernels"
        self._library = library("released_cases.cpp", kernels.instruction_set(), headers, CACHE)
        grain, self._zero_bits, self.part_bits = plans()[length]
        self._grain = np.array(grain, np.intc)
        self.most_undivided = grain[0]
        """A case of no more dimensions went to one part."""
        self._call_seconds = 0
        self._call_seconds = min(self.cases([]) for _ in range(5))

    def survey(self, u_values):
        """The seconds of steps 2 and 3 in one part, and the number of cases that they leave."""
        u, left = np.array(u_values, np.uint32), []
        seconds = seconds_of(
            lambda: left.append(self._library.survey(self.length, len(u), u.ctypes))
        )
        return seconds, left[0]

    def count_pairs(self, cases, part=0, bits=0):
        rows = np.array(cases, np.uint32)
        arguments = (self.length, self._grain.ctypes, rows.ctypes, len(rows), part, bits)
        return self._library.search_cases(*arguments)

    def cases(self, cases, part=0, bits=0):
        rows = np.array(cases, np.uint32)
        return max(seconds_of(self.count_pairs, rows, part, bits) - self._call_seconds, 0)

    def divided_case(self, case, enough, limit, rng):
        """The seconds of all the parts of a case, from as many as fit in `enough`.

        Also whether a part was stopped at `limit`, so that this is less than the truth.
        """
        bits = self.part_bits if case[1] else self._zero_bits
        order = scattered(1 << bits, rng)

        def some_parts():
            spent = parts = 0
            while parts < 1 << bits and spent < enough:
                signal.setitimer(signal.ITIMER_PROF, limit)
                spent, parts = spent + self.cases([case], next(order), bits), parts + 1
            return spent * (1 << bits) / parts

        seconds = limited(limit, some_parts)
        return (limit, True) if seconds is None else (seconds, False)
