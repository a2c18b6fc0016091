"""Our own I/Q table, which has nine times the bytes of plain text, by a short cut.

The entries are picked from fixed places, and count only if writing them gives the file again.
"""

import re
from dataclasses import replace

import numpy as np

from cgolay_hpc.formats.notations import NOTATIONS
from cgolay_hpc.formats.rows import Found, listed
from cgolay_hpc.formats.writing import FORMATS
from cgolay_hpc.golay.batches import batches

_HEADER = re.compile(rb"pair,I_A,Q_A,I_B,Q_B\n(?=( *1),)")
_CELLS = len(b", 1, 0")


def read(data: bytes) -> Found | None:
    if not (header := _HEADER.match(data)):
        return None
    digits = len(header[1])
    width = digits + 2 * _CELLS + 1
    height, rest = divmod(len(data) - header.end(), width)
    last = data[-width:][:digits]
    if rest or not last.isdigit() or not 0 < int(last) <= height or height % int(last):
        return None
    lines = np.frombuffer(data, np.uint8, offset=header.end()).reshape(int(last), -1, width)
    pieces = []
    for batch in batches(lines):
        # The sign of I, its digit and the sign of Q, for A and B.
        minus, zero, other = (
            batch[..., digits + k :: _CELLS].transpose(0, 2, 1)[:, :2] for k in (1, 2, 4)
        )
        negative = ((minus == ord("-")) | (other == ord("-"))).view(np.uint8)
        pieces.append(np.ascontiguousarray(negative + negative + (zero == ord("0"))))
    pairs, position = np.concatenate(pieces), 0
    for chunk in FORMATS["iq"](pairs):
        if not data.startswith(chunk, position):
            return None
        position += len(chunk)

    count, _, length = pairs.shape
    first_lines = np.repeat(2 + length * np.arange(count), 2)
    rows = listed(pairs.ravel(), np.full(2 * count, length), first_lines)
    rows = replace(rows, groups=np.tile(np.arange(2, dtype=np.int32), count), names=["a", "b"])
    return Found("a table", NOTATIONS["iq"], rows, layout="in-turn", columns=True)
