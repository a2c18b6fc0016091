"""Where the rows of a text begin and end.

That depends only on a line's *shape*: the line with x for each entry. A large file has few shapes,
so each is parsed once and the entries themselves never pass through a Python loop.
"""

import re
from array import array
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, pairwise

import numpy as np

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.limits import MAX_SEQUENCES, check_count
from cgolay_hpc.formats.notations import FOLD, LABEL
from cgolay_hpc.formats.rows import APART, LIST, LOOSE, MARK, PADDED, SPACE, WORD, WRAP, Indices

OPENS, CLOSES = -1, -2
"""In place of a row's length: a label, and the end of a list of lists."""

_END = b"}"
_EMPTY_CELL = 8  # the strength of a gap with two commas
_Row = tuple[int, int, int, int]


class Shapes:
    """Parses the blocks of one text, none of which ends inside an innermost list."""

    def __init__(self) -> None:
        self._depth, self._closed, self._opened = 0, False, 0
        self.events = 0
        """How many labels and ends of lists of lists there were."""

    def parse(self, digits: bytes, line: int) -> Indices:
        """The length, line, kind and tie of each row, as four arrays."""
        shapes = digits.translate(bytes.maketrans(b"0123", b"xxxx"))
        while b"  " in shapes:  # Padding to align columns would give every line its own shape.
            shapes = shapes.replace(b"  ", b" ")
        if b"[" in shapes or b"]" in shapes:
            shapes = _fold_lists(self._follow_brackets(shapes, line))
        numbers: dict[bytes, int] = {}
        kinds = np.array([numbers.setdefault(shape, len(numbers)) for shape in shapes.split(b"\n")])
        heights = np.array([1 + shape.count(FOLD) for shape in numbers])[kinds]
        lines = line + np.cumsum(heights) - heights

        table, ends = array("i"), [0]
        for kind, shape in enumerate(numbers):
            try:
                table.extend(chain.from_iterable(_parse(shape)))
            except InputError as error:
                raise InputError(f"line {lines[np.argmax(kinds == kind)]}: {error}") from None
            ends.append(len(table) // 4)
        # Each line gets a copy of its shape's rows of the table.
        counts = np.diff(ends)[kinds]
        shifts = np.repeat(np.array(ends[1:])[kinds] - np.cumsum(counts), counts)
        rows = np.array(table, np.int32).reshape(-1, 4).T[:, shifts + np.arange(len(shifts))]
        rows[1] += np.repeat(lines, counts)
        self.events += int(np.count_nonzero(rows[0] < 0))
        check_count(self.events, MAX_SEQUENCES // 2, "lists of lists")
        return rows

    def finish(self) -> None:
        if self._depth:
            raise InputError(
                f"line {self._opened}: a bracket is never closed; is the file cut short?"
            )

    def _follow_brackets(self, shapes: bytes, line: int) -> bytes:
        """Check that they match, and mark those that close a list of lists."""
        characters = np.frombuffer(shapes, np.uint8).copy()
        places = np.flatnonzero((characters == ord("[")) | (characters == ord("]")))
        closes = characters[places] == ord("]")
        depths = self._depth + np.cumsum(1 - 2 * closes.view(np.int8), dtype=np.int32)
        if depths.min() < 0:
            line += shapes.count(b"\n", 0, places[np.argmax(depths < 0)])
            raise InputError(f"line {line}: a bracket closes that was never opened")
        if (outermost := places[(depths == 1) & ~closes]).size:
            self._opened = line + shapes.count(b"\n", 0, outermost[-1])
        characters[places[closes & np.append(self._closed, closes[:-1])]] = ord(_END)
        self._depth, self._closed = int(depths[-1]), bool(closes[-1])
        return characters.tobytes()


def _fold_lists(shapes: bytes) -> bytes:
    """Put each innermost list on one line."""
    wrapped = rb"\[[^\[\]\n]*+\n[^\[\]]*+\]"
    return re.sub(wrapped, lambda found: found[0].replace(b"\n", FOLD), shapes)


def _parse(shape: bytes) -> Iterator[_Row]:
    """The length, line offset, kind and tie of each row of a line."""
    folds = 0
    known: dict[tuple[bytes, bool, bool], list[_Row]] = {}
    for count, found in enumerate(re.finditer(rb"[\[\]}\x01]|[^\[\]}\x01]++", shape)):
        check_count(count // 4, MAX_SEQUENCES, "sequences")
        piece, start, end = found[0], *found.span()
        in_list = shape[start - 1 : start] == b"[" and shape[end : end + 1] == b"]"
        if piece in (LABEL, _END):
            yield OPENS if piece == LABEL else CLOSES, folds, 0, APART
        elif b"xx" in piece:
            yield from _words(piece, folds, in_list)
        elif b"x" in piece:
            # A line may hold a great many lists, which are alike.
            key = piece, in_list, shape[end + 1 : end + 2] == b";"
            if key not in known:
                known[key] = list(_entries(*key))
            yield from ((length, folds + line, kind, tie) for length, line, kind, tie in known[key])
        folds += piece.count(FOLD)


def _words(piece: bytes, line: int, in_list: bool) -> Iterator[_Row]:
    for found in re.finditer(rb"([^x]*+)(x++)", piece):
        gap, tie = found[1], MARK
        line += gap.count(FOLD)
        if not found.start() or (in_list and (b"," in gap or b";" in gap)):
            tie = APART
        elif not gap.strip():
            tie = WRAP if FOLD in gap else SPACE
        yield len(found[2]), line, WORD, tie


def _entries(piece: bytes, in_list: bool, statement: bool) -> Iterator[_Row]:
    """The rows of a run of single entries. A `statement` is a list that a semicolon follows."""
    leading, *gaps, trailing = piece.split(b"x")
    breaks, tie = _breaks(gaps, in_list), APART if in_list else MARK
    if in_list and not breaks:
        # MATLAB ends a row with the line. Other languages go on, and after a comma nearly always.
        breaks = [
            k + 1 for k, gap in enumerate(gaps) if FOLD in gap and (statement or b"," not in gap)
        ]
        widths, tie = set(np.diff([0, *breaks, len(gaps) + 1])), WRAP
        breaks = breaks if len(widths) == 1 and widths != {1} else []
    delimiter = gaps[0].strip(b' "') if gaps else b""
    padded = delimiter and (delimiter in leading + trailing or 2 * delimiter in gaps)
    kind = LIST if in_list else PADDED if padded else LOOSE
    line = leading.count(FOLD)
    for start, stop in pairwise([0, *breaks, len(gaps) + 1]):
        yield stop - start, line, kind, tie if start else APART
        line += b"".join(gaps[start:stop]).count(FOLD)


def _breaks(gaps: list[bytes], in_list: bool) -> list[int]:
    """Where a run of single entries divides: `1,1;1,-1` and `1 1, 1 -1` are two sequences."""
    strengths, middle = list(map(_strength, gaps)), len(gaps) // 2
    if (strongest := max(strengths, default=0)) >= _EMPTY_CELL:
        empty = [k for k, strength in enumerate(strengths) if strength >= _EMPTY_CELL]
        if in_list or not middle or len(gaps) % 2 == 0 or empty != [middle]:
            raise InputError(f"the cell after entry {empty[0] + 1} is empty")
    if len(set(strengths)) < 2:
        return []
    stands_out = strengths.count(strengths[middle]) == 1
    if len(gaps) % 2 and stands_out and (strengths[middle] == strongest or not in_list):
        return [middle + 1]
    if strongest == _strength(b";"):
        return [k + 1 for k, strength in enumerate(strengths) if strength == strongest]
    return []


@lru_cache(64)
def _strength(gap: bytes) -> int:
    """How strongly a gap separates: from spaces, through tab, comma and semicolon, to quotes."""
    mark = 3 if b";" in gap else 2 if b"," in gap else 1 if b"\t" in gap else 0
    return mark + 4 * (b'"' in gap) + _EMPTY_CELL * (gap.count(b",") > 1 or gap.count(b";") > 1)
