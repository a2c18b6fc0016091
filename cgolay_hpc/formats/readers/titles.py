"""The lines of words that stand before a text's first entry."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

from cgolay_hpc.formats.decoding import HEAD, blocks, quoted
from cgolay_hpc.formats.limits import check_piece
from cgolay_hpc.formats.names import sided
from cgolay_hpc.formats.readers.markup import plain, without_comments

WORDS_LINE = re.compile(rb"^ *([a-hk-z][^=:\n]{0,99}?) *$", re.M)

_MAX_TITLES = 10
_BLANK = re.compile(rb"\n++")
# No member of a pair is three or more -1s, and no pair is set as |--|--| or |:-|:-|.
_RULE = re.compile(rb"[ |:]*+(?:---++[ |:]*+)++|(?:\|-++)++\| *|(?=.*:)[ |:-]++")
_LABEL = re.compile(r"^[> ]*([a-z][\w ]{0,60}?) *([=:]) *(.*?) *$", re.M)
_WORD = re.compile(r"[^\s,;\"'()\[\]{}=:|&]+")
_PROSE = re.compile(r"(?=.*[^\W\dij])[^\W\d]+(?:[-./][^\W\d]+)*\d{0,5}[.!?]?")
_ENTRY = re.compile(r"[+-]?(?:[0-3]|1?[ij]|90|180|270)|[+-]")
_SEQUENCE = re.compile(r"[-+ij]{2,}|0[0-3]+|[0-3]{5,}|0[xb]\w+")
_PAIR = re.compile(r"(?!-+ -+$)[-+ij]{2,} [-+ij]+|[0-3]{3,} [0-3]+|0[0-3] [0-3]+")
_STRUCTURE = re.compile(  # an assignment, a list that opens, a display, a matrix, or two lists
    r"^\W*[ab]\d* *[=:]|[=:] *[\w.]*[\[(]|^ *[\w.]*[\[(](?:[\[(]|np\.)|^ *columns? \d|matrix\}"
    r"|[\[(][-+\dij, ]{3,}[\])][ ,;]*(?:and )?[\[(][-+\dij, ]{3,}[\])]"
)


class Title(NamedTuple):
    line: int
    text: bytes
    rule: bool = False
    """Whether it is the dashes under another."""

    @property
    def note(self) -> str:
        return f"line {self.line} was taken for a heading: {quoted(self.text)}"


class Body(NamedTuple):
    """The end of a text, without a copy."""

    text: bytes
    start: int = 0
    line: int = 1

    def blocks(self) -> Iterator[tuple[int, bytes]]:
        for line, block in blocks(self.text, self.start, line=self.line):
            yield line, without_comments(block, line)

    def head(self) -> bytes:
        return without_comments(self.text[self.start : self.start + HEAD].lower(), self.line)


def split_titles(text: bytes) -> tuple[Body, list[Title]]:
    titles: list[Title] = []
    end = Body(text, len(text))
    for (body, words), (_, following) in pairwise(chain(_lines(text), [(end, b"")])):
        under_title = bool(titles) and not titles[-1].rule and body.line == titles[-1].line + 1
        rule = under_title and bool(_RULE.fullmatch(words))
        room = sum(not title.rule for title in titles) < _MAX_TITLES
        if titles and not rule and _heads(titles, words):
            return body, titles
        if not rule and not (room and _is_title(body, words, following)):
            return body, titles
        titles.append(Title(body.line, words, rule))
    return end, titles


def _heads(titles: list[Title], line: bytes) -> bool:
    """Whether the line is a row under a header that names A and B, however wordy the row is."""
    header = next(title.text for title in reversed(titles) if not title.rule)[:4096]
    names, cells = (re.split(rb"[,;\t|]", text) for text in (header, line[:4096]))
    columns = [name.strip(b' "').decode(errors="replace") for name in names]
    return len(names) == len(cells) and bool(sided(columns)) and bool(re.search(rb"[-+\d]", line))


def label_lines(head: bytes) -> set[bytes]:
    """Lines of words that name what follows, as the two captions Sequence A and Sequence B do."""
    lines = [line.decode(errors="replace") for line in WORDS_LINE.findall(head)]
    lines = [line for line in lines if _is_prose(line)]
    return {line.encode() for line in sided(lines)}


def _lines(text: bytes) -> Iterator[tuple[Body, bytes]]:
    """Each line that has more than comments and markup, with the text from there on."""
    start, number = 0, 1
    while start < len(text):
        if blank := _BLANK.match(text, start):
            start, number = blank.end(), number + blank.end() - start
        end = text.find(b"\n", start) + 1 or len(text)
        check_piece(end - start, f"line {number}")
        words = without_comments(text[start:end].lower(), number).rstrip(b"\n")
        if len(words) > HEAD or b"matrix}" in words or plain(words).strip(b' \t,;"'):
            yield Body(text, start, number), words
        start, number = end, number + 1


def _is_title(body: Body, words: bytes, following: bytes) -> bool:
    line, next_line = (text[:4096].decode(errors="replace") for text in (words, following))
    if re.fullmatch(r"\W*(n|length) *[=:]? *\d+[^\w;]*", line) or _numbers_columns(line, next_line):
        return True
    if not _is_prose(line):
        return False
    if not (label := _LABEL.match(line)):
        return line.strip().encode() not in label_lines(body.head())
    name, mark, value = label.groups()
    labels = _LABEL.findall(body.head().decode(errors="replace"))
    if name in sided({name for name, _, _ in labels}):
        return False
    if not value:  # One line with a colon introduces the rest, but several name what they precede.
        alone = mark == ":" and sum(not value for _, _, value in labels) == 1
        return alone or _is_prose(next_line) or bool(_LABEL.match(next_line))
    entries = _WORD.findall(value)
    if entries and all(map(_SEQUENCE.fullmatch, entries)):
        return False
    return len(entries) < 2 or not all(map(_ENTRY.fullmatch, entries)) or _is_alphabet(entries)


def _is_prose(line: str) -> bool:
    """Whether words outweigh entries. A pair with a slip in it must not pass for a title."""
    if _STRUCTURE.search(line):
        return False
    words = _WORD.findall(plain(line.encode()).decode(errors="replace"))
    if all(re.fullmatch(r"[a-z]\d*", word) for word in words):  # such as I, Q
        return bool("".join(words).strip("ij0123456789"))
    if any("+" in word and len(word) > 1 and not word.strip("+-ij") for word in words[-2:]):
        return False
    if any(len(a) == len(b) and _PAIR.fullmatch(f"{a} {b}") for a, b in pairwise(words)):
        return False
    if len(words) > 3 and all(map(_ENTRY.fullmatch, words[-3:])) and not _is_alphabet(words[-4:]):
        return False
    prose = [word for word in words if _PROSE.fullmatch(word)]
    entries = [word for word in words if not _PROSE.fullmatch(word) and _is_entry_like(word)]
    return len("".join(prose)) > len("".join(entries))


def _is_alphabet(words: list[str]) -> bool:
    return len(set(words)) == len(words) == 4 and all(map(_ENTRY.fullmatch, words))


def _is_entry_like(word: str) -> bool:
    date = re.fullmatch(r"\d+([-/.])\d+\1\d+(t\d+)?", word)
    return not date and 2 * sum(character in "+-ij0123." for character in word) >= len(word)


def _numbers_columns(line: str, following: str) -> bool:
    """Whether it is 0, 1, 2 and so on, and cannot be Z4 digits."""
    numbers, cells = (re.findall(r'[^\s,;|"]+', text) for text in (line, following))
    if "".join(numbers[:6]) not in ("012345"[: len(numbers)], "123456"[: len(numbers)]):
        return False
    if len(numbers) > 4 or len(numbers) < 2:
        return len(numbers) > 4
    if len(cells) == len(numbers) + 1:  # Those of an index have none.
        return bool(
            re.match(r"[01]$|[a-z]\w*(?<!\b[ij])$", cells[0]) and re.match(r'(?:"")?[\s,;]', line)
        )
    return len(cells) == len(numbers) and bool(re.search("-1|[ij]", following))
