"""What an audit of a word or of a folder has to look at."""

import re
from collections.abc import Callable, Iterable
from itertools import chain
from pathlib import Path

from cgolay_hpc.auditing.census import CensusAudit
from cgolay_hpc.auditing.procedure import KernelAudit, Subject
from cgolay_hpc.auditing.report import AuditReport
from cgolay_hpc.auditing.run import RunAudit
from cgolay_hpc.census_records import records, theorems
from cgolay_hpc.census_records.residues import recorded_engine
from cgolay_hpc.cluster import setting_values
from cgolay_hpc.errors import InputError
from cgolay_hpc.golay.alphabets import BINARY, Alphabet
from cgolay_hpc.ranks.world import World
from cgolay_hpc.store.locating import find_runs
from cgolay_hpc.store.state import read_manifest
from cgolay_hpc.store.walking import means_folder


class LeftOut:
    """All that lies beside the run folders and cannot be audited. Its report never passes."""

    def __init__(self, root: Path, remarks: list[str]) -> None:
        self._root, self._remarks = root, remarks

    def inspect(self) -> AuditReport:
        report = AuditReport(f"the rest of {self._root}", 0, "")
        for remark in self._remarks:
            report.fail("folders", remark)
        return report

    def recheck(self, world: World, report: AuditReport, seconds: float) -> None:
        pass


def subjects_of(
    word: str,
    units: tuple[int, ...],
    kernel_only: bool,
    alphabet: Alphabet,
    note: Callable[[str], None],
) -> list[Subject]:
    names_lengths = re.fullmatch("[0-9]+([-,][0-9]+)*", word)
    if kernel_only and not names_lengths:
        raise InputError(f"--kernel-only takes a length or a range, not {word!r}")
    if not kernel_only and (not names_lengths or means_folder(word, note)):
        return _all_runs(Path(word), units, alphabet)
    lengths = setting_values.lengths(word)
    if units:
        raise InputError(f"--unit is for run folders, and {word} is taken for a length")
    if kernel_only:
        return _kernels(chain.from_iterable(lengths.ranges), alphabet, note)
    if not lengths.several:
        return [of_the_census(lengths.longest, alphabet)]
    census, searched = records.name_of(alphabet), lengths.among(records.searched_lengths(alphabet))
    if not searched:
        raise InputError(f"{census} has no search of the lengths {lengths}, so none is audited")
    if len(searched) < lengths.size:
        note(f"of these lengths, {census} has searches of only {records.in_ranges(searched)}")
    return [CensusAudit(length, alphabet) for length in searched]


def _kernels(
    lengths: Iterable[int], alphabet: Alphabet, note: Callable[[str], None]
) -> list[Subject]:
    engine = recorded_engine(alphabet).name
    audits = {length: KernelAudit(engine, length, alphabet) for length in lengths}
    if idle := [length for length, audit in audits.items() if not audit.has_work]:
        reason = (
            f"{engine}'s kernel has nothing to search at {records.in_ranges(idle)}, "
            f"since {theorems.ruling_out(idle[0], alphabet)}"
        )
        if len(idle) == len(audits):
            raise InputError(reason)
        note(reason)
    return [audit for length, audit in audits.items() if length not in idle]


def of_the_census(length: int, alphabet: Alphabet) -> Subject:
    if length not in records.searched_lengths(alphabet):
        theorem = theorems.ruling_out(length, alphabet)
        raise InputError(
            f"length {length} is not in {records.name_of(alphabet)}, so there is no search of it "
            f"to audit{theorem and f': {theorem}'}. Name a run folder, or add --kernel-only to "
            f"test {recorded_engine(alphabet).name}'s kernel at that length"
        )
    return CensusAudit(length, alphabet)


def _refuse_complex(runs: list[Path], alphabet: Alphabet) -> None:
    """A run folder knows its alphabet, so it needs no --binary, and must not contradict one."""
    for run in runs if alphabet == BINARY else ():
        if not (search := read_manifest(run)[0].search).is_binary:
            raise InputError(f"{run} holds a complex search, of {search}; leave out --binary")


def _all_runs(root: Path, units: tuple[int, ...], alphabet: Alphabet) -> list[Subject]:
    contents = find_runs(root)
    _refuse_complex(contents.runs, alphabet)
    if root in contents.runs:
        return [RunAudit(root, units, contents.remarks), *map(RunAudit, contents.runs[1:])]
    rest = [LeftOut(root, contents.remarks)] if contents.left_out else []
    return [*(RunAudit(run, units) for run in contents.runs), *rest]


def single_run(folder: Path, alphabet: Alphabet) -> Subject:
    """For a caller who gets one report, which then fails over any other run in the folder."""
    _refuse_complex([folder], alphabet)
    return RunAudit(folder, left_out=find_runs(folder).only_the_root().remarks)
