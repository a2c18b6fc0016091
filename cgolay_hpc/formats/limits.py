"""The sizes up to which a file is read and verified in 4 GB of memory."""

from cgolay_hpc.errors import InputError

MAX_BYTES = 1 << 30
MAX_PIECE = 1 << 27
"""Bytes of what has to be parsed at once: a line, a list in brackets, or JSON."""
MAX_SEQUENCES = 1 << 25
MAX_LABELS = 1 << 21
MAX_VARIABLES = 1 << 16
MAX_MAT_NUMBERS = 1 << 26
"""1 GiB of complex numbers, all of which scipy holds at once."""
MAX_LENGTH = 1 << 20


def check_count(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(f"has more than the limit of {limit:,} {things}; split it")


def check_piece(size: int, what: str) -> None:
    if size > MAX_PIECE:
        raise InputError(f"{what} is larger than the limit of {MAX_PIECE >> 20} MiB; split it")
