"""From a file's bytes to lines of UTF-8, however they were saved."""

import codecs
import io
import os
import re
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.limits import MAX_BYTES, check_piece

HEAD = 1 << 16
"""How much of a text is looked at to tell its form and its notation."""
BLOCK = 1 << 18
"""How much is worked on at a time, so that the temporaries stay small."""

_MARKS = {  # UTF-32 comes first: its mark starts with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"\x1f\x8b": "is compressed; unpack it, or pipe it in with `gunzip -c FILE |`",
    b"PK\x03\x04": "is a zip archive (.xlsx, .npz); save the pairs as CSV or .npy",
    b"MATLAB 7.3": "is a .mat file of version 7.3; save it again with `save -v7`",
    b"Octave-1-": "is in Octave's own binary format; save it again with `save -v7`",
}
_HDF5 = b"\x89HDF"  # stands at the start, or after a user block such as a run's files have
_LOOKALIKES = {
    "\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{FIGURE DASH}": "-",
    "\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}\N{IDEOGRAPHIC SPACE}\v\f": " ",
    "\N{LEFT DOUBLE QUOTATION MARK}\N{RIGHT DOUBLE QUOTATION MARK}": '"',
    "\N{LEFT SINGLE QUOTATION MARK}\N{RIGHT SINGLE QUOTATION MARK}": "'",
    "\N{MATHEMATICAL ITALIC SMALL I}": "i",
    "\N{MATHEMATICAL ITALIC SMALL J}": "j",
    "\N{ZERO WIDTH NO-BREAK SPACE}\N{ZERO WIDTH SPACE}": "",
    "\N{LINE SEPARATOR}": "\n",
}
_PLAIN = {fancy: plain for group, plain in _LOOKALIKES.items() for fancy in group}
_PLAIN |= {chr(code + 0xFEE0): chr(code) for code in range(33, 127)}  # the full-width forms
_FANCY = re.compile(f"[{''.join(_PLAIN)}]")
_TEXT = b"\t\n" + bytes(range(32, 256))


def load(stream: BinaryIO) -> bytes:
    """All of a stream. A file past the limit is refused unread."""
    too_large = InputError(f"is larger than the limit of {MAX_BYTES >> 30} GiB; split it")
    size = 0
    if stream.seekable():
        start = stream.tell()
        size = stream.seek(0, os.SEEK_END) - start
        stream.seek(start)
    if size > MAX_BYTES:
        raise too_large
    data = io.BytesIO(stream.read(size))  # Unlike a bytearray, it takes and gives bytes uncopied.
    data.seek(0, os.SEEK_END)
    while block := stream.read(BLOCK):
        data.write(block)
        if data.tell() > MAX_BYTES:
            raise too_large
    return data.getvalue()


def decode(data: bytes) -> bytes:
    """UTF-8 with plain line ends, and ASCII for the signs that word processors replace."""
    for magic, complaint in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InputError(complaint)
    if data.startswith(_HDF5) or data.startswith(_HDF5, 512):
        raise InputError("is an HDF5 file; if it belongs to a run, name the run's folder")
    if data.isascii() and not any(map(_has_controls, _pieces(data))):
        return data
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not encoding and re.match(rb"([^\0]\0){2}|(\0[^\0]){2}", data):
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return _recode(data, encoding or "utf-8", "replace" if encoding else "strict")
    except UnicodeDecodeError:
        pass
    # The code page hardly matters: entries are ASCII, and Windows pages share their dashes.
    return _recode(data, "cp1252", "replace")


def _pieces(data: bytes | memoryview) -> Iterator[NDArray[np.uint8]]:
    characters = np.frombuffer(data, np.uint8)
    return (characters[start : start + BLOCK] for start in range(0, len(data), BLOCK))


def _has_controls(characters: NDArray[np.uint8]) -> bool:
    return bool(((characters < 32) & (characters != 9) & (characters != 10)).any())


def _recode(data: bytes, encoding: str, errors: str) -> bytes:
    source, result = io.TextIOWrapper(io.BytesIO(data), encoding, errors), io.BytesIO()
    text = source.read(BLOCK)
    while text:
        following = source.read(BLOCK)
        text = _FANCY.sub(lambda found: _PLAIN[found[0]], text)
        block = (text if following else text.rstrip("\x1a")).encode()
        if control := block.translate(None, _TEXT)[:1]:
            line = result.getvalue().count(b"\n") + line_of(block, block.index(control))
            raise InputError(
                f"is not text: line {line} has the control character {control[0]:#04x}"
            )
        if result.write(block) + result.tell() > 2 * MAX_BYTES:
            raise InputError("is too large once it is decoded; split it")
        text = following
    return result.getvalue()


def blocks(
    text: bytes, start: int = 0, stop: int | None = None, line: int = 1
) -> Iterator[tuple[int, bytes]]:
    """Runs of whole lines, in lower case, each with the number of its first line."""
    stop = len(text) if stop is None else stop
    while start < stop:
        end = text.find(b"\n", min(start + BLOCK, stop), stop) + 1 or stop
        check_piece(end - start, "has a line that")
        block = text[start:end]
        capitals = (np.frombuffer(block, np.uint8) - np.uint8(ord("A"))).min() < 26
        yield line, block.lower() if capitals else block
        start, line = end, line + count_lines(text, start, end)


def count_lines(text: bytes, start: int, stop: int) -> int:
    """The line ends in a slice. On a long one numpy is ten times as quick as `bytes.count`."""
    if stop - start < 1 << 12:
        return text.count(b"\n", start, stop)
    pieces = _pieces(memoryview(text)[start:stop])
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def line_of(text: bytes, position: int) -> int:
    return text.count(b"\n", 0, position) + 1


def quoted(text: bytes) -> str:
    """A piece of the file, short enough for a message."""
    shown = text.strip()[:200].decode(errors="replace")
    return repr(shown if len(shown) <= 70 else shown[:67] + "...")
