"""What Python's rules add to those of plain text."""

import re

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.readers.titles import Body

SUFFIXES = (".py", ".sage")

_LIST = re.compile(rb"\[[^\[\]]*+\]")
_NO_COMMA = re.compile(
    rb"(?:1\.?0*|[ij])\s++[-+]\s*+(?:1|[ij])"
)  # But 0 - 1j and 1 + 0j are entries.


def refuse_missing_commas(body: Body) -> None:
    """Python takes [1, 1 -1] for [1, 0], without a complaint."""
    for line, block in body.blocks():
        for found in _LIST.finditer(block):
            if b"," in found[0] and (gap := _NO_COMMA.search(block, *found.span())):
                line += block.count(b"\n", 0, gap.start())
                raise InputError(
                    f"line {line}: Python adds or subtracts here, because a comma is missing"
                )
