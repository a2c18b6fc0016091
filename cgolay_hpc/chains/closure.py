"""The *closure*: every class that is a chain. It is a lower bound on what a search must find."""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.chains.counting import recipes
from cgolay_hpc.chains.kit import COMPLEX_KIT, Kit, cores, kit_of, seeds
from cgolay_hpc.golay import equivalence
from cgolay_hpc.golay.alphabets import Alphabet
from cgolay_hpc.golay.batches import batches, gathered
from cgolay_hpc.golay.sequences import Exponents, distinct, no_pairs, sort_keys


class Comparison(NamedTuple):
    """A search's classes against the closure. Both lists are canonical and sorted."""

    constructed: int
    """How many classes the closure has."""
    missing: Exponents
    """Constructed, but not found. Any at all proves the search wrong."""
    discoveries: Exponents
    """Found, but no chain."""


def compare_with_closure(classes: Exponents, alphabet: Alphabet) -> Comparison:
    """Hold a search against the closure, given what `equivalence.classes` makes of its pairs."""
    constructed = constructed_classes(classes.shape[-1], kit_of(alphabet))
    built, found = sort_keys(constructed), sort_keys(classes)
    return Comparison(
        len(constructed), constructed[_absent(built, found)], classes[_absent(found, built)]
    )


def _absent(keys: NDArray[np.bytes_], among: NDArray[np.bytes_]) -> NDArray[np.bool_]:
    """Which keys the other list lacks. Unlike `np.isin`, this copies neither list."""
    order = among.argsort(kind="stable")
    first, past = (among.searchsorted(keys, side, order) for side in ("left", "right"))
    return np.asarray(first == past)


def constructed_classes(length: int, kit: Kit = COMPLEX_KIT) -> Exponents:
    """The canonical pair of every class that is a chain, sorted."""
    # Whatever is equivalent to a chain is a chain, so each canonical pair is itself among these.
    least = map(equivalence.keep_canonical, gathered(normal_chains(length, kit)))
    return distinct(np.concatenate([no_pairs(length), *least]))


def normal_chains(length: int, kit: Kit = COMPLEX_KIT) -> Iterator[Exponents]:
    """Every chain with a0 = a1 = b0 = 1, in batches."""
    for recipe in recipes(length, kit):
        for first, *later in _orders(recipe.seeds):
            for core_sizes in _orders(recipe.cores):
                links = list(zip(core_sizes, later, strict=True))
                digits = [size for link in links[::-1] for size in link[::-1]] + [first]
                for products in _products(kit, seeds(kit, first).matrices[:, 0], links):
                    yield from _with_all_delays(products, [size for size in digits if size > 1])


def _orders(sizes: tuple[int, ...]) -> list[tuple[int, ...]]:
    return sorted(set(permutations(sizes)))


def _products(kit: Kit, pairs: Exponents, links: list[tuple[int, int]]) -> Iterator[Exponents]:
    """The pairs times every core and seed of these sizes, scaled to a0 = 1, where b0 is 1 too.

    Each factor's delay is the length before it, so that the last has the index's highest digit.
    """
    if not links:
        pairs = pairs[pairs[:, 0, 0] == pairs[:, 1, 0]]
        yield (pairs - pairs[:, :1, :1]) & np.uint8(3)
        return
    (core_size, seed_size), *later = links
    _, rows, columns, units = cores(kit, core_size)
    # Axes: pair, seed, core, member, the seed's digit, the core's digit, the pair's digits.
    link = seeds(kit, seed_size).matrices[:, columns].transpose(0, 1, 3, 4, 2)
    link = (link + units[:, None, None])[..., None]
    for batch in batches(pairs, growth=link.size // 2):
        longer = (batch[:, rows][:, None, :, None, None] + link) & np.uint8(3)
        yield from _products(kit, longer.reshape(-1, 2, longer[0, 0, 0, 0].size), later)


def _with_all_delays(pairs: Exponents, digits: list[int]) -> Iterator[Exponents]:
    """The pairs with the digits of their index in each order, where that makes a1 = 1."""
    positions = np.arange(pairs.shape[-1]).reshape(digits)
    for order in permutations(range(len(digits))):
        shuffled = positions.transpose(order).ravel()
        yield pairs[~pairs[:, 0, shuffled[:2]].any(axis=1)].take(shuffled, axis=-1)
