"""The join against the released one, the reference join, and the rate at which rows can be read."""

import os
import subprocess
import sys
import time
from pathlib import Path
from unittest import mock

import numpy as np

from cgolay_hpc import kernels
from cgolay_hpc.engines.join.solver import off_main_thread
from tests.benchmarks.released import released_python
from tests.joining import lists_of, plan_of

RELEASED_LENGTHS = (24, 26)
WHOLE_LENGTH = 20
SAMPLED_LENGTH = 26
SAMPLED_UNITS = 8
THINNING = 40  # the reference takes one run of even halves in this many
REPEATS = 3


def timed(work, *arguments, **options):
    start = time.thread_time()
    result = work(*arguments, **options)
    return time.thread_time() - start, result


def stepped(python, length):
    """The seconds and the digest of each step of a whole join, taken only when asked for."""
    # Isolated, or PYTHONPATH could give the released program this checkout.
    command = [python, "-I", Path(__file__).with_name("join_steps.py"), str(length)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"OMP_NUM_THREADS": "1"}, **pipes) as worker:
        while True:
            print(file=worker.stdin, flush=True)
            if not (line := worker.stdout.readline()):
                break
            seconds, digest = line.split()
            yield float(seconds), digest
    assert worker.returncode == 0


def against_the_release():
    print(f"Whole joins on {kernels.instruction_set()}, lists included, in processor seconds")
    print("  length  released     now  times as fast")
    for length in RELEASED_LENGTHS:
        turns = zip(
            stepped(released_python(), length), stepped(sys.executable, length), strict=True
        )
        released = now = 0
        for (theirs, their_digest), (ours, our_digest) in turns:
            assert our_digest == their_digest, "the lists, candidates or pairs differ"
            released, now = released + theirs, now + ours
        print(f"  {length:6}{released:10.2f}{now:8.2f}{released / now:15.2f}")


def whole_run():
    prepare, plan = timed(plan_of, WHOLE_LENGTH)
    units = range(plan.units)
    bitsets, candidates = timed(lambda: [plan.candidates(unit) for unit in units])
    reference, same = timed(lambda: [plan.candidates(unit, reference=True) for unit in units])
    assert all(map(np.array_equal, candidates, same))
    stage2, _ = timed(lambda: [plan.pairs(some) for some in candidates])
    print(f"A whole run at length {WHOLE_LENGTH}, in processor seconds")
    print("                  lists  stage 1  stage 2    total")
    for name, stage1 in (("reference join", reference), ("bitset join", bitsets)):
        times = (prepare, stage1, stage2, prepare + stage1 + stage2)
        print(f"  {name:14}" + "".join(f"{seconds:7.2f}  " for seconds in times))
    whole = (prepare + reference + stage2) / (prepare + bitsets + stage2)
    print(f"  stage 1 is {reference / bitsets:.0f} times as fast, and the whole run {whole:.1f}")


def sample(plan):
    units = np.linspace(0, plan.units - 1, SAMPLED_UNITS, dtype=int).tolist()
    return units, [block for unit in units for block in plan.blocks(unit)]


def matched_pairs(blocks):
    return sum(len(block) * int(np.diff(runs[:, :2]).sum()) for block, runs in blocks)


def reference_nanoseconds(blocks):
    """For a matched pair, less the evaluation of the even halves, which the paper does once."""
    join, even = kernels.load("join").reference_join, lists_of(SAMPLED_LENGTH)["even"]
    blocks = [(block, runs[::THINNING].copy()) for block, runs in blocks]
    seconds = sum(
        timed(join, SAMPLED_LENGTH, even, runs, block)[0]
        - timed(join, SAMPLED_LENGTH, even, runs, block[:0])[0]
        for block, runs in blocks
    )
    return 1e9 * seconds / matched_pairs(blocks)


def nanoseconds_a_row(plan, work):
    def once():
        before = plan.bitsets.rows_read
        seconds, _ = timed(work)
        return 1e9 * seconds / (plan.bitsets.rows_read - before)

    return min(once() for _ in range(REPEATS))


def measure(reference):
    """One line for the instruction set in use. Its times are for all of stage 1."""
    plan = plan_of(SAMPLED_LENGTH)
    units, blocks = sample(plan)
    a_row = nanoseconds_a_row(plan, lambda: [plan.candidates(unit) for unit in units])
    a_pair = a_row * plan.bitsets.rows_read / REPEATS / matched_pairs(blocks)
    rows = plan.rows[:: len(plan.rows) // 1000].copy()
    limit = nanoseconds_a_row(plan, lambda: plan.bitsets.read_rows(rows, 2000))
    print(
        f"  {kernels.instruction_set():10}{a_pair:10.3f}{reference / a_pair:12.0f}"
        f"{a_row:10.2f}{limit:8.2f}{limit / a_row:14.0%}"
    )
    return a_pair


def sampled_units():
    reference = reference_nanoseconds(sample(plan_of(SAMPLED_LENGTH))[1])
    print(f"Stage 1 on {SAMPLED_UNITS} units of length {SAMPLED_LENGTH}")
    print("             ns a pair  x reference  ns a row   limit  of the limit")
    print(f"  {'reference':10}{reference:10.3f}{1:12}   (on one run in {THINNING} of those units)")
    times = {}
    for name in kernels.usable_instruction_sets():
        with mock.patch.dict(os.environ, {kernels.OVERRIDE: name}):
            times[name] = measure(reference)
    if "avx512" in times:
        print(f"  AVX2 takes {times['avx2'] / times['avx512']:.2f} times as long as AVX-512")
    else:
        print("  This processor has no AVX-512 to compare with AVX2")


def main():
    against_the_release()
    off_main_thread(whole_run)  # where the solver runs, so that its time is counted
    sampled_units()


if __name__ == "__main__":
    main()
