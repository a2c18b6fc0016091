"""The lift engine: the autocorrelation equations modulo growing powers of 1 + i (docs/lift.md)."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

from cgolay_hpc.engines.interface import Arrays, Memory, Plan, Sample, Share
from cgolay_hpc.engines.lift import sampling
from cgolay_hpc.engines.lift.plan import LiftPlan
from cgolay_hpc.errors import InputError

LONGEST = 64
"""A sequence is two machine words."""


@dataclass(frozen=True)
class LiftEngine:
    length: int

    name = "lift"
    revision = 3
    earlier_revisions = (2,)
    residue_version = 1
    count_name = "near_misses"
    paper = False
    pieces = 0

    def __post_init__(self) -> None:
        if self.length > LONGEST:
            raise InputError(f"the lift engine searches lengths up to {LONGEST}, not {self.length}")

    def memory(self) -> Memory:
        # The kernel needs a few megabytes. The rest is Python and its libraries.
        return Memory(node=0, rank=150 << 20)

    def preprocess(self, piece: int) -> Arrays:
        raise IndexError("the lift engine has no preprocessing")

    def merge(self, pieces: Sequence[Arrays]) -> Arrays:
        return {}

    def plan(self, lists: Arrays, share: Share) -> LiftPlan:
        return LiftPlan(self.length)

    def sample(self, plan: Plan, seconds: float) -> Sample | None:
        assert isinstance(plan, LiftPlan)
        return sampling.sample(plan, seconds, random.Random())
