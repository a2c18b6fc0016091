"""Fast paths for our own tables and C header, which can have ten times the bytes of plain text.

The entries are picked from fixed places, and count only if writing them gives the file again.
"""

import re
from dataclasses import replace

import numpy as np

from cgolay_hpc.formats.decoding import line_of
from cgolay_hpc.formats.limits import MAX_SEQUENCES, check_count
from cgolay_hpc.formats.notations import NOTATIONS
from cgolay_hpc.formats.rows import Found, Rows, listed
from cgolay_hpc.formats.writing import FORMATS
from cgolay_hpc.golay.batches import batches
from cgolay_hpc.golay.sequences import Exponents

_HEADER = re.compile(rb"pair,I_A,Q_A,I_B,Q_B\n(?=( *1),)")
_C_SIZES = re.compile(rb"#define GOLAY(\d{1,7})_COUNT ([1-9]\d{0,8})\n")
_C_OPENING = b"_LENGTH] = {\n"
_CELLS = len(b", 1, 0")


def read(data: bytes, notation: str | None) -> Found | None:
    return _iq(data) or _c(data) or (_csv(data) if notation in (None, "z4") else None)


def _csv(data: bytes) -> Found | None:
    start = data.find(b"\n") + 1 if data.startswith(b"a0,a1,") else 0
    width = data.find(b"\n", start) + 1 - start
    if not start or width <= 0 or width % 4 or (len(data) - start) % width:
        return None
    pairs = np.frombuffer(data, np.uint8, offset=start)[::2].reshape(-1, 2, width // 4)
    pairs = pairs - np.uint8(ord("0"))
    if pairs.max() not in (2, 3) or not _gives(data, "csv", pairs):  # 0 and 1 may be bits.
        return None
    return Found("a table", NOTATIONS["z4"], _rows(pairs, 2, 1), layout="one-line")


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
        picked = (batch[..., digits + k :: _CELLS].transpose(0, 2, 1)[:, :2] for k in (1, 2, 4))
        pieces.append(np.ascontiguousarray(_exponents(*picked)))
    if not _gives(data, "iq", pairs := np.concatenate(pieces)):
        return None
    rows = _rows(pairs, 2, pairs.shape[-1])
    return Found("a table", NOTATIONS["iq"], rows, layout="in-turn", columns=True)


def _c(data: bytes) -> Found | None:
    if not data.startswith(b"/* Complex Golay") or not (sizes := _C_SIZES.search(data, 0, 999)):
        return None
    length, count = map(int, sizes.groups())
    width, starts, position = len(b" 1,") * length + len(b"{}\n"), [], 0
    for _ in ("a_i", "a_q", "b_i", "b_q"):
        starts.append(data.find(_C_OPENING, position, position + 999) + len(_C_OPENING))
        if starts[-1] < position or (position := starts[-1] + count * width) > len(data):
            return None
    grids = [np.frombuffer(data, np.uint8, count * width, at).reshape(count, -1) for at in starts]
    pairs = np.empty((count, 2, length), np.uint8)
    for member, (i, q) in enumerate((grids[:2], grids[2:])):
        picked = i[:, 1:-2:3], i[:, 2:-2:3], q[:, 1:-2:3]
        pieces = map(_exponents, *map(batches, picked))
        pairs[:, member] = np.concatenate(list(pieces))
    if not length or not _gives(data, "c", pairs):
        return None
    rows = _rows(pairs, line_of(data, starts[0]), 1)
    return Found("C arrays", NOTATIONS["iq"], rows, layout="matrices")


def _exponents(sign_of_i: Exponents, digit_of_i: Exponents, sign_of_q: Exponents) -> Exponents:
    negative = ((sign_of_i == ord("-")) | (sign_of_q == ord("-"))).view(np.uint8)
    return np.asarray(negative + negative + (digit_of_i == ord("0")))


def _gives(data: bytes, name: str, pairs: Exponents) -> bool:
    position = 0
    for chunk in FORMATS[name](pairs):
        if not data.startswith(chunk, position):
            return False
        position += len(chunk)
    return position == len(data)


def _rows(pairs: Exponents, first: int, height: int) -> Rows:
    """From the line `first` on, each pair takes `height` lines."""
    count, _, length = pairs.shape
    check_count(2 * count, MAX_SEQUENCES, "sequences")
    lines = np.repeat(first + height * np.arange(count, dtype=np.int32), 2)
    rows = listed(pairs.ravel(), np.full(2 * count, length, dtype=np.int32), lines)
    return replace(rows, groups=np.tile(np.arange(2, dtype=np.int32), count), names=["a", "b"])
