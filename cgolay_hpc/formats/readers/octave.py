"""The text that Octave's `save` writes: each variable under comments with its type and size."""

import math
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.decoding import HEAD, blocks, count_lines
from cgolay_hpc.formats.notations import Speller
from cgolay_hpc.formats.readers.variables import Variable, read_variables, rows_of_text
from cgolay_hpc.formats.rows import Found, Rows, listed

_VARIABLE = re.compile(rb"# name: (\S+)\n# type: (.*)\n((?:# (?!name).*\n)*+)")
_NUMBERS = re.compile(rb"(?:global )?(?:float |u?int\d+ )?(?:complex )?(?:matrix|scalar)|bool.*")


def read(text: bytes, notation: str | None, layout: str | None) -> Found | None:
    if not _VARIABLE.search(text, 0, HEAD):
        return None
    return read_variables(_variables(text), "Octave's text format", notation, layout)


def _variables(text: bytes) -> Iterator[Variable]:
    line, counted, found = 1, 0, _VARIABLE.search(text)
    if found and re.search(rb"^[^#`\n]", text[: found.start()], re.M):
        raise InputError("has text before the first of Octave's variables")
    while found:
        following = _VARIABLE.search(text, found.end())
        name, kind, start = found[1].decode().lower(), found[2], found.end()
        stop = following.start() if following else len(text)
        sizes = re.findall(rb"# (?:rows|columns): (\d{1,9})\n", found[3])
        by_columns = b"# ndims" in found[3]
        if by_columns:  # The sizes have a line of their own, and then each number has.
            first = text[start : start + 80].split(b"\n")[0]
            sizes, start = re.findall(rb"\d+", first), start + len(first)
        line, counted = line + count_lines(text, counted, start), start
        shape = tuple(map(int, sizes)) or (1, 1)
        read_rows = partial(_matrix, text, start, stop, line, name, kind, shape, by_columns)
        sample = text[start : min(stop, start + HEAD)].lower() if _NUMBERS.fullmatch(kind) else b""
        notation = "iq" if b"complex" in kind else None
        if kind != b"scalar struct":  # Its fields follow, like any other variables.
            yield Variable(
                name, sample, read_rows, b"scalar" in kind or b"string" in kind, notation
            )
        found = following


def _matrix(
    text: bytes,
    start: int,
    stop: int,
    line: int,
    name: str,
    kind: bytes,
    shape: tuple[int, ...],
    by_columns: bool,
    speller: Speller,
) -> Rows:
    if not _NUMBERS.fullmatch(kind) or len(shape) != 2:
        raise InputError(f"line {line}: {name} is not a matrix of numbers")
    pieces = (
        (number, block.replace(b"```", b"").translate(bytes.maketrans(b"()", b"  ")))
        for number, block in blocks(text, start, stop, line)
    )
    rows = rows_of_text(pieces, speller, name)
    parts = 2 if b"complex" in kind else 1
    if len(rows.entries) != parts * math.prod(shape):
        raise InputError(
            f"line {line}: {name} should have {shape[0]} by {shape[1]} entries, but has "
            f"{len(rows.entries) // parts}"
        )
    if not by_columns or not len(rows):
        return rows
    entries = rows.entries.reshape(shape[1], shape[0], parts).transpose(1, 0, 2).ravel()
    return listed(entries, np.full(shape[0], parts * shape[1]), rows.lines[: shape[0]])
