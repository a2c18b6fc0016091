"""The seeds and cores that a set of primitive pairs gives, each in as few forms as will do.

A diagonal or antidiagonal matrix of units can move through a seed, which becomes the seed of an
equivalent pair. So, from right to left, any chain can be brought into a *standard form*:

- Each seed has a0 = 1, but for the first, which holds the chain's one free unit.
- Each core has its constant term in column 0, and is the one listed of those that differ by such
  a matrix on their left.

Listing, counting, drawing and factoring all work on standard forms alone.
"""

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from cgolay_hpc.chains import primitives
from cgolay_hpc.chains.factors import Factor, Kind, matrix
from cgolay_hpc.golay import equivalence
from cgolay_hpc.golay.sequences import (
    Exponents,
    conjugate_reverse,
    from_symbols,
    from_units,
    is_binary,
    to_symbols,
)


class Kit(NamedTuple):
    """What chains are made of: the primitive pairs for seeds, and those for cores."""

    seeds: tuple[tuple[str, str], ...]
    cores: tuple[tuple[str, str], ...]
    binary: bool = False
    """Whether to keep to factors over 1 and -1, whose chains are just the binary ones."""

    @property
    def units(self) -> range:
        """The exponents of the units by which a chain may be multiplied."""
        return range(0, 4, 2 if self.binary else 1)

    def primitives(self, kind: Kind) -> tuple[tuple[str, str], ...]:
        return self.seeds if kind == "seed" else self.cores

    def sizes(self, kind: Kind) -> list[int]:
        return sorted({len(a) for a, _ in self.primitives(kind)})


COMPLEX = Kit(primitives.SEEDS, primitives.CORES)
BINARY = Kit(primitives.SEEDS[:1], primitives.CORES, binary=True)


class Seeds(NamedTuple):
    """The standard seeds of one size."""

    factors: Sequence[Factor]
    matrices: Exponents
    """The shape is (count, 2, 2, size)."""


class Cores(NamedTuple):
    """The standard cores of one size. Each array has the shape (count, size).

    A coefficient of a core has one entry that is not zero: a unit, in some row and column.
    """

    factors: Sequence[Factor]
    rows: Exponents
    columns: Exponents
    units: Exponents


def forms(kit: Kit, kind: Kind, size: int) -> Sequence[Factor]:
    """The standard seeds or cores of one size, at delay 1."""
    return seeds(kit, size).factors if kind == "seed" else cores(kit, size).factors


@cache
def seeds(kit: Kit, size: int) -> Seeds:
    pairs = _equivalents(kit.seeds, size)
    pairs = pairs[(pairs[:, 0, 0] == 0) & (is_binary(pairs) | (not kit.binary))]
    mates = (conjugate_reverse(pairs[:, ::-1]) + np.array([[2], [0]], np.uint8)) & np.uint8(3)
    factors = [Factor("seed", (to_symbols(a), to_symbols(b))) for a, b in pairs]
    return Seeds(factors, np.stack((pairs, mates), axis=1))


@cache
def cores(kit: Kit, size: int) -> Cores:
    pairs = _equivalents(kit.cores, size)
    symbols = [(to_symbols(a), to_symbols(b)) for a, b in pairs[is_binary(pairs)]]
    # A turn or a twist by -1 gives the core of another binary pair, so that by i is enough.
    quarters = [0] if kit.binary else [0, 1]
    listed: dict[bytes, tuple[Factor, Exponents]] = {}
    for twist, turn, pair in product(quarters, quarters, symbols):
        factor = Factor("core", pair, turn=turn, twist=twist)
        coefficients = matrix(factor).transpose(2, 0, 1)
        _, rows, columns = np.nonzero(coefficients)
        units = from_units(coefficients[coefficients != 0])
        if columns[0] == 0:
            # What neither swapping the rows nor multiplying one by a unit changes.
            row_starts = np.array([(rows == row).argmax() for row in (0, 1)])
            key = np.array([rows ^ rows[0], columns, (units - units[row_starts[rows]]) & 3])
            listed.setdefault(key.tobytes(), (factor, np.array([rows, columns, units], np.uint8)))
    factors, tables = zip(*listed.values(), strict=True)
    return Cores(factors, *np.stack(tables, axis=1))


def _equivalents(pairs: Sequence[tuple[str, str]], size: int) -> Exponents:
    chosen = [[from_symbols(a), from_symbols(b)] for a, b in pairs if len(a) == size]
    return equivalence.all_pairs(np.array(chosen))
