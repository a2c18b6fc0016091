"""Planted pairs: give the kernel a pair's own sums as its target, and it must find that pair.

The compiled code is the one that searches. Only the constants that it compares with differ.
"""

from collections.abc import Callable
from random import Random
from typing import NamedTuple

from cgolay_hpc.engines.lift import cuts, kernel, regular
from cgolay_hpc.engines.lift.bits import Bits, pair_of
from cgolay_hpc.engines.lift.kernel import Target, Trail
from cgolay_hpc.engines.lift.plan import LiftPlan
from cgolay_hpc.golay.autocorrelation import autocorrelation
from cgolay_hpc.golay.sequences import Exponents


class Plant(NamedTuple):
    pair: Exponents
    unit: int
    trails: list[Trail]
    """One for each time that the unit gave the pair."""

    @property
    def found(self) -> int:
        return len(self.trails)


def target_of(pair: Exponents) -> Target:
    return tuple((re, im) for re, im in autocorrelation(pair).sum(axis=0)[1:].tolist())


def plant(plan: LiftPlan, bits: Bits, spare: int = 3) -> Plant:
    """Run the unit of a pair in kept form, with the pair's sums as the target.

    To be quick, the unit skips its other cases. Of a case with more than `spare` dimensions over
    the usual it searches only a piece around the pair.
    """
    length, number = plan.length, plan.unit_with(bits)
    pair, unit = pair_of(length, bits), plan.unit(number)
    target = target_of(pair)
    unit = unit._replace(only=unit.only or bits.case)
    coordinates = list(kernel.coordinates(length, bits.case, target))
    for flip in coordinates[: -(length // 2 + spare)]:
        if not unit.mask.meets(flip):
            unit = unit._replace(mask=unit.mask ^ flip, value=unit.value ^ (bits & flip))
    pairs, trails, _ = kernel.search(length, unit, target)
    same = (pairs == pair).all(axis=(1, 2))
    return Plant(pair, number, [trail for trail, hit in zip(trails, same, strict=True) if hit])


def trial(plan: LiftPlan, rng: Random) -> Plant:
    """Plant a random pair of a random kind."""
    return plant(plan, draw(plan, rng, rng.choice(KINDS)))


def draw(plan: LiftPlan, rng: Random, kind: Callable[[LiftPlan, Random], Bits]) -> Bits:
    return cuts.made_kept(plan.length, kind(plan, rng))


def random_bits(length: int, rng: Random, fields: str = "durlevw", period: int = 32) -> Bits:
    """The middle entries of an odd length have no u, r or v."""
    sizes = {name: length // 2 if name in "urv" else (length + 1) // 2 for name in fields}
    repeats = sum(1 << k for k in range(0, 32, period))
    return Bits(**{name: rng.getrandbits(period) * repeats % 2 ** sizes[name] for name in fields})


def anywhere(plan: LiftPlan, rng: Random) -> Bits:
    return random_bits(plan.length, rng)


def at_an_end(plan: LiftPlan, rng: Random) -> Bits:
    """At the first or the last u of a block."""
    block = plan.u_of(rng.choice([0, plan.blocks - 1, *rng.choices(range(plan.blocks), k=4)]))
    return anywhere(plan, rng)._replace(u=block[rng.choice([0, -1])])


def in_the_search(plan: LiftPlan, rng: Random, u_values: list[int] | None = None) -> Bits:
    """At a point of the real search after step 3, so that the solvers act as they do there."""
    for u in u_values or rng.choices(plan.u_values, k=100):
        cases = kernel.cases(plan.length, u)
        for case in rng.sample(cases, min(len(cases), 8)):
            if space := kernel.step3(plan.length, case):
                return _point_of(space, rng) ^ random_bits(plan.length, rng, "w")
    return anywhere(plan, rng)


def in_a_crowd(plan: LiftPlan, rng: Random) -> Bits:
    """The same, at a u with a factor of z^n + 1. There are the strands, and low-rank equations."""
    quads = (plan.length + 1) // 2
    basis = rng.choice(list(regular.spaces(plan.length, rng.randint(quads // 3, 3 * quads // 4))))
    drawn = (_point_of([Bits(), *(Bits(u=u) for u in basis)], rng).u for _ in range(40))
    return in_the_search(plan, rng, [u for u in drawn if u in plan.u_values])


def in_a_large_case(plan: LiftPlan, rng: Random) -> Bits:
    """In a case that has units of its own."""
    if not plan.large_cases:
        return periodic(plan, rng)
    case = rng.choice(rng.choice(list(plan.large_cases.values()))).case
    return _point_of(kernel.step3(plan.length, case), rng) ^ random_bits(plan.length, rng, "w")


def periodic(plan: LiftPlan, rng: Random) -> Bits:
    """With bits of short period. Many products then cancel, which leads into the climb."""
    length, periods = plan.length, [1, 1, 2, 3, 4]
    bits = random_bits(length, rng, "u", rng.choice(periods))
    bits ^= random_bits(length, rng, "dr", rng.choice(periods))
    for field in "lev":
        bits ^= random_bits(length, rng, field, rng.choice([*periods, 8, 32, 32]))
    return bits ^ random_bits(length, rng, "w")


KINDS = (anywhere, at_an_end, in_the_search, in_a_crowd, in_a_large_case, periodic)


def _point_of(space: list[Bits], rng: Random) -> Bits:
    point, *directions = space
    for direction in directions:
        if rng.getrandbits(1):
            point ^= direction
    return point
