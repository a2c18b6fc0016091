"""Arrays as C, C++ and Java declare them."""

import math
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.decoding import HEAD, blocks, count_lines, quoted
from cgolay_hpc.formats.limits import MAX_VARIABLES
from cgolay_hpc.formats.names import listing, parts_by_name
from cgolay_hpc.formats.notations import FOLD, Speller
from cgolay_hpc.formats.readers.variables import Variable, read_variables, rows_of_text
from cgolay_hpc.formats.rows import Found, Rows

_TYPE = rb"(?:[a-z_][\w:]*+(?:<[\w:<>, ]*>)?(?:\[\])*+[ \t*&]++)"
_SIZES = rb"(?:[ \t]*\[[\w *]*\])*+"
_ATTRIBUTES = rb"(?: +progmem| +__attribute__ *\(\(.*\)\))?"
_ARRAY = re.compile(
    rb"(%b*)([a-z_]\w*+)(%b)%b\s*+(?:=\s*+)?\{" % (_TYPE, _SIZES, _ATTRIBUTES), re.I
)
_SIGN = re.compile(
    rb"^[ \t]*+(?:%b+\w++%b%b\s*+=\s*+\{|#define \w+ +(?:\\\n\s*)?\{|#define golay\d+_count )"
    % (_TYPE, _SIZES, _ATTRIBUTES),
    re.I | re.M,
)
_COMMENT = re.compile(rb"/\*.*?\*/|//[^\n]*+", re.S)
_BETWEEN = re.compile(
    rb'(?:[\s,;}]++|/\*(?s:.*?)\*/|//.*+|#(?!define).*+|```.*+|extern "C" *\{|using [^;{}]*;'
    rb"|(?:namespace|(?:public )?class) \w+\s*\{|typedef [^;{}]*(?:\{[^{}=]*\}[^;{}]*)?;)*+"
)
_MACRO = re.compile(rb"#define +(\w+)[ \t]*+(?:(?:\\\n\s*)?(?=\{)|(.*))")
_SCALAR = re.compile(rb"%b+(\w+) *= *([\w.+-]+) *;" % _TYPE, re.I)
_COUPLE = re.compile(rb"(?:cmplxf?)?[{(]\s*+([^\s{}(),]++)\s*+,\s*+([^\s{}(),]++)\s*+[)}]")
_SUFFIX = re.compile(rb"(?<=[\d.])(?:u?l{0,2}|f)\b")
_ENUM = re.compile(rb"enum\s*\w*\s*\{([^{}]*)\}")
_STD_ARRAY = re.compile(rb", *([\w *]+)>")
_NO_COMMA = re.compile(rb"%b(?<=[\w.]%b)%b*+[-+\w]" % (FOLD, FOLD, FOLD))
_PLAIN = bytes.maketrans(b"{}\n", b" ;" + FOLD)


class _Array(NamedTuple):
    kind: bytes
    name: str
    sizes: list[bytes]
    """As declared, and as digits where the file gives their values."""
    line: int
    text: bytes
    start: int
    stop: int
    """Its numbers are text[start:stop], braces included."""

    @property
    def head(self) -> bytes:
        return self.text[self.start : min(self.stop, self.start + HEAD)].lower()


def read(text: bytes, notation: str | None) -> Found | None:
    head = text[:HEAD]
    if not (b"{" in head or b"#define" in head) or not _SIGN.search(head):
        return None
    start = _skip(text, 0)
    if not any(pattern.match(text, start) for pattern in (_ARRAY, _MACRO, _SCALAR)):
        return None
    if b";" not in text and b"#define" not in head:  # Sequence A = {1, 1, -1} is prose.
        return None
    arrays = list(islice(_declarations(text, start), MAX_VARIABLES + 1))
    parts = parts_by_name({array.name for array in arrays})
    halves = {*parts, *(other for other, _ in parts.values())}
    by_couples = any(_has_couples(a, notation) for a in arrays if a.name not in halves)
    variables = []
    for array in arrays:
        couples = by_couples and array.name not in halves and _has_couples(array, "iq")
        sample, rows = _cleaned(array.head, couples), partial(_rows, array, couples)
        variables.append(Variable(array.name, sample, rows, notation="iq" if couples else None))
    found = read_variables(variables, "C arrays", notation, None, vectors=False)
    unknown = [size.decode() for array in arrays for size in array.sizes if not size.isdigit()]
    if unknown := [size for size in unknown if size]:
        found.notes.append(f"could not check that its arrays fill the size {listing(unknown)}")
    return found if arrays or re.search(rb"#define GOLAY\d+_COUNT 0", head) else None


def _skip(text: bytes, position: int) -> int:
    return between.end() if (between := _BETWEEN.match(text, position)) else position


