"""The census as a table, with what the constructions give where no search has been."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from cgolay_hpc.census_records import coverage, existence, table_forms, theorems
from cgolay_hpc.census_records.records import Record
from cgolay_hpc.chains.closure import constructed_classes
from cgolay_hpc.chains.counting import CHECKED_LENGTH
from cgolay_hpc.chains.kit import count_primitive, kit_of
from cgolay_hpc.golay.alphabets import BINARY, COMPLEX, Alphabet
from cgolay_hpc.golay.equivalence import Counts, count_classes

_PUBLISHED = {
    COMPLEX: "Bright, Kotsireas, Heinle and Ganesh give the same three counts",
    BINARY: "Borwein and Ferguson have settled this length too",
}
_UNLISTED = {
    COMPLEX: "This project has no complete search of the lengths that are not listed.",
    BINARY: "Theorems rule out the lengths between these: those that are odd (Golay), and those\n"
    "  with a prime factor that is 3 modulo 4 (Eliahou, Kervaire and Saffari).",
}

SLOW_BOUNDS = {
    (COMPLEX, 60): Counts(1_777_664, 14_221_312, 16_448),
    (COMPLEX, 64): Counts(6_291_456, 50_331_648, 71_424),
}
"""The closure's counts where listing it would hold the table up for seconds. A test lists it."""

_HEADER = ("length", "sequences", "pairs", "classes", "status", "searches", "primitive")
# Programs read the CSV, so a further column goes last, and only a settled length has a row there.
_CSV_HEADER = (*_HEADER[:5], "engines", "primitive", "searches")
_ALIGNMENT = "rrrrllr"


class Row(NamedTuple):
    length: int
    counts: Counts
    record: Record | None
    """None if the length has not been searched, so that the counts are lower bounds."""
    status: str


def legend(alphabet: Alphabet) -> str:
    flag = " --binary" if alphabet == BINARY else ""
    return (
        f"published: {_PUBLISHED[alphabet]}.\n"
        "new: beyond their tables; the counts rest on the searches named.\n"
        f"constructed: not searched; the counts are those of `cgolay construct N{flag} --all`.\n"
        "open: not searched, and no pair is known.\n"
        "searches: a program's name stands for one complete search, and a percentage for a part,\n"
        "  by processor time. Pieces are of the largest cases, and are not in the percentage.\n"
        "  A self-checking kernel tests its own invariants as it runs; the earlier ones did not.\n"
        "primitive: the classes from which `cgolay explain` builds all the others.\n"
        f"{_UNLISTED[alphabet]}"
    )


def last_length(records: Sequence[Record]) -> int:
    return max([CHECKED_LENGTH, *(record.length for record in records)])


def rows(
    records: Sequence[Record], alphabet: Alphabet = COMPLEX, only: Container[int] | None = None
) -> list[Row]:
    """These records, and the closure at every other length to 64 or to the last of them.

    The lengths that a theorem rules out are most of all, and get no row.
    """
    searched = {each.length: Row(each.length, each.counts, each, each.status) for each in records}
    return [
        searched.get(length) or _unsearched(length, alphabet)
        for length in range(1, last_length(records) + 1)
        if (only is None or length in only) and not theorems.ruling_out(length, alphabet)
    ]


def _unsearched(length: int, alphabet: Alphabet) -> Row:
    counts = _lower_bounds(length, alphabet)
    status = "constructed" if counts.pairs else existence.of_length(length, alphabet).status
    return Row(length, counts, None, status)


def _lower_bounds(length: int, alphabet: Alphabet) -> Counts:
    stored = SLOW_BOUNDS.get((alphabet, length))
    return stored or count_classes(constructed_classes(length, kit_of(alphabet)), alphabet)


def _cells(row: Row, grouping: str = "", at_least: str = "") -> Sequence[str]:
    length, counts = format(row.length, grouping), [format(n, grouping) for n in row.counts]
    if row.record:
        primitive = count_primitive(row.length, row.record.alphabet)
        return (length, *counts, row.status, coverage.summary(row.record), str(primitive))
    if row.status == "constructed":
        counts = [f"{at_least} {count}" for count in counts]
    elif row.status != "none":
        counts = ["?"] * len(counts)
    return (length, *counts, row.status, "", "")


def printed(form: str, table: Sequence[Row]) -> str:
    """As text, markdown or latex."""
    at_least = {"text": ">=", "markdown": "≥", "latex": r"$\geq$"}[form]
    lines = [_cells(row, ",", at_least) for row in table]
    widths = [max(map(len, column)) for column in zip(_HEADER, *lines, strict=True)]
    return "".join(table_forms.FORMS[form](table_forms.Columns(_HEADER, _ALIGNMENT, widths), lines))


def _csv_cells(record: Record) -> Sequence[str]:
    *first, searches, primitive = _cells(Row(record.length, record.counts, record, record.status))
    engines = " and ".join(sorted({each.engine for each in record.confirmations}))
    return [*first, engines, primitive, searches]


def written(
    form: str, records: Sequence[Record], alphabet: Alphabet, only: Container[int] | None = None
) -> str:
    """The table in one of `table_forms.FORMS`, for all lengths or only for some."""
    if form != "csv":
        return printed(form, rows(records, alphabet, only))
    chosen = (record for record in records if only is None or record.length in only)
    return "".join(table_forms.comma_separated(_CSV_HEADER, map(_csv_cells, chosen)))
