"""The pairs that were found, and which slot found them, as far as that is known."""

from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple, Self

import numpy as np

from cgolay_hpc.golay import equivalence
from cgolay_hpc.golay.sequences import Exponents, distinct, no_pairs, sort_keys
from cgolay_hpc.store.sealed import Group
from cgolay_hpc.store.slots import covers

_NO_SLOT = -1
_CHUNK = 1024  # pairs


class _Loose(NamedTuple):
    """Pairs whose slots are not known."""

    pairs: Exponents
    among: list[range]
    """Slots that together found them all. Empty if not even that is known."""


class Finds:
    def __init__(self, length: int) -> None:
        self._length = length
        self.by_slot: dict[int, Exponents] = {}
        """Sorted, and only for the slots that found any."""
        self._loose: list[_Loose] = []

    def _joined(self, lists: Iterable[Exponents]) -> Exponents:
        return np.concatenate([no_pairs(self._length), *lists])

    @property
    def lists(self) -> list[Exponents]:
        return [*self.by_slot.values(), *(loose.pairs for loose in self._loose)]

    @property
    def pairs(self) -> Exponents:
        """All of them, in no order and perhaps with repeats."""
        return self._joined(self.lists)

    def add(self, pairs: Exponents, slot: int | None = None) -> None:
        if len(pairs) and slot is None:
            self._loose.append(_Loose(pairs, []))
        elif len(pairs) and slot is not None:
            self.by_slot[slot] = distinct(pairs)

    def update(self, other: "Finds") -> None:
        self.by_slot.update(other.by_slot)
        self._loose += other._loose

    def restricted(self, done: list[range]) -> "Finds":
        """All that these slots may have found, which includes every loose pair."""
        kept = Finds(self._length)
        kept.by_slot = {s: p for s, p in self.by_slot.items() if covers(done, [range(s, s + 1)])}
        kept._loose = [_Loose(loose.pairs, []) for loose in self._loose]
        return kept

    def lack_in_slot(self, done: list[range], other: "Finds") -> int | None:
        """A slot among our `done` ones, in which the other found something that we did not."""
        unmatched = {
            slot: pairs
            for slot, pairs in other.by_slot.items()
            if covers(done, [range(slot, slot + 1)])
            and not np.array_equal(pairs, self.by_slot.get(slot, ()))
        }
        # Loose pairs come from earlier programs, which may have met a class in another form.
        held = (
            _class_keys(self._joined(loose.pairs for loose in self._loose)) if unmatched else set()
        )
        for slot, pairs in sorted(unmatched.items()):
            if slot in self.by_slot or not _class_keys(pairs) <= held:
                return slot
        return None

    def lack_in_loose(self, done: list[range], other: "Finds") -> int | None:
        """The first of several `done` slots that together gave the other a class which we lack."""
        within = [loose for loose in other._loose if loose.among and covers(done, loose.among)]
        held = _class_keys(self.pairs) if within else set()
        for pairs, among in within:
            if not _class_keys(pairs) <= held:
                return among[0].start
        return None

    def write(self, group: Group) -> None:
        loose = distinct(self._joined(loose.pairs for loose in self._loose))
        lists = {_NO_SLOT: loose, **self.by_slot}
        sizes = [*map(len, lists.values())]
        shape = (sum(sizes), 2, self._length)
        packing = (
            {"chunks": (_CHUNK, *shape[1:]), "compression": 1} if shape[0] > 8 * _CHUNK else {}
        )
        dataset = group.create_dataset("pairs", shape, np.uint8, **packing)
        for stop, pairs in zip(accumulate(sizes), lists.values(), strict=True):
            dataset[stop - len(pairs) : stop] = pairs  # Joining them first would hold them twice.
        group["pair_slots"] = np.repeat(np.array([*lists], np.int64), sizes)

    @classmethod
    def read(cls, group: Group, length: int, done: list[range]) -> Self:
        finds, pairs = cls(length), group["pairs"][()]
        if pairs.dtype != np.uint8 or pairs.shape[1:] != (2, length) or (pairs > 3).any():
            raise ValueError("its pairs are not pairs of its length")
        slots = group["pair_slots"][()] if "pair_slots" in group else ()
        if len(slots) != len(pairs):  # Format 1 tells only that the file's own slots found them.
            finds._loose += [_Loose(pairs, done)] if len(pairs) else []
            return finds
        order = np.argsort(slots, kind="stable")
        numbers, starts = np.unique(np.asarray(slots)[order], return_index=True)
        for slot, rows in zip(numbers.tolist(), np.split(order, starts)[1:], strict=True):
            finds.add(pairs[rows], None if slot == _NO_SLOT else slot)
        return finds


def _class_keys(pairs: Exponents) -> set[bytes]:
    return set(sort_keys(equivalence.classes(pairs)).tolist())