def _declarations(text: bytes, position: int) -> Iterator[_Array]:
    line, counted = 1 + text.count(b"\n", 0, position), position
    if text.find(b"/", position) >= 0:
        text = _COMMENT.sub(lambda found: b" " + b"\n" * found[0].count(b"\n"), text[position:])
        position = counted = 0
    constants: dict[bytes, bytes] = {}
    while (position := _skip(text, position)) < len(text):
        line, counted = line + count_lines(text, counted, position), position
        if (macro := _MACRO.match(text, position)) and macro[2] is None:
            kind, name, brackets, start = b"", macro[1], b"", macro.end()
        elif found := macro or _SCALAR.match(text, position):
            constants[found[1]], position = _size(found[2], constants), found.end()
            continue
        elif enum := _ENUM.match(text, position):
            for constant, value in re.findall(rb"(\w+)\s*=([^,]*)", enum[1]):
                constants[constant] = _size(value, constants)
            position = enum.end()
            continue
        elif array := _ARRAY.match(text, position):
            kind, name, brackets, start = array[1], array[2], array[3], array.end() - 1
        else:
            statement = quoted(text[position : position + 200].split(b"\n")[0])
            raise InputError(
                f"line {line}: {statement} is more than an array of numbers. Copy the arrays "
                "into a file of their own"
            )
        position = _closing(text, start, line) + 1
        declared = re.findall(rb"\[(.*?)\]", brackets) + _STD_ARRAY.findall(kind)[::-1] * (
            b"array<" in kind
        )
        sizes = [_size(size, constants) for size in declared]
        first_line = line + count_lines(text, counted, start)
        yield _Array(kind.lower(), name.decode().lower(), sizes, first_line, text, start, position)


def _size(expression: bytes, constants: dict[bytes, bytes]) -> bytes:
    """The value of a product of numbers and constants. Anything else stays as it is."""
    factors = [factor.strip(b" \t\n()") for factor in expression.split(b"*")]
    values = [constants.get(factor, factor.rstrip(b"uUlL")) for factor in factors]
    if len(values) < 9 and all(value.isdigit() and len(value) < 20 for value in values):
        return b"%d" % math.prod(map(int, values))
    return expression.strip()


def _closing(text: bytes, start: int, line: int) -> int:
    """The brace that closes the one at `start`."""
    stop = text.find(b";", start)
    if stop - start > HEAD and all(text.find(mark, start, stop) < 0 for mark in b"=#"):
        return max(start, text.rfind(b"}", start, stop))  # Quick, for a long array.
    depth = 0
    for found in re.compile(rb"[{}]").finditer(text, start):
        depth += 1 if found[0] == b"{" else -1
        if not depth:
            return found.start()
    raise InputError(f"line {line}: a brace is never closed; is the file cut short?")


def _has_couples(array: _Array, notation: str | None) -> bool:
    """Whether the innermost lists are entries, as {0, -1} is."""
    couples = _COUPLE.findall(head := array.head, 1)
    if not couples:
        return False
    numbers = {re.sub(rb"\.0*f?$", b"", number) for couple in couples for number in couple}
    by_type = (
        re.search(rb"complex|cplx|iq", array.kind) or b"cmplx" in head or len(array.sizes) == 1
    )
    return bool(notation == "iq" or (b"0" in numbers and (by_type or b"-1" in numbers)))


def _cleaned(block: bytes, couples: bool) -> bytes:
    if couples:
        block = _COUPLE.sub(
            lambda found: b"%b,%b" % found.groups() + b"\n" * found[0].count(b"\n"), block
        )
    if any(letter in block for letter in b"flu"):
        block = _SUFFIX.sub(b"", block)
    return block.translate(_PLAIN, b" \t\\")  # Only commas divide: 1 -1 is one number.


def _checked(array: _Array, couples: bool) -> Iterator[tuple[int, bytes]]:
    before = b""  # A comma may be missing between two blocks, too.
    for line, block in blocks(array.text, array.start, array.stop, array.line):
        block = _cleaned(block, couples)
        if gap := _NO_COMMA.search(text := before + block):
            line += text.count(FOLD, 0, gap.start()) - bool(before)
            raise InputError(f"line {line} does not end in a comma, so the next adds to its entry")
        before = block.rstrip(FOLD)[-1:] + FOLD
        yield line, block


def _rows(array: _Array, couples: bool, speller: Speller) -> Rows:
    where = f"line {array.line}: {array.name}"
    if b"0x" in array.head or b"0b" in array.head:
        raise InputError(
            f"{where} has packed numbers, whose bits may be in any order. Write each sequence as "
            "one such number on a line of its own, and give --notation bits"
        )
    rows = rows_of_text(_checked(array, couples), speller, array.name)

    # C fills up with zeros what an array's numbers do not reach.
    width = int(rows.lengths[0]) // (1 + couples) if len(rows) else 0
    shapes: list[list[float]] = [[], [width], [len(rows), width], [len(rows) / 2, 2, width]]
    if couples:
        shapes += [[*shape, 2] for shape in shapes[1:]]
    for shape in shapes:
        if len(shape) == len(array.sizes) and all(
            not size.isdigit() or int(size) == actual
            for size, actual in zip(array.sizes, shape, strict=True)
        ):
            return rows
    declared = "".join(f"[{size.decode()}]" for size in array.sizes)
    raise InputError(f"{where} is declared {declared}, but has {len(rows)} by {width} entries")
