"""How entries are written, and the same text with one digit for each entry."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.decoding import BLOCK, HEAD, quoted
from cgolay_hpc.formats.numbers import (
    exponents_of,
    from_parts,
    join_numbers,
    small_numbers,
    value_of,
)
from cgolay_hpc.formats.rows import Rows
from cgolay_hpc.golay.sequences import SYMBOLS, Exponents

NOTATIONS = {
    "symbols": "the symbols + i - j",
    "complex": "the numbers 1, i, -1, -i",
    "z4": "the Z4 digits 0 to 3",
    "bits": "the bits 0 and 1",
    "signs": "the signs +, +j, -, -j",
    "degrees": "the phases 0, 90, 180, 270",
    "iq": "real and imaginary parts",
}
LABEL, FOLD = b"\x01", b"\v"  # a label, and a line end within a row; `decode` lets neither through
PUNCTUATION = b' \t\n,;"[]' + LABEL + FOLD
VALUES = bytes.maketrans(b"0123", bytes(range(4)))
"""Turns the digits that a `Speller` gives into exponents."""

_ZEROS_AND_ONES = (
    "is ambiguous: it has only the digits 0 and 1, which are 1 and i in Z4, but 1 and -1 as bits. "
    "Give --notation z4 or --notation bits"
)
_I_AND_J = (
    "is ambiguous: j could be -i, as among the symbols + i - j, or another name for i. "
    "Give --notation symbols or --notation {}"
)
_DIGITS = b"0123"
_LETTERS = {  # the notations that spell an entry with one character
    "symbols": (SYMBOLS.encode(), _DIGITS),
    "z4": (_DIGITS, _DIGITS),
    "bits": (b"01", b"02"),
}
_SIGNS = {b"+": b"0", b"-": b"2"} | {
    sign + unit: digit
    for sign, digit in ((b"", b"1"), (b"+", b"1"), (b"-", b"3"))
    for unit in (b"i", b"j")
}
_TOKEN = re.compile(b"([^" + re.escape(PUNCTUATION) + b"]+)")
_SIGNED_ONE = re.compile(rb"([+-])(?<![1ij+-].)1(?![1ij+-])")
_Z4_WORD = re.compile(rb"(?<![\w.+-])[0-3]{2,}(?![\w.])")
_PACKED = re.compile(rb"0x[\da-f]+|0b[01]+")
_COUPLE = re.compile(rb"\[(\s*+[\d.e+-]++(?:\s*+,\s*+|\s++)[\d.e+-]++\s*+)\]")


class Speller:
    """Turns the blocks of one file into digits, in the notation given or found in a sample."""

    def __init__(self, notation: str | None, sample: bytes, *, program: bool = False) -> None:
        """In a `program` there are only numbers, j is i, and a minus between two subtracts."""
        self._sample, self._program, self._given = sample[:HEAD], program, notation is not None
        self.notation = notation or _vote(self._sample, program)
        self._seen: set[str] = set()

    def digits(self, text: bytes, line: Callable[[int], int], drop: bytes = b"") -> bytes:
        """Each entry as its exponent of i, with the punctuation as it was, but for that to `drop`.

        `line` gives the number of the line that follows so many line ends of `text`.
        """
        notation = self.notation
        if self._given and notation == "symbols" and b"1" in text:  # Some papers write 1 for +.
            text = _SIGNED_ONE.sub(rb"\1", text).replace(b"1", b"+")
        if notation == "iq" and b"[" in text:
            text = _COUPLE.sub(rb" \1 ", text)
        if self._program and not self._given and notation == "z4":
            self._refuse_words(text, line)
        digits = _at_once(text, notation, drop)
        if digits is None:
            if notation == "complex":
                text = join_numbers(text, loose_signs=self._given and not self._program)
            digits = self._by_tokens(text, line).translate(None, drop)
        if not self._given and notation == "z4":
            self._seen.update(digit for digit in "123" if digit.encode() in digits)
        elif not self._given and not self._program and notation in ("complex", "signs"):
            self._seen.update("i" * (b"i" in text))
            self._seen.update("j" * bool(b"j" in text and re.search(rb"j(?<![\d.*]j)", text)))
        return digits

    def exponents(self, values: NDArray[np.number]) -> Exponents:
        """The same for an array, with 4 for a number that is not in the notation."""
        exponents = exponents_of(values, self.notation)
        if not self._given and self.notation == "z4":
            self._seen.update({str(exponents.max(initial=0))} - {"0"})
        return exponents

    def finish(self) -> str:
        """The notation in words, if the whole file leaves no doubt of it."""
        if self._seen == {"1"}:
            raise InputError(_ZEROS_AND_ONES)
        if self._seen == {"i", "j"}:
            raise InputError(_I_AND_J.format(self.notation))
        packed = self.notation == "bits" and _PACKED.search(self._sample)
        return NOTATIONS[self.notation] + (", the most significant first" if packed else "")

    def _refuse_words(self, text: bytes, line: Callable[[int], int]) -> None:
        """In a program, 12 is twelve."""
        if word := _Z4_WORD.search(text):
            raise InputError(
                f"line {_line_after(text[: word.start()], line)}: {quoted(word[0])} is "
                "one number, and no entry. If each digit is an entry, give --notation z4"
            )

    def _by_tokens(self, text: bytes, line: Callable[[int], int]) -> bytes:
        spell, pieces, start = _SPELLERS[self.notation], [], 0
        while start < len(text):
            stop = token.end() if (token := _TOKEN.search(text, start + BLOCK)) else len(text)
            tokens = _TOKEN.split(text[start:stop])
            spelt = list(map(spell, tokens[1::2]))
            if None in spelt:
                bad = 2 * spelt.index(None) + 1
                before = text[: start + sum(map(len, tokens[:bad]))]
                own_line = before[before.rfind(b"\n") + 1 :] + text[len(before) :][:200]
                prose = bool(re.match(rb" *[a-z]{3}[^\n\[\x01]*(?:\n|$)", own_line))
                number = _line_after(before, line)
                raise InputError(f"line {number}: {self._complaint(tokens[bad], prose)}")
            tokens[1::2] = spelt
            pieces.append(b"".join(tokens))
            start = stop
        return b"".join(pieces)

    def _complaint(self, token: bytes, prose: bool) -> str:
        complaint = f"cannot read {quoted(token)} as {NOTATIONS[self.notation]}"
        tokens = {token, *_TOKEN.findall(self._sample)[:-1]}
        ones = any(b"1" in word for word in tokens) and not b"".join(tokens).strip(b"1+-ij")
        if _PACKED.fullmatch(token):
            return f"{complaint}. If it packs a bit for each entry, give --notation bits"
        if self._given:
            return complaint
        if all(map(_SPELLERS["iq"], tokens)):
            return f"{complaint}. If each two numbers are I and Q of one entry, give --notation iq"
        if ones and self._program:
            return f"{complaint}. This sign adds or subtracts; is a comma missing?"
        if ones and re.search(rb"- +[1ij]", self._sample):
            return (
                f"{complaint}. If each sign belongs to the number after it, give --notation "
                "complex; if 1 stands for + and - for -1, give --notation symbols"
            )
        if ones:
            return f"{complaint}. If 1 stands for +, give --notation symbols"
        if any(spell(token) for spell in _SPELLERS.values()):
            return f"{complaint}. A file must keep to one notation"
        if prose and token.isalpha() and not self._program:
            return f"{complaint}. If the line is a comment, start it with #"
        return complaint


def _line_after(text: bytes, line: Callable[[int], int]) -> int:
    return line(text.count(b"\n") + text.count(FOLD))


def coupled(rows: Rows) -> Rows:
    """Rows in the notation `iq`, with each real part and the imaginary part after it made one."""
    if (odd := np.flatnonzero(rows.lengths % 2)).size:
        raise InputError(f"{rows.place(odd[0])}: a real part has no imaginary part")
    rows = replace(
        rows, entries=from_parts(rows.entries[::2], rows.entries[1::2]), lengths=rows.lengths // 2
    )
    if rows.entries.max(initial=0) > 3:
        row = int(np.searchsorted(rows.starts, rows.entries.argmax(), "right")) - 1
        raise InputError(f"{rows.place(row)}: of I and Q, one must be 0 and the other 1 or -1")
    return rows


def _at_once(text: bytes, notation: str, drop: bytes) -> bytes | None:
    """The digits of a text that needs no look at each token."""
    if notation in _LETTERS:
        alphabet, digits = _LETTERS[notation]
        if not text.translate(None, alphabet + PUNCTUATION):
            return text.translate(bytes.maketrans(alphabet, digits), drop)
    elif notation in ("complex", "iq"):
        numbers = small_numbers(text, drop, parts=notation == "iq")
        if numbers is not None and not numbers.translate(None, _DIGITS + PUNCTUATION):
            return numbers
    return None


def _speller(notation: str) -> Callable[[bytes], bytes | None]:
    """Gives the digits for a token, or None if it is not in this notation."""

    @lru_cache(1 << 12)
    def number(token: bytes) -> bytes | None:
        if (value := value_of(token)) is None:
            return None
        code = int(exponents_of(np.array(value), notation))
        return _DIGITS[code : code + 1] or None

    def letters(token: bytes) -> bytes | None:
        alphabet, digits = _LETTERS[notation]
        if notation == "bits" and _PACKED.fullmatch(token):
            width = (len(token) - 2) * (4 if token[1:2] == b"x" else 1)
            token = format(int(token, 0), f"0{width}b").encode()
        if not token.translate(None, alphabet):
            return token.translate(bytes.maketrans(alphabet, digits))
        decimal = token.strip(b"0123+") and not token.translate(None, b"0123.e+")  # such as 2.0
        return number(token) if decimal and notation != "symbols" else None

    return _SIGNS.get if notation == "signs" else letters if notation in _LETTERS else number


_SPELLERS = {notation: _speller(notation) for notation in NOTATIONS}


def _vote(sample: bytes, program: bool) -> str:
    """The notation that reads most of a sample, so that a slip is reported as a slip."""
    votes = {}
    for notation in ("symbols", "complex", "z4", "degrees")[program:]:
        tokens = Counter(_TOKEN.findall(join_numbers(sample) if notation == "complex" else sample))
        read = sum(count for token, count in tokens.items() if _SPELLERS[notation](token))
        votes[notation] = read / (tokens.total() or 1)
    if votes.get("symbols") == 1 and tokens.keys() <= _SIGNS.keys():
        return _symbols_or_signs(sample, votes["complex"] == 1)
    if not any(votes.values()):  # A slip in every token: go by the characters.
        return max(("symbols", "z4"), key=lambda name: sum(map(sample.count, _LETTERS[name][0])))
    return max(votes, key=votes.__getitem__)


def _symbols_or_signs(sample: bytes, numbers: bool) -> str:
    """Of a text in which each -j could be two symbols, or one entry."""
    lines = [_TOKEN.findall(line) for line in sample.splitlines()]
    tokens, entries = set().union(*lines), "complex" if numbers else "signs"
    if not numbers and any(len(set(map(len, line))) > 1 for line in lines):
        return entries  # A and B are equally long.
    if not numbers and max(map(len, lines)) > 2 and max(map(len, tokens)) > 1:
        return entries
    if not numbers or (b"[" not in sample and max(map(len, lines)) <= 2):
        return "symbols"
    if tokens == {b"i"} or len(set(map(len, tokens))) > 1:
        return entries
    raise InputError(_I_AND_J.format(entries))
