"""The checks of a list of pairs, whether it comes from a run or from the census."""

from cgolay_hpc.auditing.report import AuditReport, counted
from cgolay_hpc.chains.closure import compare_with_closure
from cgolay_hpc.golay import equivalence
from cgolay_hpc.golay.autocorrelation import is_golay
from cgolay_hpc.golay.sequences import Exponents, to_symbols


def check_pairs(report: AuditReport, pairs: Exponents) -> Exponents:
    """Hold each against the definition. Gives the classes of those that are pairs."""
    sound = is_golay(pairs)
    classes = equivalence.classes(pairs[sound])
    if not sound.all():
        example = " ".join(map(to_symbols, pairs[~sound][0]))
        report.fail("pairs", f"{example} is not a Golay pair; {(~sound).sum():,} in all are not")
    elif len(pairs):
        found = counted(len(classes), "class", "classes")
        report.confirm("pairs", f"every saved pair is a Golay pair, and they lie in {found}")
    else:
        report.confirm("pairs", "none were found")
    return classes


def check_closure(report: AuditReport, classes: Exponents) -> None:
    """For a search that claims to be complete."""
    constructed, missing, discoveries = compare_with_closure(classes)
    known = counted(constructed, "constructed class", "constructed classes")
    if len(missing):
        example = " ".join(map(to_symbols, missing[0]))
        report.fail("closure", f"of {known}, the search lacks {len(missing):,}, such as {example}")
    elif constructed:
        report.confirm("closure", f"the search found all {known}")
    else:
        report.confirm("closure", "no construction gives a pair of this length")
    report.discoveries = len(discoveries)
