"""A whole search in the released kernel and in today's, extrapolated from one sample of cases."""

import os
import time
from collections import Counter
from functools import partial
from typing import NamedTuple

from cgolay_hpc import kernels
from cgolay_hpc.engines.lift import kernel
from cgolay_hpc.engines.lift.plan import LiftPlan
from cgolay_hpc.engines.lift.sampling import Survey, Timings, scattered, seconds_of
from tests.benchmarks.released_lift import ReleasedLift, limited

CHECKED_LENGTH = 26
SURVEY_FRACTION = 0.15
BLOCKS_FRACTION = 0.05
LARGE_FRACTION = 0.15
PARTS_SECONDS = 0.1
"""A case that the release divided is timed on as many of its parts as fit in this."""
LIMIT_FRACTION = 0.15
"""Of the time for a length: what one case, or one released part of it, may take."""


class Comparison(NamedTuple):
    """Processor seconds of a whole search, less the cases that are left out."""

    released: float
    now: float
    repeated: float
    """The part of `released` that is steps 2 and 3, in all the parts."""
    surveyed: float
    """The part of `now` that is steps 2 and 3, in all the strands."""
    notes: list[str]


class Both:
    """One stratum's cases, timed in the two kernels by turns."""

    def __init__(self):
        self.released, self.now = Timings(), Timings()
        self.spent = 0.0
        self.stopped = 0
        self.closed = False


def check_same_work():
    """The released kernel, as it is called here, must find what today's finds."""
    u_values = LiftPlan(CHECKED_LENGTH).u_values
    cases = [case for u in u_values for case in kernel.cases(CHECKED_LENGTH, u)]
    pairs = kernel.search(CHECKED_LENGTH, kernel.Unit(u_values)).pairs
    assert ReleasedLift(CHECKED_LENGTH).count_pairs(cases) == len(pairs) > 0


def released_steps_2_and_3(plan, old, seconds, rng):
    """For all u once. Today's kernel must leave as many cases, or one sample cannot serve both."""
    timings, blocks = Timings(), filter(None, scattered(plan.blocks, rng))
    while timings.seconds < seconds:
        u_values = list(plan.u_of(next(blocks)))
        spent, left = old.survey(u_values)
        assert 16 * left == len(kernels.load("lift").sized_cases(plan.length, u_values))
        timings.add(spent, len(u_values))
    return timings.mean * len(plan.u_values)


def time_strata(survey, old, seconds, limit, rng):
    search = partial(kernels.load("lift").search_cases, old.length)
    call = min(seconds_of(search, []) for _ in range(5))
    counts = survey.counts
    strata = {stratum: Both() for stratum in counts}
    used = 0
    while waiting := [s for s, both in strata.items() if survey.has(s) and not both.closed]:
        # Equal time for each, since the dimensions have about equal parts in the total.
        stratum = min(waiting, key=lambda s: (strata[s].spent, not s.zero_d))
        both, began = strata[stratum], time_used()
        if used >= seconds and (both.spent or used >= 1.5 * seconds):
            break
        if stratum.dimension <= old.most_undivided:
            cases = survey.take(stratum, both.released.batch_size)
            theirs, ours = old.cases(cases), seconds_of(search, cases)
        else:
            cases = survey.take(stratum, 1)
            ours = limited(limit, partial(seconds_of, search, cases))
            if ours is None:  # To drop this case alone would flatter today's kernel.
                for other in counts:
                    if other.zero_d == stratum.zero_d and other >= stratum:
                        strata[other] = Both()
                        strata[other].closed = True
                used += limit
                continue
            if ours < PARTS_SECONDS:  # A new process pays for its first touch of each page.
                ours = seconds_of(search, cases)
            theirs, stopped = old.divided_case(cases[0], PARTS_SECONDS, limit, rng)
            both.stopped += stopped
        both.released.add(theirs, len(cases))
        both.now.add(max(ours - call, 0), len(cases))
        spent = time_used() - began
        both.spent, used = both.spent + spent, used + spent
    return strata


def time_used():
    children = os.times()
    return time.process_time() + children.children_user + children.children_system


def time_large_cases(plan, old, seconds, limit, rng):
    """One unit today, and some released parts, of cases that are drawn by their number of units."""
    listed = [large for cases in plan.large_cases.values() for large in cases]
    weights = [large.units for large in listed]
    totals, end = Counter(), time_used() + seconds
    while listed and (not totals or time_used() < end):
        [large] = rng.choices(listed, weights)
        ours = seconds_of(kernel.search, plan.length, large.unit(rng.randrange(large.units)))
        theirs, stopped = old.divided_case(large.case, PARTS_SECONDS, limit, rng)
        totals.update(drawn=1, now=ours, released=theirs / large.units, stopped=stopped)
    scale = sum(weights) / max(totals["drawn"], 1)
    return totals["released"] * scale, totals["now"] * scale, totals["stopped"]


def compare(length, seconds, rng, large_cases=True):
    plan, old, limit = LiftPlan(length), ReleasedLift(length), LIMIT_FRACTION * seconds
    survey = Survey(plan, rng)
    survey.extend(SURVEY_FRACTION * seconds)
    repeated = released_steps_2_and_3(plan, old, BLOCKS_FRACTION * seconds, rng)
    repeated *= 1 << old.part_bits
    released, now, stopped, notes = repeated, survey.seconds, 0, []

    rest = 1 - SURVEY_FRACTION - BLOCKS_FRACTION - LARGE_FRACTION
    strata, counts = time_strata(survey, old, rest * seconds, limit, rng), survey.counts
    timed = [stratum for stratum, both in strata.items() if both.now.members]
    for stratum in timed:
        released += counts[stratum] * strata[stratum].released.mean
        now += counts[stratum] * strata[stratum].now.mean
        stopped += strata[stratum].stopped
    if large_cases:
        theirs, ours, more = time_large_cases(plan, old, LARGE_FRACTION * seconds, limit, rng)
        released, now, stopped = released + theirs, now + ours, stopped + more

    for zero_d, name in ((False, "dimensions"), (True, "with d = 0,")):
        for word, among in (("timed", timed), ("left out", counts.keys() - timed)):
            if dimensions := sorted(s.dimension for s in among if s.zero_d == zero_d):
                notes.append(f"{word} {name} {ranges(dimensions)}")
    if stopped:
        notes.append(f"{stopped} released cases count only until a part was stopped")
    return Comparison(released, now, repeated, survey.seconds, notes)


def ranges(numbers):
    starts = [n for n in numbers if n - 1 not in numbers]
    ends = [n for n in numbers if n + 1 not in numbers]
    return " ".join(f"{a}-{b}" if a < b else f"{a}" for a, b in zip(starts, ends, strict=True))
