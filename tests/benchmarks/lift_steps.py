"""A whole lift search, one step for each line of input. The released program runs this file too.

Each step prints its processor time, so that two programs can take turns, and a machine whose speed
drifts treats them alike. A step takes units from all over the plan, so that all steps are alike.
"""

import sys
import time

from cgolay_hpc.engines.lift.plan import LiftPlan


def main():
    length, steps = map(int, sys.argv[1:])
    plan = None
    for step in range(steps):
        sys.stdin.readline()
        start = time.process_time()
        plan = plan or LiftPlan(length)
        for unit in range(step, plan.units, steps):
            plan.run(unit)
        print(time.process_time() - start, flush=True)


if __name__ == "__main__":
    main()
