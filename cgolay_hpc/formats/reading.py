"""Pairs from a file, a stream or a string."""

import json
import re
from pathlib import Path
from typing import BinaryIO, NamedTuple

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.choosing import Choice, choose
from cgolay_hpc.formats.decoding import decode, load
from cgolay_hpc.formats.layouts import LAYOUTS, Listing, arrange
from cgolay_hpc.formats.limits import MAX_SEQUENCES, check_count
from cgolay_hpc.formats.notations import NOTATIONS
from cgolay_hpc.formats.readers import (
    binary,
    c,
    display,
    exports,
    json_,
    matlab,
    octave,
    python,
    table,
    text,
)
from cgolay_hpc.formats.readers.titles import split_titles
from cgolay_hpc.formats.rows import Found
from cgolay_hpc.golay.sequences import Exponents

_NO_PAIRS = re.compile(rb'# \{[^{}\n]*"pairs": 0\b')  # as a census file starts, and an export


class Reading(NamedTuple):
    listings: list[Listing]
    """One for each length, the shortest first."""
    unit: str
    """What their line numbers count: "line", or "item" in JSON and arrays."""
    notes: list[str]
    """What was passed over or guessed. The user must be shown these."""
    how: str | None = None
    """The form, the notation and the layout, in words. None if nothing was recognised."""
    unpaired: bool = False
    """Whether nothing but their order made pairs of the sequences."""


def read_file(path: Path, notation: str | None = None, layout: str | None = None) -> Reading:
    try:
        with path.open("rb") as stream:
            return read_stream(stream, str(path), notation, layout)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def read_stream(
    stream: BinaryIO, name: str, notation: str | None = None, layout: str | None = None
) -> Reading:
    try:
        found = _find(load(stream), notation, layout, Path(name).suffix.lower())
        return _pair_up(found, layout)  # The file's content is freed by now.
    except InputError as error:
        located = str(error).startswith(("line ", "item "))
        raise InputError(f"{name}{',' if located else ''} {error}") from None


def read_sequence(typed: str, notation: str | None = None) -> Exponents:
    """One sequence, as it was typed."""
    try:
        found = text.read(decode(typed.encode(errors="replace")), notation)
        listings = arrange(found.rows, "sequences")
    except InputError as error:
        reason = re.sub(r"^ line \d+:", ":", f" {error}")
        raise InputError(f"the sequence{reason}") from None
    if (count := sum(len(listing.items) for listing in listings)) != 1:
        raise InputError(f"expected one sequence, but found {count}")
    sequence: Exponents = listings[0].items[0]
    return sequence


def parse(
    data: bytes, notation: str | None = None, layout: str | None = None, suffix: str = ""
) -> Reading:
    """The pairs in a file's content. An error's message goes on from the file's name."""
    return _pair_up(_find(data, notation, layout, suffix), layout)


def _find(data: bytes, notation: str | None, layout: str | None, suffix: str) -> Found | None:
    """Each reader gives None for a form that is not its own. That of plain text takes the rest."""
    for name, choice, choices in (("notation", notation, NOTATIONS), ("layout", layout, LAYOUTS)):
        if choice is not None and choice not in choices:
            raise InputError(f"has no {name} {choice!r}; choose from {', '.join(choices)}")
    if data.startswith(binary.NPY_MAGIC):
        array = binary.load_npy(data)
        if array.dtype.kind != "U":
            return binary.read_array(array, notation)
        return json_.read(json.dumps({"pairs": array.tolist()}).encode(), notation)
    if binary.is_mat(data, suffix):
        return binary.read_mat(data, notation, layout)
    if found := exports.read(data, notation):
        return found

    data = decode(data)
    found = json_.read(data, notation) or octave.read(data, notation, layout)
    if found := found or c.read(data, notation):
        return found
    body, titles = split_titles(data)
    if suffix in python.SUFFIXES:
        python.refuse_missing_commas(body)
    matlab.refuse_lost_units(data)
    if found := table.read(body, titles, notation, layout):
        return found
    try:
        found = matlab.read(body, notation, layout, suffix)
    except InputError as error:
        try:  # Much that looks like MATLAB is not, such as A = [+ + -];
            found = text.read_body(body, notation)
        except InputError:
            raise error from None
    found = found or display.read(body, notation) or text.read_body(body, notation)
    found.notes[:0] = [title.note for title in titles]
    if not len(found.rows) and titles:
        raise InputError(f"holds no pairs; {found.notes[0]}")
    return found if len(found.rows) or found.rows.matrix or _NO_PAIRS.match(data) else None


def _pair_up(found: Found | None, layout: str | None) -> Reading:
    if found is None:
        return Reading([], "line", [])
    rows = found.rows
    if not len(rows):
        return Reading([], rows.unit, found.notes, found.form)
    check_count(len(rows), MAX_SEQUENCES, "sequences")
    if found.columns and layout == "columns":
        layout = None
    if layout := layout or found.layout:
        choice = Choice(arrange(rows, layout), LAYOUTS[layout])
    else:
        choice = choose(rows)
    columns = found.columns and layout != "sequences"
    how = f"{found.form}; {found.notation}; {LAYOUTS['columns'] if columns else choice.description}"
    notes = [*found.notes, *filter(None, [choice.remark])]
    return Reading(choice.listings, rows.unit, notes, how, choice.unpaired)
