"""The join's residue: how many candidates a unit has, and a checksum of them.

A search that finds no pair still has candidates, so a second search can confirm its residue.
"""

import numpy as np

from cgolay_hpc.golay.sequences import Exponents

VERSION = 1
"""Changes with the hash, and with whatever decides which sequences are candidates."""

_TERM_BITS = 24  # so the sum over 2^29 candidates is still exact in a JSON number


def residue(candidates: Exponents) -> dict[str, int]:
    """The tallies, which add up over any division of the candidates.

    A candidate is read as the integer with entry k in bits 2k and 2k + 1. Its term of the checksum
    is the top 24 bits of the first number that SplitMix64 gives for that seed.
    """
    word = candidates @ 4 ** np.arange(candidates.shape[1], dtype=np.uint64)
    word += 0x9E3779B97F4A7C15
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9
    word = (word ^ word >> 27) * 0x94D049BB133111EB
    # The generator's last step leaves the top 31 bits as they are.
    return {"candidates": len(candidates), "checksum": int((word >> 64 - _TERM_BITS).sum())}
