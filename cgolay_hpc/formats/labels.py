"""Which rows are an A and which a B, as far as their labels tell."""

import numpy as np

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.names import partners_by_name, stem
from cgolay_hpc.formats.rows import Indices, Rows


class Labels:
    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        sizes = np.zeros(len(rows.names), dtype=np.int64)
        for start in range(0, len(rows), 1 << 20):
            found = np.bincount(rows.groups[start : start + (1 << 20)])
            sizes[: len(found)] += found
        self._used = np.flatnonzero(sizes)
        self.sizes = sizes[self._used]
        """The number of rows in each group that has any."""
        self.names = [rows.names[group] for group in self._used.tolist()]
        self._keys = _by_letter(self.names) or _by_letter(list(map(stem, self.names)))
        self.sure = self._keys is not None
        """Whether every label says A or B, as Ga and Gb do."""
        self.several = len({name for name in self.names if name and "pair" not in name}) > 1
        """Whether labels could name the members of a pair."""
        self.several |= self.sure

    def members(self) -> Indices:
        """The rows of each pair: the kth of an A, and the kth of its B."""
        rows = self._rows
        keys = np.zeros(len(rows.names), dtype=np.int32)
        keys[self._used] = self._keys or _by_order(self.names)
        keys = keys[rows.groups]
        a, b = (np.flatnonzero(keys % 2 == side).astype(np.int32) for side in (0, 1))
        if len(a) != len(b):
            raise InputError(f"labels {len(a)} of its sequences A, but {len(b)} B")
        if keys.max() > 1:
            a, b = (side[np.argsort(keys[side], kind="stable")] for side in (a, b))
            if (odd := np.flatnonzero(keys[a] + 1 != keys[b])).size:
                row = min(a[odd[0]], b[odd[0]], key=keys.__getitem__)
                raise InputError(f"{rows.place(row)}: the other label has no row to go with this")
            a, b = np.sort(a), b[np.argsort(a)]
        return np.stack((a, b), axis=1)


# A key is even for an A, and one more for its B.


def _by_letter(names: list[str]) -> list[int] | None:
    keys: dict[str, int] = {}
    for a, b in partners_by_name(dict.fromkeys(names)).items():
        if a not in keys and b not in keys:
            keys[a], keys[b] = len(keys), len(keys) + 1
    return [keys[name] for name in names] if names and keys.keys() >= {*names} else None


def _by_order(names: list[str]) -> list[int]:
    """Two kinds of names, such as x1, x2, y1, y2, are the two sides. Other names take turns."""
    stems = list(map(stem, names))
    if len(set(stems)) == 2:
        return [int(name != stems[0]) for name in stems]
    return [group % 2 for group in range(len(names))]
