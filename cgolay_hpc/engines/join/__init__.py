"""The paper's search: list the halves of A, join them, and let a SAT solver find B.

halves.py   preprocessing: L_even and L_odd, through the filter of spectra.py
buckets.py  which buckets match, by sums of squares and the symmetries of keys.py
plan.py     the work units, which run kernels/join and then solver.py
residue.py  what a unit records of its candidates
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cgolay_hpc.engines import LONGEST_JOIN
from cgolay_hpc.engines.interface import Arrays, Memory, Share
from cgolay_hpc.engines.join import residue
from cgolay_hpc.engines.join.halves import Preprocessor, piece_count, unfiltered_sizes
from cgolay_hpc.engines.join.plan import JoinPlan
from cgolay_hpc.errors import InputError

_SHARE_KEPT = 0.6  # of the halves, by the filter, at the lengths where memory matters
_MIB = 1 << 20


class JoinEngine:
    """The join for one length; see `interface.Engine`."""

    name = "join"
    revision = 2
    earlier_revisions = ()
    count_name = "candidates"
    residue_version = residue.VERSION

    def __init__(self, length: int, paper: bool = False) -> None:
        if not 1 <= length <= LONGEST_JOIN:
            raise InputError(
                f"the join engine searches lengths 1 to {LONGEST_JOIN}, not {length}; "
                "--engine lift goes further"
            )
        self.length = length
        self.paper = paper

    @property
    def pieces(self) -> int:
        return piece_count(self.length, self.paper)

    def memory(self) -> Memory:
        even, odd = unfiltered_sizes(self.length, self.paper)
        # A half takes 4 bytes and an even half's row numbers 48. The merge before them takes less.
        lists = int(_SHARE_KEPT * (52 * even + 4 * odd))
        return Memory(node=lists + 128 * _MIB, rank=250 * _MIB)

    def rough_seconds(self) -> float:
        beyond = self.length - 28
        if self.paper:
            return 6_000 * 3.5**beyond + 15_000 * 2.1**beyond  # stage 1 and stage 2
        return 200 * 3.5**beyond

    @cached_property
    def _preprocessor(self) -> Preprocessor:
        return Preprocessor(self.length, self.paper)

    def preprocess(self, piece: int) -> Arrays:
        return self._preprocessor.piece(piece)

    def merge(self, pieces: Sequence[Arrays]) -> Arrays:
        return {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}

    def plan(self, lists: Arrays, share: Share) -> JoinPlan:
        return JoinPlan(self.length, self.paper, lists, share)
