"""The lift engine against the join, and its builds against each other."""

import os
import time
from unittest import mock

from cgolay_hpc import kernels
from cgolay_hpc.engines import create_engine
from cgolay_hpc.runtime.driver import Observer
from cgolay_hpc.runtime.forecast import estimate
from tests import lifting

COMPARED_LENGTHS = (27, 28)
SAMPLE_SECONDS = 4
BUILDS_LENGTH = 37


def whole_search(length):
    start = time.process_time()
    lifting.search(length)
    return time.process_time() - start


def against_the_join():
    print("Lift against the join, in processor seconds; the join is extrapolated from a sample")
    print("  length    join    lift   ratio")
    for length in COMPARED_LENGTHS:
        sample = estimate(create_engine("join", length), SAMPLE_SECONDS, Observer())
        join, lift = sample.set_up + sample.search, whole_search(length)
        print(f"  {length:6}{join:8.0f}{lift:8.2f}{join / lift:8.0f}")


def builds():
    times = {}
    for name in kernels.usable_instruction_sets():
        with mock.patch.dict(os.environ, {kernels.OVERRIDE: name}):
            times[name] = whole_search(BUILDS_LENGTH)
    print(f"Lift at length {BUILDS_LENGTH}, in processor seconds")
    for name, seconds in times.items():
        print(
            f"  {name:10}{seconds:6.2f}, {times['portable'] / seconds:.1f} times portable's speed"
        )


def main():
    against_the_join()
    builds()


if __name__ == "__main__":
    main()
