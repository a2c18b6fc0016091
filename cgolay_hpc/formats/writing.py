"""The export formats: a function for each, which writes a list of pairs or of sequences.

To add a format, write its function, and enter it in `FORMATS` and its ending in `_SUFFIXES`. The
tests require that one of the readers in `foreign/readers` reads it back.
"""

import io
import json
import struct
from collections.abc import Callable, Iterator, Sequence
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats import recordings
from cgolay_hpc.formats.constellations import CONSTELLATIONS
from cgolay_hpc.formats.limits import MAX_MAT_NUMBERS
from cgolay_hpc.formats.saving import save
from cgolay_hpc.golay.batches import batches
from cgolay_hpc.golay.sequences import SYMBOLS, UNITS, Entries, Exponents

JSON_VERSION = 1

_Z4 = "0123"
_MATLAB = ("  1", " 1i", " -1", "-1i")
_SUFFIXES = {
    **dict.fromkeys(("", ".txt", ".text"), "text"),
    ".z4": "z4",
    ".csv": "csv",
    ".json": "json",
    ".npy": "npy",
    ".m": "matlab",
    ".mat": "mat",
    **dict.fromkeys((".h", ".hpp"), "c"),
    ".cf32": "cf32",
    **dict.fromkeys((".sigmf", recordings.META, recordings.DATA), "sigmf"),
}
_MISLEADING = {".xlsx": ".csv", ".xls": ".csv", ".npz": ".npy", ".h5": ".npy"}


def _lines(
    items: Exponents,
    spelling: Sequence[str],
    *,
    start: str = "",
    within: str = "",
    between: str = " ",
    end: str = "\n",
) -> Iterator[bytes]:
    """A line for each item. All entries are equally wide, so every line fills one template."""
    blank = within.join(["\0" * len(spelling[0])] * items.shape[-1])
    members = between.join([blank] * (2 if items.ndim == 3 else 1))
    template = np.frombuffer((start + members + end).encode(), np.uint8)
    entries, blanks = np.array(list(spelling), dtype=np.bytes_), template == 0
    for batch in batches(items):
        if len(batch):
            lines = np.tile(template, (len(batch), 1))
            lines[:, blanks] = entries.take(batch.reshape(len(batch), -1)).view(np.uint8)
            yield lines.tobytes()


def _parts(symbols: Entries) -> dict[str, list[str]]:
    """I and Q of the four symbols, all equally wide."""
    axes = {"i": symbols.real, "q": symbols.imag}
    return {axis: [f"{part: .16g}" for part in parts] for axis, parts in axes.items()}


def _text(items: Exponents) -> Iterator[bytes]:
    return _lines(items, SYMBOLS)


def _z4(items: Exponents) -> Iterator[bytes]:
    return _lines(items, _Z4)


def _csv(items: Exponents) -> Iterator[bytes]:
    """A digit to a cell: a spreadsheet would take + or - for a formula, and drop leading zeros."""
    a = b",".join([b"a%d"] * items.shape[-1]) % tuple(range(items.shape[-1]))
    yield a + (b"," + a.replace(b"a", b"b")) * (items.ndim == 3) + b"\n"
    yield from _lines(items, _Z4, within=",", between=",")


def _json(items: Exponents) -> Iterator[bytes]:
    key, start, end = ("pairs", '["', '"]') if items.ndim == 3 else ("sequences", '"', '"')
    head = {"format": "cgolay", "version": JSON_VERSION, "length": items.shape[-1], key: []}
    yield json.dumps(head).removesuffix("]}").encode() + b"\n"
    for some, comma in ((items[:-1], ","), (items[-1:], "")):
        yield from _lines(some, SYMBOLS, start=start, between='", "', end=f"{end}{comma}\n")
    yield b"]}\n"


def _npy(items: Exponents, symbols: Entries = UNITS) -> Iterator[bytes]:
    header = io.BytesIO()
    description = {"descr": recordings.SAMPLE, "fortran_order": False, "shape": items.shape}
    np.lib.format.write_array_header_1_0(header, description)
    yield header.getvalue()
    yield from recordings.samples(items, symbols)


