"""Constructed pairs on request: refused at once if they are too many, and otherwise verified."""

from random import Random

from cgolay_hpc.census_records import records
from cgolay_hpc.chains.closure import constructed_classes
from cgolay_hpc.chains.counting import count_chains
from cgolay_hpc.chains.drawing import random_pairs
from cgolay_hpc.chains.kit import BINARY, COMPLEX, Kit
from cgolay_hpc.constructions.single import single_pair
from cgolay_hpc.errors import CgolayError, InputError
from cgolay_hpc.formats.limits import MAX_LENGTH
from cgolay_hpc.golay.autocorrelation import is_golay
from cgolay_hpc.golay.sequences import Exponents, is_binary

MAX_LISTED = 10**11
"""The most pairs times length for a listing. A class has up to 1,024 pairs, and most have that."""
MAX_LISTED_BINARY = 10**10
"""The same for binary pairs, of which a class has up to 64."""
MAX_DRAWS = 10**6
MAX_DRAWN = 10**8
"""The most draws times length."""


def construct(length: int, *, binary: bool = False) -> Exponents:
    """One canonical pair, and always the same."""
    _check_length(length)
    pair = single_pair(length)
    if pair is None or (binary and not is_binary(pair)):
        raise CgolayError(why_none(length, binary=binary))
    return _verified(pair)


def construct_all(length: int, *, binary: bool = False) -> Exponents:
    """The canonical pair of every constructed class, sorted."""
    pairs, limit = count(length, binary=binary), MAX_LISTED_BINARY if binary else MAX_LISTED
    if pairs * length > limit:
        raise InputError(
            f"length {length:,} has {pairs:,} constructed {_noun(binary)}s by the counting "
            f"formula, too many to list: pairs times length may be at most {limit:,}. Draw some "
            "at random instead"
        )
    _check_length(length)
    return _verified(constructed_classes(length, _kit(binary)))


def construct_random(length: int, draws: int, seed: int, *, binary: bool = False) -> Exponents:
    _check_length(length)
    if not count(length, binary=binary):
        raise CgolayError(why_none(length, binary=binary))
    if draws > (most := min(MAX_DRAWS, MAX_DRAWN // length)):
        raise InputError(f"at most {most:,} pairs of length {length:,} can be drawn at once")
    return _verified(random_pairs(length, draws, Random(seed), _kit(binary)))


def count(length: int, *, binary: bool = False) -> int:
    return count_chains(length, _kit(binary))


def why_none(length: int, *, binary: bool = False) -> str:
    """What may be said of a length without a chain. Only a search can say that no pair exists."""
    noun = _noun(binary)
    if length not in records.searched_lengths():
        return (
            f"none is known to this program: length {length:,} is not in the census, and no "
            f"construction gives a {noun} of it. That does not show that there is no such pair"
        )
    found = records.read_pairs(length)
    if len(found[is_binary(found)] if binary else found):
        return f"none is constructed, but a search found a {noun}: see `cgolay census {length}`"
    kind = "binary" if binary else "complex"
    return f"none exists: a complete search found no {kind} Golay pair of length {length}"


def _kit(binary: bool) -> Kit:
    return BINARY if binary else COMPLEX


def _noun(binary: bool) -> str:
    return "binary pair" if binary else "pair"


def _check_length(length: int) -> None:
    if length > MAX_LENGTH:
        raise InputError(f"length {length:,} is past the limit of {MAX_LENGTH:,}")


def _verified(pairs: Exponents) -> Exponents:
    if not is_golay(pairs).all():
        raise CgolayError(
            f"a construction of length {pairs.shape[-1]:,} is no Golay pair; please report it"
        )
    return pairs
