"""The group that the paper's operations E1 to E5 generate, and its classes.

The scalings (A by i, B by i, and entry k of both by i^k) are a normal subgroup of order 64. It
acts freely for n > 1, and takes a pair to exactly one *normal form*, with a0 = a1 = b0 = 1. Its 16
cosets are the choices of swapping, conjugating both, and conjugate-reversing A or B. So a class
is at most 16 normal forms with all their scalings, and is counted without being listed.
"""

from typing import NamedTuple

import numpy as np

from cgolay_hpc.golay.batches import batches
from cgolay_hpc.golay.sequences import (
    Exponents,
    conjugate,
    conjugate_reverse,
    distinct,
    sort_keys,
)


class Counts(NamedTuple):
    """The three columns of the paper's table."""

    sequences: int
    pairs: int
    classes: int


def _ramp(length: int) -> Exponents:
    """The exponents that positional scaling adds."""
    return (np.arange(length) & 3).astype(np.uint8)


def normal_form(pairs: Exponents) -> Exponents:
    """Each pair scaled so that a0 = a1 = b0 = 1, which is the least of its scalings."""
    scaled = pairs - pairs[..., :1]
    if pairs.shape[-1] > 1:
        scaled -= scaled[..., :1, 1:2] * _ramp(pairs.shape[-1])
    return scaled & np.uint8(3)


def _image(pairs: Exponents, coset: int) -> Exponents:
    """The pairs after the operations of one of the 16 cosets. Coset 0 changes nothing."""
    a, b = pairs[:, 0], pairs[:, 1]
    a = conjugate_reverse(a) if coset & 4 else a
    b = conjugate_reverse(b) if coset & 8 else b
    image = np.stack((b, a) if coset & 2 else (a, b), axis=1)
    return conjugate(image) if coset & 1 else image


def normal_forms(pairs: Exponents) -> Exponents:
    """The 16 normal forms in each pair's class, repeats included: shape (count, 16, 2, n)."""
    return normal_form(np.stack([_image(pairs, coset) for coset in range(16)], axis=1))


def canonical(pairs: Exponents) -> Exponents:
    """The least member of each pair's class."""
    least = []
    for batch in batches(pairs, growth=16):
        forms = normal_forms(batch)
        keys = sort_keys(forms.reshape(-1, *pairs.shape[1:])).reshape(forms.shape[:2])
        least.append(forms[np.arange(len(batch)), keys.argmin(axis=1)])
    return np.concatenate(least)


def keep_canonical(forms: Exponents) -> Exponents:
    """Those of a list of normal forms that are canonical. Most drop out after a few comparisons."""
    for coset in range(1, 16):  # Reversing is the slow operation, and comes last.
        forms = forms[sort_keys(forms) <= sort_keys(normal_form(_image(forms, coset)))]
    return forms


def classes(pairs: Exponents) -> Exponents:
    """The canonical pairs of the classes that `pairs` meet, sorted."""
    # A long list repeats each normal form up to 64 times, and hashing is quicker than sorting.
    forms = {form.tobytes() for batch in batches(pairs) for form in normal_form(batch)}
    unsorted = np.frombuffer(b"".join(forms), np.uint8).reshape(-1, *pairs.shape[1:])
    return distinct(canonical(unsorted))


def _all_normal_forms(pairs: Exponents) -> Exponents:
    return distinct(normal_forms(pairs).reshape(-1, *pairs.shape[1:]))


def _scalings(forms: Exponents) -> Exponents:
    """Every scaling of items that start with 1, 1, sorted. Each start is sorted on its own."""
    length = forms.shape[-1]
    starts = [(a0, a1) for a0 in range(4) for a1 in (range(4) if length > 1 else [a0])]
    scaled = np.empty((len(starts), *forms.shape), dtype=np.uint8)
    for block, (a0, a1) in zip(scaled, starts, strict=True):
        block[:] = distinct((forms + np.uint8((a1 - a0) % 4) * _ramp(length) + a0) & np.uint8(3))
    return scaled.reshape(-1, *forms.shape[1:])


def all_pairs(pairs: Exponents) -> Exponents:
    """Every pair equivalent to one of `pairs`, sorted."""
    forms = _all_normal_forms(pairs)
    factors = np.array([[[0], [b]] for b in range(4)], dtype=np.uint8)
    return _scalings(np.concatenate([forms + factor for factor in factors]))


def all_sequences(pairs: Exponents) -> Exponents:
    """Every member of a pair equivalent to one of `pairs`, sorted."""
    return _scalings(distinct(_all_normal_forms(pairs)[:, 0]))


def count(pairs: Exponents) -> Counts:
    """The sizes of `all_sequences`, `all_pairs` and `classes`."""
    return count_classes(classes(pairs))


def count_classes(representatives: Exponents) -> Counts:
    """`count`, without its work of finding the classes, for a list with one pair of each."""
    members, forms = [], 0
    for batch in batches(representatives, growth=16):  # Classes share sequences, but no pair.
        batch_forms = _all_normal_forms(batch)
        members.append(distinct(batch_forms[:, 0]))
        forms += len(batch_forms)
    scalings = 16 if representatives.shape[-1] > 1 else 4  # of one sequence; B adds a factor of 4
    return Counts(
        sequences=scalings * len(distinct(np.concatenate(members))),
        pairs=4 * scalings * forms,
        classes=len(representatives),
    )
