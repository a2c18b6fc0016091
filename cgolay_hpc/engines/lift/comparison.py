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
_DRAWS, _TRIALS = 200, 100


class Comparison(NamedTuple):
    where: str
    kernel: Residue
    checker: Residue


def trial(length: int, rng: Random) -> Comparison:
    """Compare a random u. The checker chooses it and lists its cases, so the kernel hides none.

    Zero agreeing with zero shows little. So if neither has a near miss, go on to values of u that
    the kernel takes through step 3. Only some short lengths have nothing but zeros.
    """
    every_u = u_values(length)
    with_cases = (u for u in rng.choices(every_u, k=_DRAWS) if _cases(length, u))
    both = _compare(length, next(with_cases, 0), rng)
    for _ in range(_TRIALS):
        if both.kernel.count or both.checker.count:
            break
        promising = kernel.sized_cases(length, rng.choices(every_u, k=_DRAWS))[:, 1].tolist()
        if promising:
            both = _compare(length, rng.choice(promising), rng)
    return both


def _cases(length: int, u: int) -> list[Case]:
    return [Case(*case[:3].tolist()) for case in checker.cases(length, u)]


def _compare(length: int, u: int, rng: Random) -> Comparison:
    """The whole u, or a piece of one of its cases if that is too much."""
    cases = _cases(length, u)
    dimensions = {case: len(kernel.step3(length, case)) - 1 for case in cases[:64]}
    points = sum(2.0**dimension for dimension in dimensions.values())
    if len(cases) < 64 and points < 4 << TRIED_DIMENSION:
        plain = Residue(*checker.residue(checker.all_near_misses(length, [u])))
        return Comparison(f"u = {u}", kernel.residue(length, range(u, u + 1)), plain)
    ordinary = [case for case, size in dimensions.items() if 0 <= size <= length // 2 + 2]
    if not ordinary:
        return Comparison("no case that is small enough", Residue(), Residue())
    return _compare_piece(length, rng.choice(ordinary), rng)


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
