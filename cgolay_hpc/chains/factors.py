"""The factors of a chain and their product, straight from the definition.

With X* the conjugate reverse of X, let M(A, B) = [[A, B], [-B*, A*]] and H = [[1, 1], [1, -1]].
A *seed* is M(A, B), and a *core* is H M(A, B) H / 4 for a binary pair. A *chain* is the first row
of a product of seeds and cores in turn, with a seed at each end.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.golay.sequences import UNITS, from_symbols, to_complex

Kind = Literal["seed", "core"]
Polynomials = NDArray[np.complex128]
"""Coefficients along the last axis, the constant first. They are small, and so exact."""

_H = np.array([[1, 1], [1, -1]])


class Factor(NamedTuple):
    """A 2 by 2 matrix of polynomials: the seed or core of `pair`, taken at i^turn z^delay."""

    kind: Kind
    pair: tuple[str, str]
    """A and B, in the symbols + i - j."""
    delay: int = 1
    turn: int = 0
    twist: int = 0
    """The matrix is followed by diag(1, i^twist)."""

    @property
    def size(self) -> int:
        return len(self.pair[0])

    @property
    def name(self) -> str:
        """Such as S3 for a seed of size 3, or F10 for a core of size 10."""
        return f"{'S' if self.kind == 'seed' else 'F'}{self.size}"

    def __str__(self) -> str:
        pair = "" if self.pair == ("++", "+-") else f"[{' '.join(self.pair)}]"
        power = "z" if self.delay == 1 else f"z^{self.delay}"
        argument = f"({('', 'i', '-', '-i')[self.turn]}{power})" if self.size > 1 else ""
        return f"{self.name}{pair}{argument}{' D' * self.twist}"


def matrix(factor: Factor) -> Polynomials:
    """The factor at delay 1, with the shape (2, 2, size)."""
    a, b = (to_complex(from_symbols(member)) for member in factor.pair)
    entries = np.array([[a, b], [-b[::-1].conj(), a[::-1].conj()]])
    if factor.kind == "core":
        entries = np.einsum("pq,qrk,rs->psk", _H, entries, _H) / 4
    entries[:, 1] *= UNITS[factor.twist]
    return np.asarray(entries * UNITS[np.arange(factor.size) * factor.turn % 4])


def multiply(factors: Sequence[Factor]) -> Polynomials:
    """The first row of the product. Nothing is assumed of the delays, so this can check them."""
    row, powers = np.array([[1], [0j]]), np.zeros(1, dtype=np.intp)
    for factor in factors:
        row = (matrix(factor).transpose(1, 2, 0) @ row).reshape(2, -1)
        powers = (factor.delay * np.arange(factor.size)[:, None] + powers).ravel()
    product = np.zeros((2, powers.max() + 1), dtype=np.complex128)
    for member, terms in zip(product, row, strict=True):
        np.add.at(member, powers, terms)
    return product
