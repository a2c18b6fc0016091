"""The units of revision 2, as far as a resume needs them: which of its blocks are whole.

It divided a block in a way that only its own kernel could repeat, so a block counts only when all
its units are done. Stored run folders depend on every number here.
"""

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.engines.lift.bits import u_values


def whole_blocks(length: int, done: NDArray[np.int64]) -> tuple[list[range], int]:
    """The u of each block whose units are all in `done`, and how many units that leaves over."""
    values, (quads, odd) = u_values(length), divmod(length, 2)
    zero_units = 1 << max(0, quads - (20 if odd else 16))
    rich = length % 8 == 0 or length % 12 == 0
    unit_bits = max(0, quads + rich - (25 if odd else 23))
    u_bits = min(13, 38 - quads) if odd else min(10, 33 - quads)
    size = 1 << max(0, min(u_bits + unit_bits, len(values).bit_length() - 6))

    done = np.unique(done)
    blocks, counts = np.unique(
        done[done >= zero_units] - zero_units >> unit_bits, return_counts=True
    )
    starts = (blocks[counts == 1 << unit_bits] * size).tolist()
    whole = [values[max(start, 1) : start + size] for start in starts]
    left_over = len(done) - (len(whole) << unit_bits)
    if np.count_nonzero(done < zero_units) == zero_units:
        whole, left_over = [values[:1], *whole], left_over - zero_units
    return [block for block in whole if block], left_over
