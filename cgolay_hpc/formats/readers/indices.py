"""What the columns that number a table's rows say about sequences that run down it."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.readers.cells import Cells
from cgolay_hpc.formats.rows import Indices, Mask, changes

_NAMING = ("pair", "class", "len", "sequence")  # columns whose value is the same all down a pair


def openings(blocks: Iterable[Cells], indices: list[str]) -> Iterator[tuple[Cells, Mask]]:
    """Which rows start a sequence. An index must count, so that a lost or moved row is noticed."""
    last: list[NDArray[np.bytes_]] = []
    naming = [k for k, name in enumerate(indices) if name.startswith(_NAMING)]
    seen: set[bytes] = set()
    for block in blocks:
        opens = np.zeros(len(block.lines), dtype=np.bool_)
        opens[0] = not last
        for index, (name, keys) in enumerate(zip(indices, block.keys, strict=True)):
            keys = np.concatenate((last[index] if last else keys[:1], keys))
            differs = changes(keys.view(f"V{keys.itemsize}"))[1:]
            differs[0] = keys[0].strip() != keys[1].strip()
            if index in naming:
                opens |= differs
            elif differs.any() and name not in ("t", "time"):
                opens |= _restarts(keys, block.lines, name, not last)
        if len(naming) == len(indices) > 0 or opens.all():
            _refuse_repeats(block, opens, naming, seen)
        last = [keys[-1:] for keys in block.keys]
        yield block, opens


def _refuse_repeats(block: Cells, opens: Mask, naming: list[int], seen: set[bytes]) -> None:
    """A table that was sorted by another column must not pass for many short pairs."""
    for row in np.flatnonzero(opens).tolist() if naming else ():
        name = b",".join(block.keys[index][row].strip() for index in naming)
        if seen and name.isdigit() != next(iter(seen)).isdigit():
            raise InputError(f"line {block.lines[row]}: only some pairs have a number")
        if name in seen:
            raise InputError(
                f"line {block.lines[row]}: this pair began further up. Sort the table by pair"
            )
        seen.add(name)


def _restarts(keys: NDArray[np.bytes_], lines: Indices, name: str, at_start: bool) -> Mask:
    """`keys` starts with that of the row before."""
    try:
        numbers = np.strings.strip(keys, b'" ').astype(np.float64)
    except ValueError:
        return np.zeros(len(lines), dtype=np.bool_)  # Names or dates, which say nothing of order.
    numbers[np.isinf(numbers)] = np.nan
    steps = np.diff(numbers)
    if 2 * np.count_nonzero(steps[int(at_start) :]) < len(steps) - at_start:
        return np.asarray(steps != 0)  # It numbers the pairs, and not their entries.
    restarts = (steps < 0) & np.isin(numbers[1:], (0, 1))
    faults = (steps != 1) & ~restarts
    faults[0] &= not at_start
    if faults.any():
        row = int(faults.argmax())
        raise InputError(
            f"line {lines[row]}: the index {name or 'column'} goes from {numbers[row]:g} to "
            f"{numbers[row + 1]:g}, so a row is missing or out of order"
        )
    return np.asarray(restarts)
