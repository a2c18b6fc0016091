"""What programs and their saved data have in common: matrices with names."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from operator import add
from typing import NamedTuple

import numpy as np

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.decoding import HEAD
from cgolay_hpc.formats.limits import MAX_SEQUENCES, MAX_VARIABLES, check_count
from cgolay_hpc.formats.names import listing, parts_by_name, sided
from cgolay_hpc.formats.notations import FOLD, NOTATIONS, VALUES, Speller, coupled
from cgolay_hpc.formats.numbers import from_parts
from cgolay_hpc.formats.rows import Found, Rows, listed, stacked

_LENGTHS = ("n", "length")


class Variable(NamedTuple):
    name: str
    sample: bytes
    """Its first numbers, as text."""
    read: Callable[[Speller], Rows]
    scalar: bool = False
    notation: str | None = None
    """If its type fixes that."""


def read_variables(
    variables: Iterable[Variable],
    form: str,
    notation: str | None,
    layout: str | None,
    *,
    unit: str = "line",
    vectors: bool = True,
) -> Found:
    """Scalars are passed over, and so are numbers that are no entries, beside an A and a B.

    With `vectors`, a matrix of one column is a sequence, unless a scalar n says that n is 1.
    """
    every = []
    for variable in variables:
        every.append(variable)
        check_count(len(every), MAX_VARIABLES, "variables")
    parts = parts_by_name({variable.name for variable in every})
    imaginary = {other for other, _ in parts.values()}
    members = sided({parts[v.name][1] if v.name in parts else v.name for v in every})
    wanted = {*members, *parts, *imaginary}
    stated = any(v.scalar and v.name in _LENGTHS and v.sample.strip() == b"1" for v in every)
    if not all(variable.scalar for variable in every) or members:
        skipped = [
            v.name for v in every if v.scalar and v.name not in wanted and v.name not in _LENGTHS
        ]
        kept = [v for v in every if v.name in wanted or not v.scalar]
    else:
        skipped, kept = [], [v for v in every if v.name not in _LENGTHS]

    voters = [v for v in kept[:64] if not members or v.name in wanted]
    if notation is None and any(v.notation for v in voters):
        notation = "complex"
    speller = Speller(notation, b"\n".join(v.sample[: HEAD // 8] for v in voters), program=True)
    matrices: list[tuple[str, Rows]] = []
    for variable in kept:
        in_parts = variable.name in parts or variable.name in imaginary
        own = "iq" if in_parts else variable.notation
        try:
            rows = variable.read(Speller(own, b"", program=True) if own else speller)
            pairs_up = not in_parts and (own or speller.notation) == "iq"
            matrices.append((variable.name, coupled(rows) if pairs_up else rows))
        except InputError:
            if not members or variable.name in wanted:
                raise
            skipped.append(variable.name)
    matrices = _combine(matrices, parts)

    if vectors and not stated and not _all_of_length_1(matrices):
        as_rows = unit == "line" and layout in ("one-line", "two-lines", "sequences")
        matrices = [(name, _as_vector(rows, as_rows)) for name, rows in matrices]
    rows = stacked([rows for _, rows in matrices], [name for name, _ in matrices], unit)
    rival = next((rows.rival for _, rows in matrices if rows.rival and len(rows) > 1), None)
    if skipped and not len(rows):
        raise InputError(f"holds no pairs, only {listing(skipped)}")
    notes = [f"passed over {listing(skipped)}, which hold no sequences"] * bool(skipped)
    spelling = NOTATIONS["iq"] if parts or any(v.notation for v in voters) else speller.finish()
    single = (stated or not vectors) and (rows.lengths == 1).all()
    return Found(form, spelling, replace(rows, rival=rival), notes, "in-turn" if single else None)


def rows_of_text(blocks: Iterable[tuple[int, bytes]], speller: Speller, name: str) -> Rows:
    """A matrix whose rows end at a semicolon or a new line. FOLD is a line end that ends none."""
    entries, starts, lines, at_start = bytearray(), [], [], True
    for line, block in blocks:
        digits = speller.digits(block, partial(add, line), b' \t,"[]').translate(VALUES)
        codes = np.frombuffer(digits, np.uint8)
        places = np.flatnonzero(codes > 3)
        before, marks = places - np.arange(len(places)), codes[places]  # entries before each mark
        count, offsets = len(codes) - len(places), before[marks != ord(FOLD)]
        offsets = np.append(np.zeros(int(at_start), np.int64), offsets)
        at_start = bool(len(offsets)) and offsets[-1] == count
        offsets = offsets[np.diff(offsets, append=count) > 0]
        starts.append((len(entries) + offsets).astype(np.int32))
        lines.append(line + np.searchsorted(before[marks != ord(";")], offsets, "right"))
        entries += digits.translate(None, b";\n" + FOLD)
        if len(starts) % 16 == 0:
            check_count(sum(map(len, starts)), MAX_SEQUENCES, "sequences")
    lengths = np.diff(np.concatenate([*starts, np.array([len(entries)], np.int32)]))
    rows = listed(np.frombuffer(entries, np.uint8), lengths, np.concatenate([*lines, lengths[:0]]))
    if len(rows) and (odd := np.flatnonzero(lengths != lengths[0])).size:
        raise InputError(
            f"{rows.place(odd[0])}: this row of {name or 'the matrix'} has {lengths[odd[0]]} "
            f"entries, but the first has {lengths[0]}"
        )
    return rows


def transposed(rows: Rows) -> Rows:
    """Of a matrix whose rows are equally long."""
    if not len(rows):
        return rows
    matrix = rows.entries.reshape(len(rows), -1).T
    return listed(
        matrix.ravel(), np.full(len(matrix), len(rows)), np.full(len(matrix), rows.lines[0])
    )


def is_scalar(text: bytes) -> bool:
    return len(text) < 80 and len(re.findall(rb"[^\s,;]+", re.sub(rb" [+-] ", b"", text))) == 1


def _as_vector(rows: Rows, as_rows: bool) -> Rows:
    """With `as_rows`, entries that each have a line are sequences of length 1."""
    column = len(rows) > 1 and rows.lengths[0] == 1
    return transposed(rows) if column and not (as_rows and rows.lines[0] < rows.lines[-1]) else rows


def _all_of_length_1(matrices: list[tuple[str, Rows]]) -> bool:
    """Whether they are two columns with all 16 pairs of length 1."""
    columns = [rows.entries for _, rows in matrices if len(rows) == len(rows.entries) == 16]
    return len(columns) == len(matrices) == 2 and len(set(4 * columns[0] + columns[1])) == 16


def _combine(
    matrices: list[tuple[str, Rows]], parts: dict[str, tuple[str, str]]
) -> list[tuple[str, Rows]]:
    """One matrix for each real part and its imaginary part."""
    waiting: dict[str, list[Rows]] = {other: [] for other, _ in parts.values()}
    for name, rows in reversed(matrices):
        waiting.get(name, []).append(rows)
    combined = []
    for name, rows in matrices:
        if name in parts:
            other, rest = parts[name]
            second = waiting[other].pop() if waiting[other] else None
            if second is None or not np.array_equal(rows.lengths, second.lengths):
                raise InputError(f"has {name} and {other}, which differ in size")
            rows = replace(rows, entries=from_parts(rows.entries, second.entries))
            if rows.entries.max(initial=0) > 3:
                place = rows.place(rows.entries.argmax() // rows.lengths[0])
                raise InputError(
                    f"{place}: of {name} and {other}, one must be 0 and the other 1 or -1"
                )
            combined.append((rest, rows))
        elif name not in waiting:
            combined.append((name, rows))
    if unused := [name for name, rest in waiting.items() if rest]:
        raise InputError(f"has {listing(unused)} once more than its real part")
    return combined
