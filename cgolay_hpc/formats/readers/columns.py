"""A table whose header names the columns of A and B.

A cell holds a whole sequence, or one entry. Entries run across a row if the columns are numbered,
as a0, a1 and so on are, and otherwise down the columns.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.limits import MAX_SEQUENCES, check_count
from cgolay_hpc.formats.notations import VALUES, Speller, coupled
from cgolay_hpc.formats.numbers import from_parts
from cgolay_hpc.formats.readers.cells import Cells, read_cells
from cgolay_hpc.formats.readers.headers import Header
from cgolay_hpc.formats.readers.indices import openings
from cgolay_hpc.formats.readers.markup import plain
from cgolay_hpc.formats.readers.titles import Body
from cgolay_hpc.formats.rows import Found, Mask, Rows, listed, no_rows, stacked
from cgolay_hpc.golay.sequences import Exponents

_EMPTY = 9
_BY_LINES = ("one-line", "two-lines")


def read_columns(
    body: Body,
    delimiter: bytes,
    names: list[str],
    header: Header,
    notation: str | None,
    layout: str | None,
) -> Found:
    places = np.array([column.places for column in header.columns])
    wanted, indices = np.sort(places, axis=None), [] if header.across else header.indices
    blocks = read_cells(body, delimiter, len(names), wanted.tolist(), indices)
    if (first := next(blocks, None)) is None:
        return Found("a table", "", no_rows())
    # In a row of single entries, -i cannot be two symbols.
    sample = plain(first.text).replace(b"\n", b" " if header.across else b"\n")
    speller = Speller("iq" if places.shape[1] == 2 else notation, sample)
    table = _Table(speller, np.searchsorted(wanted, places), [names[k] for k in wanted.tolist()])
    every, sides = chain([first], blocks), [column.name for column in header.columns]
    counts = table.entries(first)[1]
    single, down = counts is None or counts.max() <= 1, False

    if single and header.across:
        rows, stated = table.across(every), True
        a, b = np.split(places, 2)
        mingled = a.max() > b.min() and b.max() > a.min()
        if len(rows) > 2 and mingled:  # A1, B1, A2, B2 may be two pairs.
            rows, stated = replace(rows, rival="columns"), False
    elif single and layout not in _BY_LINES and (indices or not table.is_length_1(first)):
        rows = table.down(every, sides, [names[k] for k in indices])
        stated, down = bool(rows.lengths.max() == 1), True
    else:
        rows, stated = table.sequences(every, sides), len(sides) == 2
    layout = ("in-turn" if down else "one-line") if stated else None
    return Found("a table", speller.finish(), rows, [], layout, down)


class _Table:
    def __init__(self, speller: Speller, places: NDArray[np.intp], names: list[str]) -> None:
        """`places` has the one or two cells of each column, among those that `names` lists."""
        self._speller, self._places, self._names = speller, places, names
        self._columns = [names[k] for k in places[:, 0].tolist()]

    def entries(self, block: Cells) -> tuple[Exponents, NDArray[np.intp] | None]:
        """Those of all cells, and how many each cell has, unless that is always one."""
        width = len(self._names)
        text, in_parts = plain(block.text), self._places.shape[1] == 2
        if in_parts and b"," in text:  # A part is one number, so this is a decimal comma.
            text = text.replace(b",", b".")
        digits = self._speller.digits(
            text, lambda cell: int(block.lines[cell // width]), b' \t,;"[]'
        )
        codes = np.frombuffer(digits.translate(VALUES), np.uint8)
        couples = self._speller.notation == "iq" and not in_parts
        # Each cell has its line end, so none is left over for a place between two entries.
        if not couples and len(codes) == 2 * width * len(block.lines) and codes[1::2].min() > 3:
            return codes[::2], None
        counts = np.diff(np.flatnonzero(codes > 3), prepend=-1) - 1
        entries = codes[codes < 4]
        if couples:
            rows = coupled(listed(entries, counts, np.repeat(block.lines, width)))
            entries, counts = rows.entries, counts // 2
        return entries, counts.reshape(-1, width)

    def grid(self, block: Cells) -> Exponents:
        """The entry in each row and column, or _EMPTY."""
        entries, counts = self.entries(block)
        cells: Exponents
        if counts is None:
            cells = entries.reshape(len(block.lines), -1)
        else:
            _refuse(block, counts > 1, self._names, "has more than one entry")
            cells = np.full(counts.shape, _EMPTY, dtype=np.uint8)
            cells[counts == 1] = entries
        if self._places.shape[1] == 1:
            return cells.take(self._places[:, 0], axis=1)
        real, imaginary = (cells.T[places] for places in self._places.T)
        grid = from_parts(real, imaginary)
        if counts is not None:
            halves = (real == _EMPTY) != (imaginary == _EMPTY)
            _refuse(block, halves.T, self._columns, "or that of its other part is empty")
            grid[real == _EMPTY] = _EMPTY
        _refuse(block, (grid == 4).T, self._columns, "and its other part make no entry")
        return grid.T

    def is_length_1(self, block: Cells) -> bool:
        """Whether it lists all 16 pairs of length 1."""
        if len(block.lines) != 16 or len(self._places) != 2:
            return False
        return len({row.tobytes() for row in self.grid(block)}) == 16

    def across(self, blocks: Iterable[Cells]) -> Rows:
        """An A and a B in each row. A shorter pair leaves the last cells of both empty."""
        entries, lengths, lines, count = bytearray(), [], [], 0
        for block in blocks:
            grid = self.grid(block)
            sizes = np.full((len(grid), 2), grid.shape[1] // 2, dtype=np.int32)
            if grid.max() == _EMPTY:
                empty = (grid == _EMPTY).reshape(len(grid), 2, -1)
                padding = np.logical_and.accumulate(empty.all(axis=1)[:, ::-1], axis=1)[:, ::-1]
                holes = (empty > padding[:, None]).reshape(grid.shape)
                _refuse(block, holes, self._columns, "is empty")
                sizes -= empty.sum(axis=2, dtype=np.int32)
                grid = grid[grid != _EMPTY]
            entries += grid.tobytes()
            lengths.append(sizes[sizes > 0])
            lines.append(np.repeat(block.lines, 2)[sizes.ravel() > 0])
            check_count(count := count + sizes.size, MAX_SEQUENCES, "sequences")
        rows = listed(
            np.frombuffer(entries, np.uint8), np.concatenate(lengths), np.concatenate(lines)
        )
        return _in_columns(rows, ["a", "b"])

    def sequences(self, blocks: Iterable[Cells], sides: list[str]) -> Rows:
        """A sequence in each cell."""
        entries, lengths, lines, count = bytearray(), [], [], 0
        for block in blocks:
            counts: NDArray[np.intp] | None
            if self._places.shape[1] == 2:
                codes = self.grid(block)
                counts = (codes != _EMPTY).astype(np.intp)
            else:
                codes, counts = self.entries(block)
            if counts is None:
                counts = np.ones((len(block.lines), len(sides)), dtype=np.intp)
            _refuse(block, counts == 0, self._columns, "is empty")
            entries += codes.tobytes()
            lengths.append(counts.ravel().astype(np.int32))
            lines.append(np.repeat(block.lines, len(sides)))
            check_count(count := count + counts.size, MAX_SEQUENCES, "sequences")
        rows = listed(
            np.frombuffer(entries, np.uint8), np.concatenate(lengths), np.concatenate(lines)
        )
        return _in_columns(rows, sides)

    def down(self, blocks: Iterable[Cells], sides: list[str], indices: list[str]) -> Rows:
        """A sequence in each column, or several if an index starts again or names the pairs."""
        columns, starts, lines, height, count = [bytearray() for _ in sides], [], [], 0, 0
        for block, opens in openings(blocks, indices):
            for column, entries in zip(columns, self.grid(block).T, strict=True):
                column += entries.tobytes()
            starts.append(height + np.flatnonzero(opens).astype(np.int32))
            lines.append(block.lines[opens])
            height += len(opens)
            check_count(count := count + len(sides) * len(starts[-1]), MAX_SEQUENCES, "sequences")
        first, first_lines, matrices = np.concatenate(starts), np.concatenate(lines), []
        for side, column in zip(sides, columns, strict=True):
            filled = column.rstrip(bytes([_EMPTY])) if column[-1] == _EMPTY else column
            if (row := filled.find(_EMPTY)) >= 0 or len(filled) <= first[-1]:
                row = row if row >= 0 else len(filled)
                pair = np.searchsorted(first, row, "right") - 1
                line = first_lines[pair] + row - first[pair]
                raise InputError(f"line {line}: the cell of {side or 'an entry'} is empty")
            matrices.append(
                listed(
                    np.frombuffer(filled, np.uint8), np.diff(first, append=len(filled)), first_lines
                )
            )
        return stacked(matrices, sides)


def _refuse(block: Cells, faults: Mask, names: list[str], complaint: str) -> None:
    if faults.any():
        row, column = np.argwhere(faults)[0]
        raise InputError(f"line {block.lines[row]}: the cell of {names[column]} {complaint}")


def _in_columns(rows: Rows, names: list[str]) -> Rows:
    groups = np.tile(np.arange(len(names), dtype=np.int32), len(rows) // len(names))
    return replace(rows, groups=groups, names=names)