def _members(items: Exponents) -> dict[str, Exponents]:
    return {"A": items[:, 0], "B": items[:, 1]} if items.ndim == 3 else {"A": items}


def _matlab(items: Exponents, symbols: Entries = UNITS) -> Iterator[bytes]:
    """A script that sets A and B, with a row for each pair."""
    if items.shape[-1] == 1:  # Otherwise each column would be taken for one sequence.
        yield b"n = 1;\n"
    spelling = _MATLAB if symbols is UNITS else [f"{z.real: .16g}{z.imag:+.16g}i" for z in symbols]
    for name, sequences in _members(items).items():
        yield f"{name} = [\n".encode()
        yield from _lines(sequences, spelling, within=" ", end=";\n")
        yield b"];\n"


def _mat(items: Exponents, symbols: Entries = UNITS) -> Iterator[bytes]:
    """A .mat file with the variables that the MATLAB script sets.

    They load as doubles, but a whole number is stored in a byte, as MATLAB itself saves small
    ones. scipy cannot write that, and its files are eight times as large.
    """
    if items.size > MAX_MAT_NUMBERS:
        raise InputError(
            f"a .mat file can take {MAX_MAT_NUMBERS:,} entries; write .npy or .csv instead"
        )
    yield b"MATLAB 5.0 MAT-file, written by cgolay".ljust(116) + bytes(8) + b"\0\1IM"
    is_complex = symbols[0].imag or (items & 1).any()
    iq = [symbols.real, symbols.imag] if is_complex else [symbols.real]
    stored = "i1" if symbols is UNITS else "<f8"
    for name, sequences in _members(items).items():
        yield _mat_matrix(name, [axis.astype(stored)[sequences] for axis in iq])
    if items.shape[-1] == 1:
        yield _mat_matrix("n", [np.ones((1, 1), np.int8)])


def _mat_matrix(name: str, iq: list[NDArray[np.number]]) -> bytes:
    """A matrix in the MAT-file format of level 5, from its real part and any imaginary part."""
    int8, int32, uint32, float64, matrix = 1, 5, 6, 9, 14  # the types of an element
    double, is_complex = 6, 0x800

    def element(kind: int, data: bytes) -> bytes:
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    fields = [
        element(uint32, struct.pack("<II", double | is_complex * (len(iq) > 1), 0)),
        element(int32, struct.pack("<ii", *iq[0].shape)),
        element(int8, name.encode()),
        *(element(int8 if axis.itemsize == 1 else float64, axis.tobytes(order="F")) for axis in iq),
    ]
    return element(matrix, b"".join(fields))


def _c(items: Exponents, symbols: Entries = UNITS) -> Iterator[bytes]:
    """A header for C and C++. The length is in every name, so that a program can have several."""
    count, length = len(items), items.shape[-1]
    prefix, kind = f"GOLAY{length}", "int8_t" if symbols is UNITS else "double"
    yield (
        "/* Complex Golay sequences, written by cgolay. Row p of A goes with row p of B.\n"
        " * The arrays _i hold the real parts, and the arrays _q the imaginary parts. */\n"
        f"#ifndef {prefix}_H\n#define {prefix}_H\n\n#include <stdint.h>\n\n"
        f"#define {prefix}_COUNT {count}\n#define {prefix}_LENGTH {length}\n"
    ).encode()
    for name, sequences in _members(items).items() if count else ():  # C has no empty arrays.
        for axis, spelling in _parts(symbols).items():
            array = f"{prefix}_{name}_{axis}".lower()
            yield f"\nstatic const {kind} {array}[{prefix}_COUNT][{prefix}_LENGTH] = {{\n".encode()
            yield from _lines(sequences, spelling, start="{", within=",", end="},\n")
            yield b"};\n"
    yield b"\n#endif\n"


