"""The classical constructions, from their own formulas: a route to pairs that uses no chain."""

import numpy as np

from cgolay_hpc.golay import equivalence
from cgolay_hpc.golay.sequences import from_units, to_complex


def any_form(rng, pair):
    """A random pair of this pair's class."""
    form = rng.choice(equivalence.normal_forms(pair[None])[0])
    ramp = rng.randrange(4) * np.arange(pair.shape[-1])
    return ((form + ramp + [[rng.randrange(4)], [rng.randrange(4)]]) % 4).astype(np.uint8)


def doubling(rng, steps):
    """Golay's (A, B) -> (A + u z^d B, A - u z^d B), with the delays 1, 2, 4, ... shuffled."""
    a = b = np.eye(1, 2**steps, dtype=complex)[0]
    for step in rng.sample(range(steps), steps):
        delayed = rng.choice([1, 1j, -1, -1j]) * np.roll(b, 2**step)
        a, b = a + delayed, a - delayed
    return from_units(np.array([a, b]))


def turyn(rng, binary, pair):
    a, b = to_complex(binary)
    return _product(rng, (a + b) / 2, (a - b) / 2, pair)


def craigen(rng, first, pair):
    """A pair of length 2mn, from pairs of the lengths m and n."""
    a, b = to_complex(first)
    kron = _either_kronecker_product(rng)
    return _product(rng, kron(a, [1, 0]), kron(b, [0, 1]), pair)


def _product(rng, p, q, pair):
    c, d = to_complex(pair)
    kron = _either_kronecker_product(rng)
    members = kron(p, c) + kron(q, d), kron(p, d[::-1].conj()) - kron(q, c[::-1].conj())
    return from_units(np.array(members))


def _either_kronecker_product(rng):
    return rng.choice([np.kron, lambda x, y: np.kron(y, x)])
