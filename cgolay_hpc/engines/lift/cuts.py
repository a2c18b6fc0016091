"""The symmetry cuts of docs/lift.md. A pair that they leave is a *kept form* of its class."""

from cgolay_hpc.engines.lift.bits import Bits, Case, bits_of, pivots, u_values
from cgolay_hpc.golay import equivalence
from cgolay_hpc.golay.sequences import Exponents


def open_d(length: int, u: int) -> list[Bits]:
    """Cuts 2 and 3: the bits of d but for the first, and the first where u differs from u_0."""
    quads = range((length + 1) // 2)
    settled = [0, *[k for k in quads if (u >> k ^ u) & 1][:1]]
    return [Bits(d=1 << k) for k in quads if k not in settled]


def translations(length: int, case: Case) -> list[Bits]:
    """How the equivalences that keep a case move (l, e, v)."""
    quads, whole = range((length + 1) // 2), range(length // 2)
    ones = sum(1 << k for k in quads)
    if length % 2:
        positional = Bits(
            l=sum(k % 2 << k for k in quads), v=sum((k + length // 2) % 2 << k for k in whole)
        )
    else:
        positional = Bits(v=ones)
    return [
        Bits(l=ones),
        Bits(e=ones),
        positional,
        Bits(e=case.d, v=case.u),
        Bits(l=case.d, e=case.d, v=case.r),
        Bits(l=case.u, e=case.d ^ case.r),
    ]


def _flips(length: int) -> list[Bits]:
    return [
        flip
        for k in range((length + 1) // 2)
        for flip in [Bits(l=1 << k), Bits(e=1 << k), Bits(v=1 << k)][: 2 + (k < length // 2)]
    ]


def open_flips(length: int, case: Case) -> list[Bits]:
    """Cut 4: the bits of (l, e, v) but for the pivots of the translations, which stay zero."""
    fixed = dict(pivots(translations(length, case), _flips(length)))
    return [flip for flip in _flips(length) if flip not in fixed]


def open_signs(length: int) -> list[Bits]:
    """Cut 5: the bits of w but for the first, and at an odd length the second."""
    return [Bits(w=1 << k) for k in range(1 + length % 2, (length + 1) // 2)]


def made_kept(length: int, bits: Bits) -> Bits:
    """Bits in kept form that differ little from these, or from a translation of them."""
    u = bits.u & u_values(length)[-1]
    d = bits.d & sum(flip.d for flip in open_d(length, u))
    bits = bits._replace(d=d, u=u, w=bits.w & sum(flip.w for flip in open_signs(length)))
    for flip, translation in pivots(translations(length, bits.case), _flips(length)):
        if bits.meets(flip):
            bits ^= translation
    return bits


def kept_forms(pair: Exponents) -> list[Bits]:
    """The members of a pair's class that the cuts leave. They all have a_0 = b_0 = 1."""
    pairs = equivalence.all_pairs(pair[None])
    forms = map(bits_of, pairs[~pairs[:, :, 0].any(axis=1)])
    return [bits for bits in forms if made_kept(pair.shape[-1], bits) == bits]
