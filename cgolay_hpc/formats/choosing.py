"""Which layout a file has, when the user does not say.

The file's structure gives one layout, or a few. Whether its pairs pass never chooses among these:
where they disagree, the file is refused. Bare lines of entries have no structure, and get a guess.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cgolay_hpc.errors import InputError
from cgolay_hpc.formats.labels import Labels
from cgolay_hpc.formats.layouts import LAYOUTS, Listing, arrange
from cgolay_hpc.formats.rows import APART, LINE, MARK, SPACE, WORD, WRAP, Rows, changes
from cgolay_hpc.golay.autocorrelation import is_golay
from cgolay_hpc.golay.batches import batches
from cgolay_hpc.golay.sequences import Exponents

_SAMPLE = 64  # rows that are tried out to tell two layouts of bare lines apart


class Choice(NamedTuple):
    listings: list[Listing]
    description: str
    remark: str | None = None
    """How to get another reading, if the file might have meant one."""
    unpaired: bool = False
    """Whether nothing but their order makes pairs of the rows."""


class _Options(NamedTuple):
    layouts: list[str]
    """The usual one first."""
    equal: bool = True
    """If not, the first is the rule, and the others can only turn its failure into a refusal."""
    remark: str | None = None


def choose(rows: Rows) -> Choice:
    labels = Labels(rows)
    if labels.several:
        options = _labelled(rows, labels)
    elif len(labels.sizes) == 1 and not (rows.matrix or rows.closed.any()) and rows.alone.all():
        return _guess(rows)
    else:
        options = _unlabelled(rows, labels)
    layouts = [*dict.fromkeys([*options.layouts, *filter(None, [rows.rival])])]
    layout, listings, others = _settle(rows, layouts, options.equal)

    unpaired = layout == "in-turn" and not labels.several and bool(rows.alone.all())
    description, remark = _describe(rows, labels, layout), options.remark
    if others:
        remark = f"read as {description}; --layout {' or '.join(others)} reads it otherwise"
    elif layout != layouts[0]:
        remark = f"read as {description}; --layout changes that"
    return Choice(listings, description, remark, unpaired and labels.sizes.max() > 2)


def _describe(rows: Rows, labels: Labels, layout: str) -> str:
    if labels.several and layout != "columns" and (layout == "joined" or labels.sizes.max() == 1):
        return "one sequence for each label"
    if layout == "matrices" and not rows.matrix:
        return "the kth sequence of A with the kth of B"
    if layout == "in-turn" and not rows.alone.any():
        return LAYOUTS["one-line"]
    return "each row with the next" if layout == "in-turn" and rows.matrix else LAYOUTS[layout]


def _labelled(rows: Rows, labels: Labels) -> _Options:
    ties = {tie for tie in (SPACE, MARK, WRAP, LINE) if tie in rows.ties}
    if not labels.sure:
        if labels.sizes.max() > 1 and len(labels.sizes) > 2 and (labels.sizes == 2).all():
            return _Options(["in-turn"])
        if (rows.lengths == 1).all() and labels.sizes.max() > 1:
            return _Options(["columns"])
        return _Options(["joined"] * bool(ties) + ["in-turn", "matrices"])
    if len(rows) > 2 and (rows.lengths == 1).all():
        # Pairs of length 1 can never fail, so column vectors must not pass for them.
        if _all_of_length_1(arrange(rows, "matrices")[0].items):
            return _Options(["matrices"])
        return _Options(["columns", "two-lines"])
    if not ties:
        return _Options(["matrices"])
    if ties == {LINE} and rows.matrix:
        remark = (
            f"read as {LAYOUTS['matrices']}. If the lines under a label are one sequence, "
            "--layout joined joins them"
        )
        return _Options(["matrices"], remark=remark)
    # A label names one sequence if only spaces divide it, or if its last piece is the shortest.
    last = np.append(changes(rows.groups)[1:], True) & (rows.ties != APART)
    tapers = (rows.lengths[last] < np.roll(rows.lengths, 1)[last]).all()
    by_lines = ["two-lines"] * bool(ties & {SPACE, MARK} and ties & {LINE, WRAP})
    return _Options(["joined", "matrices", *by_lines], equal=not (ties == {SPACE} or tapers))


def _unlabelled(rows: Rows, labels: Labels) -> _Options:
    narrow = len(rows) > 2 and len(labels.sizes) == 1 and bool((rows.lengths == 2).all())
    if (rows.ties == WRAP).any():
        return _Options(["joined", "columns" if narrow else "in-turn"])
    if len(labels.sizes) == 2 and labels.sizes[0] == labels.sizes[1] > 2 and WORD not in rows.kinds:
        return _Options(["in-turn", "matrices"])
    if rows.alone.all():
        if narrow:
            return _Options(["in-turn", "columns"][:: -1 if rows.matrix else 1], equal=False)
        if len(rows) > 2 and (rows.lengths == 1).all() and len(labels.sizes) == 1:
            raise _one_entry_to_a_line()
        return _Options(["in-turn"] + ["one-line"] * (not rows.closed.any()), equal=False)
    if (rows.lines[2:] == rows.lines[:-2]).any() and (rows.kinds == WORD).all():
        words = np.diff(np.flatnonzero(np.append(changes(rows.lines), True)))
        groups = (words == words[0]).all() and rows.lengths[0] == rows.lengths[1]
        if groups and (rows.ties == SPACE).any():
            return _Options(["in-turn", "two-lines", "one-line"])
    return _Options(["in-turn"])


def _settle(rows: Rows, layouts: list[str], equal: bool) -> tuple[str, list[Listing], list[str]]:
    """The first layout that fits, its listings, and the others that fit and differ from it."""
    chosen: tuple[str, list[Listing]] | None = None
    errors, others, passes = [], [], None
    for layout in layouts:
        try:
            listings = arrange(rows, layout)
        except InputError as error:
            errors.append(error)
            continue
        if chosen is None:
            chosen = layout, listings
        elif not _same(listings, chosen[1]):
            others.append(layout)
            passes = _passes(chosen[1]) if passes is None else passes
            if (equal or not passes) and _passes(listings) != passes:
                verdicts = ("fails", "passes")
                raise InputError(
                    f"is ambiguous: it {verdicts[passes]} with --layout {chosen[0]} "
                    f"({LAYOUTS[chosen[0]]}), but {verdicts[not passes]} with --layout {layout} "
                    f"({LAYOUTS[layout]}). Give the one that you mean"
                )
    if chosen is None:
        raise errors[0]
    return *chosen, others


def _same(first: list[Listing], second: list[Listing]) -> bool:
    return len(first) == len(second) and all(
        np.array_equal(one.items, other.items) for one, other in zip(first, second, strict=True)
    )


def _passes(listings: list[Listing]) -> bool:
    return all(is_golay(batch).all() for items, _ in listings for batch in batches(items))


def _guess(rows: Rows) -> Choice:
    """A bare line is one sequence, unless that mostly fails and another layout mostly passes.

    The margin matters: the halves of a sequence are often a pair, and must not hide a failure.
    """
    if len(rows) > 2 and (rows.lengths == 1).all():
        raise _one_entry_to_a_line()
    if len(rows) > 2 and (rows.lengths == 2).all():
        layout = _guess_narrow(rows)
    elif not _passing(rows, "two-lines") < 0.5 < _passing(rows, "one-line"):
        layout = "two-lines"
    elif len(rows) == 2 and rows.lengths[0] == rows.lengths[1]:
        raise InputError(
            "is ambiguous: its two lines are no Golay pair, but the halves of each line are. "
            "Give --layout two-lines or --layout one-line"
        )
    else:
        layout = "one-line"
    only_way = layout == "two-lines" and (rows.lengths % 2).any()
    remark = None if only_way else f"read as {LAYOUTS[layout]}; --layout changes that"
    return Choice(arrange(rows, layout), LAYOUTS[layout], remark, layout == "two-lines")


def _guess_narrow(rows: Rows) -> str:
    """Any two entries are a pair of length 1, so that reading needs more than to pass."""
    for layout in ("columns", "two-lines"):
        if _passing(rows, layout) == 1:
            return layout
    if _all_of_length_1(rows.entries.reshape(-1, 2)):
        return "one-line"
    raise InputError(
        "is ambiguous: it has two entries to a line. Give --layout columns for one pair in two "
        "columns, --layout two-lines for pairs of length 2, or --layout one-line for length 1"
    )


def _passing(rows: Rows, layout: str) -> float:
    """How many of the first pairs are Golay pairs in this layout, as a fraction."""
    if layout != "columns":
        head = slice(min(_SAMPLE, len(rows) & ~1) if layout == "two-lines" else _SAMPLE)
        rows = rows.relisted(head, rows.lengths[head])
        rows = replace(rows, entries=rows.entries[: rows.lengths.sum()])
    try:
        verdicts = [is_golay(listing.items) for listing in arrange(rows, layout)]
    except InputError:
        return 0
    return float(np.concatenate(verdicts).mean()) if verdicts else 0


def _all_of_length_1(couples: Exponents) -> bool:
    """Whether this is the complete list of length 1."""
    return len(couples) == 16 == len({couple.tobytes() for couple in couples})


def _one_entry_to_a_line() -> InputError:
    return InputError(
        "is ambiguous: it has one entry to a line. Put an empty line between the sequences and "
        "give --layout joined, or give --layout two-lines for pairs of length 1"
    )
