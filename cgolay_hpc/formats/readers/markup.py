"""Takes out of a text what only dresses it: comments, LaTeX, Markdown, prompts and constructors.

Line ends stay, so that lines keep their numbers.
"""

import re

from cgolay_hpc.errors import InputError

_ONE_OF_EACH = bytes.maketrans(b"({)}'|&$`", b'[[]]";;  ')
_UNDRESSED = b'0123456789+-ij \t\n,;[]"'
_COMMENT = re.compile(rb"(?:#|%|//|```).*|^===+ *$", re.M)
_SPOILT_CELL = re.compile(rb"#(?:name\?|n/a|(?:value|ref|error|div/0|num|null|spill)!|#+(?=[,;]))")
_BAR = re.compile(rb"\\(?:bar|overline) *(?:\{ *([1ij]) *\}|([1ij]))|([1ij])\xcc[\x84\x85]")
_MATRIX = re.compile(rb"\\begin\{[pbv]?matrix\}(.*?)\\end\{[pbv]?matrix\}", re.S)
_LATEX = re.compile(
    rb"\\(?:begin|end)\{[\w*]+\}(?:\[\w+\])?(?:\{[lcr| ]*\})?"
    rb"|\\(?:left|right|hline|(?:top|mid|bottom)rule|q?quad|centering)\b|\\\\"
)
_CALL = re.compile(rb"\b(?:(?:np\.|numpy\.)?array|vector|matrix)(?=\[)|,?\s?dtype=[\w.]+")
_SCALAR = re.compile(rb"np\.(?:complex|float|u?int)\d+\[([^\[\]]*)\]")
_FLOURISHES = {
    b"...\n": b"\n",
    b"].": b"]",
    "\N{DEGREE SIGN}".encode(): b"",
    b">>>": b"",
    b">>": b"",
    b"\\[": b"[",
    b"\\]": b"]",
    b"\\mathrm[i]": b"i",
    b"\\mathrm[j]": b"j",
    b"\\,": b" ",
    b" / ": b";",
    b" and ": b";",
}


def without_comments(block: bytes, line: int) -> bytes:
    """`block` is in lower case, and starts at this line."""
    if b"#" in block and (spoilt := _SPOILT_CELL.search(block)):
        formula = spoilt[0] in (b"#name?", b"#error!")
        line += block.count(b"\n", 0, spoilt.start())
        raise InputError(
            f"line {line}: a spreadsheet left {spoilt[0][:9].decode().upper()} in place of an entry"
            + (". It takes a leading + or - for a formula" if formula else "")
        )
    # The test spares a large, plain file one slow pass of a regular expression.
    return _COMMENT.sub(b"", block) if any(mark in block for mark in b"#%/`=") else block


def plain(block: bytes) -> bytes:
    """With one kind of bracket and of quote, and a semicolon for a table's bars."""
    if not block.translate(None, _UNDRESSED):
        return block
    if b"\\" in block or b"\xcc" in block:
        block = _MATRIX.sub(_as_list, _BAR.sub(rb"-\1\2\3", block))
        block = _LATEX.sub(b" ", block).replace(b"&=", b"=")
    block = block.translate(_ONE_OF_EACH)
    if b"[" in block and any(letter in block for letter in b"pry"):
        block = _SCALAR.sub(rb"\1", _CALL.sub(lambda call: b"\n" * call[0].count(b"\n"), block))
    for flourish, replacement in _FLOURISHES.items():
        block = block.replace(flourish, replacement)
    return block


def _as_list(matrix: re.Match[bytes]) -> bytes:
    return b"[" + matrix[1].replace(b"&", b",").replace(b"\\\\", b";") + b"]"
