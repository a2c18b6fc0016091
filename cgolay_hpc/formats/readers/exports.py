"""Fast paths for our own two tables, which can have ten times the bytes of plain text.

The entries are picked from fixed places, and count only if writing them gives the file again.
"""

import re
from dataclasses import replace

import numpy as np

from cgolay_hpc.formats.limits import MAX_SEQUENCES, check_count
from cgolay_hpc.formats.notations import NOTATIONS
from cgolay_hpc.formats.rows import Found, Rows, listed
from cgolay_hpc.formats.writing import FORMATS
from cgolay_hpc.golay.batches import batches
from cgolay_hpc.golay.sequences import Exponents

_HEADER = re.compile(rb"pair,I_A,Q_A,I_B,Q_B\n(?=( *1),)")
_CELLS = len(b", 1, 0")


def read(data: bytes, notation: str | None) -> Found | None:
    return _iq(data) or (_csv(data) if notation in (None, "z4") else None)


def _csv(data: bytes) -> Found | None:
    start = data.find(b"\n") + 1 if data.startswith(b"a0,a1,") else 0
    width = data.find(b"\n", start) + 1 - start
    if not start or width <= 0 or width % 4 or (len(data) - start) % width:
        return None
    pairs = np.frombuffer(data, np.uint8, offset=start)[::2].reshape(-1, 2, width // 4)
    pairs = pairs - np.uint8(ord("0"))
    if pairs.max() not in (2, 3) or not _gives(data, "csv", pairs):  # 0 and 1 may be bits.
        return None
    return Found("a table", NOTATIONS["z4"], _rows(pairs, 1), layout="one-line")


def _iq(data: bytes) -> Found | None:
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
    if not _gives(data, "iq", pairs := np.concatenate(pieces)):
        return None
    rows = _rows(pairs, pairs.shape[-1])
    return Found("a table", NOTATIONS["iq"], rows, layout="in-turn", columns=True)


def _gives(data: bytes, name: str, pairs: Exponents) -> bool:
    position = 0
    for chunk in FORMATS[name](pairs):
        if not data.startswith(chunk, position):
            return False
        position += len(chunk)
    return position == len(data)


def _rows(pairs: Exponents, height: int) -> Rows:
    """Each pair takes `height` lines."""
    count, _, length = pairs.shape
    check_count(2 * count, MAX_SEQUENCES, "sequences")
    lines = np.repeat(2 + height * np.arange(count, dtype=np.int32), 2)
    rows = listed(pairs.ravel(), np.full(2 * count, length, dtype=np.int32), lines)
    return replace(rows, groups=np.tile(np.arange(2, dtype=np.int32), count), names=["a", "b"])
