"""What every reader gives: runs of entries, with all that the file says about each."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.golay.sequences import Exponents

Indices = NDArray[np.int32]
Mask = NDArray[np.bool_]

# What marks a row as a whole. The last two are *closed*.
LOOSE = 0
"""Nothing: single entries on a line."""
PADDED = 1
"""The same, with an empty cell at one end."""
WORD = 2
"""Entries with no gap, such as ++-."""
LIST = 3
"""Brackets, a cell of a table, or a matrix."""

# What stands between a row and the one before. Unless APART, they may be pieces of one sequence.
APART = 0
SPACE = 1
MARK = 2
"""A comma, a bar or the like, outside brackets."""
WRAP = 3
"""The end of a line, inside brackets."""
LINE = 4
"""The end of a line, outside brackets."""


@dataclass(frozen=True)
class Rows:
    """A row is a sequence, a piece of one, or a pair with no gap marked."""

    entries: Exponents
    """Those of all rows, end to end."""
    lengths: Indices
    lines: Indices
    kinds: NDArray[np.uint8]
    ties: NDArray[np.uint8]
    groups: Indices
    """The place in `names` of the label, variable or list of lists that holds each row."""
    names: list[str]
    """In lower case, and empty for a group that has no name."""
    matrix: bool = False
    """Whether the rows are those of matrices, and not lines of a text."""
    rival: str | None = None
    """A layout that the file's form leaves open, beside the usual one."""
    unit: str = "line"
    """What `lines` counts."""

    def __len__(self) -> int:
        return len(self.lengths)

    @property
    def starts(self) -> Indices:
        return np.cumsum(self.lengths, dtype=np.int32) - self.lengths

    @property
    def closed(self) -> Mask:
        return self.kinds >= WORD

    @property
    def alone(self) -> Mask:
        """Whether each row is the only one on its line. That of a matrix counts as such."""
        new_line = np.append(changes(self.lines), True) | self.matrix
        return np.asarray(new_line[:-1] & new_line[1:])

    def place(self, row: int) -> str:
        padded = ", where a cell is empty" if self.kinds[row] == PADDED else ""
        return f"{self.unit} {self.lines[row]}{padded}"

    def relisted(
        self, index: NDArray[np.integer] | Mask | slice, lengths: NDArray[np.integer]
    ) -> Self:
        """The same entries in rows of other lengths, each described like the row at `index`."""
        return replace(
            self,
            lengths=lengths.astype(np.int32, copy=False),
            lines=self.lines[index],
            kinds=self.kinds[index],
            ties=self.ties[index],
            groups=self.groups[index],
        )

    def joined(self, continues: Mask) -> Self:
        """With each row that `continues` made part of the one before."""
        if not continues.any():
            return self
        firsts = np.flatnonzero(~continues)
        return self.relisted(firsts, np.add.reduceat(self.lengths, firsts, dtype=np.int32))


def listed(entries: Exponents, lengths: NDArray[np.integer], lines: NDArray[np.integer]) -> Rows:
    """Rows that are certainly sequences, with no name."""
    apart = np.zeros(len(lengths), dtype=np.uint8)
    lengths, lines, groups = (x.astype(np.int32, copy=False) for x in (lengths, lines, apart))
    return Rows(entries, lengths, lines, apart + np.uint8(LIST), apart, groups, [""])


def stacked(matrices: Sequence[Rows], names: list[str], unit: str = "line") -> Rows:
    """Matrices, one after another, each as a group."""
    matrices = matrices or [no_rows()]
    rows = listed(
        np.concatenate([matrix.entries for matrix in matrices]),
        np.concatenate([matrix.lengths for matrix in matrices]),
        np.concatenate([matrix.lines for matrix in matrices]),
    )
    groups = np.repeat(np.arange(len(matrices), dtype=np.int32), list(map(len, matrices)))
    return replace(rows, groups=groups, names=names or [""], matrix=True, unit=unit)


def no_rows() -> Rows:
    nothing = np.empty(0, dtype=np.uint8)
    return listed(nothing, nothing, nothing)


def changes(values: NDArray[np.generic]) -> Mask:
    """Whether each value differs from the one before. The first does."""
    differs = np.ones(len(values), dtype=np.bool_)
    differs[1:] = values[1:] != values[:-1]
    return differs


@dataclass
class Found:
    """A reader's result."""

    form: str
    notation: str
    """These two are for the user, in words."""
    rows: Rows
    notes: list[str] = field(default_factory=list)
    """What was passed over, apart from comments."""
    layout: str | None = None
    """If the file states it."""
    columns: bool = False
    """Whether the rows are the file's columns already."""
