"""Plain text: lines of entries, words and lists in brackets, with or without labels."""

import re
import sys
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain
from operator import add

import numpy as np

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.decoding import HEAD
from cgolay_hpc.formats.limits import MAX_LABELS, MAX_SEQUENCES, check_count, check_piece
from cgolay_hpc.formats.names import parts_by_name, stem
from cgolay_hpc.formats.notations import LABEL, PUNCTUATION, VALUES, Speller, coupled
from cgolay_hpc.formats.readers.markup import plain
from cgolay_hpc.formats.readers.shapes import CLOSES, OPENS, Shapes
from cgolay_hpc.formats.readers.titles import WORDS_LINE, Body, label_lines
from cgolay_hpc.formats.rows import APART, LINE, LIST, WRAP, Found, Rows, changes, no_rows

_NAME = rb"[a-z_]\w{0,30}(?: ?\d{1,9}|(?:\[[\w,: ]{0,20}\]){1,2})?"
_LABEL = re.compile(
    rb"(?:^ *((?:(?![ij]+ )[a-z]{2,20} ){1,3}%b)|(?<![\w+.-])(%b))\"? *(?::=|=|:)" % (_NAME, _NAME),
    re.M,
)
_LABEL_CELL = re.compile(rb'^[ ;"]*(g?[ab]\d{0,9})"?[ \t]*[ \t,;]()(?![ \t]*[=:])', re.M)
_LENGTH = re.compile(rb"^[ ;]*(?:n|length) *[=:] *[1-9]\d*[ :;]*$", re.M)
_SEQUENCE = rb'(?:\[[^\[\]\n]*\]|"?[-+ij]{2,}"?)'
_PAIR = rb"%b[ \t,;]+%b[ \t,;]*$" % (_SEQUENCE, _SEQUENCE)
_Z4_PAIR = rb"[0-3]{2,}[ \t,;]+[0-3]{2,} *$"
_CELLS = rb"^[ ;]*(?:\d+[ \t,;]+){1,3}"
_NUMBERINGS = [  # Each is the numbers at the start of a line, and the sign that a file has them.
    (re.compile(numbers, re.M), re.compile(sign, re.M))
    for numbers, sign in (
        (rb"^ *\d+: ", rb"^ *\d+: "),
        (  # 1. 1. -1. is how numpy prints three entries.
            rb"^ *\d+[.\]] +(?![-+]?\d\.)",
            rb"\A\s*1[.\]] +(?![-+]?\d\.)(?:[a-z_]\w* *[=:]|\S+ +\S.*\n+ *2[.\]] |\[|[-+ij]{2})",
        ),
        (  # 1, -i, -i is three entries too.
            _CELLS + rb"(?=%b)" % _PAIR,
            rb"\A\s*" + _CELLS + rb"(?![+-][ij]\s*[,;\s]\s*[+-][ij]\W*$)" + _PAIR,
        ),
        (rb"^ *\d+[ \t,;]+(?=%b)" % _Z4_PAIR, rb"\A\s*\d[ \t,;]+" + _Z4_PAIR),
    )
]
_TRANSPOSE = re.compile(rb"^[^'\n]*\]'", re.M)


def read(text: bytes, notation: str | None) -> Found:
    return read_body(Body(text), notation)


def read_body(body: Body, notation: str | None) -> Found:
    return read_blocks(body.blocks(), notation)


def read_blocks(blocks: Iterable[tuple[int, bytes]], notation: str | None) -> Found:
    """The blocks are whole lines in lower case, without comments."""
    labels = _Labels()
    marked = ((line, labels.mark(block, line)) for line, block in _whole_lists(blocks))
    first = next((found for found in marked if found[1].strip()), None)
    if first is None:
        return Found("text", "", no_rows(), labels.notes)
    speller, shapes = Speller(notation, first[1]), Shapes()
    # These grow in place, where joining the blocks' arrays would need twice the memory.
    entries, lengths, lines, kinds, ties = (bytearray() for _ in range(5))
    for line, block in chain([first], marked):
        digits = speller.digits(block, partial(add, line))
        entries += digits.translate(VALUES, PUNCTUATION)
        table = shapes.parse(digits, line)
        lengths += table[0].tobytes()
        lines += table[1].tobytes()
        kinds += table[2].astype(np.uint8).tobytes()
        ties += table[3].astype(np.uint8).tobytes()
        check_count(len(ties) - shapes.events, MAX_SEQUENCES, "sequences")
    shapes.finish()
    rows = Rows(
        np.frombuffer(entries, np.uint8),
        np.frombuffer(lengths, np.int32),
        np.frombuffer(lines, np.int32),
        np.frombuffer(kinds, np.uint8),
        np.frombuffer(ties, np.uint8),
        groups=np.broadcast_to(np.int32(0), len(ties)),
        names=[""],
    )
    rows = labels.attach(rows) if shapes.events else rows
    _tie_lines(rows)
    rows = replace(rows, matrix=True) if labels.stand_above and _is_rectangular(rows) else rows
    if speller.notation == "iq":
        rows = coupled(rows)
    return Found("text", speller.finish(), rows, labels.notes)


