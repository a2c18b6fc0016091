"""Sequences over {1, i, -1, -i}, held as exponents of i.

The last axis runs along a sequence. A pair has shape (2, n), and a list of pairs (count, 2, n).
Exponents sort as `+ i - j` does, which is the order that defines a canonical pair.
"""

import numpy as np
from numpy.typing import NDArray

Exponents = NDArray[np.uint8]

SYMBOLS = "+i-j"
UNITS = np.array([1, 1j, -1, complex(0, -1)])


def to_complex(sequences: Exponents) -> NDArray[np.complex128]:
    return UNITS[sequences]


def from_units(entries: NDArray[np.complex128]) -> Exponents:
    """The inverse of `to_complex`, for entries that are known to be units."""
    return np.asarray((entries.imag != 0) + 2 * (entries.real + entries.imag < 0), dtype=np.uint8)


def to_symbols(sequence: Exponents) -> str:
    return "".join(SYMBOLS[exponent] for exponent in sequence.tolist())


def from_symbols(text: str) -> Exponents:
    return np.array([SYMBOLS.index(symbol) for symbol in text], dtype=np.uint8)


def no_pairs(length: int) -> Exponents:
    return np.empty((0, 2, length), dtype=np.uint8)


def is_binary(pairs: Exponents) -> NDArray[np.bool_]:
    """Whether each pair has only the entries 1 and -1."""
    return np.asarray(~(pairs & 1).any(axis=(-1, -2)))


def conjugate(sequences: Exponents) -> Exponents:
    return -sequences & np.uint8(3)


def conjugate_reverse(sequences: Exponents) -> Exponents:
    return conjugate(sequences[..., ::-1])


def sort_keys(items: Exponents) -> NDArray[np.bytes_]:
    """One string for each sequence or pair of a list, ordered as the items are."""
    width = int(np.prod(items.shape[1:]))
    # The offset keeps zero bytes out: numpy takes trailing ones for padding.
    letters = np.ascontiguousarray(items + np.uint8(1)).reshape(len(items), width)
    return letters.view(f"S{width}")[:, 0]


def distinct(items: Exponents) -> Exponents:
    """A list of sequences or pairs, sorted and without repeats."""
    _, first = np.unique(sort_keys(items), return_index=True)
    return items[first]