def _iq(items: Exponents, symbols: Entries = UNITS) -> Iterator[bytes]:
    """A line for each position in each pair, with the pair's number, and I and Q of A and B."""
    members = _members(items)
    names = ["pair" if items.ndim == 3 else "sequence_no"]
    yield (
        ",".join(names + [f"{axis}_{name}" for name in members for axis in "IQ"]).encode() + b"\n"
    )
    cells = [f",{i},{q}" for i, q in zip(*_parts(symbols).values(), strict=True)]
    rests = np.array(["".join(row) + "\n" for row in product(cells, repeat=len(members))], "S")
    width, done = len(str(len(items))), 0
    for batch in batches(items):
        lines = np.empty(
            (len(batch), items.shape[-1]), [("number", f"S{width}"), ("rest", rests.dtype)]
        )
        numbers = np.arange(done + 1, done + len(batch) + 1).astype(f"S{width}")
        lines["number"] = np.strings.rjust(numbers, width)[:, None] if len(batch) else b""
        lines["rest"] = rests.take(4 * batch[:, 0] + batch[:, 1] if items.ndim == 3 else batch)
        done += len(batch)
        yield lines.tobytes()


_OF_SAMPLES = {  # These write numbers, and so can write any constellation.
    "iq": _iq,
    "npy": _npy,
    "matlab": _matlab,
    "mat": _mat,
    "c": _c,
    "cf32": recordings.cf32,
    "sigmf": recordings.sigmf_archive,
}
FORMATS: dict[str, Callable[[Exponents], Iterator[bytes]]] = {
    "text": _text,
    "z4": _z4,
    "csv": _csv,
    "json": _json,
    **_OF_SAMPLES,
}
BINARY_FORMATS = ("npy", "mat", "cf32", "sigmf")


def encode(items: Exponents, name: str, constellation: str = "axes") -> Iterator[bytes]:
    """The content of a file in this format."""
    if not isinstance(constellation, str) or constellation not in CONSTELLATIONS:
        raise InputError(
            f"there is no constellation {constellation!r}; choose from {', '.join(CONSTELLATIONS)}"
        )
    if constellation == "axes":
        return FORMATS[name](items)
    if name not in _OF_SAMPLES:
        raise InputError(
            f"the format {name} names the symbols, and has no samples to put on the constellation "
            f"{constellation}; choose from {', '.join(_OF_SAMPLES)}"
        )
    return _OF_SAMPLES[name](items, CONSTELLATIONS[constellation])


def choose_format(name: str | None, path: Path | None) -> str:
    """The format that was asked for, or else the one that the file's name suggests, or text."""
    suffix = path.suffix.lower() if path else ""
    if suffix in _MISLEADING:
        raise InputError(f"cannot write a {suffix} file; name it {_MISLEADING[suffix]} instead")
    if name is not None and name not in FORMATS:
        raise InputError(f"there is no format {name!r}; choose from {', '.join(FORMATS)}")
    if not name and path and path.name.lower().endswith(".iq.csv"):
        return "iq"
    return name or _SUFFIXES.get(suffix, "text")


def has_known_ending(path: Path) -> bool:
    return path.suffix.lower() in _SUFFIXES


def save_items(
    path: Path, items: Exponents, name: str | None, constellation: str = "axes"
) -> str | None:
    """Write a file. The result is a warning if its name promises another format."""
    chosen = choose_format(name, path)
    content = encode(items, chosen, constellation)
    if chosen in ("text", "z4") and not len(items):  # An empty file could be the trace of a crash.
        save(path, [b"# %b\n" % json.dumps({"length": items.shape[-1], "pairs": 0}).encode()])
    elif chosen == "sigmf" and path.suffix in (recordings.META, recordings.DATA):
        meta, symbols = recordings.sigmf_meta(items), CONSTELLATIONS[constellation]
        save(path.with_suffix(recordings.DATA), recordings.samples(items, symbols))
        save(path.with_suffix(recordings.META), [meta])
    else:
        save(path, content)
    if name or has_known_ending(path):
        return None
    known = ", ".join(suffix for suffix in [*_SUFFIXES, ".iq.csv"] if suffix)
    return f"{path} has the symbols + i - j as text, since its ending is none of {known}"