def _tie_lines(rows: Rows) -> None:
    """A label holds its lines together. Without one, an empty line sets them apart."""
    steps = np.diff(rows.lines)
    goes_on = steps == 1
    if any(rows.names):
        goes_on |= np.array(list(map(bool, rows.names)))[rows.groups[1:]] & (steps > 1)
    goes_on &= ~changes(rows.groups)[1:]
    goes_on &= (rows.kinds[1:] != LIST) & (rows.kinds[:-1] != LIST) & (rows.ties[1:] == APART)
    rows.ties[1:][goes_on] = LINE


def _is_rectangular(rows: Rows) -> bool:
    """Whether each group is lines of equally many single entries."""
    ragged = changes(rows.lengths) > changes(rows.groups)
    return bool(rows.alone.all()) and not (rows.closed | ragged).any()


def _whole_lists(blocks: Iterable[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
    """Without their markup, and joined where one ends inside an innermost list."""
    waiting: list[bytes] = []
    first = size = 0
    for line, block in blocks:
        if b"]'" in block and (b"i" in block or b"j" in block) and _TRANSPOSE.search(block):
            raise InputError(
                "has a list that ' conjugates, but is not a MATLAB script. Write .' if it only "
                "turns the list"
            )
        block = plain(block)
        first, size = (first, size + len(block)) if waiting else (line, len(block))
        check_piece(size, f"line {first}: a list")
        opened, closed = block.rfind(b"["), block.rfind(b"]")
        inside = opened > closed or (bool(waiting) and opened == closed)
        if opened >= 0 and closed >= 0 and inside and b"\n" in block[:opened]:
            # A list of lists may be open at the end of every block.
            end = block.rfind(b"\n", 0, opened) + 1
            if block.rfind(b"[", 0, end) < block.rfind(b"]", 0, end):
                yield first, b"".join([*waiting, block[:end]])
                first, size = line + block.count(b"\n", 0, end), len(block) - end
                waiting, block = [], block[end:]
        waiting.append(block)
        if not inside:
            yield first, b"".join(waiting)
            waiting = []
    if waiting:
        yield first, b"".join(waiting)


class _Labels:
    """Takes the labels and line numbers out of a text, and gives its rows their groups."""

    def __init__(self) -> None:
        self.notes: list[str] = []
        self._names: list[str] = []
        self._numberings: list[re.Pattern[bytes]] | None = None
        self._in_cells = False
        self._captions: set[str] = set()
        self._above = 0  # labels that end their line

    def mark(self, block: bytes, line: int) -> bytes:
        if first := self._numberings is None and block.strip():
            head = block[:HEAD]
            self._numberings = [numbers for numbers, sign in _NUMBERINGS if sign.search(head)]
            self._in_cells = b"=" not in head and len(_LABEL_CELL.findall(head)) > 1
            self._captions = {stem(name.decode(errors="replace")) for name in label_lines(head)}
            if self._numberings:
                self.notes.append("the numbers at the start of its lines were taken for labels")
        for numbers in self._numberings or ():
            block = numbers.sub(b"", block)
        if self._captions:
            block = WORDS_LINE.sub(self._take_caption, block)
        elif b"=" in block or b":" in block:
            if length := _LENGTH.search(block):
                line += block.count(b"\n", 0, length.start())
                self.notes.append(f"line {line} and those like it were taken for headings")
                block = _LENGTH.sub(b"", block)
            block = _LABEL.sub(self._take, block).replace(b'="', b'"')
        elif self._in_cells:
            block = _LABEL_CELL.sub(self._take, block)
        if first:
            self._refuse_formulas()  # before their numbers are found fault with
        check_count(len(self._names), MAX_LABELS, "labels")
        return block

    def _take(self, label: re.Match[bytes]) -> bytes:
        self._names.append(sys.intern((label[1] or label[2]).decode()))
        self._above += label.string[label.end() : label.end() + 9].lstrip(b" ").startswith(b"\n")
        return LABEL

    def _take_caption(self, line: re.Match[bytes]) -> bytes:
        if stem(name := line[1].decode(errors="replace")) not in self._captions:
            return line[0]
        self._names.append(name)
        return LABEL

    def attach(self, rows: Rows) -> Rows:
        """`rows` still has the labels, and the ends of lists of lists, among it."""
        self._refuse_formulas()
        events = rows.lengths <= 0
        names, labels = [""], iter(self._names)
        for event in rows.lengths[events].tolist():
            names.append(next(labels) if event == OPENS else names[-1])
        nested = CLOSES in rows.lengths[events]
        rows = replace(rows, groups=np.cumsum(events, dtype=np.int32), names=names)
        rows = rows.relisted(~events, rows.lengths[~events])
        # MATLAB has no lists of lists, so no line end in one ends a row.
        return rows.joined(rows.ties == WRAP) if nested else rows

    @property
    def stand_above(self) -> bool:
        """Whether each ends its line, as when MATLAB displays a matrix."""
        return self._above == len(self._names) > 0

    def _refuse_formulas(self) -> None:
        names = dict.fromkeys(self._names)
        for name in names:
            if "[" in name and name.split("[")[0] in names:
                raise InputError(
                    f"changes {name} after it is set; write the entries as they end up"
                )
        if parts_by_name(names):
            raise InputError(
                "has real and imaginary parts under labels. Write them as the columns of a table, "
                "or end each list with a semicolon, as MATLAB does"
            )
