"""Holds the kernel against the plain checker, on as much as the checker can try in a moment."""

from random import Random
from typing import NamedTuple

import numpy as np

from cgolay_hpc.engines.interface import MODULUS, Residue
from cgolay_hpc.engines.lift import checker, kernel
from cgolay_hpc.engines.lift.bits import Bits, Case, u_values
from cgolay_hpc.engines.lift.kernel import Unit

TRIED_DIMENSION = 16
"""The checker tries a few times 2 to this power of points."""
_DRAWS, _TRIALS = 200, 20


class Comparison(NamedTuple):
    where: str
    kernel: Residue
    checker: Residue


def telling_trial(length: int, rng: Random) -> Comparison:
    """Zero agreeing with zero shows nothing, so try again. Some short lengths have only zeros."""
    for _ in range(_TRIALS):
        both = trial(length, rng)
        if both.kernel.count or both.checker.count:
            break
    return both


def trial(length: int, rng: Random) -> Comparison:
    """Compare a random u, or a piece of one of its cases if the whole is too much.

    The checker chooses the u and lists its cases, so the kernel cannot hide one.
    """
    for _ in range(_DRAWS):
        u = rng.choice(u_values(length))
        if cases := [Case(*case[:3].tolist()) for case in checker.cases(length, u)]:
            break
    else:
        u, cases = 0, [Case(*case[:3].tolist()) for case in checker.cases(length, 0)]
    dimensions = {case: len(kernel.step3(length, case)) - 1 for case in cases[:64]}
    points = sum(2.0**dimension for dimension in dimensions.values())
    if len(cases) < 64 and points < 4 << TRIED_DIMENSION:
        plain = Residue(*checker.residue(checker.all_near_misses(length, [u])))
        return Comparison(f"u = {u}", kernel.residue(length, range(u, u + 1)), plain)
    ordinary = [case for case, size in dimensions.items() if 0 <= size <= length // 2 + 2]
    return _compare_piece(length, rng.choice(ordinary), rng) if ordinary else trial(length, rng)


def _compare_piece(length: int, case: Case, rng: Random) -> Comparison:
    """Halve a case again and again, following a near miss so that more than zeros are compared.

    The kernel's side is the whole case less the halves that were left behind. So a near miss that
    only the search of the whole loses still shows.
    """
    unit = Unit(range(case.u, case.u + 1), only=case)
    rest = kernel.search(length, unit).residue
    for flip in list(kernel.coordinates(length, case))[:-TRIED_DIMENSION]:
        halves = [
            unit._replace(mask=unit.mask ^ flip, value=unit.value ^ bit) for bit in (Bits(), flip)
        ]
        rng.shuffle(halves)
        searched = [(kernel.search(length, half).residue, half) for half in halves]
        (behind, _), (_, unit) = sorted(searched, key=lambda half: half[0].count > 0)
        rest = Residue(*((x - y) % MODULUS for x, y in zip(rest, behind, strict=True)))
    base = np.array(Bits(*case) ^ unit.value)
    flips = [flip for flip in checker.open_flips(length, base) if not (flip & unit.mask).any()]
    plain = Residue(*checker.residue(checker.near_misses(length, base, flips)))
    return Comparison(f"a piece of the case d = {case.d}, u = {case.u}, r = {case.r}", rest, plain)
