"""Halves as packed words, their keys, and the symmetries that act on both.

A half's *key* is its compression: entry j is the sum of the half's entries j, j + f, j + 2f, ...
It fixes the half's values at the f-th roots of unity. A *bucket* is the halves with one key.

An *image* is a number from 0 to 15 whose bits say, in this order, whether to multiply a half by i,
negate every other entry, reverse it and conjugate it. With a change of sign they make a group of
order 32, which maps buckets to buckets and keeps the highest point of a spectrum.
kernels/join/half.hpp gives the same meaning to the same bits.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.golay.sequences import UNITS, Exponents
from cgolay_hpc.golay.squares import Gaussians

Halves = NDArray[np.uint32]
"""Entry k of a half is the exponent in bits 2k and 2k + 1."""

TURN, ALTERNATE, REVERSE, CONJUGATE = 1, 2, 4, 8
IMAGES = range(16)
UNREVERSED_IMAGES = tuple(image for image in IMAGES if not image & REVERSE)

_BYTE_ENTRIES = (np.arange(256)[:, None] >> np.arange(0, 8, 2) & 3).astype(np.uint8)
_REVERSED_BYTES = _BYTE_ENTRIES @ np.array([64, 16, 4, 1], np.uint8)


def half_sizes(length: int) -> tuple[int, int]:
    """How many entries the even and the odd half have."""
    return (length + 1) // 2, length // 2


def unpack(halves: Halves, size: int) -> Exponents:
    octets = np.ascontiguousarray(halves, "<u4").view(np.uint8)
    return _BYTE_ENTRIES.take(octets, axis=0).reshape(-1, 16)[:, :size]


def reverse(halves: Halves, size: int) -> Halves:
    octets = np.ascontiguousarray(halves, "<u4").view(np.uint8)
    return np.asarray(_REVERSED_BYTES.take(octets).view(">u4") >> 32 - 2 * size, np.uint32)


def keys_of(halves: Halves, size: int, fold: int) -> Gaussians:
    entries = UNITS[unpack(halves, size)]
    return np.stack([entries[:, j::fold].sum(axis=1) for j in range(fold)], axis=1)


def values_at_roots(keys: Gaussians) -> Gaussians:
    """Column k is the value at exp(2 pi i k / f) of any half with that key."""
    fold = keys.shape[-1]
    powers = np.outer(range(fold), range(fold)) * (4 // fold) % 4
    return np.asarray(np.einsum("...j,jk->...k", keys, UNITS[powers]))


def image_keys(keys: Gaussians, size: int, image: int) -> Gaussians:
    """The keys of the images of halves with these keys."""
    fold = keys.shape[-1]
    if image & TURN:
        keys = keys * 1j
    if image & ALTERNATE:
        keys = keys * (-1) ** np.arange(fold)
    if image & REVERSE:
        keys = keys[:, (size - 1 - np.arange(fold)) % fold]
    return keys.conj() if image & CONJUGATE else keys


def labels(keys: Gaussians) -> NDArray[np.int64]:
    """A number that tells keys of four entries apart. Negating the key negates it."""
    digits = (keys.real + 9 * keys.imag).astype(np.int64)
    return np.asarray(digits @ 81 ** np.arange(keys.shape[-1]))


def orbit_labels(keys: Gaussians, size: int, images: Sequence[int] = IMAGES) -> NDArray[np.int64]:
    """The greatest label among each key's images, of either sign."""
    return np.asarray(np.max([abs(labels(image_keys(keys, size, g))) for g in images], axis=0))


def orbit_leaders(keys: Gaussians, size: int) -> NDArray[np.intp]:
    """The positions of the keys that have the greatest label of their orbit."""
    own = labels(keys)
    leaders = np.flatnonzero(own >= 0)
    for image in IMAGES:
        leaders = leaders[own[leaders] >= abs(labels(image_keys(keys[leaders], size, image)))]
    return leaders
