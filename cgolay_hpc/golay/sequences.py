"""Sequences over {1, i, -1, -i}, held as exponents of i.

The last axis runs along a sequence. A pair has shape (2, n), and a list of pairs (count, 2, n).
Exponents sort as `+ i - j` does, which is the order that defines a canonical pair.
"""

import numpy as np
from numpy.typing import NDArray

Exponents = NDArray[np.uint8]
Entries = NDArray[np.complex128]
"""The same sequences as the numbers 1, 1j, -1 and -1j, as the public API has them."""

MAX_LENGTH = 1 << 20
"""Of a sequence that is read or constructed."""

SYMBOLS = "+i-j"
UNITS = np.array([1, 1j, -1, complex(0, -1)])


def to_complex(sequences: Exponents) -> Entries:
    return UNITS[sequences]


def from_units(entries: Entries) -> Exponents:
    """The inverse of `to_complex`, for entries that are known to be units."""
    return np.asarray((entries.imag != 0) + 2 * (entries.real + entries.imag < 0), dtype=np.uint8)


def to_symbols(sequence: Exponents) -> str:
    return "".join(SYMBOLS[exponent] for exponent in sequence.tolist())


def pair_to_symbols(pair: Exponents) -> str:
    """Such as `++- +i+`."""
    return " ".join(map(to_symbols, pair))


def from_symbols(text: str) -> Exponents:
    return np.array([SYMBOLS.index(symbol) for symbol in text], dtype=np.uint8)


def no_pairs(length: int) -> Exponents:
    return np.empty((0, 2, length), dtype=np.uint8)


def as_list(pairs: Exponents) -> Exponents:
    """A list of pairs as it is, and one pair as a list of one."""
    return pairs.reshape(-1, *pairs.shape[-2:])


def conjugate(sequences: Exponents) -> Exponents:
    return -sequences & np.uint8(3)


def conjugate_reverse(sequences: Exponents) -> Exponents:
    return conjugate(sequences[..., ::-1])


def packed(sequences: Exponents) -> NDArray[np.uint8]:
    """Each sequence at two bits an entry, as a row of its low bits and one of its high bits."""
    return np.stack([np.packbits(sequences & bit, axis=-1) for bit in (1, 2)], axis=-2)


def unpacked(sequences: NDArray[np.uint8], length: int) -> Exponents:
    """The inverse of `packed`."""
    exponents = np.unpackbits(sequences[..., 1, :], axis=-1, count=length)
    exponents *= np.uint8(2)
    exponents += np.unpackbits(sequences[..., 0, :], axis=-1, count=length)
    return exponents


def sort_keys(items: Exponents) -> NDArray[np.bytes_]:
    """One string for each sequence or pair of a list, ordered as the items are."""
    width = int(np.prod(items.shape[1:]))
    # The offset keeps zero bytes out: numpy takes trailing ones for padding.
    letters = np.ascontiguousarray(items + np.uint8(1)).reshape(len(items), width)
    return letters.view(f"S{width}")[:, 0]


def distinct(items: Exponents) -> Exponents:
    """A list of sequences or pairs, sorted and without repeats."""
    keys = sort_keys(items)
    keys.sort(kind="stable")  # In place: `np.unique` would hold four copies of a long list.
    is_first = np.ones(len(keys), bool)
    is_first[1:] = keys[1:] != keys[:-1]
    letters = keys[is_first].view(np.uint8)
    letters -= np.uint8(1)
    return letters.reshape(-1, *items.shape[1:])
