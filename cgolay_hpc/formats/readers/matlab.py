"""MATLAB and Octave scripts that set matrices, by the rules of that language."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.decoding import HEAD, blocks, count_lines, line_of, quoted
from cgolay_hpc.formats.notations import FOLD, Speller
from cgolay_hpc.formats.readers.titles import Body
from cgolay_hpc.formats.readers.variables import (
    Variable,
    is_scalar,
    read_variables,
    rows_of_text,
    transposed,
)
from cgolay_hpc.formats.rows import Found, Rows
from cgolay_hpc.golay.sequences import conjugate

_BLOCK_COMMENT = re.compile(rb"^[ \t]*[%#]\{[ \t]*\n(?:.*\n)*?[ \t]*[%#]\}[ \t]*$", re.M)
_BETWEEN = re.compile(  # what sets nothing. A comma ends a statement, as a semicolon does.
    rb"(?:[\s,;]++|>>|[%#].*+|```.*+|disp\([\w' ]*\)"
    rb"|(?:clear|clearvars|clc|close|format|end|endfunction)\b[\w \t*-]*+"
    rb"|function\b(?: *(?:\[[\w, ]*\]|\w+) *=)? *\w+ *(?:\([\w, ]*\))?"
    rb"|[ij] *= *sqrt\( *-1 *\) *(?=[\n,;%#]))*+"
)
_TARGET = re.compile(
    rb"([a-z][\w.]*+(?:\(\d+, ?:\)|\(:, ?\d+\)|\{\d+\})?) *= *(?:\.\.\..*\n *)?", re.I
)
_SCALAR = re.compile(rb"[-+]?[\d.ij][\w.+-]*+", re.I)
_CAST = re.compile(rb"(?:int(?:8|16|32|64)|single|double)\((?=\[)", re.I)
_TAIL = re.compile(rb"((?:\.?')*+)[ \t]*+(?=[\n,;%#\[]|\Z)")
_INNER = re.compile(rb"\[([^\[\];\n]*)\]")
_NO_UNIT = re.compile(rb"(?:^|[,;]) *([ij]) *= *+(?!1[ij]\b)[-+]?[\d.]+ *[,;]", re.M)
_PARENTHESES = re.compile(rb"\(([^()]*)\)")


def read(body: Body, notation: str | None, layout: str | None, suffix: str) -> Found | None:
    text, start = body.text, body.start
    if b"{" in text and _BLOCK_COMMENT.search(text):
        text = _BLOCK_COMMENT.sub(lambda found: re.sub(rb"[^\n]", b" ", found[0]), text)
    head = text[start : start + HEAD]
    certain = suffix == ".m"
    if not ((b"=" in head and b"[" in head) or b"]'" in head):
        return None
    if not certain and not _is_matlab(Body(text, start).head()):
        return None
    return read_variables(_statements(text, start, body.line), "a MATLAB script", notation, layout)


def refuse_lost_units(text: bytes) -> None:
    """After i = 1; the i in a matrix is no longer the imaginary unit."""
    head = re.sub(rb"[%#].*", b"", text[:HEAD])
    for setting in _NO_UNIT.finditer(head):
        if use := re.compile(rb"\[[^\[\]]*\b%b\b" % setting[1]).search(head, setting.end()):
            raise InputError(
                f"line {line_of(head, use.end())}: the script has given {setting[1].decode()} "
                "another value. Write 1i for the imaginary unit"
            )


def _is_matlab(head: bytes) -> bool:
    """A comma before a line's end, or between two lists, means something else elsewhere."""
    signs = rb"\]\)? *;|\]\.?'|\.\.\. *\n|\[[^\[\];]*+;|\di\b"
    return bool(re.search(signs, head)) and not re.search(rb", *\n\s*[-+\dij\[]|\], *\[", head)


def _statements(text: bytes, position: int, line: int) -> Iterator[Variable]:
    counted = position
    while (position := _skip(text, position)) < len(text):
        line, counted = line + count_lines(text, counted, position), position
        target = _TARGET.match(text, position)
        name, start = (target[1].decode().lower(), target.end()) if target else ("", position)
        first_line = line + text.count(b"\n", position, start)
        cast = _CAST.match(text, start)
        start = cast.end() if cast else start
        if text.startswith(b"[", start):
            start, stop = start + 1, _closing(text, start, line)
            closed = not cast or text.startswith(b")", stop + 1)
            tail = _TAIL.match(text, stop + 1 + bool(cast)) if closed else None
        elif target and (scalar := _SCALAR.match(text, start)):
            stop, tail = scalar.end(), _TAIL.match(text, scalar.end())
        else:
            tail = None
        if not tail:
            statement = text[position : position + 200].split(b"\n")[0]
            raise InputError(
                f"line {line}: {quoted(statement)} is more than a matrix of numbers. Run the "
                "script, and save its result with `save -v7 pairs.mat A B`"
            )
        sample = _cleaned(text[start : min(stop, start + HEAD)].lower())
        read_rows = partial(_matrix, text, start, stop, first_line, name, tail[1])
        yield Variable(name, sample, read_rows, is_scalar(sample))
        position = tail.end()


def _skip(text: bytes, position: int) -> int:
    return between.end() if (between := _BETWEEN.match(text, position)) else position


def _closing(text: bytes, start: int, line: int) -> int:
    """The bracket that closes the one at `start`."""
    stop = text.find(b"]", start)
    if stop > 0 and all(text.find(mark, start + 1, stop) < 0 for mark in b"[%#."):
        return stop
    depth = 0
    for found in re.compile(rb"[\[\]]|(?:[%#]|\.\.\.).*").finditer(text, start):
        depth += (found[0] == b"[") - (found[0] == b"]")
        if not depth:
            return found.start()
    raise InputError(f"line {line}: a bracket is never closed; is the file cut short?")


def _cleaned(block: bytes) -> bytes:
    if any(mark in block for mark in b"%#."):
        block = re.sub(rb"\.\.\..*\n|[%#].*", lambda found: FOLD * found[0].endswith(b"\n"), block)
    if b"(" in block:  # Spaces divide nothing in them: (1 -1) is one number.
        block = _PARENTHESES.sub(lambda found: b" %b " % found[1].replace(b" ", b""), block)
    return _INNER.sub(rb" \1 ", block) if b"[" in block else block


def _matrix(
    text: bytes, start: int, stop: int, line: int, name: str, turns: bytes, speller: Speller
) -> Rows:
    rows = rows_of_text(_checked(blocks(text, start, stop, line)), speller, name)
    if (turns.count(b"'") - turns.count(b".")) % 2 and speller.notation == "complex":
        rows = replace(rows, entries=conjugate(rows.entries))
    if turns.count(b"'") % 2:
        # Whoever turns a matrix may want its sequences in the columns.
        square = len(rows) > 1 and rows.lengths[0] > 1
        rows = replace(transposed(rows), rival="columns" if square else None)
    return rows


def _checked(pieces: Iterator[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
    for line, block in pieces:
        block = _cleaned(block)
        if b"[" in block or b"]" in block or b'"' in block:
            raise InputError(f"line {line}: this matrix is made of other matrices, or of strings")
        if b"," in block and (empty := re.search(rb",[ \t]*,", block)):
            line += block.count(b"\n", 0, empty.start()) + block.count(FOLD, 0, empty.start())
            raise InputError(f"line {line}: there is no entry between two commas")
        yield line, block
