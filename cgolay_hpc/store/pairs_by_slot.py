"""The pairs that were found, and which slot found them, as far as that is known."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.golay import equivalence
from cgolay_hpc.golay.batches import gathered
from cgolay_hpc.golay.sequences import Exponents, distinct, no_pairs, packed, sort_keys, unpacked
from cgolay_hpc.store.columns import grouped
from cgolay_hpc.store.sealed import Group
from cgolay_hpc.store.slots import covers, size

_NO_SLOT = -1
_HDF5_ROWS = 1024  # HDF5 compresses this many pairs together.
_LOOKUPS_A_BISECTION = 50  # Roughly how much slower `covers` is than a look into a dict.


class _Unplaced(NamedTuple):
    """Pairs whose slots are not known, since format 1 did not record them."""

    pairs: Exponents
    among: list[range]
    """Slots that together found them all. Empty if not even that is known."""


class PairsBySlot:
    def __init__(self, length: int) -> None:
        self._length = length
        self._packed: dict[int, NDArray[np.uint8]] = {}
        """The sorted pairs of each slot that found any, at two bits an entry."""
        self._unplaced: list[_Unplaced] = []

    def _joined(self, lists: Iterable[Exponents]) -> Exponents:
        return np.concatenate([no_pairs(self._length), *lists])

    def count_in(self, slot: int) -> int:
        return len(self._packed.get(slot, ()))

    def _found_by(self, slot: int) -> Exponents:
        return unpacked(self._packed[slot], self._length)

    def _unplaced_pairs(self) -> Exponents:
        return self._joined(each.pairs for each in self._unplaced)

    def lists(self) -> Iterator[Exponents]:
        """All of the pairs, in no order and perhaps with repeats."""
        return chain(map(self._found_by, self._packed), (each.pairs for each in self._unplaced))

    @property
    def pairs(self) -> Exponents:
        return self._joined(self.lists())

    @property
    def size(self) -> int:
        """The bytes of the pairs on disk."""
        count = sum(map(len, self._packed.values())) + sum(
            len(each.pairs) for each in self._unplaced
        )
        return 2 * self._length * count

    def add(self, pairs: Exponents, slot: int | None = None) -> None:
        if not len(pairs):
            return
        if slot is None:
            self._unplaced.append(_Unplaced(pairs, []))
        else:
            self._packed[slot] = packed(distinct(pairs))

    def update(self, other: "PairsBySlot") -> None:
        self._packed.update(other._packed)
        self._unplaced += other._unplaced

    def restricted(self, done: list[range]) -> "PairsBySlot":
        """The pairs of these slots, and all the unplaced ones, which may be theirs too."""
        kept = PairsBySlot(self._length)
        kept._packed = {s: p for s, p in self._packed.items() if covers(done, [range(s, s + 1)])}
        kept._unplaced = [_Unplaced(each.pairs, []) for each in self._unplaced]
        return kept

    def _finders_among(self, ranges: list[range]) -> Iterable[int]:
        """Those of these slots that found a pair.

        This goes through whichever is shorter, the ranges or our slots with pairs, because a
        result is compared with each of its many shards.
        """
        if size(ranges) < _LOOKUPS_A_BISECTION * len(self._packed):
            return filter(self._packed.__contains__, chain.from_iterable(ranges))
        return (slot for slot in self._packed if covers(ranges, [range(slot, slot + 1)]))

    def slot_lacking_pairs(self, done: list[range], other: "PairsBySlot") -> int | None:
        """A slot among our `done` ones, in which the other found something that we did not."""
        unmatched = [
            slot
            for slot in other._finders_among(done)
            if not np.array_equal(other._packed[slot], self._packed.get(slot, ()))
        ]
        # An earlier version may have found another pair of the same class, so compare classes.
        held = _class_keys(self._unplaced_pairs()) if unmatched else set()
        for slot in sorted(unmatched):
            if slot in self._packed or not _class_keys(other._found_by(slot)) <= held:
                return slot
        return None

    def slot_lacking_unplaced(self, done: list[range], other: "PairsBySlot") -> int | None:
        """The first of several `done` slots that together gave the other a class which we lack."""
        within = [each for each in other._unplaced if each.among and covers(done, each.among)]
        held = _class_keys(self.pairs) if within else set()
        for pairs, among in within:
            if not _class_keys(pairs) <= held:
                return among[0].start
        return None

    def write(self, group: Group) -> None:
        unplaced = distinct(self._unplaced_pairs())
        slots = np.array([_NO_SLOT, *self._packed], np.int64)
        slots = slots.repeat([len(unplaced), *map(len, self._packed.values())])
        group["pair_slots"] = slots
        shape = (len(slots), 2, self._length)
        is_long = len(slots) > 8 * _HDF5_ROWS
        packing = {"chunks": (_HDF5_ROWS, *shape[1:]), "compression": 1} if is_long else {}
        dataset, start = group.create_dataset("pairs", shape, np.uint8, **packing), 0
        for pairs in gathered(chain([unplaced], map(self._found_by, self._packed))):
            dataset[start : start + len(pairs)] = pairs
            start += len(pairs)

    @classmethod
    def read(cls, group: Group, length: int, done: list[range]) -> Self:
        found, pairs = cls(length), group["pairs"][()]
        if pairs.dtype != np.uint8 or pairs.shape[1:] != (2, length) or pairs.max(initial=0) > 3:
            raise ValueError("its pairs are not pairs of its length")
        slots = group["pair_slots"][()] if "pair_slots" in group else ()
        if len(slots) != len(pairs):  # Format 1 tells only that the file's own slots found them.
            found._unplaced += [_Unplaced(pairs, done)] if len(pairs) else []
            return found
        for slot, rows in grouped(np.asarray(slots)):
            found.add(pairs[rows], None if slot == _NO_SLOT else slot)
        return found


def _class_keys(pairs: Exponents) -> set[bytes]:
    return set(sort_keys(equivalence.classes(pairs)).tolist())
